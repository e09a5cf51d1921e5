"""A page: its words, buttons, figures, and any picture."""

from collections.abc import Callable

import pygame

from game.ui import theme
from game.ui.painting.canvas import Canvas
from game.ui.painting.marks import Marks
from game.ui.painting.pieces import Pieces
from game.ui.painting.shaping import Line
from game.view import LINE_SIZES, Box, Button, Entry, Figure, Label, Page, Showing
from levels.level import HEIGHT, WIDTH

# Given the scale of the screen: what to show, nothing as yet, or words to show instead.
Pictures = Callable[[Showing, float], pygame.Surface | str | None]
_AIRPLANE_PX, _AIRPORT_PX = 48, 180
_KEY_MARKS = {"key:Backspace": "backspace", "key:Shift": "shift"}


class PagePainter:
    def __init__(self, canvas: Canvas, pieces: Pieces, notice: str, pictures: Pictures | None) -> None:
        self._canvas, self._pieces, self._notice, self._pictures = canvas, pieces, notice, pictures
        self._put, self._shapes, self._text = canvas.put, pieces.shapes, pieces.lettering.text
        self._marks = Marks(canvas, pieces)
        self._start = 1 if pieces.lettering.from_right else -1  # The side at which reading begins.

    def draw(self, page: Page, composing: str) -> None:
        if page.showing:
            self._showing(page.showing)
        for label in page.labels:
            self._label(label)
        for button in page.buttons:
            {"step": self._step, "key": self._key, "option": self._option, "tick": self._option}.get(
                button.style, self._button
            )(button)
        for figure in page.figures:
            self._figure(figure, page.palette)
        if page.entry:
            self._entry(page.entry, composing)
        if self._notice and page.buttons:
            self._put(self._text(self._notice, 26, theme.NOTICE, 1800, 44), (WIDTH / 2, HEIGHT - 25))

    def _showing(self, showing: Showing) -> None:
        box = showing.box
        shown = self._pictures(showing, self._shapes.scale) if self._pictures else showing.media.name
        if isinstance(shown, str):
            self._canvas.fill(theme.PANEL, box)
            shown = self._text(shown, 42, theme.MUTED, box.width - 200, box.height)
        if shown:
            self._put(shown, box.centre)

    def _label(self, label: Label) -> None:
        box = label.box
        if label.style in LINE_SIZES:
            line = Line(label.text, label.from_right, label.bold)
            picture = self._pieces.lettering.line(line, LINE_SIZES[label.style], theme.TEXT, box.width)
            self._aligned(picture, box, 1 if label.from_right else -1)
        else:
            size, colour, bold, side = theme.LABELS[label.style]
            side *= -self._start
            self._aligned(self._text(label.text, size, colour, box.width, box.height, bold, side), box, side)

    def _aligned(self, picture: pygame.Surface, box: Box, side: int) -> None:
        self._put(picture, (box.centre[0] + side * box.width / 2, box.centre[1]), side)

    def _button(self, button: Button) -> None:
        put, slab, text = self._put, self._shapes.slab, self._text
        (x, y), (_, _, width, height) = button.box.centre, button.box
        primary = button.style == "primary" and button.enabled
        put(slab(width, height, 26, theme.BUTTON if primary else theme.PANEL), (x, y))
        if button.enabled and not primary:
            put(slab(width, height, 26, theme.EDGE, 3), (x, y))
        if button.detail:
            put(text(button.text, 52, theme.TEXT, width - 60, 140, True), (x, y - 100))
            put(text(button.detail, 34, theme.MUTED, width - 80, 220), (x, y + 80))
        elif button.text:
            colour = theme.TEXT if button.enabled else theme.EDGE
            put(text(button.text, 42, colour, width - 40, height - 12, True), (x, y))

    def _step(self, button: Button) -> None:
        at, (_, _, width, height) = button.box.centre, button.box
        self._put(self._shapes.slab(round(width - 6), height, 12, theme.BUTTON if button.selected else theme.PANEL), at)
        self._put(self._text(button.text, 32, theme.TEXT, width - 10, height, button.selected), at)

    def _key(self, button: Button) -> None:
        at, (_, _, width, height) = button.box.centre, button.box
        plain = len(button.id) == len("key:a")
        face = theme.BUTTON if button.selected else theme.KEY if plain else theme.PANEL
        self._put(self._shapes.slab(round(width - 8), height - 8, 14, face), at)
        if button.id in _KEY_MARKS:
            self._put(self._shapes.mark(_KEY_MARKS[button.id], 36, theme.TEXT, 3.5), at)
        else:
            self._put(self._text(button.text, 42 if len(button.text) == 1 else 32, theme.TEXT, width - 16, height), at)

    def _option(self, button: Button) -> None:
        put, shapes, box = self._put, self._shapes, button.box
        put(shapes.slab(box.width, box.height, 20, theme.BUTTON if button.selected else theme.PANEL), box.centre)
        if button.pointed:
            put(shapes.slab(box.width, box.height, 20, theme.TEXT, 4), box.centre)
        at = box.centre[0] + self._start * (box.width / 2 - 50), box.centre[1]
        ink = theme.TEXT if button.selected else theme.MUTED
        put(shapes.slab(40, 40, 8, ink, 3) if button.style == "tick" else shapes.disc(20, ink, 3), at)
        if button.selected:
            put(shapes.mark("right", 26, ink, 5) if button.style == "tick" else shapes.disc(11, ink), at)
        words = box._replace(x=box.x + (94 if self._start < 0 else 16), width=box.width - 110)
        picture = self._text(button.text, 38, theme.TEXT, words.width, box.height - 6, False, self._start)
        self._aligned(picture, words, self._start)

    def _entry(self, entry: Entry, composing: str) -> None:
        box, slab = entry.box, self._shapes.slab
        self._put(slab(box.width, box.height, 16, theme.DARK), box.centre)
        self._put(slab(box.width, box.height, 16, theme.ASSIGNED, 3), box.centre)
        inner = Box(box.x + 26, box.y + 6, box.width - 52, box.height - 12)
        size, side = (48, 0) if entry.limits else (40, self._start)
        self._aligned(self._pieces.lettering.typed(entry.text, composing, size, inner.width, inner.height), inner, side)
        if entry.unit:
            beside = box._replace(x=box.x + box.width + 28, width=500)
            unit = self._text(entry.unit, 42, theme.MUTED, beside.width, box.height, False, self._start)
            self._aligned(unit, beside if self._start < 0 else beside.mirrored, self._start)

    def _figure(self, figure: Figure, palette: str) -> None:
        kind, at, colour, word, to = figure
        put, pieces = self._put, self._pieces
        if kind in ("airplane", "assigned"):
            ink = theme.ASSIGNED if kind == "assigned" else theme.ink(palette, colour)
            put(pieces.airplane(_AIRPLANE_PX, ink, 0), at)
        elif kind == "airport":
            put(pieces.airport(_AIRPORT_PX, palette, colour), at)
            put(pieces.word(_AIRPORT_PX, palette, colour, word), at)
        elif kind == "light":
            put(pieces.light(palette, colour), at)
        elif kind == "arrow":
            put(
                self._shapes.arrow(to[0] - at[0], to[1] - at[1], theme.MUTED),
                ((at[0] + to[0]) / 2, (at[1] + to[1]) / 2),
            )
        elif kind == "route":
            self._marks.route(at, to, _AIRPORT_PX)
        elif kind == "cue":
            self._marks.cue(at, _AIRPLANE_PX)
        elif kind == "held":
            self._marks.held(at, _AIRPLANE_PX)
        elif kind == "fixation":
            put(self._shapes.mark("cross", 36, theme.MUTED, 6), at)
        elif kind == "bullet":
            put(self._shapes.disc(6, theme.MUTED), at)
        elif kind == "rule":
            self._canvas.fill(theme.EDGE, Box(*at, to[0] - at[0], 2))
        else:
            put(pieces.badge(kind == "right"), at)
