"""Scores for held-out subjects, at the two levels that nested validation needs."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from classifiers.training.fitting import Inputs, Recipe, fit_scorer
from holdshort_base.arrays import Floats, Ints

Result = TypeVar("Result")


class Mapper(Protocol):
    """Calls a function with each tuple of arguments, perhaps in other processes."""

    def __call__(self, function: Callable[..., Result], calls: Sequence[tuple[object, ...]]) -> list[Result]: ...


def in_turn(function: Callable[..., Result], calls: Sequence[tuple[object, ...]]) -> list[Result]:
    return [function(*arguments) for arguments in calls]


class HeldOut(NamedTuple):
    """NaN marks a row that has no score."""

    outer: Floats  # Each row scored by a fit without its fold.
    inner: Floats  # inner[k]: each row outside fold k, scored by a fit without its own fold and without k.

    def without(self, fold: int | None) -> Floats:
        """Held-out scores that owe nothing to `fold`: whatever is chosen on them can be tested on it."""
        return self.outer if fold is None else self.inner[fold]


def crossfit(recipe: Recipe, inputs: Inputs, folds: Ints) -> HeldOut:
    count, usable = int(folds.max()) + 1, inputs.usable
    outer, inner = np.full(len(folds), np.nan), np.full((count, len(folds)), np.nan)

    def scores(*held: int) -> Floats:
        tested = np.isin(folds, held)
        result = np.where(usable & tested, 0.0, np.nan)
        if (usable & ~tested).any() and (usable & tested).any():
            result[usable & tested] = inputs.log_odds(fit_scorer(recipe, inputs, usable & ~tested), usable & tested)
        return result

    for fold in range(count):
        outer[folds == fold] = scores(fold)[folds == fold]
    for first, second in combinations(range(count), 2):  # One fit serves both orders of a pair.
        both = scores(first, second)
        inner[first, folds == second], inner[second, folds == first] = (both[folds == second], both[folds == first])
    return HeldOut(outer, inner)
