"""The features of one window of one signal, before they are set against the baseline.

Sizes that differ many times over between people are logarithms: subtracting the baseline gives a ratio.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from adaptation.physiology import conductance, variability
from adaptation.physiology.artefacts import without_glitches
from adaptation.physiology.beats import PULSE_HZ, find_beats
from adaptation.physiology.intervals import Beats, mean_hr_bpm, pnn50_pct, rmssd_ms
from adaptation.physiology.quality import (
    GOOD,
    USABLE,
    conductance_quality,
    holds_a_pulse,
    pulse_quality,
    sound_conductance,
)
from adaptation.physiology.trace import Trace, low_pass_kernel, median, smooth
from holdshort_base.arrays import Bools, Floats

GRID_HZ = {"bvp": PULSE_HZ, "eda": 8.0}
FEATURES = {"bvp": ("hr_bpm", "log_rmssd", "log_pulse_amplitude"), "eda": ("log_scl", "log_eda_activity")}
WIDER: dict[str, tuple[str, ...]] = {
    "bvp": ("pnn50_pct", "sdnn_ms", "sdsd_ms", "nn_range_ms", "log_hf", "log_lf", "log_lf_hf"),
    "eda": (*conductance.MOVEMENT, "scr_per_min", "scr_sum_us_per_min"),
}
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
    trace = without_glitches(trace)
    beats = find_beats(trace)
    quality, fault = pulse_quality(trace, beats, start_s, end_s)
    if quality < USABLE or not holds_a_pulse(beats, quality) or len(beats.differences_s) < 3:
        return Window(quality, f"poor: {fault}")
    features = {
        "hr_bpm": mean_hr_bpm(beats),
        "log_rmssd": math.log(rmssd_ms(beats) + 1),
        "log_pulse_amplitude": math.log(float(median(beats.amplitudes[1:][beats.accepted]))),
    }
    wider = partial(_wider_pulse, beats, end_s - start_s, quality)
    return Window(quality, "good" if quality >= GOOD else f"fair: {fault}", features, wider)


def _wider_pulse(beats: Beats, length_s: float, quality: float) -> dict[str, float]:
    """A band's power is given only where the window is long and clean enough for it."""
    found = {"pnn50_pct": pnn50_pct(beats), **variability.spread(beats)}
    if quality >= GOOD and length_s > 0.95 * variability.HF.needs_s:
        powers = variability.band_powers(beats)
        found["log_hf"] = math.log(powers["hf_ms2"] + 1)
        if length_s > 0.95 * variability.LF.needs_s:
            found["log_lf"] = math.log(powers["lf_ms2"] + 1)
            found["log_lf_hf"] = found["log_lf"] - found["log_hf"]
    return found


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
    wider = partial(_wider_conductance, level_us, trace.rate_hz, sound)
    return Window(quality, "good" if quality >= GOOD else f"fair: {fault}", features, wider)


def _wider_conductance(level_us: Floats, rate_hz: float, sound: Bools) -> dict[str, float]:
    responses = conductance.responses(level_us, rate_hz, sound)
    minutes = int(sound.sum()) / rate_hz / 60
    return conductance.movement(level_us, rate_hz, sound) | {
        "scr_per_min": len(responses) / minutes,
        "scr_sum_us_per_min": sum(response.amplitude_us for response in responses) / minutes,
    }
