"""Rings and dotted lines, which the field and the pages share."""

import math
from collections.abc import Sequence
from itertools import pairwise

from game.ui import theme
from game.ui.painting.canvas import Canvas
from game.ui.painting.pieces import Pieces
from levels.traffic import Position, distance

_MOST_DOTS, _ROUTE_GAP_PX = 200, 34


class Marks:
    def __init__(self, canvas: Canvas, pieces: Pieces) -> None:
        self._put, self._pieces = canvas.put, pieces

    def cue(self, at: Position, radius: float) -> None:
        self._put(self._pieces.ring(radius + 22, theme.HELP, 8), at)

    def held(self, at: Position, radius: float) -> None:
        self._put(self._pieces.ring(radius + 11, theme.TEXT, 4), at)

    def route(self, start: Position, airport: Position, size: float) -> None:
        """Dots are counted from the airport, so that they stand nearly still while the airplane flies."""
        self._put(self._pieces.shapes.slab(size + 32, size + 32, 36, theme.HELP, 8), airport)
        length, dot = distance(start, airport), self._pieces.ring(7, theme.HELP, 0)
        if length:
            (x, y), dx, dy = airport, (start[0] - airport[0]) / length, (start[1] - airport[1]) / length
            first = math.ceil((size / 2 + 26) / max(abs(dx), abs(dy)) / _ROUTE_GAP_PX) * _ROUTE_GAP_PX
            for along in range(first, int(length) - 70, _ROUTE_GAP_PX):
                self._put(dot, (x + dx * along, y + dy * along))

    def dots(self, path: Sequence[Position], gap: float, radius: float, colour: theme.Colour) -> None:
        dot, spots, left = self._pieces.shapes.disc(radius, colour), [], 0.0
        for a, b in pairwise(path):
            length = distance(a, b)
            while left < length:
                spots.append((a[0] + (b[0] - a[0]) * left / length, a[1] + (b[1] - a[1]) * left / length))
                left += gap
            left -= length
        for spot in spots[-_MOST_DOTS:]:
            self._put(dot, spot)
