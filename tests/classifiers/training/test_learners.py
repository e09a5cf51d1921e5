import json

import numpy as np
import pytest
from scipy.stats import norm
from sklearn.utils.estimator_checks import check_estimator

from classifiers.models import predictors
from classifiers.training.estimators import DiagonalDiscriminant, KernelNaiveBayes, ProbabilisticNetwork
from classifiers.training.learners import LEARNERS


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize(
    "estimator",
    [DiagonalDiscriminant(), DiagonalDiscriminant(pooled=True), KernelNaiveBayes(), ProbabilisticNetwork()],
    ids=repr,
)
def test_our_estimators_pass_scikit_learns_checks(estimator):
    assert "failed" not in {result["status"] for result in check_estimator(estimator, on_fail=None)}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("name", LEARNERS)
def test_the_json_predictor_equals_the_fitted_estimator(name, robust):
    random, learner = np.random.RandomState(1), LEARNERS[name]
    y = random.rand(300) < 0.3
    x = random.normal(size=(300, 3)) * np.where(y[:, None], 1.5, 1) + y[:, None] * [1, 0.5, -0.7]
    fitted = learner.make().set_params(**learner.robust if robust else {}).fit(x, y)
    predict = predictors.build(json.loads(json.dumps(learner.export(fitted, x, y))), 3)
    new = np.vstack([random.normal(size=(200, 3)) * 2, [[40, -40, 0]]])
    scores = predict(new)
    if name == "svm":
        assert scores == pytest.approx(fitted.decision_function(new), abs=1e-9)
    else:
        assert predictors.sigmoid(scores) == pytest.approx(fitted.predict_proba(new)[:, 1], abs=1e-9)
    assert [predict(row[None])[0] for row in new[-20:]] == pytest.approx(scores[-20:])


X, Y = np.array([[1.0], [2.0], [6.0], [4.0], [4.0], [4.0], [9.0]]), [0, 0, 0, 1, 1, 1, 1]


def test_dqda_divides_variances_by_n_less_one_and_takes_priors_from_counts():
    easy, hard = 3 * norm.pdf(5, 3, 7**0.5), 4 * norm.pdf(5, 5.25, 2.5)
    assert DiagonalDiscriminant().fit(X, Y).predict_proba([[5]])[0, 1] == pytest.approx(hard / (easy + hard))


def test_kd_has_matlabs_width_and_its_two_fallbacks():
    assert KernelNaiveBayes().fit(X, Y).widths_[:, 0] == pytest.approx(
        [1 / 0.6745 * (4 / 9) ** 0.2, 5 * (4 / 12) ** 0.2]
    )
    assert KernelNaiveBayes().fit(np.ones((7, 1)), Y).widths_.tolist() == [[1], [1]]


def test_pnn_scores_a_class_by_its_mean_kernel():
    easy, hard = (np.exp(-((3 - own) ** 2) / 0.5).mean() for own in (X[:3], X[3:]))
    assert ProbabilisticNetwork().fit(X, Y).predict_proba([[3]])[0, 1] == pytest.approx(hard / (easy + hard))
