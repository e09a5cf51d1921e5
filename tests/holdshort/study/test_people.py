"""People decline, drop out, come again, and ask to be erased."""

import shutil
import zipfile

import pytest

import holdshort
from tests.making import read_rows


def everything(folder):
    return {
        path: str(path.relative_to(folder)).encode() + path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def test_whoever_declines_is_a_count_and_a_pilot_takes_no_place(lab):
    expected = holdshort.preview(lab.protocol, subject="P01", out=lab.folder)["condition"]
    lab.play("refuser", declines=True)
    lab.play("myself", pilot=True)
    assert lab.run(1, 3)[0].plan.condition == expected
    for kind in ("csv", "bids", "xdf"):
        holdshort.export(lab.folder, lab.folder / "out" / kind, format=kind)
    result = holdshort.report(lab.folder, lab.folder / "out" / "r.html", jobs=1)
    assert result["subjects"] == 3 and sum(arm["declined"] for arm in result["summary"]["flow"]) == 1
    assert not [path for path, content in everything(lab.folder / "out").items() if b"refuser" in content]


def test_a_second_visit_keeps_its_condition_and_counts_once(lab):
    first, *_ = lab.run(1, 3)
    again = lab.play("P01")
    assert (again.plan.condition, again.visit) == (first.plan.condition, 2)
    assert sum(group["n"] for group in lab.report()["summary"]["comparisons"][0]["groups"]) == 3


def test_someone_who_resumes_late_shares_no_place(lab):
    first = lab.play("P01", leaves_at_s=12)
    interrupted, second = lab.last, lab.play("P02")
    lab.play("P01", interrupted, resume=True)
    assert (first.plan.condition, first.position) != (second.plan.condition, second.position)
    assert {row["status"] for row in holdshort.roster(lab.folder)["sessions"]} == {"complete"}


def test_two_computers_share_no_place_and_one_id_stays_two_people(lab, monkeypatch):
    lab.run(1, 1)
    copy = shutil.copytree(lab.folder, lab.folder.with_name("copy"))
    here = lab.run(2, 3)
    monkeypatch.setenv("HOLDSHORT_COMPUTER", "the other")
    there = lab.run(2, 3, protocol=copy / "own.toml", out=copy / "recordings")
    assert len({(own.plan.condition, own.position) for own in here + there}) == 4
    holdshort.exclude(lab.folder, "P02", reason="Asleep here")
    holdshort.exclude(copy, "P03", reason="Asleep there")
    shutil.copytree(copy / "recordings", lab.folder / "recordings", dirs_exist_ok=True)
    result = lab.report()
    assert sorted(row["reason"] for row in result["excluded"]) == ["Asleep here", "Asleep there"]
    assert result["subjects"] == 3 and any("P02" in text and "two" in text for text in result["warnings"])


def test_a_model_that_learnt_from_someone_excluded_says_so(lab):
    lab.run(1, 4, condition="none")
    holdshort.calibrate(lab.folder, lab.folder / "first.json", classifier="lda", jobs=1)
    assert b"P02" not in (lab.folder / "first.json").read_bytes()
    assert any("first.json" in text for text in holdshort.exclude(lab.folder, "P02", reason="Asleep")["warnings"])
    shown = holdshort.preview(lab.protocol, subject="P05", out=lab.folder, model=lab.folder / "first.json")
    assert any("first.json" in text and "alibrate" in text for text in shown["cautions"])


def test_withdrawing_leaves_one_line_and_everybody_else_whole(lab):
    lab.play("Kim", condition="adaptive")
    lab.play("P01", condition="yoked")
    lab.run(2, 4, condition="none")
    holdshort.note(lab.folder, "Kim", text="Sneezed")
    holdshort.calibrate(lab.folder, lab.folder / "first.json", classifier="lda", jobs=1)
    for kind in ("csv", "bids"):
        holdshort.export(lab.folder, lab.folder / kind, format=kind)
    lab.report()
    before = everything(lab.folder)
    with pytest.raises(holdshort.CheckFailed, match="--yes"):
        holdshort.withdraw(lab.folder, "Kim")
    assert everything(lab.folder) == before
    assert holdshort.withdraw(lab.folder, "Kim", yes=True)["models"] == [str(lab.folder / "first.json")]
    left = everything(lab.folder)
    assert [path.name for path in left if b"Kim" in left[path] or b"Sneezed" in left[path]] == ["withdrawals.toml"]
    assert holdshort.replay(lab.folder, verify=True, jobs=1)["ok"]
    assert [arm["group"] for arm in lab.report()["summary"]["flow"] if arm["withdrawn"]] == ["adaptive"]


def test_a_visit_that_comes_back_after_a_withdrawal_is_named(lab, tmp_path):
    lab.play("P01", condition="none")
    lab.play("Kim", condition="none")
    lab.play("Kim", condition="none")
    away = shutil.move(lab.last, tmp_path / "away")
    holdshort.withdraw(lab.folder, "Kim", yes=True)
    assert not [own for own in holdshort.export(lab.folder, tmp_path / "a")["warnings"] if "withdraw" in own]
    shutil.move(away, lab.last)
    assert [own for own in holdshort.export(lab.folder, tmp_path / "b")["warnings"] if "Kim has withdrawn" in own]


def test_withdrawing_takes_no_end_of_another_id_for_the_id(lab):
    lab.play("002")
    (lab.folder / "others.txt").write_text("sim1-002 came")
    (lab.folder / "diary.txt").write_text("Booked: 002")
    said = " ".join(holdshort.withdraw(lab.folder, "002", yes=True)["warnings"])
    assert "diary.txt" in said and "others.txt" not in said


@pytest.mark.parametrize("subject", ["Kim", "002"])
def test_withdrawing_finds_the_id_after_a_date_or_another_id(lab, subject):
    lab.play(subject)
    (lab.folder / f"2026-03-04-{subject}.txt").write_text("Consent")
    (lab.folder / "pairs.txt").write_text(f"sim1-002, and then 001-{subject}")
    said = " ".join(holdshort.withdraw(lab.folder, subject, yes=True)["warnings"])
    assert f"2026-03-04-{subject}.txt" in said and "pairs.txt" in said


def test_withdrawing_spares_another_cohort_and_results_that_never_held_the_person(lab):
    lab.play("12")
    holdshort.export(lab.folder, lab.folder / "csv")
    lab.report()
    lab.play("12", shutil.copy(lab.protocol, lab.folder / "second.toml"), out=lab.folder / "second")
    result = holdshort.withdraw(lab.folder / "second", "12", yes=True)
    assert len(result["recordings"]) == 1 and result["results"] == [] and "was kept" in result["warnings"][0]


def test_withdrawing_spares_a_namesake_in_another_study_inside_the_folder(lab):
    lab.play("Kim")
    shutil.copytree(lab.folder, inner := lab.folder.with_name("other"), ignore=shutil.ignore_patterns("recordings"))
    inner = inner.rename(lab.folder / "other")
    lab.play("Kim", inner / "own.toml", out=inner / "recordings")
    holdshort.note(inner, "Kim", text="Sneezed")
    holdshort.export(inner, inner / "csv")
    before = everything(inner)
    assert len(holdshort.withdraw(lab.folder, "Kim", yes=True)["recordings"]) == 1
    assert everything(inner) == before


@pytest.mark.parametrize("kind", ["csv", "bids", "xdf"])
def test_an_anonymous_export_has_no_id_date_note_or_free_text(lab, kind):
    made = [lab.play(name, note="Wears glasses") for name in ("Kimberly", "Lorenzo")]
    holdshort.note(lab.folder, "Lorenzo", text="Left-handed")
    holdshort.export(lab.folder, lab.folder / "out", format=kind, anonymous=True)
    found = b"".join(everything(lab.folder / "out").values())
    for secret in ("Kimberly", "Lorenzo", "glasses", "Left-handed", "2027-01", "18000", *(own.id for own in made)):
        assert secret.encode() not in found.replace(b".18000", b""), secret
    if kind == "csv":
        assert len({row["subject"] for row in read_rows(lab.folder / "out" / "subjects.csv")}) == 2
        assert not any(row.get("remark") for row in read_rows(lab.folder / "out" / "subjects.csv"))


def test_power_works_from_a_pilot(lab):
    lab.run(1, 2, condition="adaptive", pilot=True)
    lab.run(3, 5, condition="none", pilot=True)
    main = lab.report()["summary"]["comparisons"][0]
    a, b = main["groups"]
    sd = ((a["sd"] ** 2 + 2 * b["sd"] ** 2) / 3) ** 0.5
    assert holdshort.power(lab.protocol, pilot=lab.folder)["effect"] == pytest.approx(abs(a["mean"] - b["mean"]) / sd)
    assert holdshort.power(lab.protocol, pilot=lab.folder, difference=2)["effect"] == pytest.approx(2 / sd)


def test_someone_who_leaves_in_the_last_questionnaire_keeps_their_place_and_gets_a_twin(lab):
    first = lab.play("P01", condition="adaptive", leaves_in="effort")
    later = lab.run(2, 3)
    assert {own.plan.condition: own.yoked_to for own in later} == {"yoked": first.id, "none": None}
    assert [arm["analysed"] for arm in lab.report()["summary"]["flow"]] == [1, 1, 1]


def test_a_second_visit_gets_no_twin_of_its_own(lab):
    leader = next(own for own in lab.run(1, 3) if own.plan.condition == "adaptive")
    again = lab.play(leader.subject)
    later = {own.plan.condition: own for own in lab.run(4, 6)}
    assert later["yoked"].yoked_to == later["adaptive"].id != again.id


def test_whoever_declined_can_go_on_only_until_their_place_is_given_again(lab):
    lab.play("P01", declines=True)
    lab.play("P01", resume=True)
    lab.play("P02", declines=True)
    declined = lab.last
    lab.play("P03")
    for named in (declined, lab.protocol):
        with pytest.raises(holdshort.InputError, match="place has gone to a later session of P03"):
            lab.play("P02", named, resume=True)
    assert "--resume" not in " ".join(holdshort.preview(lab.protocol, subject="P02", out=lab.folder)["cautions"])


def test_an_exclusion_follows_its_recording_and_not_the_name_of_its_folder(lab):
    spoilt = lab.play("P01")
    holdshort.exclude(first := lab.last, reason="The alarm went off")
    first.rename(first.with_name("spoilt"))
    again = lab.play("P01")
    assert lab.last == first
    result = holdshort.export(lab.folder, lab.folder / "csv", jobs=1)
    assert [row["session"] for row in result["excluded"]] == [spoilt.id]
    assert [row["session"] for row in read_rows(lab.folder / "csv" / "subjects.csv")] == [again.id]


def test_a_backup_of_somebody_who_withdrew_holds_no_place_and_gets_no_twin(lab):
    lab.play("Kim", condition="adaptive")
    lab.play("Lee", condition="none")
    backup = shutil.copytree(lab.folder / "recordings", lab.folder.with_name("backup"))
    holdshort.withdraw(lab.folder, "Kim", yes=True)
    backup.rename(lab.folder / "restored")
    shown = holdshort.preview(lab.protocol, subject="P03", out=lab.folder)
    assert (shown["condition"], shown["partner"]) == ("adaptive", None)
    kim, *lee = (" ".join(row["flags"]) for row in holdshort.roster(lab.folder)["sessions"])
    assert "has withdrawn" in kim and ["counted once" in flags for flags in lee] == [False, True]


@pytest.mark.slow
def test_withdrawing_names_all_that_still_holds_the_id_even_in_a_copied_study(lab):
    lab._clock = 1_700_000_000
    lab.play("Kim")
    lab.play("Lee")
    holdshort.note(lab.folder, "Lee", text="Came with Kim")
    holdshort.export(lab.folder, lab.folder / "shared", anonymous=True, jobs=1)
    with zipfile.ZipFile(lab.folder / "mine.xlsx", "w", zipfile.ZIP_DEFLATED) as workbook:
        workbook.writestr("xl/sharedStrings.xml", "<si><t>Kim</t></si>" * 20)
    lab.play("Kim")
    (lab.last / "manifest.json").write_text("{")
    for manifest in lab.folder.rglob("manifest.json"):  # As when the recordings were copied after the export.
        manifest.touch()
    result = holdshort.withdraw(lab.folder, "Kim", yes=True)
    assert result["results"] == [str(lab.folder / "shared")]
    kept = next(text for text in result["warnings"] if "may still name" in text)
    assert all(name in kept for name in ("notes.toml", "mine.xlsx", lab.last.name)) and "Lee" not in kept


@pytest.mark.slow
def test_an_id_that_is_spelt_in_two_ways_is_told_at_the_start_in_the_results_and_at_withdrawal(lab):
    lab.play("P01")
    for typed, alike in {"p01": True, "P1": True, "P-001": True, "P10": False, "Q01": False}.items():
        cautions = holdshort.preview(lab.protocol, subject=typed, out=lab.folder)["cautions"]
        assert any("counted as another person" in text for text in cautions) == alike, typed
    lab.play("p1")
    assert any("P01 and p1 look alike" in text for text in lab.report()["warnings"])
    assert any("If p1 is the same" in text for text in holdshort.withdraw(lab.folder, "P01", yes=True)["warnings"])


def test_giving_an_excluded_id_again_is_a_caution(lab):
    lab.play("P01", leaves_at_s=3)
    holdshort.exclude(lab.folder, "P01", reason="The alarm went off")
    for subject, excluded in (("P01", True), ("P02", False)):
        cautions = holdshort.preview(lab.protocol, subject=subject, out=lab.folder)["cautions"]
        assert any("is excluded, and would be in this session too" in text for text in cautions) == excluded
