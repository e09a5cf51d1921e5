import copy
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from adaptation.physiology.live import FEATURES, SIGNALS, WIDER, LivePhysiology, signal_of
from adaptation.physiology.segments import segment_rows
from adaptation.physiology.synthetic import SyntheticBody
from tests.adaptation.physiology.waves import clock, pulse

T_S = clock(120)
AT_REST = T_S < 60
BEATS_S = np.concatenate((np.arange(0, 60, 1.0), np.arange(60, 121, 0.75)))
SAMPLES = {
    "bvp": pulse(BEATS_S, T_S) * np.where(AT_REST, 1, 0.5),
    "eda": np.interp(T_S, [60, 80], [4, 8]) + 0.1 * np.sin(2 * np.pi * 0.1 * T_S),
}
ALL_WIDER = WIDER["bvp"] + WIDER["eda"]


def fed(*chunks):
    live = LivePhysiology()
    live.set_baseline(0, 60)
    for chunk in chunks:
        for name, values in SAMPLES.items():
            live.add(name, T_S[chunk], values[chunk])
    return live


def test_features_are_relative_to_rest():
    reading = fed(T_S >= 0).read(120)
    assert tuple(reading.values) == FEATURES["bvp"] + FEATURES["eda"]
    assert reading.values["hr_bpm"] == approx(20, abs=0.1)
    assert reading.values["log_scl"] == approx(np.log(2), abs=0.01)
    assert reading.values["log_pulse_amplitude"] == approx(np.log(0.5), abs=0.1)
    assert reading.values["log_eda_activity"] == approx(0, abs=0.05)


def test_no_sample_from_the_future_counts():
    assert fed(T_S < 95).read(95, ALL_WIDER) == fed(T_S >= 0).read(95, ALL_WIDER)


def test_chunking_and_late_samples_do_not_change_a_reading():
    expected = fed(T_S >= 0).read(120)
    assert fed(*np.array_split(np.arange(len(T_S)), 333)).read(120) == expected
    late = fed((T_S < 20) | (T_S >= 50))
    assert late.read(120) != expected
    for name, values in SAMPLES.items():
        late.add(name, T_S[(T_S >= 20) & (T_S < 50)], values[(T_S >= 20) & (T_S < 50)])
    assert late.read(120) == expected


def test_a_signal_outlasts_15_s_of_silence_and_then_goes_stale():
    live = fed(T_S >= 0)
    assert live.read(135).values == live.read(120).values
    assert not live.read(137).values
    assert live.read(137).unavailable["bvp"].startswith("stale")


@pytest.mark.parametrize(
    ("chunk", "now_s", "reason"),
    [
        (T_S < 0, 5, "no samples"),
        (T_S < 5, 5, "too short"),
        (T_S < 50, 50, "no baseline"),
        (~AT_REST, 120, "no baseline"),
    ],
)
def test_an_absent_signal_has_its_reason(chunk, now_s, reason):
    reading = fed(chunk).read(now_s)
    assert not reading.values
    assert all(reading.unavailable[name].startswith(reason) for name in SIGNALS)


def test_a_poor_signal_drops_out_alone():
    live = fed(AT_REST)
    live.add("bvp", T_S[~AT_REST], np.random.RandomState(0).standard_normal((~AT_REST).sum()))
    live.add("eda", T_S[~AT_REST], SAMPLES["eda"][~AT_REST])
    assert tuple(live.read(120).values) == FEATURES["eda"]
    assert live.quality("bvp", 120)[1].startswith("poor")
    assert live.quality("eda", 120) == (1, "good")


def test_a_copy_and_its_original_go_separate_ways():
    original = fed(T_S < 100)
    twin, before = copy.deepcopy(original), original.read(110)
    original.add("bvp", T_S[T_S >= 100], SAMPLES["bvp"][T_S >= 100])
    assert twin.read(110) == before != original.read(110)


def test_old_samples_are_dropped_and_the_baseline_is_kept():
    live = fed(AT_REST)
    live.add("eda", np.array([1.7e9]), np.array([5.0]))
    for minute in range(1, 20):
        live.add("eda", 60 * minute + T_S[AT_REST], 2 * SAMPLES["eda"][AT_REST])
    assert len(live.trace("eda", 1200, 1200)[0]) < 8 * 480
    assert live.read(1200, ["scl_sd_us"]).values["scl_sd_us"] == approx(0.1 * 0.5**0.5, rel=0.05)


@pytest.mark.parametrize(
    ("window_s", "lacking"), [(30, {"log_hf", "log_lf", "log_lf_hf"}), (60, {"log_lf", "log_lf_hf"}), (120, set())]
)
def test_wider_features_are_given_where_the_window_supports_them(window_s, lacking):
    live = LivePhysiology(window_s)
    for name, samples in SyntheticBody(1).advance(260, 0.3).items():
        live.add(name, *samples)
    live.set_baseline(0, 130)
    assert set(ALL_WIDER) - set(live.read(260, ALL_WIDER).values) == lacking


def test_signal_of():
    assert [signal_of(name) for name in ("hr_bpm", "log_hf", "scr_per_min", "energy")] == ["bvp", "bvp", "eda", None]


def test_the_live_path_imports_no_slow_library():
    script = "import sys, adaptation.physiology.live, adaptation.physiology.synthetic; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "pandas", "sklearn", "matplotlib"} & set(loaded.split())


def test_a_synthetic_body_does_not_depend_on_how_time_is_divided():
    whole, body = SyntheticBody(7).advance(20, 0.5), SyntheticBody(7)
    parts = [body.advance(until_s, 0.5) for until_s in (0.01, 3.3, 3.3, 11.07, 20)]
    for name in SIGNALS:
        assert np.concatenate([part[name] for part in parts], axis=1) == approx(np.array(whole[name]))


def test_a_synthetic_cohort_moves_as_the_published_one_did():
    cohort = []
    for seed in range(20):
        rows = [segment_rows(SyntheticBody(seed).advance(100, load), [("", 40, 100)])[0] for load in (0.3, 1)]
        cohort.append([[row[name] for row in rows] for name in ("mean_hr_bpm", "rmssd_ms", "mean_scl_us")])
    assert np.mean(cohort, axis=0) == approx(np.array([[79.3, 91.7], [44.5, 27.1], [8.85, 10.16]]), rel=0.15)
