"""The files to double-click, in a checkout whose pip and Holdshort are stand-ins: a real install takes minutes."""

import os
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support import ROOT, double_click

STARTERS = ["Start on Windows.bat"] if sys.platform == "win32" else ["Start on Linux.sh", "Start on macOS.command"]
PIP = """
import os, pathlib, sys
if "install" in sys.argv:
    print("pip installs", sys.argv[-1])
    if sys.argv[-1] in os.environ.get("UNAVAILABLE", "").split():
        sys.exit(1)
    pathlib.Path(__file__).with_name("holdshort.pth").write_text(os.getcwd())
"""


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    (folder := tmp_path / "lab (new)").mkdir()
    for name in (*STARTERS, "start.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    (folder / "holdshort" / "cli").mkdir(parents=True)
    for name in ("__init__.py", "version.py", "cli/main.py"):
        (folder / "holdshort" / name).touch()
    (folder / "holdshort" / "__main__.py").write_text("import sys; print('opened', *sys.argv[1:], sep='|')")
    venv.create(folder / ".venv", symlinks=os.name == "posix")
    Path(sysconfig.get_path("purelib", "venv", {"base": folder / ".venv"}), "pip.py").write_text(PIP)
    return folder


def test_it_installs_once_and_again_after_an_upgrade_or_a_move(checkout):
    first = double_click(checkout / STARTERS[0], "--no-open")
    assert "Step 2 of 2" in first.stdout and f"opened|console|{checkout / 'study'}|--no-open" in first.stdout, first
    second = double_click(checkout / STARTERS[-1], "my study")
    assert (second.returncode, second.stdout.strip()) == (0, "opened|console|my study")
    (checkout / "holdshort" / "version.py").write_text("__version__ = '9'")
    assert "pip installs" in double_click(checkout / STARTERS[0]).stdout
    moved = shutil.copytree(checkout, checkout.with_name("moved"), symlinks=True)
    after = double_click(moved / STARTERS[0]).stdout
    assert "pip installs" in after and f"opened|console|{moved / 'study'}" in after


def test_a_failed_install_is_told_and_tried_again_and_an_extra_may_be_missing(checkout):
    failed = double_click(checkout / STARTERS[0], UNAVAILABLE=".[sav,video] .")
    assert failed.returncode == 1 and "installation failed" in failed.stderr and "opened" not in failed.stdout
    assert "opened|console" in double_click(checkout / STARTERS[0], UNAVAILABLE=".[sav,video]").stdout


@pytest.mark.skipif(sys.platform == "darwin", reason="there it also looks beyond the PATH")
def test_without_python_it_says_where_to_get_it(tmp_path):
    for name in (STARTERS[0], "start.py"):
        shutil.copy(ROOT / name, tmp_path)
    if os.name == "posix":
        (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    done = double_click(tmp_path / STARTERS[0], PATH=str(tmp_path))
    assert done.returncode == 1 and "python.org/downloads" in done.stdout


def test_it_finds_a_python_on_the_path(tmp_path):
    shutil.copy(ROOT / STARTERS[0], tmp_path)
    (tmp_path / "start.py").write_text("import sys; print('started by', sys.version_info >= (3, 11))")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    assert "started by True" in double_click(tmp_path / STARTERS[0], PATH=path).stdout
