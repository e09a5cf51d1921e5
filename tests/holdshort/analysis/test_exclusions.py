import codecs
import os
import shutil

import pytest

import holdshort
from holdshort.study.sessions import sessions_at
from tests.holdshort.exporting import cohorts as spoil
from tests.support import invoke

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def study(made, tmp_path):
    """Subjects 10, 2 and 007, in a study's folder."""
    for folder, subject in zip(spoil.copies(made.yoked, tmp_path / "recordings"), ("10", "2", "007"), strict=True):
        spoil.edit_manifest(folder, subject=subject)
        folder.rename(folder.with_name(f"sub-{subject}"))
    shutil.copy(made.protocol, tmp_path)
    return tmp_path


def games(inputs):
    table = holdshort.dataframes(inputs)["games"]
    return {subject: "".join(own.segment) for subject, own in table.groupby("subject", sort=False)}


@pytest.mark.parametrize("named", [".", "recordings", "recordings/sub-2"])
def test_an_exclusion_is_found_however_the_recordings_are_named(study, named, monkeypatch):
    before = {path: path.read_bytes() for path in study.glob("recordings/*/*")}
    (entry,) = holdshort.exclude(study / named, "2", reason="Asleep", game="d")["exclusions"]
    assert entry["file"] == str(study / "exclusions.toml")
    holdshort.exclude(study, "10", reason="Ill")
    assert list(games(study).items()) == [("2", "EH"), ("007", "EDH")]
    assert games(study / "recordings") == games(sorted(study.glob("recordings/*"))) == games(study)
    monkeypatch.chdir(study / "recordings" / "sub-2")
    assert games(".") == games("events.jsonl") == {"2": "EH"}
    assert [sessions_at([study / "recordings" / name])[0].excluded for name in ("sub-10", "sub-2")] == [True, False]
    assert before == {path: path.read_bytes() for path in study.glob("recordings/*/*")}


def test_every_analysis_honours_and_counts_them_and_verification_does_not(study):
    holdshort.exclude(study, "10", reason="Ill")
    holdshort.exclude(study, "2", reason="Asleep", game="D")
    tables = holdshort.dataframes(study)
    assert set(tables["strokes"].query("subject == '2'").block) == {"practice", "E", "H"}
    assert set(tables["ratings"].query("subject == '2'").segment) == {"E", "H"}
    explained, fitted = holdshort.explain(study), holdshort.regress(study)
    assert {(row["subject"], row["block"]) for row in explained["predictions"]} == {
        ("2", "E"), ("2", "H"), ("007", "E"), ("007", "D"), ("007", "H"),
    }  # fmt: skip
    assert fitted["rows"] == 5
    rescored = holdshort.replay(study, model="bundled")
    assert rescored["models"][0]["strokes"] == len(explained["predictions"])
    calibrated = holdshort.calibrate(study, None, classifier="lda", include_assisted=True, jobs=1)
    assert {row["subject"] for row in calibrated["by_subject"]} == {"2", "007"}
    for result in (explained, fitted, calibrated, tables["games"].attrs):
        assert [(row["subject"], row["game"], row["reason"]) for row in result["excluded"]] == [
            ("2", "D", "Asleep"), ("10", None, "Ill"),
        ]  # fmt: skip
    assert any("1 recording (10) and 1 game (D of 2)" in warning for warning in rescored["warnings"])
    assert holdshort.replay(study / "recordings" / "sub-10", verify=True)["verification"][0]["verified"]
    with pytest.raises(holdshort.InputError, match="Nothing is left"):
        holdshort.explain(study / "recordings" / "sub-10")


def test_taking_one_back_keeps_the_trace_and_the_comments(study):
    text = "# Agreed on Monday\r\n[[exclude]]\r\nsubject = 2  # typed as a number\r\nreason = 'Übel'\r\n# The end"
    (file := study / "exclusions.toml").write_bytes(codecs.BOM_UTF8 + text.encode())
    reason = 'said "no"\n[[exclude]] \\ <b>'
    for _ in range(2):
        listed = invoke("exclude", study, "007", "--reason", reason).stdout
    assert listed.count(reason) == 1
    assert list(games(study)) == ["10"]
    assert [row["reason"] for row in holdshort.exclude(study, "2", undo=True)["exclusions"]] == [reason]
    assert list(games(study)) == ["2", "10"]
    assert all(part in file.read_text(encoding="utf-8") for part in ("Monday", "as a number", "The end", "Übel"))


