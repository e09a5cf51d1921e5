import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holdshort
from holdshort.analysis.statistics.answer import answer
from holdshort.analysis.statistics.power import per_group_for, power_of
from levels.files import SHIPPED


def planned(tmp_path, protocol, analysis):
    text = (SHIPPED / "protocols" / f"{protocol}.toml").read_text(encoding="utf-8")
    (path := tmp_path / "own.toml").write_text(f"{text}\n[analysis]\n{analysis}\n", encoding="utf-8")
    return path


@pytest.mark.parametrize(("effect", "each", "pairs"), [(0.2, 394, 199), (0.5, 64, 34), (0.8, 26, 15)])
def test_the_textbook_sample_sizes(effect, each, pairs):
    assert per_group_for(effect, 0.8, False, 0.05) == each
    assert per_group_for(effect, 0.8, True, 0.05) == pairs


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(0.1, 30), st.floats(0.5, 0.99), st.booleans(), st.integers(1, 45))
def test_the_sample_size_is_the_least_that_reaches_the_power(effect, power, paired, contrasts):
    size = per_group_for(effect, power, paired, alpha := 0.05 / contrasts)
    assert power_of(effect, size, paired, alpha) >= power
    assert size == 2 or power_of(effect, size - 1, paired, alpha) < power


def test_between_subjects_every_condition_is_filled(tmp_path):
    path = planned(tmp_path, "between", 'contrasts = [["adaptive", "none"]]\nsubjects = 24')
    result = holdshort.power(path, effect=0.8)
    assert (result["design"], result["per_group"], result["total"]) == ("between", 26, 104)
    assert result["power_at_subjects"] == pytest.approx(0.241, abs=0.001)
    assert "24 subjects are fewer than the 104" in result["warnings"][0]


def test_with_no_plan_every_pair_is_corrected_for():
    result = holdshort.power("between", effect=0.8)
    assert (result["contrasts"], result["per_group"]) == (6, 40)
    assert "With one contrast in the analysis plan, 104 subjects would do" in result["warnings"][0]


def test_within_subjects_the_correlation_counts():
    assert holdshort.power("adaptive", effect=0.8)["total"] == 15
    assert holdshort.power("adaptive", effect=0.4, correlation=0.875)["total"] == 15
    assert holdshort.power("workload", effect=0.8)["contrasts"] == 3


def test_crossed_factors_are_not_corrected_for_pairs_that_nobody_tests():
    result = holdshort.power("novelty", effect=0.8)
    assert (result["alpha"], result["total"]) == (0.05, 15) and "an interaction" in result["warnings"][0]


def test_the_report_s_own_test_has_the_promised_power(tmp_path):
    contrasts = [("adaptive", "none"), ("adaptive", "yoked")]
    path = planned(tmp_path, "between", f"contrasts = {[list(pair) for pair in contrasts]}")
    size, chance, found = holdshort.power(path, effect=1.2)["per_group"], np.random.default_rng(1), []
    for _ in range(200):
        means = {"adaptive": 0, "none": -1.2, "yoked": 0}
        arms = {arm: {f"{arm}{n}": chance.normal(mean) for n in range(size)} for arm, mean in means.items()}
        found.append(answer(arms, False, contrasts)["pairs"][0]["p_holm"] < 0.05)
    assert 0.74 < np.mean(found) < 0.88


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "--effect 0.8"),
        ({"effect": 0}, "other than 0"),
        ({"effect": float("nan")}, "other than 0"),
        ({"effect": 0.0001}, "more than 100,000"),
        ({"effect": 0.8, "power": 80}, "--power must be"),
        ({"effect": 0.8, "correlation": 1}, "--correlation must"),
        ({"effect": 0.8, "subjects": 7}, "at least 8"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(holdshort.InputError, match=words):
        holdshort.power("between", **options)


@pytest.mark.parametrize(
    ("analysis", "words"),
    [
        ('outcome = "asigned"', "analysis.outcome: there is no measure 'asigned'. Did you mean assigned?"),
        ('secondary = ["sus_raw"]', "analysis.secondary: sus_raw is the score of a questionnaire that this protocol"),
        ('outcome = "nasa_tlx_raw"\nsecondary = ["mean_hr_bpm"]', None),
    ],
)
def test_check_names_an_outcome_that_will_not_be_measured(tmp_path, analysis, words):
    problems = holdshort.check(planned(tmp_path, "adaptive", analysis))["files"][0]["problems"]
    assert [words in problem for problem in problems] == ([True] if words else [])
