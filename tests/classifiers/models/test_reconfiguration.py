import csv
import json
from functools import cache

import numpy as np
import pytest
from scipy import stats

from classifiers.models.reconfiguration import analyse, count, fit_distributions
from tests.support import REFERENCE


def flipping(times):
    return [min(at, times) % 2 == 1 for at in range(5)]


@cache
def study(classifier):
    with (REFERENCE / "switches-first-five.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["classifier"] == classifier]
    games = [
        (row["level"] == "difficult", flipping(int(row["switches"]))) for row in rows for _ in range(int(row["games"]))
    ]
    return analyse(games)


def test_counts_of_one_game():
    decisions = [False, True, True, False, False, True, False]
    assert count(True, decisions) == (3, 4, 2)
    assert count(False, np.array(decisions)) == (2, 4, 2)


def test_published_probability_of_easy():
    p_easy = study("kd")["flips_first_five"]["p_easy"]
    assert [round(100 * p, 2) for p in p_easy] == [75.83, 24.24, 21.28, 12.5, 0]
    assert study("kd")["flips_first_five"]["p_easy_smoothed"][4] == pytest.approx(1 / 8)


@pytest.mark.parametrize(("classifier", "percent"), [("kd", 78), ("dqda", 85)])
def test_published_flip_rule(classifier, percent):
    assert study(classifier)["games"] == {"easy": 111, "difficult": 111}
    assert round(100 * study(classifier)["flip_rule"]["accuracy"]) == percent


@pytest.mark.parametrize(
    ("classifier", "level", "law", "parameters", "best"),
    [
        ("kd", "easy", "exponential", [0.31], "exponential"),
        ("dqda", "easy", "exponential", [0.34], "exponential"),
        ("tree", "easy", "exponential", [1.01], "exponential"),
        ("svm", "easy", "exponential", [0.49], "exponential"),
        ("dqda", "difficult", "normal", [1.79, 0.98], "normal"),
        ("svm", "difficult", "normal", [1.75, 1.02], "normal"),
        # The study's last two fits reproduce, but BIC prefers another law.
        ("kd", "difficult", "extreme_value", [2.08, 1.17], "exponential"),
        ("tree", "difficult", "extreme_value", [2.28, 1.05], "normal"),
    ],
)
def test_published_fits(classifier, level, law, parameters, best):
    result = study(classifier)["flips_first_five"][level]
    # The study prints 0.49 for svm, where its counts give 55/111 = 0.4955.
    tolerance = 0.01 if (classifier, level) == ("svm", "easy") else 0.005
    assert list(result["fits"][law]["parameters"].values()) == pytest.approx(parameters, abs=tolerance)
    assert result["best"] == best


def test_generalised_law_wins_where_it_is_true_and_is_withheld_where_it_collapses():
    counts = stats.genextreme.rvs(-0.3, 20, 5, size=500, random_state=1).round().astype(int)
    result = fit_distributions(counts.tolist())
    shape, location, scale = stats.genextreme.fit(counts, -0.3, loc=20, scale=5)
    assert result["best"] == "gev"
    assert list(result["fits"]["gev"]["parameters"].values()) == pytest.approx([-shape, location, scale], abs=0.01)
    assert "collapses" in study("kd")["flips_first_five"]["easy"]["fits"]["gev"]["reason"]


def test_unequal_numbers_of_games_do_not_move_the_probability():
    result = analyse([(False, flipping(0))] * 30 + [(True, flipping(0))] * 3)
    assert result["flips_first_five"]["p_easy"] == [0.5, None, None, None, None]
    assert result["flip_rule"]["balanced"] == 0.5


def test_short_games_and_a_missing_level_are_reported():
    result = analyse([(True, [True, False]), (True, []), (True, flipping(2))])
    assert result["flips_first_five"]["difficult"]["frequencies"] == [0, 0, 1, 0, 0]
    assert result["flips"]["difficult"]["frequencies"] == [0, 1, 1]
    assert result["flip_rule"] == {"accuracy": 1, "easy": None, "difficult": 1, "balanced": None}
    assert "no easy games" in result["warnings"][0]
    assert "2 of 3 games" in result["warnings"][1]


@pytest.mark.parametrize("games", [0, 1, 12, 30])
def test_any_games_give_strict_json(games):
    rng = np.random.default_rng(games)
    result = analyse((rng.random() < 0.5, rng.random(rng.integers(0, 20)) < 0.2) for _ in range(games))
    assert sum(json.loads(json.dumps(result, allow_nan=False))["games"].values()) == games
