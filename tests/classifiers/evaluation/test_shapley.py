from itertools import permutations

import numpy as np
import pytest

from classifiers.evaluation.shapley import shapley


def tangled(x):
    return np.tanh(x[:, 0] * x[:, 1] - x[:, 2] * x[:, 3] * x[:, 0]) + (x[:, 1] > 0)


@pytest.mark.parametrize("d", [1, 3, 10, 11, 25])
def test_linear_model_has_its_closed_form(d):
    rng = np.random.default_rng(d)
    weights, row, background = rng.normal(size=d), rng.normal(size=d), rng.normal(size=(20, d))
    base, shares = shapley(lambda x: x @ weights + 2, row, background)
    assert base == pytest.approx(background.mean(axis=0) @ weights + 2)
    assert shares == pytest.approx(weights * (row - background.mean(axis=0)))


def test_exact_shares_equal_the_mean_gain_over_every_order_and_take_one_call():
    rng = np.random.default_rng(0)
    row, background = rng.normal(size=4), rng.normal(size=(7, 4))
    expected = np.zeros(4)
    for order in permutations(range(4)):
        mixed = background.copy()
        for feature in order:
            before = tangled(mixed).mean()
            mixed[:, feature] = row[feature]
            expected[feature] += (tangled(mixed).mean() - before) / 24
    calls = []
    _, shares = shapley(lambda x: calls.append(len(x)) or tangled(x), row, background)
    assert shares == pytest.approx(expected)
    assert calls == [16 * 7]


@pytest.mark.parametrize(("d", "rows"), [(5, 1), (5, 400), (14, 30), (14, 400)])
def test_shares_sum_to_prediction_less_base_and_unused_features_get_none(d, rows):
    rng = np.random.default_rng(rows)
    row, background = rng.normal(size=d), rng.normal(size=(rows, d))
    base, shares = shapley(tangled, row, background)
    assert base + shares.sum() == pytest.approx(tangled(row[None])[0], abs=1e-12)
    assert not shares[4:].any()
    assert shares.tolist() == shapley(tangled, row, background)[1].tolist()


def test_sampling_comes_close_to_the_exact_shares():
    rng = np.random.default_rng(3)
    row, background = rng.normal(size=14), rng.normal(size=(30, 14))
    exact = shapley(tangled, row[:4], background[:, :4])[1]
    assert shapley(tangled, row, background)[1][:4] == pytest.approx(exact, abs=0.03)


def test_background_must_fit_the_row():
    with pytest.raises(ValueError, match="background"):
        shapley(tangled, np.zeros(4), np.zeros((0, 4)))
