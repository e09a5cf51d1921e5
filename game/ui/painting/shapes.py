"""Smooth-edged shapes at one scale, each drawn once. Sizes are in logical pixels."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import pygame

from game.ui.theme import Colour
from levels.traffic import Position

_OVERSAMPLE = 4  # A power of two: any other factor leaves the colour a shade off.
# Half an airplane seen from above, nose to the right, within a circle of radius 1.
_HALF = ((0.74, 0), (0.68, 0.07), (0.55, 0.11), (0.2, 0.11), (-0.2, 0.68), (-0.36, 0.68), (-0.14, 0.11), (-0.46, 0.09),
         (-0.6, 0.29), (-0.7, 0.29), (-0.63, 0))  # fmt: skip
_AIRPLANE = (*_HALF, *((x, -y) for x, y in reversed(_HALF)))
_MARKS = {
    "right": (((-0.45, 0.03), (-0.13, 0.35), (0.47, -0.32)),),
    "wrong": (((-0.35, -0.35), (0.35, 0.35)), ((-0.35, 0.35), (0.35, -0.35))),
    "pause": (((-0.25, -0.4), (-0.25, 0.4)), ((0.25, -0.4), (0.25, 0.4))),
    "cross": (((-0.85, 0), (0.85, 0)), ((0, -0.85), (0, 0.85))),
    "shift": (((0, -0.6), (0.6, 0), (0.25, 0), (0.25, 0.5), (-0.25, 0.5), (-0.25, 0), (-0.6, 0), (0, -0.6)),),
    "backspace": (
        ((-0.85, 0), (-0.4, -0.5), (0.8, -0.5), (0.8, 0.5), (-0.4, 0.5), (-0.85, 0)),
        ((-0.05, -0.22), (0.39, 0.22)),
        ((-0.05, 0.22), (0.39, -0.22)),
    ),
}
Draw = Callable[[pygame.Surface, float], object]


class Shapes:
    def __init__(self, scale: float) -> None:
        self.scale = scale
        remember = lru_cache(maxsize=1024)
        self.disc, self.slab, self.airplane = (remember(self._disc), remember(self._slab), remember(self._airplane))
        self.mark, self.arrow = remember(self._mark), remember(self._arrow)
        self.faded = lru_cache(maxsize=256)(_faded)

    def edged(self, picture: pygame.Surface, colour: Colour, line: float) -> pygame.Surface:
        """The picture, with an edge of this colour round all that is in it."""
        reach, shadow = math.ceil(line * self.scale), picture.copy()
        shadow.fill((0, 0, 0, 255), special_flags=pygame.BLEND_RGBA_MULT)
        shadow.fill((*colour, 0), special_flags=pygame.BLEND_RGBA_ADD)
        result = pygame.Surface(picture.get_rect().inflate(2 * reach, 2 * reach).size, pygame.SRCALPHA)
        result.fill((*colour, 0))
        ways = (pygame.Vector2(reach, 0).rotate(degrees) for degrees in range(0, 360, 30))
        result.blits([(shadow, (reach + round(way.x), reach + round(way.y))) for way in ways])
        result.blit(picture, (reach, reach))
        return result

    def _disc(self, radius: float, colour: Colour, line: float = 0) -> pygame.Surface:
        def draw(surface: pygame.Surface, k: float) -> None:
            pygame.draw.circle(surface, colour, surface.get_rect().center, radius * k, round(line * k))

        return self._smooth(2 * radius + 2, 2 * radius + 2, colour, draw)

    def _slab(self, width: float, height: float, corner: float, colour: Colour, line: float = 0) -> pygame.Surface:
        def draw(surface: pygame.Surface, k: float) -> None:
            pygame.draw.rect(surface, colour, surface.get_rect(), round(line * k), round(corner * k))

        return self._smooth(width, height, colour, draw)

    def _airplane(self, radius: float, colour: Colour, degrees: int) -> pygame.Surface:
        def draw(surface: pygame.Surface, k: float) -> None:
            centre = pygame.Vector2(surface.get_size()) / 2
            pygame.draw.polygon(
                surface, colour, [centre + pygame.Vector2(p).rotate(degrees) * radius * k for p in _AIRPLANE]
            )

        return self._smooth(1.6 * radius, 1.6 * radius, colour, draw)

    def _mark(self, kind: str, radius: float, colour: Colour, line: float) -> pygame.Surface:
        strokes = [[(x * radius, y * radius) for x, y in stroke] for stroke in _MARKS[kind]]
        return self._lines(2 * radius, 2 * radius, strokes, colour, line)

    def _arrow(self, dx: float, dy: float, colour: Colour) -> pygame.Surface:
        tip = pygame.Vector2(dx, dy) / 2
        left, right = (tip - tip.normalize().rotate(turn) * 34 for turn in (-35, 35))
        strokes = [[(-tip.x, -tip.y), (tip.x, tip.y)], [(left.x, left.y), (tip.x, tip.y), (right.x, right.y)]]
        return self._lines(abs(dx) + 60, abs(dy) + 60, strokes, colour, 8)

    def _lines(
        self, width: float, height: float, strokes: Sequence[Sequence[Position]], colour: Colour, line: float
    ) -> pygame.Surface:
        def draw(surface: pygame.Surface, k: float) -> None:
            centre, half = pygame.Vector2(surface.get_size()) / 2, line * k / 2
            for stroke in strokes:
                points = [centre + pygame.Vector2(point) * k for point in stroke]
                for index, b in enumerate(points):
                    pygame.draw.circle(surface, colour, b, half)
                    if index and b != (a := points[index - 1]):
                        side = (b - a).normalize().rotate(90) * half
                        pygame.draw.polygon(surface, colour, [a + side, b + side, b - side, a - side])

        return self._smooth(width, height, colour, draw)

    def _smooth(self, width: float, height: float, colour: Colour, draw: Draw) -> pygame.Surface:
        size = max(1, math.ceil(width * self.scale)), max(1, math.ceil(height * self.scale))
        factor = _OVERSAMPLE if size[0] * size[1] < 100_000 else 2
        large = pygame.Surface((size[0] * factor, size[1] * factor), pygame.SRCALPHA)
        large.fill((*colour, 0))  # Clear, but of the shape's colour, or shrinking would darken its edge.
        draw(large, self.scale * factor)
        return pygame.transform.smoothscale(large, size)


def layered(base: pygame.Surface, *others: pygame.Surface) -> pygame.Surface:
    """A copy of `base` with the others centred on it."""
    result = base.copy()
    result.blits([(other, other.get_rect(center=result.get_rect().center)) for other in others])
    return result


def _faded(picture: pygame.Surface, opacity: float) -> pygame.Surface:
    copy = picture.copy()
    copy.fill((255, 255, 255, round(255 * opacity)), special_flags=pygame.BLEND_RGBA_MULT)
    return copy
