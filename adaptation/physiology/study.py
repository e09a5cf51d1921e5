"""The signal processing of Parsinejad 2016: peaks of the low-passed pulse, and the level of conductance."""

import numpy as np

from adaptation.physiology.intervals import SHORTEST_S, Beats, beats_at
from adaptation.physiology.trace import Trace, low_pass_kernel, median, resample, smooth
from holdshort_base.arrays import Floats

PEAK_HZ = 256.0
CONDUCTANCE_HZ = 60.0
SCL_TRIM_S = 10.0


def peak_beats(t_s: Floats, values: Floats) -> Beats:
    """Peaks after a 6 Hz low-pass. Their least prominence and the rule on intervals are our choices."""
    from scipy.signal import find_peaks

    trace = resample(t_s, values, PEAK_HZ)
    piece = round(2 * PEAK_HZ)
    if len(trace.values) < piece:
        return beats_at(np.zeros(0))
    wave = smooth(trace.values, low_pass_kernel(6.0, PEAK_HZ))
    height = float(median(np.ptp(wave[: len(wave) // piece * piece].reshape(-1, piece), axis=1)))
    peaks, _ = find_peaks(wave, distance=SHORTEST_S * PEAK_HZ, prominence=0.3 * height, wlen=2 * piece)
    return beats_at(trace.t_s[peaks[trace.present[peaks]]])


def conductance_level(trace: Trace) -> Floats:
    """Conductance after the 1 Hz low-pass, 2 s long."""
    if len(trace.values) < 2:
        return trace.values
    return smooth(trace.values, low_pass_kernel(1.0, trace.rate_hz))
