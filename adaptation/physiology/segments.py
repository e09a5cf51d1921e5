"""Physiological measures by segment: the rows that `holdshort physio` and the report show."""

import math
from collections.abc import Mapping, Sequence
from typing import TypedDict, cast

import numpy as np

from adaptation.physiology.analysed import Analysed, Method, Pulse, Signals, Skin, analyse
from adaptation.physiology.cms import cms, why_no_cms
from adaptation.physiology.intervals import SHORTEST_S, Beats, mean_hr_bpm, pnn50_pct, rmssd_ms
from adaptation.physiology.measures import Measures
from adaptation.physiology.quality import (
    GOOD,
    TIMING_NEEDS_HZ,
    UNPLACED,
    USABLE,
    conductance_quality,
    covered_share,
    holds_a_pulse,
    pulse_quality,
    spoils_variability,
    timing_noise_ms,
)
from adaptation.physiology.stft import StftWindow, fundamental, pulse_frequency_hz, stft_pnn50_pct
from adaptation.physiology.study import SCL_TRIM_S
from adaptation.physiology.trace import Trace, runs
from holdshort_base.arrays import Floats

Segment = tuple[str, float, float]
VARIABILITY = ("rmssd_ms", "pnn50_pct", "pnn50_stft_pct")
FASTEST_BPM = 60 / SHORTEST_S
FEWEST_DIFFERENCES = 5
NOISY_SHARE = 0.35  # The two add as squares, so this much raises RMSSD by about 7%.
STEADY_VARIABILITY_S = 30.0
STFT_AGREES_PCT = 10.0
PEAKS_AGREE_SHARE = 0.05


class SegmentRow(TypedDict):
    """The wider measures are further keys, each a number or None. docs/physiology.md gives every meaning."""

    name: str
    start_s: float
    end_s: float
    mean_hr_bpm: float | None
    rmssd_ms: float | None
    pnn50_pct: float | None
    pnn50_stft_pct: float | None
    quality: float | None
    intervals: int | None
    intervals_rejected: int | None
    mean_scl_us: float | None
    eda_quality: float | None
    cms: float | None
    reasons: dict[str, str]
    flags: list[str]


def segment_rows(
    signals: Signals | Analysed,
    segments: Sequence[Segment],
    *,
    wider: bool = False,
    method: Method = "robust",
    stft_window: StftWindow = "hamming",
    weights: Mapping[str, float] | None = None,
    events_s: Sequence[float] | Floats | None = None,
    timing_errors_s: Sequence[float] | None = None,
) -> list[SegmentRow]:
    """One JSON-ready row for each (name, start_s, end_s), with CMS taken over these segments.

    A measure that can't be taken is None, and the row's `reasons` says why; its `flags` are cautions about
    the numbers given. Breathing, temperature and EEG are measured whenever `signals` holds them.
    `timing_errors_s` has the pulse's `Timing.error_s` for each segment.
    """
    whole = signals if isinstance(signals, Analysed) else analyse(signals, method)
    events = None if events_s is None else np.asarray(events_s, dtype=float)
    found = [Measures() for _ in segments]
    errors_s = timing_errors_s or [0.0] * len(segments)
    for (_, start_s, end_s), error_s, measures in zip(segments, errors_s, found, strict=True):
        _pulse(whole.pulse, start_s, end_s, stft_window, error_s, measures)
        _skin(whole.skin, start_s, end_s, measures)
    if wider or events is not None or set(whole.signals) - {"bvp", "eda", "ibi"}:
        from adaptation.physiology.wider.sets import add_wider  # Brings in scipy.

        add_wider(whole, [segment[1:] for segment in segments], found, wider, events)
    rows: list[dict[str, object]] = [
        {"name": name, "start_s": float(start_s), "end_s": float(end_s), **measures.values}
        for (name, start_s, end_s), measures in zip(segments, found, strict=True)
    ]
    objection = why_no_cms(rows)
    for row, score, measures in zip(rows, cms(rows, weights), found, strict=True):
        reasons = measures.reasons | ({"cms": objection} if objection else {})
        row.update(cms=score, reasons=reasons, flags=measures.flags)
    return cast(list[SegmentRow], rows)


def withhold_all(row: SegmentRow, reason: str) -> None:
    measures = [key for key in row if key not in ("name", "start_s", "end_s", "reasons", "flags")]
    cast(dict[str, object], row).update(dict.fromkeys(measures), reasons=dict.fromkeys(measures, reason), flags=[])


