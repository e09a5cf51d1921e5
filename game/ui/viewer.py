"""A recording as the subject saw it, with finger trails and a timeline."""

import io
import time
from pathlib import Path

import pygame

from adaptation.ticks import TICK_HZ
from game.inputs import Pointer
from game.recording.recording import Recording
from game.replay import Playhead
from game.ui.painting.painter import Painter
from game.ui.stills import Stills
from game.ui.timeline import HEIGHT_PX, Overlay, Timeline
from game.ui.window import WindowSettings, in_pixels, open_window, present, start_video, window_surface
from holdshort_base.errors import InputError
from holdshort_base.storage import write_bytes
from levels.traffic import Position

_TRAIL_TICKS = 75
_SPEEDS = (0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
_JUMPS = {pygame.K_LEFT: -5 * TICK_HZ, pygame.K_RIGHT: 5 * TICK_HZ, pygame.K_COMMA: -1, pygame.K_PERIOD: 1}


class Viewer:
    def __init__(self, recording: Recording, overlay: Overlay | None = None) -> None:
        if not recording.attempts:
            raise InputError(f"{recording.folder}: it ended before anything was shown.")
        self._recording, self.playhead = recording, Playhead(recording)
        self._timeline = Timeline(recording, self.playhead.beliefs, overlay)
        self.tick, self.speed, self.playing = 0.0, 1.0, True
        self._painter: Painter | None = None
        self._stills = Stills(recording.folder.absolute().parent)

    def seek(self, tick: float) -> None:
        self.tick = min(max(tick, 0), self.playhead.length)

    def draw(self, surface: pygame.Surface, status: str = "") -> None:
        width, height = surface.get_width(), max(1, surface.get_height() - HEIGHT_PX)
        if self._painter is None or self._painter.canvas.surface.get_size() != (width, height):
            self._painter = Painter(
                pygame.Surface((width, height)), self._recording.manifest.plan, "", self._stills.picture
            )
        self._painter.draw(self.playhead.seek(int(self.tick)).view(), self._fingers())
        strip = pygame.Surface((width, HEIGHT_PX))
        self._timeline.draw(strip, int(self.tick), status)
        surface.blits([(self._painter.canvas.surface, (0, 0)), (strip, (0, height))])

    def save(self, path: Path) -> None:
        if path.suffix.lower() != ".png":
            raise InputError(f"{path}: give --png a name that ends in .png.")
        surface, content = pygame.Surface((1920, 1080 + HEIGHT_PX)), io.BytesIO()
        self.draw(surface)
        pygame.image.save(surface, content, "frame.png")
        write_bytes(path, content.getvalue())

    def watch(self) -> None:
        desktop = start_video()[0]
        height = min(720, desktop[1] - HEIGHT_PX - 80, desktop[0] * 9 // 16)
        with open_window(WindowSettings(True, (height * 16 // 9, height + HEIGHT_PX)), "Holdshort replay"):
            pygame.key.set_repeat(350, 50)
            last_s = time.perf_counter()
            while all(self.take(event, window_surface().get_size()) for event in pygame.event.get()):
                time.sleep(max(0.0, last_s + 1 / TICK_HZ - time.perf_counter()))
                elapsed_s = time.perf_counter() - last_s
                last_s += elapsed_s
                self.seek(self.tick + self.playing * self.speed * min(elapsed_s, 0.25) * TICK_HZ)
                self.draw(window_surface(), f"×{self.speed:g}" if self.playing else "paused")
                present()

    def take(self, event: pygame.event.Event, size: tuple[int, int]) -> bool:
        """Act on an event; False to close."""
        pressed = event.type == pygame.MOUSEBUTTONDOWN and event.button == 1
        if pressed or (event.type == pygame.MOUSEMOTION and event.buttons[0]):
            if (y := in_pixels(event.pos)[1] - (size[1] - HEIGHT_PX)) >= 0:
                self.seek(self._timeline.tick_at(in_pixels(event.pos)[0], y, size[0], int(self.tick)))
            elif pressed:
                self.playing = not self.playing
        elif event.type == pygame.KEYDOWN:
            self._key(event.key)
            return event.key not in (pygame.K_ESCAPE, pygame.K_q)
        return event.type != pygame.QUIT

    def _key(self, key: int) -> None:
        if key == pygame.K_SPACE:
            self.playing = not self.playing
        elif key in _JUMPS:
            self.playing &= abs(_JUMPS[key]) > 1
            self.seek(int(self.tick) + _JUMPS[key])
        elif key in (pygame.K_UP, pygame.K_DOWN):
            index = _SPEEDS.index(self.speed) + (1 if key == pygame.K_UP else -1)
            self.speed = _SPEEDS[min(max(index, 0), len(_SPEEDS) - 1)]
        elif key in (pygame.K_PAGEUP, pygame.K_PAGEDOWN):
            attempts = self._timeline.attempts
            index = self._timeline.block_at(int(self.tick)) + (1 if key == pygame.K_PAGEDOWN else -1)
            self.seek(attempts[min(max(index, 0), len(attempts) - 1)].start_tick)

    def _fingers(self) -> list[list[Position]]:
        paths: list[list[Position]] = []
        latest: dict[int, list[Position]] = {}
        for tick in range(int(self.tick) - _TRAIL_TICKS, int(self.tick)):
            for item in self.playhead.inputs.get(tick, ()):
                if isinstance(item, Pointer):
                    if item.action == "down" or item.contact not in latest:
                        paths.append([])
                        latest[item.contact] = paths[-1]
                    latest[item.contact].append((item.x, item.y))
        return paths
