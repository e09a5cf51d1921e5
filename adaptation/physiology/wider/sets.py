"""The wider feature sets by segment: which of them a segment can support, and with what cautions."""

import math
from collections.abc import Sequence

import numpy as np

from adaptation.physiology import conductance, variability
from adaptation.physiology.analysed import Analysed, Skin
from adaptation.physiology.beats import is_flat
from adaptation.physiology.intervals import Beats, mean_hr_bpm
from adaptation.physiology.measures import Measures
from adaptation.physiology.quality import GOOD, USABLE, conductance_quality
from adaptation.physiology.trace import Trace, resample, usable
from adaptation.physiology.variability import BANDS, HF, LF, SERIES_HZ, Spectrum, spectrum
from adaptation.physiology.wider import breathing, information
from adaptation.physiology.wider.eeg import eeg_band_powers
from holdshort_base.arrays import Floats

Span = tuple[float, float]
SHORTEST_SERIES_S = 25.0
STEADY_INFORMATION_S = 290.0
SKIN_STRIDE = 3  # The level is already below 1 Hz: 20 of its 60 samples a second are plenty.

SPECTRAL = (*BANDS, "lf_norm", "hf_norm", "lf_hf", "modulation_lf", "modulation_hf")
CENTRED = ("modulation_lf_centred", "modulation_hf_centred")
CORRELATED = ("modulation_lf_correlated", "modulation_hf_correlated", "hf_correlated_low_hz", "hf_correlated_high_hz")
WITH_BREATHING = (*CENTRED, *CORRELATED, "rho_max", *information.CROSS)
RESPONSE_MEANS = {"scr_amplitude_us": "amplitude_us", "scr_rise_s": "rise_s", "scr_recovery_s": "recovery_s"}
SKIN = (*conductance.MOVEMENT, "tonic_mean_us", "phasic_sd_us", "scr_count", "scr_per_min", *RESPONSE_MEANS)
EVENTS = ("events", "events_answered", "scr_latency_s")
BREATHING = ("resp_rate_per_min", "resp_sd", "resp_range")
TEMPERATURE = ("temp_mean", "temp_range", "temp_sd")
TEMPERATURE_SCALES = ((10, 25, 45), (50, 77, 113))  # In °C and °F: a cold room, cold skin, and too warm for skin.


def add_wider(
    whole: Analysed, spans: Sequence[Span], found: Sequence[Measures], wider: bool, events_s: Floats | None
) -> None:
    """Add to each segment's core measures. `wider` asks for those of the pulse and the skin."""
    breath = resample(*whole.signals["resp"], SERIES_HZ) if "resp" in whole.signals else None
    if wider or events_s is not None:
        _skin(whole.skin, spans, found, events_s)
    for span, into in zip(spans, found, strict=True):
        if breath is not None:
            _breathing(breath, span, into)
        if wider and whole.pulse is not None:
            _intervals(whole.pulse.beats.between(*span), breath, span, into)
        for name, (t_s, values) in whole.signals.items():
            if name == "temp" or name.startswith("eeg:"):
                inside = (t_s >= span[0]) & (t_s < span[1])
                (_temperature if name == "temp" else _eeg)(name, *usable(t_s[inside], values[inside]), into)
    lengths_s = [end_s - start_s for start_s, end_s in spans]
    for into in found:
        if into.values.get("amif_beat_decay") is not None and max(lengths_s) > 1.1 * min(lengths_s):
            into.flags.append("mutual information and entropy depend on length, and the segments differ in it")


