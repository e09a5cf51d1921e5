"""The tests of a one-way repeated-measures design, on a complete subjects × segments matrix.

The matrix is scaled so that its largest value is near 1, so one threshold can tell variance from rounding.
"""

import math
from typing import TypedDict, cast

import numpy as np
from scipy import linalg, stats

from holdshort_base.arrays import Floats

ALPHA = 0.05
ROUNDING = 1e-13


class Univariate(TypedDict):
    f: float | None
    df: list[float] | None
    p: float | None
    partial_eta_squared: float | None
    generalised_eta_squared: float | None
    observed_power: float | None
    epsilon: float | None
    df_gg: list[float] | None
    p_gg: float | None
    observed_power_gg: float | None


class Mauchly(TypedDict):
    mauchly_w: float | None
    mauchly_chi2: float | None
    mauchly_df: int | None
    mauchly_p: float | None


class Multivariate(TypedDict):
    multivariate_f: float | None
    multivariate_df: list[float] | None
    multivariate_p: float | None
    wilks_lambda: float | None
    multivariate_power: float | None


class Anova(Univariate, Mauchly, Multivariate):
    reasons: dict[str, str]  # Why each figure that is None could not be computed, under its key.


def anova(matrix: Floats) -> Anova:
    """Every test that the data allow."""
    n, k = matrix.shape
    result = cast(Anova, dict.fromkeys(Anova.__annotations__))

    def finish(reason: str) -> Anova:
        result["reasons"] = {key: reason for key, value in result.items() if value is None and key != "reasons"}
        return result

    if k < 2:
        return finish("a comparison needs at least two segments")
    if n < 2:
        return finish("a test needs at least two subjects with every segment")
    contrasts = matrix @ linalg.helmert(k).T
    effect = contrasts.mean(axis=0)
    # Everything follows from the contrasts' principal axes, which also show a singular covariance reliably.
    _, singular, axes = np.linalg.svd(contrasts - effect, full_matrices=False)
    rank = int(np.sum(singular > ROUNDING * math.sqrt(matrix.size)))
    variances = singular**2 / (n - 1)
    if rank == 0:
        return finish("every subject changes by the same amounts, so there is no error variance")
    result = {**result, **_univariate(matrix, effect, variances)}
    if n < k:
        return finish("there are fewer subjects than segments")
    if rank < k - 1:
        return finish("some difference between segments is the same for every subject")
    result = {**result, **_multivariate(n, axes @ effect, variances)}
    if k > 2:
        result = {**result, **mauchly(n - 1, variances)}
    return finish("with two segments, sphericity always holds")


def _univariate(matrix: Floats, effect: Floats, variances: Floats) -> Univariate:
    n, k = matrix.shape
    df: list[float] = [k - 1, (k - 1) * (n - 1)]
    effect_ss = float(n * effect @ effect)
    error_ss = float((n - 1) * variances.sum())
    within_segments_ss = float(np.sum((matrix - matrix.mean(axis=0)) ** 2))
    f = (effect_ss / df[0]) / (error_ss / df[1])
    epsilon = greenhouse_geisser(variances, k)
    df_gg = [epsilon * value for value in df]
    return {
        "f": f,
        "df": df,
        "p": float(stats.f.sf(f, *df)),
        "partial_eta_squared": effect_ss / (effect_ss + error_ss),
        "generalised_eta_squared": effect_ss / (effect_ss + within_segments_ss),
        "observed_power": observed_power(f, *df),
        "epsilon": epsilon,
        "df_gg": df_gg,
        "p_gg": float(stats.f.sf(f, *df_gg)),
        "observed_power_gg": observed_power(f, *df_gg),
    }


def _multivariate(n: int, effect_on_axes: Floats, variances: Floats) -> Multivariate:
    """Hotelling's T². With one group, Pillai's, Wilks', Hotelling's and Roy's tests all give this F."""
    t_squared = float(n * np.sum(effect_on_axes**2 / variances))
    df: list[float] = [len(variances), n - len(variances)]
    f = t_squared / (n - 1) * df[1] / df[0]
    return {
        "multivariate_f": f,
        "multivariate_df": df,
        "multivariate_p": float(stats.f.sf(f, *df)),
        "wilks_lambda": 1 / (1 + t_squared / (n - 1)),
        "multivariate_power": observed_power(f, *df),
    }


def greenhouse_geisser(variances: Floats, k: int) -> float:
    """Epsilon, from the variances along the principal axes of the contrasts among k segments."""
    return min(1.0, float(variances.sum() ** 2 / ((k - 1) * np.sum(variances**2))))


def mauchly(error_df: int, variances: Floats) -> Mauchly:
    """Mauchly's W, with Box's second-order approximation of its p."""
    d = len(variances)
    log_w = min(0.0, float(np.sum(np.log(variances / variances.mean()))))
    size = error_df - (2 * d**2 + d + 2) / (6 * d)
    chi2, df = size * abs(log_w), d * (d + 1) // 2 - 1
    weight = (d + 2) * (d - 1) * (d - 2) * (2 * d**3 + 6 * d**2 + 3 * d + 2) / (288 * (d * size) ** 2)
    first, second = stats.chi2.sf(chi2, [df, df + 4])
    p = min(1.0, float(first + weight * (second - first)))
    return {"mauchly_w": math.exp(log_w), "mauchly_chi2": chi2, "mauchly_df": df, "mauchly_p": p}


def observed_power(f: float, df_effect: float, df_error: float) -> float:
    """Power at ALPHA as SPSS defines it: the noncentrality is F times the effect's degrees of freedom."""
    noncentrality = f * df_effect
    # scipy's noncentral F is unreliable at both extremes, where the answer is known.
    if noncentrality < 1e-12:
        return ALPHA
    critical = stats.f.isf(ALPHA, df_effect, df_error)
    if f > 100 * critical:
        return 1.0
    return float(stats.ncf.sf(critical, df_effect, df_error, noncentrality))
