"""What the starters in this folder run: install Holdshort into .venv if need be, and open the console.

It uses the standard library alone. Its arguments are those of `holdshort console`. With no folder among them, it opens
the folder `study` beside this file.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
VENV = HERE / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
STAMP = VENV / "installed-by-starter.txt"
# Whoever starts by a double click cannot be asked to type a command for an extra. But not every system has them.
WITH_EXTRAS, WITHOUT = ".[sav,video]", "."


def succeeds(*command: str | Path, quietly: bool = False) -> bool:
    try:
        return subprocess.run(command, cwd=HERE, capture_output=quietly).returncode == 0
    except OSError:
        return False


def wanted() -> str:
    """It changes when this folder is moved, and when an upgrade brings other requirements or another version."""
    sources = (HERE / "pyproject.toml", HERE / "holdshort" / "version.py")
    return hashlib.sha256(os.fsencode(HERE) + b"".join(path.read_bytes() for path in sources)).hexdigest()


def runs() -> bool:
    """Whether .venv can run the Holdshort of this very folder."""
    test = "import holdshort.cli.main, os, sys; sys.exit(not os.path.samefile(holdshort.__path__[0], 'holdshort'))"
    return succeeds(PYTHON, "-I", "-c", test, quietly=True)


def install() -> None:
    print("Installing Holdshort. This is done once, needs the internet, and takes a few minutes.", flush=True)
    print("\nStep 1 of 2: making a Python environment in this folder.", flush=True)
    if not succeeds(PYTHON, "-m", "pip", "--version", quietly=True):
        # One that was copied from another machine cannot run, and nothing in it is of use.
        afresh = [] if succeeds(PYTHON, "--version", quietly=True) else ["--clear"]
        if not succeeds(sys.executable, "-m", "venv", *afresh, VENV):
            sys.exit(
                f"\nNo environment could be made in {VENV}. Move this folder to a place where you may write, and "
                "start again. On Debian and Ubuntu, install the package python3-venv first."
            )
    print("\nStep 2 of 2: fetching and installing the libraries.", flush=True)
    pip = (PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary", "--editable")
    if succeeds(*pip, WITH_EXTRAS) or succeeds(*pip, WITHOUT):
        STAMP.write_text(wanted(), encoding="ascii")
    elif runs():
        print("\nThe libraries could not be brought up to date, so those that are here will be used.", flush=True)
    else:
        sys.exit(
            "\nThe installation failed, and the lines above say why. Check the internet connection and the free disk "
            "space, and start again. If a library could not be built, install Python 3.13 and delete the folder .venv."
        )


def main(arguments: list[str]) -> int:
    if not (STAMP.is_file() and STAMP.read_text(encoding="ascii") == wanted() and runs()):
        install()
    if not arguments or arguments[0].startswith("-"):
        arguments = [str(HERE / "study"), *arguments]
    command = [str(PYTHON), "-P", "-m", "holdshort", "console", *arguments]
    if sys.platform != "win32":
        os.execv(PYTHON, command)
    return subprocess.run(command).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