def _intervals(beats: Beats, breath: Trace | None, span: Span, into: Measures) -> None:
    of_series = (*SPECTRAL, *information.AUTO, *information.ENTROPIES, *(WITH_BREATHING if breath else ()))
    if into.values["rmssd_ms"] is None:
        into.withhold((*variability.SPREAD, *of_series), into.reasons["rmssd_ms"])
        return
    into.put(variability.spread(beats))
    length_s = round(span[1] - span[0], 6)  # A minute must not fall short of 60 s by its last bit.
    if (into.values["quality"] or 0) < GOOD:
        into.withhold(of_series, f"under {GOOD:.0%} of the pulse is usable, and bridging the rest would distort it")
        return
    if beats.accepted_s.sum() < SHORTEST_SERIES_S:
        into.withhold(of_series, f"needs {SHORTEST_SERIES_S:g} s of beats")
        return
    grid_s, m = breathing.modulation(beats)
    heart = spectrum(m)
    powers = variability.band_powers(beats)
    # Under a quarter of the time that a band needs, it holds about one cycle, and the number means nothing.
    powers = {name: math.nan if length_s < BANDS[name].needs_s / 4 else power for name, power in powers.items()}
    into.put(powers | variability.balance(powers["lf_ms2"], powers["hf_ms2"]), "too short for this band")
    lf = math.nan if math.isnan(powers["lf_ms2"]) else heart.power(LF.low_hz, LF.high_hz)
    into.put({"modulation_lf": lf, "modulation_hf": heart.power(HF.low_hz, HF.high_hz)}, "too short for this band")
    needs = [f"{name} needs {band.needs_s:g} s" for name, band in BANDS.items() if length_s < 0.99 * band.needs_s]
    if needs:
        into.flags.append(f"{length_s:.0f} s is short for a spectrum: {', '.join(needs)}")

    at_s, intervals_ms = variability.interval_series(beats)
    into.put(information.auto_information(intervals_ms), "the intervals don't vary")
    into.put(information.entropies(beats.accepted_s), "no pattern of intervals recurs: too short")
    if length_s < STEADY_INFORMATION_S:
        into.flags.append("mutual information is unsteady under 300 s: compare equal lengths only")
    if breath is None:
        return
    if into.values["resp_rate_per_min"] is None:
        into.withhold(WITH_BREATHING, into.reasons["resp_rate_per_min"])
        return
    # An interval stands at the beat that ends it, but tells of the heart half an interval earlier.
    middles_s = at_s - intervals_ms / 2000
    into.put(information.cross_information(np.interp(middles_s, breath.t_s, breath.values), intervals_ms))
    _guided(heart, m, np.interp(grid_s, breath.t_s, breath.values), mean_hr_bpm(beats) / 60, into)


def _guided(heart: Spectrum, m: Floats, breaths: Floats, heart_hz: float, into: Measures) -> None:
    """Smoother spectra choose the bands. Their power comes from `heart`, as that of the classic bands does."""
    breath = spectrum(breaths, breathing.GUIDE_PIECE_S)

    def powers(band: breathing.GuidedBand) -> tuple[float, float]:
        return heart.power(LF.low_hz, min(LF.high_hz, band.low_hz)), heart.power(band.low_hz, band.high_hz)

    peak_hz = breathing.breathing_peak_hz(breath)
    if not breathing.SLOWEST_GUIDE_HZ <= peak_hz < heart_hz / 2:
        reason = "breathing has no clear peak between 0.1 Hz and half the heart rate"
        into.withhold((*CENTRED, *CORRELATED, "rho_max"), reason)
        return
    into.put(dict(zip(CENTRED, powers(breathing.centred_band(peak_hz, heart_hz)), strict=True)))
    band = breathing.correlated_band(spectrum(m, breathing.GUIDE_PIECE_S), breath, peak_hz, heart_hz)
    if band is None or band.correlation < breathing.LEAST_CORRELATION:
        into.withhold(CORRELATED, "the spectra of heart rate and breathing correlate under 0.5")
    else:
        into.put(dict(zip(CORRELATED, (*powers(band), band.low_hz, band.high_hz), strict=True)))
    into.put({"rho_max": band.correlation if band else math.nan}, "no band fits around the breathing peak")


