"""Pausing, continuing and ending a game from another process.

A request is an empty file in the recording's folder, which the game takes away. That works on every system, needs no
port, and leaves nothing in the game that depends on the sender.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from game.inputs import Command, Control
from game.recording.log import parse_line, whole_lines
from game.recording.manifest import EVENTS
from holdshort_base.errors import InputError

COMMANDS: dict[str, Command] = {"pause": "pause", "continue": "continue", "end": "quit"}
_LOOK_S, _ANSWER_S = 0.1, 5.0


@contextmanager
def listening(folder: Path, deliver: Callable[[Control], None]) -> Iterator[None]:
    """Hand each request to `deliver`, from a thread, so that a slow disk never holds up a frame."""
    closing = threading.Event()

    def listen() -> None:
        while not closing.wait(_LOOK_S):
            for command in _take(folder):
                deliver(Control(command, by="experimenter"))

    _take(folder)  # Whatever is there was meant for an earlier run.
    thread = threading.Thread(target=listen, name="remote control", daemon=True)
    thread.start()
    try:
        yield
    finally:
        closing.set()
        thread.join()


def request(folder: Path, command: Command) -> int:
    """Ask the game that records in `folder`, and return the tick at which it recorded the input."""
    log = folder / EVENTS
    offset, deadline_s = sum(map(len, whole_lines(log))), time.monotonic() + _ANSWER_S
    _request_file(folder, command).touch()
    try:
        while time.monotonic() < deadline_s:
            time.sleep(_LOOK_S / 2)
            for line in whole_lines(log, offset):
                offset += len(line)
                if b'"control"' in line and (record := parse_line(line, log, 0)).get("command") == command:
                    return int(record["tick"])
    finally:
        with suppress(OSError):
            _request_file(folder, command).unlink()
    raise InputError(f"{folder}: the game did not answer. Try again, or click the game and press Escape.")


def _request_file(folder: Path, command: Command) -> Path:
    return folder / f".request-{command}"


def _take(folder: Path) -> list[Command]:
    taken = []
    for command in COMMANDS.values():
        with suppress(OSError):
            _request_file(folder, command).unlink()
            taken.append(command)
    return taken
