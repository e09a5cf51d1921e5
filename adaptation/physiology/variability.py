"""The wider measures of beat intervals: their spread, and their power by frequency band.

Live windows use these too, so the spline and the spectrum are written with numpy alone.
"""

import math
from dataclasses import dataclass

import numpy as np

from adaptation.physiology.intervals import LONGEST_S, NN50_S, Beats
from holdshort_base.arrays import Floats

SERIES_HZ = 4.0
HISTOGRAM_BIN_S = 1 / 128
SPREAD = ("sdnn_ms", "sdsd_ms", "nn50_count", "nn_range_ms", "triangular_index")


@dataclass(frozen=True)
class Band:
    low_hz: float
    high_hz: float
    needs_s: float


LF, HF = Band(0.04, 0.15, 120), Band(0.15, 0.40, 60)
BANDS = {
    "vlf_ms2": Band(0.0033, 0.04, 300),
    "lf_ms2": LF,
    "hf_ms2": HF,
    "study_low_ms2": Band(0.02, 0.06, 240),
    "study_mid_ms2": Band(0.07, 0.14, 120),
    "study_high_ms2": Band(0.15, 0.50, 60),
}


def spread(beats: Beats) -> dict[str, float]:
    intervals_s, differences_s = beats.accepted_s, beats.differences_s
    histogram = np.bincount((intervals_s / HISTOGRAM_BIN_S + 1e-9).astype(int))
    values = (
        1000 * float(intervals_s.std(ddof=1)),
        1000 * float(differences_s.std(ddof=1)),
        int((np.abs(differences_s) > NN50_S).sum()),
        1000 * float(np.ptp(intervals_s)),
        len(intervals_s) / int(histogram.max()),
    )
    return dict(zip(SPREAD, values, strict=True))


def interval_series(beats: Beats) -> tuple[Floats, Floats]:
    """Times at 4 Hz and the accepted intervals in ms there: splined, but straight across a long hole."""
    at_s, intervals_ms = beats.t_s[1:][beats.accepted], 1000 * beats.accepted_s
    grid_s = at_s[0] + np.arange(int((at_s[-1] - at_s[0]) * SERIES_HZ + 1e-6) + 1) / SERIES_HZ
    steps_s = np.diff(at_s)
    forcing = 6 * np.diff(np.diff(intervals_ms) / steps_s)
    bend = np.zeros(len(at_s))
    for _ in range(32):  # The natural cubic spline's equations: each pass at least halves the error.
        beside = steps_s[:-1] * bend[:-2] + steps_s[1:] * bend[2:]
        bend[1:-1] = (forcing - beside) / (2 * (steps_s[:-1] + steps_s[1:]))
    piece = np.clip(np.searchsorted(at_s, grid_s) - 1, 0, len(steps_s) - 1)
    step_s = steps_s[piece]
    ahead = (grid_s - at_s[piece]) / step_s
    curve = ((1 - ahead) ** 3 - (1 - ahead)) * bend[piece] + (ahead**3 - ahead) * bend[piece + 1]
    return grid_s, np.interp(grid_s, at_s, intervals_ms) + (step_s <= LONGEST_S) * curve * step_s**2 / 6


@dataclass(frozen=True)
class Spectrum:
    f_hz: Floats
    density: Floats

    def power(self, low_hz: float, high_hz: float) -> float:
        """The density's integral; a bin that an edge cuts counts in part."""
        step_hz = self.f_hz[1]
        inside = np.minimum(self.f_hz + step_hz / 2, high_hz) - np.maximum(self.f_hz - step_hz / 2, low_hz)
        return float(self.density @ np.maximum(inside, 0))


def spectrum(series: Floats, piece_s: float = 300.0) -> Spectrum:
    """Welch's spectrum of a 4 Hz series: detrended Hann windows that overlap by half or more."""
    length = min(len(series), round(piece_s * SERIES_HZ))
    starts = np.linspace(0, len(series) - length, math.ceil(2 * len(series) / length) - 1).astype(int)
    pieces = series[starts[:, None] + np.arange(length)]
    ramp = np.arange(length) - (length - 1) / 2
    pieces = pieces - pieces.mean(axis=1, keepdims=True) - np.outer(pieces @ ramp / (ramp @ ramp), ramp)
    taper = np.hanning(length)
    power = (np.abs(np.fft.rfft(pieces * taper, 2048)) ** 2).mean(axis=0)
    return Spectrum(np.fft.rfftfreq(2048, 1 / SERIES_HZ), 2 * power / (SERIES_HZ * float(taper @ taper)))


def band_powers(beats: Beats) -> dict[str, float]:
    found = spectrum(interval_series(beats)[1])
    return {name: found.power(band.low_hz, band.high_hz) for name, band in BANDS.items()}


def balance(lf: float, hf: float) -> dict[str, float]:
    """LF and HF as shares of their sum, and their ratio."""
    if not min(lf, hf) > 0:
        lf = hf = math.nan
    return {"lf_norm": lf / (lf + hf), "hf_norm": hf / (lf + hf), "lf_hf": lf / hf}
