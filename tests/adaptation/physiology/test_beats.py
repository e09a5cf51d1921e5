import numpy as np
import pytest
from pytest import approx

from adaptation.physiology.intervals import beats_at, beats_from_intervals, mean_hr_bpm, pnn50_pct
from adaptation.physiology.intervals import rmssd_ms as measured_rmssd_ms
from adaptation.physiology.segments import segment_rows
from tests.adaptation.physiology.waves import beat_times, clock, pulse, rmssd_ms, row

BEATS_S = beat_times()
T_S = clock()
WAVE = pulse(BEATS_S, T_S)
PUBLISHED = {"method": "published"}


def test_time_domain_measures_of_known_intervals():
    beats = beats_at(np.cumsum([0, 0.80, 0.85, 0.79, 0.80, 0.76]))  # Differences: 50, -60, 10, -40 ms.
    assert mean_hr_bpm(beats) == approx(75)
    assert measured_rmssd_ms(beats) == approx(np.sqrt((2500 + 3600 + 100 + 1600) / 4))
    assert pnn50_pct(beats) == 25


def test_no_difference_is_taken_across_a_missed_beat():
    beats = beats_at(np.cumsum([0, *[0.8] * 6, 1.7, *[0.9] * 6]))
    assert np.flatnonzero(~beats.accepted).tolist() == [6]
    assert beats.differences_s == approx(np.zeros(10))


def test_no_difference_is_taken_across_intervals_that_a_device_left_out():
    beats = beats_from_intervals(np.array([1.0, 1.8, 10.0, 10.9]), np.array([0.8, 0.8, 0.9, 0.9]))
    assert beats.accepted_s == approx([0.8, 0.8, 0.9, 0.9])
    assert beats.differences_s == approx([0, 0])


@pytest.mark.parametrize("options", [{}, PUBLISHED])
@pytest.mark.parametrize("bpm", [38, 60, 100, 180])
@pytest.mark.parametrize("echo", [0.35, 1.2])
def test_slow_and_fast_hearts_with_and_without_a_dicrotic_wave(bpm, echo, options):
    beats_s, t_s = beat_times(bpm), clock(rate_hz=256)
    found = row(t_s, bvp=pulse(beats_s, t_s, echo), options=options)
    assert found["mean_hr_bpm"] == approx(bpm, abs=0.4)
    assert found["rmssd_ms"] == approx(rmssd_ms(beats_s), abs=2, rel=0.03)
    assert found["intervals_rejected"] == 0


@pytest.mark.parametrize("variation", [{"swing": 0.005}, {"swing": 0.2}, {"swing": 0, "jitter": 0.06}])
def test_real_variability_is_not_smoothed_away(variation):
    beats_s, t_s = beat_times(60, 120, **variation), clock(120)
    assert row(t_s, bvp=pulse(beats_s, t_s))["rmssd_ms"] == approx(rmssd_ms(beats_s), rel=0.02, abs=0.3)


@pytest.mark.parametrize("rate_hz", [4, 8, 16, 30, 64, 100, 256, 2048])
def test_rates_from_4_to_2048_hz(rate_hz):
    t_s = clock(rate_hz=rate_hz)
    found = row(t_s, bvp=pulse(BEATS_S, t_s), eda=5 + t_s / 60)
    assert found["mean_hr_bpm"] == approx(72, abs=0.3)
    assert found["mean_scl_us"] == approx(5.5, abs=0.01)
    if rate_hz < 12:
        assert found["rmssd_ms"] is None
        assert "12 samples a second" in found["reasons"]["rmssd_ms"]
    else:
        assert found["rmssd_ms"] == approx(rmssd_ms(BEATS_S), abs=1)


def test_sparse_sampling_names_the_highest_rate_that_it_can_show():
    t_s = clock(rate_hz=4)
    assert "above 120 bpm" in row(t_s, bvp=pulse(BEATS_S, t_s))["flags"][0]
    assert row(t_s, bvp=pulse(BEATS_S, t_s), options=PUBLISHED)["mean_hr_bpm"] is None


def test_uneven_timestamps():
    t_s = np.cumsum(np.random.RandomState(2).uniform(0.015, 0.05, 1840))
    found = row(t_s, bvp=pulse(BEATS_S, t_s))
    assert found["mean_hr_bpm"] == approx(72, abs=0.3)
    assert found["rmssd_ms"] == approx(rmssd_ms(BEATS_S), abs=2)


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-6, 0), (-3000, 32768), (1, 1e6)])
def test_polarity_gain_and_offset_change_nothing(gain, offset):
    plain, changed = row(T_S, bvp=WAVE), row(T_S, bvp=gain * WAVE + offset)
    for name in ("mean_hr_bpm", "rmssd_ms", "pnn50_pct", "quality"):
        assert changed[name] == approx(plain[name], abs=1e-3)


@pytest.mark.parametrize("fault", ["movement", "hole"])
def test_a_spoilt_stretch_is_rejected_and_flagged(fault):
    spoilt = (T_S > 20) & (T_S < 35)
    movement = 20 * np.convolve(np.random.RandomState(3).standard_normal(len(T_S)), np.ones(6) / 6, "same")
    found = row(T_S, bvp=np.where(spoilt, movement if fault == "movement" else np.nan, WAVE))
    assert 0.6 < found["quality"] < 0.76
    assert "usable" in found["flags"][0]
    assert found["mean_hr_bpm"] == approx(72, abs=0.5)
    assert found["rmssd_ms"] == approx(rmssd_ms(BEATS_S), abs=3)
    assert found["pnn50_stft_pct"] in (None, approx(0, abs=5))


def test_each_segment_has_its_own_beats():
    beats_s = np.concatenate((np.arange(0, 30, 1.0), np.arange(30, 61, 0.8)))
    rows = segment_rows({"bvp": (T_S, pulse(beats_s, T_S))}, [("slow", 0, 30), ("fast", 30, 60)])
    assert [found["mean_hr_bpm"] for found in rows] == approx([60, 75], abs=0.1)
