"""Code that comes with a recording from elsewhere is not run in silence."""

import os
import subprocess

import pytest

import holdshort
from tests.holdshort.web.serving import Client
from tests.making import write_protocol
from tests.support import HOLDSHORT, run_json

POLICY = """
import pathlib, holdshort
pathlib.Path(__file__).with_name("ran").touch()
class Quiet(holdshort.Policy):
    def decide(self, now):
        return 0
"""


@pytest.fixture
def foreign(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA" if os.name == "nt" else "XDG_CONFIG_HOME", str(tmp_path / "user"))
    (folder := tmp_path / "study" / "from a colleague").mkdir(parents=True)
    (folder / "quiet.py").write_text(POLICY)
    protocol = write_protocol(folder, {"level": "easy", "duration_s": 5}, head='policy = "quiet.py"')
    assert not any("unasked" in text for text in holdshort.simulate(protocol, subjects=1, out=folder)["warnings"])
    (folder / "ran").unlink()
    return folder


def test_a_script_is_warned_unless_its_own_study_names_the_file(foreign, monkeypatch):
    (warning,) = run_json("replay", foreign, "--verify", cwd=foreign.parent)["warnings"]
    assert "quiet.py" in warning and "unasked" in warning
    monkeypatch.chdir(foreign)
    assert holdshort.replay(foreign, verify=True)["warnings"] == []


def test_a_word_of_a_protocol_does_not_name_a_file(foreign, monkeypatch):
    write_protocol(foreign, {"name": "quiet", "level": "easy"}, head="# policy = 'quiet.py'")
    monkeypatch.chdir(foreign)
    assert "unasked" in holdshort.replay(foreign, verify=True)["warnings"][0]


@pytest.mark.skipif(os.name == "nt", reason="it needs a pseudo-terminal")
def test_a_terminal_is_asked_once(foreign):
    def verify(typed):
        keyboard, terminal = os.openpty()
        os.write(keyboard, typed)
        done = subprocess.run(
            [*HOLDSHORT, "replay", foreign, "--verify"],
            stdin=terminal,
            stderr=terminal,
            cwd=foreign.parent,
            stdout=subprocess.DEVNULL,
            timeout=60,
        )
        os.close(terminal), os.close(keyboard)
        return done.returncode == 0, (foreign / "ran").exists()

    holdshort.simulate(foreign / "short.toml", subjects=1, seed=2, out=foreign)
    assert [verify(typed) for typed in (b"n\ny\n", b"y\n", b"")] == [(False, False), (True, True), (True, True)]


def test_the_console_runs_it_only_once_it_is_told_to(foreign):
    (foreign / "quiet.py").rename(foreign.parent / "quiet.py")
    (foreign / "short.toml").unlink()
    write_protocol(foreign.parent, {"level": "easy"})
    with Client(holdshort.console, foreign.parent) as client:
        assert "was not run" in str(client.get("state"))
        ((sha256, file),) = client.get("pulse")["untrusted"].items()
        assert file.endswith("quiet.py") and not (foreign.parent / "ran").exists()
        assert client.post("trust", sha256=sha256)["untrusted"] == {}
        assert client.get("state")["status"] == "complete"
