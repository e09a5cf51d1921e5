import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holdshort
from game.recording.recording import Recording
from holdshort.study.folder import is_study, recordings_in
from holdshort.web import subjects
from holdshort.web.study import Study
from tests.holdshort.study.test_roster import as_a_person
from tests.making import folder_of, read_rows, write_protocol

GAME = {"name": "G", "level": "easy", "duration_s": 5}
IN_SIGHT = ["recordings", "recordings/monday", ".", "old/2026/May/week 1/a/b", "Trashed data", "recordings/März"]
OUT_OF_SIGHT = ["recordings/.Trash", "$RECYCLE.BIN/S-1-5", "recordings/__MACOSX/x", ".Trash-1000/files", "#recycle"]
QUIET = "import holdshort\n\n\nclass Quiet(holdshort.Policy):\n    def decide(self, situation):\n        return 0\n"


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    study = tmp_path_factory.mktemp("played")
    result = holdshort.simulate(write_protocol(study, GAME), subjects=4, out=study / "recordings")
    for index in range(4):
        as_a_person(folder_of(result, index), subject=f"P{index}")
    return study


@settings(max_examples=12)
@given(
    places=st.lists(st.sampled_from(IN_SIGHT + OUT_OF_SIGHT), min_size=3, max_size=3), last=st.sampled_from(IN_SIGHT)
)
def test_every_command_agrees_on_who_took_part_wherever_recordings_are_moved(played, places, last):
    with tempfile.TemporaryDirectory() as scratch:
        study, places = Path(shutil.copytree(played, Path(scratch, "study"))), [*places, last]
        for folder, place in zip(sorted(study.glob("recordings/*")), places, strict=True):
            (study / place).mkdir(parents=True, exist_ok=True)
            folder.rename(study / place / folder.name)
        present = [f"P{index}" for index, place in enumerate(places) if place in IN_SIGHT]
        assert [row["subject"] for row in holdshort.roster(study)["sessions"]] == present
        assert [row["subject"] for row in subjects.roster(Study(study))["sessions"]] == present
        holdshort.export(study, Path(scratch, "out"), jobs=1)
        assert sorted(row["subject"] for row in read_rows(Path(scratch, "out", "recordings.csv"))) == present
        ask = {"protocol": study / "short.toml", "out": study / "recordings"}
        for subject in ("P0", "P1", "P2", "P3"):
            assert bool(holdshort.preview(subject=subject, **ask)["cautions"]) == (subject in present)
        free = next(index for index in range(5) if f"P{index}" not in present)
        assert holdshort.preview(subject="new", **ask)["order"] == free + 1


def test_a_recording_is_found_inside_another_and_without_its_log_but_no_other_manifest_is(played, tmp_path):
    first, second, third, _ = sorted(shutil.copytree(played / "recordings", tmp_path / "r").iterdir())
    second, third = second.rename(first / second.name), third.rename(third.with_name("renamed"))
    (third / "events.jsonl").unlink()
    (tmp_path / "manifest.json").write_text('{"name": "an app"}')
    assert len(found := recordings_in(tmp_path)) == 4 and {first, second, third} < set(found)


def test_a_mistake_in_its_protocol_does_not_unmake_a_study(tmp_path):
    (tmp_path / "notes.toml").write_text("# [[blocks]]\n")
    assert not is_study(tmp_path)
    (tmp_path / "p.toml").write_text("assist = “shadow”\n[[blocks]]\n", encoding="utf-16")
    assert is_study(tmp_path)


def test_names_are_taken_as_they_are_spelt_on_disk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one_back.py").write_text(QUIET)
    write_protocol(tmp_path, GAME, head='policy = "One_Back.py"', name="Mine")
    plan = Recording(folder := folder_of(holdshort.simulate("mINE", subjects=1))).manifest.plan
    assert (plan.protocol, plan.policy.file) == ("Mine", "one_back.py")
    # As an older release recorded it on Windows.
    (manifest := folder / "manifest.json").write_bytes(manifest.read_bytes().replace(b"one_back.py", b"One_Back.py"))
    assert holdshort.replay(folder, verify=True)["ok"]
