"""The power of a two-sided t test, and the number of subjects that gives a wanted power."""

import math
from bisect import bisect_left

from scipy import stats

MOST_PER_GROUP = 100_000


def power_of(effect: float, per_group: float, paired: bool, alpha: float) -> float:
    """`effect` is Cohen's d for two groups of equal size, and d_z for one group that is measured twice."""
    df = per_group - 1 if paired else 2 * (per_group - 1)
    shift = abs(effect) * math.sqrt(per_group if paired else per_group / 2)
    critical = stats.t.isf(alpha / 2, df)
    # scipy gives NaN for a tail that is too small to compute.
    tails = [float(stats.nct.sf(critical, df, sign * shift)) for sign in (1, -1)]
    return min(1.0, (1.0 if math.isnan(tails[0]) else tails[0]) + (0.0 if math.isnan(tails[1]) else tails[1]))


def per_group_for(effect: float, power: float, paired: bool, alpha: float) -> int | None:
    """The fewest subjects in each group that reach `power`; None if `MOST_PER_GROUP` do not."""
    sizes = range(2, MOST_PER_GROUP + 1)
    at = bisect_left(sizes, power, key=lambda size: power_of(effect, size, paired, alpha))
    return sizes[at] if at < len(sizes) else None
