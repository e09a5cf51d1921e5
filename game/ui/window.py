"""Opening the window."""

import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypedDict

import pygame

from game.ui import theme
from game.ui.painting.shapes import Shapes, layered
from holdshort_base.errors import InputError

_HINTS = {
    "SDL_WINDOWS_DPI_AWARENESS": "permonitorv2",  # Real pixels: display scaling would crop full screen.
    "SDL_TOUCH_MOUSE_EVENTS": "0",
    "SDL_MOUSE_TOUCH_EVENTS": "0",
    "SDL_MOUSE_AUTO_CAPTURE": "0",
    "SDL_MOUSE_FOCUS_CLICKTHROUGH": "1",  # The experimenter may have clicked on the other screen.
    "SDL_IME_SHOW_UI": "1",  # Else Windows hides an input method's list of candidates.
    "SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS": "0",
    "SDL_VIDEO_ALLOW_SCREENSAVER": "0",
}
# On a Retina display a point is two pixels, and only a `Window` can ask for all of them.
COUNTS_IN_POINTS = sys.platform == "darwin"
_retina: list[pygame.Window] = []
_NO_DISPLAY = (
    "There is no display to open a window on{}. Run this at the machine's own screen. "
    "`holdshort demo`, `simulate` and `replay --png` need none."
)


@dataclass(frozen=True)
class WindowSettings:
    windowed: bool = False
    size: tuple[int, int] | None = None  # Of a window; by default, what suits the display.
    display: int = 1


def start_video() -> list[tuple[int, int]]:
    """The size of each display."""
    if sys.platform == "darwin" and threading.current_thread() is not threading.main_thread():
        raise InputError("macOS opens windows only from the main thread. Call this from there.")
    for name, value in _HINTS.items():
        os.environ.setdefault(name, value)
    if sys.platform == "linux" and not os.environ.get("WAYLAND_DISPLAY"):
        # X11 can take just the changed rectangles, where OpenGL would be sent whole frames.
        os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
    try:
        pygame.display.init()
    except pygame.error as error:
        raise InputError(_NO_DISPLAY.format(f" ({error})")) from None
    driver = pygame.display.get_driver()
    # With no display, SDL falls back in silence to one of these. `dummy` is honoured only when asked for.
    if driver in ("offscreen", "evdev") or (driver == "dummy" and os.environ.get("SDL_VIDEODRIVER") != "dummy"):
        pygame.display.quit()
        raise InputError(_NO_DISPLAY.format(""))
    return pygame.display.get_desktop_sizes()


class DisplayFacts(TypedDict):
    driver: str
    number: int
    size: list[int]
    desktop: list[int]
    windowed: bool
    refresh_hz: int | None


@contextmanager
def open_window(settings: WindowSettings, title: str = "Holdshort") -> Iterator[DisplayFacts]:
    """Yields the facts about the display. There is no vsync: the game keeps its own time, whatever a driver does."""
    desktops = start_video()
    try:
        if not 1 <= settings.display <= len(desktops):
            listed = ", ".join(f"{number} ({w}x{h})" for number, (w, h) in enumerate(desktops, 1))
            raise InputError(f"There is no display {settings.display}. Choose with --display from: {listed}.")
        desktop = size = desktops[settings.display - 1]
        if settings.windowed:
            width = min(1280, desktop[0], desktop[1] * 16 // 9)
            size = settings.size or (width, width * 9 // 16)
        pygame.display.set_caption(title)
        pygame.display.set_icon(_icon())
        try:
            surface = _open(settings, size, title)
        except pygame.error as error:
            raise InputError(f"The window could not be opened ({error}). Try --windowed.") from None
        yield {
            "driver": pygame.display.get_driver(),
            "number": settings.display,
            "size": list(surface.get_size()),
            "desktop": list(desktop),
            "windowed": settings.windowed,
            "refresh_hz": _refresh_hz(settings.display),
        }
    finally:
        _retina.clear()
        pygame.quit()


def _open(settings: WindowSettings, size: tuple[int, int], title: str) -> pygame.Surface:
    if not COUNTS_IN_POINTS:
        flags = pygame.RESIZABLE if settings.windowed else pygame.FULLSCREEN
        return pygame.display.set_mode(size, flags, display=settings.display - 1)
    centred = pygame.WINDOWPOS_CENTERED | (settings.display - 1)
    kind = {"resizable": settings.windowed, "fullscreen_desktop": not settings.windowed}
    _retina.append(pygame.Window(title, size, (centred, centred), allow_high_dpi=True, **kind))
    return window_surface()


def _refresh_hz(display: int) -> int | None:
    if _retina:
        return pygame.display.get_desktop_refresh_rates()[display - 1] or None
    return pygame.display.get_current_refresh_rate() or None


def present(changed: Sequence[pygame.Rect] | None = None) -> None:
    if _retina:
        _retina[0].flip()
    elif changed is None:
        pygame.display.flip()
    else:
        pygame.display.update(changed)


def in_pixels(position: tuple[int, int]) -> tuple[int, int]:
    """A mouse event's position on the window's surface."""
    scale = window_surface().get_width() / _retina[0].size[0] if _retina else 1
    return round(position[0] * scale), round(position[1] * scale)


def window_surface() -> pygame.Surface:
    surface = _retina[0].get_surface() if _retina else pygame.display.get_surface()
    assert surface is not None
    return surface


def _icon() -> pygame.Surface:
    shapes = Shapes(1.0)
    return layered(shapes.disc(31, theme.ASSIGNED), shapes.airplane(31, theme.TEXT, -45))
