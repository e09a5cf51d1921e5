"""Ways in which a validation could look better than its model is."""

from dataclasses import replace

import numpy as np
import pytest

import holdshort
from classifiers.evaluation.accuracy import Truth, advice, timing
from classifiers.evaluation.scoring import score_table
from classifiers.models.model import Thresholds
from classifiers.models.state import ceiling
from classifiers.training.calibration import calibrate
from tests.classifiers.training.test_calibration import QUICK, rows_of, warnings_of
from tests.making import PRACTICE, SHORT, made_up_strokes, read_rows, write_protocol, write_strokes


def speeding_up(seed, effect=0.0):
    table = made_up_strokes(12, strokes=20, effect=effect, seed=seed)
    place = np.tile(np.linspace(0, 1, 60), 12)
    for name, power in (("energy", 1.6), ("delay", -1.2), ("duration", -1.2)):
        table.features[name] *= np.exp(power * (1 - np.exp(-1.5 * place)))
    return table


@pytest.mark.parametrize("seed", range(5))
def test_a_steady_speed_up_in_one_order_is_confounded_and_no_better_than_chance(seed):
    found = calibrate(speeding_up(seed), QUICK).validation
    assert found["stroke"]["balanced"] > 0.6 and found["confounded"] and not found["better_than_chance"]
    assert found["rivals"]["time"]["state"]["balanced"] > 0.9 and "Do not use" in found["verdict"]


def test_a_real_effect_in_one_order_is_confounded_but_stands_and_two_orders_are_not():
    found = calibrate(table := speeding_up(0, effect=1.5), QUICK).validation
    assert found["confounded"] and found["better_than_chance"]
    rows = np.arange(len(table)).reshape(12, 3, 20)
    rows[::2] = rows[::2, [0, 2, 1]]
    assert not calibrate(rows_of(table, rows.ravel()), QUICK).validation["confounded"]


@pytest.mark.parametrize(("effect", "rate"), [(0.4, 0.001), (3, 0.001), (1, 0.2)])
def test_no_threshold_is_beyond_what_strokes_can_reach(effect, rate):
    model = calibrate(table := made_up_strokes(12, 40, effect), replace(QUICK, false_alarms_per_min=rate))
    assert model.thresholds.on < ceiling(model.state, model.state.bound)
    assert score_table(model, table).p_state.max() >= model.thresholds.on


def with_pulse(effect, lag):
    """A sensor that shows the level clearly, `lag` strokes late, in blocks of one label."""
    table = made_up_strokes(12, 25, effect)
    level = np.roll(table.label == "difficult", lag)
    table.features["hr_bpm"] = 8.0 * level + np.random.RandomState(1).normal(size=len(table))
    return table, replace(QUICK, sensors={"bvp": ("hr_bpm",)})


def test_sensors_drive_the_state_only_where_it_gains_and_each_window_counts_once():
    table, request = with_pulse(effect=1.5, lag=8)
    fused, plain = calibrate(table, request), calibrate(table, QUICK)
    assert not fused.validation["physiology"]["helped"] and "does not drive help" in warnings_of(fused)
    assert score_table(fused, table).p_state == pytest.approx(score_table(plain, table).p_state)
    table, request = with_pulse(effect=0.2, lag=0)
    fused = calibrate(table, request)
    assert fused.validation["physiology"]["helped"] and fused.state.sensors == "once"
    first = score_table(fused, table)
    assert abs(first.p_stroke[0] - 0.5) > 0.45 > 0.25 > abs(first.p_state[0] - 0.5)


def test_timing_by_hand():
    p_state = np.array([0.1, 0.95, 0.1, 0.1, 0.6, 0.95, 0.2, 0.95, 0.6, 0.2, 0.1, 0.1])
    y, zeros = np.isin(np.arange(12), [4, 5, 6, 7]), np.zeros(12, dtype=int)
    truth = Truth(y, zeros.astype(str), zeros, zeros, np.full(12, 3.0), zeros > 0)
    assert timing(truth, advice(zeros, p_state, Thresholds(on=0.9, off=0.35))) == {
        "detected": 1, "detection_s": 6, "changes": 1, "changes_detected": 1, "release_s": 6,
        "easy_time_helped": 3 / 8, "reversals": 1, "false_alarms_per_min": 2.5,
    }  # fmt: skip


