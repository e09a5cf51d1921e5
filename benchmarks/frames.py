"""The live loop at 1920 x 1080: 20 airplanes or more, help drawn, recording on, sensors at 2048 and 256 Hz.

A simulated player posts finger events between frames, so that its own work is not counted.
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from array import array
from pathlib import Path

import numpy as np

import holdshort
from benchmarks.support import resident_mb, show, stolen_s
from game.players.player import Player
from game.players.traits import Traits
from game.ui import live
from game.ui.window import WindowSettings, open_window, window_surface
from levels.chance import Chance
from tests.making import WITH_REST, write_protocol
from tests.support import HOLDSHORT

pygame = live.pygame
_EVENTS = {"down": pygame.FINGERDOWN, "move": pygame.FINGERMOTION, "up": pygame.FINGERUP}


def bare_frame_ms():
    with open_window(WindowSettings(True, (1920, 1080))):
        surface, sprite, times = window_surface(), pygame.Surface((80, 80), pygame.SRCALPHA), []
        for _ in range(1200):
            start = time.perf_counter()
            surface.fill((20, 28, 41))
            surface.blit(sprite, (100, 100))
            pygame.display.flip()
            times.append(1000 * (time.perf_counter() - start))
            time.sleep(1 / 60)
    return np.percentile(times, [50, 99])


class Probe:
    """Stands around each frame, and plays between them."""

    def __init__(self):
        self.wall_ms, self.own_ms, self.airplanes = array("f"), array("f"), array("f")
        self.memory_mb, self.collections_ms = [], [0.0]
        self._player, self._tick, self._collecting = None, 0, 0.0

    def on_collection(self, phase, _):
        if phase == "stop" and self.wall_ms:
            self.collections_ms.append(1000 * (time.perf_counter() - self._collecting))
        self._collecting = time.perf_counter()

    def around(self, frame):
        def timed(game, now_s):
            start, own = time.perf_counter(), time.thread_time()
            frame(game, now_s)
            wall_ms, own_ms = 1000 * (time.perf_counter() - start), 1000 * (time.thread_time() - own)
            session = game._session
            if session.block.name == "long" and session.activity.tick > 1800:
                self.wall_ms.append(wall_ms)
                self.own_ms.append(own_ms)
                self.airplanes.append(len(session.activity.airfield.airplanes))
                if len(self.wall_ms) % 600 == 1:
                    self.memory_mb.append(resident_mb())
            self._play(session)

        return timed

    def _play(self, session):
        self._player = self._player or Player(Traits.draw(Chance(1)), "frames", session.plan.text)
        for tick in range(self._tick, session.tick):
            for sample in self._player.act(tick, session.view):
                place = {"x": sample.x / 1920, "y": sample.y / 1080}
                pygame.event.post(pygame.event.Event(_EVENTS[sample.action], touch_id=1, finger_id=1, **place))
        self._tick = session.tick


def run(minutes):
    print(f"Frames, {minutes:g} minutes on SDL's {os.environ['SDL_VIDEODRIVER']} driver")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model, quiet = folder / "fused.json", {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(
            [*HOLDSHORT, "simulate", write_protocol(folder, *WITH_REST), "--sensors", "--out", folder / "a"], **quiet
        )
        subprocess.run([*HOLDSHORT, "calibrate", folder / "a", "--classifier", "svm", "--out", model], **quiet)
        (folder / "busy.toml").write_text('rules = "difficult"\n[airplanes]\narrival_s = 2\n')
        long = {"name": "long", "level": "busy", "duration_s": 30 + 60 * minutes}
        senders = [
            subprocess.Popen([*HOLDSHORT, "stream", "--name", f"bench{rate}", "--rate", str(rate)], **quiet)
            for rate in (2048, 256)
        ]
        probe, frame, bare_ms = Probe(), live.LiveGame._frame, bare_frame_ms()
        live.LiveGame._frame = probe.around(frame)
        gc.callbacks.append(probe.on_collection)
        try:
            sensors = {"bvp": "bench2048-bvp", "eda": "bench256-eda"}
            protocol = write_protocol(folder, *WITH_REST[:2], long)
            start_s, before_s = time.perf_counter(), stolen_s()
            result = holdshort.play(
                protocol, model=model, assist="always", size="1920x1080", out=folder / "b", **sensors
            )
            stolen = (stolen_s() - before_s) / (time.perf_counter() - start_s)
        finally:
            gc.callbacks.remove(probe.on_collection)
            for sender in senders:
                sender.kill()
        log = (Path(result["recording"]) / "events.jsonl").read_text()
    wall_ms, own_ms = np.array(probe.wall_ms), np.array(probe.own_ms)
    show(
        "frames",
        f"{len(wall_ms)}",
        f"median {np.median(probe.airplanes):.0f} airplanes, {log.count('+bvp+eda')} fused predictions",
    )
    show("work a frame, median", f"{np.median(wall_ms):.2f} ms", f"bare fill, blit and flip: {bare_ms[0]:.2f} ms")
    show(
        "work a frame, 99th percentile",
        f"{np.percentile(wall_ms, 99):.2f} ms",
        f"bare: {bare_ms[1]:.2f} ms, so {np.percentile(wall_ms, 99) / bare_ms[1]:.1f} x",
    )
    show(
        "frames whose own processor time passed 16.7 ms",
        f"{(own_ms > 1000 / 60).sum()}",
        f"longest {own_ms.max():.1f} ms",
    )
    show(
        "the same by the wall clock, other programs included",
        f"{(wall_ms > 1000 / 60).sum()}",
        f"longest {wall_ms.max():.1f} ms",
    )
    show("time that a virtual machine's host took away", f"{100 * stolen:.1f}%")
    show("longest garbage collection", f"{max(probe.collections_ms):.2f} ms")
    memory = probe.memory_mb
    show("memory at the start, middle and end", f"{memory[0]:.0f} {memory[len(memory) // 2]:.0f} {memory[-1]:.0f} MB")


if __name__ == "__main__":
    run(float(sys.argv[1]))
