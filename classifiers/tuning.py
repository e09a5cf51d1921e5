"""What is set on held-out scores: probability calibration, the filter's weight, and the help thresholds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from classifiers.arrays import Bools, Floats
from classifiers.evaluation import Truth, balanced_mean, starts
from classifiers.model import Thresholds
from classifiers.predictors import logit, sigmoid
from classifiers.state import StateRule, beliefs, tabulate_flips

FROZEN_S = 7.0  # However low the belief, this long without a stroke while airplanes wait starts help.
_WEIGHTS = (1.0, 0.75, 0.5, 0.3)
_OFF = 0.35
_ON = (0.9999, 0.999, 0.995, 0.99, 0.98, 0.97, 0.96, 0.95, 0.93, 0.91, 0.89, 0.86, 0.83, 0.8, 0.75, 0.7, 0.65, 0.6)
_ON_UNTESTED = 0.95  # The least that is used where there is too little easy play to measure the rate.
_FIRST_PREDICTIONS, _MOST_PREDICTIONS = 5, 40


class Scale(NamedTuple):
    slope: float = 1.0
    intercept: float = 0.0
    weight: float = 1.0


@dataclass(frozen=True)
class Tuning:
    scales: Sequence[Scale]  # One for each scorer.
    rule: StateRule
    thresholds: Thresholds
    rate_shown: bool  # Whether the held-out play shows that the false-alarm rate is met.

    def apply(self, scores: Sequence[Floats], truth: Truth) -> tuple[Floats, Floats, Bools]:
        """p_stroke, p_state and the starts of help, from each scorer's raw scores."""
        log_odds, weights = _merge(self.scales, scores)
        p_state = beliefs(self.rule, log_odds, weights, truth.blocks)
        return sigmoid(log_odds), p_state, starts(truth.blocks, p_state, self.thresholds)


def tune(scores: Sequence[Floats], truth: Truth, rule: StateRule, robust: bool, false_alarms_per_min: float) -> Tuning:
    scales = [fit_scale(own, truth, rule) if robust else Scale() for own in scores]
    log_odds, weights = _merge(scales, scores)
    if rule.kind in ("2a", "2b"):
        games = truth.decisions_by_game(log_odds > 0)
        usual = min(np.median([len(d) for label, d in games if label == which] or [1]) for which in (False, True))
        longest = _FIRST_PREDICTIONS if rule.kind == "2b" else int(min(usual, _MOST_PREDICTIONS))
        rule = rule.model_copy(update={"flips": tabulate_flips(games, longest)})
    p_state = beliefs(rule, log_odds, weights, truth.blocks)
    # The count of alarms must stay a standard error under the budget, or a lucky cohort would set it too low.
    easy_s = truth.seconds[~truth.y]
    budget = false_alarms_per_min * easy_s.sum() / 60
    # A long pause starts help at any threshold, so those are paid for first, from at most half of the budget.
    pauses = int((easy_s >= FROZEN_S).sum()) if robust else 0
    allowed = budget - min(pauses, budget / 2) - max(1.0, budget**0.5)
    chosen, met = _ON[0], False
    for on in _ON:
        alarms = (starts(truth.blocks, p_state, Thresholds(on=on, off=_OFF)) & ~truth.y).sum()
        if alarms > max(allowed, 0) or (allowed < 0 and on < _ON_UNTESTED):
            break
        chosen, met = on, allowed >= 0
    if robust:
        climb = float(np.diff(logit(np.array([rule.switch, chosen])))[0])
        rule = rule.model_copy(update={"pause_log_odds_per_s": climb / (FROZEN_S - rule.pause_grace_s)})
    return Tuning(scales, rule, Thresholds(on=chosen, off=_OFF), bool(met and pauses <= budget / 2))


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


def _merge(scales: Sequence[Scale], scores: Sequence[Floats]) -> tuple[Floats, Floats]:
    """Each row's evidence from the first scorer that has a score for it, as in live play."""
    log_odds, weights = np.zeros(len(scores[0])), np.ones(len(scores[0]))
    for scale, own in reversed(list(zip(scales, scores, strict=True))):
        known = np.isfinite(own)
        log_odds[known], weights[known] = scale.slope * own[known] + scale.intercept, scale.weight
    return log_odds, weights
