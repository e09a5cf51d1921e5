import json
from contextlib import suppress
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classifiers.evaluation.scoring import score_table
from classifiers.models.model import load_model
from classifiers.training.calibration import calibrate
from classifiers.training.cohort import Request
from classifiers.training.learners import LEARNERS, find_classifiers
from holdshort_base.errors import InputError
from tests.making import made_up_strokes


def asking(names, **settings):
    return Request(classifiers=find_classifiers(names), **settings)


QUICK = asking(("logistic",))


@pytest.fixture(scope="module")
def model():
    return calibrate(made_up_strokes(12), asking(("logistic", "kd", "tree")))


def rows_of(table, rows):
    columns = {
        field.name: getattr(table, field.name)[rows]
        for field in fields(table)
        if field.name not in ("features", "context")
    }
    return replace(table, **columns, features={name: values[rows] for name, values in table.features.items()})


def warnings_of(model):
    return " ".join(model.validation["warnings"])


def test_a_real_effect_is_found_and_the_filter_improves_on_single_strokes(model):
    figures = model.validation
    assert figures["better_than_chance"] and 0.75 < figures["stroke"]["balanced"] < figures["state"]["balanced"]
    assert figures["comparison"][0]["classifier"] == model.classifier
    assert model.provenance.data == "simulated"


@settings(max_examples=10)
@given(cut=st.integers(16, 120), seed=st.integers(1, 99))
def test_p_state_depends_on_no_later_stroke_and_on_no_label(model, cut, seed):
    table = made_up_strokes(3, seed=seed)
    whole, start = score_table(model, table), score_table(model, rows_of(table, slice(cut)))
    assert start.p_state == pytest.approx(whole.p_state[: len(start.p_state)], abs=1e-12)
    labels = np.random.RandomState(seed).choice(["easy", "difficult"], len(table))
    relabelled = replace(table, label=np.where(table.label == "practice", "practice", labels))
    assert score_table(model, relabelled).p_state.tolist() == whole.p_state.tolist()


def test_the_belief_restarts_with_each_block(model):
    table = made_up_strokes(1)
    model = model.model_copy(update={"following": None})  # The baseline does carry over.
    alone = score_table(model, rows_of(table, table.label != "easy"))
    assert alone.p_state == pytest.approx(score_table(model, table).p_state[14:])


@pytest.mark.parametrize("select", ["wilks", "forward", "backward", "fisher", "pca"])
def test_selection_and_tuning_on_noise_score_at_chance(select):
    table = made_up_strokes(10, effect=0, noise_columns=5, seed=3)
    request = asking(("tree", "logistic") if select == "fisher" else ("dlda",), tune=True, select=select)
    found = calibrate(table, replace(request, features=tuple(table.features), preset="robust"))
    assert abs(found.validation["stroke"]["balanced"] - 0.5) < 0.07
    assert "no better than chance" in warnings_of(found)


def test_the_winners_figure_is_not_inflated_by_its_choice():
    found = [
        calibrate(made_up_strokes(6, effect=0, seed=seed), asking(("lda", "dqda", "tree", "knn"))) for seed in range(6)
    ]
    assert np.mean([model.validation["stroke"]["balanced"] for model in found]) < 0.52
    assert not any(model.validation["better_than_chance"] for model in found)


def test_fewer_allowed_false_alarms_raise_the_threshold():
    table = made_up_strokes(20, strokes=40, effect=0.6)
    strict, loose = (calibrate(table, replace(QUICK, false_alarms_per_min=rate)) for rate in (0.1, 1.0))
    assert strict.thresholds.on > loose.thresholds.on
    assert strict.validation["false_alarms_per_min"] < 0.2


@pytest.mark.parametrize("detector", ["2a", "2b"])
def test_flip_counts_serve_as_a_detector(detector):
    table = made_up_strokes(12)
    found = calibrate(table, asking(("dqda",), preset="published", detector=detector))
    assert set(score_table(found, table).p_state) <= {p for row in found.state.flips for p in row}
    assert found.validation["comparison"][0]["ten_fold_without_duration"] > 0.6


def test_one_class_is_refused_and_one_subject_is_warned_of():
    table = made_up_strokes(1)
    assert "Too few subjects (1)" in warnings_of(calibrate(table, QUICK))
    with pytest.raises(InputError, match="both classes"):
        calibrate(rows_of(table, table.label != "difficult"), QUICK)


def test_a_constant_feature_missing_values_and_no_practice_are_named():
    table = made_up_strokes()
    table.features["duration"][:] = 1
    table.features["energy"][20:23] = np.nan
    found = calibrate(rows_of(table, table.label != "practice"), QUICK)
    assert found.features == ("energy", "delay") and found.validation["strokes"] == 8 * 28 - 3
    assert all(words in warnings_of(found) for words in ("'duration' is constant", "3 strokes lack", "no baseline"))


def test_assisted_strokes_are_left_out_unless_asked_for():
    table = made_up_strokes()
    table.assisted[30:35] = True
    assert calibrate(table, QUICK).provenance.strokes == 8 * 28 - 5
    assert calibrate(table, replace(QUICK, include_assisted=True)).provenance.strokes == 8 * 28


@pytest.mark.parametrize("name", LEARNERS)
def test_every_classifier_survives_its_file_even_on_a_handful_of_strokes(name, tmp_path):
    table = made_up_strokes(2, strokes=2 if name in ("knn", "qda", "svm") else 6)
    fitted = calibrate(table, asking((name,)))
    (tmp_path / "m.json").write_text(fitted.to_json())
    assert (
        score_table(load_model(tmp_path / "m.json"), table).p_state.tolist()
        == score_table(fitted, table).p_state.tolist()
    )


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:900], "damaged"),
        (lambda text: text.replace('"version": ', '"version": 1', 1), "newer Holdshort"),
        (lambda text: text.replace('"predictor": {"kind": "', '"predictor": {"kind": "x'), "damaged"),
        (lambda _: "[]", "not a Holdshort model"),
        (lambda _: "[" * 100_000, "damaged"),
    ],
)
def test_a_damaged_or_newer_model_gets_a_message(model, tmp_path, spoil, words):
    (tmp_path / "m.json").write_text(spoil(model.to_json()))
    with pytest.raises(InputError, match=f"m.json.*{words}"):
        load_model(tmp_path / "m.json")


@settings(max_examples=150)
@given(data=st.data())
def test_any_edit_of_a_model_gives_probabilities_or_a_message(model, tmp_path_factory, data):
    content = json.loads(model.to_json())
    parent, key = (content, data.draw(st.sampled_from(["scorers", "scorers", "scorers", "state", "thresholds"])))
    while isinstance(parent[key], dict | list) and parent[key] and data.draw(st.integers(0, 7)):
        parent = parent[key]
        key = data.draw(st.sampled_from(list(parent) if isinstance(parent, dict) else range(min(3, len(parent)))))
    parent[key] = data.draw(st.sampled_from([None, 0, -1, 1e308, 1e-308, float("nan"), "x", [], [[]], {}, True]))
    (path := tmp_path_factory.getbasetemp() / "fuzzed.json").write_text(json.dumps(content))
    with suppress(InputError):
        scored = score_table(load_model(path), made_up_strokes(1))
        assert ((scored.p_state >= 0) & (scored.p_state <= 1) & (scored.p_stroke >= 0)).all()
