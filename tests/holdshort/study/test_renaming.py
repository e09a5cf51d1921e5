"""A protocol's file is renamed, copied or put away while its study runs."""

import shutil

import pytest

import holdshort
from holdshort.web import setup, subjects
from holdshort.web.study import Study
from tests.making import read_rows
from tests.support import ROOT

pytestmark = pytest.mark.slow


def rename(lab, name):
    lab.protocol = lab.protocol.rename(lab.folder / f"{name}.toml")


def flow(lab, what):
    counts = {}
    for arm in lab.report()["summary"]["flow"]:
        counts[arm["protocol"]] = counts.get(arm["protocol"], 0) + arm[what]
    return counts


@pytest.mark.parametrize("names", [("main", "final"), ("main", "own")])
def test_it_goes_on_as_one_study_under_its_latest_name(lab, names):
    played = lab.run(1, 1)
    for number, name in enumerate(names, 2):
        rename(lab, name)
        assert "under a new name" in holdshort.preview(lab.protocol, subject="new", out=lab.folder)["cautions"][0]
        played += lab.run(number, number)
    assert {own.plan.condition for own in played} == {"adaptive", "yoked", "none"}
    assert lab.play("P01").visit == 2 and not any("new name" in text for text in lab.warnings)
    assert flow(lab, "analysed") == {names[-1]: 3}
    holdshort.export(lab.folder, lab.folder / "csv")
    rows = read_rows(lab.folder / "csv" / "games.csv")
    assert {(row["protocol"], row["design"]) for row in rows} == {(names[-1], f"own-{played[0].design}")}
    assert holdshort.replay(lab.folder, verify=True, jobs=1)["ok"]


def test_going_back_restores_the_file_under_its_new_name(lab):
    lab.play("P01")
    before = lab.protocol.read_bytes()
    rename(lab, "main")
    lab.play("myself", pilot=True)
    lab.edit("main.toml", "duration_s = 24", "duration_s = 30")
    assert holdshort.amend(lab.protocol, "back", out=lab.folder)["warnings"] == []
    assert lab.protocol.read_bytes() == before and not (lab.folder / "own.toml").exists()


def test_amendments_withdrawals_and_unfinished_sessions_follow_it(lab):
    lab.run(1, 2)
    lab.edit("own.toml", "Do you take part?", "Will you take part?")
    lab.play("P03", decide=lambda shown: ("together", "A typo"), leaves_at_s=10)
    holdshort.withdraw(lab.folder, "P02", yes=True)
    rename(lab, "main")
    lab.play("P03", resume=True)
    lab.play("P04")
    summary = lab.report()["summary"]
    assert len(summary["comparisons"]) == 1 and any("renamed main" in text for text in summary["warnings"])
    assert (flow(lab, "analysed"), flow(lab, "withdrawn")) == ({"main": 3}, {"main": 1})


def test_a_second_try_after_an_edit_and_a_renaming_counts_once(lab):
    lab.play("P01")
    lab.slow_down()
    lab.play("P02")
    rename(lab, "main")
    lab.play("P01")
    assert flow(lab, "analysed") == {"main": 2}
    holdshort.withdraw(lab.folder, "P01", yes=True)
    assert flow(lab, "began") == {"main": 2}


def test_putting_one_of_two_copies_away_merges_nothing(lab):
    lab.play("P01")
    lab.play("P01", post := shutil.copy(lab.protocol, lab.folder / "post.toml"))
    lab.protocol.unlink()
    lab.play("P02", post)
    assert flow(lab, "analysed") == {"own": 1, "post": 2}


def test_it_can_be_taken_back(lab):
    lab.play("P01")
    rename(lab, "post")
    lab.play("myself", pilot=True)
    lab.edit("renamings.toml", 'now = "post"', 'now = "post"\nwithdrawn = true')
    lab.play("P01")
    assert flow(lab, "analysed") == {"own": 1, "post": 1}


def test_a_rehearsal_is_renamed_without_the_people(lab):
    lab.play("P01")
    out = lab.folder / "rehearsal"
    holdshort.simulate(lab.protocol, subjects=1, seed=1, out=out, jobs=1)
    rename(lab, "main")
    assert "new name" in holdshort.simulate(lab.protocol, subjects=1, seed=2, out=out, jobs=1)["warnings"][0]
    rows = holdshort.roster(lab.folder, jobs=1)["sessions"]
    assert [(row["simulated"], row["protocol"]) for row in rows] == [(False, "own"), (True, "main"), (True, "main")]


def test_a_former_name_and_a_misspelt_one_are_told(lab):
    lab.play("P01")
    rename(lab, "main")
    lab.play("P02")
    again = shutil.copy(lab.protocol, lab.folder / "own.toml")
    assert "main used to be called own" in holdshort.preview(again, subject="P03", out=lab.folder)["cautions"][0]
    again.unlink()
    lab.edit("renamings.toml", 'was = "own"', 'was = "onw"')
    assert "'onw'" in holdshort.preview(lab.protocol, subject="P03", out=lab.folder)["cautions"][0]
    assert any("'onw'" in text for text in lab.report()["warnings"])


def test_a_study_of_the_last_release_keeps_its_places_and_its_model(lab):
    shutil.rmtree(lab.folder)
    shutil.copytree(ROOT / "tests" / "frozen" / "v2-more" / "between", lab.folder)
    lab.protocol = lab.folder / "between.toml"
    before = holdshort.preview(lab.protocol, subject="007", out=lab.folder)
    rename(lab, "main")
    after = holdshort.preview(lab.protocol, subject="007", out=lab.folder)
    assert all(after[key] == before[key] for key in ("condition", "order", "partner", "design", "changes"))


def test_the_console_goes_on_with_it_in_the_cohorts_folder(lab):
    lab.play("P01", out=lab.folder / "first")
    (study := Study(lab.folder)).choose({"protocol": "own"})
    rename(lab, "main")
    assert setup.overview(study)["choices"].protocol == "main"
    assert subjects.preview(study, "main", "P02")["out"] == "first"


def test_resuming_another_protocol_does_not_take_its_sessions(lab):
    lab.play("P01", leaves_at_s=5)
    lab.protocol.unlink()
    with pytest.raises(holdshort.InputError, match="nothing to resume"):
        lab.play("P01", lab.folder / "workload.toml", resume=True)
