"""The two loops that `frames` compares, each in a process of its own: the real game, and the barest rival."""

import gc
import json
import os
import signal
import sys
import time
from array import array
from pathlib import Path

import numpy as np

import holdshort
from adaptation.chance import Chance
from benchmarks.support import resident_mb
from game.players.player import Player
from game.players.traits import Traits
from game.ui import live
from game.ui.priority import high_priority
from game.ui.window import WindowSettings, open_window, window_surface

pygame = live.pygame
FINGER = {"down": pygame.FINGERDOWN, "move": pygame.FINGERMOTION, "up": pygame.FINGERUP}
MEASURED, FILLING_S = "long", 30  # The block, and the time that its field has to fill.
_BARE_HZ = 59.7  # Not quite the game's rate, or the two would always meet, or never.


class Frames:
    """When each frame began and was shown, the processor time between, and the time spent waiting for a core so far."""

    def __init__(self):
        self.values, self._scheduler = array("d"), os.open("/proc/thread-self/schedstat", os.O_RDONLY)

    def begin(self):
        self._start_s, self._own_s = time.perf_counter(), time.thread_time()

    def end(self):
        self.values.extend((self._start_s, time.perf_counter(), time.thread_time() - self._own_s))
        self.values.append(int(os.pread(self._scheduler, 100, 0).split()[1]) / 1e9)

    def table(self):
        return np.array(self.values).reshape(-1, 4)


def bare(figures):
    """Fill, blit and flip, polling as often as the game and with its priority, until told to stop."""
    frames, touches, stopped = Frames(), array("d"), []
    signal.signal(signal.SIGTERM, lambda *_: stopped.append(True))
    actions = {kind: index for index, kind in enumerate(FINGER.values())}
    with open_window(WindowSettings(True, (1920, 1080))), high_priority():
        surface, sprite, due_s = window_surface(), pygame.Surface((80, 80), pygame.SRCALPHA), time.perf_counter()
        while not stopped:
            events, now_s = pygame.event.get(), time.perf_counter()
            for event in events:
                if event.type in actions:
                    touches.extend((actions[event.type], now_s, 1920 * event.x, 1080 * event.y))
            if now_s < due_s:
                time.sleep(min(live.POLL_S, due_s - now_s))
                continue
            frames.begin()
            surface.fill((20, 28, 41))
            surface.blit(sprite, (100, 100))
            pygame.display.flip()
            frames.end()
            due_s += (1 + (now_s - due_s) * _BARE_HZ // 1) / _BARE_HZ
    np.savez(figures, frames=frames.table(), touches=np.array(touches).reshape(-1, 4))


class Probe:
    """Stands around each of the game's frames. Where no real finger can, a simulated player plays between them."""

    def __init__(self, playing):
        self.frames, self.airplanes, self.memory_mb, self.collections_s = Frames(), array("f"), [], [0.0]
        self.origin_s = self._collecting_s = 0.0
        self._playing, self._player, self._tick = playing, None, 0

    def on_collection(self, phase, _):
        if phase == "stop" and self.airplanes:
            self.collections_s.append(time.perf_counter() - self._collecting_s)
        self._collecting_s = time.perf_counter()

    def around(self, frame):
        def timed(game, now_s):
            session, self.origin_s = game._session, game._origin_s
            self.frames.begin()
            frame(game, now_s)
            if session.block.name == MEASURED and session.activity.tick > 60 * FILLING_S:
                self.frames.end()
                self.airplanes.append(len(session.activity.airfield.airplanes))
                if len(self.airplanes) % 600 == 1:
                    self.memory_mb.append(resident_mb())
            if session.complete:
                pygame.event.post(pygame.event.Event(pygame.QUIT))
            elif self._playing:
                self._play(session)

        return timed

    def _play(self, session):
        self._player = self._player or Player(Traits.draw(Chance(1)), "frames", session.plan.text)
        for tick in range(self._tick, session.tick):
            for sample in self._player.act(tick, session.view):
                place = {"x": sample.x / 1920, "y": sample.y / 1080}
                pygame.event.post(pygame.event.Event(FINGER[sample.action], touch_id=1, finger_id=1, **place))
        self._tick = session.tick


def game(figures, playing, **options):
    probe = Probe(playing)
    live.LiveGame._frame = probe.around(live.LiveGame._frame)
    gc.callbacks.append(probe.on_collection)
    holdshort.play(**options)
    kept = {name: getattr(probe, name) for name in ("airplanes", "memory_mb", "collections_s", "origin_s")}
    np.savez(figures, frames=probe.frames.table(), **kept)


if __name__ == "__main__":
    {"bare": bare, "game": game}[sys.argv[1]](Path(sys.argv[2]), **json.loads(sys.argv[3]))
