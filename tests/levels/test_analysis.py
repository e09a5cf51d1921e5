import pytest

from holdshort_base.errors import InputError
from levels.files import SHIPPED
from levels.resolve import resolve


def planned(tmp_path, protocol, analysis):
    text = (SHIPPED / "protocols" / f"{protocol}.toml").read_text(encoding="utf-8")
    (path := tmp_path / "own.toml").write_text(f"{text}\n[analysis]\n{analysis}\n", encoding="utf-8")
    return resolve(path, condition="none" if protocol == "between" else None)


def test_a_plan_holds_the_analysis_plan(tmp_path):
    plan = planned(tmp_path, "between", 'outcome = "Assigned"\ncontrasts = [["Adaptive", "none"]]\nsubjects = 52')
    assert plan.analysis.outcome == "assigned"
    assert plan.analysis.contrasts == (("Adaptive", "none"),)
    assert plan.analysis.subjects == 52
    assert resolve("between", condition="none").analysis is None


def test_games_are_compared_where_there_are_no_conditions(tmp_path):
    assert planned(tmp_path, "adaptive", 'contrasts = [["help", "no_help"]]').analysis.contrasts


@pytest.mark.parametrize(
    ("protocol", "analysis", "words"),
    [
        ("between", 'contrasts = [["adaptiv", "none"]]', "no 'adaptiv' to compare. This protocol has: adaptive"),
        ("adaptive", 'contrasts = [["always", "none"]]', "no 'always' to compare.*help, no help"),
        ("between", 'contrasts = ["adaptive", "none"]', "a list of pairs"),
        ("between", 'contrasts = [["none", "None"]]', "compared with itself"),
        ("between", 'contrasts = [["none", "yoked"], ["yoked", "none"]]', "compared twice"),
        ("between", "subjects = 1", "analysis.subjects"),
    ],
)
def test_a_mistake_in_the_analysis_plan_is_named(tmp_path, protocol, analysis, words):
    with pytest.raises(InputError, match=words):
        planned(tmp_path, protocol, analysis)
