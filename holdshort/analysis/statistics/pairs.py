"""t tests between every two segments or groups, and their correction for being many."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NotRequired, TypedDict

import numpy as np
from scipy import stats

from holdshort.analysis.statistics.anova import ALPHA, ROUNDING
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

Names = tuple[str, str]


class Pair(TypedDict):
    """What could not be computed is None, and `reason` says why."""

    a: str
    b: str
    difference: float | None  # a − b
    se: float | None
    ci95: list[float] | None
    ci95_adjusted: list[float] | None
    t: float | None
    df: float | None
    p: float | None
    p_holm: float | None
    reason: str | None
    cohen_dz: NotRequired[float | None]  # Of a paired test,
    hedges_g: NotRequired[float | None]  # and of Welch's.
    effect: NotRequired[str]  # In a mixed design, the family that it was corrected in,
    segment: NotRequired[str | None]  # and where two groups were compared.


class FTest(TypedDict):
    f: float
    df: list[float]
    p: float


def compare_pairs(matrix: Floats, segments: Sequence[str], unit: float, planned: Sequence[Names] = ()) -> list[Pair]:
    """`matrix` is scaled as for `anova`; `unit` turns its values back into those of the measure."""
    columns = dict(zip(segments, matrix.T, strict=True))
    return corrected([paired_t((a, b), columns[a] - columns[b], unit) for a, b in _chosen(segments, planned)])


def compare_groups(groups: Mapping[str, Floats], unit: float, planned: Sequence[Names] = ()) -> list[Pair]:
    """Welch's t tests, not yet `corrected`."""
    return [welch_t((a, b), groups[a], groups[b], unit) for a, b in _chosen(list(groups), planned)]


def _chosen(names: Sequence[str], planned: Sequence[Names]) -> list[Names]:
    """The planned pairs, as they are spelt in `names`; or, with no plan, all."""
    spelt = {name.casefold(): name for name in names}
    for name in (name for pair in planned for name in pair if name.casefold() not in spelt):
        raise InputError(f"There is no {name!r} to compare. A contrast takes two of {', '.join(names)}.")
    return [(spelt[a.casefold()], spelt[b.casefold()]) for a, b in planned] or list(combinations(names, 2))


def corrected(pairs: list[Pair]) -> list[Pair]:
    """Add Holm's p and Bonferroni's interval. A pair that cannot be tested still counts as one of the family."""
    highest = 0.0
    for rank, (p, at) in enumerate(sorted((pair["p"], at) for at, pair in enumerate(pairs) if pair["p"] is not None)):
        pair = pairs[at]
        assert pair["difference"] is not None and pair["se"] is not None and pair["df"] is not None
        pair["p_holm"] = highest = max(highest, min(1.0, (len(pairs) - rank) * p))
        pair["ci95_adjusted"] = interval(pair["difference"], pair["se"], pair["df"], ALPHA / len(pairs))
    return pairs


def interval(mean: float, se: float, df: float, alpha: float = ALPHA) -> list[float]:
    margin = float(stats.t.isf(alpha / 2, df)) * se
    return [mean - margin, mean + margin]


def welch_anova(groups: Sequence[Floats]) -> FTest | None:
    """The test of equal means that does not assume equal variances; None if some group has no variance."""
    if any(len(own) < 2 or own.std() <= ROUNDING for own in groups):
        return None
    sizes, means, g = np.array([len(own) for own in groups]), np.array([own.mean() for own in groups]), len(groups)
    weights = sizes / np.array([own.var(ddof=1) for own in groups])
    spread = float(np.sum((1 - weights / weights.sum()) ** 2 / (sizes - 1))) / (g**2 - 1)
    f = float(weights @ (means - weights @ means / weights.sum()) ** 2) / (g - 1) / (1 + 2 * (g - 2) * spread)
    df = [g - 1, 1 / (3 * spread)]
    return {"f": f, "df": df, "p": float(stats.f.sf(f, *df))}


def paired_t(names: Names, differences: Floats, unit: float) -> Pair:
    n = len(differences)
    mean = float(differences.mean()) if n else math.nan
    if n < 2:
        reason = "a test needs at least two subjects with every segment"
        return {**_untested(names, mean * unit if n else None, reason), "cohen_dz": None}
    sd = float(differences.std(ddof=1))
    if sd <= ROUNDING:
        return {**_untested(names, mean * unit, "the difference is the same for every subject"), "cohen_dz": None}
    return {**_t_test(names, mean, sd / math.sqrt(n), n - 1, unit), "cohen_dz": mean / sd}


def welch_t(names: Names, a: Floats, b: Floats, unit: float) -> Pair:
    mean = float(a.mean() - b.mean()) if len(a) and len(b) else None
    if mean is None or min(len(a), len(b)) < 2:
        return {
            **_untested(names, mean and mean * unit, "a test needs at least two subjects in each group"),
            "hedges_g": None,
        }
    sizes, variances = np.array([len(a), len(b)]), np.array([a.var(ddof=1), b.var(ddof=1)])
    if (sd := math.sqrt((sizes - 1) @ variances / (sizes.sum() - 2))) <= ROUNDING:
        return {
            **_untested(names, mean * unit, "within each group, every subject has the same value"),
            "hedges_g": None,
        }
    errors = variances / sizes
    df = float(errors.sum() ** 2 / np.sum(errors**2 / (sizes - 1)))
    hedges_g = mean / sd * (1 - 3 / (4 * int(sizes.sum()) - 9))
    return {**_t_test(names, mean, math.sqrt(errors.sum()), df, unit), "hedges_g": hedges_g}


def _untested(names: Names, difference: float | None, reason: str | None) -> Pair:
    return Pair(
        a=names[0], b=names[1], difference=difference, se=None, ci95=None, ci95_adjusted=None, t=None, df=None, p=None,
        p_holm=None, reason=reason,
    )  # fmt: skip


def _t_test(names: Names, mean: float, se: float, df: float, unit: float) -> Pair:
    p, ci95 = float(2 * stats.t.sf(abs(mean / se), df)), interval(mean * unit, se * unit, df)
    return {**_untested(names, mean * unit, None), "se": se * unit, "ci95": ci95, "t": mean / se, "df": df, "p": p}
