"""From one stroke's evidence after another to a belief about the state. Only the past is used."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from holdshort_base.arrays import Floats, Ints
from holdshort_base.schema import Schema

FROZEN_S = 7.0  # However low the belief, this long without a stroke while airplanes wait starts help.
Probability = Annotated[float, Field(ge=0, le=1)]


class StateRule(Schema):
    """`filter` accumulates evidence, `stroke` takes each stroke alone, `2a` and `2b` count flips."""

    kind: Literal["filter", "stroke", "2a", "2b"] = "filter"
    switch: float = Field(default=0.06, gt=0, le=0.5)  # The chance that the state changes between two strokes.
    switch_back: float | None = Field(default=None, gt=0, le=0.5)  # From unfamiliar, where that differs.
    start: float = Field(default=0.5, gt=0, lt=1)  # The belief with which a block begins.
    carry: float = Field(default=0.0, ge=0, le=1)  # How much the stroke before counts in p_stroke.
    # What sensors add to the state: all of it at every stroke, all of it once in each window, or nothing.
    sensors: Literal["full", "once", "unused"] = "full"
    sensor_window_s: float = Field(default=30.0, gt=0)
    bound: float = Field(default=2.5, gt=0, le=20)  # The most log-odds that one stroke can add.
    pause_grace_s: float = Field(default=5.0, ge=0)
    pause_log_odds_per_s: float = Field(default=0.0, ge=0, le=100)
    flips: tuple[tuple[Probability, ...], ...] = ()  # [predictions so far − 1][flips among them]

    @model_validator(mode="after")
    def _flips_are_tabulated(self) -> Self:
        triangular = all(len(row) == count for count, row in enumerate(self.flips, 1))
        if not triangular or (self.kind in ("2a", "2b") and not self.flips):
            raise ValueError("the table of flips is incomplete")
        return self


class Belief:
    """The probability of the unfamiliar state within one block."""

    def __init__(self, rule: StateRule) -> None:
        self.rule = rule
        self.p = rule.start
        self._kept = 1 - (rule.switch + (rule.switch_back or rule.switch))
        self._decisions: list[bool] = []

    def update(self, log_odds: float, weight: float = 1.0) -> float:
        rule = self.rule
        if rule.kind == "filter":
            prior = rule.switch + self._kept * self.p
            odds = prior / (1 - prior) * math.exp(max(-rule.bound, min(rule.bound, weight * log_odds)))
            self.p = odds / (1 + odds)
        elif rule.kind == "stroke":
            self.p = 0.5 + 0.5 * math.tanh(0.5 * log_odds)
        elif rule.kind == "2a" or len(self._decisions) < len(rule.flips):
            self._decisions = [*self._decisions, log_odds > 0][-len(rule.flips) :]
            self.p = rule.flips[len(self._decisions) - 1][_count_flips(self._decisions)]
        return self.p


def ceiling(rule: StateRule, evidence: float) -> float:
    """The belief that the filter settles at if every stroke adds this. No higher one can be reached."""
    belief = Belief(rule)
    return [belief.update(evidence) for _ in range(200)][-1]


def with_pause_rule(rule: StateRule, on: float) -> StateRule:
    climb = math.log(on / (1 - on)) - math.log(rule.switch / (1 - rule.switch))
    return rule.model_copy(update={"pause_log_odds_per_s": climb / (FROZEN_S - rule.pause_grace_s)})


def sensor_share(rule: StateRule, seconds: Floats | float) -> Floats | float:
    """Successive windows overlap. Of a stroke's, only the `seconds` since the last stroke are new."""
    if rule.sensors == "once":
        return np.minimum(seconds / rule.sensor_window_s, 1.0)
    return float(rule.sensors == "full")


class Evidence(NamedTuple):
    """Log-odds, one for each stroke."""

    own: Floats  # By the richest scorer that has what it needs.
    plain: Floats  # By the richest that needs no sensor.
    state: Floats  # What the filter is given,
    weight: Floats  # and how much that counts.

    def of_strokes(self, carry: float, blocks: Ints) -> Floats:
        before = np.zeros(len(blocks))
        before[1:] = np.where(blocks[1:] == blocks[:-1], self.plain[:-1], 0.0)
        return self.own + carry * before


def merge(
    rule: StateRule, log_odds: Sequence[Floats], weights: Sequence[float], sensed: Sequence[bool], seconds: Floats
) -> Evidence:
    """From each scorer's log-odds, richest first, with NaN where it has none."""
    own, plain, weight = np.zeros(len(seconds)), np.zeros(len(seconds)), np.ones(len(seconds))
    for scores, counts, is_sensed in reversed(list(zip(log_odds, weights, sensed, strict=True))):
        known = np.isfinite(scores)
        own[known] = scores[known]
        if not is_sensed or rule.sensors == "full":
            plain[known], weight[known] = scores[known], counts
    return Evidence(own, plain, plain + sensor_share(rule, seconds) * (own - plain), weight)


def beliefs(rule: StateRule, log_odds: Floats, weights: Floats, blocks: Ints) -> Floats:
    """The belief after each stroke, restarting with each block."""
    result, belief, current = [], Belief(rule), None
    for evidence, weight, block in zip(log_odds.tolist(), weights.tolist(), blocks.tolist(), strict=True):
        if block != current:
            belief, current = Belief(rule), block
        result.append(belief.update(evidence, weight))
    return np.array(result)


def tabulate_flips(games: Sequence[tuple[bool, Sequence[bool]]], longest: int) -> tuple[tuple[float, ...], ...]:
    """P(unfamiliar | flips among a game's first k decisions) at equal priors, for k up to `longest`.

    Frequencies are smoothed by adding one to each count. More flips never lower the probability, so that a
    count which no game reached inherits the verdict below it.
    """
    table = []
    for k in range(1, longest + 1):
        counts = np.ones((2, k))
        for unfamiliar, decisions in games:
            if len(decisions) >= k:
                counts[int(unfamiliar), _count_flips(decisions[:k])] += 1
        shares = counts / counts.sum(axis=1, keepdims=True)
        p = np.where(counts.sum(axis=0) > 2, shares[1] / shares.sum(axis=0), 0.0)
        table.append(tuple(np.maximum.accumulate(p).tolist()))
    return tuple(table)


def _count_flips(decisions: Sequence[bool]) -> int:
    return sum(before != after for before, after in pairwise(decisions))
