"""Logical pixels on a real surface, redrawn only where something changed."""

from typing import NamedTuple

import pygame

from game.ui.theme import BACKGROUND, Colour
from game.view import Box
from levels.level import HEIGHT, WIDTH
from levels.traffic import Position

Item = tuple[pygame.Surface | Colour, int, int, int, int]  # A picture or a plain fill, and its rectangle.
_MOST_PATCHES, _SMALL_PX = 120, 512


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
        self._field = self._rect(Box(0, 0, WIDTH, HEIGHT))
        # On a small patch an alpha blit is ten times quicker than SDL's fill or copy, which bypass the cache.
        self._background = pygame.Surface((_SMALL_PX, _SMALL_PX), pygame.SRCALPHA)
        self._background.fill(BACKGROUND)
        self._items: list[Item] = []
        self._shown: set[Item] | None = None

    def put(self, picture: pygame.Surface, at: Position) -> None:
        """Centre a picture on a logical point."""
        scale, left, top = self.letterbox
        width, height = picture.get_size()
        x, y = int(left + at[0] * scale) - width // 2, int(top + at[1] * scale) - height // 2
        self._items.append((picture, x, y, width, height))

    def fill(self, colour: Colour, box: Box) -> None:
        if rect := self._rect(box):
            self._items.append((colour, rect.x, rect.y, rect.width, rect.height))

    def discard(self) -> None:
        """Drop what has been put since the last frame."""
        self._items.clear()

    def forget(self) -> None:
        """Repaint everything next time."""
        self._shown = None

    def finish(self) -> list[pygame.Rect]:
        """Paint the frame, and return the parts of the surface that changed."""
        items, self._items = self._items, []
        before, self._shown = self._shown, set(items)
        surface, changed = self.surface, self._shown ^ (before or set())
        if before is None:
            surface.fill((0, 0, 0))
        whole = before is None or len(changed) > _MOST_PATCHES
        patches = [self._field] if whole else _merged([self._field.clip(item[1:]) for item in changed])
        rects = [pygame.Rect(item[1:]) for item in items] if patches else []
        for patch in patches:
            surface.set_clip(patch)
            if max(patch.size) <= _SMALL_PX:
                surface.blit(self._background, patch)
            else:
                surface.fill(BACKGROUND, patch)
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


def _area(rect: pygame.Rect) -> int:
    return rect.width * rect.height
