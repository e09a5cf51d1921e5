"""The same strokes, in the orders and the layouts that other programs write."""

import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holdshort
from holdshort import InputError
from holdshort.analysis.cohorts.imported_strokes import read_strokes
from holdshort.files.pointer.lists import numbers_in
from holdshort.files.tables.options import AUTOMATIC

KEYS = ("subject", "block", "label", "stroke")
FEATURES = ["energy", "delay", "duration"]


def trials(clock="session"):
    """Two subjects' three blocks of five strokes. The clock runs through a session, or restarts with each block."""
    random, found = np.random.RandomState(0), []
    for subject in "12":
        now_s = 0
        for block, label in enumerate(("practice", "easy", "difficult")):
            now_s *= clock == "session"
            for stroke in range(1, 6):
                t = now_s + random.randint(3, 9) / 10 + np.arange(6) * random.randint(5, 15) / 100
                x, y = random.randint(-500, 500, (2, 6)).tolist()
                keys = dict(zip(KEYS, (subject, block, label, stroke), strict=True))
                found.append(keys | {"began": now_s, "t": t.round(3).tolist(), "x": x, "y": y})
                now_s = round(float(t[-1]) + 0.1, 3)
    return found


def points(of):
    return [
        {**{key: trial[key] for key in KEYS}, "t": t, "x": x, "y": y}
        for trial in of
        for t, x, y in zip(trial["t"], trial["x"], trial["y"], strict=True)
    ]


def since_start(trial, unit=1):
    return [round(unit * (t - trial["began"]), 3) for t in trial["t"]]


