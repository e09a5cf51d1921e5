"""The things on the airfield, each as one picture that is made once."""

from collections.abc import Mapping
from functools import lru_cache

import pygame

from game.ui import theme
from game.ui.painting.lettering import Lettering
from game.ui.painting.shapes import Shapes, layered
from levels.language import PALETTES

RIM_PX = 6
BADGE_PX = 38


class Pieces:
    def __init__(self, shapes: Shapes, lettering: Lettering, words: Mapping[str, str]) -> None:
        self.shapes, self.lettering, self._words = shapes, lettering, words
        remember = lru_cache(maxsize=1024)
        self.airplane, self.airport = remember(self._airplane), remember(self._airport)
        self.word, self.light, self.ring = remember(self._word), remember(self._light), remember(self._ring)
        self.badge = remember(self._badge)
        # A lab's rules may have any number of texts.
        self.notice, self.reason = lru_cache(maxsize=32)(self._notice), lru_cache(maxsize=32)(self._reason)

    def _airplane(self, radius: float, ink: theme.Colour, degrees: int) -> pygame.Surface:
        """The dark rim sets it off from an airport, or another airplane, of its own colour."""
        disc, outline = self.shapes.disc, self.shapes.airplane(radius, theme.on(ink), degrees)
        return layered(disc(radius + RIM_PX, theme.DARK), disc(radius, ink), outline)

    def _airport(self, size: float, palette: str, colour: int | None) -> pygame.Surface:
        return self.shapes.slab(size, size, 22, theme.ink(palette, colour))

    def _word(self, size: float, palette: str, colour: int | None, word: int | None) -> pygame.Surface:
        """Edged with its airport's ink, which shows only where the word must cross an airplane."""
        ink, name = (theme.ink(palette, colour), self._words["white" if word is None else PALETTES[palette][word]])
        return self.shapes.edged(self.lettering.text(name.upper(), 36, theme.on(ink), size - 18, 54, True), ink, 3)

    def _light(self, palette: str, colour: int | None) -> pygame.Surface:
        slab, lamp = self.shapes.slab, self.shapes.disc(32, theme.ink(palette, colour))
        return layered(slab(104, 104, 26, theme.PANEL), slab(104, 104, 26, theme.EDGE, 3), lamp)

    def _ring(self, radius: float, colour: theme.Colour, line: float) -> pygame.Surface:
        """Or a dot, with no `line`. Its dark edge keeps it visible on a pale airport."""
        return layered(
            self.shapes.disc(radius + 3, theme.DARK, line and line + 6), self.shapes.disc(radius, colour, line)
        )

    def _badge(self, good: bool) -> pygame.Surface:
        rim, face, mark = (theme.TEXT, theme.ASSIGNED, "right") if good else (theme.MUTED, theme.DARK, "wrong")
        disc = self.shapes.disc
        return layered(disc(BADGE_PX, rim), disc(BADGE_PX - 4, face), self.shapes.mark(mark, 34, theme.TEXT, 8))

    def _notice(self, text: str) -> pygame.Surface:
        return self.shapes.edged(self.lettering.text(text, 44, theme.TEXT, 1700, 64, True), theme.BACKGROUND, 5)

    def _reason(self, good: bool, text: str) -> pygame.Surface:
        """A badge and its words, on a plate of their own: whatever lies under it, they can be read."""
        words, scale = self.lettering.text(text, 34, theme.TEXT, 760, 64, True), self.shapes.scale
        height = 2 * BADGE_PX
        width = round(words.get_width() / scale) + height + 54
        slab = self.shapes.slab
        plate = layered(slab(width, height, BADGE_PX, theme.DARK), slab(width, height, BADGE_PX, theme.MUTED, 3))
        middle = plate.get_height() / 2
        plate.blit(self.badge(good), self.badge(good).get_rect(center=(middle, middle)))
        plate.blit(words, words.get_rect(midleft=((height + 20) * scale, middle)))
        return plate
