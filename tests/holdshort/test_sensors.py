"""Real LSL streams, on loopback."""

import json
import threading
import time
import uuid

import numpy as np
import pytest

import holdshort
from adaptation.lsl import library
from adaptation.lsl.outlets import MARKER_STREAM
from game.recording.recording import Recording
from holdshort import CheckFailed
from holdshort.lab.rig import LslRig
from tests.desktop import Visitor, wait_for
from tests.making import WITH_REST, write_protocol


@pytest.fixture
def name():
    return f"test{uuid.uuid4().hex[:8]}"


@pytest.mark.slow
def test_fused_predictions_survive_a_sender_that_is_killed_and_restarted(screen, shared_data, tmp_path, name):
    holdshort.simulate(
        write_protocol(tmp_path, *WITH_REST), subjects=4, sensors=True, assist="off", out=tmp_path / "first"
    )
    holdshort.calibrate(tmp_path / "first", model := tmp_path / "fused.json", classifier="logistic")
    (tmp_path / "brisk.toml").write_text('rules = "easy"\n[airplanes]\narrival_s = 0.5\n')
    blocks = (
        {"name": "practice", "level": "brisk", "duration_s": 13, "practice": True},
        {"name": "R", "level": "rest", "duration_s": 9},
        {"name": "E", "level": "brisk", "duration_s": 60},
    )
    send = (
        "stream",
        shared_data / "ppg-2048hz" / "medical.txt.bz2",
        "--bvp",
        3,
        "--eda",
        2,
        "--rate",
        2048,
        "--name",
        name,
    )
    sender, out = screen.start(*send), tmp_path / "out"
    wait_for(lambda: "Sending" in sender.stderr.readline() or sender.poll(), "the sender")
    sensors = ("--bvp", f"{name}-bvp", "--eda", f"{name}-eda")
    visitor = Visitor(
        screen, screen.start("play", write_protocol(tmp_path, *blocks), "--model", model, "--out", out, *sensors), out
    )
    lsl = library.load()
    markers = lsl.StreamInlet(lsl.resolve_byprop("name", MARKER_STREAM, timeout=20)[0])
    codes = lsl.StreamInlet(lsl.resolve_byprop("name", f"{MARKER_STREAM}-codes", timeout=20)[0])
    markers.open_stream(20), codes.open_stream(20)

    def play_until(condition, what):
        wait_for(lambda: (visitor.guide(0.25), condition())[1], what)

    def news(status):
        return [event for event in visitor.of("sensor") if event["status"] == status]

    play_until(lambda: len(visitor.of("prediction")) >= 2, "predictions")
    assert {event["scorer"] for event in visitor.of("prediction")} == {"strokes+bvp+eda"}
    sender.kill()
    play_until(lambda: len(news("lost")) == 2, "the loss")
    screen.start(*send)
    play_until(lambda: len(news("connected")) == 4, "the return")
    back = len(visitor.of("prediction"))
    play_until(lambda: len(visitor.of("prediction")) > back + 1, "more predictions")
    sent = [json.loads(text) for (text,) in markers.pull_chunk(0.5)[0]]
    assert {1, 20} <= {code for (code,) in codes.pull_chunk(0.5)[0]}
    visitor.game.terminate()
    assert visitor.game.wait(20) == 0

    recording = Recording(visitor.folder)
    assert recording.samples("bvp")[0].max() > news("connected")[-1]["tick"] / 60 and not recording.events("paused")
    assert {"block_start", "stroke", "prediction"} <= {marker["type"] for marker in sent}
    assert {marker["recording"] for marker in sent} == {recording.manifest.id}
    assert holdshort.replay(out, verify=True)["ok"]


class Sender(threading.Thread):
    """A wide stream stamped with Unix time, which first sends 15 s at once."""

    def __init__(self, name, true_hz):
        super().__init__(daemon=True)
        lsl = library.load()
        info = lsl.StreamInfo(name, "Wrist", 3, 64, "float32", name)
        info.set_channel_labels(["ACC", "GSR", "PPG"])
        info.set_channel_units(["g", "kOhm", ""])
        self.outlet, self.true_hz, self.done = lsl.StreamOutlet(info), true_hz, threading.Event()
        self.start()

    def run(self):
        sent_s = time.time() - 15
        while not self.done.wait(1):
            if self.outlet.have_consumers():
                stamps = np.arange(sent_s, time.time(), 1 / self.true_hz)
                self.outlet.push_chunk([[0, 200, 7]] * len(stamps), stamps.tolist())
                sent_s = stamps[-1] + 1 / self.true_hz


def test_one_channel_of_a_late_wide_stream_on_unix_time(name):
    sender = Sender(name, 64)
    with LslRig({"eda": name}, None, False, []) as rig:
        rig.check()
        rig.start(100.0)
        chunks, news = [], []
        wait_for(
            lambda: [total.extend(new) for total, new in zip((chunks, news), rig.poll(), strict=True)] and chunks,
            "samples",
        )
    sender.done.set()
    assert set(chunks[0].values) == {5.0} and 100 <= chunks[0].t_s[0] < 101
    assert any("Unix time" in item["detail"] for item in news)


def test_a_sensor_that_loses_samples_stops_play_before_it_starts(name):
    sender = Sender(name, 56)
    with LslRig({"bvp": f"{name}:3"}, None, False, []) as rig, pytest.raises(CheckFailed, match=r"Only 8\d%"):
        rig.check()
    sender.done.set()


@pytest.mark.slow
def test_doctor_measures_touch_frames_and_streams(screen, tmp_path, name):
    sender = screen.start("stream", "--name", name)
    wait_for(lambda: "synthetic subject" in sender.stderr.readline() or sender.poll(), "the sender")
    assert {f"{name}-bvp", f"{name}-eda"} <= {stream["name"] for stream in holdshort.streams()["streams"]}
    with pytest.raises(holdshort.InputError, match="swapped"):
        LslRig({"bvp": f"{name}-eda"}, None, False, [])
    doctor = screen.start("doctor", "--json", "--out", tmp_path, "--bvp", f"{name}-bvp", "--eda", f"{name}-eda")
    wait_for(lambda: screen.screenshot().getbbox(), "the window")
    while screen.screenshot().getbbox():
        screen.drag((300, 400), (1600, 700), 1.0, steps=80)
    checks = {row["check"]: row for row in json.loads(doctor.communicate(timeout=60)[0])["checks"]}
    assert checks["touch"]["figures"]["rate_hz"] > 10 and checks["frames"]["figures"]["median_ms"] > 0
    assert checks[f"stream {name}-bvp"]["figures"]["rate_hz"] == pytest.approx(256, rel=0.02)
    assert [checks[key]["status"] for key in ("display", f"stream {name}-bvp", f"stream {name}-eda")] == ["ok"] * 3
    assert checks["sound"]["status"] == "problem" and "speakers" in checks["sound"]["remedy"] and doctor.returncode == 1
