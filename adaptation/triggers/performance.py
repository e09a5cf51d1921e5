"""The trigger that watches the task alone: a filter over strokes, whose settings were made on simulated players."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from adaptation.situation import Situation, Stroke
from adaptation.ticks import ticks
from adaptation.triggers.habits import SLIPS, Habits
from adaptation.triggers.trigger import Trigger
from classifiers.models.state import FROZEN_S

On = Annotated[float, Field(gt=0, lt=1, title="Belief that starts help", description="A higher one starts fewer.")]
Off = Annotated[
    float,
    Field(
        gt=0, lt=1, title="Belief that ends help", description="A higher one ends it sooner, and more often too soon."
    ),
]
Ends = Annotated[float, Field(gt=0, le=0.5, title="Chance that trouble ends", description="Between two strokes.")]
_BEGINS = 0.04  # The chance that trouble does so between two strokes.
_MISTAKES, _SLIPS = 0.3, 0.05  # The shares of strokes that trouble spoils in each way, beyond the person's usual ones.
_MISTAKES_LEFT = (1.0, 0.55, 0.2, 0.2)  # By each step of help, of those that a troubled player makes.
_CROWDED, _CLEARING = 0.4, -0.3
_GRACE_S, _STALLED_S = 5.0, 11.0  # Silence counts from the first, and starts help at FROZEN_S; failure, at the second.
_GRACE_TICKS = ticks(_GRACE_S)
_REST_PROVEN = 3  # Strokes without a mistake, after which a pause was only a rest.
_SUREST = 0.99


@dataclass
class Performance(Trigger):
    """Failures, backlog and time without success, each against the person's own habits."""

    on: On = 0.55
    off: Off = 0.4
    ends: Ends = 0.12

    def __post_init__(self) -> None:
        self._p = 0.0  # No help is due before there is evidence.
        self._waited = 0
        self._pause: tuple[float, int] | None = None  # One that began in calm: its seconds, and the strokes since.

    def thresholds(self) -> tuple[float, float]:
        return self.on, min(self.off, self.on)

    def belief(self, now: Situation) -> float:
        if now.stalled_ticks <= _GRACE_TICKS:  # A silence is a time without success too.
            return self._p
        patience = Habits.of(now).patience
        silent = (now.idle_s / patience - _GRACE_S) / (FROZEN_S - _GRACE_S)
        failing = ((now.stalled_s - (patience - 1) * FROZEN_S) - FROZEN_S) / (_STALLED_S - FROZEN_S)
        # On a straight line in log-odds, which reaches `on` when either share reaches 1.
        least = logit(_BEGINS) + max(silent, failing) * (logit(now.on) - logit(_BEGINS))
        return max(self._p, sigmoid(least)) if max(silent, failing) > 0 else self._p

    def on_stroke(self, stroke: Stroke, now: Situation) -> None:
        habits, calm = Habits.of(now), self._p < now.off and not now.step
        if not now.practice:
            raised, mistaken = self.belief(now), stroke.success is False and stroke.outcome not in SLIPS
            self._follow_pause(habits, now, began=self._p < now.off and raised >= now.on, mistaken=mistaken)
            # A pause that brought help stands. One that did not was only a pause, unless it ends in failure.
            p = min(raised, _SUREST) if raised >= now.on or stroke.success is False else self._p
            prior = _BEGINS + (1 - _BEGINS - self.ends) * p
            after = sigmoid(logit(prior) + self._evidence(stroke, now, habits))
            self._p = max(after, p) if stroke.success is False else after
            calm = calm and raised < now.on and self._p < now.off
        if now.practice or calm:
            habits.learn(stroke, now)
        self._waited = now.waiting

    def _evidence(self, stroke: Stroke, now: Situation, habits: Habits) -> float:
        crowded = now.waiting > habits.backlog + 1.5
        backlog = 0.0 if not crowded else _CLEARING if self._is_clearing(stroke, now) else _CROWDED
        if stroke.success is None:
            return backlog
        usual = habits.mistake_rate, habits.slip_rate
        more = _MISTAKES * _MISTAKES_LEFT[now.step], _SLIPS
        spared = 1 - sum(usual)
        if stroke.success:
            return backlog + math.log(1 - sum(more))
        kind = stroke.outcome in SLIPS
        return max(backlog, 0.0) + math.log(1 + more[kind] * spared / usual[kind])

    def _is_clearing(self, stroke: Stroke, now: Situation) -> bool:
        return stroke.success is not False and now.waiting < self._waited

    def _follow_pause(self, habits: Habits, now: Situation, began: bool, mistaken: bool) -> None:
        seconds, strokes = (now.idle_s, 0) if began else self._pause or (0.0, 0)
        self._pause = (seconds, strokes + 1) if seconds and not mistaken else None
        if self._pause and strokes + 1 == _REST_PROVEN:
            habits.rested(seconds)
            self._pause = None


def logit(p: float) -> float:
    p = min(max(p, 1e-9), 1 - 1e-9)
    return math.log(p / (1 - p))


def sigmoid(log_odds: float) -> float:
    return 0.5 + 0.5 * math.tanh(0.5 * log_odds)
