"""Pictures and videos in a live session. Threads decode ahead, and a frame only takes what is ready."""

import threading
import time
from collections import deque
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Generic, TypedDict, TypeVar

import pygame

from adaptation.ticks import TICK_HZ
from game.media import decoding
from game.media_store import kept_path
from game.screens.showing import showing_of
from game.session import Session
from game.view import Showing

Item = TypeVar("Item")
_BLOCKS_AHEAD, _FRAMES_AHEAD, _CHUNKS_AHEAD = 3, 6, 4
_LONGEST_WAIT_S = 5.0


class Report(TypedDict):
    """What a `shown` record holds."""

    name: str
    late_ms: float | None
    frames: int
    skipped: int
    problem: str


def room_of(showing: Showing, scale: float) -> decoding.Size:
    return max(1, round(showing.box.width * scale)), max(1, round(showing.box.height * scale))


def surface_of(frame: decoding.Frame) -> pygame.Surface:
    """On the frame's own memory, with no copy."""
    return pygame.image.frombuffer(frame.pixels.data, (frame.pixels.shape[1], frame.pixels.shape[0]), "BGRA")


class _Ahead(Generic[Item]):
    """A thread that keeps a few items `ready`."""

    def __init__(self, items: Generator[Item, None, None], most: int) -> None:
        self.ready: deque[Item] = deque()
        self.problem = ""
        self.wanted, self._closed = threading.Event(), False
        self.thread = threading.Thread(target=self._run, args=(items, most), name="decoder", daemon=True)
        self.thread.start()

    def take(self) -> Item:
        item = self.ready.popleft()
        self.wanted.set()
        return item

    def close(self) -> None:
        self._closed = True
        self.wanted.set()

    def _run(self, items: Generator[Item, None, None], most: int) -> None:
        try:
            with closing(items):
                for item in items:
                    self.ready.append(item)
                    while len(self.ready) >= most and not self._closed:
                        self.wanted.wait()
                        self.wanted.clear()
                    if self._closed:
                        return
        except Exception as error:  # Whatever a decoder meets, the session goes on, and the recording tells.
            self.problem = str(error) or type(error).__name__


class _Reel:
    """One block's file."""

    def __init__(self, showing: Showing, path: Path, scale: float) -> None:
        self._showing, self._path, self._at_s = showing, path, 0.0
        self._pictures = self._decode(scale)
        self._surface: pygame.Surface | None = None
        mixer = pygame.mixer.get_init() if showing.media.seconds else None
        self._rate_hz = mixer[0] if mixer else 0
        self._sound = _Ahead(decoding.sound(path, mixer[0], mixer[2]), _CHUNKS_AHEAD) if mixer else None
        self._channel: pygame.mixer.Channel | None = None
        self.onset_s: float | None = None
        self.late_ms: float | None = None
        self.frames = self._number = self._skipped = 0

    @property
    def ready(self) -> bool:
        return bool(self._pictures.ready or self._pictures.problem)

    def picture(self, at_s: float, scale: float) -> pygame.Surface | None:
        self._at_s = at_s
        if scale != self._scale:  # The window was resized.
            self._pictures.close()
            self._pictures, self._number = self._decode(scale), 0
        ready, frame = self._pictures.ready, None
        while ready and (ready[0].t_s <= at_s + 0.5 / TICK_HZ or not (frame or self._surface)):
            frame = self._pictures.take()
        if frame:
            self._surface, self.frames = surface_of(frame), self.frames + 1
            self._skipped, self._number = self._skipped + frame.number - self._number, frame.number + 1
        return self._surface

    def listen(self, at_s: float | None) -> None:
        """Keep the sound at this moment of the video; None in a pause."""
        if not self._sound:
            return
        channel, ready = self._channel, self._sound.ready
        if channel:
            (channel.pause if at_s is None else channel.unpause)()
        if at_s is None or not ready:
            return
        if channel and channel.get_busy():
            if not channel.get_queue():
                channel.queue(pygame.mixer.Sound(buffer=self._sound.take().samples.data))
        elif ready[0].t_s <= at_s:  # The start, or the sound has run dry: join in where the picture is.
            t_s, samples = self._sound.take()
            if len(rest := samples[round((at_s - t_s) * self._rate_hz) :]):
                self._channel = pygame.mixer.Sound(buffer=rest.data).play()

    def close(self) -> list[threading.Thread]:
        workers = [worker for worker in (self._pictures, self._sound) if worker]
        for worker in workers:
            worker.close()
        if self._channel:
            self._channel.stop()
        return [worker.thread for worker in workers]

    def report(self) -> Report:
        problem = self._pictures.problem or (self._sound.problem if self._sound else "")
        # An error may name the file's place, which is nobody's business.
        problem = problem.replace(str(self._path), self._showing.media.name)
        return Report(
            name=self._showing.block, late_ms=self.late_ms, frames=self.frames, skipped=self._skipped, problem=problem
        )

    def _decode(self, scale: float) -> _Ahead[decoding.Frame]:
        self._scale, room = scale, room_of(self._showing, scale)
        frames = decoding.frames(self._showing.media, self._path, room, self._at_s, lambda: self._at_s)
        return _Ahead(frames, _FRAMES_AHEAD)


class Projector:
    """Call `prepare` before each frame is drawn, and `shown` after."""

    def __init__(self, session: Session, recordings: Path) -> None:
        self._session, self._recordings = session, recordings
        self._reels: dict[str, _Reel] = {}
        self._index = -1
        self._threads: list[threading.Thread] = []

    def prepare(self, scale: float) -> list[Report]:
        """Start on the files that come next. Returns a report on each that is over."""
        session = self._session
        if session.index == self._index:
            return []
        self._index = session.index
        coming = [block for block in session.plan.blocks[session.index :] if block.media][:_BLOCKS_AHEAD]
        reports = self._close(self._reels.keys() - {block.name for block in coming})
        for block in coming:
            if block.name not in self._reels:
                showing = showing_of(block)
                self._reels[block.name] = _Reel(showing, kept_path(showing.media, self._recordings), scale)
        return reports

    def wait(self) -> None:
        """Before the clock starts: give the first frame of a session's first block its time."""
        reel, until_s = self._reels.get(self._session.block.name), time.monotonic() + _LONGEST_WAIT_S
        while reel and not reel.ready and time.monotonic() < until_s:
            time.sleep(0.01)

    def picture(self, showing: Showing, scale: float) -> pygame.Surface | None:
        return self._reels[showing.block].picture(showing.at_s, scale)

    def shown(self, now_s: float) -> None:
        session = self._session
        if reel := self._reels.get(session.block.name):
            reel.listen(None if session.pause else session.activity.tick / TICK_HZ)
            if reel.onset_s is None and not session.pause:
                # The end of the tick before the block's first, which the session's first block does not have.
                reel.onset_s = max(1, session.tick - session.activity.tick) / TICK_HZ
            if reel.frames and reel.onset_s and reel.late_ms is None:
                reel.late_ms = round(1000 * (now_s - reel.onset_s), 1)

    def close(self) -> list[Report]:
        waiting = self._reels.keys() - {self._session.block.name}
        self._close(waiting)
        reports = self._close(set(self._reels))
        for thread in self._threads:
            thread.join(_LONGEST_WAIT_S)  # A decoder still at work while Python ends can crash it.
        return reports

    def _close(self, names: set[str]) -> list[Report]:
        reels = [self._reels.pop(name) for name in list(self._reels) if name in names]
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads += [thread for reel in reels for thread in reel.close()]
        return [reel.report() for reel in reels]
