import json
from pathlib import Path

import pytest

import holdshort
from holdshort.exporting.folder import LEDGER, replacing


def write(folder, **files):
    with replacing(folder, []) as draft:
        for name, text in files.items():
            (draft / name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != LEDGER}


def test_an_export_replaces_the_one_before_and_nothing_else(made, tmp_path):
    holdshort.export(made.yoked, tmp_path, format="bids")
    (mine := tmp_path / "sub-sim72001" / "notes.txt").write_text("mine")
    result = holdshort.export(made.yoked, tmp_path)
    left = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*")}
    assert left == {*result["files"], LEDGER, "sub-sim72001", "sub-sim72001/notes.txt"}
    assert mine.read_text() == "mine"


@pytest.mark.parametrize(("name", "problem"), [("a", "was edited"), ("b", "did not write")])
def test_somebodys_work_is_never_overwritten(tmp_path, name, problem):
    write(tmp_path, a="old")
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(holdshort.InputError, match=problem):
        write(tmp_path, b="new")
    assert contents(tmp_path) == before


def test_a_file_held_open_leaves_the_earlier_set_whole(tmp_path, monkeypatch):
    write(tmp_path, a="old", b="old")
    rename = Path.rename

    def as_windows(source, target):
        if source == tmp_path / "b":
            raise PermissionError(13, "Permission denied", str(source))
        return rename(source, target)

    with monkeypatch.context() as patch, pytest.raises(holdshort.InputError, match="Close it"):
        patch.setattr(Path, "rename", as_windows)
        write(tmp_path, a="new", c="new")
    assert contents(tmp_path) == {"a": "old", "b": "old"}
    write(tmp_path, a="new", c="new")
    assert contents(tmp_path) == {"a": "new", "c": "new"}


def test_a_list_that_points_outside_its_folder_is_refused(tmp_path):
    write(out := tmp_path / "out", a="same")
    (tmp_path / "a").write_text("same")
    ledger = json.loads((out / LEDGER).read_text())
    ledger["files"]["../a"] = ledger["files"]["a"]
    (out / LEDGER).write_text(json.dumps(ledger))
    with pytest.raises(holdshort.InputError, match="damaged"):
        write(out, b="new")
    assert (tmp_path / "a").exists()


def test_bad_arguments_name_the_remedy(made, tmp_path):
    recording = next(made.yoked.iterdir())
    for out, kind, message in (
        (tmp_path, "xls", "csv, sav, bids, xdf"),
        (recording, "csv", "this is a recording"),
        (made.protocol, "csv", "this is a file"),
    ):
        with pytest.raises(holdshort.InputError, match=message):
            holdshort.export(recording, out, format=kind)
