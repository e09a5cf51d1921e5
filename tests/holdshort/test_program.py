"""The package as it is installed, and the frame of the command line."""

import json
import os
import shutil
import site
import subprocess
import sys

import pytest

import holdshort
from holdshort.cli.main import COMMANDS
from tests.support import ROOT, need, run

PACKAGES = ("adaptation", "classifiers", "game", "holdshort", "holdshort_base", "levels")


def test_help_loads_nothing_heavy_and_lists_every_command():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "holdshort", "--help"], capture_output=True, text=True
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert not loaded & {"numpy", "pandas", "sklearn", "matplotlib", "pygame", "pydantic"}
    assert all(f"\n  {name} " in done.stdout for name in COMMANDS)


def test_every_command_is_a_documented_function():
    manual = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("api.md", "parts.md"))
    assert set(COMMANDS) < set(holdshort.__all__)
    for name in holdshort.__all__:
        assert getattr(holdshort, name).__doc__ and f"`{name}" in manual, name


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["simulate", "nothing"], "there is no protocol 'nothing'"),
        (["simulate", "--assist", "yoked"], "--yoke"),
        (["play", "--assist", "sometimes"], "--assist must be one of"),
        (["play", "--resume"], "nothing to resume"),
        (["replay", "李"], "no such file"),
    ],
)
def test_bad_input_gets_one_message_even_on_a_legacy_console(tmp_path, words, cause):
    done = run(*words, status=2, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp437"})
    assert cause in done.stderr and not done.stdout and not list(tmp_path.iterdir())


@pytest.mark.slow
def test_installed_from_a_wheel_and_from_git_the_demo_runs_with_no_display(tmp_path):
    need(shutil.which("git"), "git")
    source = tmp_path / "source"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "examples", source / "examples", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)

    def call(*command, **options):
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=tmp_path, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-m", "x"],
    ):
        call("git", "-C", source, *step)
    pip, offline = (sys.executable, "-m", "pip"), ("--no-deps", "--no-build-isolation", "--no-index")
    call(*pip, "wheel", *offline, source)
    call(*pip, "install", *offline, "--no-compile", "--target", "wheel", next(tmp_path.glob("*.whl")))
    call(*pip, "install", *offline, "--no-compile", "--target", "git", f"git+{source.as_uri()}")
    files = [
        {
            path.relative_to(top): path.read_bytes()
            for name in PACKAGES
            for path in (top / name).rglob("*")
            if path.is_file() and "examples" not in path.parts
        }
        for top in (source, tmp_path / "wheel", tmp_path / "git")
    ]
    assert files[0] == files[1] == files[2]

    # -S keeps the checkout, which an editable install adds through site, off the path.
    path = os.pathsep.join([str(tmp_path / "git"), *site.getsitepackages()])
    env = {key: value for key, value in os.environ.items() if key != "DISPLAY"} | {"PYTHONPATH": path}
    result = json.loads(call(sys.executable, "-S", "-m", "holdshort", "demo", "--json", env=env))
    assert result["simulated"] and result["verified"] == result["adaptive"]["subjects"]
    assert "simulated" in (tmp_path / result["report"]).read_text(encoding="utf-8").lower()