def _skin(skin: Skin | None, spans: Sequence[Span], found: Sequence[Measures], events_s: Floats | None) -> None:
    if skin is None:
        return
    rate_hz = skin.trace.rate_hz / SKIN_STRIDE
    sound = skin.sound[::SKIN_STRIDE]
    level = Trace(skin.trace.start_s, rate_hz, skin.level_us[::SKIN_STRIDE], sound, rate_hz, sound)
    tonic_us = conductance.tonic(level.values, rate_hz) if len(level.values) > 1 else level.values
    responses = conductance.responses(level.values, rate_hz, level.present, level.start_s)
    for (start_s, end_s), into in zip(spans, found, strict=True):
        span = level.span(start_s, end_s)
        sound = level.present[span]
        quality, fault = conductance_quality(skin.trace, skin.sound, start_s, end_s)
        if quality < USABLE or sound.sum() < 5 * rate_hz:
            into.withhold((*SKIN, *(() if events_s is None else EVENTS)), fault if quality < USABLE else "too short")
            continue
        into.put(conductance.movement(level.values[span], rate_hz, sound))
        phasic_us = (level.values[span] - tonic_us[span])[sound]
        into.put({"tonic_mean_us": tonic_us[span][sound].mean(), "phasic_sd_us": phasic_us.std(ddof=1)})
        own = [response for response in responses if start_s <= response.onset_s < end_s]
        into.put({"scr_count": len(own), "scr_per_min": 60 * len(own) * rate_hz / int(sound.sum())})
        for name, part in RESPONSE_MEANS.items():
            mean = _mean_of_known(np.array([getattr(response, part) for response in own]))
            into.put({name: mean}, "no response recovered by half" if own else "no responses")
        if events_s is not None:
            delays_s = conductance.latencies_s(responses, events_s[(events_s >= start_s) & (events_s < end_s)])
            values = (len(delays_s), int(np.isfinite(delays_s).sum()), _mean_of_known(delays_s))
            into.put(dict(zip(EVENTS, values, strict=True)), "no response began 1 to 5 s after an event")


def _mean_of_known(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else math.nan


def _breathing(breath: Trace, span: Span, into: Measures) -> None:
    inside = breath.span(*span)
    values, present = breath.values[inside], breath.present[inside]
    if present.sum() < max(GOOD * (span[1] - span[0]) * SERIES_HZ, 2):
        into.withhold(BREATHING, "samples of breathing are missing")
    elif is_flat(values):
        into.withhold(BREATHING, "the breathing signal is flat")
    elif np.ptp(values) < 1e-5 * np.abs(values).max() or (
        len(values) > 40 and np.diff(values).var() > 1.5 * values.var()
    ):
        # Successive samples of noise are unrelated, which doubles the variance of their differences.
        into.withhold(BREATHING, "no steady breathing, only noise (is the belt on?)")
    else:
        found = (breathing.breath_rate_per_min(values), values[present].std(ddof=1), np.ptp(values[present]))
        into.put(dict(zip(BREATHING, found, strict=True)), "no steady breathing, or under three breaths")


def _temperature(name: str, t_s: Floats, values: Floats, into: Measures) -> None:
    if len(values) < 2:
        into.withhold(TEMPERATURE, "samples of temperature are missing")
        return
    # The unit is the file's. Values that are neither °C nor °F, such as volts, cannot be judged.
    for coldest_room, coldest_skin, warmest in TEMPERATURE_SCALES:
        if coldest_room <= np.median(values) <= warmest:
            worn = (values >= coldest_skin) & (values <= warmest)
            fault = f"skin is between {coldest_skin:g} and {warmest:g} degrees (is the sensor on it?)"
            if worn.mean() < USABLE or worn.sum() < 2:
                into.withhold(TEMPERATURE, fault)
                return
            if worn.mean() < GOOD:
                into.flags.append(f"only {math.floor(100 * worn.mean())}% of the temperature is usable: {fault}")
            values = values[worn]
            break
    else:
        if not np.ptp(values):  # A sensor's code for having no reading, such as 0 or -127.
            into.withhold(TEMPERATURE, f"the temperature signal is flat at {values[0]:g}")
            return
    into.put(dict(zip(TEMPERATURE, (values.mean(), np.ptp(values), values.std(ddof=1)), strict=True)))


def _eeg(name: str, t_s: Floats, values: Floats, into: Measures) -> None:
    powers = eeg_band_powers(t_s, values)
    reason = "flat, or under 4 s unbroken" if math.isnan(powers["delta"]) else "sampled too slowly for this band"
    into.put({f"eeg_{name.removeprefix('eeg:')}_{band}": power for band, power in powers.items()}, reason)
