"""Telling jitter, bursts and lost packets apart.

A device samples evenly, so a stamp is the row's number times the step, plus a lag. Jitter and bursts move the lag
to and fro, and are smoothed away. A loss raises it for good, and is kept as a gap.
"""

from dataclasses import dataclass

import numpy as np

from adaptation.physiology.timing.jumps import LEVEL_S, Jump, Staircase, fit_staircase
from adaptation.physiology.timing.packets import ROUNDING_S, Packets, are_even, bursts, packets
from adaptation.physiology.trace import GAP_S, SHORT_HOLE_S
from holdshort_base.arrays import Bools, Floats

FEWEST_STAMPS = 8
_SMALL_S = 0.045  # Losses of a few samples are many, and a gap round each would leave no beats.
_BEAT_S = 0.8
_MOST_UNSURE = 0.3


@dataclass(frozen=True)
class Timing:
    t_s: Floats
    """For each row. Where the stamps were right, the very same array."""
    cause: str = ""
    """Why they were not: "jitter" or "bursts"."""
    unsure: Bools | None = None
    """The rows beside a loss whose exact place or length is unknown. No beat should be timed across them."""
    error_s: float = 0.0
    """The RMSSD that losses which could not be placed would give to a perfectly steady pulse."""


def recover(stamps_s: Floats, values: Floats, rate_hz: float | None = None) -> Timing:
    """From finite stamps, in the order in which the samples came. `rate_hz` is the rate that the device declares."""
    if len(stamps_s) < FEWEST_STAMPS:
        return Timing(stamps_s)
    since_s = stamps_s - stamps_s[0]
    found = bursts(since_s, rate_hz)
    if found is None and rate_hz and np.mean(np.abs(np.diff(since_s)) < min(0.001, 0.1 / rate_hz)) > 0.9:
        # Only a burst or two so far: too few to measure the rate by.
        return Timing(stamps_s[-1] - np.arange(len(stamps_s))[::-1] / rate_hz, "bursts")
    if since_s[-1] <= 0 or (found is None and are_even(since_s, values)):
        return Timing(stamps_s)
    found = found or packets(since_s)
    if not found.step_s > 0 or len(found.rows) < 3:
        return Timing(stamps_s)
    t_s, unsure, error_s = _fit(found, rate_hz)
    if found.kind != "burst" and _stamps_suit_better(since_s, t_s, values, found.step_s):
        return Timing(stamps_s)
    cause = "bursts" if found.kind == "burst" else "jitter"
    if unsure.mean() > _MOST_UNSURE:  # Without those rows, not even the heart rate would be left.
        return Timing(stamps_s[0] + t_s, cause, None, max(error_s, _SMALL_S))
    return Timing(stamps_s[0] + t_s, cause, unsure if unsure.any() else None, error_s)


def _staircase(found: Packets, rate_hz: float | None) -> Staircase:
    declared = rate_hz is not None and abs(found.step_s * rate_hz - 1) < 0.03
    first = fit_staircase(found, 1 / rate_hz if rate_hz and declared else found.step_s)
    if not first.jumps and not _wander_s2_per_s(first.lags_s, first.jitter_s, first.reach):
        return first
    if sluggish := _sluggish(found, first):
        return sluggish
    # Losses lengthen the step that was measured, and then pass for part of the slope.
    others = [fit_staircase(found, share * found.step_s) for share in (() if declared else (0.985, 0.97))]
    return min([first, *others], key=lambda fit: fit.misfit(first.jitter_s))


