"""From one stroke's evidence after another to a belief about the state. Only the past is used."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from classifiers.arrays import Floats, Ints
from classifiers.schema import Schema

Probability = Annotated[float, Field(ge=0, le=1)]


class StateRule(Schema):
    """`filter` accumulates evidence, `stroke` takes each stroke alone, `2a` and `2b` count flips."""

    kind: Literal["filter", "stroke", "2a", "2b"] = "filter"
    switch: float = Field(default=0.06, gt=0, le=0.5)  # The chance that the state changes between two strokes.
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
        self.p = 0.5
        self._decisions: list[bool] = []

    def update(self, log_odds: float, weight: float = 1.0) -> float:
        rule = self.rule
        if rule.kind == "filter":
            prior = rule.switch + (1 - 2 * rule.switch) * self.p
            odds = prior / (1 - prior) * math.exp(max(-rule.bound, min(rule.bound, weight * log_odds)))
            self.p = odds / (1 + odds)
        elif rule.kind == "stroke":
            self.p = 0.5 + 0.5 * math.tanh(0.5 * log_odds)
        elif rule.kind == "2a" or len(self._decisions) < len(rule.flips):
            self._decisions = [*self._decisions, log_odds > 0][-len(rule.flips) :]
            self.p = rule.flips[len(self._decisions) - 1][_count_flips(self._decisions)]
        return self.p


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
