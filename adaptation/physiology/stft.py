"""pNN50 without beat detection, from a short-time Fourier transform (Parsinejad 2016)."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from adaptation.physiology.trace import low_pass_kernel, smooth
from holdshort_base.arrays import Bools, Floats

StftWindow = Literal["hamming", "rectangular", "chebyshev"]
PULSE_BAND_HZ = (0.6, 3.3)
NEAR_PEAK = 0.8
FRAMES_AT_ONCE = 2000
_KEPT_EVERY = 25


class Spectrogram(NamedTuple):
    t_s: Floats  # The middle of each frame, from the first sample.
    f_hz: Floats
    power: Floats  # A row a frame.
    frame_hz: Floats  # The instantaneous frequency.


def pulse_frequency_hz(values: Floats, rate_hz: float) -> float:
    """The magnitude-weighted mean of the bins near the spectrum's peak; NaN if there is no spectrum."""
    magnitude = np.abs(np.fft.rfft((values - values.mean()) * _faded_ends(len(values), rate_hz)))
    f_hz = np.fft.rfftfreq(len(values), 1 / rate_hz)
    magnitude[(f_hz < PULSE_BAND_HZ[0]) | (f_hz > PULSE_BAND_HZ[1])] = 0
    magnitude[magnitude < NEAR_PEAK * magnitude.max()] = 0
    return float(f_hz @ magnitude / magnitude.sum()) if magnitude.any() else math.nan


def fundamental(values: Floats, rate_hz: float, pulse_hz: float) -> Floats:
    """The pulse wave without its harmonics and wander, which would leak into a window two beats long."""
    length_s = 10 / pulse_hz
    # Beats can't vary faster than half their own rate, so that is as far as the sidebands reach.
    upper, lower = (low_pass_kernel(edge * pulse_hz, rate_hz, length_s) for edge in (1.5, 0.5))
    return smooth(values - values.mean(), upper - lower)


def stft_pnn50_pct(
    values: Floats, rate_hz: float, pulse_hz: float, window: StftWindow = "hamming", sound: Bools | None = None
) -> float:
    """The share of frames whose change of frequency amounts to over 50 ms between beats.

    Frames that touch a sample outside `sound` are left out. NaN if fewer than three changes remain.
    """
    hop = round(rate_hz / pulse_hz)
    if len(values) < 5 * hop:
        return math.nan
    frame_hz = spectrogram(values, rate_hz, pulse_hz, window).frame_hz
    change_s = -np.diff(frame_hz) * rate_hz / hop / frame_hz[:-1] ** 3
    if sound is not None:
        whole = np.asarray(sliding_window_view(sound, 2 * hop)[::hop].all(axis=1))
        change_s = change_s[whole[1:] & whole[:-1]]
    return 100 * float(np.mean(np.abs(change_s) > 0.050)) if len(change_s) >= 3 else math.nan


def spectrogram(values: Floats, rate_hz: float, pulse_hz: float, window: StftWindow = "hamming") -> Spectrogram:
    """Frames of two beats, one beat apart."""
    hop = round(rate_hz / pulse_hz)
    taper = _taper(window, 2 * hop)
    frames = sliding_window_view(values - values.mean(), len(taper))[::hop]
    # The transform at these frequencies alone equals a finely zero-padded FFT, at a fraction of its cost.
    f_hz = pulse_hz * np.linspace(0.3, 2.0, 1701)
    basis = taper[:, None] * np.exp(-2j * np.pi * np.outer(np.arange(len(taper)) / rate_hz, f_hz))
    frame_hz, kept = np.zeros(len(frames)), []
    for first in range(0, len(frames), FRAMES_AT_ONCE):
        power = np.abs(frames[first : first + FRAMES_AT_ONCE] @ basis) ** 2 + 1e-200
        kept.append(power[:, ::_KEPT_EVERY].copy())
        power[power < NEAR_PEAK * power.max(axis=1, keepdims=True)] = 0
        frame_hz[first : first + FRAMES_AT_ONCE] = power @ f_hz / power.sum(axis=1)
    return Spectrogram(
        (np.arange(len(frames)) + 1) * hop / rate_hz, f_hz[::_KEPT_EVERY], np.concatenate(kept), frame_hz
    )


def _faded_ends(length: int, rate_hz: float) -> Floats:
    """Drift makes a step between the signal's two ends, whose spectrum could outweigh the pulse."""
    from_end_s = np.minimum(np.arange(length), np.arange(length)[::-1]) / rate_hz
    return np.asarray(np.sin(np.pi / 2 * np.minimum(from_end_s / 3, 1)) ** 2)


def _taper(window: StftWindow, length: int) -> Floats:
    if window == "chebyshev":
        from scipy.signal.windows import chebwin

        return np.asarray(chebwin(length, at=50))
    return np.hamming(length) if window == "hamming" else np.ones(length)
