"""Samples at any rate, even or not, brought onto an even grid; and the filters that run on it."""

from dataclasses import dataclass

import numpy as np

from holdshort_base.arrays import Bools, Floats, Ints

GAP_S = 0.4  # Longer than a step at 4 Hz with jitter, and about the shortest beat that could hide in it.
SHORT_HOLE_S = 0.13  # A straight line across more of a beat than this can move its time by 10 ms.
SLOW_GAP_S = 1.5  # Conductance changes slowly, and some loggers take it once a second.
LARGEST_VALUE = 1e15  # Beyond any converter; such values mean "missing", and their squares would overflow.


@dataclass(frozen=True)
class Trace:
    """A signal on an even grid. Gaps are bridged by straight lines, and marked in `present`."""

    start_s: float
    rate_hz: float
    values: Floats
    present: Bools
    source_hz: float
    """The rate of the samples behind it, up to about `rate_hz`."""
    whole: Bools
    """Like `present`, but false in any hole longer than `SHORT_HOLE_S` too."""

    @property
    def t_s(self) -> Floats:
        return self.start_s + np.arange(len(self.values)) / self.rate_hz

    def span(self, start_s: float, end_s: float) -> slice:
        """The grid points from `start_s` up to, but without, `end_s`."""
        edges = np.ceil((np.array([start_s, end_s]) - self.start_s) * self.rate_hz - 1e-6)
        first, last = np.clip(edges, 0, len(self.values))
        return slice(int(first), int(last))


def usable(t_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The samples whose time and value are both numbers."""
    t_s, values = np.asarray(t_s, dtype=float), np.asarray(values, dtype=float)
    if t_s.ndim != 1 or t_s.shape != values.shape:
        raise ValueError(f"times and values must be two rows of one length, not {t_s.shape} and {values.shape}")
    keep = (np.abs(values) < LARGEST_VALUE) & (np.abs(t_s) < 1e12)
    return (t_s, values) if keep.all() else (t_s[keep], values[keep])


def resample(t_s: Floats, values: Floats, rate_hz: float, gap_s: float = GAP_S) -> Trace:
    """Average the samples within each step of the grid, then interpolate between those averages."""
    t_s, values = usable(t_s, values)
    if not len(t_s):
        return interpolate(t_s, values, rate_hz)
    if (t_s[1:] < t_s[:-1]).any():
        order = np.argsort(t_s, kind="stable")
        t_s, values = t_s[order], values[order]
    bins = np.floor(t_s * rate_hz)
    starts = np.flatnonzero(np.concatenate(([True], bins[1:] != bins[:-1])))
    counts = np.diff(starts, append=len(t_s))
    return interpolate(np.add.reduceat(t_s, starts) / counts, np.add.reduceat(values, starts) / counts, rate_hz, gap_s)


def interpolate(t_s: Floats, values: Floats, rate_hz: float, gap_s: float = GAP_S) -> Trace:
    """Put rising times, no denser than the grid, onto the grid."""
    if len(t_s) < 2:
        present = np.ones(len(t_s), bool)
        return Trace(float(t_s[0]) if len(t_s) else 0.0, rate_hz, values, present, 0.0, present)
    since_s = t_s - t_s[0]
    grid_s = np.arange(int(since_s[-1] * rate_hz + 1e-3) + 1) / rate_hz
    steps_s = since_s[1:] - since_s[:-1]
    gaps = steps_s > gap_s
    bridged_s = steps_s if gaps.all() or not gaps.any() else steps_s[~gaps]
    source_hz = len(bridged_s) / max(float(bridged_s.sum()), 1e-9)
    holes = steps_s > min(max(SHORT_HOLE_S, 1.6 / source_hz), gap_s)
    present = whole = np.ones(len(grid_s), bool)
    if holes.any():
        before = np.minimum(np.searchsorted(since_s, grid_s + 1e-6) - 1, len(gaps) - 1)
        present, whole = ~gaps[before], ~holes[before]
    return Trace(float(t_s[0]), rate_hz, np.interp(grid_s, since_s, values), present, source_hz, whole)


def low_pass_kernel(cutoff_hz: float, rate_hz: float, length_s: float = 2.0) -> Floats:
    """A Hamming-windowed sinc with unit gain at 0 Hz."""
    half = round(length_s * rate_hz / 2)
    kernel = np.sinc(2 * cutoff_hz / rate_hz * np.arange(-half, half + 1)) * np.hamming(2 * half + 1)
    return np.asarray(kernel / kernel.sum())


def band_pass_kernel(low_hz: float, high_hz: float, rate_hz: float, length_s: float = 3.0) -> Floats:
    """The response of a second-order Butterworth band-pass run forwards and backwards, as an FIR kernel."""
    f_hz = np.fft.rfftfreq(4096, 1 / rate_hz)[1:]
    gain = 1 / (1 + ((f_hz**2 - low_hz * high_hz) / (f_hz * (high_hz - low_hz))) ** 4)
    half = round(length_s * rate_hz / 2)
    taper = np.hanning(2 * half + 1) ** 0.25
    kernel = np.roll(np.fft.irfft(np.concatenate(([0.0], gain))), half)[: 2 * half + 1] * taper
    return np.asarray(kernel - taper * kernel.sum() / taper.sum())


def smooth(values: Floats, kernel: Floats) -> Floats:
    """Apply a symmetric kernel with no delay, mirroring the signal at its ends."""
    half = len(kernel) // 2
    if len(values) > half:
        padded = np.concatenate((values[half:0:-1], values, values[-2 : -half - 2 : -1]))
    else:
        padded = np.pad(values, half, mode="reflect")
    return np.convolve(padded, kernel, mode="valid")


def moving_mean(values: Floats, length: int) -> Floats:
    """The mean over an odd `length` of points around each, holding the signal's ends."""
    half = length // 2
    padded = np.concatenate((np.full(half, values[0]), values, np.full(half, values[-1])))
    return np.convolve(padded, np.full(2 * half + 1, 1 / (2 * half + 1)), mode="valid")


def median(values: Floats) -> Floats:
    """The median along the last axis. On a few dozen values, `np.median` takes ten times as long."""
    ordered = np.sort(values)
    count = ordered.shape[-1]
    return np.asarray((ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2)


def local_median(values: Floats, reach: int) -> Floats:
    """The median of each value with `reach` neighbours a side; near the ends, of as many nearest values."""
    length = min(2 * reach + 1, len(values))
    first = np.minimum(np.maximum(np.arange(len(values)) - reach, 0), len(values) - length)
    return median(values[first[:, None] + np.arange(length)])


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Where each run of true values starts, and where it has ended."""
    padded = np.concatenate(([False], mask, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]
