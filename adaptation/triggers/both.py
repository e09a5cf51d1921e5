"""The default trigger: performance, and what the strokes show. The sizes of evidence were set on simulated players."""

import math
from dataclasses import dataclass

from adaptation.situation import GUIDE, NONE, Situation, Stroke
from adaptation.triggers.habits import SLIPS, Habits
from adaptation.triggers.performance import Ends, Off, On, Performance, logit, sigmoid

_USUAL_BUDGETS = {"false_alarms_per_min": 0.2, "false_help": 0.1}  # Those for which `on` was set.
# A reaction is the logarithm of the seconds for which work waited before a stroke began.
# How much the classifier's evidence counts; and its evidence of trouble, if the player succeeds unaided all the same.
_STROKES, _WHILE_COPING, _WHILE_CLEARING = 0.8, 0.7, 0.3
_HIDDEN_BY_HELP = (0.0, 0.7, 0.12, 0.12)
_QUICKER, _GAP_RANGE, _AS_SLOW = 2.7, (-1.15, 0.4), 0.45
# `personal` reports departures from practice. Fewer of them are trouble if it does not tell learning apart.
_ANY_DEPARTURE, _MERELY_UNUSUAL = 0.6, 0.45
_GUIDED = -0.33  # What a guide takes off a reaction by itself.
_TROUBLED = -0.3  # The mean evidence of helped strokes from which help is taken to have been needed.
_FAILURE = 2.5  # What a failure adds to a stroke's evidence there.
_REACTIONS = 3, 27  # The least and the most that one is compared with.


@dataclass
class Both(Performance):
    """Performance starts help soonest. But help hides failures, so it is the strokes that say when it can end."""

    on: On = 0.45
    off: Off = 0.17
    ends: Ends = 0.02

    def __post_init__(self) -> None:
        super().__post_init__()
        self._shown = NONE
        self._helped: list[tuple[float, float]] = []  # The reaction and the evidence of each stroke since help began.

    def thresholds(self) -> tuple[float, float]:
        """False starts fall in step with the odds that are asked for, so the model's budgets move the threshold."""
        budgets = ((usual, self.model.provenance.settings.get(name)) for name, usual in _USUAL_BUDGETS.items())
        stricter = math.prod(usual / own for usual, own in budgets if isinstance(own, int | float) and own > 0)
        on = min(max(round(sigmoid(logit(self.on) + math.log(stricter)), 4), min(self.on, 0.3)), max(self.on, 0.97))
        return on, min(self.off, on)

    def _evidence(self, stroke: Stroke, now: Situation, habits: Habits) -> float:
        drawn = stroke.prediction.evidence if stroke.prediction else 0.0
        if stroke.prediction and self.model.preset == "personal":
            learning = self.model.following and self.model.following.learning
            drawn = _ANY_DEPARTURE * drawn - (0.0 if learning else _MERELY_UNUSUAL)
        weight = 0.0 if stroke.outcome in SLIPS else _STROKES  # A slip looks odd in any state, and is counted already.
        if drawn > 0 and stroke.success and not now.step:  # They may only be in a hurry, as anyone with a backlog is.
            weight = (
                _WHILE_CLEARING if now.waiting > habits.backlog and self._is_clearing(stroke, now) else _WHILE_COPING
            )
        evidence = weight * drawn + self._under_help(stroke, now, drawn)
        return super()._evidence(stroke, now, habits) + (max(evidence, 0.0) if stroke.success is False else evidence)

    def _under_help(self, stroke: Stroke, now: Situation, drawn: float) -> float:
        """Help calms the strokes. But once the trouble is over, the player also starts them sooner than they did."""
        shown, earlier = min(now.step, GUIDE), self._helped[-_REACTIONS[1] :]
        if shown != self._shown:
            earlier = [(time + _GUIDED, seen) for time, seen in earlier] if shown > self._shown else []
        reaction = math.log(max(now.idle_s - stroke.features.get("duration", 0.0), 0.1))
        self._shown = shown
        self._helped = [*earlier, (reaction, drawn + _FAILURE * (stroke.success is False))] if shown else []
        if not shown or len(earlier) < _REACTIONS[0]:
            return _HIDDEN_BY_HELP[now.step]
        usual, seen = (sum(column) / len(earlier) for column in zip(*earlier, strict=True))
        gap = min(max(reaction - usual, _GAP_RANGE[0]), _GAP_RANGE[1])
        return _QUICKER * gap + (_HIDDEN_BY_HELP[now.step] + _AS_SLOW) * (seen > _TROUBLED)
