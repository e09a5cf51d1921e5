"""Helpers that tests of several packages share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from holdshort.cli.main import app
from holdshort.cli.output import warn

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
REFERENCE = Path(__file__).parent / "reference"
HOLDSHORT = [sys.executable, "-m", "holdshort"]


def need(present, what):
    """Skip where something is missing; in CI, where nothing may be missing, fail."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def run(*args, status=0, **options):
    """Run the command line in a process of its own, as a user would."""
    done = subprocess.run([*HOLDSHORT, *map(str, args)], capture_output=True, text=True, timeout=240, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def run_json(*args, **options):
    return json.loads(run(*args, "--json", **options).stdout)


def invoke(*args, status=0):
    """Like `run`, but in this process, which saves seconds of imports. It raises what `main` would print."""
    warn.cache_clear()
    done = CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def double_click(script, *args, **environment):
    """Run a starter or a launcher, and answer its request for a key."""
    command = ["cmd", "/c", "call", script] if sys.platform == "win32" else [script]
    options = {"capture_output": True, "text": True, "errors": "replace", "timeout": 240}
    return subprocess.run([*command, *args], input="\n", env=os.environ | environment, **options)
