"""Known answers of the wider feature sets, taken where possible from the rows that users get."""

import numpy as np
import pytest
from pytest import approx

from adaptation.physiology import conductance, variability
from adaptation.physiology.intervals import beats_at
from adaptation.physiology.segments import segment_rows
from adaptation.physiology.wider import information
from tests.adaptation.physiology.waves import clock, pulse, row

WIDER = {"wider": True}


def sine(f_hz, t_s):
    return np.sin(2 * np.pi * f_hz * t_s)


def modulated_beats(breath_hz, seconds=300):
    """A beat whenever the integral of (1 + m) / 0.8 passes an integer."""
    t_s = clock(seconds, 1000)
    count = np.cumsum(1 + 0.04 * sine(0.1, t_s) + 0.02 * sine(breath_hz, t_s)) / 800
    return np.interp(np.arange(1, int(count[-1])), count, t_s)


def of_beats(beats_s, breath_hz=None):
    signals = {"ibi": (beats_s[1:], np.diff(beats_s))}
    if breath_hz:
        t_s = clock(beats_s[-1] + 1, 25)
        signals["resp"] = (t_s, sine(breath_hz, t_s))
    return segment_rows(signals, [("all", 0, beats_s[-1] + 1)], wider=True)[0]


def test_spread_of_known_intervals():
    intervals_ms = np.array([800, 860, 801, 802, 740, 803])
    found = variability.spread(beats_at(np.cumsum([0, *intervals_ms]) / 1000))
    sdnn_ms, sdsd_ms = intervals_ms.std(ddof=1), np.diff(intervals_ms).std(ddof=1)
    assert list(found.values()) == approx([sdnn_ms, sdsd_ms, 4, 120, 6 / 4])


def test_band_powers_of_two_tones():
    beats_s = [0.0]
    while beats_s[-1] < 300:
        beats_s.append(beats_s[-1] + 0.8 + 0.030 * sine(0.1, beats_s[-1]) + 0.015 * sine(0.25, beats_s[-1]))
    found = of_beats(np.array(beats_s))
    for name, power in {"lf_ms2": 450, "study_mid_ms2": 450, "hf_ms2": 112.5, "study_high_ms2": 112.5}.items():
        assert found[name] == approx(power, rel=0.04)
    assert (found["lf_norm"], found["hf_norm"], found["lf_hf"]) == approx((0.8, 0.2, 4), rel=0.04)
    assert max(found["vlf_ms2"], found["study_low_ms2"]) < 1


@pytest.mark.parametrize(("seconds", "short"), [(45, {"lf", "hf"}), (90, {"lf"}), (130, set())])
def test_short_windows_are_flagged(seconds, short):
    flags = " ".join(of_beats(modulated_beats(0.25, seconds))["flags"])
    assert {band for band in ("lf", "hf") if f" {band}_ms2 needs" in flags} == short


def test_modulation_known_answer():
    found = of_beats(modulated_beats(0.25))
    assert (found["modulation_lf"], found["modulation_hf"]) == approx((8e-4, 2e-4), rel=0.01)


def test_modulation_from_a_pulse_wave():
    t_s = clock(300)
    found = row(t_s, bvp=pulse(modulated_beats(0.25), t_s), options=WIDER)
    assert (found["modulation_lf"], found["modulation_hf"]) == approx((8e-4, 2e-4), rel=0.02)


def test_fast_breathing_is_kept_by_the_guided_bands_and_missed_by_the_classic_one():
    found = of_beats(modulated_beats(0.45), breath_hz=0.45)
    assert found["modulation_hf"] < 0.02 * 2e-4
    assert found["modulation_hf_centred"] == approx(2e-4, rel=0.1)
    assert found["modulation_hf_correlated"] == approx(2e-4, rel=0.15)
    assert found["hf_correlated_low_hz"] < 0.45 < found["hf_correlated_high_hz"]
    assert found["rho_max"] > 0.99
    assert found["resp_rate_per_min"] == approx(27, abs=0.1)
    assert (found["resp_sd"], found["resp_range"]) == approx((0.5**0.5, 2), rel=0.03)


def test_breathing_under_0_1_hz_guides_nothing():
    found = of_beats(modulated_beats(0.25), breath_hz=0.08)
    assert found["modulation_hf_centred"] is found["modulation_hf_correlated"] is None
    assert "0.1 Hz" in found["reasons"]["rho_max"]


def test_a_series_shares_five_bits_with_itself():
    bins = information.ranked(np.random.RandomState(0).standard_normal(1280))
    assert information.information_bits(bins, bins) == approx(5)


def test_a_delay_of_one_second_is_found():
    noise = np.random.RandomState(0).standard_normal(1204)
    assert information.cross_information(noise[4:], noise[:-4])["cmif_lag_s"] == 1


