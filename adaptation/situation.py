"""What triggers, policies and rules are told. None of it says which level is running."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from pydantic import Field

from adaptation.chance import Chance
from adaptation.ticks import TICK_HZ
from classifiers.models.tracking import Prediction
from holdshort_base.schema import Schema

NONE, CUE, GUIDE, TAKE_OVER = range(4)
SLOWEST_PACE, FASTEST_PACE = 0.1, 10.0


class HelpSettings(Schema):
    dwell_s: float = Field(
        default=6.0,
        ge=1,
        le=600,
        title="Least time at a step",
        description="No two changes of help are closer than this.",
    )
    step_up_s: float = Field(
        default=10.0,
        ge=1,
        le=600,
        title="Time before the next step",
        description="How long trouble must last before help rises.",
    )
    highest_step: int = Field(
        default=TAKE_OVER, ge=CUE, le=TAKE_OVER, title="Highest step", description="The limit of the mode adaptive."
    )
    release: Literal["at-once", "stepwise"] = Field(
        default="at-once", title="How help ends", description="All at once, or a step at a time."
    )
    always_step: int = Field(
        default=GUIDE,
        ge=CUE,
        le=TAKE_OVER,
        title="Step of the modes always and requested",
        description="The help that is given throughout, or whenever the subject asks.",
    )
    take_over_s: float = Field(
        default=5.0,
        ge=0.5,
        le=600,
        title="Wait before taking over",
        description="At step 3, an airplane is assigned after this long without one.",
    )
    reliability: float = Field(
        default=1.0,
        ge=0,
        le=1,
        title="Reliability",
        description="The chance, from 0 to 1, that a piece of advice is right, where it could be wrong.",
    )
    offer_again_s: float = Field(
        default=20.0,
        ge=1,
        le=7200,
        title="Wait before the next offer",
        description="In the mode offered: how long no help is offered after the subject has refused or stopped it.",
    )
    yoking: Literal["same-moments", "unrelated"] = Field(
        default="same-moments",
        title="Yoking",
        description="A yoked subject gets the partner's help at the same moments, or as much of it at unrelated ones.",
    )
    brief_all: bool = Field(
        default=False,
        title="Brief everybody on help",
        description="Also tell those who get none that the game may help, so that all conditions read the same.",
    )


class Decision(NamedTuple):
    step: int = NONE  # Of help: 0 none, 1 cue, 2 guide, 3 take over.
    pace: float = 1.0  # The rate of arrivals, as a multiple of the level's.


class Stroke(NamedTuple):
    """A stroke that has just ended."""

    features: Mapping[str, float]
    success: bool | None  # None where the task does not say.
    outcome: str  # In the game: assigned, or why not.
    prediction: Prediction | None  # None if it was not scored.


@dataclass(slots=True)
class Situation:
    """How one block stands. The engine keeps it up to date; parts change only its `memory`."""

    chance: Chance
    help: HelpSettings
    on: float = 1.0  # The belief at which help is due.
    off: float = 1.0  # The belief under which it no longer is.
    schedule: Sequence[tuple[int, Decision]] = ()  # By tick: what a yoked subject's partner was given.
    practice: bool = False  # In practice a trigger hears the strokes, to learn from, and is asked nothing.
    memory: dict[str, Any] = field(default_factory=dict)  # Kept from each completed block to the subject's next.
    tick: int = 0  # Sixtieths of a second since the block began, less pauses.
    waiting: int = 0  # The backlog: airplanes, or another task's items.
    idle_ticks: int = 0  # Since the last stroke, counting only while something waited.
    stalled_ticks: int = 0  # Likewise, since the last success.
    step: int = NONE  # The help in force. Advice that is not shown is not in force.
    pace: float = 1.0  # Likewise.
    belief: float = 0.0  # The trigger's, that help is due.

    @property
    def time_s(self) -> float:
        return self.tick / TICK_HZ

    @property
    def idle_s(self) -> float:
        return self.idle_ticks / TICK_HZ

    @property
    def stalled_s(self) -> float:
        return self.stalled_ticks / TICK_HZ
