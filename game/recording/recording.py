"""A recording as analyses see it: its manifest, its model, and its events by block."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from adaptation.physiology.live import METHOD
from adaptation.ticks import TICK_HZ
from adaptation.triggers import TRIGGERS
from classifiers.models.model import Model, load_model
from game.recording.log import LogReader, damaged, missing, parse_line, whole_lines
from game.recording.manifest import EVENTS, MANIFEST, MODEL, part_locations, read_manifest, samples_path
from game.recording.records import ByType, by_type, problem_with
from game.recording.trusted import LoggedPhysiology
from game.session import Session, require_parts
from holdshort_base.arrays import Floats
from holdshort_base.parts.faults import PartMissing
from holdshort_base.parts.part import PartLocations
from levels.events import Event
from levels.plan import Block

_BULKY = ("pointer", "check", "frames", "samples")
_BULK = tuple(f'"type":"{kind}"'.encode() for kind in _BULKY)


@dataclass
class Played:
    """One attempt at one block."""

    block: Block
    index: int  # The block's place in the plan.
    attempt: int
    start_tick: int
    end_tick: int
    completed: bool = False
    failed: bool = False  # Ended early by a part's fault, and not played again.
    superseded: bool = False  # Played again after a resume, so that its strokes must not be counted.
    events: list[Event] = field(default_factory=list)

    @property
    def of(self) -> ByType:
        """`of("stroke")` gives its events of that type."""
        return by_type(lambda _: self.events)

    @property
    def span_s(self) -> tuple[float, float]:
        return self.start_tick / TICK_HZ, self.end_tick / TICK_HZ

    @property
    def baseline_span_s(self) -> tuple[float, float]:
        """Of a rest, the stretch that the engine takes as the physiological baseline."""
        return self.end_tick / TICK_HZ - self.block.ticks / TICK_HZ, self.end_tick / TICK_HZ

    def timeline(self) -> Iterator[tuple[int, Event]]:
        """Each event with its tick on the block's own clock, which stands still in a pause, and for a probe's page."""
        offset, paused_at = self.start_tick, None
        for event in self.events:
            if event["type"] in ("paused", "frozen") and paused_at is None:
                paused_at = event["tick"]
            elif event["type"] in ("unpaused", "unfrozen") and paused_at is not None:
                # A pause ends with its tick. After a page, the game goes on in the same one.
                offset, paused_at = offset + event["tick"] + (event["type"] == "unpaused") - paused_at, None
            yield (event["tick"] if paused_at is None else paused_at) - offset, event


class Recording:
    def __init__(self, folder: Path, parts: PartLocations | None = None) -> None:
        self.folder = folder
        if folder.is_dir() and not (folder / MANIFEST).exists():
            raise missing(folder / MANIFEST)
        self._parts = parts or part_locations(folder)
        self.manifest = read_manifest(folder, self._parts)

    @cached_property
    def model(self) -> Model | None:
        if self.manifest.has_model and not (self.folder / MODEL).exists():
            raise missing(self.folder / MODEL)
        return load_model(self.folder / MODEL, self._parts) if self.manifest.has_model else None

    @cached_property
    def thresholds(self) -> tuple[float, float] | None:
        """The beliefs at which help began and ended. A lab's trigger is not run to ask it, so it gives None."""
        if self.model is None or self.manifest.plan.trigger.origin:
            return None
        trigger = TRIGGERS.make(self.manifest.plan.trigger)
        trigger.model = self.model
        return trigger.thresholds()

    @property
    def taken_on_trust(self) -> list[str]:
        """The stages whose logged output replay uses, as their method has since been corrected."""
        return ["physiology"] if self.manifest.sensors and self.manifest.plan.physiology_method != METHOD else []

    def new_session(self) -> Session:
        """It runs the study folder's own copy of a lab's parts, and says so if there is none."""
        plan = self.manifest.plan
        try:
            require_parts(plan, self.model)
        except PartMissing as error:
            raise PartMissing(f"{self.folder}: it cannot be played again. {error}") from None
        logged = LoggedPhysiology(plan.sensor_window_s, self.events("stroke")) if self.taken_on_trust else None
        return Session(plan, self.manifest.seed, self.model, list(self.manifest.sensors), logged)

    def reader(self) -> LogReader:
        return LogReader(self.folder, self.manifest)

    def records(self, kinds: Collection[str]) -> Iterator[Event]:
        """Every record of these types, including the bulky ones that `attempts` leaves out."""
        marks = [f'"{kind}"'.encode() for kind in kinds]
        for number, line in enumerate(whole_lines(self.folder / EVENTS), 1):
            if any(mark in line for mark in marks) and (record := self._parse(line, number))["type"] in kinds:
                yield record

    @cached_property
    def attempts(self) -> list[Played]:
        """Every attempt at every block, in order, without pointer samples, checksums and frame times."""
        path, blocks = self.folder / EVENTS, self.manifest.plan.blocks
        attempts: list[Played] = []
        early: list[Event] = []
        last = b""
        for number, line in enumerate(whole_lines(path), 1):
            if line.isspace():
                continue
            last, last_number = line, number
            if line.startswith(_BULK, line.find(b",") + 1):
                continue
            event = self._parse(line, number)
            if event["type"] == "block_start":
                follows = attempts and (attempts[-1].completed or attempts[-1].failed)
                expected = attempts[-1].index + bool(follows) if attempts else 0
                if event["index"] != expected or expected >= len(blocks):
                    raise damaged(path, number, "this block is out of order")
                # A block that follows another is announced in the other's last tick.
                start = event["tick"] + bool(follows)
                attempts.append(Played(blocks[expected], expected, event["attempt"], start, start, events=early))
                early = []
            elif event["type"] not in _BULKY:
                (attempts[-1].events if attempts else early).append(event)
            if event["type"] == "block_end" and attempts:
                ended = attempts[-1]
                ended.completed, ended.failed = event["completed"], bool(event.get("failed"))
                ended.superseded = not (ended.completed or ended.failed)
                ended.end_tick = event["tick"] + (not ended.superseded)
        if attempts and not attempts[-1].of("block_end"):
            attempts[-1].end_tick = max(attempts[-1].start_tick, parse_line(last, path, last_number)["tick"] + 1)
        return attempts

    @property
    def blocks(self) -> list[Played]:
        """The attempts that count: the last at each block."""
        return [played for played in self.attempts if not played.superseded]

    @property
    def complete(self) -> bool:
        return bool(self.attempts) and self.attempts[-1].block.kind == "end"

    @property
    def declined(self) -> bool:
        """Whether the last answer on consent was no."""
        return any(not event["given"] for event in self.events("consent")[-1:])

    @property
    def events(self) -> ByType:
        """`events("stroke")` gives the records of that type in the whole log, the bulky ones too."""
        return by_type(self._records_with)

    def _records_with(self, kind: str) -> Iterable[Event]:
        if kind in _BULKY:
            return self.records({kind})
        return chain.from_iterable(played.events for played in self.attempts)

    def samples(self, signal: str) -> tuple[Floats, Floats]:
        """The session times and values of a signal that was recorded live."""
        path = samples_path(self.folder, signal)
        pairs = np.fromfile(path, "<f8", path.stat().st_size // 16 * 2)
        return pairs[0::2], pairs[1::2]

    def _parse(self, line: bytes, number: int) -> Event:
        record = parse_line(line, self.folder / EVENTS, number)
        if problem := problem_with(record):
            raise damaged(self.folder / EVENTS, number, problem)
        return record


def is_recording(path: Path) -> bool:
    return (path / MANIFEST).is_file() or (path / EVENTS).is_file()
