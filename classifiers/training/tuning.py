"""What is set on held-out scores: probability calibration, the filter's settings, and the help thresholds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from classifiers.evaluation.accuracy import Truth, advice, balanced_mean, easy_time_helped, false_starts
from classifiers.models.model import Thresholds
from classifiers.models.predictors import logit, sigmoid
from classifiers.models.state import (
    FROZEN_S,
    Evidence,
    StateRule,
    beliefs,
    ceiling,
    merge,
    tabulate_flips,
    with_pause_rule,
)
from holdshort_base.arrays import Bools, Floats

_WEIGHTS = (1.0, 0.75, 0.5, 0.3)
_CARRIES = (0.0, 0.2, 0.4, 0.6, 0.8)
_OFFS = (0.35, 0.5, 0.6)  # Help ends sooner only if too much easy time would be helped.
_ON = (0.9999, 0.999, 0.995, 0.99, 0.98, 0.97, 0.96, 0.95, 0.93, 0.91, 0.89, 0.86, 0.83, 0.8, 0.75, 0.7, 0.65, 0.6)
_ON_UNTESTED = 0.95  # The least that is used where there is too little easy play to measure the rate.
_FIRST_PREDICTIONS, _MOST_PREDICTIONS = 5, 40
_LEAST_CHANGES, _SWITCH_RANGE, _START_RANGE = 10, (0.01, 0.2), (0.2, 0.8)
_STRONG = 90  # The percentile of unfamiliar strokes' evidence by which a threshold must be within reach.


class Budget(NamedTuple):
    false_alarms_per_min: float
    false_help: float  # The share of easy time.


class Scale(NamedTuple):
    slope: float = 1.0
    intercept: float = 0.0
    weight: float = 1.0


@dataclass(frozen=True)
class Tuning:
    scales: Sequence[Scale]  # One for each scorer.
    sensed: Sequence[bool]
    rule: StateRule
    thresholds: Thresholds
    rate_shown: bool  # Whether the held-out play shows that the false-alarm rate is met,
    share_met: bool  # and the share of easy time that is helped.

    def apply(self, scores: Sequence[Floats], truth: Truth) -> tuple[Floats, Floats, Bools]:
        """p_stroke, p_state and whether help is due, from each scorer's raw scores."""
        evidence = _merge(self.rule, self.scales, self.sensed, scores, truth)
        p_state = beliefs(self.rule, evidence.state, evidence.weight, truth.blocks)
        p_stroke = sigmoid(evidence.of_strokes(self.rule.carry, truth.blocks))
        return p_stroke, p_state, advice(truth.blocks, p_state, self.thresholds)


def tune(
    scores: Sequence[Floats],
    sensed: Sequence[bool],
    truth: Truth,
    rule: StateRule,
    robust: bool,
    budget: Budget,
) -> Tuning:
    rule = _with_switches(rule, truth) if robust else rule
    # Only a scorer without sensors has its weight used.
    scales = [
        fit_scale(own, truth, None if is_sensed else rule) if robust else Scale()
        for own, is_sensed in zip(scores, sensed, strict=True)
    ]
    evidence = _merge(rule, scales, sensed, scores, truth)
    if robust:
        carry = min(_CARRIES, key=lambda carry: log_loss(truth.y, evidence.of_strokes(carry, truth.blocks)))
        rule = rule.model_copy(update={"carry": carry})
    if rule.kind in ("2a", "2b"):
        games = truth.decisions_by_game(evidence.state > 0)
        usual = min(np.median([len(d) for label, d in games if label == which] or [1]) for which in (False, True))
        longest = _FIRST_PREDICTIONS if rule.kind == "2b" else int(min(usual, _MOST_PREDICTIONS))
        rule = rule.model_copy(update={"flips": tabulate_flips(games, longest)})
    p_state = beliefs(rule, evidence.state, evidence.weight, truth.blocks)
    thresholds, rate_shown, share_met = _thresholds(
        truth, p_state, _within_reach(rule, evidence, truth, p_state), budget, robust
    )
    rule = with_pause_rule(rule, thresholds.on) if robust else rule
    return Tuning(scales, sensed, rule, thresholds, rate_shown, share_met)