def test_one_recording_of_a_subject_and_even_a_damaged_one_can_go(study):
    spoil.edit_manifest(again := study / "recordings" / "sub-10", subject="2")
    spoil.damage(again)
    holdshort.exclude(again, reason="Played twice")
    tables = holdshort.dataframes(study)
    assert (list(tables["recordings"].folder), tables["games"].attrs["ok"]) == (["sub-2", "sub-007"], True)


def test_an_exclusion_that_matches_nothing_in_the_study_is_warned_of(study):
    entries = ("subject = '7'", "subject = '2'\ngame = 'X'", "subject = '10'")
    (study / "exclusions.toml").write_text("".join(f"[[exclude]]\n{entry}\nreason = 'r'\n" for entry in entries))
    first, second = holdshort.dataframes(study / "recordings" / "sub-007")["games"].attrs["warnings"]
    assert "entry 1: this exclusion matches nothing, as there is no recording of '7'" in first
    assert "has no game 'X'" in second
    assert holdshort.exclude(study)["warnings"] == [first, second]


def test_a_study_inside_another_keeps_its_own_exclusions(study):
    inner = shutil.copytree(study / "recordings", study / "pilot" / "recordings").parent
    shutil.copy(study / "short.toml", inner)
    holdshort.exclude(study / "recordings", "2", reason="Ill")
    assert "2" in games(inner)


def test_a_table_from_before_an_exclusion_is_warned_of(study):
    holdshort.export(study, study / "tables")
    holdshort.exclude(study, "2", reason="Ill")
    os.utime(table := study / "tables" / "games.csv", (1, 1))
    assert "export again" in holdshort.stats(table, "assigned")["warnings"][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[exclude]]\nsubject = 007\nreason = 'r'", "not valid TOML.*line 2"),
        ("[[exclude]]\nsubject = '2'", "entry 1: reason: this setting is required"),
        ("[[exclude]]\nsubject = '2'\nreason = 'r'\ngames = 'D'", "did you mean 'game'"),
        ("[[exclude]]\nsubject = '2'\nreason = 'r'\ngame = ''", "game: it cannot be empty"),
        ("[[exclusion]]\nsubject = '2'\nreason = 'r'", r"\[\[exclude\]\]"),
        ("[exclude]\nsubject = '2'\nreason = 'r'", "two brackets"),
    ],
)
def test_a_file_with_a_mistake_stops_the_analysis_and_is_not_written_to(study, text, message):
    (file := study / "exclusions.toml").write_text(text)
    for call in (lambda: games(study), lambda: holdshort.exclude(study, "10", reason="Ill")):
        with pytest.raises(holdshort.InputError, match=message):
            call()
    assert file.read_text() == text


@pytest.mark.parametrize(
    ("subject", "options", "message"),
    [
        ("7", {"reason": "r"}, "The subjects are '2', '007', '10'"),
        ("2", {"reason": " "}, "needs its reason"),
        ("2", {"reason": "r", "game": "X"}, "one of 'practice', 'E'"),
        (None, {"reason": "r"}, "Give the subject's ID"),
        ("2", {"undo": True}, "no such exclusion"),
    ],
)
def test_a_slip_is_refused(study, subject, options, message):
    with pytest.raises(holdshort.InputError, match=message):
        holdshort.exclude(study, subject, **options)
    assert not (study / "exclusions.toml").exists()


def test_notes_are_kept_listed_and_taken_back(study):
    for subject, text in (("10", "Left-handed"), ("2", "=1+1"), ("10", "Wrong subject")):
        holdshort.note(study, subject, text=text)
    assert [row["text"] for row in holdshort.note(study, "10", undo=True)["notes"]] == ["Left-handed"]
    assert [line.split(": ")[1] for line in invoke("note", study).stdout.splitlines()] == ["=1+1", "Left-handed"]
    assert len(games(study)) == 3
