"""The live view's data, worked out from the newest recording. It only ever reads."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

from adaptation.ticks import TICK_HZ
from game.recording.log import DROPPED_MS
from game.recording.manifest import EVENTS, MANIFEST
from game.recording.recording import Recording
from game.recording.records import problem_with
from game.replay import Follower
from holdshort.web.scene import Scene, SensorTrace, scene_of, trace_of
from holdshort_base.errors import InputError, in_words
from levels.events import Event

_QUIET_S = 3.0  # A running game writes twice a second.


class NoSession(TypedDict):
    status: str  # waiting, or error.
    message: str


class Frames(TypedDict):
    shown: int
    dropped: int
    longest_ms: float


class LiveSession(Scene):
    status: str  # running, paused, silent, stopped or complete.
    message: str
    quiet_s: float
    recording: str
    subject: str
    note: str
    simulated: bool
    protocol: str
    condition: str | None
    assist: str
    pace: float | None
    beliefs: list[tuple[float, float]]
    strokes: list[dict[str, object]]  # The latest, each with its prediction once that is there.
    sensors: list[SensorTrace]
    frames: Frames
    sound: bool


class Watch:
    def __init__(self, folder: Path, recordings: Callable[[], Iterable[Path]]) -> None:
        self._folder, self._recordings = folder, recordings
        self._current: _Followed | None = None
        self._turn = threading.Lock()

    def state(self) -> LiveSession | NoSession:
        with self._turn:
            try:
                return self._state()
            except (InputError, OSError) as error:
                self._current = None
                return {"status": "error", "message": in_words(error)}

    def _state(self) -> LiveSession | NoSession:
        # Stay with a session while it runs, even if a second one is writing to the same folder.
        if self._current and self._current.quiet_s < _QUIET_S:
            return self._current.state()
        written: dict[Path, float] = {}
        for folder in self._recordings():
            with suppress(FileNotFoundError):  # The manifest is written last.
                (folder / MANIFEST).stat()
                written[folder] = (folder / EVENTS).stat().st_mtime
        if not written:
            return {"status": "waiting", "message": f"Waiting for a session in {self._folder}"}
        newest = max(written, key=written.__getitem__)
        if not self._current or self._current.folder != newest:
            self._current = _Followed(newest)
        self._current.written_unix_s = written[newest]
        return self._current.state()


class _Followed:
    def __init__(self, folder: Path) -> None:
        self.folder, self._recording = folder, Recording(folder)
        self._follower = Follower(self._recording)
        self._strokes: deque[dict[str, object]] = deque(maxlen=8)
        self._beliefs: list[tuple[float, float]] = []
        self._activity: object = None
        self._pace: float | None = None
        self._grew_s = self.written_unix_s = -math.inf
        self._frames = Frames(shown=0, dropped=0, longest_ms=0.0)
        self._sensor_news: dict[str, str] = {}
        self._sound, self._failure = True, ""

    @property
    def quiet_s(self) -> float:
        """By this machine's own clock where it can: a network drive's times can be far off."""
        return min(abs(time.time() - self.written_unix_s), time.monotonic() - self._grew_s)

    def state(self) -> LiveSession:
        begun, events = self._follower.session.tick > 0, self._follower.catch_up(self._look)
        if begun and events:
            self._grew_s = time.monotonic()
        for event in events:
            if not problem_with(event):
                self._take(event)
        self._look()
        manifest = self._recording.manifest
        return {
            "status": self._status(),
            "quiet_s": self.quiet_s,
            "recording": str(self.folder),
            "subject": manifest.subject,
            "note": manifest.note,
            "simulated": manifest.simulated,
            "protocol": manifest.plan.protocol,
            "condition": manifest.plan.condition,
            "assist": manifest.plan.assist,
            **scene_of(self._follower.session),
            "pace": self._pace,
            "beliefs": list(self._beliefs),
            "strokes": [dict(stroke) for stroke in self._strokes],
            "sensors": [self._sensor(signal, sensor.simulated) for signal, sensor in manifest.sensors.items()],
            "frames": self._frames.copy(),
            "sound": self._sound,
            "message": self._failure,
        }

    def _look(self) -> None:
        """Note the belief, on the block's own clock, whenever it has moved enough to see."""
        session = self._follower.session
        if session.activity is not self._activity:
            self._activity, self._beliefs = session.activity, []
        if (belief := session.belief) is not None and not (self._beliefs and abs(belief - self._beliefs[-1][1]) < 0.01):
            self._beliefs.append((session.activity.tick / TICK_HZ, belief))

    def _status(self) -> str:
        session = self._follower.session
        if session.complete or session.stopped:
            return "complete" if session.complete else "stopped"
        return "silent" if self.quiet_s > _QUIET_S else "paused" if session.pause else "running"

    def _take(self, event: Event) -> None:
        if event["type"] == "block_start":
            self._pace = None
        elif event["type"] == "pace":
            self._pace = event["pace"]
        elif event["type"] == "stroke":
            self._strokes.append({key: dict(event)[key] for key in ("stroke", "label", "outcome", "features")})
        elif event["type"] == "prediction":
            self._strokes[-1] |= {key: dict(event)[key] for key in ("p_stroke", "p_state", "scorer")}
        elif event["type"] == "frames":
            self._frames["shown"] += len(event["interval_ms"])
            self._frames["dropped"] += sum(interval_ms > DROPPED_MS for interval_ms in event["interval_ms"])
            self._frames["longest_ms"] = max([self._frames["longest_ms"], *event["interval_ms"]])
        elif event["type"] == "sensor":
            self._sensor_news[event["signal"]] = event["status"]
        elif event["type"] == "part_failed":
            self._failure = f"A game was cut short, and the session paused at the next block. {event['message']}"
        elif event["type"] == "run":
            self._sound = bool(event.get("sound", True))

    def _sensor(self, signal: str, simulated: bool) -> SensorTrace:
        session = self._follower.session
        assert session.context.physiology
        lost = self._sensor_news.get(signal) in ("lost", "silent")
        return trace_of(session.context.physiology, signal, session.tick / TICK_HZ, simulated=simulated, lost=lost)
