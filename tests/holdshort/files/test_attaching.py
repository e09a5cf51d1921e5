"""Each format as a session's sensor: attached, sent as a stream, and exported and read again."""

import json
import shutil
import uuid

import numpy as np
import pytest
from pytest import approx

import holdshort
from game.recording.recording import Recording
from holdshort.analysis.cohorts.attached import attached_samples, attachments
from holdshort.analysis.rows.physiology import physiology_rows, session_signals
from tests.adaptation.physiology.stamps import sent
from tests.holdshort.files.signals.devices import BVP, EDA, FILES, T_S, save
from tests.holdshort.files.signals.files import xdf
from tests.making import write_protocol


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = tmp_path_factory.mktemp("played")
    blocks = ({"name": "R", "level": "rest", "duration_s": 45}, {"name": "E", "level": "easy", "duration_s": 10})
    holdshort.simulate(write_protocol(folder, *blocks), subjects=1, sensors=True, assist="off", out=folder / "out")
    return next(folder.rglob("events.jsonl")).parent


@pytest.fixture
def folder(played, tmp_path):
    return shutil.copytree(played, tmp_path / "recording")


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_attached_and_streamed(folder, tmp_path, name):
    path = save(tmp_path / "device", FILES[name]())
    rows = holdshort.attach(folder, path, offset=3, replace=True)["signals"]
    assert [(row["from_s"], row["to_s"]) for row in rows] == [approx((3, 43), abs=0.3)] * len(rows)
    assert not any(item.simulated for item in attachments(Recording(folder)).values())
    streams = holdshort.stream(path, seconds=0.05, name=f"test{uuid.uuid4().hex[:8]}")["streams"]
    assert [stream["signal"] for stream in streams] == [row["signal"] for row in rows]


def test_a_wristband_on_unix_time_beside_markers_on_the_lsl_clock(folder, tmp_path):
    recording = Recording(folder)
    markers = [json.dumps({"recording": recording.manifest.id, "session_s": at_s}) for at_s in (5, 20)]
    content = xdf(
        ("Holdshort", "Markers", 0, [1005.0, 1020.0], markers),
        ("Wrist", "BVP", 64, recording.events("run")[0]["unix_s"] + 2 + T_S, BVP),
        ("Finger", "EDA", 64, 1007 + T_S, EDA),
    )
    result = holdshort.attach(folder, save(tmp_path, {"a.xdf": content}), replace=True)
    assert [row["from_s"] for row in result["signals"]] == approx([2, 7], abs=1e-3)
    assert result["alignment"] == "by the two clocks (bvp) and by the game's markers (eda)"


@pytest.mark.parametrize(("form", "pattern"), [("bids", "beh"), ("xdf", "*.xdf")])
def test_our_own_export_comes_back_in_place_and_still_synthetic(folder, tmp_path, form, pattern):
    holdshort.export(folder, tmp_path / "out", format=form)
    path = next((tmp_path / "out").rglob(pattern))
    assert holdshort.physio(path)["simulated"]
    holdshort.attach(folder, path, replace=True)
    recording = Recording(folder)
    assert [item.simulated for item in attachments(recording).values()] == [True, True]
    for signal, (t_s, values) in attached_samples(recording).items():
        assert np.interp(t_s, *recording.samples(signal)) == approx(values, abs=1e-6)


def test_the_experimenters_mark_and_unplaced_losses_stay_with_an_attached_pulse(folder, tmp_path):
    stamps_s, values, *_ = sent(1, lost=0.02, jitter_s=0.02)
    path = save(tmp_path, {"a.xdf": xdf(("p", "PPG", 64, 900 + stamps_s, values))})
    holdshort.attach(folder, path, offset=0, replace=True, synthetic=True)
    recording = Recording(folder)
    rest, _ = physiology_rows(recording, session_signals(recording), False)
    assert attachments(recording)["bvp"].simulated and "samples were lost" in rest["reasons"]["rmssd_ms"]


def test_a_live_pulse_that_could_not_be_timed_gives_no_variability_for_that_block(folder):
    def rest_with(*news):
        said = [{"signal": "bvp", "tick": tick, "status": status} for tick, status in news]

        class WithNews(Recording):
            def events(self, kind):
                return said if kind == "sensor" else super().events(kind)

        recording = WithNews(folder)
        return physiology_rows(recording, session_signals(recording), False)[0]

    start = next(played for played in Recording(folder).blocks if played.block.name == "R").start_tick
    spoilt = rest_with((start + 600, "untimed"), (start + 900, "timed"))
    assert spoilt["mean_hr_bpm"] and "samples were lost" in spoilt["reasons"]["rmssd_ms"]
    assert rest_with((start + 60 * 55, "untimed"))["rmssd_ms"]
