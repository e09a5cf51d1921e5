"""Whether time in the session, which practice and fatigue follow, could be all that a model has learnt."""

import numpy as np
from scipy.special import stdtrit

from classifiers.evaluation.accuracy import Truth, balanced_mean
from classifiers.evaluation.folds import subject_folds
from classifiers.models.table import run_slices
from holdshort_base.arrays import Bools, Floats, Ints

CONFOUNDED = 0.8  # The balanced accuracy of time alone from which it is said to explain the labels.
_CUTS, _BINS = np.linspace(0.05, 0.95, 19), 10
_ALPHA, _LEAST_STROKES, _LEAST_CLUSTERS = 0.001, 8, 8


def positions(sessions: Ints) -> Floats:
    """Each stroke's place among its session's, from 0 to 1."""
    first, end = np.searchsorted(sessions, sessions, "left"), np.searchsorted(sessions, sessions, "right")
    result: Floats = (np.arange(len(sessions)) - first + 0.5) / (end - first)
    return result


def time_alone(truth: Truth) -> Bools:
    """The best rule of the form "unfamiliar before, or after, this share of the session", on held-out subjects."""
    place, decisions = positions(truth.sessions), np.zeros(len(truth.y), dtype=bool)
    rules = [side for cut in _CUTS for side in (place < cut, place >= cut)]
    folds = subject_folds(truth.subjects, truth.y, 5)
    for fold in np.unique(folds):
        train = folds != fold
        decisions[~train] = max(rules, key=lambda rule: balanced_mean(truth.y[train], (rule == truth.y)[train]) or 0)[
            ~train
        ]
    return decisions


def in_fixed_order(truth: Truth) -> bool:
    """Whether the place in the session tells the label by any rule at all, as it does in easy, difficult, easy."""
    tenth = (positions(truth.sessions) * _BINS).astype(int)
    shares = [np.bincount(tenth[rows], minlength=_BINS) / max(1, rows.sum()) for rows in (truth.y, ~truth.y)]
    return bool(np.maximum(*shares).sum() / 2 >= CONFOUNDED)


def jumps(truth: Truth, values: Floats, degree: int) -> bool:
    """Whether any feature steps where the label does, beyond a smooth trend of each session's own."""
    place, parts = positions(truth.sessions), []
    for rows in run_slices(truth.sessions):
        if rows.stop - rows.start >= _LEAST_STROKES and truth.y[rows].any() and not truth.y[rows].all():
            trend, own = np.vander(place[rows], degree + 1), np.column_stack([truth.y[rows], values[rows]])
            parts.append(own - trend @ np.linalg.lstsq(trend, own, rcond=None)[0])
    if not parts:
        return True  # No session has both labels, so time within one cannot stand in for them.
    label, rest = np.vstack(parts)[:, 0], np.vstack(parts)[:, 1:]
    size = label @ label
    if size < 1e-9:
        return False
    steps = label @ rest / size
    errors, freedom = rest - np.outer(label, steps), max(1, len(label) - len(parts) * (degree + 1) - 1)
    variance = np.square(errors).sum(axis=0) / freedom / size
    if len(parts) >= _LEAST_CLUSTERS:  # Strokes of one session need not be independent.
        sums = np.add.reduceat(label[:, None] * errors, np.cumsum([0, *map(len, parts[:-1])]))
        variance = np.maximum(variance, np.square(sums).sum(axis=0) / size**2 * len(parts) / (len(parts) - 1))
    critical = stdtrit(freedom, 1 - _ALPHA / 2 / values.shape[1])
    return bool((np.abs(steps) > critical * np.sqrt(variance + 1e-24)).any())
