"""Finding beats in a pulse wave: Elgendi's two moving means, then checks on each beat's shape and timing.

The live window and the offline analysis both run this code, so it needs numpy alone.
"""

import numpy as np

from adaptation.physiology.artefacts import mechanical
from adaptation.physiology.intervals import SHORTEST_S, Beats, Verdict, regular
from adaptation.physiology.trace import (
    Trace,
    band_pass_kernel,
    local_median,
    low_pass_kernel,
    median,
    moving_mean,
    runs,
    smooth,
)
from holdshort_base.arrays import Bools, Floats, Ints

PULSE_HZ = 64.0
BAND_PASS = band_pass_kernel(0.5, 8.0, PULSE_HZ)
PEAK_POINTS, BEAT_POINTS = 7, 43  # Elgendi's 111 ms and 667 ms.
UPSTROKE = np.arange(-16, 1)  # The steepest rise lies within 250 ms before the peak.
SHAPE = np.arange(-12, 21)  # A beat's foot, upstroke and peak, around its steepest rise.
SHAPE_TAPER = np.hanning(len(SHAPE) + 2)[1:-1] ** 0.5
LEAD_UP = np.arange(-25, 21)
TIMED = np.arange(-8, 15)  # The part of the shape that sets the time.
SHIFTS = np.arange(-4, 5)
PEERS = 100  # A beat is compared with about this many around it: the shape changes with posture and warmth.
LEAST_LIKENESS = 0.8
CLIPPED_SHARE = 0.25
VIBRATION_LAGS = np.arange(6, 18)  # Periods too short for a heart: 3.8 to 10.7 Hz.

NO_BEATS = Beats(np.zeros(0), np.zeros(0, int), np.zeros(0))


def is_flat(values: Floats) -> bool:
    return float(values.max() - values.min()) <= 1e-9 * float(np.abs(values).max())


