"""The live loop: poll often, step the engine by the clock, draw, record."""

import math
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol

import pygame

from adaptation.ticks import TICK_HZ
from game.inputs import Control, Samples
from game.pacing import Pacer
from game.recording.log import MAX_TICK
from game.recording.writer import Recorder
from game.session import Session
from game.ui.keys import InputMethod
from game.ui.painting.painter import Painter
from game.ui.priority import high_priority
from game.ui.projector import Projector
from game.ui.sound import Tone
from game.ui.touch import Touch
from game.ui.window import present, window_surface
from levels.events import Event

POLL_S = 0.0005  # Events carry no time, so the rate of polling is the precision of every stroke.


class Rig(Protocol):
    """Sensors in, markers out. No call may wait."""

    def start(self, session_s: float) -> None: ...

    def poll(self) -> tuple[list[Samples], list[dict[str, str]]]:
        """New samples, and news of the sensors."""

    def publish(self, events: Sequence[Event]) -> None: ...


class LiveGame:
    def __init__(self, session: Session, recorder: Recorder, tone: Tone, rig: Rig | None) -> None:
        self._session, self._recorder, self._tone, self._rig = session, recorder, tone, rig
        self._pacer, self._touch = Pacer(session.tick), Touch()
        self._input_method = InputMethod()
        self._projector = Projector(session, recorder.folder.absolute().parent)
        self._painter = self._new_painter()
        self._warm: str | None = None  # The palette whose pictures are ready.
        self._origin_s = 0.0
        self._polled_s = math.inf  # Nothing is polled before the clock starts.
        self._events: deque[tuple[pygame.event.Event, float]] = deque()
        self._shown_s: float | None = None
        self._frames: list[tuple[float, float]] = []
        self._samples: list[Samples] = []  # Given to the engine, and to be recorded with the coming tick.
        self._sent: deque[Control] = deque()

    def send(self, control: Control) -> None:
        """From any thread. It becomes a recorded input."""
        self._sent.append(control)

    def now_s(self) -> float:
        return time.perf_counter() - self._origin_s

    def run(self, facts: Mapping[str, object]) -> None:
        """Play until the session stops or the recording fails."""
        session, recorder = self._session, self._recorder
        if not session.block.media:  # A stimulus must not be seen before its onset.
            self._draw()
        self._projector.prepare(self._painter.canvas.letterbox.scale)
        self._warm_up()
        self._projector.wait()
        with _interruptible(), high_priority() as favoured:
            self._origin_s = time.perf_counter() - session.tick / TICK_HZ
            sound = {"sound": not self._tone.problem, "sound_detail": self._tone.problem or self._tone.device}
            recorder.note(session.tick, "run", unix_s=time.time(), high_priority=favoured, **sound, **facts)
            if self._rig:
                self._rig.start(self.now_s())
            while not (session.stopped or recorder.error):
                now_s = self._poll()
                while self._events:
                    self._take(*self._events.popleft())
                while self._sent:
                    self._pacer.add(now_s, self._sent.popleft())
                if now_s >= self._pacer.next_due_s:
                    self._frame(now_s)
                    self._chores()
                else:
                    time.sleep(min(POLL_S, self._pacer.next_due_s - now_s))
        self._note_frames()
        self._note_shown(self._projector.close())

    def _poll(self) -> float:
        """Stamp what has come, and return the time."""
        events, self._polled_s = pygame.event.get(), self.now_s()
        if events:
            self._events.extend((event, self._polled_s) for event in events)
        return self._polled_s

    def _keep_polling(self) -> None:
        """Between the steps of a frame, so that no touch waits for its end."""
        if time.perf_counter() - self._origin_s - self._polled_s >= POLL_S:
            self._poll()

    def _frame(self, now_s: float) -> None:
        session, recorder = self._session, self._recorder
        for inputs in self._pacer.due(now_s):
            tick = session.tick
            if tick >= MAX_TICK - TICK_HZ:
                inputs.append(Control("quit"))
            events = session.step(inputs)
            recorder.write(tick, [*self._samples, *inputs], events)
            self._samples = []
            if events and self._rig:
                self._rig.publish(events)
            if any(event["type"] == "warning" for event in events):
                self._tone.play()
            if session.stopped:
                return
            self._keep_polling()
        self._draw()
        shown_s = self.now_s()
        self._projector.shown(shown_s)
        if self._shown_s is not None:
            self._frames.append((shown_s - self._shown_s, shown_s - now_s))
        self._shown_s = shown_s

    def _chores(self) -> None:
        """Whatever can wait until the frame is on the screen."""
        if self._session.stopped:
            return
        self._keep_polling()
        samples, news = self._rig.poll() if self._rig else ([], [])
        for chunk in samples:
            self._session.receive(chunk)
            self._keep_polling()
        self._samples += samples
        if len(self._frames) >= TICK_HZ:
            self._note_frames()
        for item in news:  # After the frames, which belong to the tick before: the log never steps back.
            self._recorder.note(self._session.tick, "sensor", **item)
        self._warm_up()

    def _draw(self) -> None:
        surface = window_surface()
        if surface is not self._painter.canvas.surface or surface.get_size() != self._size:
            self._painter, self._warm = self._new_painter(), None
        self._note_shown(self._projector.prepare(self._painter.canvas.letterbox.scale))
        view = self._session.view()
        if changed := self._painter.draw(view, between=self._keep_polling, composing=self._input_method.composing):
            self._input_method.point_at(view, self._painter.canvas.letterbox)
            self._keep_polling()
            present(changed)

    def _new_painter(self) -> Painter:
        plan, self._size = self._session.plan, window_surface().get_size()
        notice = plan.text["no_sound"] if self._tone.problem else ""
        return Painter(window_surface(), plan, notice, self._projector.picture)

    def _warm_up(self) -> None:
        if self._warm != (palette := self._session.context.palette):
            self._warm = palette
            self._painter.warm_up(palette)

    def _note_frames(self) -> None:
        if self._frames:
            intervals, work = ([round(1000 * s, 2) for s in column] for column in zip(*self._frames, strict=True))
            self._recorder.note(self._session.tick - 1, "frames", interval_ms=intervals, work_ms=work)
            self._frames = []

    def _note_shown(self, reports: Sequence[Mapping[str, object]]) -> None:
        for report in reports:
            self._recorder.note(self._session.tick - 1, "shown", **report)

    def _take(self, event: pygame.event.Event, now_s: float) -> None:
        if sample := self._touch.translate(event, now_s, self._size):
            for item in (*(self._input_method.settle() if sample.action == "down" else ()), sample):
                self._pacer.add(now_s, item)
        elif event.type == pygame.QUIT:
            self._pacer.add(now_s, Control("quit"))
        elif event.type in (pygame.KEYDOWN, pygame.TEXTINPUT, pygame.TEXTEDITING):
            for item in self._input_method.inputs(event, now_s, self._session):
                self._pacer.add(now_s, item)
        elif event.type in (pygame.WINDOWFOCUSLOST, pygame.WINDOWMINIMIZED):
            self._touch.release(mouse_only=event.type == pygame.WINDOWFOCUSLOST)
            self._pacer.add(now_s, Control("blur" if event.type == pygame.WINDOWFOCUSLOST else "pause"))
        elif event.type in (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED):
            self._painter.canvas.forget()


@contextmanager
def _interruptible() -> Iterator[None]:
    """Ctrl+C becomes an orderly quit."""

    def quit_(*_: object) -> None:
        pygame.event.post(pygame.event.Event(pygame.QUIT))

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    earlier = {number: signal.signal(number, quit_) for number in numbers}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler or signal.SIG_DFL)
