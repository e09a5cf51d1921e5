"""The first screen, and the comparison behind it."""

import json
import shutil

import numpy as np
import pytest

import holdshort
from holdshort.analysis.cohorts.recordings import gather, read_each
from holdshort.analysis.results.details import Choices
from holdshort.analysis.results.reading import read_for_report
from holdshort.analysis.results.study import analyse
from holdshort.analysis.statistics.answer import answer, verdict
from tests.holdshort.exporting import cohorts as spoil

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PROTOCOL = """
format = 2
countdown_s = 0
assist = "adaptive"
[[conditions]]
name = "none"
assist = "shadow"
[[conditions]]
name = "timed"
[[conditions]]
name = "yoked"
assist = "yoked"
yoked_to = "timed"
blocks.S.changes = [{ at_s = 30, level = "difficult" }]
[[conditions]]
name = "constant"
assist = "always"
[[blocks]]
kind = "group"
repeat = 2
[[blocks.blocks]]
name = "S"
level = "easy"
duration_s = 50
changes = [{ at_s = 5, level = "difficult" }, { at_s = 25, level = "easy" }]
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    root = tmp_path_factory.mktemp("between")
    (root / "arms.toml").write_text(PROTOCOL)
    holdshort.simulate(root / "arms.toml", subjects=12, out=root / "recordings", jobs=1)
    return root


@pytest.fixture
def study(original, tmp_path):
    return shutil.copytree(original, tmp_path / "study")


def of_condition(study, name):
    manifests = {path.parent: json.loads(path.read_bytes()) for path in sorted(study.glob("*/*/manifest.json"))}
    return [(folder, own["subject"]) for folder, own in manifests.items() if own["plan"]["condition"] == name]


def found(inputs, measure=None):
    return analyse(read_each(gather(inputs), read_for_report, "", 1, None, False), Choices(measure)).summary


def test_the_first_screen_holds_the_answer_and_print_holds_everything(study, browser):
    (_, gone), (unfinished, _) = of_condition(study, "none")[0], of_condition(study, "constant")[0]
    holdshort.exclude(study, gone, reason="<b>Asleep</b>")
    spoil.cut(unfinished, "S-2", 5)
    holdshort.note(study, of_condition(study, "timed")[0][1], text="Left-handed")
    (main,) = holdshort.report(study, study / "r.html", jobs=1)["summary"]["comparisons"]
    with browser.new_context(offline=True, viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.goto((study / "r.html").as_uri())
        first = page.locator(".first")
        assert first.bounding_box()["y"] + first.bounding_box()["height"] < 768
        assert first.locator("img").is_visible()
        for part in (main["verdict"], "timed (3)", "<b>Asleep</b>", "did not finish S-2", "Overlap", "Warnings"):
            assert part in first.inner_text()
        assert page.evaluate("document.documentElement.scrollHeight") < 1500
        assert "Left-handed" not in page.inner_text("body")
        page.emulate_media(media="print")
        assert "Left-handed" in page.inner_text("body")


def test_the_comparison_is_that_of_stats_on_the_export(study):
    holdshort.exclude(study, of_condition(study, "timed")[0][1], game="S-1", reason="Sneezed")
    holdshort.export(study, study / "csv")
    (main,) = found(study)["comparisons"]
    expected = holdshort.stats(study / "csv" / "games.csv", "difficult_per_min", between="condition", segments=["S"])
    assert [(group["name"], group["n"]) for group in main["groups"]] == [
        ("timed", 3), ("constant", 3), ("yoked", 3), ("none", 3),
    ]  # fmt: skip
    assert {g["name"]: g["mean"] for g in main["groups"]} == pytest.approx(
        {g["name"]: g["mean"] for g in expected["groups"]}
    )
    assert main["test"]["p"] == pytest.approx(expected["between"]["p"])
    assert sorted(p["p_holm"] for p in main["pairs"]) == pytest.approx(sorted(p["p_holm"] for p in expected["pairs"]))


def test_the_measure_counts_the_players_own_airplanes_in_difficult_time(original):
    folder, subject = of_condition(original, "yoked")[0]
    strokes = [r for r in spoil.records(folder) if r["type"] == "stroke" and r["label"] == "difficult"]
    (main,) = found(original)["comparisons"]
    assert main["groups"][2]["values"][subject] == pytest.approx(sum(r["outcome"] == "assigned" for r in strokes) * 1.5)
    assert found(original, "mean_delay_s")["comparisons"][0]["measure"] == "mean_delay_s"
    with pytest.raises(holdshort.InputError, match=r"no measure 'x'.*difficult_per_min"):
        found(original, "x")


def test_the_overlap_is_the_share_of_help_in_ones_own_difficult_time(original):
    (overlap,) = found(original)["overlap"]
    helped = holdshort.dataframes(original)["help"].query("shown")

    def share(subject, start_s, end_s):
        own = helped[helped.subject == subject]
        inside = (own.until_s.clip(start_s, end_s) - own.from_s.clip(start_s, end_s)).sum()
        return 100 * inside / (own.until_s - own.from_s).sum()

    assert len(overlap["pairs"]) == 3
    for pair in overlap["pairs"]:
        expected = [share(pair["subject"], 30, 50), share(pair["partner"], 5, 25), 40]
        assert [pair["own_pct"], pair["partner_pct"], pair["chance_pct"]] == pytest.approx(expected)


def test_a_yoked_subject_stays_when_the_partner_is_excluded(study):
    holdshort.exclude(study, of_condition(study, "timed")[0][1], reason="Ill")
    result = found(study)
    assert [group["n"] for group in result["comparisons"][0]["groups"]] == [2, 3, 3, 3]
    assert (result["overlap"][0]["own_pct"]["n"], result["overlap"][0]["partner_pct"]["n"]) == (3, 2)


def test_an_arm_keeps_its_amount_of_help_among_its_statistics(original):
    groups = analyse(read_each(gather(original), read_for_report, "", 1, None, False), Choices()).groups
    (constant,) = (group.results["statistics"] for group in groups if group.name == "constant")
    assert [constant[name]["segments"][0]["mean"] for name in ("helped_s", "taken_over")] == pytest.approx(
        [50, 0], abs=0.1
    )


def test_someone_in_two_conditions_counts_once(study):
    spoil.edit_manifest(of_condition(study, "none")[0][0], subject=of_condition(study, "timed")[0][1])
    result = found(study)
    assert sum(group["n"] for group in result["comparisons"][0]["groups"]) == 11
    assert "played under more than one" in result["warnings"][0]


def test_without_conditions_the_control_within_subjects_leads_and_weak_yoking_is_warned_of(made):
    result = found([made.adaptive, made.yoked])
    assert [own["design"] for own in result["comparisons"]] == ["within", "within", "between"]
    assert [group["name"] for group in result["comparisons"][0]["groups"]] == ["help", "no help"]
    assert any("100% of yoked help" in warning for warning in result["warnings"])


def test_equal_arms_show_an_effect_one_time_in_twenty():
    random = np.random.default_rng(1)
    studies = [
        answer(
            {arm: {f"{arm}{at}": random.normal() for at in range(4 + len(arm))} for arm in ("a", "bb", "ccc")}, False
        )
        for _ in range(200)
    ]
    assert 4 <= sum(study["effect"] for study in studies) <= 17  # What chance gives 19 times in 20.
    assert all(("no difference is shown" in verdict(study, "X")) != study["effect"] for study in studies)


def test_the_verdict_says_which_way_round():
    low, high = {"a": 1.0, "b": 2.0, "c": 1.5}, {"d": 9.0, "e": 8.0, "f": 8.6}
    assert verdict(answer({"one": low, "two": high}, False), "X") == "X: higher in “two” than in “one” (p < 0.001)."
