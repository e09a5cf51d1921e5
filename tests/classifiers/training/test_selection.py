import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from classifiers.training.selection import backward, forward, stepwise_wilks, top_fisher

Y = np.tile([False, True], 100)


def by_determinants(x, y):
    """The textbook procedure, from Λ = |W| / |T|."""

    def wilks(columns):
        scatter = [np.atleast_2d(np.cov(part[:, columns].T)) * (len(part) - 1) for part in (x[y], x[~y], x)]
        return np.linalg.det(scatter[0] + scatter[1]) / np.linalg.det(scatter[2])

    def f(at, others):
        return (len(y) - 2 - len(others)) * ((wilks(others) if others else 1) / wilks([*others, at]) - 1)

    chosen = []
    while True:
        leave = min(((f(at, [c for c in chosen if c != at]), at) for at in chosen), default=(99, None))
        enter = max(((f(at, chosen), at) for at in range(x.shape[1]) if at not in chosen), default=(0, None))
        if leave[0] < 2.1:
            chosen.remove(leave[1])
        elif enter[0] > 3.84:
            chosen.append(enter[1])
        else:
            return sorted(chosen)


@pytest.mark.parametrize("seed", range(10))
def test_stepwise_agrees_with_the_determinants(seed):
    rng = np.random.default_rng(seed)
    x = (rng.normal(size=(200, 7)) + np.outer(Y, rng.normal(0, 0.4, 7))) @ rng.normal(size=(7, 7))
    assert stepwise_wilks(x, Y) == by_determinants(x, Y)


def test_a_feature_leaves_once_others_make_it_redundant():
    rng = np.random.default_rng(0)
    parts = rng.normal(size=(200, 2)) + 1.5 * Y[:, None]
    x = np.column_stack([parts.sum(axis=1) + rng.normal(0, 0.9, 200), parts])
    assert top_fisher(x, Y, 1) == [0]
    assert stepwise_wilks(x, Y) == [1, 2]


def test_stepwise_stays_under_the_root_of_the_smaller_class():
    y = np.arange(200) < 9
    x = np.random.default_rng(0).normal(size=(200, 8)) + 3 * y[:, None]
    assert len(stepwise_wilks(x, y)) == 2


def test_flat_empty_and_copied_columns_are_passed_over():
    good = np.random.default_rng(0).normal(size=200) + Y
    good[::9] = np.nan
    x = np.column_stack([np.full(200, 0.1), np.full(200, np.nan), good, good])
    assert stepwise_wilks(x, Y) == top_fisher(x, Y, 1) == [2]
    assert stepwise_wilks(np.column_stack([x, Y]), Y) == [4]
    assert stepwise_wilks(x[:, :2], Y) == stepwise_wilks(x, np.ones(200, bool)) == []
    assert top_fisher(x, Y, 3) == [0, 2, 3]


@pytest.mark.parametrize("search", [forward, backward])
def test_wrappers_keep_what_helps(search):
    worth = [0.0, 0.3, -0.1, 0.2, -0.2]
    assert search(5, lambda columns: sum(worth[at] for at in columns)) == [1, 3]
    assert search(3, lambda columns: np.nan if 0 in columns else len(columns)) == [1, 2]
    assert len(search(4, lambda columns: 0.5)) == 1
    assert search(0, len) == []


@pytest.mark.parametrize("select", [stepwise_wilks, lambda x, y: top_fisher(x, y, 5)])
def test_noise_that_looks_good_where_it_was_selected_is_chance_elsewhere(select):
    seen, unseen = [], []
    for seed in range(5):
        x, new = np.random.default_rng(seed).normal(size=(2, 200, 60))
        columns = select(x[:60], Y[:60])
        if not columns:
            continue  # Choosing nothing from noise is right too.
        model = LinearDiscriminantAnalysis().fit(x[:60, columns], Y[:60])
        seen.append(model.score(x[:60, columns], Y[:60]))
        unseen.append(model.score(new[:, columns], Y))
    assert np.mean(seen) > 0.65
    assert np.mean(unseen) == pytest.approx(0.5, abs=0.05)
