"""Policies: from the belief and the time to a step of help, or a pace."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Annotated, Literal, Protocol

from pydantic import Field

from adaptation.situation import (
    CUE,
    FASTEST_PACE,
    GUIDE,
    NONE,
    SLOWEST_PACE,
    TAKE_OVER,
    Decision,
    Situation,
    Stroke,
)
from adaptation.ticks import ticks
from holdshort_base.parts.kind import PartKind

__all__ = ["CONTROLLED", "CUE", "GUIDE", "HELPING", "NONE", "POLICIES", "STEP_NAMES", "TAKE_OVER", "Mode", "Policy"]

Mode = Literal["off", "shadow", "adaptive", "always", "yoked", "requested", "offered"]
CONTROLLED = ("requested", "offered")  # The modes in which the subject has the last word on help.
HELPING = ("adaptive", "always", "yoked", *CONTROLLED)
STEP_NAMES = ("none", "cue", "guide", "take over")


class Policy(Protocol):
    """One is made for each block."""

    def decide(self, now: Situation) -> Decision | int:
        """A step of help, or a Decision with a step and a pace. It is asked as often as sixty times a second."""

    def on_stroke(self, stroke: Stroke, now: Situation) -> None:
        """Hear of a stroke, after the trigger has."""
        return None


class Adaptive(Policy):
    """Help rises a step at a time while trouble lasts, and ends when it is over."""

    def __init__(self) -> None:
        self._step, self._since = NONE, -(10**9)

    def decide(self, now: Situation) -> int:
        if now.belief >= now.on:
            if self._step < now.help.highest_step and self._held(now, now.help.step_up_s if self._step else 0):
                self._step, self._since = self._step + 1, now.tick
        elif self._step and now.belief < now.off and self._held(now, 0):
            self._step, self._since = self._step - 1 if now.help.release == "stepwise" else NONE, now.tick
        return self._step

    def _held(self, now: Situation, seconds: float) -> bool:
        return now.tick - self._since >= ticks(max(seconds, now.help.dwell_s))


class Always(Policy):
    """The same step of help throughout."""

    def decide(self, now: Situation) -> int:
        return now.help.always_step


class Yoked(Policy):
    """What the partner was given at this time, whatever the player does."""

    def decide(self, now: Situation) -> Decision:
        passed = bisect_right(now.schedule, now.tick, key=lambda change: change[0])
        return now.schedule[passed - 1][1] if passed else Decision()


@dataclass
class Staircase(Policy):
    """Traffic gets faster while the player copes, and slower if not. It gives no help."""

    every_s: Annotated[
        float, Field(ge=1, le=600, title="Time between steps", description="How often the pace changes.")
    ] = 8.0
    up: Annotated[
        float, Field(gt=1, le=4, title="Step up", description="What the pace is multiplied by if the player coped.")
    ] = 1.15
    down: Annotated[
        float, Field(ge=0.25, lt=1, title="Step down", description="What the pace is multiplied by if not.")
    ] = 0.75
    slowest: Annotated[
        float, Field(ge=SLOWEST_PACE, le=1, title="Slowest pace", description="As a multiple of the level's.")
    ] = 0.4
    fastest: Annotated[
        float, Field(ge=1, le=FASTEST_PACE, title="Fastest pace", description="As a multiple of the level's.")
    ] = 4.0
    most_waiting: Annotated[
        int,
        Field(
            ge=0, le=100, title="Most airplanes waiting", description="With more than this, the player is not coping."
        ),
    ] = 2

    def __post_init__(self) -> None:
        self._decision, self._since, self._waited = Decision(), 0, 0

    def decide(self, now: Situation) -> Decision:
        if now.tick - self._since >= ticks(self.every_s):
            pace = self._decision.pace
            if now.waiting <= self.most_waiting and now.belief < now.on:
                pace *= self.up
            elif now.waiting >= self._waited:  # A backlog that is shrinking needs no slower traffic.
                pace *= self.down
            self._decision = Decision(pace=round(min(max(pace, self.slowest), self.fastest), 4))
            self._since, self._waited = now.tick, now.waiting
        return self._decision


POLICIES = PartKind[Policy](
    "policy", Policy, {"adaptive": Adaptive, "always": Always, "yoked": Yoked, "staircase": Staircase}
)
