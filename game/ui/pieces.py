"""The things on the airfield, each as one picture that is made once."""

from collections.abc import Mapping
from functools import lru_cache

import pygame

from game.ui import theme
from game.ui.lettering import Lettering
from game.ui.shapes import Shapes, layered
from levels.language import PALETTES


class Pieces:
    def __init__(self, shapes: Shapes, lettering: Lettering, words: Mapping[str, str]) -> None:
        self._shapes, self._lettering, self._words = shapes, lettering, words
        remember = lru_cache(maxsize=1024)
        self.airplane, self.airport = remember(self._airplane), remember(self._airport)
        self.name_plate, self.light = remember(self._name_plate), remember(self._light)
        self.badge = remember(self._badge)

    def _airplane(self, radius: float, ink: theme.Colour, degrees: int) -> pygame.Surface:
        """The dark rim sets it off from an airport of its own colour."""
        disc, outline = self._shapes.disc, self._shapes.airplane(radius, theme.on(ink), degrees)
        return layered(disc(radius + 3, theme.BACKGROUND), disc(radius, ink), outline)

    def _airport(self, size: float, palette: str, colour: int | None, word: int | None) -> pygame.Surface:
        square = self._shapes.slab(size, size, 22, theme.ink(palette, colour))
        return layered(square, self.name_plate(size, palette, colour, word))

    def _name_plate(self, size: float, palette: str, colour: int | None, word: int | None) -> pygame.Surface:
        ink, name = (theme.ink(palette, colour), self._words["white" if word is None else PALETTES[palette][word]])
        text = self._lettering.text(name.upper(), 36, theme.on(ink), size - 14, 54, True)
        return layered(self._shapes.slab(size - 8, 54, 12, ink), text)

    def _light(self, palette: str, colour: int | None) -> pygame.Surface:
        slab, lamp = self._shapes.slab, self._shapes.disc(32, theme.ink(palette, colour))
        return layered(slab(104, 104, 26, theme.PANEL), slab(104, 104, 26, theme.EDGE, 3), lamp)

    def _badge(self, good: bool) -> pygame.Surface:
        rim, face, mark = (theme.TEXT, theme.ASSIGNED, "right") if good else (theme.MUTED, theme.DARK, "wrong")
        shapes = self._shapes
        return layered(shapes.disc(38, rim), shapes.disc(34, face), shapes.mark(mark, 34, theme.TEXT, 8))
