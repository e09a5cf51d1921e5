"""Breathing, the modulation of heart rate, and HF bands that follow the breathing (Valderas)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import signal
from scipy.interpolate import make_interp_spline

from adaptation.physiology.intervals import Beats
from adaptation.physiology.variability import SERIES_HZ, Spectrum, spectrum
from holdshort_base.arrays import Floats

BREATHING_HZ = (0.05, 1.0)
SLOWEST_GUIDE_HZ = 0.10
CENTRED_HALF_WIDTH_HZ = 0.055
STEP_HZ = 0.01
LEAST_CORRELATION = 0.5
FEWEST_BINS = 5
GUIDE_PIECE_S = 100.0  # Resolves one step of the growing band.


def breathing_peak_hz(found: Spectrum) -> float:
    """The frequency of breathing; NaN if the spectrum has no clear peak, as with noise or drift."""
    band = np.flatnonzero((found.f_hz >= BREATHING_HZ[0]) & (found.f_hz <= BREATHING_HZ[1]))
    # Weighting by frequency keeps a belt's slow drift from outweighing the breaths.
    weighted = Spectrum(found.f_hz, found.density * np.minimum(found.f_hz, 0.15) ** 2)
    peak = band[weighted.density[band].argmax()]
    peak_hz = float(found.f_hz[peak])
    near = weighted.power(max(peak_hz - 0.07, BREATHING_HZ[0]), peak_hz + 0.07)
    if not near > 0.45 * weighted.power(BREATHING_HZ[0], 1.5) or peak == band[0]:
        return math.nan
    around = band[np.abs(found.f_hz[band] - peak_hz) < 0.01]
    return float(found.f_hz[around[found.density[around].argmax()]])


def breath_rate_per_min(values: Floats) -> float:
    """From the times between breaths in a 4 Hz signal; NaN if there are under three, or no rhythm."""
    if len(values) < 10 * SERIES_HZ or math.isnan(breathing_peak_hz(spectrum(values, 60.0))):
        return math.nan
    wave = signal.sosfiltfilt(signal.butter(2, BREATHING_HZ, "bandpass", fs=SERIES_HZ, output="sos"), values)
    quartiles = np.percentile(wave, [25, 75])
    peaks, _ = signal.find_peaks(wave, prominence=0.6 * (quartiles[1] - quartiles[0]), wlen=30 * SERIES_HZ)
    return 60 * SERIES_HZ / float(np.diff(peaks).mean()) if len(peaks) >= 3 else math.nan


def modulation(beats: Beats) -> tuple[Floats, Floats]:
    """Times at 4 Hz, and m(t): the heart rate's quick part, as a share of its mean."""
    accepted = beats.accepted
    middles_s = (beats.t_s[1:] + beats.t_s[:-1]) / 2
    expected_s = np.interp(middles_s, middles_s[accepted], beats.accepted_s)
    # A rejected interval holds as many beats as its neighbours suggest, so that it leaves no spike.
    number = np.concatenate(([0.0], np.cumsum(beats.intervals_s / expected_s)))
    grid_s = np.arange(beats.t_s[0], beats.t_s[-1], 1 / SERIES_HZ)
    rate_hz = make_interp_spline(beats.t_s, number, k=5).derivative()(grid_s)
    sound = accepted[np.searchsorted(beats.t_s, grid_s, side="right").clip(1, len(accepted)) - 1]
    rate_hz = np.interp(grid_s, grid_s[sound], rate_hz[sound])
    slow = signal.butter(4, 0.03, fs=SERIES_HZ, output="sos")
    mean_hz = signal.sosfiltfilt(slow, rate_hz, padtype="even", padlen=min(len(rate_hz) - 1, 400))
    return grid_s, (rate_hz - mean_hz) / mean_hz.mean()


@dataclass(frozen=True)
class GuidedBand:
    low_hz: float
    high_hz: float
    correlation: float = math.nan


def centred_band(peak_hz: float, heart_hz: float) -> GuidedBand:
    return GuidedBand(peak_hz - CENTRED_HALF_WIDTH_HZ, min(peak_hz + CENTRED_HALF_WIDTH_HZ, heart_hz / 2))


def correlated_band(heart: Spectrum, breath: Spectrum, peak_hz: float, heart_hz: float) -> GuidedBand | None:
    """Of the bands that grow from the breathing peak, the one where the two spectra correlate best."""
    floor = 0.05 * np.interp(peak_hz, breath.f_hz, breath.density)

    def edges_hz(direction: int) -> list[float]:
        found: list[float] = []
        edge_hz = peak_hz + direction * STEP_HZ
        while SLOWEST_GUIDE_HZ <= edge_hz <= heart_hz / 2:
            found.append(edge_hz)
            if np.interp(edge_hz, breath.f_hz, breath.density) < floor:
                break
            edge_hz += direction * STEP_HZ
        return found

    bands = []
    for low_hz in edges_hz(-1):
        for high_hz in edges_hz(1):
            inside = (heart.f_hz >= low_hz) & (heart.f_hz <= high_hz)
            if inside.sum() >= FEWEST_BINS and np.ptp(heart.density[inside]) > 0:
                correlation = float(np.corrcoef(heart.density[inside], breath.density[inside])[0, 1])
                bands.append(GuidedBand(low_hz, high_hz, correlation))
    return max(bands, key=lambda band: band.correlation, default=None)
