import errno
import os
import pickle
import sys
import threading
import types
from pathlib import Path

import pytest

from holdshort.files.tables.writer import write_table
from holdshort.lab.checkup.machine import check_disk
from holdshort_base import storage
from holdshort_base.errors import InputError, in_words

only_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows holds a file that is being read")


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "notes.toml").write_bytes(b"old")
    return path


def refuse_replacing(monkeypatch, times):
    """As Windows does while something reads the file."""
    refusals, replace = iter(range(times)), Path.replace

    def refusing(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_a_save_waits_for_a_reader(file, monkeypatch):
    monkeypatch.setattr(storage, "PATIENCE_S", 60)
    refuse_replacing(monkeypatch, 3)
    storage.write_text(file, "new")
    assert file.read_bytes() == b"new"


@pytest.mark.parametrize(
    "save", [lambda path: storage.write_text(path, "new"), lambda path: write_table(path, "a", [])]
)
def test_a_file_that_stays_held_is_to_be_closed_and_loses_nothing(file, monkeypatch, save):
    monkeypatch.setattr(storage, "PATIENCE_S", 0.02)
    refuse_replacing(monkeypatch, 10**9)
    with pytest.raises(InputError, match=r"notes\.toml.*Close it") as refusal:
        save(file)
    assert "another place" not in str(refusal.value)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
    assert file.read_bytes() == b"old" and list(file.parent.iterdir()) == [file]


@only_windows
def test_a_file_that_is_really_open_is_to_be_closed(file, monkeypatch):
    monkeypatch.setattr(storage, "PATIENCE_S", 0.02)
    with file.open("rb"):
        with pytest.raises(InputError, match="Close it"):
            storage.write_text(file, "new")
        with pytest.raises(PermissionError) as refusal:
            file.unlink()
    assert "Close it" in in_words(refusal.value)
    assert file.read_bytes() == b"old"


def test_no_save_and_no_read_fails_while_the_other_goes_on(file, monkeypatch):
    monkeypatch.setattr(storage, "PATIENCE_S", 60)
    saved, seen = threading.Event(), set()

    def poll():
        while not saved.wait(0.001):
            seen.add(storage.read_text(file, "notes"))

    (reader := threading.Thread(target=poll)).start()
    try:
        for number in range(150):
            storage.write_text(file, str(number))
    finally:
        saved.set()
        reader.join()
    assert seen <= {"old", *map(str, range(150))} and file.read_bytes() == b"149"


def test_doctor_asks_once_whether_a_folder_can_be_written(tmp_path, monkeypatch):
    assert check_disk(tmp_path / "new").figures["free_mb"] > 0 and not list(tmp_path.iterdir())
    tries = []

    def refuse(path, *_):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(errno.EACCES, "Access is denied", str(path))

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        found = check_disk(tmp_path)
    assert (found.status, "cannot be written" in found.detail) == ("problem", True)


@pytest.mark.parametrize(("refusal", "expected"), [(None, ["full"]), (errno.EINVAL, ["full", "plain"])])
def test_macos_flushes_the_drive_or_else_what_it_can(monkeypatch, refusal, expected):
    calls = []

    def control(descriptor, command):
        calls.append({(7, 51): "full"}[descriptor, command])
        if refusal:
            raise OSError(refusal, "Not on this drive")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        patch.setitem(sys.modules, "fcntl", types.SimpleNamespace(fcntl=control, F_FULLFSYNC=51))
        patch.setattr(os, "fsync", lambda _: calls.append("plain"))
        storage.sync_to_disk(7)
    assert calls == expected