def find_beats(trace: Trace) -> Beats:
    """The beats of a pulse wave on the `PULSE_HZ` grid, whichever way up it is."""
    if len(trace.values) < 2 * PULSE_HZ or is_flat(trace.values):
        return NO_BEATS
    wave = smooth(trace.values - trace.values.mean(), BAND_PASS)
    if trace.source_hz < 15:  # Straight lines between sparse samples have corners that pass for beats.
        wave = smooth(wave, low_pass_kernel(0.5 * trace.source_hz, PULSE_HZ, 4.0))
    slope = np.concatenate(([0.0], wave[2:] - wave[:-2], [0.0]))
    inverted = _falls_faster_than_it_rises(slope)
    if inverted:
        wave, slope = -wave, -slope
    rises = _steepest_rises(_peaks(wave), slope)
    if _are_second_flanks(rises, slope):
        inverted, wave, slope = not inverted, -wave, -slope
        rises = _steepest_rises(_peaks(wave), slope)
    if len(rises) < 2:
        return NO_BEATS
    rises, fractions = _aligned(rises, wave)
    t_s = (rises + fractions) / PULSE_HZ
    shapes = wave[rises[:, None] + SHAPE]
    heights = shapes.max(axis=1) - shapes.min(axis=1)
    groups = np.array_split(_normalised(shapes), max(len(shapes) // PEERS, 1))
    alike = np.concatenate([_like_the_typical(group) for group in groups])

    verdicts = np.where(regular(t_s[1:] - t_s[:-1]), Verdict.ACCEPTED.value, Verdict.IRREGULAR.value)
    verdicts[~(alike[1:] & alike[:-1])] = Verdict.MISSHAPEN
    verdicts[mechanical(trace, trace.start_s + t_s, heights, verdicts == Verdict.ACCEPTED.value)] = Verdict.MECHANICAL
    verdicts[_share(_on_rail(trace.values), rises) > CLIPPED_SHARE] = Verdict.CLIPPED
    if not trace.whole.all():
        holed = ~trace.whole[rises[:, None] + TIMED].all(axis=1)
        verdicts[holed[1:] | holed[:-1]] = Verdict.GAP
        verdicts[_share(moving_mean(1.0 - trace.present, 17) > 0, rises) > 0] = Verdict.GAP
    # Amid movement, some waves look right and fall in step by chance.
    accepted = verdicts == Verdict.ACCEPTED.value
    verdicts[accepted & (local_median(accepted.astype(float), 5) < 0.5)] = Verdict.IRREGULAR
    return Beats(trace.start_s + t_s, verdicts, heights, inverted)


def _falls_faster_than_it_rises(slope: Floats) -> bool:
    """Blood arrives faster than it drains. Each two seconds cast one vote, so an artefact can't decide."""
    pieces = slope[: len(slope) // 128 * 128].reshape(-1, 128)
    squares = pieces * pieces
    power = squares.mean(axis=1)
    skew = (squares * pieces).mean(axis=1) / (power + 1e-6 * power.mean() + 1e-100) ** 1.5
    return bool(np.minimum(np.maximum(skew, -1), 1).sum() < -1e-6)


def _are_second_flanks(rises: Ints, slope: Floats) -> bool:
    """A beat begins out of calm. If a steep flank comes just before, that was the upstroke, and this an undershoot."""
    rises = rises[rises + LEAD_UP[0] >= 0]
    if len(rises) < 5:
        return False
    typical = median(slope[rises[:, None] + LEAD_UP].T)
    steepest, before, after = typical.max(), -typical[LEAD_UP < 0].min(), -typical[LEAD_UP > 0].min()
    calm = np.abs(typical[LEAD_UP < -12]) < 0.12 * steepest  # At the wrist, a beat follows a long and growing fall.
    return bool(before > 0.55 * steepest and before > 1.15 * after and calm.sum() >= 4)


def _peaks(wave: Floats) -> Ints:
    energy = np.maximum(wave, 0) ** 2
    beat = moving_mean(energy, BEAT_POINTS)
    # The median, where Elgendi has the mean: one violent movement must not hide every other beat.
    offset = 0.02 * float(median(beat[::16])) + 1e-15 * float(energy.max())
    starts, ends = runs(moving_mean(energy, PEAK_POINTS) > beat + offset)
    wide = ends - starts >= PEAK_POINTS - 1
    starts, ends = starts[wide], ends[wide]
    inside = np.minimum(starts[:, None] + np.arange(32), ends[:, None] - 1)
    return np.asarray(starts + wave[inside].argmax(axis=1))


def _steepest_rises(peaks: Ints, slope: Floats) -> Ints:
    """One point a beat. Reflected waves move and split the peak, but leave the upstroke alone."""
    before = np.maximum(peaks[:, None] + UPSTROKE, 0)
    rises = before[np.arange(len(peaks)), slope[before].argmax(axis=1)]
    rises = rises[(rises + SHAPE[0] + SHIFTS[0] >= 0) & (rises + SHAPE[-1] + SHIFTS[-1] < len(slope))]
    while len(rises) > 2:
        steps, steep = rises[1:] - rises[:-1], slope[rises]
        too_close = steps < SHORTEST_S * PULSE_HZ
        # A dicrotic wave follows its beat closely, and rises far more gently.
        echo = (steps < 0.5 * PULSE_HZ) & (steep[1:] < 0.5 * steep[:-1])
        echo |= (steps < 0.6 * PULSE_HZ) & _every_other_is_weak(steep)[1:]
        later_loses = steep[1:] <= steep[:-1] * (1 + 1e-9)
        drop = np.concatenate(([False], (too_close & later_loses) | echo))
        drop[:-1] |= too_close & ~later_loses
        if not drop.any():
            break
        rises = rises[~drop]
    return np.asarray(rises)


def _every_other_is_weak(steep: Floats) -> Bools:
    """A strong dicrotic wave, which would double the rate, shows only by alternating with the beats."""
    if len(steep) < 12:
        return np.zeros(len(steep), bool)
    weak = steep[1:-1] < 0.85 * np.minimum(steep[:-2], steep[2:])
    weak = np.concatenate((weak[5:0:-1], weak, weak[-2:-7:-1]))
    return np.asarray(weak[:-8] & weak[2:-6] & weak[4:-4] & weak[6:-2] & weak[8:])


def _aligned(rises: Ints, wave: Floats) -> tuple[Ints, Floats]:
    """Where the typical beat fits each beat best: a grid point, and a fraction of a step.

    Fitting the whole shape averages out noise that would move any single point. Each beat is fitted alone,
    so no variability between beats is smoothed away.
    """
    typical = median(_normalised(wave[rises[:, None] + SHAPE]).T)
    template = SHAPE_TAPER * (typical - typical @ SHAPE_TAPER / SHAPE_TAPER.sum())
    fit = np.correlate(wave, template, mode="valid")
    best = rises + SHIFTS[1 + fit[(rises + SHAPE[0])[:, None] + SHIFTS[1:-1]].argmax(axis=1)]
    return best, _vertex(fit, best + SHAPE[0])


def _like_the_typical(shapes: Floats) -> Bools:
    """Which shapes resemble their median. None does if that repeats within itself, as tremor or hum does."""
    typical = _normalised(median(shapes.T))
    overlaps = np.correlate(typical, typical, mode="full")[len(typical) - 1 + VIBRATION_LAGS]
    energy = np.cumsum(typical * typical)
    both = energy[-1 - VIBRATION_LAGS] + energy[-1] - energy[VIBRATION_LAGS - 1]
    vibrates = bool((2 * overlaps > 0.9 * both).any())
    return np.asarray((shapes @ typical > LEAST_LIKENESS) & (not vibrates))


def _vertex(values: Floats, at: Ints) -> Floats:
    """How far from each of `at` the parabola through it and its neighbours peaks."""
    left, middle, right = values[at - 1], values[at], values[at + 1]
    bend = np.maximum(2 * middle - left - right, 1e-100)
    return np.asarray(np.minimum(np.maximum((right - left) / (2 * bend), -0.5), 0.5))


def _normalised(shapes: Floats) -> Floats:
    """Shapes with no mean and unit length, so that the product of two is their correlation."""
    centred = shapes - shapes.sum(axis=-1, keepdims=True) / shapes.shape[-1]
    return np.asarray(centred / (np.sqrt((centred * centred).sum(axis=-1, keepdims=True)) + 1e-100))


def _on_rail(values: Floats) -> Bools:
    """Where the signal is held at a limit that it ran into, as opposed to a level that it settled on."""
    low, high = values.min(), values.max()
    held = np.zeros(len(values), bool)
    for rail in (low, high):
        at_rail = np.abs(values - rail) < 1e-12 * max(abs(low), abs(high))
        if at_rail.sum() > 8:
            steps = np.abs(values[1:] - values[:-1])
            if steps[at_rail[1:] != at_rail[:-1]].mean() > 0.05 * steps.mean():
                held |= at_rail
    return held


def _share(mask: Bools, rises: Ints) -> Floats:
    """The share of each interval that lies under `mask`."""
    return np.asarray(np.add.reduceat(mask, rises, dtype=float)[:-1] / np.maximum(rises[1:] - rises[:-1], 1))
