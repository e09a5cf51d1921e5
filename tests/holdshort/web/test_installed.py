"""The launcher, and the console as a lab gets it: from a wheel, in an environment that has never seen the checkout."""

import os
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import holdshort
from holdshort.web.server import PAGE
from tests.holdshort.web.serving import Requests
from tests.support import ROOT


@pytest.mark.skipif(sys.platform == "win32", reason="it runs the shell's launcher")
@pytest.mark.slow
def test_from_a_wheel_the_launcher_opens_the_console_and_the_examples_run(tmp_path):
    venv.create(home := tmp_path / "it's $HOME", symlinks=True)
    python, packages = home / "bin" / "python", Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    zipfile.ZipFile(next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"]))).extractall(
        packages
    )
    # The libraries are borrowed. The .pth files beside them, one of which leads to the checkout, are not read.
    (packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))
    options = {"cwd": tmp_path, "env": {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}}
    study = tmp_path / "Müller's study"
    subprocess.run([python, "-m", "holdshort", "init", study], check=True, capture_output=True, **options)
    command = [next(study.glob("Open console.*")), "--no-open", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as console:
        try:
            client = Requests(console.stdout.readline().split()[1])
            assert client.get("overview")["folder"] == str(study)
            for name in ("regular.otf", *(path.name for path in PAGE.rglob("*.*") if path.suffix != ".html")):
                assert client.request(f"/{name}").status == 200, name
            client.post("rehearse", name="demo", subjects=1)
            assert client.finished("rehearse")["status"] == "done"
        finally:
            console.kill()

    examples = packages / "holdshort" / "examples"
    runs = [["-m", "holdshort", "simulate", path, "--subjects", "1"] for path in examples.glob("*/protocol.toml")]
    assert len(runs) >= 2
    options["env"]["SDL_VIDEODRIVER"] = "dummy"
    for words in (*runs, [examples / "pygame-task" / "task.py", "--seconds", "0.2"]):
        done = subprocess.run([python, *words], capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
    assert len(holdshort.roster(tmp_path / "simulated")["sessions"]) == len(runs)


def test_the_citation_names_this_version_and_licence():
    lines = (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()
    licence = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["license"].split()[0]
    assert f"version: {holdshort.__version__}" in lines and f"license: {licence}" in lines
