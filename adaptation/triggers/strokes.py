"""The trigger that is blind to the task: it knows how strokes are drawn, and that none is coming."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from adaptation.situation import Situation, Stroke
from adaptation.ticks import TICK_HZ
from adaptation.triggers.habits import Habits
from adaptation.triggers.trigger import Trigger
from classifiers.models.state import Belief

_HIDDEN_BY_HELP = (0.0, 0.15, 0.25, 0.25)  # Help makes the strokes of a troubled player look this much calmer.


@dataclass
class Strokes(Trigger):
    """The state that the strokes show, raised by a pause.

    With all three settings off, that state is `p_state`.
    """

    own_pace: Annotated[
        bool, Field(title="Use the person's own pace", description="A pause is measured against their pace and rests.")
    ] = True
    keep_pause: Annotated[
        bool, Field(title="Keep a pause", description="One that brought help still counts once a stroke ends it.")
    ] = True
    heed_help: Annotated[
        bool, Field(title="Allow for help", description="Help makes a troubled player's strokes look calmer.")
    ] = True

    def __post_init__(self) -> None:
        self._p = 0.0  # No help is due before there is evidence.
        self._filter: Belief | None = None

    def on_stroke(self, stroke: Stroke, now: Situation) -> None:
        rule, before = self.model.state, self._p
        if self.own_pace and (now.practice or (before < now.off and not now.step)):
            Habits.of(now).learn(stroke, now)
        self._filter = state = self._filter or Belief(rule)
        if self.keep_pause and not now.practice and (raised := self.belief(now)) >= now.on > before:
            self._p = state.p = raised
        if stroke.prediction and rule.kind == "filter":
            self._p = state.update(stroke.prediction.evidence + self.heed_help * _HIDDEN_BY_HELP[now.step])
        elif stroke.prediction:
            self._p = stroke.prediction.p_state

    def belief(self, now: Situation) -> float:
        rule = self.model.state
        if now.idle_ticks <= rule.pause_grace_s * TICK_HZ or not rule.pause_log_odds_per_s:
            return self._p
        idle_ticks = now.idle_ticks / Habits.of(now).patience if self.own_pace else now.idle_ticks
        evidence = rule.pause_log_odds_per_s * (idle_ticks - rule.pause_grace_s * TICK_HZ) / TICK_HZ
        prior = rule.switch + (1 - 2 * rule.switch) * self._p
        return max(self._p, prior / (prior + (1 - prior) * math.exp(-evidence))) if evidence > 0 else self._p
