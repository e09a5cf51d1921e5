"""The strip under a replay: the whole session, and the current block's belief, help and pace."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import pygame

from adaptation.policy import STEP_NAMES, TAKE_OVER
from adaptation.ticks import TICK_HZ
from game.recording.recording import Played, Recording
from game.ui import theme
from game.ui.painting.lettering import Lettering

HEIGHT_PX = 176
_MARGIN_PX = 16
_KEYS = "Space: pause    Left, Right: 5 s    Comma, Stop: frame    Up, Down: speed    PgUp, PgDn: block    Click: seek"
_LEVELS: dict[str | None, theme.Colour] = {None: theme.PANEL, "rest": (56, 70, 94), "difficult": (150, 110, 200)}
_HELP_FILL: theme.Colour = (34, 84, 100)
PACE: theme.Colour = (150, 224, 130)


class Overlay(NamedTuple):
    """A second model's belief after each stroke."""

    name: str
    beliefs: Sequence[tuple[int, float]]


class Timeline:
    def __init__(self, recording: Recording, beliefs: Sequence[tuple[int, float]], overlay: Overlay | None) -> None:
        self._recording, self._beliefs, self._overlay = recording, beliefs, overlay
        self.attempts = recording.attempts
        self._length = max(1, self.attempts[-1].end_tick)
        self._text = Lettering(1.0).text

    def block_at(self, tick: int) -> int:
        return max(0, bisect_right(self.attempts, tick, key=lambda played: played.start_tick) - 1)

    def tick_at(self, x: int, y: int, width: int, now: int) -> int:
        """The tick that a click at this place of the strip means."""
        detail, overview = _areas(width)
        share = min(max((x - detail.x) / detail.width, 0.0), 1.0)
        if y >= overview.top - 4:
            return round(share * self._length)
        played = self.attempts[self.block_at(now)]
        return played.start_tick + round(share * max(0, played.end_tick - played.start_tick - 1))

    def draw(self, surface: pygame.Surface, tick: int, status: str) -> None:
        surface.fill(theme.DARK)
        detail, overview = _areas(surface.get_width())
        played, manifest = self.attempts[self.block_at(tick)], self._recording.manifest
        for other in self.attempts:
            left, right = (overview.x + overview.width * t // self._length for t in (other.start_tick, other.end_tick))
            surface.fill(
                _LEVELS.get(other.block.label, theme.EDGE),
                (left, overview.y, max(1, right - left - 1), overview.height),
            )
        self._cursor(surface, overview, tick / self._length)
        step = self._draw_block(surface, detail, played, tick)
        pace = self._draw_pace(surface, detail, played, tick)
        self._cursor(surface, detail, (tick - played.start_tick) / max(1, played.end_tick - played.start_tick))
        who = manifest.subject + (" (simulated player)" if manifest.simulated else "")
        clock = f"{tick // TICK_HZ // 60}:{tick / TICK_HZ % 60:05.2f}"
        heading = f"{who}    {played.block.name}    {clock}    {status}"
        surface.blit(self._text(heading, 18, theme.TEXT, 4000), (_MARGIN_PX, 6))
        legend = [(f"help: {STEP_NAMES[step]}", theme.HELP), ("belief", theme.TEXT)]
        legend += [] if pace is None else [(f"pace ×{pace:.2f}", PACE)]
        right = detail.right
        for words, colour in legend + ([(self._overlay.name, theme.NOTICE)] if self._overlay else []):
            picture = self._text(words, 18, colour, 4000)
            right -= surface.blit(picture, picture.get_rect(topright=(right, 6))).width + 24
        surface.blit(self._text(_KEYS, 14, theme.MUTED, 4000), (_MARGIN_PX, overview.bottom + 6))

    def _draw_block(self, surface: pygame.Surface, area: pygame.Rect, played: Played, tick: int) -> int:
        """Returns the step of help at `tick`."""
        start, end = played.start_tick, max(played.end_tick, played.start_tick + 1)

        def point(at: int, share: float) -> tuple[float, float]:
            return area.x + area.width * (at - start) / (end - start), area.bottom - 1 - (area.height - 2) * share

        surface.fill(theme.BACKGROUND, area)
        changes = [(event["tick"], event["step"]) for event in played.of("help")]
        for (since, step), (until, _) in zip(changes, [*changes[1:], (end, 0)], strict=False):
            (left, top), (right, _) = point(since, step / TAKE_OVER), point(until, 0)
            surface.fill(_HELP_FILL, (left, top, right - left + 1, (area.bottom - top) * bool(step)))
        for event in played.of("level"):
            pygame.draw.line(surface, _LEVELS["difficult"], point(event["tick"], 0), point(event["tick"], 1), 2)
        if self._recording.thresholds and played.block.kind == "game":
            on, _ = self._recording.thresholds
            pygame.draw.line(surface, theme.EDGE, point(start, on), point(end - 1, on))
        for series, colour in (
            (self._overlay.beliefs if self._overlay else (), theme.NOTICE),
            (self._beliefs, theme.TEXT),
        ):
            own = series[bisect_left(series, (start + 1, 0.0)) : bisect_left(series, (end, 0.0))]
            untils = [at for at, _ in own[1:]] + [end - 1]
            corners = [point(t, p) for (at, p), until in zip(own, untils, strict=False) for t in (at, until)]
            if corners:
                pygame.draw.lines(surface, colour, False, corners, 2 if colour == theme.TEXT else 4)
        return next((step for since, step in reversed(changes) if since < tick), 0)

    def _draw_pace(self, surface: pygame.Surface, area: pygame.Rect, played: Played, tick: int) -> float | None:
        """On a scale of ratios, with the level's own pace halfway up. Returns the pace at `tick`, if it changes."""
        start, end = played.start_tick, max(played.end_tick, played.start_tick + 1)
        changes = [(start, 1.0), *((event["tick"], event["pace"]) for event in played.of("pace"))]
        if len(changes) == 1:
            return None
        most = max(1.0, *(abs(math.log2(pace)) for _, pace in changes))
        corners = [
            (
                area.x + area.width * (t - start) / (end - start),
                area.centery - (area.height / 2 - 3) * math.log2(pace) / most,
            )
            for (since, pace), (until, _) in pairwise([*changes, (end - 1, 1.0)])
            for t in (since, until)
        ]
        pygame.draw.lines(surface, PACE, False, corners, 2)
        return next((pace for since, pace in reversed(changes) if since < tick), 1.0)

    def _cursor(self, surface: pygame.Surface, area: pygame.Rect, share: float) -> None:
        surface.fill(theme.ASSIGNED, (area.x + area.width * min(share, 1.0) - 1, area.y - 3, 3, area.height + 6))


def _areas(width: int) -> tuple[pygame.Rect, pygame.Rect]:
    inner = max(1, width - 2 * _MARGIN_PX)
    return pygame.Rect(_MARGIN_PX, 36, inner, 80), pygame.Rect(_MARGIN_PX, 126, inner, 20)
