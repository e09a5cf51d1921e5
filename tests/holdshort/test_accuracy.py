"""The headline figures, on one seed and three classifiers. benchmarks/inference.py takes five and nine."""

import pytest

import holdshort
from benchmarks.inference import likeness, new_cohort
from benchmarks.people import shuffled_labels
from tests.making import bundled

QUICK = "logistic,qda,tree"


@pytest.mark.slow
def test_simulated_players_resemble_people_and_robust_beats_the_published_method(tmp_path):
    recordings, figures = new_cohort(tmp_path, seed=1)
    for block, measure, mean, _, human_mean, human_sd in likeness(recordings):
        assert abs(mean - human_mean) < human_sd, (block, measure)
    ten_fold, overall, easy, difficult, balanced, *_ = figures.values()
    assert 0.78 <= ten_fold <= 0.88 and 0.60 <= overall <= 0.75 and difficult < easy - 0.3
    assert figures["robust, balanced: state"] >= max(0.80, balanced + 0.12)
    assert figures["personal, balanced: state"] >= 0.75 and figures["rival, state: backlog"] > 0.8


def test_the_bundled_model_says_that_it_is_simulated():
    assert bundled().provenance.data == "simulated"


@pytest.mark.slow
def test_people_in_a_flanker_task(shared_data):
    found = holdshort.calibrate(
        shared_data / "mouse-flanker" / "strokes.csv.gz", positive="incongruent", classifier=QUICK
    )
    assert found["stroke"]["balanced"] >= 0.63 and found["state"]["balanced"] >= 0.66 and found["better_than_chance"]


@pytest.mark.parametrize("shuffled", [False, True])
def test_the_negative_controls_are_no_better_than_chance(shared_data, tmp_path, shuffled):
    path = shared_data / "mouse-stress" / "strokes.csv.gz"
    if shuffled:
        shuffled_labels(path, tmp_path / "shuffled.csv", seed=1)
        path = tmp_path / "shuffled.csv"
    found = holdshort.calibrate(path, positive="high_stress", classifier=QUICK)
    assert not found["better_than_chance"] and any("no better than chance" in warning for warning in found["warnings"])
