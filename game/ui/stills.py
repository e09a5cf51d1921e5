"""Pictures and videos in a replay, at any moment and without sound. Here it does no harm to wait for a decoder."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import pygame

from adaptation.ticks import TICK_HZ
from game.media.decoding import Frame, frames
from game.media_store import find
from game.ui.projector import room_of, surface_of
from game.view import Showing

_NEAR_S = 2.0  # Up to here it is quicker to decode on than to seek.
_FAR_S = 12.0


class Stills:
    def __init__(self, recordings: Path) -> None:
        self._find = cache(lambda media: find(media, recordings))
        self._open: object = None
        self._frames: Iterator[Frame] = iter(())
        self._next: Frame | None = None
        self._surface: pygame.Surface | None = None
        self._at_s = 0.0

    def picture(self, showing: Showing, scale: float) -> pygame.Surface | str | None:
        """The file's name and the reason, if it cannot be shown."""
        media, room, at_s = showing.media, room_of(showing, scale), showing.at_s
        where = f"{media.name}, at {at_s:.1f} s" if media.seconds else media.name
        if (path := self._find(media)) is None:
            return f"{where}\nThis file is not beside the recording."
        try:
            if self._open != (media, room) or not self._at_s <= at_s <= self._at_s + _NEAR_S:
                self._open, self._surface = (media, room), None
                for start_s in (at_s, at_s - _FAR_S, 0.0):  # In a file with no index, a seek can land too late.
                    self._frames = frames(media, path, room, max(0.0, start_s))
                    self._next = next(self._frames, None)
                    if self._next and self._next.t_s <= at_s:
                        break
            self._at_s, frame = at_s, None
            while self._next and (self._next.t_s <= at_s + 0.5 / TICK_HZ or not (frame or self._surface)):
                frame, self._next = self._next, next(self._frames, None)
        except Exception as error:  # Each decoder has errors of its own, and the rest of the replay is worth seeing.
            self._open = None
            return f"{where}\n{str(error).removeprefix(f'{path}: ')}"
        self._surface = surface_of(frame) if frame else self._surface
        return self._surface
