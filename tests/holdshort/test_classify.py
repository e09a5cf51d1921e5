"""States from signals, and the pictures of a classifier."""

import sys
from importlib.util import find_spec

import numpy as np
import pytest

import holdshort
from benchmarks.classify import cogwear_table
from tests.making import SHORT, made_up_strokes, write_protocol, write_strokes
from tests.support import need, run

LABELS = ("rest", "burst", "rising")


def planted(folder, labels=LABELS, people=6):
    """Skin conductance that is flat, has a burst 6 s into every 16, or rises."""
    random, t_s, rows = np.random.default_rng(1), np.arange(4 * 128 + 1) / 4, ["subject,label,eda"]
    shapes = {"rest": 0 * t_s, "burst": np.exp(-(((t_s % 16 - 6) / 0.8) ** 2)), "rising": t_s / 25}
    for person in range(people):
        for label in labels:
            values = 3 + 0.1 * person + shapes[label] + 0.02 * random.normal(size=len(t_s))
            np.savetxt(
                folder / f"{person}{label}.csv", np.c_[t_s, values], "%.4f", ",", header="time_s,eda_us", comments=""
            )
            rows.append(f"{person},{label},{person}{label}.csv")
    (folder / "table.csv").write_text("\n".join(rows))
    return folder / "table.csv"


def test_three_planted_classes_are_told_apart_in_unseen_people(tmp_path):
    found = holdshort.classify(planted(tmp_path), window=16, step=16, plots=tmp_path / "plots", jobs=1)
    assert found["balanced"] > 0.9 and found["chance"] == pytest.approx(1 / 3) == found["majority"]
    assert np.sum(found["confusion"], axis=1).tolist() == [48] * 3 and found["balanced_ci"][0] > found["chance"]
    assert {"distributions.png", "tree.svg"} <= {path.name for path in (tmp_path / "plots").iterdir()}


def test_the_baselines_own_minute_is_not_scored(tmp_path):
    found = holdshort.classify(planted(tmp_path, LABELS[:2], 3), baseline="Rest", window=16, step=16, jobs=1)
    assert dict(zip(found["labels"], np.sum(found["confusion"], axis=1), strict=True)) == {"burst": 24, "rest": 12}


@pytest.mark.slow
def test_grad_cam_peaks_on_the_planted_burst(tmp_path):
    need(find_spec("torch"), "the extra `network`")
    found = holdshort.classify(
        planted(tmp_path, LABELS[:2], 8), classifier="cnn", window=16, step=16, plots=tmp_path, jobs=1
    )
    assert found["balanced"] > 0.9 and found["grad_cam"]["burst"]["peak_s"] == pytest.approx(6, abs=1.5)
    assert (tmp_path / "grad-cam.png").exists()


def test_without_pytorch_the_network_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(holdshort.InputError, match=r"pip install .*network"):
        holdshort.classify(tmp_path, classifier="cnn")


def test_a_missing_file_is_named_with_its_row(tmp_path):
    table = planted(tmp_path, people=1)
    (tmp_path / "0burst.csv").unlink()
    assert "0burst.csv" in run("classify", table, status=2).stderr


def test_samples_with_two_labels_are_refused(tmp_path):
    table = planted(tmp_path, people=1)
    table.write_text("subject,label,eda,start,stop\n0,rest,0rest.csv,0,60\n0,task,0rest.csv,60,120")
    with pytest.raises(holdshort.InputError, match="labelled both rest and task"):
        holdshort.classify(table)


def listed_as(folder, header, *rows):
    """The warnings about a table of three people with these rows each, in which {0} stands for the person."""
    table = planted(folder, LABELS[:2], 3)
    table.write_text("\n".join([header, *(row.format(person) for person in range(3) for row in rows)]))
    return " ".join(holdshort.classify(table, baseline="rest", window=32, step=32, jobs=1)["warnings"])


TIMED = "subject,label,eda,start,end"
BURST = "{0},burst,{0}burst.csv,0,100"


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("subject,label,eda,start,stop", ["{0},rest,{0}rest.csv,0,100"], "not used: 'stop'"),
        (TIMED, ["{0},rest,{0}rest.csv,0,100000"], "beyond files that last 128"),
        (TIMED, ["{0},rest,{0}rest.csv,,", "0{0},rest,{0}rest.csv,1,"], "'0' and '00' may be one person"),
        (TIMED, ["{0},rest,{0}rest.csv,,", "x{0},rest,{0}rest.csv,1,"], "also on line 2, under another subject"),
        (TIMED, ["{0},rest,{0}rest.csv,,", "{0},rest,{0}burst.csv,100,"], "taken for a sitting"),
    ],
)
def test_slips_in_a_table_do_not_pass_in_silence(tmp_path, header, rows, words):
    assert words in listed_as(tmp_path, header, *rows, BURST)


def test_times_that_may_be_on_the_files_own_clock_get_a_warning(tmp_path):
    table = planted(tmp_path, LABELS[:2], 3)
    for path in tmp_path.glob("?rest.csv"):
        values = np.loadtxt(path, delimiter=",", skiprows=1) + np.array([20, 0])
        np.savetxt(path, values, "%.4f", ",", header="time_s,eda_us", comments="")
    rows = (row.format(person) for person in range(3) for row in ("{0},rest,{0}rest.csv,20,120", BURST))
    table.write_text("\n".join([TIMED, *rows]))
    assert "own clock starts at 20 s" in " ".join(holdshort.classify(table, step=30, jobs=1)["warnings"])


