"""Taking up a recording again after a crash or a quit."""

import json
import os
from pathlib import Path

from game.inputs import Control
from game.recording.lock import lock
from game.recording.manifest import EVENTS, MENDED, MENDED_FORMAT, part_locations, samples_path
from game.recording.recording import Recording
from game.recording.writer import Recorder, require_space
from game.replay import verify
from game.session import Session, parts_of
from holdshort_base.errors import InputError
from holdshort_base.parts.code import copies
from holdshort_base.parts.part import Part, near
from holdshort_base.storage import write_text


def reopen(recording: Recording, *, live: bool) -> tuple[Session, Recorder]:
    """The session at the start of its interrupted block, and a recorder that appends to the same folder."""
    folder = recording.folder
    held = lock(folder)
    try:
        require_space(folder, recording.manifest)
        mended = _mended_parts(recording)
        if mended:
            recording = Recording(folder, near(folder)._replace(mended=mended))
        session, reader, difference, unwritten = verify(recording)
        if difference:
            raise InputError(
                f"{folder}: it cannot be resumed, as it does not verify at {difference}. Start a new session."
            )
        if session.complete:
            raise InputError(f"{folder}: this session is complete, so there is nothing to resume.")
        if mended:
            parts = [part.model_dump() for part in mended.values()]
            write_text(folder / MENDED, json.dumps({"format": MENDED_FORMAT, "version": 1, "parts": parts}, indent=1))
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


def _mended_parts(recording: Recording) -> dict[str, Part]:
    """After a part has failed, today's copy may stand in for it, as long as it gives all that was recorded so far."""
    mended = dict(part_locations(recording.folder).mended)
    for kind, part in parts_of(recording.manifest.plan, recording.model) if recording.events("part_failed") else ():
        sources = list(copies(kind, part))
        if sources and all(source.sha256 != part.sha256 for source in sources):
            mended[str(part.origin)] = part.model_copy(update={"sha256": sources[0].sha256, "source": sources[0].text})
    return mended


def _set_aside(path: Path, size: int) -> None:
    """Cut a file back to its last whole record, keeping the torn end in a file beside it."""
    with path.open("rb") as file:
        file.seek(size)
        torn = file.read()
    if torn:
        with path.with_name(f"{path.name}.torn").open("ab") as aside:
            aside.write(torn)
        os.truncate(path, size)
