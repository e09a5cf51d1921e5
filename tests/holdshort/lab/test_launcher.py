import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import holdshort
from holdshort.lab.launcher import launcher
from tests.holdshort.web.serving import Client
from tests.support import ROOT, double_click

EARLIER = ROOT / "tests" / "frozen" / "v2-more" / "console" / "Open console.sh"
NAME, CURRENT = launcher(sys.platform, sys.executable)
pytestmark = pytest.mark.usefixtures("new_user")


def test_on_another_machine_it_finds_that_machines_holdshort_or_says_what_to_do(tmp_path):
    (study := tmp_path / "Müller's study").mkdir()
    (study / NAME).write_bytes(launcher(sys.platform, str(tmp_path / "gone" / "python"))[1])
    (study / NAME).chmod(0o755)
    (tools := tmp_path / "tools").mkdir()
    for tool in filter(None, map(shutil.which, ("cat", "dirname") if os.name == "posix" else ("chcp",))):
        shutil.copy(tool, tools)
    lost = double_click(study / NAME, "--help", PATH=str(tools))
    assert lost.returncode == 1 and "Run the starter" in lost.stdout
    holdshort.init(tmp_path / "another study")
    found = double_click(study / NAME, "--help", PATH=str(tools))
    assert found.returncode == 0 and "holdshort console" in found.stdout, found


@pytest.mark.parametrize("mend", ["init", "console"])
def test_a_launcher_of_an_earlier_release_or_another_system_is_mended(tmp_path, mend):
    shutil.copyfile(EARLIER, tmp_path / EARLIER.name)
    if mend == "init":
        holdshort.init(tmp_path)
    else:
        with Client(holdshort.console, tmp_path):
            pass
    assert (tmp_path / NAME).read_bytes() == CURRENT and os.access(tmp_path / NAME, os.X_OK)


def test_an_edited_launcher_is_kept_and_a_mere_folder_gets_none(tmp_path):
    with Client(holdshort.console, tmp_path):
        assert not list(tmp_path.iterdir())
    edited = launcher(sys.platform, str(Path("gone", "python")))[1].replace(b" console ", b" console --port 9000 ")
    (tmp_path / NAME).write_bytes(edited)
    holdshort.init(tmp_path)
    assert (tmp_path / NAME).read_bytes() == edited


def test_on_windows_it_is_a_batch_file_that_keeps_an_odd_path_whole():
    name, content = launcher("win32", r"C:\Users\Jürgen & 100%\python.exe")
    assert name.endswith(".bat") and content.count(b"\n") == content.count(b"\r\n")
    assert r'"python=C:\Users\Jürgen & 100%%\python.exe"' in content.decode()


@pytest.mark.skipif(sys.platform != "win32", reason="it runs the batch file")
def test_on_windows_it_opens_the_console_for_its_own_folder(tmp_path):
    holdshort.init(study := tmp_path / "Müller's study")
    done = subprocess.run(["cmd", "/c", "call", study / NAME, "--port", "-1"], input=b"\n", capture_output=True)
    assert b"--port must lie between" in done.stderr
