import csv
import gzip
import json
import math
import os
import random
import subprocess
import sys
import threading
from itertools import groupby

import numpy as np
import pytest

import holdshort
from adaptation.lsl import library
from holdshort import Detector, InputError
from holdshort.lab.pointer_stream import PointerStream
from tests.desktop import wait_for
from tests.making import read_rows


@pytest.fixture(scope="module")
def reaches(shared_data, tmp_path_factory):
    """Twelve real people's table, a model of it, and each one's blocks of (label, points)."""
    folder = tmp_path_factory.mktemp("reaches")
    with gzip.open(shared_data / "reach-rotation" / "points.csv.gz", "rt", newline="") as file:
        rows = [row for row in csv.DictReader(file) if int(row["subject"]) <= 12]
    with (table := folder / "points.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    holdshort.calibrate(table, folder / "model.json", classifier="svm")
    people = {}
    for (subject, block, _, label), own in groupby(rows, lambda r: (r["subject"], r["block"], r["stroke"], r["label"])):
        points = [tuple(float(row[key]) for key in "txy") for row in own]
        people.setdefault(subject, {}).setdefault(block, []).append((label, points))
    return table, folder / "model.json", people


def replayed(table, model, tmp_path, subject=None):
    holdshort.replay(table, model=model, predictions=tmp_path / "p.csv")
    rows = [row for row in read_rows(tmp_path / "p.csv") if subject in (None, row["subject"])]
    return np.array([(float(row["p_stroke"]), float(row["p_state"])) for row in rows])


@pytest.mark.parametrize("model", ["calibrated", "personal", "bundled"])
def test_it_gives_real_people_the_beliefs_that_replay_gives(reaches, tmp_path, model):
    table, calibrated, people = reaches
    model, found = calibrated if model == "calibrated" else model, []
    for blocks in people.values():
        detector = Detector(model)
        for strokes in blocks.values():
            detector.begin_block(practice=strokes[0][0] == "practice")
            found += filter(None, (detector.add_stroke(points) for _, points in strokes))
    assert np.array([reading[:2] for reading in found]) == pytest.approx(replayed(table, model, tmp_path), abs=1e-9)
    assert model == "bundled" or {reading.step > 0 for reading in found} == {False, True}


def test_detect_gives_the_same_over_lsl_and_saves_the_strokes(reaches, tmp_path):
    table, model, people = reaches
    lsl, name, stop, results = library.load(), f"task-{os.getpid()}", threading.Event(), []
    info = lsl.StreamInfo(name, "Pointer-test", 4, 0, "double64", name)
    info.set_channel_labels(["block", "x", "y", "down"])
    outlet = lsl.StreamOutlet(info)
    choices = {"model": model, "name": name, "out": tmp_path / "saved.csv", "stop": stop, "subject": "3"}
    thread = threading.Thread(target=lambda: results.append(holdshort.detect(name, **choices)))
    thread.start()
    try:
        beliefs, events = (
            lsl.StreamInlet(lsl.resolve_byprop("name", f"{name}-{kind}", timeout=20)[0])
            for kind in ("belief", "events")
        )
        beliefs.open_stream(10), events.open_stream(10)
        wait_for(outlet.have_consumers, "the detector")
        for number, strokes in zip((-1, 2), people["3"].values(), strict=True):
            for _, points in strokes:
                for at, (t_s, x, y) in enumerate(points, 1):
                    outlet.push_sample([number, x, y, at < len(points)], t_s)
        news = []
        count = sum(map(len, people["3"].values()))
        while not news or news[-1].get("stroke") != count:
            news.append(json.loads(events.pull_sample(timeout=20)[0][0]))
        while (last := beliefs.pull_sample(timeout=20)[0])[5] < count:
            pass
    finally:
        stop.set()
        thread.join()
    scored = np.array([(item["p_stroke"], item["p_state"]) for item in news if item.get("p_state") is not None])
    assert scored == pytest.approx(replayed(table, model, tmp_path, "3"), abs=1e-9) and last[1] == scored[-1, 1]
    assert scored == pytest.approx(replayed(tmp_path / "saved.csv", model, tmp_path), abs=1e-9)
    assert results[0]["strokes"] == count and any(item["type"] == "help" for item in news)


class Person:
    """Scripted: straight strokes, with a pace of their own."""

    def __init__(self, detector, seed=0, cycle_s=3.0):
        self.detector, self.chance, self.t_s, self.cycle_s = detector, random.Random(seed), 0.0, cycle_s

    def stroke(self, speed=1.0, **told):
        vary = lambda: math.exp(self.chance.gauss(0, 0.15))  # noqa: E731
        self.t_s += 0.7 * self.cycle_s * vary() / speed
        seconds, length, bow = 0.8 * vary() / speed, 600 * vary(), 40 * vary()
        points = [(self.t_s + seconds * u, length * u, bow * 4 * u * (1 - u)) for u in np.linspace(0, 1, 12)]
        self.t_s += seconds
        return self.detector.add_stroke(points, **told)

    def practise(self, **told):
        self.detector.begin_block(practice=True)
        assert not any(self.stroke(**told) for _ in range(30))
        self.detector.begin_block()
        assert self.stroke(**told) is None
        return self


@pytest.mark.parametrize("seed", range(3))
def test_personal_follows_a_drift_sees_a_slowing_and_lets_go_of_it_in_the_end(seed):
    person = Person(Detector("personal"), seed).practise()
    drifting = [person.stroke(speed=1 + turn / 400).p_state for turn in range(200)]
    changed = [person.stroke(speed=0.9).p_state for _ in range(150)]
    assert np.mean(np.array(drifting) > 0.5) < 0.2 and min(changed[3:40]) > 0.5 > np.median(changed[-50:])


def test_a_silence_is_measured_against_the_persons_own_pace_and_only_while_work_waits():
    def first_help_s(cycle_s, waiting):
        person = Person(Detector("personal"), cycle_s=cycle_s)
        person.detector.begin_block(practice=True)
        for _ in range(20):
            person.detector.advance(person.t_s + 0.6 * cycle_s)
            person.stroke()
        person.detector.begin_block()
        steps = (person.detector.advance(person.t_s + s, waiting=waiting).step for s in range(40))
        return next((seconds for seconds, step in enumerate(steps) if step), None)

    assert first_help_s(3, 1) in (7, 8) and 14 < first_help_s(9, 1) < 22 and first_help_s(3, 0) is None


def test_a_rest_is_no_delay_and_a_pause_is_no_stroke(tmp_path):
    person = Person(Detector("personal")).practise()
    readings = [person.stroke() for _ in range(5)]
    person.t_s += 36
    readings.append(person.stroke())
    assert readings[-1].p_stroke < 0.7 and readings[-1].step == 0
    person.detector.pause()
    person.t_s += 100
    assert person.stroke() is None
    readings.append(person.stroke())
    person.detector.save(tmp_path / "points.csv")
    assert np.array([r[:2] for r in readings]) == pytest.approx(replayed(tmp_path / "points.csv", "personal", tmp_path))


def test_failures_bring_help_unless_they_are_usual_for_the_task():
    flawless = Person(Detector("personal", trigger="performance")).practise(success=True)
    assert [flawless.stroke(success=False).step for _ in range(2)][-1] == 1
    hard = Person(Detector("personal", trigger="performance"))
    hard.detector.begin_block(practice=True)
    for turn in range(40):
        hard.stroke(success=turn % 4 > 0)
    hard.detector.begin_block()
    assert not any(hard.stroke(success=turn % 4 > 0) and hard.detector.status.step for turn in range(40))


@pytest.mark.parametrize("points", [[], [(0, 1)], [(0, 1, math.nan)], [(5, 0, 0), (1, 0, 0)], "abc", None])
def test_a_stroke_that_is_none_gets_a_message(points):
    with pytest.raises(InputError, match="stroke"):
        Detector("bundled").add_stroke(points)


def test_too_little_practice_and_milliseconds_are_warned_of():
    person = Person(Detector("personal"))
    with pytest.warns(UserWarning, match="block of practice"):
        assert not any([person.stroke(), person.stroke()])
    with pytest.warns(UserWarning, match="milliseconds"):
        Detector("bundled").add_stroke([(0, 0, 0), (700, 500, 0)])
    with pytest.raises(InputError, match="no channel down"):
        PointerStream(person.detector, ["pressed", "x", "y"])


def test_it_needs_no_window_and_no_analysis_library():
    script = """
import sys, holdshort
detector = holdshort.Detector("bundled")
assert [bool(detector.add_stroke([(t, 0, 0), (t + 1, 500, 9)])) for t in (0, 3)] == [False, True]
assert not {"pygame", "pandas", "sklearn", "scipy", "pylsl"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