def _thresholds(
    truth: Truth, p_state: Floats, highest: float, budget: Budget, robust: bool
) -> tuple[Thresholds, bool, bool]:
    """The readiest that keep both budgets, and whether each is kept."""
    # The count of alarms must stay a standard error under the budget, or a lucky cohort would set it too low.
    easy_s = truth.seconds[~truth.y & ~truth.rested]
    most = budget.false_alarms_per_min * easy_s.sum() / 60
    # A long pause starts help at any threshold, so those are paid for first, from at most half of the budget.
    pauses = int((easy_s >= FROZEN_S).sum()) if robust else 0
    allowed = most - min(pauses, most / 2) - max(1.0, most**0.5)

    def tried(on: float) -> tuple[Thresholds, bool, bool]:
        for off in _OFFS:
            advised = advice(truth.blocks, p_state, thresholds := Thresholds(on=on, off=off))
            if within := (easy_time_helped(truth, advised) or 0.0) <= budget.false_help:
                break
        return thresholds, false_starts(truth, advised) <= max(allowed, 0), within

    candidates = [on for on in _ON if on <= highest] or [_ON[-1]]
    chosen = tried(candidates[0])
    for on in candidates[1:] if all(chosen) else ():
        if not all(lower := tried(on)) or (allowed < 0 and on < _ON_UNTESTED):
            break
        chosen = lower
    return chosen[0], bool(chosen[1] and allowed >= 0 and pauses <= most / 2), chosen[2]


def _with_switches(rule: StateRule, truth: Truth) -> StateRule:
    """Where the state changes inside blocks, how often it does, and how blocks begin, is counted and not assumed."""
    within = truth.blocks[1:] == truth.blocks[:-1]
    before, changed = truth.y[:-1][within], (truth.y[1:] != truth.y[:-1])[within]
    if rule.kind != "filter" or changed.sum() < _LEAST_CHANGES or before.all() or not before.any():
        return rule
    up, down = (round(float(np.clip(changed[rows].mean(), *_SWITCH_RANGE)), 4) for rows in (~before, before))
    start = round(float(np.clip(truth.y[np.append(True, ~within)].mean(), *_START_RANGE)), 4)
    return rule.model_copy(update={"switch": up, "switch_back": down, "start": start})


def _within_reach(rule: StateRule, evidence: Evidence, truth: Truth, p_state: Floats) -> float:
    """The highest belief that a run of plainly unfamiliar strokes gives."""
    if rule.kind != "filter" or not truth.y.any():
        return float(p_state.max(initial=0))
    return ceiling(rule, float(np.percentile((evidence.weight * evidence.state)[truth.y], _STRONG)))


def fit_scale(scores: Floats, truth: Truth, rule: StateRule | None = None) -> Scale:
    """Platt scaling at equal priors; and, given a filter, the weight under which it is best calibrated."""
    known = np.isfinite(scores)
    scores, truth = scores[known], truth[known]
    if truth.y.all() or not truth.y.any() or not np.ptp(scores):
        return Scale(0.0)
    spread = float(scores.std())
    fitted = LogisticRegression(class_weight="balanced").fit(scores[:, None] / spread, truth.y)
    slope, intercept = float(fitted.coef_[0, 0]) / spread, float(fitted.intercept_[0])
    if slope <= 0:  # Scores that point the wrong way on held-out subjects are noise, not a signal to invert.
        return Scale(0.0)
    if rule is None or rule.kind != "filter":
        return Scale(slope, intercept)

    def loss(weight: float) -> float:
        p_state = beliefs(rule, slope * scores + intercept, np.full(len(scores), weight), truth.blocks)
        return log_loss(truth.y, logit(p_state))

    return Scale(slope, intercept, min(_WEIGHTS, key=loss))


def log_loss(y: Bools, log_odds: Floats) -> float:
    """With both classes weighted equally, so that knowing nothing scores ln 2."""
    loss = balanced_mean(y, np.logaddexp(0, np.where(y, -log_odds, log_odds)))
    return float(np.log(2)) if loss is None else loss


def _merge(
    rule: StateRule, scales: Sequence[Scale], sensed: Sequence[bool], scores: Sequence[Floats], truth: Truth
) -> Evidence:
    log_odds = [scale.slope * own + scale.intercept for scale, own in zip(scales, scores, strict=True)]
    return merge(rule, log_odds, [scale.weight for scale in scales], sensed, truth.seconds)
