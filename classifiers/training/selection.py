"""Choosing features. Each function sees only the rows it is given, so call it inside the folds."""

import math
from collections.abc import Callable

import numpy as np

from classifiers.training.ranking import separation
from holdshort_base.arrays import Bools, Floats

Score = Callable[[list[int]], float]

F_TO_ENTER = 3.84
F_TO_LEAVE = 2.1
_TOLERANCE = 1e-9  # The share of a feature's variance below which the others are taken to explain it all.


def top_fisher(x: Floats, y: Bools, k: int) -> list[int]:
    """The `k` columns with the highest Fisher score, in column order. Unscorable columns come last."""
    labels = np.asarray(y, dtype=bool)
    scores = np.array([separation(column, labels)[2] for column in np.asarray(x, dtype=float).T])
    return sorted(int(at) for at in np.argsort(-scores, kind="stable")[: max(k, 0)])


def forward(n_features: int, score: Score) -> list[int]:
    """Add the feature that raises `score` most, until none raises it. At least one is chosen."""
    chosen: list[int] = []
    best = -math.inf
    while len(chosen) < n_features:
        value, subset = _best([sorted([*chosen, at]) for at in range(n_features) if at not in chosen], score)
        if chosen and value <= best:
            break
        best, chosen = value, subset
    return chosen


def backward(n_features: int, score: Score) -> list[int]:
    """Drop the feature that is missed least, as long as `score` does not fall. At least one is kept."""
    if n_features < 2:
        return list(range(n_features))
    best, chosen = _best([list(range(n_features))], score)
    while len(chosen) > 1:
        value, subset = _best([[at for at in chosen if at != dropped] for dropped in chosen], score)
        if value < best:
            break
        best, chosen = value, subset
    return chosen


def stepwise_wilks(x: Floats, y: Bools) -> list[int]:
    """Stepwise discriminant selection by Wilks' Λ, in column order. Empty if no feature is good enough.

    Fewer features are chosen than the square root of the smaller class. Missing values count as the
    column's mean.
    """
    y = np.asarray(y, dtype=bool)
    smallest = int(min(y.sum(), (~y).sum()))
    if smallest < 2:
        return []
    z = _standardise(np.asarray(x, dtype=float))
    residuals = z - np.where(y[:, None], z[y].mean(axis=0), z[~y].mean(axis=0))
    total, within = z.T @ z / len(y), residuals.T @ residuals / len(y)

    def partial_f(at: int, others: list[int]) -> float:
        """F = (N − G − p)/(G − 1)·(Λₚ/Λₚ₊₁ − 1), with G = 2 and Λₚ/Λₚ₊₁ from what is unexplained."""
        in_total, in_classes = _unexplained(total, at, others), _unexplained(within, at, others)
        if in_total < _TOLERANCE:
            return 0.0
        return (len(y) - 2 - len(others)) * (in_total / max(in_classes, _TOLERANCE * in_total) - 1)

    chosen: list[int] = []
    seen: set[tuple[int, ...]] = set()
    while tuple(chosen) not in seen:
        seen.add(tuple(chosen))
        staying = {at: partial_f(at, [other for other in chosen if other != at]) for at in chosen}
        if staying and min(staying.values()) < F_TO_LEAVE:
            chosen.remove(min(staying, key=staying.__getitem__))
        elif (len(chosen) + 1) ** 2 < smallest:
            entering = {at: partial_f(at, chosen) for at in range(z.shape[1]) if at not in chosen}
            if entering and max(entering.values()) > F_TO_ENTER:
                chosen = sorted([*chosen, max(entering, key=entering.__getitem__)])
    return chosen


def _best(subsets: list[list[int]], score: Score) -> tuple[float, list[int]]:
    """The first subset with the highest score. NaN is the worst score."""
    values = [-math.inf if math.isnan(value := score(list(subset))) else value for subset in subsets]
    return max(values), subsets[values.index(max(values))]


def _standardise(x: Floats) -> Floats:
    z = np.zeros_like(x)
    for at, column in enumerate(x.T):
        known = np.isfinite(column)
        values = column[known]
        if len(values) and values.min() < values.max():
            values = values / np.abs(values).max()
            z[known, at] = (values - values.mean()) / values.std()
    return z


def _unexplained(covariance: Floats, at: int, others: list[int]) -> float:
    """The variance of one feature that a regression on the others leaves."""
    if not others:
        return float(covariance[at, at])
    shared = covariance[others, at]
    weights = np.linalg.lstsq(covariance[np.ix_(others, others)], shared, rcond=None)[0]
    return float(covariance[at, at] - shared @ weights)
