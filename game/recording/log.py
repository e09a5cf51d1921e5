"""Reading the log tick by tick, whole or while it grows."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
from pydantic_core import from_json

from adaptation.ticks import TICK_HZ
from game.inputs import Action, Command, Control, Failure, Input, Key, Pointer, Samples
from game.recording.manifest import EVENTS, Manifest, samples_path
from holdshort_base.errors import InputError
from levels.events import Event

NOTES = frozenset({"run", "frames", "sensor", "shown"})  # Facts about the machine, which replay does not recompute.
DROPPED_MS = 25.0  # A frame interval above this missed its turn.
MAX_TICK = 48 * 3600 * TICK_HZ
MAX_LINE_BYTES = 1_000_000
_MAX_GAP_TICKS = 10 * TICK_HZ  # The engine writes a checksum twice a second, so no true log has such a gap.
_ACTIONS, _COMMANDS = get_args(Action), get_args(Command)
_pointer = partial(tuple.__new__, Pointer)  # Twice as quick as its constructor, and most records are these.


@dataclass(slots=True)
class TickRecord:
    tick: int
    inputs: list[Input] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    notes: list[Event] = field(default_factory=list)


def parse_line(line: bytes, path: Path, number: int) -> Event:
    try:
        try:
            record: Event = from_json(line)  # Three times as quick, but it takes no byte-order mark or lone surrogate.
        except ValueError:
            record = json.loads(line.decode("utf-8-sig" if number == 1 else "utf-8"))
        if type(record["tick"]) is int and 0 <= record["tick"] <= MAX_TICK and type(record["type"]) is str:
            return record
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise damaged(path, number, "this is not a record")


def damaged(path: Path, number: int, problem: str) -> InputError:
    return InputError(f"{path}, line {number}: the recording is damaged: {problem}. Restore it from a copy.")


def missing(path: Path) -> InputError:
    return InputError(f"{path}: this file of the recording is missing. Restore it from a copy.")


def whole_lines(path: Path, offset: int = 0) -> Iterator[bytes]:
    """The lines that were written to their end. What a kill or a power cut leaves after them is passed over."""
    if not path.is_file():
        raise missing(path)
    with path.open("rb") as file:
        if file.read(2) in (b"\xff\xfe", b"\xfe\xff"):
            raise damaged(path, 1, "it was saved again as UTF-16, and must be UTF-8")
        file.seek(offset)
        while (line := file.readline(MAX_LINE_BYTES)).endswith(b"\n"):
            yield line
        if (
            len(line) == MAX_LINE_BYTES and line.strip(b"\0")[-1:] and not line.endswith(b"\0")
        ) or b'\r{"tick"' in line:
            raise InputError(f"{path}: the recording is damaged: a line has no proper end. Restore it from a copy.")


class LogReader:
    """Each call of `read` goes on from where the last one stopped."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder, self._path = folder, folder / EVENTS
        self.offset = 0  # Bytes of the log that are whole, and whose samples are there.
        self.samples_read: dict[str, int] = dict.fromkeys(manifest.sensors, 0)
        self.samples_missing = False
        self._line = 0
        self.last = TickRecord(0)  # The newest tick, which may still be incomplete.

    def read(self) -> Iterator[TickRecord]:
        """Each tick that has records and is followed by a later one. The newest stays in `last`."""
        self.samples_missing = False
        for line in whole_lines(self._path, self.offset):
            if not line.isspace():
                record = parse_line(line, self._path, self._line + 1)
                tick = record["tick"]
                if not 0 <= tick - self.last.tick <= _MAX_GAP_TICKS:
                    raise damaged(self._path, self._line + 1, f"tick {tick} cannot follow tick {self.last.tick}")
                try:
                    item = self._input(record)
                except (KeyError, TypeError, ValueError, OverflowError):
                    raise damaged(self._path, self._line + 1, f"the input at tick {tick} is not valid") from None
                if self.samples_missing:
                    return
                if tick != self.last.tick:
                    yield self.last
                    self.last = TickRecord(tick)
                if item:
                    self.last.inputs.append(item)
                if not item or type(item) is Failure:
                    (self.last.notes if record["type"] in NOTES else self.last.events).append(record)
            self.offset += len(line)
            self._line += 1

    def _input(self, record: Event) -> Input | None:
        """These are checked by hand: nearly every record is an input, and verification reads them all."""
        if record["type"] == "pointer":
            action, contact, t, x, y = (record["action"], record["contact"], record["t"], record["x"], record["y"])
            in_range = abs(t) <= 2 * MAX_TICK / TICK_HZ and abs(x) < 1e6 and abs(y) < 1e6 and abs(contact) < 2**62
            if not (in_range and action in _ACTIONS and type(contact) is int):
                raise ValueError
            return _pointer((action, contact, float(t), float(x), float(y)))
        if record["type"] == "control":
            return Control(_COMMANDS[_COMMANDS.index(record["command"])], record.get("by", "") + "")
        if record["type"] == "key":
            if "t" in record and not abs(record["t"]) <= 2 * MAX_TICK / TICK_HZ:
                raise ValueError
            return Key(record["text"] + "", float(record["t"]) if "t" in record else None)
        if record["type"] == "part_failed":
            return Failure(record["message"] + "")
        return self._samples(record["signal"], record["count"]) if record["type"] == "samples" else None

    def _samples(self, signal: str, count: int) -> Samples | None:
        start = self.samples_read[signal]
        if type(count) is not int or not 0 <= count <= 10_000_000:
            raise ValueError
        path = samples_path(self._folder, signal)
        if not path.is_file():
            raise missing(path)
        pairs = np.fromfile(path, "<f8", 2 * count, offset=16 * start)
        if len(pairs) < 2 * count:
            self.samples_missing = True
            return None
        self.samples_read[signal] += count
        return Samples(signal, pairs[0::2], pairs[1::2])