def _pulse(
    pulse: Pulse | None, start_s: float, end_s: float, window: StftWindow, error_s: float, into: Measures
) -> None:
    into.values |= dict.fromkeys(("mean_hr_bpm", *VARIABILITY, "quality", "intervals", "intervals_rejected"))
    if pulse is None:
        into.withhold(list(into.values), "no pulse signal")
        return
    beats, checked = pulse.beats.between(start_s, end_s), pulse.checked.between(start_s, end_s)
    quality, fault = pulse_quality(pulse.trace, checked, start_s, end_s)
    usable = holds_a_pulse(checked, quality)
    source_hz = math.inf if pulse.trace is None else pulse.trace.source_hz
    if usable and pulse.beats is not pulse.checked:
        # Peaks have no height of their own, and the trace has just passed the checks on noise.
        quality, fault = covered_share(pulse.trace, beats, start_s, end_s)
        usable = holds_a_pulse(beats, quality)
        if source_hz < TIMING_NEEDS_HZ:
            usable, fault = False, f"the published method needs {TIMING_NEEDS_HZ:g} samples a second or more"
        elif usable and abs(mean_hr_bpm(beats) / mean_hr_bpm(checked) - 1) > PEAKS_AGREE_SHARE:
            into.flags.append(f"the robust method finds {mean_hr_bpm(checked):.0f} bpm: check the plot")
    rejected = int((~beats.accepted).sum())
    into.put({"quality": quality, "intervals": len(beats.verdicts), "intervals_rejected": rejected})
    if not usable:
        into.withhold(("mean_hr_bpm", *VARIABILITY), fault)
        return
    if quality < GOOD:
        into.flags.append(f"only {math.floor(100 * quality)}% of the pulse is usable: {fault}")
    into.put({"mean_hr_bpm": mean_hr_bpm(beats)})
    if 30 * source_hz < FASTEST_BPM:
        into.flags.append(f"at {source_hz:.2g} Hz, a pulse above {30 * source_hz:.0f} bpm reads too low")
    if source_hz < TIMING_NEEDS_HZ:
        into.withhold(VARIABILITY, f"timing beats needs {TIMING_NEEDS_HZ:g} samples a second or more")
    elif quality < USABLE:
        into.withhold(VARIABILITY, f"under {USABLE:.0%} of the pulse is usable: {fault}")
    elif len(beats.differences_s) < FEWEST_DIFFERENCES:
        into.withhold(VARIABILITY, "too few successive beats")
    elif spoils_variability(rmssd_ms(beats), error_s):
        into.withhold(VARIABILITY, UNPLACED)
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
        by_stft_pct = into.values["pnn50_stft_pct"]
        if by_stft_pct is not None and abs(by_stft_pct - pnn50_pct(beats)) > STFT_AGREES_PCT:
            into.flags.append(f"pNN50 by beats and by STFT differ by over {STFT_AGREES_PCT:g} points")


def _stft(trace: Trace, beats: Beats, start_s: float, end_s: float, window: StftWindow, into: Measures) -> None:
    span = trace.span(start_s, end_s)
    values, sound = trace.values[span], trace.present[span].copy()
    pulse_hz = pulse_frequency_hz(values, trace.rate_hz)
    if not abs(60 * pulse_hz / mean_hr_bpm(beats) - 1) < 0.2:
        into.withhold(["pnn50_stft_pct"], "the spectrum's peak is not the pulse (movement, or a strong harmonic)")
        return
    for first, last in zip(*runs(~beats.accepted), strict=True):
        rejected = trace.span(beats.t_s[first], beats.t_s[last])
        sound[rejected.start - span.start : rejected.stop - span.start] = False
    wave = fundamental(values, trace.rate_hz, pulse_hz)
    into.put({"pnn50_stft_pct": stft_pnn50_pct(wave, trace.rate_hz, pulse_hz, window, sound)}, "too few frames")


def _skin(skin: Skin | None, start_s: float, end_s: float, into: Measures) -> None:
    if skin is None:
        into.withhold(("mean_scl_us", "eda_quality"), "no skin conductance signal")
        return
    quality, fault = conductance_quality(skin.trace, skin.sound, start_s, end_s)
    middle = skin.trace.span(start_s + SCL_TRIM_S, end_s - SCL_TRIM_S)
    level_us = skin.level_us[middle][skin.counted[middle]]
    if quality >= USABLE and end_s - start_s < 2 * SCL_TRIM_S + 1:
        into.withhold(["mean_scl_us"], f"too short: the first and last {SCL_TRIM_S:g} s are left out")
    elif quality < USABLE or len(level_us) < 0.9 * skin.trace.rate_hz:
        into.withhold(["mean_scl_us"], fault)
    else:
        into.put({"mean_scl_us": float(level_us.mean())})
        if quality < GOOD:
            into.flags.append(f"only {math.floor(100 * quality)}% of the conductance is usable: {fault}")
    into.put({"eda_quality": quality})
