"""Probes and the buttons for help. Airplanes fly over the dark lamp and the buttons, but under outlines and words.

The lit lamp covers them, so that it looks the same however crowded the field is.
"""

from collections.abc import Sequence
from functools import lru_cache

import pygame

from game.ui import theme
from game.ui.painting.canvas import Canvas
from game.ui.painting.pieces import Pieces
from game.view import Button, Panel
from levels.traffic import Position

UNDER, OVER = 0, 1  # The airplanes.
Pictures = tuple[tuple[pygame.Surface, Position, int], ...]  # As `Canvas.put` takes them.


class PanelPainter:
    def __init__(self, canvas: Canvas, pieces: Pieces) -> None:
        self._canvas, self._shapes, self._text = canvas, pieces.shapes, pieces.lettering.text
        self._start = 1 if pieces.lettering.from_right else -1  # The side at which reading begins.
        self._layers = lru_cache(maxsize=64)(self._layers_of)

    def draw(self, panels: Sequence[Panel], layer: int) -> None:
        for panel in panels:
            for picture in self._layers(panel)[layer]:
                self._canvas.put(*picture)

    def _layers_of(self, panel: Panel) -> tuple[Pictures, Pictures]:
        if panel.style == "card":
            return (), self._card(panel)
        if panel.style == "lamp":
            radius, at = panel.box.width / 2, panel.box.centre
            if panel.buttons[0].selected:
                return (), ((self._shapes.disc(radius, theme.NOTICE), at, 0),)
            face, rim = self._shapes.disc(radius - 1, theme.PANEL), self._shapes.disc(radius, theme.EDGE, 4)
            return ((face, at, 0),), ((rim, at, 0),)
        faces = [self._face(button, theme.PANEL) for button in panel.buttons]
        return tuple(faces), tuple(picture for button in panel.buttons for picture in self._outline(button))

    def _card(self, panel: Panel) -> Pictures:
        slab, (_, _, width, height), centre = self._shapes.slab, panel.box, panel.box.centre
        pictures = [
            (slab(width, height, 24, theme.DARK), centre, 0),
            (slab(width, height, 24, theme.TEXT, 4), centre, 0),
        ]
        for label in panel.labels:
            box, side = label.box, {"left": self._start, "right": -self._start}.get(label.style, 0)
            size, colour = (30, theme.MUTED) if side else (38, theme.TEXT)
            words = self._text(label.text, size, colour, box.width, box.height, not side, side)
            pictures.append((words, (box.centre[0] + side * box.width / 2, box.centre[1]), side))
        for button in panel.buttons:
            words = self._text(button.text, 42, theme.TEXT, button.box.width - 20, button.box.height - 8, True)
            pictures += [self._face(button, theme.KEY, gap=8), (words, button.box.centre, 0)]
        return tuple(pictures)

    def _face(self, button: Button, colour: theme.Colour, gap: int = 0) -> tuple[pygame.Surface, Position, int]:
        colour = theme.BUTTON if button.selected or button.style == "primary" else colour
        return self._shapes.slab(round(button.box.width - gap), button.box.height, 16, colour), button.box.centre, 0

    def _outline(self, button: Button) -> Pictures:
        (_, _, width, height), at = button.box, button.box.centre
        words = self._text(button.text, 36, theme.TEXT, width - 28, height - 12, True)
        edge = theme.BUTTON if button.style == "primary" else theme.PANEL
        return (self._shapes.slab(width, height, 16, theme.HELP, 4), at, 0), (self._shapes.edged(words, edge, 3), at, 0)
