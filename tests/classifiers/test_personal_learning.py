"""`personal` leaves alone people who are fine, and calibration says plainly what it has found."""

import warnings

import numpy as np
import pytest

import holdshort
from adaptation.chance import Chance
from benchmarks.people import mastered
from classifiers.evaluation.accuracy import Truth, evaluate
from classifiers.training import verdict
from classifiers.training.calibration import calibrate
from classifiers.training.cohort import Request
from game.players import hand
from holdshort.web.plain import for_the_page
from holdshort_base.parts.part import Part
from tests.making import made_up_strokes
from tests.support import SHARED, need

LDA = (Part(name="lda"),)


def scored(name):
    need((SHARED / "data").is_dir(), "the public recordings in ../shared/data")
    return holdshort.replay(SHARED / "data" / f"{name}.csv.gz", model="personal")["models"][0]


@pytest.mark.parametrize(("name", "most"), [("mouse-flanker/in-order", 0.1), ("touch-henze/unchanging", 0.15)])
@pytest.mark.slow
def test_people_for_whom_nothing_changes_are_seldom_helped(name, most):
    assert scored(name)["easy_time_helped"] <= most


@pytest.mark.slow
def test_a_rotation_is_seen_and_let_go_once_it_is_mastered(tmp_path):
    assert scored("reach-rotation/points")["state"]["balanced"] >= 0.88
    assert scored("reach-rotation/terminal")["state"]["balanced"] >= 0.7
    assert mastered(tmp_path) <= 0.3


def helped_once_hasty(seed, failing, restarts=False):
    chance, random, detector, t_s, helped = Chance(seed), np.random.default_rng(seed), holdshort.Detector(), 0.0, []
    for number in range(90):
        if number in (0, 40):
            detector.begin_block(practice=not number)
        haste = 0.6 if number >= 60 else 1.0
        t_s = (0 if restarts else t_s) + haste * random.lognormal(0.7, 0.25) * (0.25 if restarts else 1)
        drawn = hand.draw(
            (100, 100), (chance.uniform(500, 900), 500), t_s, haste * random.lognormal(-0.2, 0.15), 0.1, chance
        )
        t_s = drawn[-1].t
        detector.add_stroke([sample[2:] for sample in drawn], success=haste == 1 or random.random() >= failing)
        helped.append(detector.status.step > 0)
    return np.mean(helped[65:]), detector.warnings


def test_haste_brings_help_only_if_it_is_wrong():
    assert np.mean([helped_once_hasty(seed, 0.5)[0] for seed in range(6)]) > 0.85
    assert np.mean([helped_once_hasty(seed, 0.0)[0] for seed in range(6)]) < 0.1


def test_a_clock_that_restarts_in_each_trial_is_named():
    with warnings.catch_warnings(action="ignore"):
        (warning,) = helped_once_hasty(1, 0.0, restarts=True)[1]
    assert "restart in each trial" in warning and "practice" not in warning


def test_a_tighter_budget_of_helped_time_gives_stricter_thresholds():
    table = made_up_strokes(12, strokes=60, effect=0.25)
    loose, tight = (calibrate(table, Request(classifiers=LDA, false_alarms_per_min=5, false_help=s)) for s in (1, 0.02))
    assert tight.thresholds.on > loose.thresholds.on
    assert tight.validation["easy_time_helped"] < 0.05 < loose.validation["easy_time_helped"]


def test_a_state_at_chance_is_not_better_than_chance_however_good_the_strokes():
    table = made_up_strokes(12)
    truth = Truth.of(table, table.scorable & (table.label != "practice"), "difficult")
    never = np.zeros(len(truth.y))
    found = evaluate(truth, 0.1 + 0.8 * truth.y, never, never > 0)
    assert found["stroke"]["balanced"] == 1 and found["better_than_chance"] is False


def test_few_subjects_are_called_too_few_and_not_chance():
    found = calibrate(made_up_strokes(4), Request(classifiers=LDA)).validation | {"better_than_chance": False}
    assert "too few to tell" in verdict.in_words(found, "human") and "guessing" not in verdict.in_words(found, "human")


def test_a_mere_trend_is_named_and_not_called_guessing():
    found = calibrate(made_up_strokes(4), Request(classifiers=LDA)).validation
    said = verdict.in_words(found | {"better_than_chance": False, "only_a_trend": True}, "human")
    assert said.startswith("Do not use") and "practice or fatigue" in said and "guessing" not in said


def test_the_console_names_no_flag_and_leaves_a_users_words():
    said = ["3 strokes are left out; --include-assisted would use them.", "No model was chosen. Give --model FILE."]
    assert for_the_page({"result": {"warnings": said}, "note": "--help"}) == {
        "result": {"warnings": ["3 strokes are left out.", "No model was chosen."]},
        "note": "--help",
    }
