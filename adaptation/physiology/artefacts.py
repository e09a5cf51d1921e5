"""What a pulse sensor gives that is no pulse: a converter's glitch, a lamp's flicker, and mains hum."""

from dataclasses import replace

import numpy as np

from adaptation.physiology.trace import SHORT_HOLE_S, Trace, local_median, median, moving_mean, runs
from holdshort_base.arrays import Bools, Floats

_BLOCK_S = 2.0  # Holds a whole beat.
_WILD = 4.0  # Times the pulse's own height.
_SYMMETRIC = 0.08  # A pulse's even harmonics lean by 0.15 to 0.6 of its fundamental.
_STEADY_HEIGHT = 0.28  # Movement changes the height of a wave by more than this share.
_GROUP = 60  # Beats.


def without_glitches(trace: Trace) -> Trace:
    """Bridge each moment in which the signal is far outside its range. Filtered, it would ring for seconds."""
    values, length = trace.values, round(_BLOCK_S * trace.rate_hz)
    if len(values) < 2 * length:
        return trace
    blocks = np.sort(np.concatenate((values[: len(values) // length * length], values[-length:])).reshape(-1, length))
    lows, highs = blocks[:, length // 10], blocks[:, -length // 10]
    heights = np.concatenate(([0.0], highs - lows, [0.0]))
    margins = _WILD * np.maximum(np.maximum(heights[:-2], heights[2:]), heights[1:-1])
    suspect = (margins > 0) & ((blocks[:, 0] < lows - margins) | (blocks[:, -1] > highs + margins))
    if not suspect.any():
        return trace
    block = np.arange(len(values)) // length
    wild = suspect[block] & ((values < (lows - margins)[block]) | (values > (highs + margins)[block]))
    wild = moving_mean(wild.astype(float), 3) > 0  # The grid smears it over its neighbours.
    whole = trace.whole.copy()
    for start, end in zip(*runs(wild), strict=True):
        whole[start:end] &= end - start < SHORT_HOLE_S * trace.rate_hz
    at = np.arange(len(values))
    return replace(trace, values=np.interp(at, at[~wild], values[~wild]), whole=whole)


def mechanical(trace: Trace, t_s: Floats, heights: Floats, accepted: Bools) -> Bools:
    """Which intervals are a machine's. They are judged in groups, since a sensor may come off at any time."""
    found, intervals_s = np.zeros(len(accepted), bool), np.diff(t_s)
    for at in np.array_split(np.arange(len(accepted)), max(len(accepted) // _GROUP, 1)):
        if accepted[at].mean() > 0.4 and _is_mechanical(trace, t_s[at], heights[at]):
            # It began and ended within the groups on either side, where the rate changes.
            first = max(at[0] - _GROUP, 0)
            like = np.abs(local_median(intervals_s[first : at[-1] + _GROUP], 2) / median(intervals_s[at]) - 1) < 0.15
            like[at - first] = True
            for start, end in zip(*runs(like), strict=True):
                found[first + start : first + end] |= start <= at[0] - first < end
    return found


def _is_mechanical(trace: Trace, t_s: Floats, heights: Floats) -> bool:
    """Whether the wave keeps a clock's time and looks the same backwards. A pulse may do one, but not both."""
    if len(t_s) < 12 or trace.source_hz < 6 or np.std(np.log(heights + 1e-100)) > _STEADY_HEIGHT:
        return False
    # A heart's swings add up over two beats, or cancel over a breath. Noise and a drifting phase do neither.
    one_s, *more_s = (float(np.abs(t_s[2 * k :] - 2 * t_s[k:-k] + t_s[: -2 * k]).mean()) for k in (1, 2, 3, 4))
    if median(np.abs(np.diff(t_s, 2))) > 0.06 and one_s > 0.1:  # This is a pulse amid movement, if it is anything.
        return False
    cancels = (more_s < 0.55 * np.maximum.accumulate([one_s, *more_s[:-1]])).any()
    if one_s > 0.006 and (more_s[0] > 2.1 * one_s or cancels):
        return False
    # Aligned beat by beat, noise would take the shape that it was aligned by.
    cycles = np.concatenate(([0.0], np.cumsum(np.maximum(np.round(np.diff(t_s) / median(np.diff(t_s))), 1))))
    middles_s, cycles = (np.convolve(series, np.full(5, 0.2), "valid") for series in (t_s, cycles))
    span = trace.span(middles_s[0], middles_s[-1])
    turns = np.exp(
        -2j * np.pi * np.interp(trace.start_s + np.arange(span.start, span.stop) / trace.rate_hz, middles_s, cycles)
    )
    slopes = np.gradient(trace.values[span]) * np.hanning(len(turns)) ** 0.5
    one, two, four = (np.sum(slopes * turns**order) / (1j * order) for order in (1, 2, 4))
    lean = np.hypot((two * np.exp(-2j * np.angle(one))).imag, (four * np.exp(-4j * np.angle(one))).imag)
    return bool(lean < _SYMMETRIC * abs(one))
