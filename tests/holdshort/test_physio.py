import csv
import json

import numpy as np
import pytest
from pytest import approx

from holdshort.commands.physio import physio
from holdshort_base.errors import InputError
from tests.adaptation.physiology.waves import beat_times, clock, pulse
from tests.holdshort.files.signals.files import START, table, xdf
from tests.support import run, run_json

T_S = clock(120, 32)
BEATS_S = np.concatenate((beat_times(60, 59, swing=0.08), 61.2 + beat_times(90, 61, swing=0.02)))
BVP = pulse(BEATS_S, T_S)
EDA = np.interp(T_S, [55, 65], [5, 8]) + 0.1 * np.sin(2 * np.pi * 0.1 * T_S)


@pytest.fixture
def save(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def signal(save):
    return save("signal.csv", table("time_s,bvp,eda_us", START + T_S, BVP, EDA))


@pytest.fixture
def segments(save):
    return save("segments.csv", "name,start_s,end_s\n007,0,60\n=1+1,60,120\n")


def test_json_csv_and_plot(signal, segments, tmp_path):
    out, plot = tmp_path / "new" / "rows.csv", tmp_path / "plot.svg"
    easy, hard = run_json("physio", signal, "--segments", segments, "--out", out, "--plot", plot)["segments"]
    assert (easy["name"], easy["start_s"], easy["end_s"], hard["name"]) == ("007", 0, 60, "=1+1")
    assert (easy["mean_hr_bpm"], hard["mean_hr_bpm"]) == approx((60, 90), abs=0.5)
    assert (easy["mean_scl_us"], hard["mean_scl_us"]) == approx((5, 8), abs=0.01)
    assert (easy["cms"], hard["cms"]) == approx((0.8275, 0))
    first, second = csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines())
    assert (float(first["rmssd_ms"]), second["name"]) == (easy["rmssd_ms"], "'=1+1")
    assert "Interval (ms)" in plot.read_text(encoding="utf-8")


def test_every_wider_set_is_printed_with_what_was_not_measured(save):
    waves = [np.sin(2 * np.pi * f_hz * T_S) for f_hz in (0.25, 0.01, 10)]
    path = save("wide.csv", table("bvp,eda,resp,temp,cz", BVP, EDA, *waves))
    done = run("physio", path, "--rate", 32, "--wider", "--eeg", "Cz", "--events", save("e.csv", "onset_s\n5\n"))
    lines = dict(line.split() for line in done.stdout.splitlines() if len(line.split()) == 2)
    names = "sdnn_ms lf_hf modulation_hf_centred amif_beat_decay cmif_lag_s sample_entropy scr_latency_s"
    assert all(lines[name] != "-" for name in (*names.split(), "temp_sd", "eeg_cz_alpha"))
    assert float(lines["resp_rate_per_min"]) == approx(15, abs=0.1)
    assert "eeg_cz_beta, eeg_cz_gamma: sampled too slowly" in done.stdout
    assert "no unit is stated" in done.stderr


def test_bad_input_exits_with_2(signal):
    done = run("physio", signal, "--bvp", "pulse", "--json", status=2)
    assert not done.stdout
    assert "no channel 'pulse'" in done.stderr


def test_segments_on_the_files_own_clock(signal, save):
    result = physio(signal, segments=save("s.csv", f"name;start_s;end_s\nhard;{START + 60},5;{START + 200}\n"))
    assert (result["segments"][0]["start_s"], result["segments"][0]["end_s"]) == (60.5, 200)
    assert any("does not cover all of 'hard'" in warning for warning in result["warnings"])


def test_segments_that_fit_two_clocks_need_a_choice(save):
    path, spans = (save("a.csv", table("time_s,bvp", 30 + T_S, BVP)), save("s.csv", "name,start_s,end_s\na,40,80\n"))
    with pytest.raises(InputError, match="--clock"):
        physio(path, segments=spans)
    starts_s = [physio(path, segments=spans, clock=name)["segments"][0]["start_s"] for name in ("start", "file")]
    assert starts_s == [40, 10]


def test_the_games_own_markers_cut_at_its_blocks_whatever_the_codes_say(tmp_path):
    events = [{"type": "block_start", "name": "E"}, {"type": "stroke"}, {"type": "block_start", "name": "D"}]
    streams = [
        (name, "Markers", 0, [500, 520, 560], list(map(str, own)))
        for name, own in (("Holdshort-codes", [1, 20, 1]), ("Holdshort", map(json.dumps, events)))
    ]
    (tmp_path / "a.xdf").write_bytes(xdf(("p", "PPG", 32, 500 + T_S, BVP), *streams))
    assert [row["name"] for row in physio(tmp_path / "a.xdf", segments="markers")["segments"]] == ["E", "D"]


def test_segments_from_markers(tmp_path):
    path = tmp_path / "a.xdf"
    path.write_bytes(xdf(("p", "PPG", 32, 500 + T_S, -BVP), ("m", "Markers", 0, [500, 560], ["easy", "hard"])))
    result = physio(path, segments="markers")
    assert {row["name"]: round(row["mean_hr_bpm"]) for row in result["segments"]} == {"easy": 60, "hard": 90}
    assert result["signals"]["bvp"]["inverted"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,60,30", "line 2.*must end after it starts"),
        ("a,0,", "line 2.*needs a time"),
        (",0,30", "line 2.*no name"),
        ("a,30000,60000", "outside the recording"),
        ("a,0,1e9", "limits"),
        ("a,0,1\n" * 5001, "limits"),
        (",(min),(min)\na,0,1", "in seconds"),
    ],
    ids=range(7),
)
def test_bad_segments(signal, save, rows, message):
    with pytest.raises(InputError, match=message):
        physio(signal, segments=save("s.csv", f"name,start_s,end_s\n{rows}\n"))


def test_own_weights(signal, segments):
    assert physio(signal, segments=segments, cms_weights=(1, 1, 0, 0))["segments"][0]["cms"] == 0.5
    with pytest.raises(InputError, match="from 0 to 1"):
        physio(signal, cms_weights=(77, 92, 77, 85))


def test_an_input_is_never_overwritten(signal, segments):
    for path in (signal, segments):
        with pytest.raises(InputError, match="overwrite"):
            physio(signal, segments=segments, out=path)


def test_a_signal_with_no_samples_can_still_be_drawn(save, tmp_path):
    result = physio(save("a.csv", "bvp,eda\n" + "NA,NA\n" * 50), rate=4, plot=tmp_path / "a.png")
    assert result["segments"][0]["reasons"]["mean_hr_bpm"] == "samples are missing"
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_real_responses_follow_their_stimuli(shared_data, save):
    events = save("e.csv", table("onset_s", [10.24, 49.57, 92.24, 129.84]))
    (row,) = physio(shared_data / "neurokit" / "bio_eventrelated_100hz.csv", rate=100, events=events)["segments"]
    assert row["events"] == 4
    assert row["events_answered"] >= 2
    assert 1 < row["scr_latency_s"] < 4
