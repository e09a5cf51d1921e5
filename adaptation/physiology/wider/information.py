"""Auto- and cross-mutual information of the interval series (Valderas), and the usual entropies."""

import math

import numpy as np
from scipy.spatial import KDTree

from adaptation.physiology.variability import HF, LF, SERIES_HZ
from holdshort_base.arrays import Floats, Ints

BINS = 32
SHUFFLES = 20
BEAT_LAG_S = 0.6
CROSS_LAG_S = 5.0
AUTO = (
    "amif_beat_decay",
    *(f"amif_{band}_{index}" for band in ("lf", "hf") for index in ("area_s", "peak_decay", "mean_decay")),
)
CROSS = ("cmif_zero_bits", "cmif_max_bits", "cmif_lag_s")
ENTROPIES = ("sample_entropy", "approximate_entropy")


def ranked(series: Floats) -> Ints:
    """Each value's bin, of 32 that are equally full. Equal values share a bin: their order is no signal."""
    return np.searchsorted(np.sort(series), series) * BINS // len(series)


def information_bits(first: Ints, second: Ints, lag: int = 0) -> float:
    """The mutual information of `first` with `second` as it is `lag` samples later."""
    if lag < 0:
        first, second, lag = second, first, -lag
    pairs = first[: len(first) - lag] * BINS + second[lag:]
    joint = np.bincount(pairs, minlength=BINS**2).reshape(BINS, BINS) / len(pairs)
    independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    seen = joint > 0
    return float(joint[seen] @ np.log2(joint[seen] / independent[seen]))


def chance_bits(first: Ints, second: Ints, lag: int = 0) -> float:
    """What unrelated series of this length would show. It is large when they are short."""
    random = np.random.RandomState(0)
    return float(np.mean([information_bits(first, random.permutation(second), lag) for _ in range(SHUFFLES)]))


def auto_information(series: Floats) -> dict[str, float]:
    """The indices of AMIF, the share of a series' information that survives a lag, less chance."""
    bins = ranked(series)
    lags = np.arange(math.ceil(SERIES_HZ / (2 * LF.low_hz)) + 1)
    chance = np.interp(lags, lags[[0, -1]], [chance_bits(bins, bins, int(lag)) for lag in lags[[0, -1]]])
    bits = np.array([information_bits(bins, bins, int(lag)) for lag in lags]) - chance
    if not bits[0] > 1e-9:
        return dict.fromkeys(AUTO, math.nan)
    lags_s, amif = lags / SERIES_HZ, bits / bits[0]
    values = [1 - float(np.interp(BEAT_LAG_S, lags_s, amif))]
    for band in (LF, HF):
        first_s, last_s = 1 / (2 * band.high_hz), 1 / (2 * band.low_hz)
        at_s = np.array([first_s, *lags_s[(lags_s > first_s) & (lags_s < last_s)], last_s])
        curve = np.interp(at_s, lags_s, amif)
        area_s = float(np.trapezoid(curve, at_s))
        values += [area_s, 1 - float(curve.max()), 1 - area_s / (last_s - first_s)]
    return dict(zip(AUTO, values, strict=True))


def cross_information(breathing: Floats, series: Floats) -> dict[str, float]:
    """CMIF less chance. A positive lag means that `series` follows the breathing."""
    first, second = ranked(breathing), ranked(series)
    reach = round(CROSS_LAG_S * SERIES_HZ)
    lags = np.arange(-reach, reach + 1)
    chance = np.interp(abs(lags), [0, reach], [chance_bits(first, second, lag) for lag in (0, reach)])
    bits = np.array([information_bits(first, second, int(lag)) for lag in lags]) - chance
    values = (bits[reach], bits.max(), lags[bits.argmax()] / SERIES_HZ)
    return {name: float(value) for name, value in zip(CROSS, values, strict=True)}


def entropies(intervals_s: Floats) -> dict[str, float]:
    """Sample and approximate entropy, for patterns of two intervals within 0.2 standard deviations."""
    tolerance_s = 0.2 * float(intervals_s.std(ddof=1))

    def matches(values: Floats, length: int) -> Floats:
        patterns = np.lib.stride_tricks.sliding_window_view(values, length)
        return np.asarray(KDTree(patterns).query_ball_point(patterns, tolerance_s, np.inf, return_length=True))

    short, long = matches(intervals_s, 2), matches(intervals_s, 3)
    pairs, longer_pairs = (matches(intervals_s[:-1], 2) - 1).sum(), (long - 1).sum()
    sample = math.log(pairs / longer_pairs) if longer_pairs else math.nan
    approximate = float(np.log(short / len(short)).mean() - np.log(long / len(long)).mean())
    return dict(zip(ENTROPIES, (sample, approximate), strict=True))
