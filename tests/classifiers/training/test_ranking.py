import json

import numpy as np
import pytest
from scipy import stats

from classifiers.training.ranking import rank_features

SUBJECTS = np.repeat(["a", "b", "c", "d"], 60)
Y = np.tile([False, False, True], 80)


def test_scores_are_the_mean_of_each_subjects_own():
    x = np.random.default_rng(1).normal(size=240) + Y
    x[::7] = np.nan
    expected = []
    for subject in "abcd":
        rows = (subject == SUBJECTS) & ~np.isnan(x)
        high, low = x[rows & Y], x[rows & ~Y]
        fisher = (high.mean() - low.mean()) ** 2 / (high.var(ddof=1) + low.var(ddof=1))
        welch = stats.ttest_ind(high, low, equal_var=False).statistic
        expected.append([stats.pointbiserialr(Y[rows], x[rows]).statistic, welch, fisher])
    first, second = rank_features(x[:, None], Y, SUBJECTS, ["delay"])
    assert [first["correlation"], first["welch_t"], first["fisher"]] == pytest.approx(np.mean(expected, axis=0))
    assert (first["name"], first["subjects"], second["is_random"]) == ("delay", 4, True)


def test_differences_between_people_and_units_change_nothing():
    x = np.random.default_rng(2).normal(size=240) - Y
    shifted = 1e200 * (x + np.repeat([0, 50, -20, 300], 60))
    first, second, _ = rank_features(np.column_stack([x, shifted]), Y, SUBJECTS, ["a", "b"])
    assert first["fisher"] == pytest.approx(second["fisher"])
    assert first["welch_t"] < -2


def test_degenerate_features_are_placed_and_explained():
    x = np.column_stack([np.full(240, np.nan), np.full(240, 0.1), 0.1 + 0.2 * Y])
    ranked = json.loads(json.dumps(rank_features(x, Y, SUBJECTS, ["empty", "flat", "perfect"]), allow_nan=False))
    assert [entry["name"] for entry in ranked] == ["perfect", "(random)", "flat", "empty"]
    assert ranked[0]["correlation"] == pytest.approx(1)
    assert "only between the classes" in ranked[0]["reason"]
    assert (ranked[2]["fisher"], ranked[3]["fisher"]) == (0, None)


def test_subjects_with_one_class_are_not_counted():
    ranked = rank_features(np.arange(240.0)[:, None], Y & (SUBJECTS == "a"), SUBJECTS, ["t"])
    assert {entry["subjects"] for entry in ranked} == {1}
