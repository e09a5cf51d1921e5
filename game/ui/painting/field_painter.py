"""The field. However crowded it gets, no word slices an airplane that it can avoid, and nothing hides a sign."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import product

import pygame

from game.ui import theme
from game.ui.painting.canvas import Canvas
from game.ui.painting.marks import Marks
from game.ui.painting.panel_painter import OVER, UNDER, PanelPainter
from game.ui.painting.pieces import BADGE_PX, RIM_PX, Pieces
from game.ui.painting.scope import scope
from game.view import CORNER_CENTRES, FEEDBACK_S, PAUSE_BUTTON, Box, Feedback, Field
from levels.language import fill
from levels.level import HEIGHT, WIDTH
from levels.plan import Plan
from levels.rules import COLOURS
from levels.traffic import Position

_HEADING_STEP = 5  # degrees
_BADGE_S, _FADE_S, _FADE_STEPS = 0.9, 0.45, 6
_GOOD, _REFUSALS = ("assigned", "taken_over"), ("no_airplane", "no_airport", "forbidden_colour", "wrong_airport")
_WORD_HALF_PX, _WORD_MARGIN_PX = 17, 26  # Half the height of its capitals, and its least distance from the edge.
_NOTICE_PX = 90  # Its room above the airports.


class FieldPainter:
    def __init__(self, canvas: Canvas, pieces: Pieces, panels: PanelPainter, plan: Plan) -> None:
        self._panels = panels
        self._canvas, self._pieces, self._plan, self._marks = canvas, pieces, plan, Marks(canvas, pieces)
        self._airplane, self._score = lru_cache(maxsize=256)(self._picture_of), lru_cache(maxsize=1)(self._score_of)

    @cached_property
    def _scope(self) -> pygame.Surface:
        return scope(self._canvas.blank(self._canvas.field.height), self._canvas.letterbox.scale)

    def warm_up(self, palette: str) -> None:
        pieces, phases = self._pieces, [phase for block in self._plan.games for phase in block.phases]
        self._canvas.backdrop = self._scope
        for radius, size in {(p.level.airplanes.radius_px, p.level.airports.size_px) for p in phases}:
            for colour, word in product((None, *COLOURS), repeat=2):
                pieces.airport(size, palette, colour)
                pieces.word(size, palette, colour, word)
                pieces.light(palette, colour)
            for ink in (theme.ASSIGNED, *(theme.ink(palette, colour) for colour in (None, *COLOURS))):
                for degrees in range(0, 360, _HEADING_STEP):
                    pieces.airplane(radius, ink, degrees)
            self._marks.cue((0, 0), radius)
            self._marks.held((0, 0), radius)
            self._marks.route((0, 0), (0, 0), size)
        for outcome, explained, step in product((*_GOOD, *_REFUSALS), (False, True), range(_FADE_STEPS)):
            pieces.shapes.faded(self._verdict(outcome, explained), (step + 1) / _FADE_STEPS)
        self._score(0)

    def draw(self, view: Field) -> None:
        put, pieces, palette, marks = self._canvas.put, self._pieces, view.palette, self._marks
        radius, size = view.level.airplanes.radius_px, view.level.airports.size_px
        self._canvas.backdrop = self._scope
        self._instruments(view)
        # Assigned airplanes fly underneath everything, so that they hide nothing that is still needed.
        waiting: list[tuple[pygame.Surface, Position]] = []
        cued, held, scale = [], None, self._canvas.letterbox.scale
        for _, at, velocity, colour, assigned, in_hand, may_land in view.airplanes:
            picture, at = self._airplane(radius, palette, colour, assigned, velocity), _on_pixel(at, velocity, scale)
            if assigned:
                put(picture, at)
            elif in_hand:
                held = picture, at
            else:
                waiting.append((picture, at))
            if may_land:
                cued.append(at)
        if view.panels:
            self._panels.draw(view.panels, UNDER)
        for at, colour in zip(view.airports, view.signs.inks, strict=True):
            put(pieces.airport(size, palette, colour), at)
        if view.route:
            marks.route(*view.route, size)
        if view.trail:
            marks.dots(view.trail, 16, 4, theme.MUTED)
        for at in cued:  # Under all the airplanes, or one's ring would cut through its neighbour.
            marks.cue(at, radius)
        if held:
            waiting.append(held)
        for picture, at in waiting:
            put(picture, at)
        if held:
            marks.held(held[1], radius)
        self._words(view, [at for _, at in waiting if abs(at[1] - HEIGHT / 2) < size / 2 + radius])
        if view.signs.notice:
            put(pieces.notice(view.signs.notice), (WIDTH / 2, (HEIGHT - size) / 2 - _NOTICE_PX + 26))
        last = view.feedback[-1].outcome if view.feedback else "assigned"
        explained = last == "taken_over" or (view.reasons and last != "assigned")
        explained &= not held  # Words would be in the next stroke's way.
        for feedback in view.feedback[-1:] if explained else view.feedback:
            self._feedback(view, feedback, explained)
        for corner, colour in view.signs.indicators:
            put(pieces.light(palette, colour), CORNER_CENTRES[corner])
        if view.score is not None:
            put(self._score(view.score), (WIDTH / 2, 44))
        if view.panels:
            self._panels.draw(view.panels, OVER)

    def _picture_of(
        self, radius: float, palette: str, colour: int | None, assigned: bool, velocity: Position
    ) -> pygame.Surface:
        degrees = round(math.degrees(math.atan2(velocity[1], velocity[0])) / _HEADING_STEP) * _HEADING_STEP % 360
        return self._pieces.airplane(radius, theme.ASSIGNED if assigned else theme.ink(palette, colour), degrees)

    def _words(self, view: Field, airplanes: Sequence[Position]) -> None:
        radius, size = view.level.airplanes.radius_px + RIM_PX, view.level.airports.size_px
        for (x, y), colour, word in zip(view.airports, view.signs.inks, view.signs.words, strict=True):
            picture, shift = self._pieces.word(size, view.palette, colour, word), 0.0
            if near := [(a - x, b - y) for a, b in airplanes if abs(a - x) < size / 2 + radius]:
                half = picture.get_width() / self._canvas.letterbox.scale / 2
                shift = clear_of(near, radius, half, size / 2 - _WORD_MARGIN_PX)
            self._canvas.put(picture, (x, y + shift))

    def _instruments(self, view: Field) -> None:
        canvas, shapes = self._canvas, self._pieces.shapes
        # In two pieces, so that only its end is painted again as it shrinks.
        left = 4 * round(WIDTH / 4 * view.time_left)
        canvas.fill(theme.EDGE, Box(0, 0, left // 120 * 120, 6))
        canvas.fill(theme.EDGE, Box(max(0, left - 124), 0, min(left, 124), 6))
        if view.belief is not None:
            words = self._pieces.lettering.text(self._plan.text["belief"], 26, theme.MUTED, 420, 40)
            canvas.put(words, (WIDTH / 2, HEIGHT - 62))
            canvas.fill(theme.PANEL, Box(WIDTH / 2 - 150, HEIGHT - 36, 300, 12))
            canvas.fill(theme.HELP, Box(WIDTH / 2 - 150, HEIGHT - 36, 300 * view.belief, 12))
        if self._plan.display.pause_button:
            canvas.put(shapes.disc(38, theme.PANEL), PAUSE_BUTTON.centre)
            canvas.put(shapes.mark("pause", 34, theme.MUTED, 8), PAUSE_BUTTON.centre)

    def _score_of(self, count: int) -> pygame.Surface:
        """Its dark edge shows only where it crosses an airplane."""
        words = self._pieces.lettering.text(fill(self._plan.text["score"], count=count), 32, theme.MUTED, 500, 50)
        return self._pieces.shapes.edged(words, theme.SCOPE_FACE, 4)

    def _verdict(self, outcome: str, explained: bool) -> pygame.Surface:
        if outcome == "assigned" or not explained:
            return self._pieces.badge(outcome in _GOOD)
        # The refusal of a lab's own rules speaks for itself.
        known = outcome in (*_GOOD, *_REFUSALS)
        words = self._plan.text[outcome] if known else outcome[:1].upper() + outcome[1:].replace("_", " ")
        return self._pieces.reason(outcome in _GOOD, words)

    def _feedback(self, view: Field, feedback: Feedback, explained: bool) -> None:
        """Above the finger, which hides the spot itself, and never on an airport."""
        outcome, (x, y), age_s = feedback
        left_s = (FEEDBACK_S if explained and outcome not in _GOOD else _BADGE_S) - age_s
        if left_s <= 0:
            return
        picture = self._verdict(outcome, explained)
        half, reach = picture.get_width() / self._canvas.letterbox.scale / 2 + 8, view.level.airports.size_px / 2
        x, y = min(max(x, half), WIDTH - half), y - 130 if y > 240 else y + 130
        top = HEIGHT / 2 - reach - BADGE_PX - 22 - _NOTICE_PX * bool(view.signs.notice)
        beside = not view.signs.notice and abs(x - WIDTH / 2) > view.airports[-1][0] - WIDTH / 2 + reach + half
        if not beside and top < y < HEIGHT / 2 + reach + BADGE_PX:
            y = top
        opacity = min(1.0, math.ceil(_FADE_STEPS * left_s / _FADE_S) / _FADE_STEPS)
        self._canvas.put(self._pieces.shapes.faded(picture, opacity), (x, y))


def clear_of(airplanes: Sequence[Position], radius: float, half_width: float, most: float) -> float:
    """How far a word slides down its airport to be clear of airplanes, which are placed from the airport's centre.

    It takes the least way that frees it. If none does, it goes where the least of it is crossed.
    """
    bands = []
    for x, y in airplanes:
        if (aside := max(0.0, abs(x) - half_width)) < radius:
            bands.append((y, math.sqrt(radius * radius - aside * aside) + _WORD_HALF_PX))
    if not bands:
        return 0.0

    def cost(shift: float) -> tuple[int, float]:
        return round(sum(max(0.0, reach - abs(shift - y)) for y, reach in bands)), abs(shift)

    edges = (y + side * reach for y, reach in bands for side in (-1, 1))
    return min((0.0, -most, most, *(edge for edge in edges if abs(edge) < most)), key=cost)


def _on_pixel(at: Position, velocity: Position, scale: float) -> Position:
    """Where an airplane crosses the middle of the row or column of pixels that it is in.

    So it steps across and down at once: it wobbles less, and is painted less often.
    """
    (x, y), (dx, dy) = at, velocity
    along, speed = (x, dx) if abs(dx) >= abs(dy) else (y, dy)
    ticks = (along * scale % 1 - 0.5) / scale / speed if speed else 0.0
    return x - ticks * dx, y - ticks * dy
