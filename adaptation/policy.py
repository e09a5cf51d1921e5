"""Assistance policies: which step of help is due at each tick."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from adaptation.ticks import ticks
from classifiers.model import Thresholds
from classifiers.schema import Schema

Mode = Literal["off", "shadow", "adaptive", "always", "yoked"]
NONE, CUE, GUIDE, TAKE_OVER = range(4)
STEP_NAMES = ("none", "cue", "guide", "take over")
Schedule = Sequence[tuple[int, int]]  # (tick of the block, step), in order


class HelpSettings(Schema):
    dwell_s: float = Field(default=6.0, ge=1, le=600)
    step_up_s: float = Field(default=10.0, ge=1, le=600)
    highest_step: int = Field(default=TAKE_OVER, ge=CUE, le=TAKE_OVER)
    always_step: int = Field(default=GUIDE, ge=CUE, le=TAKE_OVER)
    take_over_s: float = Field(default=5.0, ge=0.5, le=600)


class AdaptivePolicy:
    """Hysteresis with a least dwell: up while trouble lasts, down one step at a time."""

    def __init__(self, settings: HelpSettings, thresholds: Thresholds) -> None:
        self._on, self._off, self._highest = thresholds.on, thresholds.off, settings.highest_step
        self._dwell = ticks(settings.dwell_s)
        self._step_up = max(self._dwell, ticks(settings.step_up_s))
        self._step, self._since = NONE, -self._dwell

    def step_at(self, tick: int, belief: float) -> int:
        held = tick - self._since
        if belief >= self._on:
            if self._step < self._highest and held >= (self._step_up if self._step else self._dwell):
                self._step, self._since = self._step + 1, tick
        elif belief < self._off and self._step and held >= self._dwell:
            self._step, self._since = self._step - 1, tick
        return self._step


class ScheduledPolicy:
    """Help by the clock, whatever the player does: the `always` and `yoked` modes."""

    def __init__(self, schedule: Schedule) -> None:
        self._changes = dict(schedule)
        self._step = NONE

    def step_at(self, tick: int, belief: float) -> int:
        self._step = self._changes.get(tick, self._step)
        return self._step
