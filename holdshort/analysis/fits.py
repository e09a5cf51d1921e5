"""What the pictures of a classifier show: each feature's distributions with their fits, and the decision tree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from holdshort_base.arrays import Floats, Ints
from holdshort_base.parts.part import Part

_MOST_FEATURES, _DEEPEST = 24, 3


class Fit(NamedTuple):
    """One class's densities."""

    heights: Floats  # Of the histogram.
    normal: Floats  # As `nb` fits it,
    kernel: Floats  # and as `kd` does.


class Distribution(NamedTuple):
    feature: str
    edges: Floats
    at: Floats
    fits: dict[int, Fit]  # By class.


class Node(NamedTuple):
    question: str | None  # None in a leaf. The first branch is for yes.
    share: float  # Of all rows.
    guess: int
    purity: float
    branches: tuple["Node", ...]  # None are given below the depth that fits on a page.


def distributions_of(values: Floats, y: Ints, features: Sequence[str]) -> list[Distribution]:
    from classifiers.training.estimators import KernelNaiveBayes  # Brings in scikit-learn.

    found = []
    for name, column in list(zip(features, values.T, strict=True))[:_MOST_FEATURES]:
        if len(np.unique(known := column[np.isfinite(column)])) < 2:
            continue
        low, high = np.percentile(known, [0.5, 99])  # A few far values would squeeze the rest into one bar.
        edges = np.linspace(*((low, high) if low < high else (known.min(), known.max())), 31)
        at, fits = np.linspace(edges[0], edges[-1], 200), {}
        for index in np.unique(y).tolist():
            if len(np.unique(own := column[(y == index) & np.isfinite(column)])) > 1:
                kernel = KernelNaiveBayes().fit(own[:, None], np.zeros(len(own), int))
                fits[index] = Fit(
                    np.histogram(own, edges)[0] / len(own) / np.diff(edges),
                    norm.pdf(at, own.mean(), own.std(ddof=1)),
                    norm.pdf(at[:, None], kernel.points_[0][:, 0], kernel.widths_[0, 0]).mean(axis=1),
                )
        found.append(Distribution(name, edges, at, fits))
    return found


def tree_of(x: Floats, y: Ints, features: Sequence[str], robust: bool = True) -> Node:
    """The classifier `tree`, fitted on every row. It is given features in their own units, so that it can be read."""
    from classifiers.training.multiclass import fit_classes

    fitted = fit_classes(Part(name="tree"), x, y, robust)
    tree = fitted.tree_

    def node(at: int, depth: int) -> Node:
        below, shares = (tree.children_left[at], tree.children_right[at]), tree.value[at, 0] / tree.value[at, 0].sum()
        return Node(
            f"{features[tree.feature[at]]} ≤ {tree.threshold[at]:.3g}" if below[0] >= 0 else None,
            float(tree.n_node_samples[at] / tree.n_node_samples[0]),
            int(fitted.classes_[shares.argmax()]),
            float(shares.max()),
            tuple(node(own, depth + 1) for own in below if own >= 0 and depth < _DEEPEST),
        )

    return node(0, 0)
