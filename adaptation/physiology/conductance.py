"""The wider measures of skin conductance: its movement, its tonic and phasic parts, and its responses."""

import math
from dataclasses import dataclass

import numpy as np

from adaptation.physiology.trace import low_pass_kernel, runs, smooth
from holdshort_base.arrays import Bools, Floats

SMALLEST_RESPONSE_US = 0.05
RISING_US_S = 0.005  # Slower than this is tonic drift, which would otherwise lengthen a response's rise.
ONSET_SHARE = 0.25  # Of the steepest rise. Smoothing moves the trough itself about 0.3 s earlier.
LONGEST_RECOVERY_S = 20.0
LATENCY_S = (1.0, 5.0)
TONIC_HZ = 0.05
MOVEMENT = (
    "scl_sd_us",
    "scl_range_us",
    "scl_slope_us_s",
    "scl_abs_slope_us_s",
    "scl_negative_slope_us_s",
    "scl_falling_share",
)


def movement(level_us: Floats, rate_hz: float, sound: Bools) -> dict[str, float]:
    """The spread and slopes of a smoothed conductance, where it is sound."""
    slopes = (np.diff(level_us) * rate_hz)[sound[1:] & sound[:-1]]
    falling = slopes < -1e-9  # Not the rounding errors of a level stretch.
    values = (
        level_us[sound].std(ddof=1),
        np.ptp(level_us[sound]),
        slopes.mean(),
        np.abs(slopes).mean(),
        slopes[falling].mean() if falling.any() else 0.0,
        falling.mean(),
    )
    return {name: float(value) for name, value in zip(MOVEMENT, values, strict=True)}


def tonic(level_us: Floats, rate_hz: float) -> Floats:
    """The part below 0.05 Hz. The phasic part is what remains."""
    return smooth(level_us, low_pass_kernel(TONIC_HZ, rate_hz, 2 / TONIC_HZ))


@dataclass(frozen=True)
class Response:
    onset_s: float
    amplitude_us: float
    rise_s: float
    recovery_s: float
    """From the peak to half the amplitude; NaN if another response, an artefact or the end comes first."""


def responses(level_us: Floats, rate_hz: float, sound: Bools, start_s: float = 0.0) -> list[Response]:
    """Rises from trough to peak in a smoothed conductance. One that is still rising at the end is not one."""
    onsets, peaks = runs(np.diff(level_us) * rate_hz > RISING_US_S)
    keep = (level_us[peaks] - level_us[onsets] >= SMALLEST_RESPONSE_US) & (peaks < len(level_us) - 2)
    onsets, peaks = onsets[keep], peaks[keep]
    found = []
    for onset, peak, following in zip(onsets, peaks, [*onsets[1:], len(level_us)], strict=False):
        if not sound[onset : peak + 1].all():
            continue
        amplitude_us = float(level_us[peak] - level_us[onset])
        after = level_us[peak : min(following + 1, peak + round(LONGEST_RECOVERY_S * rate_hz))]
        halved = np.flatnonzero(after <= level_us[peak] - amplitude_us / 2)
        recovered = len(halved) and sound[peak : peak + halved[0] + 1].all()
        recovery_s = float(halved[0] / rate_hz) if recovered else math.nan
        steps_us = np.diff(level_us[onset : peak + 1])
        began = onset + int((steps_us >= ONSET_SHARE * steps_us.max()).argmax())
        rise_s = float((peak - began) / rate_hz)
        found.append(Response(start_s + float(began / rate_hz), amplitude_us, rise_s, recovery_s))
    return found


def latencies_s(found: list[Response], events_s: Floats) -> Floats:
    """From each event to the first response that starts 1 to 5 s after it; NaN where none does."""
    onsets_s = np.array([*(response.onset_s for response in found), math.inf])
    delays_s = onsets_s[np.searchsorted(onsets_s, events_s + LATENCY_S[0])] - events_s
    return np.where(delays_s <= LATENCY_S[1], delays_s, math.nan)
