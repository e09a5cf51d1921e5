"""How much of a stretch of signal can be trusted, and why the rest cannot."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from adaptation.physiology.beats import is_flat
from adaptation.physiology.intervals import Beats, Verdict
from adaptation.physiology.trace import GAP_S, Trace, median, moving_mean, runs
from holdshort_base.arrays import Bools, Floats

GOOD = 0.8
"""Below this share, a stretch is flagged."""
USABLE = 0.5
"""Below this share, a stretch gives no number unless `holds_a_pulse` finds better evidence."""
FEWEST_INTERVALS = 4
CONVINCING_INTERVALS = 8
TIMING_NEEDS_HZ = 12.0
"""Sampled more slowly, a pulse shows its rate, but not the shape or the exact time of a beat."""
LOUDEST_NOISE_MS = 60.0  # Beats are then only twice as high as the noise, and mains hum can pass for them.
UNPLACED = "samples were lost, and the time stamps are too uneven to show where"
MOST_RAISED_MS = 1.5  # By such losses. Beyond it, variability is withheld.
EDA_RANGE_US = (0.01, 100.0)
EDA_STEEPEST_US_S = 10.0
EDA_FLAT_US = 0.0005
# Open electrodes read a low, steady floor, such as EmotiBit's 0.03 µS. Dry skin reads as low, but it moves: in
# CogWear's wrists, which go down to 0.02 µS, no ten seconds have a range under 0.0038 µS.
EDA_FLOOR_US, EDA_STILL_US, EDA_STILL_S = 1.0, 0.002, 20
UNWORN = "the signal is flat (are the electrodes on the skin?)"

PULSE_FAULTS = {
    Verdict.IRREGULAR: "no steady pulse (movement, or a loose sensor)",
    Verdict.MISSHAPEN: "no steady pulse (movement, or a loose sensor)",
    Verdict.CLIPPED: "the signal is clipped (lower the gain)",
    Verdict.GAP: "samples are missing",
    Verdict.MECHANICAL: "no pulse, only noise as from a lamp's flicker or mains hum (is the sensor on the skin?)",
}


def pulse_quality(trace: Trace | None, beats: Beats, start_s: float, end_s: float) -> tuple[float, str]:
    """The share of the time that accepted intervals cover, and the main fault in the rest.

    `beats` are those of the stretch; `trace` is None where a device gave only the beats.
    """
    if trace is not None:
        span = trace.span(start_s, end_s)
        if 0 < trace.source_hz < 1 / GAP_S:
            return 0.0, "a pulse needs 4 samples a second or more"
        if trace.present[span].sum() < 2:
            return 0.0, "samples are missing"
        if is_flat(trace.values[span]):
            return 0.0, "the signal is flat (is the sensor on the skin?)"
        steps = np.diff(trace.values[span])
        if steps.min() >= 0 or steps.max() <= 0:
            return 0.0, "the signal only rises or falls (is it the right channel?)"
    share, fault = covered_share(trace, beats, start_s, end_s)
    if share and trace is not None and _could_be_noise(trace, beats, share):
        return 0.0, "the beats can't be told from noise"
    return share, fault


def covered_share(trace: Trace | None, beats: Beats, start_s: float, end_s: float) -> tuple[float, str]:
    """`pulse_quality` by the verdicts alone, for a wave that is known to hold a pulse."""
    if len(beats.verdicts) < FEWEST_INTERVALS:
        return 0.0, f"too few beats ({len(beats.t_s)})"
    seconds = np.bincount(beats.verdicts, weights=beats.intervals_s, minlength=len(Verdict))
    count = int(beats.accepted.sum())
    # Up to a beat and a half at either end belongs to an interval that the stretch's edge cut.
    cut_s = 1.5 * float(seconds[0]) / max(count, 1)
    beatless_s = max(beats.t_s[0] - start_s - cut_s, 0) + max(end_s - beats.t_s[-1] - cut_s, 0)
    present_s = trace.present[trace.span(start_s, end_s)].sum() / trace.rate_hz if trace else 0.0
    missing = present_s < 0.9 * (end_s - start_s)
    seconds[Verdict.GAP if missing else Verdict.IRREGULAR] += beatless_s
    share = float(seconds[0] / seconds.sum()) if count >= FEWEST_INTERVALS else 0.0
    return share, PULSE_FAULTS[Verdict(1 + int(seconds[1:].argmax()))]


def _could_be_noise(trace: Trace, beats: Beats, share: float) -> bool:
    if trace.source_hz >= TIMING_NEEDS_HZ:
        return timing_noise_ms(trace, beats) > LOUDEST_NOISE_MS
    # Between sparse samples every wave has the shape of a beat, so the rhythm alone must convince.
    intervals_s = beats.intervals_s
    steady = median(np.abs(np.diff(intervals_s))) < 0.09 * median(intervals_s)
    return not ((steady and len(intervals_s) >= 10) or (share >= 0.9 and len(intervals_s) >= 30))


def holds_a_pulse(beats: Beats, quality: float) -> bool:
    """Whether the accepted beats are more than noise could give by chance.

    A few beats must be nearly all good. Many may be half good, or fewer if they include a long unbroken run.
    """
    if beats.accepted.sum() < CONVINCING_INTERVALS:
        return quality >= 0.9
    if quality >= USABLE:
        return True
    starts, ends = runs(beats.accepted)
    return quality >= 0.1 and int((ends - starts).max()) >= 2 * CONVINCING_INTERVALS


def timing_noise_ms(trace: Trace, beats: Beats) -> float:
    """Roughly the RMSSD that broadband noise alone would give, from the noise far above the pulse's band."""
    values = trace.values[trace.span(beats.t_s[0], beats.t_s[-1])]
    noise = float(median(np.abs(np.diff(values, 4)))) / (0.6745 * 70**0.5)
    # A beat's time moves by about 50 ms times the noise over its height, and a difference spans three beats.
    return float(6**0.5 * 50 * noise / median(beats.amplitudes[1:][beats.accepted]))


