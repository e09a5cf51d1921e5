"""Physiological measures by segment: the rows that `holdshort physio` and the report show."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from adaptation.physiology.analysed import Analysed, Method, Pulse, Signals, Skin, analyse
from adaptation.physiology.cms import cms, why_no_cms
from adaptation.physiology.intervals import Beats, Verdict, mean_hr_bpm, pnn50_pct, rmssd_ms
from adaptation.physiology.measures import Measures
from adaptation.physiology.quality import (
    GOOD,
    USABLE,
    conductance_quality,
    holds_a_pulse,
    pulse_quality,
    timing_noise_ms,
)
from adaptation.physiology.stft import StftWindow, fundamental, pulse_frequency_hz, stft_pnn50_pct
from adaptation.physiology.study import SCL_TRIM_S
from adaptation.physiology.trace import Trace
from classifiers.arrays import Floats

Segment = tuple[str, float, float]
VARIABILITY = ("rmssd_ms", "pnn50_pct", "pnn50_stft_pct")
VARIABILITY_NEEDS_HZ = 12.0
FEWEST_DIFFERENCES = 5
NOISY_SHARE = 0.35  # The two add as squares, so this much raises RMSSD by about 7%.
STEADY_VARIABILITY_S = 30.0


def segment_rows(
    signals: Signals | Analysed,
    segments: Sequence[Segment],
    *,
    wider: bool = False,
    method: Method = "robust",
    stft_window: StftWindow = "hamming",
    weights: Mapping[str, float] | None = None,
    events_s: Sequence[float] | Floats | None = None,
) -> list[dict[str, Any]]:
    """One JSON-ready row for each (name, start_s, end_s), with CMS taken over these segments.

    A measure that can't be taken is None, and the row's `reasons` says why; its `flags` are cautions about
    the numbers given. Breathing, temperature and EEG are measured whenever `signals` holds them.
    """
    whole = signals if isinstance(signals, Analysed) else analyse(signals, method)
    events = None if events_s is None else np.asarray(events_s, dtype=float)
    rows: list[dict[str, Any]] = []
    found = [Measures() for _ in segments]
    for (_, start_s, end_s), measures in zip(segments, found, strict=True):
        _pulse(whole.pulse, start_s, end_s, stft_window, measures)
        _skin(whole.skin, start_s, end_s, measures)
    if wider or events is not None or set(whole.signals) - {"bvp", "eda", "ibi"}:
        from adaptation.physiology.wider import add_wider  # Brings in scipy.

        add_wider(whole, [segment[1:] for segment in segments], found, wider, events)
    for (name, start_s, end_s), measures in zip(segments, found, strict=True):
        rows.append({"name": name, "start_s": float(start_s), "end_s": float(end_s), **measures.values})
    objection = why_no_cms(rows)
    for row, score, measures in zip(rows, cms(rows, weights), found, strict=True):
        reasons = measures.reasons | ({"cms": objection} if objection else {})
        row.update(cms=score, reasons=reasons, flags=measures.flags)
    return rows


def _pulse(pulse: Pulse | None, start_s: float, end_s: float, window: StftWindow, into: Measures) -> None:
    into.values |= dict.fromkeys(("mean_hr_bpm", *VARIABILITY, "quality", "intervals", "intervals_rejected"))
    if pulse is None:
        into.withhold(list(into.values), "no pulse signal")
        return
    beats, checked = pulse.beats.between(start_s, end_s), pulse.checked.between(start_s, end_s)
    quality, fault = pulse_quality(pulse.trace, checked, start_s, end_s)
    usable = holds_a_pulse(checked, quality)
    if usable and pulse.beats is not pulse.checked:
        quality, fault = pulse_quality(pulse.trace, beats, start_s, end_s)
        usable = holds_a_pulse(beats, quality)
    rejected = int((~beats.accepted).sum())
    into.put({"quality": quality, "intervals": len(beats.verdicts), "intervals_rejected": rejected})
    if not usable:
        into.withhold(("mean_hr_bpm", *VARIABILITY), fault)
        return
    if quality < GOOD:
        into.flags.append(f"only {math.floor(100 * quality)}% of the pulse is usable: {fault}")
    into.put({"mean_hr_bpm": mean_hr_bpm(beats)})
    if pulse.trace is not None and pulse.trace.source_hz < VARIABILITY_NEEDS_HZ:
        into.withhold(VARIABILITY, f"timing beats needs {VARIABILITY_NEEDS_HZ:g} samples a second or more")
    elif quality < USABLE:
        into.withhold(VARIABILITY, f"under {USABLE:.0%} of the pulse is usable: {fault}")
    elif len(beats.differences_s) < FEWEST_DIFFERENCES:
        into.withhold(VARIABILITY, "too few successive beats")
    else:
        into.put({"rmssd_ms": rmssd_ms(beats), "pnn50_pct": pnn50_pct(beats)})
        if beats.accepted_s.sum() < 0.9 * STEADY_VARIABILITY_S:
            into.flags.append(f"RMSSD and pNN50 rest on only {len(beats.differences_s)} differences")
        if pulse.trace is None:
            into.withhold(["pnn50_stft_pct"], "the file holds intervals, not the pulse wave")
            return
        if timing_noise_ms(pulse.trace, checked) > NOISY_SHARE * rmssd_ms(beats):
            into.flags.append("the pulse is noisy enough to raise RMSSD and pNN50")
        _stft(pulse.trace, checked, start_s, end_s, window, into)


def _stft(
    trace: Trace, beats: Beats, start_s: float, end_s: float, window: StftWindow, into: Measures
) -> None:
    span = trace.span(start_s, end_s)
    values, sound = trace.values[span], trace.present[span].copy()
    pulse_hz = pulse_frequency_hz(values, trace.rate_hz)
    if not abs(60 * pulse_hz / mean_hr_bpm(beats) - 1) < 0.2:
        into.withhold(
            ["pnn50_stft_pct"], "the spectrum's peak is not the pulse (movement, or a strong harmonic)"
        )
        return
    for index in np.flatnonzero(beats.verdicts == Verdict.CLIPPED):
        clipped = trace.span(beats.t_s[index], beats.t_s[index + 1])
        sound[clipped.start - span.start : clipped.stop - span.start] = False
    wave = fundamental(values, trace.rate_hz, pulse_hz)
    into.put(
        {"pnn50_stft_pct": stft_pnn50_pct(wave, trace.rate_hz, pulse_hz, window, sound)}, "too few frames"
    )


def _skin(skin: Skin | None, start_s: float, end_s: float, into: Measures) -> None:
    if skin is None:
        into.withhold(("mean_scl_us", "eda_quality"), "no skin conductance signal")
        return
    quality, fault = conductance_quality(skin.trace, skin.sound, start_s, end_s)
    middle = skin.trace.span(start_s + SCL_TRIM_S, end_s - SCL_TRIM_S)
    level_us = skin.level_us[middle][skin.counted[middle]]
    if quality < USABLE:
        into.withhold(["mean_scl_us"], fault)
    elif len(level_us) < skin.trace.rate_hz:
        into.withhold(["mean_scl_us"], f"too short: the first and last {SCL_TRIM_S:g} s are left out")
    else:
        into.put({"mean_scl_us": float(level_us.mean())})
        if quality < GOOD:
            into.flags.append(f"only {math.floor(100 * quality)}% of the conductance is usable: {fault}")
    into.put({"eda_quality": quality})