def _sluggish(found: Packets, first: Staircase) -> Staircase | None:
    """Jitter that lasts over several stamps looks like jumps. Unlike losses, it averages out over seconds."""
    short, long = max(first.reach // 8, 1), first.reach // 2
    if len(found.rows) < 4 * long:
        return None
    steps_s = np.diff(found.stamps_s - found.rows * found.step_s)
    steps_s[np.abs(steps_s) > GAP_S] = 0
    lags_s, rows = np.cumsum(steps_s), found.rows[1:] - found.rows[1:].mean()
    lags_s -= rows * (rows @ lags_s) / (rows @ rows)
    brief_s2 = _changes_s2(lags_s, short)
    if _changes_s2(lags_s, long) > 0.6 * brief_s2:
        return None
    return fit_staircase(found, found.step_s, (brief_s2 * short / 2) ** 0.5)


def _changes_s2(lags_s: Floats, width: int) -> float:
    """The mean squared change from the mean of `width` lags to that of the next."""
    sums_s = np.concatenate(([0.0], np.cumsum(lags_s)))
    return float(np.mean((sums_s[2 * width :] - 2 * sums_s[width:-width] + sums_s[: -2 * width]) ** 2)) / width**2


def _fit(found: Packets, rate_hz: float | None) -> tuple[Floats, Bools, float]:
    """Each row's time, the unsure rows, and the RMSSD that the remaining errors would give by themselves."""
    step_s, jitter_s, reach, kept, lags_s, jumps, _ = _staircase(found, rate_hz)
    packet, rows = found.size, found.rows[kept]
    ends, count = found.ends[kept], int(found.ends[-1])
    lost_s, unsure, squares_s2 = np.zeros(count), np.zeros(count, bool), 0.0
    small_s = max(_SMALL_S, min(3.5 * step_s, SHORT_HOLE_S)) if found.kind == "single" else _SMALL_S
    for jump in jumps:
        size_s, known = _size_s(jump, step_s, packet if found.kind != "single" else 1)
        first, last = int(ends[jump.earliest - 1]), int(found.ends[kept[jump.latest] - 1])
        following = ends[jump.latest] - last
        # A short burst lost samples of its own, and a mean of several stamps hides the place among them.
        if following < packet - 1 if found.kind == "burst" else found.kind == "single" and packet > 1:
            first, last = max(first - packet * (found.kind == "single"), 0), min(last + following, count - 1)
        squares_s2 += 0 if known else 2 * min(jump.error_s, _SMALL_S / 4) ** 2
        if abs(size_s) < small_s:
            # Spread over where it could be, the jump is nearest to the truth. A beat there is off by about a quarter
            # of it, and one beat's error counts six times over in the squared differences.
            squares_s2 += 6 * min((last - first) * step_s / _BEAT_S, 1) * (size_s / 4) ** 2
            if not known and step_s < jitter_s:  # It may be the sum of single losses, at any times since the last.
                squares_s2 += abs(size_s) * step_s
            lost_s[first : last + 1] += size_s / (last + 1 - first)
            continue
        lost_s[ends[jump.at - 1]] += size_s
        if not known and (size_s < 0 or jump.error_s > _SMALL_S / 4):  # Leave a gap: no interval is taken across one.
            short = round((1.1 * GAP_S - size_s) / step_s) - (last - first)
            first, last = first - max(short, 0) // 2, last + (max(short, 0) + 1) // 2
        unsure[max(first, 0) : last] = True
    lost_s = np.cumsum(lost_s)
    lags_s = lags_s - lost_s[ends - 1]
    every = np.arange(count)
    t_s = every * step_s + lost_s + np.interp(every, rows, _smoothed(lags_s, reach))
    if rate_hz and abs(step_s * rate_hz - 1) < 0.001 and not jumps:  # Every sample is there.
        return t_s, unsure, 0.0
    per_s = squares_s2 / (count * step_s) + 2 * _wander_s2_per_s(lags_s, jitter_s, reach)
    return t_s, unsure, float(np.sqrt(per_s * _BEAT_S))


def _size_s(jump: Jump, step_s: float, packet: int) -> tuple[float, bool]:
    """A whole number of packets or of samples, where the jump leaves no other choice; and whether it is exact."""
    for unit_s in (packet * step_s, step_s):
        nearest_s = max(round(jump.size_s / unit_s), 1) * unit_s
        if abs(jump.size_s - nearest_s) < max(3 * jump.error_s, ROUNDING_S) and 7 * jump.error_s < unit_s:
            return nearest_s, True
    return jump.size_s, jump.size_s > 0 and jump.error_s < ROUNDING_S and step_s < 4 * ROUNDING_S


def _smoothed(lags_s: Floats, reach: int) -> Floats:
    """Clocks drift, so the lag is followed, but too slowly to change one beat against the next."""
    at = np.arange(len(lags_s))
    starts, ends = np.maximum(at - reach, 0), np.minimum(at + reach + 1, len(at))
    for _ in range(2):
        sums_s = np.concatenate(([0.0], np.cumsum(lags_s)))
        lags_s = (sums_s[ends] - sums_s[starts]) / (ends - starts)
    return lags_s


def _wander_s2_per_s(lags_s: Floats, jitter_s: float, reach: int) -> float:
    """Losses too small to find one by one add up to a random walk, which jitter does not."""
    width = max(reach // 4, 2)
    if len(lags_s) < 6 * width:
        return 0.0
    by_jitter = 2 * jitter_s**2 / width * (1 + 5 * (width / len(lags_s)) ** 0.5)
    seconds = LEVEL_S * width / reach
    return max(_changes_s2(lags_s, width) - by_jitter, 0.0) / (2 / 3 * seconds)


def _stamps_suit_better(stamps_s: Floats, t_s: Floats, values: Floats, step_s: float) -> bool:
    """A camera's frames are truly uneven. Then the wave is smoother at its stamps than at even times."""
    stride = max(round(0.01 / step_s), 1)
    middles = np.arange(2 * stride, len(values) - 2 * stride, max(len(values) // 20_000, 1))
    rows = middles + stride * np.arange(-2, 3)[:, None]
    rows = rows[:, np.isfinite(values[rows]).all(axis=0)]
    if not rows.size or np.mean(np.diff(stamps_s) < 0) > 0.01:
        return False
    return _roughness(stamps_s[rows], values[rows]) <= 0.95 * _roughness(t_s[rows], values[rows])


def _roughness(t_s: Floats, values: Floats) -> float:
    """How far sets of five points are from a cubic, scaled so that noise counts alike at any spacing."""
    apart_s = t_s[:, None] - t_s[None]
    weights = 1 / np.where(np.abs(apart_s) < 1e-6, 1e-6, apart_s).prod(axis=1)
    misfits = (weights * np.clip(values - values[2], -1e15, 1e15)).sum(axis=0) / np.sqrt((weights**2).sum(axis=0))
    return float(np.abs(misfits).mean())