def spoils_variability(rmssd_ms: float, error_s: float) -> bool:
    """Whether errors in the samples' times make up too much of this RMSSD. The two add as squares."""
    return rmssd_ms - math.sqrt(max(rmssd_ms**2 - (1000 * error_s) ** 2, 0)) > MOST_RAISED_MS


def sound_conductance(trace: Trace) -> Bools:
    """Where conductance is present, possible for skin, and a second clear of any impossible jump."""
    values = trace.values
    if len(values) < 2:
        return np.zeros(len(values), bool)
    lag = min(max(round(trace.rate_hz / 4), 1), len(values) - 1)
    change = np.abs(values[lag:] - values[:-lag])
    # Sweat raises conductance by a fraction of its level a second; a lifted electrode halves it at once.
    limit = np.minimum(EDA_STEEPEST_US_S / 4, 0.05 + 0.3 * np.abs(values[:-lag]))
    faulty = (values < EDA_RANGE_US[0]) | (values > EDA_RANGE_US[1])
    faulty[lag:] |= change > limit
    faulty |= _on_floor(values, trace.rate_hz)
    if faulty.any():
        faulty = moving_mean(faulty.astype(float), 2 * round(trace.rate_hz) + 1) > 0
    return np.asarray(trace.present & ~faulty)


def _is_low(values: Floats) -> Bools:
    """Values below the possible ones have a fault of their own, which may be the unit."""
    return (values >= EDA_RANGE_US[0]) & (values < EDA_FLOOR_US)


def _on_floor(values: Floats, rate_hz: float) -> Bools:
    """Where conductance stays low and still, as when the sensor has been taken off."""
    second = round(rate_hz)
    starts = np.arange(0, len(values), second)
    if len(starts) < EDA_STILL_S or not _is_low(values).any():
        return np.zeros(len(values), bool)
    lows = sliding_window_view(np.minimum.reduceat(values, starts), EDA_STILL_S).min(axis=1)
    highs = sliding_window_view(np.maximum.reduceat(values, starts), EDA_STILL_S).max(axis=1)
    still = np.convolve((highs - lows < EDA_STILL_US) & _is_low(highs), np.ones(EDA_STILL_S)) > 0
    return np.repeat(still, second)[: len(values)]


def conductance_quality(trace: Trace, sound: Bools, start_s: float, end_s: float) -> tuple[float, str]:
    """The share of the time with sound conductance, and the main fault in the rest."""
    span = trace.span(start_s, end_s)
    values = trace.values[span][trace.present[span]]
    if len(values) < 2:
        return 0.0, "samples are missing"
    least_us = EDA_STILL_US if _is_low(values).all() else EDA_FLAT_US
    if is_flat(values) or (np.ptp(values) < least_us and values.min() >= EDA_RANGE_US[0]):
        return 0.0, UNWORN
    expected = max((end_s - start_s - 0.25) * trace.rate_hz, len(trace.values[span]))
    count = int(sound[span].sum())
    if np.mean(values >= values.max() * (1 - 1e-9)) > 0.5 and np.ptp(values) > 0.05 * abs(values.max()):
        return 0.0, "the signal is clipped (lower the gain)"
    if expected - len(values) > len(values) - count:
        fault = "samples are missing"
    elif np.mean(values > EDA_RANGE_US[1]) > 0.2:
        fault = f"values above {EDA_RANGE_US[1]:g} are not skin conductance in µS"
    elif np.mean(values < EDA_RANGE_US[0]) > 0.2:
        fault = f"values below {EDA_RANGE_US[0]:g} µS (are the electrodes on the skin, and the unit µS?)"
    elif 2 * _on_floor(values, trace.rate_hz).sum() > len(values) - count:
        fault = UNWORN
    else:
        fault = "the signal jumps (movement, or a loose electrode)"
    return count / expected, fault
