"""The published pipeline: pNN50 by STFT, the level of conductance, CMS and its weights."""

import numpy as np
import pytest
from pytest import approx

from adaptation.physiology.cms import cms, consistency_rates, why_no_cms
from adaptation.physiology.stft import pulse_frequency_hz, stft_pnn50_pct
from tests.adaptation.physiology.waves import beat_times, clock, pulse, row

T_S = clock(60, 256)
CYCLES = T_S + sum(0.05 * np.sin(2 * np.pi * f_hz * T_S) / (2 * np.pi * f_hz) for f_hz in (0.2, 0.3))
MODULATED = np.cos(2 * np.pi * CYCLES)


@pytest.mark.parametrize(("window", "known"), [("rectangular", 50.00), ("hamming", 58.62), ("chebyshev", 58.62)])
def test_stft_known_answers(window, known):
    pulse_hz = pulse_frequency_hz(MODULATED, 256)
    assert pulse_hz == approx(1)
    assert stft_pnn50_pct(MODULATED, 256, pulse_hz, window) == approx(known, abs=0.005)
    assert row(T_S, 60, bvp=MODULATED, options={"stft_window": window})["pnn50_stft_pct"] == approx(known, abs=0.005)


def test_peak_picking_known_answer():
    found = row(T_S, 60, bvp=MODULATED, options={"method": "published"})
    assert found["pnn50_pct"] == approx(38.60, abs=0.005)
    assert "pNN50 by beats and by STFT differ" in found["flags"][-1]


def test_a_strong_dicrotic_wave_doubles_only_the_published_rate_and_is_flagged():
    beats_s = beat_times(55, swing=0.01)
    doubled = pulse(beats_s, T_S, 0) + 0.45 * pulse(beats_s + 0.49, T_S, 0)
    assert row(T_S, bvp=doubled)["mean_hr_bpm"] == approx(55, abs=0.2)
    assert "the robust method finds 55 bpm" in row(T_S, bvp=doubled, options={"method": "published"})["flags"][0]


def test_scl_leaves_out_ten_seconds_at_each_end():
    level_us = np.interp(T_S, [0, 8, 52, 60], [9, 5, 5, 9]) + 0.05 * np.sin(2 * np.pi * 5 * T_S)
    assert row(T_S, 60, eda=level_us)["mean_scl_us"] == approx(5, abs=1e-3)
    assert "too short" in row(T_S, 20, eda=level_us)["reasons"]["mean_scl_us"]


def test_only_the_published_scl_counts_a_lifted_electrode():
    level_us = np.where(abs(T_S - 30) < 2, 0, 5 + (T_S - 30) / 100)
    assert row(T_S, 60, eda=level_us)["mean_scl_us"] == approx(5, abs=0.01)
    assert row(T_S, 60, eda=level_us, options={"method": "published"})["mean_scl_us"] == approx(4.5, abs=0.01)


def segment(name, *values):
    return {"name": name, **dict(zip(("mean_hr_bpm", "rmssd_ms", "pnn50_pct", "mean_scl_us"), values, strict=True))}


EASY, HARD = segment("E1", 70, 50, 20, 8), segment("D", 90, 30, 4, 10)


def test_cms_runs_from_0_to_0_8275():
    between = segment("E2", 75, 40, 8, 10)
    expected = (0.77 * 0.75 + 0.92 * 0.5 + 0.77 * 0.25 + 0.85 * 0) / 4
    assert cms([EASY, HARD, between]) == approx([0.8275, 0, expected])


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([EASY], "two segments"),
        ([EASY, HARD | {"rmssd_ms": None}], "D has none"),
        ([EASY, HARD | {"pnn50_pct": 20}], "the same in every segment"),
    ],
)
def test_cms_is_withheld_when_it_cannot_be_scaled(rows, reason):
    assert cms(rows) == [None] * len(rows)
    assert reason in why_no_cms(rows)


def test_consistency_rates_weight_a_cohorts_own_cms():
    cohort = {
        "a": [EASY, HARD],
        "b": [EASY, HARD | {"mean_hr_bpm": 65}],
        "c": [EASY, HARD | {"mean_hr_bpm": 70, "rmssd_ms": None}],
        "d": [EASY, HARD | {"mean_scl_us": 7}],
        "e": [EASY],
    }
    found = consistency_rates(cohort, "D")
    assert found.rates == {"mean_hr_bpm": 0.5, "rmssd_ms": 1, "pnn50_pct": 1, "mean_scl_us": 0.75}
    assert found.left_out["rmssd_ms"] == ["c", "e"]
    assert cms([EASY, HARD], found.weights) == approx([3.25 / 4, 0])
