"""Playing recorded inputs through the engine again: to verify a recording, to resume it, and to seek in it."""

import copy
import math
from bisect import bisect_right
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from adaptation.ticks import TICK_HZ
from game.recording.log import LogReader, TickRecord
from game.recording.recording import Recording
from game.session import Session
from levels.events import Event

# The last bits of exp, log and sums differ between platforms and library versions. Game state is exact.
RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-6, 1e-8
_SNAPSHOT_TICKS, _BELIEF_TICKS = 15 * TICK_HZ, 6


class Difference(NamedTuple):
    tick: int
    recorded: Event | None
    recomputed: Event | None

    def __str__(self) -> str:
        where = f"tick {self.tick} ({self.tick / TICK_HZ:.2f} s)"
        old, new = dict(self.recorded or {}), dict(self.recomputed or {})
        if not old or not new or old["type"] != new["type"]:
            had, gave = (f"a {event['type']!r} record" if event else "nothing" for event in (old, new))
            return f"{where}: the recording has {had} where the replay gives {gave}"
        key = next(key for key in {**old, **new} if key not in old or key not in new or not _same(old[key], new[key]))
        if old["type"] == "check":
            what = "the game's state differs" if key == "state" else "an input of the last half second was changed"
            return f"{where}: {what}"
        return f"{where}: {old['type']} {key} is recorded as {old.get(key)}, and recomputes as {new.get(key)}"


class Replayed(NamedTuple):
    session: Session
    reader: LogReader
    difference: Difference | None
    unwritten: list[Event]  # What the last tick gave, but a kill kept from the log.


def run_to(session: Session, record: TickRecord) -> list[Event]:
    """Step through the silent ticks before a record, and then its own."""
    events: list[Event] = []
    step = session.step
    for _ in range(record.tick - session.tick):
        if happened := step():
            events += happened
    return events + session.step(record.inputs) if session.tick == record.tick else events


def verify(recording: Recording) -> Replayed:
    """Recompute every event from the inputs, stopping at the first that differs."""
    session, reader = recording.new_session(), recording.reader()
    for record in reader.read():
        if (events := run_to(session, record)) != record.events and (difference := _compare(record.events, events)):
            return Replayed(session, reader, difference, [])
    last = reader.last
    events = run_to(session, last)
    written = len(last.events) + sum(event["tick"] < last.tick for event in events)
    return Replayed(session, reader, _compare(last.events, events[:written]), events[written:])


def _compare(recorded: list[Event], recomputed: list[Event]) -> Difference | None:
    if recorded != recomputed:
        # What a part did in the tick in which it failed is not repeated, since it may have been mended.
        for at, failure in enumerate(recorded):
            if failure["type"] == "part_failed" and failure in recomputed:
                earlier = [event for event in recomputed if event["tick"] < failure["tick"]]
                recorded, recomputed = recorded[at:], earlier + recomputed[recomputed.index(failure) :]
        for old, new in zip_longest(recorded, recomputed):
            if not _same(old, new):
                return Difference(min(event["tick"] for event in (old, new) if event), old, new)
    return None


def _same(a: object, b: object) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return bool(a == b)


class Follower:
    """A session that keeps up with a recording while another process writes it."""

    def __init__(self, recording: Recording) -> None:
        self.session, self._reader = recording.new_session(), recording.reader()

    def catch_up(self, look: Callable[[], None] = lambda: None) -> list[Event]:
        """The events since the last call, with the notes about the machine. It calls `look` after each record."""
        events: list[Event] = []
        for record in self._reader.read():
            events += run_to(self.session, record) + record.notes
            look()
        # A tick's inputs are written before its events, so with one event there they are whole.
        last = self._reader.last
        if last.events and self.session.tick <= last.tick:
            events += run_to(self.session, last) + last.notes
            last.notes = []
        return events


class Playhead:
    """A recording that can be sought in, through snapshots of the engine."""

    def __init__(self, recording: Recording) -> None:
        reader = recording.reader()
        self.inputs = {record.tick: record.inputs for record in reader.read() if record.inputs}
        self.inputs[reader.last.tick] = reader.last.inputs
        self.length = reader.last.tick + 1
        self.session = recording.new_session()
        self._snapshots: list[Session] = []
        self.beliefs: list[tuple[int, float]] = []  # With the pauses' evidence, which no record holds.
        for tick in range(0, self.length + 1, _BELIEF_TICKS):
            self._play_to(tick)
            if tick % _SNAPSHOT_TICKS == 0:
                self._snapshots.append(copy.deepcopy(self.session))
            if (belief := self.session.belief) is not None:
                self.beliefs.append((tick, belief))
        self.seek(0)

    def seek(self, tick: int) -> Session:
        """The session once `tick` ticks have passed."""
        tick = max(0, min(tick, self.length))
        snapshot = self._snapshots[bisect_right(self._snapshots, tick, key=lambda session: session.tick) - 1]
        if not snapshot.tick - _SNAPSHOT_TICKS <= self.session.tick <= tick:
            self.session = copy.deepcopy(snapshot)
        self._play_to(tick)
        return self.session

    def _play_to(self, tick: int) -> None:
        session, inputs = self.session, self.inputs
        while session.tick < tick:
            session.step(inputs.get(session.tick, ()))
