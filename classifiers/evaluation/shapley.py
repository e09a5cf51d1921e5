"""Shapley values: each feature's share of one prediction, for any model."""

import math
from collections.abc import Callable

import numpy as np

from holdshort_base.arrays import Bools, Floats

Predict = Callable[[Floats], Floats]

MAX_EXACT_FEATURES = 10
MAX_BACKGROUND_ROWS = 100
PERMUTATION_PAIRS = 32


def shapley(predict: Predict, row: Floats, background: Floats, seed: int = 0) -> tuple[float, Floats]:
    """The base value, and shares that sum to the prediction for `row` less that base.

    `predict` maps (m, d) rows to (m,) values. A feature outside a coalition takes its values from the
    `background` rows, of which a seeded sample is used if there are many; the base is their mean prediction.
    """
    row, background = np.asarray(row, dtype=float), np.atleast_2d(np.asarray(background, dtype=float))
    if row.ndim != 1 or not len(background) or background.shape[1:] != row.shape:
        raise ValueError("The background needs at least one row, with as many features as the row to explain.")
    rng = np.random.default_rng(seed)
    if len(background) > MAX_BACKGROUND_ROWS:
        background = background[rng.choice(len(background), MAX_BACKGROUND_ROWS, replace=False)]

    def worth(coalitions: Bools) -> Floats:
        mixed = np.where(coalitions[:, None, :], row, background)
        values = np.asarray(predict(mixed.reshape(len(coalitions) * len(background), len(row))), dtype=float)
        means: Floats = values.reshape(len(coalitions), len(background)).mean(axis=1)
        return means

    return _exact(worth, len(row)) if len(row) <= MAX_EXACT_FEATURES else _sampled(worth, len(row), rng)


def _exact(worth: Callable[[Bools], Floats], d: int) -> tuple[float, Floats]:
    codes = np.arange(2**d)
    coalitions = (codes[:, None] >> np.arange(d)) % 2 == 1
    values = worth(coalitions)
    weights = np.array([1 / (d * math.comb(d - 1, size)) for size in range(d)])
    shares = np.zeros(d)
    for feature in range(d):
        without = codes[~coalitions[:, feature]]
        gains = values[without + 2**feature] - values[without]
        shares[feature] = weights[coalitions[without].sum(axis=1)] @ gains
    return float(values[0]), shares


def _sampled(worth: Callable[[Bools], Floats], d: int, rng: np.random.Generator) -> tuple[float, Floats]:
    """Each order's gains add up to the whole. With its reverse, it is exact for pairwise interactions."""
    shares = np.zeros(d)
    for _ in range(PERMUTATION_PAIRS):
        drawn = rng.permutation(d)
        for position in (drawn, d - 1 - drawn):
            values = worth(position < np.arange(d + 1)[:, None])
            shares += np.diff(values)[position]
    return float(values[0]), shares / (2 * PERMUTATION_PAIRS)
