"""Taking up a recording again after a crash or a quit."""

import os
from pathlib import Path

from classifiers.errors import InputError
from game.inputs import Control
from game.recording.lock import lock
from game.recording.manifest import EVENTS, samples_path
from game.recording.recording import Recording
from game.recording.writer import Recorder, require_space
from game.replay import verify
from game.session import Session


def reopen(recording: Recording, *, live: bool) -> tuple[Session, Recorder]:
    """The session at the start of its interrupted block, and a recorder that appends to the same folder."""
    folder = recording.folder
    held = lock(folder)
    try:
        require_space(folder, recording.manifest)
        session, reader, difference, unwritten = verify(recording)
        if difference:
            raise InputError(
                f"{folder}: it cannot be resumed, as it does not verify at {difference}. Start a new session."
            )
        if session.complete:
            raise InputError(f"{folder}: this session is complete, so there is nothing to resume.")
        _set_aside(folder / EVENTS, reader.offset)
        for signal, count in reader.samples_read.items():
            _set_aside(samples_path(folder, signal), 16 * count)
    except BaseException:
        held.close()
        raise
    recorder = Recorder(folder, list(recording.manifest.sensors), live=live, held=held)
    recorder.write(session.tick - 1, (), unwritten)
    inputs = [Control("resume")]
    recorder.write(session.tick, inputs, session.step(inputs))
    return session, recorder


def _set_aside(path: Path, size: int) -> None:
    """Cut a file back to its last whole record, keeping the torn end in a file beside it."""
    with path.open("rb") as file:
        file.seek(size)
        torn = file.read()
    if torn:
        with path.with_name(f"{path.name}.torn").open("ab") as aside:
            aside.write(torn)
        os.truncate(path, size)
