"""Plain tables: their channels, times and units."""

import numpy as np
import pytest
from pytest import approx

from holdshort_base.errors import InputError
from tests.holdshort.files.signals.files import START, table

ROWS = np.arange(200)
T_S = ROWS / 50
LEVEL = 5 + ROWS / 128
TIMED = table("time_s,PPG,GSR (µS)", T_S, ROWS, LEVEL)


def test_channels_are_found_by_name_without_a_warning(read):
    file = read(TIMED)
    assert {kind: s.values[1] for kind, s in file.signals.items()} == {"bvp": 1, "eda": LEVEL[1]}
    assert file.signals["bvp"].rate_hz == approx(50)
    assert not file.warnings


def test_channels_are_chosen_by_number_or_left_out(read):
    assert read(table("", LEVEL, ROWS), bvp="2", rate=50).signals["bvp"].t_s == approx(T_S)
    assert list(read(TIMED, eda="none").signals) == ["bvp"]


@pytest.mark.parametrize(
    ("header", "stamps", "options", "said"),
    [
        ("time_ms", 20 * ROWS, {}, None),
        ("Time [ms] since start", 20 * ROWS, {}, None),
        ("time", 20 * ROWS, {}, "milliseconds"),
        ("time", 20 * ROWS, {"time_unit": "ms"}, None),
        ("timestamp", START + T_S, {}, "Unix seconds"),
        ("timestamp", 1000 * START + 20 * ROWS, {}, "Unix milliseconds"),
        ("time", ROWS, {"rate": 50}, "only counts the rows"),
        ("time_s", ROWS // 50, {}, "spread evenly"),
        ("time", [f"23:59:{58 + s:05.2f}" if s < 2 else f"00:00:{s - 2:05.2f}" for s in T_S], {}, None),
        ("datetime", [f"2024-05-17T14:03:{s:06.3f}Z" for s in T_S], {}, None),
    ],
)
def test_times(read, header, stamps, options, said):
    file = read(table(f"{header},bvp", stamps, LEVEL), **options)
    assert file.signals["bvp"].t_s == approx(T_S, abs=1e-5)
    assert [said in warning for warning in file.warnings] == ([True] if said else [])


@pytest.mark.parametrize(
    ("header", "value", "options", "said"),
    [
        ("eda", 5, {}, "no unit is stated"),
        ("eda_s01", 5, {}, "no unit is stated"),
        ("EDA (nS) left", 5000, {}, "from nS"),
        ("gsr_kohm", 200, {}, "from kohm"),
        ("eda", 5e-6, {"eda_unit": "S"}, "from S"),
    ],
)
def test_the_unit_of_conductance_is_never_taken_in_silence(read, header, value, options, said):
    file = read(table(header, [value] * 9), rate=4, **options)
    assert file.signals["eda"].values == approx([5] * 9)
    assert said in file.warnings[0]


@pytest.mark.parametrize("units", ["ms,kOhms", "(ms),(kΩ)", "milliseconds,kohm"])
def test_a_row_of_units_is_used(read, units):
    signal = read(table(f"Timestamp,GSR\n{units}", ROWS, [80.0] * 200)).signals["eda"]
    assert (signal.rate_hz, signal.values[0]) == approx((1000, 12.5))


def test_a_missing_sample_keeps_its_place(read):
    file = read("bvp\n1\nNA\n3\n", rate=4)
    assert file.signals["bvp"].values == approx([1, np.nan, 3], nan_ok=True)
    assert "1 of 3 samples are missing" in file.warnings[0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (table("bvp", ROWS), {}, "no time column.*--rate"),
        (table("time,bvp", ROWS, LEVEL), {}, "count of samples.*--time-unit"),
        (TIMED, {"rate": 256}, "50 samples a second, but --rate is 256"),
        (TIMED, {"bvp": "pulse"}, "no channel 'pulse'.*'ppg'"),
        (TIMED, {"bvp": "2", "eda": "2"}, "both"),
        (TIMED, {"eda_unit": "mV"}, "--eda-unit must be"),
        (TIMED + "0.0,1,5.0\n", {}, "line 202.*goes back"),
        (TIMED + ",1,5.0\n", {}, "line 202.*time is missing"),
        (table("time_s,ppg left,ppg right", T_S, ROWS, ROWS), {}, "Choose with --bvp"),
        (table("time_s,EDA (V)", T_S, LEVEL), {}, "counts or volts"),
        (table("time_s,bvp", 0 * T_S, ROWS), {}, "never advances"),
    ],
    ids=lambda value: "" if len(str(value)) > 50 else None,
)
def test_what_cannot_be_settled_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)
