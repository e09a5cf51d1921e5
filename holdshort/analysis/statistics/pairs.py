"""t tests between every two segments or groups, and their correction for being many."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from holdshort.analysis.statistics.anova import ALPHA, ROUNDING
from holdshort_base.arrays import Floats

_TEST = ("se", "ci95", "ci95_adjusted", "t", "df", "p", "p_holm", "reason")


def compare_pairs(matrix: Floats, segments: Sequence[str], unit: float) -> list[dict[str, Any]]:
    """`matrix` is scaled as for `anova`; `unit` turns its values back into those of the measure."""
    return corrected(
        [
            {"a": segments[a], "b": segments[b], **_paired_t(matrix[:, a] - matrix[:, b], unit)}
            for a, b in combinations(range(len(segments)), 2)
        ]
    )


def compare_groups(groups: Mapping[str, Floats], unit: float) -> list[dict[str, Any]]:
    """Welch's t tests, not yet `corrected`."""
    return [{"a": a, "b": b, **_welch_t(groups[a], groups[b], unit)} for a, b in combinations(groups, 2)]


def corrected(pairs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Add Holm's p and Bonferroni's interval. A pair that cannot be tested still counts as one of the family."""
    tested = sorted((pair for pair in pairs if pair["p"] is not None), key=lambda pair: pair["p"])
    highest = 0.0
    for rank, pair in enumerate(tested):
        highest = max(highest, min(1.0, (len(pairs) - rank) * pair["p"]))
        pair["p_holm"] = highest
        pair["ci95_adjusted"] = interval(pair["difference"], pair["se"], pair["df"], ALPHA / len(pairs))
    return pairs


def interval(mean: float, se: float, df: float, alpha: float = ALPHA) -> list[float]:
    margin = float(stats.t.isf(alpha / 2, df)) * se
    return [mean - margin, mean + margin]


def welch_anova(groups: Sequence[Floats]) -> dict[str, Any] | None:
    """The test of equal means that does not assume equal variances; None if some group has no variance."""
    if any(len(own) < 2 or own.std() <= ROUNDING for own in groups):
        return None
    sizes, means, g = np.array([len(own) for own in groups]), np.array([own.mean() for own in groups]), len(groups)
    weights = sizes / np.array([own.var(ddof=1) for own in groups])
    spread = float(np.sum((1 - weights / weights.sum()) ** 2 / (sizes - 1))) / (g**2 - 1)
    f = float(weights @ (means - weights @ means / weights.sum()) ** 2) / (g - 1) / (1 + 2 * (g - 2) * spread)
    df = [g - 1, 1 / (3 * spread)]
    return {"f": f, "df": df, "p": float(stats.f.sf(f, *df))}


def _paired_t(differences: Floats, unit: float) -> dict[str, Any]:
    n = len(differences)
    mean = float(differences.mean()) if n else math.nan
    result: dict[str, Any] = {"difference": mean * unit if n else None, **dict.fromkeys((*_TEST, "cohen_dz"))}
    if n < 2:
        return result | {"reason": "a test needs at least two subjects with every segment"}
    sd = float(differences.std(ddof=1))
    if sd <= ROUNDING:
        return result | {"reason": "the difference is the same for every subject"}
    return result | _t_test(mean, sd / math.sqrt(n), n - 1, unit) | {"cohen_dz": mean / sd}


def _welch_t(a: Floats, b: Floats, unit: float) -> dict[str, Any]:
    mean = float(a.mean() - b.mean())
    result: dict[str, Any] = {"difference": mean * unit, **dict.fromkeys((*_TEST, "hedges_g"))}
    if min(len(a), len(b)) < 2:
        return result | {"reason": "a test needs at least two subjects in each group"}
    sizes, variances = np.array([len(a), len(b)]), np.array([a.var(ddof=1), b.var(ddof=1)])
    if (sd := math.sqrt((sizes - 1) @ variances / (sizes.sum() - 2))) <= ROUNDING:
        return result | {"reason": "within each group, every subject has the same value"}
    errors = variances / sizes
    df = float(errors.sum() ** 2 / np.sum(errors**2 / (sizes - 1)))
    hedges_g = mean / sd * (1 - 3 / (4 * int(sizes.sum()) - 9))
    return result | _t_test(mean, math.sqrt(errors.sum()), df, unit) | {"hedges_g": hedges_g}


def _t_test(mean: float, se: float, df: float, unit: float) -> dict[str, Any]:
    p = float(2 * stats.t.sf(abs(mean / se), df))
    return {"se": se * unit, "ci95": interval(mean * unit, se * unit, df), "t": mean / se, "df": df, "p": p}
