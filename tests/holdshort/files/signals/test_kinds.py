"""Kinds of trouble from public bug reports: in markers, clocks, unused parts, units, and doubled exports."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from holdshort.commands.physio import physio
from holdshort.files.signals.names import kind_of, unit_of
from holdshort.files.signals.read import read_signals
from holdshort_base.errors import InputError
from tests.adaptation.physiology.stamps import sent
from tests.holdshort.files.signals.devices import BVP, EDA, RIGHT, T_S, rows
from tests.holdshort.files.signals.files import START, e4, table, xdf, zipped

FEW = settings(max_examples=12)
PULSE = ("Pulse", "PPG", 64, 1000 + T_S, BVP)
TASK = ("Task", "Markers", 0, [1010.0, 1025.0], ["rest", "task"])
SEGMENTS = [("start", 0, 10), ("rest", 10, 25), ("task", 25, 40)]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("kinds") / "signal.dat"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def segments(path, which="markers"):
    return [(row["name"], row["start_s"], row["end_s"]) for row in physio(path, segments=which)["segments"]]


@pytest.mark.parametrize("how", [{"lost": 0.02}, {"jitter_s": 0.02}, {"burst": 2e-4, "packet": 32}])
@pytest.mark.parametrize("form", ["xdf", "seconds", "Unix milliseconds"])
def test_stamps_in_any_file_give_the_true_variability(saved, form, how):
    stamps_s, values, *_, true_ms = sent(1, **{"packet": 6} | how)
    stamps = stamps_s + 0.1 if form == "seconds" else np.round(1000 * (START + stamps_s))
    content = xdf(("p", "PPG", 64, 900 + stamps_s, values)) if form == "xdf" else table("time,ppg", stamps, values)
    result = physio(saved(content))
    assert result["signals"]["bvp"]["rate_hz"] == approx(64, abs=0.05)
    assert result["segments"][0]["rmssd_ms"] == approx(true_ms, abs=1)
    assert any("were lost" in warning for warning in result["warnings"]) == ("lost" in how)


def test_losses_that_hide_in_jitter_withhold_variability_and_keep_the_rate(saved):
    stamps_s, values, *_ = sent(1, lost=0.02, jitter_s=0.02)
    (row,) = physio(saved(xdf(("p", "PPG", 64, 900 + stamps_s, values))))["segments"]
    assert row["mean_hr_bpm"] and row["rmssd_ms"] is None and "samples were lost" in row["reasons"]["rmssd_ms"]


@FEW
@given(st.permutations(range(3)), st.sampled_from([0.0, -1.0, 5000.0, START, np.nan]))
def test_a_stray_or_unsorted_marker_does_not_spoil_the_rest(saved, order, stray_s):
    times_s, names = np.array([1010, 1025, stray_s])[order], np.array(["rest", "task", "stray"])[order].tolist()
    assert segments(saved(xdf(PULSE, ("Task", "Markers", 0, times_s, names, (1000, 0))))) == SEGMENTS


@pytest.mark.parametrize("shift_s", [-900, -30, 45, START])
def test_markers_that_all_miss_the_recording_are_refused(saved, shift_s):
    with pytest.raises(InputError, match="No marker lies in the recording"):
        segments(saved(xdf(PULSE, (*TASK[:3], np.add(TASK[3], shift_s), TASK[4]))))


@pytest.mark.parametrize(
    "stream",
    [
        ("Task", "Markers", 0, TASK[3], np.array([1, 2])),
        ("Task", "Markers", 0, TASK[3], np.array([1.0, 2.0])),
        ("Task", "", 0, TASK[3], np.array([1, 2])),
        ("Task", "Triggers", 64, 1000 + T_S, ((T_S >= 10) & (T_S < 11)) + 2 * (T_S >= 25)),
    ],
)
def test_numbers_as_markers(saved, stream):
    assert segments(saved(xdf(PULSE, stream))) == [("start", 0, 10), ("1", 10, 25), ("2", 25, 40)]


def test_a_block_of_the_game_ends_at_its_own_marker(saved):
    marks = [f'{{"type":"block_{edge}","name":"{name}"}}' for name in "AB" for edge in ("start", "end")]
    stream = ("Task", "Markers", 0, [1005.0, 1015.0, 1020.0, 1030.0], marks)
    assert segments(saved(xdf(PULSE, stream))) == [("start", 0, 5), ("A", 5, 15), ("B", 20, 30)]


def test_one_of_several_streams_of_markers_is_chosen(saved):
    path = saved(xdf(PULSE, TASK, ("Keys", "Markers", 0, [1030.0], ["key"])))
    with pytest.raises(InputError, match=r"'Task', 'Keys'.*--segments markers:Task"):
        segments(path)
    assert segments(path, "markers:task") == SEGMENTS
    assert segments(saved(xdf(PULSE, TASK, ("Keys", "Markers", 0, [START], ["key"])))) == SEGMENTS


@FEW
@given(st.sampled_from([0.0, 900.0, 9e4, START, np.nan, 1e300]), st.sampled_from([0, 4, 1e9]), st.booleans())
def test_an_unused_stream_never_stops_a_reading(saved, start_s, rate_hz, first):
    streams = [PULSE, TASK, ("Eye", "Gaze", rate_hz, start_s + T_S[:99], EDA[:99])]
    assert segments(saved(xdf(*streams[:: -1 if first else 1]))) == SEGMENTS


def test_a_damaged_stream_stops_only_its_own_reading(saved):
    path = saved(xdf(PULSE, ("Skin", "EDA", "fast", 1000 + T_S, EDA)))
    assert list(read_signals(path, eda="none").signals) == ["bvp"]
    with pytest.raises(InputError, match="damaged"):
        read_signals(path)


@pytest.mark.parametrize("name", ["TEMP.csv", "IBI.csv", "tags.csv", "ACC.csv"])
def test_an_unused_file_never_stops_a_reading(saved, name):
    assert list(read_signals(saved(zipped(e4() | {name: b"\xff\0?"}))).signals) == ["bvp", "eda"]


@pytest.mark.parametrize(
    ("names", "cells"), [("x,X", "1,2"), ("note,time left", "a,b"), ("eda_phasic,ts", "?,{0:.0f}")]
)
def test_an_unused_column_never_stops_a_reading(saved, names, cells):
    content = f"time_s,ppg,{names}\n" + rows("{0:.6f},{1:.4f}," + cells, T_S, BVP)
    assert read_signals(saved(content)).signals["bvp"].t_s == approx(T_S, abs=1e-5)


def test_a_name_that_two_columns_share_is_not_guessed_at(saved):
    with pytest.raises(InputError, match="its number"):
        read_signals(saved(table("time_s,ppg,PPG", T_S, BVP, -BVP)), bvp="ppg")


@FEW
@given(st.lists(st.integers(1, 38), min_size=1, max_size=3, unique=True), st.integers(0, 40))
def test_a_stream_that_reconnected_is_one(saved, cuts, lost):
    parts = [part[lost:] for part in np.split(np.arange(len(T_S)), 64 * np.sort(cuts))]
    signal = read_signals(saved(xdf(*((*PULSE[:3], 1000 + T_S[part], BVP[part]) for part in parts[::-1])))).signals[
        "bvp"
    ]
    assert signal.t_s + T_S[lost] == approx(T_S[np.concatenate(parts)])


def test_two_devices_of_one_name_can_be_told_apart(saved):
    path = saved(xdf(PULSE, (*PULSE[:4], 2 * BVP)))
    with pytest.raises(InputError, match="'Pulse#1:1', 'Pulse#2:1'"):
        read_signals(path)
    assert read_signals(path, bvp="Pulse#2").signals["bvp"].values == approx(2 * BVP)


def test_each_stream_keeps_its_own_clock(saved):
    """The offsets of the bridge's machine drift, and are none of the wristband's business."""
    wrist = ("Wrist", "EDA", 64, START + T_S, EDA, *((at_s, 250 + 1e-5 * at_s) for at_s in range(750, 790, 5)))
    result = read_signals(path := saved(xdf(PULSE, wrist)))
    assert [signal.origin_s for signal in result.signals.values()] == [1000, START]
    assert {key: physio(path)["segments"][0][key] for key in RIGHT} == approx(RIGHT, rel=0.015)


SPELLINGS = {
    "kohm": ["kOhm", "kohms", "kΩ", "KOhms", "k Ohm", "kilo-ohm", "KOHM"],
    "ohm": ["Ohm", "ohms", "Ω"],
    "megohm": ["MOhm", "MΩ", "megaohms"],
    "us": ["uS", "µS", "μS", "microsiemens", "microSiemens", "micro Siemens", "µmho", "µSiemens"],
    "ns": ["nS", "nanosiemens"],
}


@pytest.mark.parametrize("form", ["GSR_{}_CAL", "{} EDA", "Shimmer.S1.GSR.{}.left", "EDA [{}] v2", "EDA{}", "EDA/{}"])
def test_a_unit_may_be_anywhere_in_a_name_in_any_usual_spelling(form):
    for unit, spellings in SPELLINGS.items():
        for name in map(form.format, ["uS"] * (unit == "us") if form == "EDA{}" else spellings):
            assert (kind_of(name), unit_of(name)) == ("eda", unit), name


def test_a_resistance_is_never_taken_for_a_conductance(saved):
    assert read_signals(saved(table("t_s,SkinResistanceKOhm", T_S, 1000 / EDA))).signals["eda"].values == approx(EDA)
    with pytest.raises(InputError, match="is a resistance"):
        read_signals(saved(table("t_s,GSR resistance", T_S, 1000 / EDA)))


@FEW
@given(st.lists(st.sampled_from(["m/(s^2)", "g", "deg/s", "°C", "kPa", "local_flux", "N m", "", "BPM"]), max_size=3))
def test_a_row_of_units_is_not_the_header_whatever_else_was_measured(saved, others):
    head = ",".join(["Time", "GSR", "PPG", *(f"x{at}" for at in range(len(others)))])
    head += "\n" + ",".join(["ms", "kOhms", "mV", *others])
    columns = [1000 * T_S[:50], 1000 / EDA[:50], BVP[:50], *[T_S[:50]] * len(others)]
    signal = read_signals(saved(table(head, *columns))).signals["eda"]
    assert (signal.rate_hz, signal.values) == (approx(64), approx(EDA[:50]))


@FEW
@given(st.integers(700, len(T_S)), st.floats(0, 1))
def test_an_export_that_repeats_itself_says_so(saved, length, share):
    again = BVP[:length][round(share * (length - 700)) :]
    for values, said in ((BVP[:length], 0), (np.concatenate((BVP[:length], again)), 1)):
        warnings = read_signals(saved(zipped({"BVP.csv": f"{START}\n64\n" + rows("{:.4f}", values)}))).warnings
        assert sum("repeats its own samples" in warning for warning in warnings) == said