@pytest.mark.parametrize(
    ("header", "second", "words"),
    [
        (TIMED, "{0},rest,{0}rest.csv,0,70", "70 s of its files"),  # The baseline's own minute would be scored.
        (TIMED, "{0},task,./{0}rest.csv,60,", "labelled both rest and task"),
        (f"{TIMED}\n,,,min,min", BURST, "Give it in seconds"),
    ],
)
def test_samples_that_would_count_twice_and_times_in_minutes_are_refused(tmp_path, header, second, words):
    with pytest.raises(holdshort.InputError, match=words):
        listed_as(tmp_path, header, "{0},rest,{0}rest.csv,0,128", second)


@pytest.mark.parametrize(("reversed_for", "warned"), [(1, True), (3, False)])
def test_an_order_of_labels_that_most_people_share_gets_a_warning(tmp_path, reversed_for, warned):
    table, rows = planted(tmp_path, LABELS[:1]), [TIMED]
    for person in range(6):
        first, second = "ba" if person < reversed_for else "ab"
        rows += [f"{person},{first},{person}rest.csv,0,32", f"{person},{second},{person}rest.csv,32,64"]
    table.write_text("\n".join(rows))
    assert ("in the order a, b" in " ".join(holdshort.classify(table, jobs=1)["warnings"])) == warned


def test_recordings_are_labelled_by_their_rests_and_games_and_say_that_they_are_simulated(tmp_path):
    protocol = write_protocol(tmp_path, {"name": "R", "level": "rest", "duration_s": 45}, SHORT[2])
    holdshort.simulate(protocol, subjects=3, sensors=True, out=tmp_path / "in", jobs=1)
    found = holdshort.classify(tmp_path / "in", jobs=1)
    assert (found["labels"], found["data"], found["subjects"]) == (["difficult", "rest"], "simulated", 3)


@pytest.mark.slow
def test_features_tell_rest_from_load_in_unseen_people(shared_data, tmp_path):
    found = holdshort.classify(cogwear_table(tmp_path / "t.csv"), baseline="rest", jobs=1)
    assert found["subjects"] == 24 and found["balanced"] >= 0.7


@pytest.mark.slow
def test_one_calibration_draws_its_pictures_and_scores_a_new_cohort_with_each_classifier(tmp_path):
    for name, seed in (("first", 0), ("new", 1)):
        write_strokes(made_up_strokes(6, seed=seed), tmp_path / f"{name}.csv")
    asked = {"preset": "published", "jobs": 1}
    found = holdshort.calibrate(tmp_path / "first.csv", test=tmp_path / "new.csv", plots=tmp_path / "plots", **asked)
    assert len(found["tested"]) == 8 and len(found["plots"]) == 4
    holdshort.calibrate(tmp_path / "first.csv", tmp_path / "kd.json", classifier="kd", **asked)
    (alone,) = holdshort.replay(tmp_path / "new.csv", model=tmp_path / "kd.json")["models"]
    assert next(own for own in found["tested"] if own["classifier"] == "kd")["stroke"] == alone["stroke"]


@pytest.mark.slow
def test_a_damaged_recording_of_the_new_cohort_is_reported_as_skipped(tmp_path):
    write_strokes(made_up_strokes(6), tmp_path / "first.csv")
    protocol = write_protocol(tmp_path, {"level": "easy"}, {"level": "difficult"})
    damaged = holdshort.simulate(protocol, subjects=2, out=tmp_path / "new", jobs=1)["recordings"][0]["recording"]
    (tmp_path / damaged / "manifest.json").write_text("{")
    found = holdshort.calibrate(tmp_path / "first.csv", test=tmp_path / "new", preset="published", classifier="lda")
    assert not found["ok"] and len(found["skipped"]) == 1 and found["tested"]
    shown = holdshort.replay(tmp_path / "new", verify=True, model="bundled")
    assert not shown["ok"] and len(shown["skipped"]) == 1


def test_a_signal_that_one_label_lacks_does_not_give_that_label_away(tmp_path):
    planted(tmp_path, ("rest",), 4)
    t_s, rows = np.arange(4 * 128 + 1) / 4, ["subject,label,eda,temp,start,end"]
    for person in range(4):
        values = 33 + 0.01 * np.random.default_rng(person).normal(size=len(t_s))
        np.savetxt(tmp_path / f"t{person}.csv", np.c_[t_s, values], "%.4f", ",", header="time_s,temp", comments="")
        rows += [f"{person},first,{person}rest.csv,t{person}.csv,0,64", f"{person},second,{person}rest.csv,,64,128"]
    (tmp_path / "table.csv").write_text("\n".join(rows))
    found = holdshort.classify(tmp_path / "table.csv", window=16, step=16, jobs=1)
    assert found["features"] and not any(name.startswith("temp") for name in found["features"])
    assert any("every label" in text and "temp" in text for text in found["warnings"])
