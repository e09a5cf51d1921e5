import numpy as np
import pytest
from scipy import stats

from holdshort.analysis.statistics.answer import answer, verdict


def arms_of(paired, **means):
    random = np.random.RandomState(3)
    return {
        name: {f"{'' if paired else name}{who}": value for who, value in enumerate(random.normal(mean, 1, 12))}
        for name, mean in means.items()
    }


@pytest.mark.parametrize("paired", [False, True])
def test_planned_contrasts_are_the_only_pairs_and_are_corrected_among_themselves(paired):
    arms = arms_of(paired, a=0, b=2, c=0, d=9)
    result = answer(arms, paired, [("a", "b"), ("c", "a")])
    values = {name: list(own.values()) for name, own in arms.items()}
    test = stats.ttest_rel if paired else lambda *both: stats.ttest_ind(*both, equal_var=False)
    first, second = result["pairs"]
    assert first["p_holm"] == pytest.approx(2 * test(values["a"], values["b"]).pvalue)
    assert second["t"] == pytest.approx(test(values["c"], values["a"]).statistic)
    assert result["effect"] and "lower in “a” than in “b”" in verdict(result, "Score", planned=True)


def test_an_effect_outside_the_plan_is_not_the_answer_and_an_empty_arm_stays_in_the_family():
    result = answer(arms_of(False, a=0, c=0, d=9), False, [("c", "a"), ("a", "later")])
    first, second = result["pairs"]
    assert result["test"]["p"] < 0.001 and not result["effect"]
    assert first["p_holm"] == pytest.approx(min(1, 2 * first["p"])) and second["p"] is None
    assert "“a” and “later” cannot be compared yet" in verdict(result, "Score", planned=True)