def read(folder, rows, warnings=None):
    with (folder / "t.csv").open("w", newline="") as file:
        if isinstance(rows, str):
            file.write(rows)
        else:
            writer = csv.DictWriter(file, list({key: 0 for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(rows)
    return read_strokes(folder / "t.csv", AUTOMATIC, [] if warnings is None else warnings)[0]


def assert_same(table, control, features=FEATURES):
    assert table.label.tolist() == control.label.tolist() and table.blocks.tolist() == control.blocks.tolist()
    np.testing.assert_allclose(table.values(features), control.values(features), rtol=1e-6)


@pytest.fixture(scope="module")
def control(tmp_path_factory):
    table = read(tmp_path_factory.mktemp("control"), points(trials()))
    assert len(table) == 30 and np.isfinite(table.features["delay"]).sum() == 24
    return table


@pytest.mark.parametrize("clock", ["session", "block"])
@pytest.mark.parametrize("key", ["sample", "half", "backwards", "stroke", "t", "x"])
def test_rows_sorted_by_anything(tmp_path, control, clock, key):
    keys = {"sample": lambda at: at % 6, "half": lambda at: at % 6 // 3, "backwards": lambda at: -at}
    rows = points(trials(clock))
    order = sorted(range(len(rows)), key=keys.get(key, lambda at: rows[at][key]))
    assert_same(read(tmp_path, [rows[at] for at in order]), control)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.sampled_from(["session", "block"]))
def test_shuffled_rows(tmp_path_factory, control, seed, clock):
    rows = np.random.RandomState(seed).permutation(points(trials(clock))).tolist()
    assert_same(read(tmp_path_factory.getbasetemp(), rows), control)


@pytest.mark.parametrize("clock", ["session", "block"])
def test_names_that_are_used_again_stay_apart(tmp_path, control, clock):
    rows = points(trials(clock))
    assert_same(read(tmp_path, [row | {"stroke": row["stroke"] % 2} for row in rows]), control)
    assert_same(read(tmp_path, [row | {"block": row["block"] % 2} for row in rows]), control)


@pytest.mark.parametrize(
    "cell",
    [
        "[1.0, -2.5, 30]", "[1,-2.5,3e1]", "[ 1.  -2.5\n 30. ]", "(1, -2.5, 30,)", "c(1, -2.5, 30L)", "{1,-2.5,30}",
        "1 -2.5 30", "1|-2.5|30", "[1;-2.5;30]", "1,0; -2,5; 30", "[1,0, -2,5, 30,0]", "['1', '-2.5', '30']",
        "[np.float64(1.0), np.float64(-2.5), np.int64(30)]", "array([ 1. , -2.5, 30. ], dtype=float32)",
    ],
)  # fmt: skip
def test_spellings_of_a_list(cell):
    assert numbers_in(cell).tolist() == [1, -2.5, 30]


def test_a_time_with_its_thousands_set_off_is_no_list(tmp_path, control):
    assert_same(read(tmp_path, [row | {"t": f"{row['t'] + 1e6:,.3f}"} for row in points(trials())]), control)


def test_a_list_in_each_cell(tmp_path, control):
    rows = [{key: trial[key] for key in (*KEYS, *"txy")} for trial in trials()]
    assert_same(read(tmp_path, rows), control)
    assert_same(read(tmp_path, rows[::-1]), control)
    restarting = [trial | {"t": since_start(trial), "trial_start": trial["began"]} for trial in trials()]
    assert_same(read(tmp_path, restarting), control)


@pytest.mark.parametrize(
    ("x", "words"),
    [("[1, 2]", "6 times for 2 x"), ("[1. 2. ... 6.]", "cut short"), ("[1, 2, 3", "cut short"), ("[1, a]", "'a'")],
)
def test_a_faulty_list_is_named(tmp_path, x, words):
    rows = trials()
    rows[2]["x"] = x
    with pytest.raises(InputError, match=f"line 4.*{words}"):
        read(tmp_path, rows)


def mousetrap(unit=1000):
    return [
        {"subject_nr": trial["subject"], "Condition": trial["label"], "count_trial": trial["stroke"]}
        | {"timestamps_get_response": [unit * t for t in trial["t"]]}
        | {"xpos_get_response": trial["x"], "ypos_get_response": trial["y"]}
        for trial in trials()
    ]


def test_mousetrap(tmp_path, control):
    assert_same(read(tmp_path, mousetrap()), control)


def psychopy(started):
    page = {"participant": "1", "click.x": [0], "click.y": [0], "click.time": [1.8]}
    return [page] + [
        {"participant": trial["subject"], "condition": trial["label"], "trials.thisN": trial["stroke"] - 1}
        | {"mouse.x": trial["x"], "mouse.y": trial["y"], "mouse.time": since_start(trial), "mouse.started": 0.008}
        | ({"trial.started": trial["began"]} if started else {})
        for trial in trials()
    ]


@pytest.mark.parametrize("counter", ["trials.thisN", "Trials This N", "trials_thisN", "thisN"])
def test_psychopy(tmp_path, control, counter):
    rows = [{key.replace("trials.thisN", counter): value for key, value in row.items()} for row in psychopy(True)]
    table = read(tmp_path, rows)
    assert len(set(table.block[table.subject == table.subject[0]])) == len(set(control.block))
    assert_same(table, control)
    assert table.subject.tolist() == control.subject.tolist()


def test_trials_without_their_starts_get_no_invented_delay(tmp_path, control):
    warnings = []
    table = read(tmp_path, psychopy(started=False), warnings)
    assert_same(table, control, ["energy", "duration"])
    assert "delay" not in table.features and "trial_start" in warnings[-1]
    scored = holdshort.replay(tmp_path / "t.csv", model="bundled")
    assert scored["models"][0]["strokes"] == 20 and "usual one" in " ".join(scored["warnings"])


def jspsych(subject):
    found = [{"trial_type": "instructions", "time_elapsed": 0, "rt": None}]
    for trial in (trial for trial in trials() if trial["subject"] == subject):
        t = since_start(trial, 1000)
        events = [
            {"x": x, "y": y, "t": t, "event": "mousemove"} for t, x, y in zip(t, trial["x"], trial["y"], strict=True)
        ]
        found.append(
            {"condition": trial["label"], "block": trial["block"], "trial_index": len(found), "rt": t[-1] + 40}
            | {"time_elapsed": 1000 * trial["t"][-1] + 40, "mouse_tracking_data": events}
        )
    return found


def test_jspsych_as_json_as_a_servers_results_and_as_csv(tmp_path, control):
    both = [row | {"subject": subject} for subject in "12" for row in jspsych(subject)]
    assert_same(read(tmp_path, json.dumps(both, indent=1)), control)
    assert_same(read(tmp_path, json.dumps({"trials": both})), control)
    assert_same(read(tmp_path, "\n".join(json.dumps(jspsych(subject)) for subject in "12")), control)
    assert_same(read(tmp_path, both), control)
    assert set(read(tmp_path, json.dumps(jspsych("1"))).subject) == {"t"}
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, json.dumps(both)[:-50])


def without(rows, *names):
    return [{key: value for key, value in row.items() if key not in names} for row in rows]


PROGRAMS = {
    "mousetrap": mousetrap(),
    "PsychoPy": psychopy(started=True),
    "jsPsych": without(jspsych("1"), "block"),
    "jsPsych without rt": without(jspsych("1"), "block", "rt"),
    "no clock": without([trial | {"t": since_start(trial)} for trial in trials()], "began"),
}


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("key", ["backwards", "shuffled", "odd ones last"])
def test_rows_of_trials_in_any_order(tmp_path, program, key):
    rows = PROGRAMS[program]
    keys = {"backwards": lambda at: -at, "shuffled": lambda at: at * 7 % 31, "odd ones last": lambda at: at % 2}
    control = read(tmp_path, rows)
    table = read(tmp_path, [rows[at] for at in sorted(range(len(rows)), key=keys[key])])
    for subject in set(control.subject):
        own, wanted, names = table.subject == subject, control.subject == subject, list(control.features)
        assert table.block[own].tolist() == control.block[wanted].tolist() and list(table.features) == names
        np.testing.assert_allclose(table.values(names)[own], control.values(names)[wanted])


def test_trial_starts_are_not_added_to_times_that_run_on(tmp_path, control):
    assert_same(read(tmp_path, [trial | {"trial_start": trial["began"]} for trial in trials()]), control)


def test_a_servers_results_stay_apart_when_only_the_first_page_names_the_subject(tmp_path):
    runs = [[first | {"subject": name}, *rest] for name in "12" for first, *rest in [jspsych(name)]]
    assert len(set(read(tmp_path, "\n".join(map(json.dumps, runs))).subject)) == 2


def test_clicks_without_their_paths_and_times_in_the_wrong_unit_are_refused(tmp_path):
    clicks = [row | {key: row[key][-1:] for key in ("mouse.x", "mouse.y", "mouse.time")} for row in psychopy(True)[1:]]
    for rows in (clicks, mousetrap(unit=1)):
        with pytest.raises(InputError, match="a typical stroke would last 0"):
            read(tmp_path, rows)


def test_a_json_file_is_an_input_unless_it_holds_no_rows(tmp_path):
    (path := tmp_path / "results.json").write_text(json.dumps(jspsych("1")))
    assert holdshort.replay(path, model="bundled")["models"][0]["strokes"] == 8
    path.write_text(json.dumps({"format": "holdshort-model", "version": 2}))
    with pytest.raises(InputError, match="give it with --model"):
        holdshort.replay(path, model="bundled")