@pytest.mark.parametrize(("delay_s", "interval_s"), [(0, 0.8), (1, 0.8), (1, 0.6), (2, 1.0)])
def test_the_lag_of_the_heart_behind_breathing_is_its_true_delay(delay_s, interval_s):
    t_s, random = clock(300, 100), np.random.RandomState(0)
    breath = sum(sine(f_hz, t_s + 99 * random.rand()) for f_hz in random.uniform(0.15, 0.27, 30)) / 4
    count = np.cumsum(1 + 0.04 * np.interp(t_s - delay_s, t_s, breath)) / (100 * interval_s)
    beats_s = np.interp(np.arange(1, int(count[-1])), count, t_s)
    signals = {"ibi": (beats_s[1:], np.diff(beats_s)), "resp": (t_s, breath)}
    assert segment_rows(signals, [("all", 0, 300)], wider=True)[0]["cmif_lag_s"] == delay_s


def test_a_guided_band_holds_no_more_than_the_classic_band_around_it():
    t_s = clock(300, 1000)
    depth = np.where(np.abs(t_s - 150) > 70, 0.04, 0.01)  # Windows of different lengths weigh these parts differently.
    count = np.cumsum(1 + depth * sine(0.25, t_s)) / 800
    found = of_beats(np.interp(np.arange(1, int(count[-1])), count, t_s), breath_hz=0.25)
    assert 0.9 * found["modulation_hf"] < found["modulation_hf_centred"] <= found["modulation_hf"]
    assert found["modulation_hf_correlated"] <= found["modulation_hf"]


@pytest.mark.parametrize(("seconds", "inflated_bits"), [(300, 0.68), (30, 3.14)])
def test_shuffling_removes_what_a_short_window_adds(seconds, inflated_bits):
    first, second = np.random.RandomState(0).standard_normal((2, 4 * seconds))
    assert information.chance_bits(*map(information.ranked, (first, second))) == approx(inflated_bits, abs=0.03)
    assert information.cross_information(first, second)["cmif_zero_bits"] == approx(0, abs=0.1)


def test_noise_forgets_itself_at_once_and_a_slow_wave_does_not():
    noise = information.auto_information(np.random.RandomState(0).standard_normal(1200))
    assert noise == approx({name: 0 if "area" in name else 1 for name in information.AUTO}, abs=0.05)
    assert information.auto_information(sine(0.0071, clock(300, 4)))["amif_beat_decay"] < 0.3


def test_entropies_of_gaussian_noise_and_of_a_cycle():
    noise = np.random.RandomState(0).standard_normal(3000)
    # Two normal values lie within 0.2 standard deviations with probability erf(0.1).
    assert information.entropies(noise)["sample_entropy"] == approx(-np.log(0.11246), abs=0.05)
    assert list(information.entropies(np.tile([0.8, 0.9, 1.0], 100)).values()) == approx([0, 0], abs=1e-3)


@pytest.mark.parametrize("rate_hz", [4, 256])
def test_conductance_known_answer(rate_hz):
    t_s = clock(60, rate_hz)
    found = row(t_s, 60, eda=5 + sine(0.1, t_s), options=WIDER)
    assert found["scl_abs_slope_us_s"] == approx(0.4, abs=0.01)
    assert found["scl_negative_slope_us_s"] == approx(-0.4, abs=0.01)
    assert found["scl_falling_share"] == approx(0.5, abs=0.01)
    assert found["scr_count"] == 6
    assert (found["scl_sd_us"], found["scl_range_us"]) == approx((0.5**0.5, 2), rel=0.01)
    assert (found["tonic_mean_us"], found["scl_slope_us_s"]) == approx((5, 0), abs=0.05)


def test_a_responses_amplitude_latency_rise_and_recovery():
    t_s = clock(60, 20)
    level_us = np.interp(t_s, [22, 24, 32], [5, 5.5, 5])
    (response,) = conductance.responses(level_us, 20, t_s >= 0)
    assert list(vars(response).values()) == approx([22, 0.5, 2, 4], abs=0.051)
    found = row(t_s, eda=level_us, options={"events_s": [20, 40]})
    assert (found["events"], found["events_answered"], found["scr_count"]) == (2, 1, 1)
    assert found["scr_latency_s"] == approx(2, abs=0.15)
    assert found["scr_rise_s"] == approx(2, abs=0.35)


def test_temperature():
    t_s = clock(60, 4)
    found = row(t_s, 60, temp=33 + 0.5 * sine(0.05, t_s))
    assert (found["temp_mean"], found["temp_range"], found["temp_sd"]) == approx((33, 1, 0.354), abs=1e-3)


def test_eeg_power_by_band():
    t_s = clock(30, 256)
    tones = {"delta": (2, 5), "theta": (6, 4), "alpha": (10, 3), "beta": (20, 2), "gamma": (35, 1)}
    eeg = 100 + 9 * sine(60, t_s) + sum(size * sine(f_hz, t_s) for f_hz, size in tones.values())
    found = row(t_s, **{"eeg:cz": eeg})
    for band, (_, size) in tones.items():
        assert found[f"eeg_cz_{band}"] == approx(size**2 / 2, rel=0.08)
    assert "too slowly" in row(t_s[::4], **{"eeg:cz": eeg[::4]})["reasons"]["eeg_cz_gamma"]
