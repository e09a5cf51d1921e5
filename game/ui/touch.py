"""From pygame's finger and mouse events to pointer samples."""

import math
from typing import NamedTuple

import pygame

from game.inputs import MOUSE, Action, Pointer, pointer
from game.ui.painting.canvas import Letterbox
from game.ui.window import in_pixels
from levels.traffic import Position, distance

_FINGER: dict[int, Action] = {pygame.FINGERDOWN: "down", pygame.FINGERMOTION: "move", pygame.FINGERUP: "up"}
_MOUSE: dict[int, Action] = {pygame.MOUSEBUTTONDOWN: "down", pygame.MOUSEMOTION: "move", pygame.MOUSEBUTTONUP: "up"}
_MOUSE_AS_FINGER = -1  # SDL_MOUSE_TOUCHID, which a Mac's trackpad also has.
_ECHO_S, _ECHO_PX = 0.3, 60.0


class _Seen(NamedTuple):
    t: float
    at: Position


class Touch:
    """One touch is one contact, though it may arrive both as a finger and as the mouse, in either order."""

    def __init__(self) -> None:
        self._contacts: dict[object, int] = {}  # Those that are down, by device and finger.
        self._count = 0
        self._finger_down = self._finger = self._mouse_down = _Seen(-1e9, (0.0, 0.0))

    def release(self, mouse_only: bool = False) -> None:
        """Forget contacts whose lifts may never come. A window without the focus still gets its fingers."""
        self._contacts = {key: number for key, number in self._contacts.items() if mouse_only and key != MOUSE}

    def translate(self, event: pygame.event.Event, t: float, size: tuple[int, int]) -> Pointer | None:
        """`t` is the time of polling, as events carry none. `pressure` is never read: pygame fills it from `dy`."""
        letterbox = Letterbox.fit(size)
        key: object
        if event.type in _FINGER and getattr(event, "touch_id", 0) != _MOUSE_AS_FINGER:
            action, key = _FINGER[event.type], (getattr(event, "touch_id", 0), event.finger_id)
            at = letterbox.logical(event.x * size[0], event.y * size[1])
            if action == "down" and MOUSE in self._contacts and _echoes(self._mouse_down, t, at):
                return None
            self._finger = _Seen(t, at)
            self._finger_down = self._finger if action == "down" else self._finger_down
        elif event.type in _MOUSE and getattr(event, "button", 1) == 1 and not getattr(event, "touch", False):
            action, key, at = _MOUSE[event.type], MOUSE, letterbox.logical(*in_pixels(event.pos))
            if action == "down":
                # Windows sends its click once the finger has moved or lifted, at the place where it landed.
                recent = self._finger.t > t - _ECHO_S or any(other != MOUSE for other in self._contacts)
                if recent and min(distance(seen.at, at) for seen in (self._finger, self._finger_down)) <= _ECHO_PX:
                    return None
                self._mouse_down = _Seen(t, at)
        else:
            return None
        if action == "down" and key not in self._contacts:
            self._count += key != MOUSE
            self._contacts[key] = MOUSE if key == MOUSE else self._count
        contact = self._contacts.pop(key, None) if action == "up" else self._contacts.get(key)
        return None if contact is None or math.isnan(sum(at)) else pointer(action, contact, t, *at)


def _echoes(seen: _Seen, t: float, at: Position) -> bool:
    return t - seen.t <= _ECHO_S and distance(seen.at, at) <= _ECHO_PX
