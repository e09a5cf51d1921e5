import json
import threading
from queue import Queue

import pytest

import holdshort
from game.inputs import Control
from game.recording.lock import lock
from holdshort.lab import remote
from holdshort.study import sessions
from tests.making import SHORT, folder_of, write_protocol
from tests.support import invoke


@pytest.fixture
def folders(tmp_path):
    result = holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=3, out=tmp_path / "recordings")
    return [folder_of(result, index) for index in range(3)]


def cut_short(folder):
    content = (folder / "events.jsonl").read_bytes()
    (folder / "events.jsonl").write_bytes(content[: len(content) // 2])


def as_a_person(folder, condition=None, subject=None):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    manifest["simulated"], manifest["plan"]["condition"] = False, condition
    manifest["subject"] = subject or manifest["subject"]
    (folder / "manifest.json").write_text(json.dumps(manifest))


def column(study, key, **options):
    return [row[key] for row in holdshort.roster(study, **options)["sessions"]]


def test_the_roster_follows_every_change_and_reads_only_what_changed(tmp_path, folders, monkeypatch):
    assert column(tmp_path, "status") == ["complete"] * 3
    read, original = [], sessions._progress
    monkeypatch.setattr(sessions, "_progress", lambda folder: read.append(folder) or original(folder))
    cut_short(folders[1])
    with lock(folders[1]):
        assert column(tmp_path, "status") == ["complete", "running", "complete"]
    (folders[2] / "events.jsonl").write_text("rubbish\n")
    assert column(tmp_path, "status") == ["complete", "unfinished", "damaged"] and set(read) == set(folders[1:])
    assert column(tmp_path, "blocks_done")[:2] == [3, 1] and "line 1" in column(tmp_path, "flags")[2][0]
    (tmp_path / ".holdshort" / "roster.json").write_text('{"a": 1')
    assert column(tmp_path, "subject") == ["sim1-001", "sim1-002", "sim1-003"]


def test_conditions_can_be_hidden_and_notes_and_exclusions_are_listed(tmp_path, folders):
    as_a_person(folders[0], "yoked")
    holdshort.note(tmp_path, "sim1-001", text="Came late")
    holdshort.exclude(folders[1], game="D", reason="Phone rang")
    assert column(tmp_path, "notes") == [["Came late"], [], []]
    assert column(tmp_path, "exclusions") == [[], [{"game": "D", "reason": "Phone rang"}], []]
    assert "yoked" in invoke("roster", tmp_path).output
    assert "yoked" not in invoke("roster", tmp_path, "--blind", "--json").output
    (tmp_path / "exclusions.toml").write_text("[[exclude")
    result = holdshort.roster(tmp_path)
    assert not result["ok"] and "exclusions.toml" in result["warnings"][0] and len(result["sessions"]) == 3


def test_control_needs_one_running_session_and_an_answer_from_it(tmp_path, folders, monkeypatch):
    monkeypatch.setattr(remote, "_ANSWER_S", 0.1)
    for folder in folders[:2]:
        as_a_person(folder)
    with lock(folders[2]), pytest.raises(holdshort.InputError, match="no session is running"):
        holdshort.control("pause", tmp_path)
    with lock(folders[0]):
        with lock(folders[1]), pytest.raises(holdshort.InputError, match="Several"):
            holdshort.control("pause", tmp_path)
        with pytest.raises(holdshort.InputError, match="did not answer"):
            holdshort.control("end", tmp_path)
    assert not list(folders[0].glob(".request*"))


def test_a_request_left_for_an_earlier_run_does_not_end_the_next(tmp_path):
    heard, threads = Queue(), threading.active_count()
    (tmp_path / ".request-quit").touch()
    with remote.listening(tmp_path, heard.put):
        (tmp_path / ".request-pause").touch()
        assert heard.get(timeout=30) == Control("pause", by="experimenter")
    assert heard.empty() and threading.active_count() <= threads
