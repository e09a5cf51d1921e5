"""From a view to pixels."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product

import pygame

from game.playing import FEEDBACK_S
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.lettering import Lettering
from game.ui.pieces import Pieces
from game.ui.shapes import Shapes
from game.view import CORNER_CENTRES, PAUSE_BUTTON, Box, Button, Feedback, Field, Figure, Label, Page, View
from levels.language import fill
from levels.level import HEIGHT, WIDTH
from levels.plan import Plan
from levels.rules import COLOURS
from levels.traffic import Position, distance

_HEADING_STEP = 5  # degrees
_PAGE_AIRPLANE_PX, _PAGE_AIRPORT_PX = 48, 180
_FADE_STEPS = 6
_OUTCOMES = ("assigned", "taken_over", "no_airplane", "no_airport", "forbidden_colour", "wrong_airport")


class Painter:
    """`notice` is shown at the foot of every page that has buttons."""

    def __init__(self, surface: pygame.Surface, plan: Plan, notice: str = "") -> None:
        self.canvas, self._plan, self._notice = Canvas(surface), plan, notice
        self._shapes = Shapes(self.canvas.letterbox.scale)
        self.lettering = Lettering(self.canvas.letterbox.scale, plan.font)
        self._pieces = Pieces(self._shapes, self.lettering, plan.text)

    def draw(self, view: View, fingers: Sequence[Sequence[Position]] = ()) -> list[pygame.Rect]:
        """Paint a view, with any finger trails over it, and return what changed."""
        if isinstance(view, Page):
            self._page(view)
        else:
            self._field(view)
        for path in fingers:
            self._dots(path, 9, 5, theme.NOTICE)
            self.canvas.put(self._shapes.disc(22, theme.NOTICE, 5), path[-1])
        return self.canvas.finish()

    def warm_up(self, palette: str) -> None:
        """Make a game's pictures beforehand, so that none of its frames waits for one."""
        pieces, phases = self._pieces, [phase for block in self._plan.games for phase in block.phases]
        for radius, size in {(p.level.airplanes.radius_px, p.level.airports.size_px) for p in phases}:
            for colour, word in [(None, None), *product(COLOURS, COLOURS)]:
                pieces.airport(size, palette, colour, word)
                pieces.light(palette, colour)
            for ink in (theme.ASSIGNED, *(theme.ink(palette, colour) for colour in (None, *COLOURS))):
                for degrees in range(0, 360, _HEADING_STEP):
                    pieces.airplane(radius, ink, degrees)
            self._cue((0, 0), radius)
            self._held((0, 0), radius)
            self._target((0, 0), size)
        for outcome, step in product(_OUTCOMES, range(2 * _FADE_STEPS)):
            self._feedback(Feedback(outcome, (0, 0), FEEDBACK_S * step / 2 / _FADE_STEPS))
        self._score(0)
        self.canvas.discard()

    def _field(self, view: Field) -> None:
        put, pieces, palette = self.canvas.put, self._pieces, view.palette
        radius, size = view.level.airplanes.radius_px, view.level.airports.size_px
        self.canvas.fill(theme.EDGE, Box(0, 0, 4 * round(WIDTH / 4 * view.time_left), 6))
        if view.score is not None:
            self._score(view.score)
        if view.belief is not None:
            self._belief(view.belief)
        if self._plan.display.pause_button:
            put(self._shapes.disc(38, theme.PANEL), PAUSE_BUTTON.centre)
            put(self._shapes.mark("pause", 34, theme.MUTED, 8), PAUSE_BUTTON.centre)
        # Assigned airplanes fly underneath everything, so that they hide nothing that is still needed.
        waiting = []
        for airplane in view.airplanes:
            if airplane.assigned:
                put(pieces.airplane(radius, theme.ASSIGNED, _heading(airplane.velocity)), airplane.at)
            else:
                waiting.append(airplane)
        airports = list(zip(view.airports, view.signs.inks, view.signs.words, strict=True))
        for at, colour, word in airports:
            put(pieces.airport(size, palette, colour, word), at)
        if view.route:
            self._route(*view.route, size)
        if view.trail:
            self._dots(view.trail, 16, 4, theme.MUTED)
        for airplane in waiting:
            if airplane.cued:
                self._cue(airplane.at, radius)
            if airplane.held:
                self._held(airplane.at, radius)
            put(pieces.airplane(radius, theme.ink(palette, airplane.colour), _heading(airplane.velocity)), airplane.at)
        # No airplane may hide a word or an indicator.
        level_with = [a.at[0] for a in waiting if abs(a.at[1] - HEIGHT / 2) < radius + 50]
        for at, colour, word in airports:
            if any(abs(x - at[0]) < size for x in level_with):
                put(pieces.name_plate(size, palette, colour, word), at)
        for corner, colour in view.signs.indicators:
            put(pieces.light(palette, colour), CORNER_CENTRES[corner])
        for feedback in view.feedback:
            self._feedback(feedback)

    def _page(self, page: Page) -> None:
        for label in page.labels:
            self._label(label)
        for button in page.buttons:
            self._button(button)
        for figure in page.figures:
            self._figure(figure, page.palette)
        if self._notice and page.buttons:
            self.canvas.put(self.lettering.text(self._notice, 26, theme.NOTICE, 1800, 44), (WIDTH / 2, HEIGHT - 25))

    def _label(self, label: Label) -> None:
        box, style = label.box, label.style
        colour = theme.MUTED if style == "note" else theme.TEXT
        bold = style in ("title", "number")
        picture = self.lettering.text(label.text, theme.LABEL_SIZES[style], colour, box.width, box.height, bold)
        (x, y), half = box.centre, picture.get_width() / self.canvas.letterbox.scale / 2
        self.canvas.put(picture, ({"left": box.x + half, "right": box.x + box.width - half}.get(style, x), y))

    def _button(self, button: Button) -> None:
        put, slab, text = self.canvas.put, self._shapes.slab, self.lettering.text
        (x, y), (_, _, width, height) = button.box.centre, button.box
        if button.style == "step":
            put(slab(round(width - 6), height, 12, theme.BUTTON if button.selected else theme.PANEL), (x, y))
            put(text(button.text, 32, theme.TEXT, width - 10, height, button.selected), (x, y))
            return
        primary = button.style == "primary" and button.enabled
        put(slab(width, height, 26, theme.BUTTON if primary else theme.PANEL), (x, y))
        if button.enabled and not primary:
            put(slab(width, height, 26, theme.EDGE, 3), (x, y))
        if button.detail:
            put(text(button.text, 52, theme.TEXT, width - 60, 140, True), (x, y - 100))
            put(text(button.detail, 34, theme.MUTED, width - 80, 220), (x, y + 80))
        elif button.text:
            put(
                text(button.text, 42, theme.TEXT if button.enabled else theme.EDGE, width - 40, height - 12, True),
                (x, y),
            )

    def _figure(self, figure: Figure, palette: str) -> None:
        kind, at, colour, word, to = figure
        if kind in ("airplane", "assigned"):
            ink = theme.ASSIGNED if kind == "assigned" else theme.ink(palette, colour)
            self.canvas.put(self._pieces.airplane(_PAGE_AIRPLANE_PX, ink, 0), at)
        elif kind == "airport":
            self.canvas.put(self._pieces.airport(_PAGE_AIRPORT_PX, palette, colour, word), at)
        elif kind == "light":
            self.canvas.put(self._pieces.light(palette, colour), at)
        elif kind == "arrow":
            middle = (at[0] + to[0]) / 2, (at[1] + to[1]) / 2
            self.canvas.put(self._shapes.arrow(to[0] - at[0], to[1] - at[1], theme.MUTED), middle)
        elif kind == "route":
            self._route(at, to, _PAGE_AIRPORT_PX)
        elif kind == "cue":
            self._cue(at, _PAGE_AIRPLANE_PX)
        elif kind == "fixation":
            self.canvas.put(self._shapes.mark("cross", 36, theme.MUTED, 6), at)
        else:
            self.canvas.put(self._pieces.badge(kind == "right"), at)

    def _cue(self, at: Position, radius: float) -> None:
        self.canvas.put(self._shapes.disc(radius + 22, theme.HELP, 8), at)

    def _held(self, at: Position, radius: float) -> None:
        self.canvas.put(self._shapes.disc(radius + 11, theme.TEXT, 4), at)

    def _target(self, at: Position, size: float) -> None:
        self.canvas.put(self._shapes.slab(size + 32, size + 32, 36, theme.HELP, 8), at)

    def _route(self, start: Position, airport: Position, size: float) -> None:
        """Dots are counted from the airport, so that they stand nearly still while the airplane flies."""
        self._target(airport, size)
        length, dot = distance(start, airport), self._shapes.disc(7, theme.HELP)
        for along in range(0, int(length) - 70, 34):
            dx, dy = (start[0] - airport[0]) * along / length, (start[1] - airport[1]) * along / length
            if max(abs(dx), abs(dy)) > size / 2 + 26:
                self.canvas.put(dot, (airport[0] + dx, airport[1] + dy))

    def _dots(self, path: Sequence[Position], gap: float, radius: float, colour: theme.Colour) -> None:
        dot, spots, left = self._shapes.disc(radius, colour), [], 0.0
        for a, b in pairwise(path):
            length = distance(a, b)
            while left < length:
                spots.append((a[0] + (b[0] - a[0]) * left / length, a[1] + (b[1] - a[1]) * left / length))
                left += gap
            left -= length
        for spot in spots[-200:]:
            self.canvas.put(dot, spot)

    def _feedback(self, feedback: Feedback) -> None:
        """Above the finger, which hides the spot itself."""
        outcome, (x, y), age_s = feedback
        opacity = min(1.0, math.ceil(2 * _FADE_STEPS * (1 - age_s / FEEDBACK_S)) / _FADE_STEPS)
        at = min(max(x, 50.0), WIDTH - 50.0), y - 130 if y > 240 else y + 130
        self.canvas.put(self._shapes.faded(self._pieces.badge(outcome in ("assigned", "taken_over")), opacity), at)
        if outcome == "taken_over" or (outcome != "assigned" and self._plan.display.show_reasons):
            words = self.lettering.text(self._plan.text[outcome], 32, theme.TEXT, 520, 48, True)
            self.canvas.put(self._shapes.faded(words, opacity), (min(max(x, 270.0), WIDTH - 270.0), at[1] - 64))

    def _score(self, count: int) -> None:
        words = self.lettering.text(fill(self._plan.text["score"], count=count), 32, theme.MUTED, 500, 50)
        self.canvas.put(words, (WIDTH / 2, 44))

    def _belief(self, belief: float) -> None:
        self.canvas.put(
            self.lettering.text(self._plan.text["belief"], 26, theme.MUTED, 420, 40), (WIDTH / 2, HEIGHT - 62)
        )
        self.canvas.fill(theme.PANEL, Box(WIDTH / 2 - 150, HEIGHT - 36, 300, 12))
        self.canvas.fill(theme.HELP, Box(WIDTH / 2 - 150, HEIGHT - 36, 300 * belief, 12))


@lru_cache(maxsize=256)
def _heading(velocity: Position) -> int:
    return round(math.degrees(math.atan2(velocity[1], velocity[0])) / _HEADING_STEP) * _HEADING_STEP % 360
