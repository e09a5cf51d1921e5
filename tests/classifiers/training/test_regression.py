import json

import numpy as np
import pytest
from sklearn.linear_model import BayesianRidge, LinearRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import NuSVR

from classifiers.training.regression import validate_regression
from holdshort_base.errors import InputError

SUBJECTS = np.repeat(list("abcdefgh"), 12)
NAMES = ["energy", "delay"]


def cohort(signal, seed=0):
    rng = np.random.default_rng(seed)
    ratings = rng.random(96)
    return (rng.normal(size=(96, 2)) + signal * ratings[:, None]) * [1e8, 1], ratings


def test_predictions_equal_pipelines_that_leave_one_subject_out():
    x, ratings = cohort(6)
    result = validate_regression(x, ratings, SUBJECTS, NAMES)
    models = {"least_squares": LinearRegression(), "nu_svr": NuSVR(), "bayesian_linear": BayesianRidge()}
    for name, model in models.items():
        pipeline = make_pipeline(StandardScaler(), model)
        expected = cross_val_predict(pipeline, x, ratings, groups=SUBJECTS, cv=LeaveOneGroupOut()).clip(0, 1)
        found = result["models"][name]
        assert found["predictions"] == pytest.approx(expected, abs=2e-3)
        assert found["rmse"] == pytest.approx(
            np.sqrt(((expected - ratings) ** 2).reshape(8, 12).mean(1)).mean(), abs=1e-3
        )
        assert found["rmse_ci95"][0] < found["rmse"] < found["rmse_ci95"][1] < result["constant"]["rmse"]
    assert result["constant"]["predictions"][0] == pytest.approx(ratings[12:].mean())
    assert result["best"] in models
    assert not result["warnings"]


@pytest.mark.parametrize("seed", range(3))
def test_noise_does_not_beat_the_constant(seed):
    result = validate_regression(*cohort(0, seed), SUBJECTS, NAMES)
    assert result["best"] is None
    assert "better than a constant" in result["warnings"][0]


def test_a_subjects_own_ratings_and_other_rows_do_not_reach_its_prediction():
    x, ratings = cohort(4)
    before = validate_regression(x, ratings, SUBJECTS, NAMES)["models"]
    ratings[:12], x[1:12] = 1, 1e12
    after = validate_regression(x, ratings, SUBJECTS, NAMES)["models"]
    assert all(before[name]["predictions"][0] == pytest.approx(after[name]["predictions"][0]) for name in before)


def test_gaps_and_flat_features():
    x, ratings = cohort(6)
    x[:, 0], x[5, 1], ratings[3] = 7, np.nan, np.nan
    result = json.loads(json.dumps(validate_regression(x, ratings, SUBJECTS, NAMES), allow_nan=False))
    assert [at for at, value in enumerate(result["models"]["nu_svr"]["predictions"]) if value is None] == [3]
    assert result["warnings"] == ["1 of 96 rows have no rating and are left out."]
    flat = validate_regression(x[:, :1], ratings, SUBJECTS, NAMES[:1])
    assert flat["models"]["nu_svr"]["rmse"] == flat["constant"]["rmse"]


def test_unusable_ratings_are_refused():
    x, ratings = cohort(1)
    with pytest.raises(InputError, match="between 0 and 1"):
        validate_regression(x, 100 * ratings, SUBJECTS, NAMES)
    with pytest.raises(InputError, match="two subjects"):
        validate_regression(x[:12], ratings[:12], SUBJECTS[:12], NAMES)
