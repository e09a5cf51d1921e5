"""How well each feature alone separates the classes, measured within each subject."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from classifiers.models.validation import RankedFeature
from holdshort_base.arrays import Bools, Floats

RANDOM_NAME = "(random)"
SCORES = ("correlation", "welch_t", "fisher")


def separation(column: Floats, y: Bools) -> tuple[float, float, float]:
    """Correlation with the label, Welch's T and the Fisher score, over the finite values.

    All are NaN unless each class has two values. T and Fisher are infinite where the classes differ
    and neither varies.
    """
    known = np.isfinite(column)
    values, labels = column[known], y[known]
    if min(labels.sum(), (~labels).sum()) < 2:
        return np.nan, np.nan, np.nan
    if values.min() == values.max():
        return 0.0, 0.0, 0.0
    values = values / np.abs(values).max()  # No score depends on the unit, and squares cannot overflow.
    positive, negative = values[labels], values[~labels]
    gap = float(positive.mean() - negative.mean())
    correlation = float(np.corrcoef(values, labels)[0, 1])
    variances = [float((part - part[0]).var(ddof=1)) for part in (positive, negative)]
    if sum(variances) < 1e-30:
        return correlation, float(np.copysign(np.inf, gap)), np.inf
    error = (variances[0] / len(positive) + variances[1] / len(negative)) ** 0.5
    return correlation, gap / error, gap**2 / sum(variances)


def rank_features(x: Floats, y: Bools, subjects: ArrayLike, names: Sequence[str], seed: int = 0) -> list[RankedFeature]:
    """Each feature's scores averaged over subjects, best Fisher score first, beside a random feature.

    Correlation and T keep their sign, so a feature that rises in some people and falls in others averages
    to nothing there, while its Fisher score stays high.
    """
    y, ids = np.asarray(y, dtype=bool), np.asarray(subjects)
    columns = [*np.asarray(x, dtype=float).T, np.random.default_rng(seed).standard_normal(len(y))]
    groups = [np.flatnonzero(ids == subject) for subject in np.unique(ids)]
    ranked = []
    for at, (name, column) in enumerate(zip([*names, RANDOM_NAME], columns, strict=True)):
        scores = np.array([separation(column[rows], y[rows]) for rows in groups]).reshape(-1, len(SCORES))
        scores = scores[~np.isnan(scores[:, 0])]
        finite = (values[np.isfinite(values)] for values in scores.T)
        correlation, welch_t, fisher = (float(values.mean()) if len(values) else None for values in finite)
        strength, reason = np.inf if fisher is None else fisher, None
        if not len(scores):
            strength, reason = -np.inf, "no subject has two values in each class"
        elif perfect := int(np.isinf(scores[:, 2]).sum()):
            reason = f"T and Fisher leave out {perfect} subjects in whom it varies only between the classes"
        entry = RankedFeature(
            name=name,
            is_random=at == len(names),
            subjects=len(scores),
            correlation=correlation,
            welch_t=welch_t,
            fisher=fisher,
            reason=reason,
        )
        ranked.append((strength, entry))
    return [entry for _, entry in sorted(ranked, key=lambda item: -item[0])]
