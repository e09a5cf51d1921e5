"""The features of one window of one signal, before they are set against the baseline.

Sizes that differ many times over between people are logarithms, so that subtracting the baseline gives a ratio.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from adaptation.physiology.beats import PULSE_HZ, find_beats
from adaptation.physiology.intervals import mean_hr_bpm, rmssd_ms
from adaptation.physiology.quality import GOOD, USABLE, conductance_quality, pulse_quality, sound_conductance
from adaptation.physiology.trace import Trace, low_pass_kernel, median, smooth

GRID_HZ = {"bvp": PULSE_HZ, "eda": 8.0}
FEATURES = {
    "bvp": ("hr_bpm", "log_rmssd", "log_pulse_amplitude"),
    "eda": ("log_scl", "log_eda_activity"),
}
WIDER: dict[str, tuple[str, ...]] = {"bvp": (), "eda": ()}
EDA_LOW_PASS = low_pass_kernel(1.0, GRID_HZ["eda"])


@dataclass(frozen=True)
class Window:
    quality: float | None
    reason: str
    features: dict[str, float] = field(default_factory=dict)
    """Empty when the signal can't be used."""
    wider: Callable[[], dict[str, float]] = dict


def measure(signal: str, trace: Trace, start_s: float, end_s: float) -> Window:
    return (_pulse if signal == "bvp" else _conductance)(trace, start_s, end_s)


def _pulse(trace: Trace, start_s: float, end_s: float) -> Window:
    beats = find_beats(trace)
    quality, fault = pulse_quality(trace, beats, start_s, end_s)
    if quality < USABLE or len(beats.differences_s) < 3:
        return Window(quality, f"poor: {fault}")
    features = {
        "hr_bpm": mean_hr_bpm(beats),
        "log_rmssd": math.log(rmssd_ms(beats) + 1),
        "log_pulse_amplitude": math.log(float(median(beats.amplitudes[1:][beats.accepted]))),
    }
    return Window(quality, "good" if quality >= GOOD else f"fair: {fault}", features)


def _conductance(trace: Trace, start_s: float, end_s: float) -> Window:
    sound = sound_conductance(trace)
    quality, fault = conductance_quality(trace, sound, start_s, end_s)
    if quality < USABLE:
        return Window(quality, f"poor: {fault}")
    level_us = smooth(trace.values, EDA_LOW_PASS)
    slopes_us_s = ((level_us[1:] - level_us[:-1]) * trace.rate_hz)[sound[1:]]
    features = {
        "log_scl": math.log(float(trace.values[sound].mean())),
        "log_eda_activity": math.log(float(np.abs(slopes_us_s).mean()) + 1e-4),
    }
    return Window(quality, "good" if quality >= GOOD else f"fair: {fault}", features)