def test_recordings_show_the_tasks_rivals_and_other_settings_are_warned_of(tmp_path):
    holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=3, assist="off", out=tmp_path / "first")
    found = holdshort.calibrate(tmp_path / "first", model := tmp_path / "m.json", classifier="lda")
    assert list(found["rivals"]) == ["performance", "backlog", "time", "published"]
    assert found["rivals"]["performance"]["state"]["balanced"] > 0.75
    assert holdshort.calibrate(tmp_path / "first", features="length,peak_speed", classifier="lda")["features"] == [
        "length", "peak_speed",
    ]  # fmt: skip
    (tmp_path / "fast.toml").write_text('rules = "easy"\n[airplanes]\narrival_s = 2')
    path = write_protocol(tmp_path, PRACTICE, {"level": "fast", "duration_s": 20}, name="other")
    made = holdshort.simulate(path, subjects=1, seed=2, model=model, out=tmp_path / "second")
    for warnings in (made["warnings"], holdshort.replay(tmp_path / "second", model=model)["warnings"]):
        assert any("(arrival_s=2) differ" in warning and "(arrival_s=3)" in warning for warning in warnings)
    model.write_text(model.read_text().replace('"devices": ["finger"]', '"devices": ["mouse"]'))
    assert any("input device" in warning for warning in holdshort.replay(tmp_path / "first", model=model)["warnings"])


def test_shared_subjects_are_known_by_their_strokes_and_not_by_their_numbers(tmp_path):
    first, second = (write_strokes(made_up_strokes(4, seed=seed), tmp_path / f"{seed}.csv") for seed in (1, 2))
    holdshort.calibrate(first, tmp_path / "m.json", classifier="lda")
    own, other = (
        holdshort.replay(path, model=tmp_path / "m.json", predictions=tmp_path / "p.csv") for path in (first, second)
    )
    assert len(own["models"][0]["calibration_overlap"]) == 4 and not other["models"][0]["calibration_overlap"]
    assert not any("calibration" in warning or "fitted on" in warning for warning in other["warnings"])
    assert [row["stroke"] for row in read_rows(tmp_path / "p.csv")][:15] == [*map(str, range(1, 15)), "1"]


@pytest.mark.slow
def test_real_people_who_reach_and_rest(shared_data):
    table = shared_data / "reach-rotation" / "points.csv.gz"
    calibrated = holdshort.calibrate(table, classifier="svm")
    assert calibrated["ranking"][0]["name"] == "delay" and calibrated["confounded"] and calibrated["better_than_chance"]
    assert calibrated["state"]["balanced"] > 0.92 and calibrated["stroke"]["balanced"] > 0.86
    assert holdshort.replay(table, model="personal")["models"][0]["state"]["balanced"] >= 0.85


def point_table(path, scale=1.0, restart=False, names=("001", "002", "003")):
    chance, rows = np.random.RandomState(0), ["subject,block,label,stroke,t,x,y"]
    for subject in names:
        for label in ("easy", "difficult"):
            for stroke in range(8):
                start, seconds = (0 if restart else 3 * stroke), chance.uniform(0.4, 0.9)
                rows += [
                    f"{subject},{label},{label},{stroke},{start + seconds * u},{500 * u * scale},0" for u in (0, 0.5, 1)
                ]
    path.write_text("\n".join(rows))
    return path


def test_pointer_tables_in_other_units_with_lost_zeros_or_restarting_time(tmp_path):
    holdshort.calibrate(point_table(tmp_path / "a.csv"), model := tmp_path / "m.json", classifier="lda")
    for scale, far in ((1 / 1080, True), (1.5, False), (1000, True)):
        warnings = holdshort.replay(point_table(tmp_path / "b.csv", scale), model=model)["warnings"]
        assert any("far outside" in warning and "units" in warning for warning in warnings) == far
    warnings = holdshort.calibrate(point_table(tmp_path / "c.csv", names=("001", "002", "1", "2.0")), classifier="lda")[
        "warnings"
    ]
    assert any("'001' and '1'" in warning and "2 people, not 4" in warning for warning in warnings)
    with pytest.raises(holdshort.InputError, match="t restarts"):
        holdshort.calibrate(point_table(tmp_path / "d.csv", restart=True))


@pytest.mark.parametrize(
    ("column", "words", "known"), [("success", ("true", "false"), True), ("outcome", ("hit", "miss"), False)]
)
def test_a_tables_own_outcomes_give_a_rival_only_where_they_are_understood(tmp_path, column, words, known):
    header, *rows = write_strokes(made_up_strokes(4), tmp_path / "s.csv").read_text().splitlines()
    rows = [f"{row},{words['difficult' in row]},7" for row in rows]
    (tmp_path / "s.csv").write_text("\n".join([f"{header},{column},help", *rows]))
    rivals = holdshort.replay(tmp_path / "s.csv", model="personal")["models"][0]["rivals"]
    assert ("performance" in rivals) == known and (not known or rivals["performance"]["state"]["balanced"] > 0.9)
