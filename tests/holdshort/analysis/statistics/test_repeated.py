import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from holdshort.analysis.statistics.anova import observed_power
from holdshort.analysis.statistics.repeated import repeated_measures
from holdshort_base.errors import InputError


def long(matrix):
    n, k = np.shape(matrix)
    names = {"subject": np.repeat([f"s{at}" for at in range(n)], k), "segment": np.tile(list("ABCDEFG"[:k]), n)}
    return pd.DataFrame({**names, "value": np.ravel(matrix)})


def analyse(matrix):
    table = long(matrix)
    result = repeated_measures(table.subject, table.segment, table.value)
    assert {key for key, value in result.items() if value is None} == set(result["reasons"])
    return json.loads(json.dumps(result, allow_nan=False))


def random_matrix(seed, n, k):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(n, k)) * rng.uniform(0.5, 2, k) + rng.normal(size=(n, 1)) + rng.normal(0, 0.6, k)


@pytest.mark.parametrize(("n", "k"), [(5, 3), (12, 3), (9, 4), (30, 5), (15, 6), (50, 4)])
def test_random_tables_agree_with_pingouin(n, k):
    import pingouin

    matrix = random_matrix(n, n, k)
    ours = analyse(matrix)
    design = {"data": long(matrix), "dv": "value", "within": "segment", "subject": "subject"}

    def tidy(frame):
        return frame.rename(columns=lambda name: name.replace("-", "_"))

    theirs = tidy(pingouin.rm_anova(**design, correction=True, effsize="ng2")).iloc[0]
    keys = {"f": "F", "p": "p_unc", "p_gg": "p_GG_corr", "epsilon": "eps", "generalised_eta_squared": "ng2"}
    assert [ours[key] for key in keys] == pytest.approx([theirs[key] for key in keys.values()])
    assert ours["df"] == [theirs.ddof1, theirs.ddof2]
    assert ours["partial_eta_squared"] == pytest.approx(pingouin.rm_anova(**design, effsize="np2").np2[0])

    mauchly = pingouin.sphericity(**design)
    assert [ours["mauchly_w"], ours["mauchly_chi2"], ours["mauchly_df"]] == pytest.approx(mauchly[1:4])
    # pingouin's second-order term has 3k where Box's has 3(k − 1). The term is zero for three segments.
    assert ours["mauchly_p"] == pytest.approx(mauchly.pval, rel=1e-6 if k == 3 else 0.01)

    hotelling = pingouin.multivariate_ttest(np.diff(matrix, axis=1)).iloc[0]
    assert [ours["multivariate_f"], ours["multivariate_p"]] == pytest.approx([hotelling.F, hotelling.pval])
    assert ours["multivariate_df"] == [hotelling.df1, hotelling.df2]

    pairs = tidy(pingouin.pairwise_tests(**design, padjust="holm"))
    for key, column in {"t": "T", "df": "dof", "p": "p_unc", "p_holm": "p_corr"}.items():
        assert [pair[key] for pair in ours["pairs"]] == pytest.approx(pairs[column].tolist())


def test_two_segments_are_a_paired_t_test():
    matrix = random_matrix(0, 10, 2)
    ours, t = analyse(matrix), stats.ttest_rel(*matrix.T)
    assert [ours["f"], ours["multivariate_f"]] == pytest.approx([t.statistic**2] * 2)
    assert [ours["p"], ours["p_gg"], ours["pairs"][0]["p_holm"]] == pytest.approx([t.pvalue] * 3)
    assert ours["pairs"][0]["ci95"] == pytest.approx(list(t.confidence_interval()))
    assert ours["pairs"][0]["cohen_dz"] == pytest.approx(t.statistic / 10**0.5)
    assert ours["epsilon"] == pytest.approx(1)
    assert "two segments" in ours["reasons"]["mauchly_p"]


def test_observed_power_is_the_rate_of_rejection_if_the_observed_effect_were_true():
    rng = np.random.default_rng(0)
    f = (rng.noncentral_chisquare(2, 3.1 * 2, 200_000) / 2) / (rng.chisquare(22, 200_000) / 22)
    assert observed_power(3.1, 2, 22) == pytest.approx(np.mean(f > stats.f.isf(0.05, 2, 22)), abs=0.005)
    assert (observed_power(0, 2, 22), observed_power(1e20, 1, 1)) == (0.05, 1)


@pytest.mark.parametrize(("scale", "offset"), [(1e-200, 0), (1e200, 0), (1, 1.7e9), (-3, 5)])
def test_units_do_not_matter(scale, offset):
    matrix = random_matrix(1, 8, 4)
    plain, moved = analyse(matrix), analyse(matrix * scale + offset)
    for key in ("f", "epsilon", "mauchly_p", "multivariate_f"):
        assert moved[key] == pytest.approx(plain[key], rel=1e-4)


@pytest.mark.parametrize(
    ("matrix", "kept", "null", "reason"),
    [
        ([[1, 2, 4]], "n", "f", "two subjects"),
        ([[1], [2], [4]], "n", "f", "two segments"),
        ([[1, 2, 4, 3], [2, 2, 7, 1]], "p_gg", "multivariate_f", "fewer subjects than segments"),
        ([[0, 0, 0]] * 4, "n", "f", "no error variance"),
        (np.add.outer([0.1, 0.7, 1.3, 9.9], [0.2, 0.3, 0.6]), "n", "p_gg", "no error variance"),
        ([[1, 2, 4], [2, 3, 9], [4, 5, 1], [0, 1, 1]], "p_gg", "mauchly_p", "same for every subject"),
    ],
)
def test_what_cannot_be_computed_is_null_with_a_reason(matrix, kept, null, reason):
    result = analyse(matrix)
    assert result[kept] is not None
    assert reason in result["reasons"][null]
    assert all((pair["p"] is None) == bool(pair["reason"]) for pair in result["pairs"])


def test_incomplete_subjects_are_named_and_left_out():
    matrix = random_matrix(2, 7, 3)
    table = long(matrix).drop(index=1)
    table.loc[5, "value"] = np.nan
    result = repeated_measures(table.subject, table.segment, table.value, order=["A", "B", "C"])
    assert result["left_out"] == [{"subject": "s0", "missing": ["B"]}, {"subject": "s1", "missing": ["C"]}]
    assert "s0" in result["warnings"][0]
    assert result["f"] == pytest.approx(analyse(matrix[2:])["f"])
    assert repeated_measures(table.subject, table.segment, table.value, order=["C", "A"])["n"] == 6
    assert repeated_measures([], [], [])["f"] is None


def test_repeats_and_infinities_are_refused():
    with pytest.raises(InputError, match="more than one value for A"):
        repeated_measures(["1", "1"], ["A", "A"], [1, 2])
    with pytest.raises(InputError, match="infinite"):
        repeated_measures(["1"], ["A"], [np.inf])
