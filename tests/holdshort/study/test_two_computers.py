"""A study is copied to a second computer, whose recordings are copied back."""

import shutil
from contextlib import contextmanager

import pytest

import holdshort

pytestmark = pytest.mark.slow


class Second:
    def __init__(self, lab):
        self._lab, self.folder = lab, shutil.copytree(lab.folder, lab.folder.with_name("copy"))

    @contextmanager
    def in_use(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HOLDSHORT_COMPUTER", "the other")
            yield

    def play(self, subject, **choices):
        with self.in_use():
            return self._lab.play(subject, self.folder / "own.toml", out=self.folder / "recordings", **choices)

    def copy_back(self, name="recordings"):
        shutil.copytree(self.folder / "recordings", self._lab.folder / name, dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["recordings", "the laptop"])
def test_what_is_decided_on_either_survives_copying_back(lab, name):
    lab.run(1, 2)
    second = Second(lab)
    for subject in ("P03", "P04", "P05"):
        second.play(subject)
    second.copy_back(name)
    holdshort.exclude(lab.folder, "P03", reason="Decided here")
    with second.in_use():
        holdshort.exclude(second.folder, "P01", reason="Decided there")
        holdshort.withdraw(second.folder, "P04", yes=True)
    second.copy_back(name)
    result = lab.report()
    assert {row["subject"]: row["reason"] for row in result["excluded"]} == {
        "P01": "Decided there",
        "P03": "Decided here",
    }
    assert result["subjects"] == 2 and sum(arm["withdrawn"] for arm in result["summary"]["flow"]) == 1
    assert not any("matches nothing" in text for text in result["warnings"])


def test_the_latest_amendment_holds_wherever_it_was_made(lab):
    lab.play("P01")
    lab.edit("own.toml", "Do you take part?", "Will you take part?")
    lab.play("P02", decide=lambda shown: ("apart", "First thoughts"))
    second = Second(lab)
    second.play("P03")
    with second.in_use():
        holdshort.amend(second.folder / "own.toml", "together", reason="A typo", out=second.folder)
    second.copy_back()
    assert holdshort.amend(lab.protocol, out=lab.folder)["designs"][1]["analyse"] == "together"
    assert holdshort.amend(lab.protocol, "apart", reason="No", out=lab.folder)["designs"][1]["analyse"] == "apart"


def test_what_is_decided_before_the_second_computers_first_subject_comes_back(lab):
    lab.run(1, 2)
    second = Second(lab)
    with second.in_use():
        holdshort.exclude(second.folder, "P01", reason="Asleep")
    second.copy_back()
    assert [row["subject"] for row in holdshort.exclude(lab.folder)["exclusions"]] == ["P01"]


@pytest.mark.parametrize("name", ["recordings", "tuesday"])
def test_an_exclusion_that_either_takes_back_stays_so(lab, name):
    lab.run(1, 2)
    holdshort.exclude(lab.folder, "P01", reason="Decided here")
    second = Second(lab)
    with second.in_use():
        holdshort.exclude(second.folder, "P02", reason="Decided there")
    second.copy_back()
    holdshort.exclude(lab.folder, "P02", undo=True)
    with second.in_use():
        holdshort.exclude(second.folder, "P01", undo=True)
    second.copy_back(name)
    assert holdshort.exclude(lab.folder)["exclusions"] == []
    assert any("is taken back in" in text for text in lab.report()["warnings"])
    for subject, reason in (("P01", "Decided here"), ("P02", "Decided there")):
        assert subject in {
            row["subject"] for row in holdshort.exclude(lab.folder, subject, reason=reason)["exclusions"]
        }


def test_on_a_new_computer_an_exclusion_stays_with_its_recording(lab):
    lab.play("P01")
    lab.play("P02", out=lab.folder / "later")
    second = Second(lab)
    with second.in_use():
        holdshort.exclude(second.folder, "P02", reason="Asleep")
    shutil.rmtree(second.folder / "recordings")
    assert [row["subject"] for row in holdshort.exclude(second.folder)["exclusions"]] == ["P02"]


def test_a_second_visit_is_of_the_person_who_was_given_the_id_here(lab):
    lab.play("P01")
    second = Second(lab)
    lab.play("Kim", condition="none")
    second.play("Kim", condition="adaptive")
    second.copy_back()
    again = lab.play("Kim")
    assert (again.plan.condition, again.visit) == ("none", 2)


def test_taking_back_and_erasing_tell_namesakes_apart(lab):
    lab.play("P01")
    second = Second(lab)
    lab.play("Kim")
    here = lab.last
    second.play("Kim")
    holdshort.exclude(lab.folder, "Kim", reason="Asleep here")
    with second.in_use():
        holdshort.exclude(second.folder, "Kim", reason="Asleep there")
        holdshort.note(second.folder, "Kim", text="Sneezed")
    second.copy_back()
    with pytest.raises(holdshort.InputError, match="two people"):
        holdshort.exclude(lab.folder, "Kim", undo=True)
    holdshort.exclude(here, undo=True)
    assert [row["reason"] for row in holdshort.exclude(lab.folder)["exclusions"]] == ["Asleep there"]
    holdshort.withdraw(lab.folder / "recordings" / lab.last.name, yes=True)
    left = "".join(path.read_text(encoding="utf-8") for path in lab.folder.rglob("[en][xo]*.toml"))
    assert "Asleep here" in left and "Asleep there" not in left and "Sneezed" not in left


def test_an_exclusion_holds_over_every_copy_of_a_session(lab):
    first = lab.play("P01")
    holdshort.exclude(lab.last, reason="Asleep")
    shutil.copytree(lab.last, lab.last.with_name("a copy"))
    assert lab.play("P02").plan.condition == first.plan.condition
    assert lab.report()["subjects"] == 1


def test_the_first_subject_in_a_copy_or_outside_the_study_is_told_so(lab):
    second, elsewhere = Second(lab), lab.folder.with_name("elsewhere")
    for first, subject in ((True, "P01"), (False, "P02")):
        second.play(subject)
        assert any("is a copy of the study" in text for text in lab.warnings) == first
        lab.play(subject, out=elsewhere)
        assert any("outside the study's folder" in text for text in lab.warnings) == first
        assert not any("is a copy of the study" in text for text in lab.warnings)
