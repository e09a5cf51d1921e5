"""Logical pixels on a real surface, redrawn only where something changed."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import pygame

from game.ui.theme import BACKGROUND, Colour
from game.view import Box
from levels.level import HEIGHT, WIDTH
from levels.traffic import Position

Item = tuple[pygame.Surface | Colour, tuple[int, int, int, int]]  # A picture or a plain fill, and its rectangle.
_MOST_PATCHES = 400
_BAND_PX = 220  # A taller patch is painted in bands, so that no single step is long.


class Letterbox(NamedTuple):
    scale: float
    left: float
    top: float

    @classmethod
    def fit(cls, size: tuple[int, int]) -> "Letterbox":
        scale = max(min(size[0] / WIDTH, size[1] / HEIGHT), 0.01)
        return cls(scale, (size[0] - WIDTH * scale) / 2, (size[1] - HEIGHT * scale) / 2)

    def logical(self, x: float, y: float) -> Position:
        """A point on the bars, or beyond the window, counts as the nearest one on the field."""
        x, y = (x - self.left) / self.scale, (y - self.top) / self.scale
        return min(max(x, 0.0), WIDTH), min(max(y, 0.0), HEIGHT)


class Canvas:
    """Collects a frame's pictures, then repaints those that differ from the frame before."""

    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        self.letterbox = Letterbox.fit(surface.get_size())
        self.field = self._rect(Box(0, 0, WIDTH, HEIGHT))
        self.backdrop: pygame.Surface | None = None  # Of this frame, as large as the field.
        self._plain = self.blank(_BAND_PX)
        self._rect_of = lru_cache(maxsize=64)(self._rect)  # Most are the same from frame to frame.
        self._items: list[Item] = []
        self._shown: set[Item] | None = None
        self._shown_backdrop: pygame.Surface | None = None

    def blank(self, height_px: int) -> pygame.Surface:
        """For a backdrop. Its width is odd, as SDL copies aligned rows past the cache, which slows the next blit."""
        blank = pygame.Surface((self.field.width | 1, height_px), 0, self.surface)
        blank.fill(BACKGROUND)
        return blank

    def put(self, picture: pygame.Surface, at: Position, side: int = 0) -> None:
        """Centre a picture on a logical point; or with a `side` of -1 or 1, put its left or right edge there."""
        scale, left, top = self.letterbox
        width, height = picture.get_size()
        x, y = int(left + at[0] * scale) - width * (side + 1) // 2, int(top + at[1] * scale) - height // 2
        self._items.append((picture, (x, y, width, height)))

    def fill(self, colour: Colour, box: Box) -> None:
        if rect := self._rect_of(box):
            self._items.append((colour, (rect.x, rect.y, rect.width, rect.height)))

    def discard(self) -> None:
        """Drop what has been put since the last frame."""
        self._items, self.backdrop = [], None

    def forget(self) -> None:
        """Repaint everything next time."""
        self._shown = None

    def finish(self, between: Callable[[], None] | None = None) -> list[pygame.Rect]:
        """Paint the frame, and return the parts of the surface that changed. `between` is called between patches."""
        items, backdrop, surface, field = self._items, self.backdrop, self.surface, self.field
        self.discard()
        before, self._shown = self._shown, set(items)
        changed = self._shown ^ (before or set())
        if before is None:
            surface.fill((0, 0, 0))
        whole = before is None or backdrop is not self._shown_backdrop or len(changed) > _MOST_PATCHES
        self._shown_backdrop = backdrop
        patches = [field] if whole else _merged([field.clip(item[1]) for item in changed])
        rects = [item[1] for item in items] if patches else []
        for patch in _bands(patches):
            if between:
                between()
            surface.set_clip(patch)
            surface.blit(backdrop or self._plain, field if backdrop else patch)
            for index in patch.collidelistall(rects):
                if isinstance(what := items[index][0], tuple):
                    surface.fill(what, rects[index])
                else:
                    surface.blit(what, rects[index])
        surface.set_clip(None)
        return [surface.get_rect()] if before is None else patches

    def _rect(self, box: Box) -> pygame.Rect:
        scale, left, top = self.letterbox
        x, y = round(left + box.x * scale), round(top + box.y * scale)
        return pygame.Rect(x, y, round(box.width * scale), round(box.height * scale))


def _merged(rects: list[pygame.Rect]) -> list[pygame.Rect]:
    """Join rectangles where that saves painting, such as a picture's old place and its new one."""
    patches: list[pygame.Rect] = []
    for rect in filter(None, rects):
        index = rect.collidelist(patches)
        if index >= 0 and _area(both := rect.union(patches[index])) <= _area(rect) + _area(patches[index]):
            patches[index] = both
        else:
            patches.append(rect)
    return patches


def _bands(patches: list[pygame.Rect]) -> Iterator[pygame.Rect]:
    for patch in patches:
        if patch.height <= _BAND_PX:
            yield patch
        else:
            yield from (
                patch.clip(patch.x, top, patch.width, _BAND_PX) for top in range(patch.y, patch.bottom, _BAND_PX)
            )


def _area(rect: pygame.Rect) -> int:
    return rect.width * rect.height
