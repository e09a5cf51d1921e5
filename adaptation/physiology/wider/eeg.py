"""EEG power by band."""

import math
from itertools import pairwise

import numpy as np
from scipy import signal

from adaptation.physiology.trace import usable
from adaptation.physiology.variability import Spectrum
from holdshort_base.arrays import Floats

BANDS_HZ = {"delta": (0.5, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 50)}
PASS_HZ = (0.5, 50.0)
PIECE_S = 4.0


def _is_railed(values: Floats) -> bool:
    """An open input drives the amplifier to its limit, where only the last bits still move."""
    return float(np.ptp(values)) <= 1e-5 * float(np.abs(values).max())


def eeg_band_powers(t_s: Floats, values: Floats) -> dict[str, float]:
    """Mean power in the signal's unit squared, over its unbroken stretches of 4 s or more.

    NaN for a band that reaches past half the sampling rate, and for all if no stretch will do.
    """
    t_s, values = usable(t_s, values)
    totals, weight = dict.fromkeys(BANDS_HZ, 0.0), 0
    steps_s = np.diff(t_s)
    longest_step_s = max(3 * float(np.median(steps_s)), 0.05) if len(steps_s) else 0.0
    for first, last in pairwise([0, *(np.flatnonzero(steps_s > longest_step_s) + 1), len(t_s)]):
        piece = values[first:last]
        if len(piece) < 32 or t_s[last - 1] - t_s[first] < PIECE_S or _is_railed(piece):
            continue
        # An amplifier samples evenly whatever its timestamps say, and interpolating would dull gamma.
        rate_hz = (len(piece) - 1) / float(t_s[last - 1] - t_s[first])
        if rate_hz < 2 * BANDS_HZ["delta"][1]:
            continue
        edges_hz, kind = (PASS_HZ, "bandpass") if rate_hz > 2.1 * PASS_HZ[1] else (PASS_HZ[0], "highpass")
        clean = signal.sosfiltfilt(signal.butter(4, edges_hz, kind, fs=rate_hz, output="sos"), piece)
        found = Spectrum(*signal.welch(clean, rate_hz, nperseg=int(PIECE_S * rate_hz)))
        for band, (low_hz, high_hz) in BANDS_HZ.items():
            seen = high_hz <= 1.001 * rate_hz / 2
            totals[band] += len(piece) * found.power(low_hz, high_hz) if seen else math.nan
        weight += len(piece)
    return {band: total / weight if weight else math.nan for band, total in totals.items()}
