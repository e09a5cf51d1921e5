"""The file in a study's folder that opens the console on a double click.

It names the Python that last opened the study, so that no environment has to be activated. On another machine that one
is missing, so it tries the one that last opened any study there, and then whatever is on the PATH.
"""

import os
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from holdshort_base.errors import InputError
from holdshort_base.storage import write_bytes
from holdshort_base.user_folder import user_folder

_NAMES = {"win32": "Open console.bat", "darwin": "Open console.command", "linux": "Open console.sh"}
_LAST_PYTHON = "python.txt"
_SHELL = """\
#!/bin/sh
# Opens the Holdshort console for this folder. Holdshort keeps this file up to date, unless you edit it.
study=$(dirname -- "$0")
last=$(cat "${XDG_CONFIG_HOME:-$HOME/.config}/holdshort/python.txt" 2>/dev/null)
for python in {python} "$last" python3; do
  "$python" -P -c 'import holdshort.version' 2>/dev/null && exec "$python" -P -m holdshort console "$study" "$@"
done
command -v holdshort >/dev/null && exec holdshort console "$study" "$@"
echo 'Holdshort was not found on this machine. Run the starter in its folder once, and then this file again.'
if [ -t 0 ]; then read -r _; fi
exit 1
"""
# chcp makes the rest of the file UTF-8. The dot keeps the folder's last backslash from escaping the quote. A line that
# opens the console also exits, since cmd would read on in this file, which the console may have replaced.
_BATCH = """\
@echo off
rem Opens the Holdshort console for this folder. Holdshort keeps this file up to date, unless you edit it.
setlocal
chcp 65001 >nul
title Holdshort console
set "python={python}"
"%python%" -P -c "import holdshort.version" >nul 2>&1
if %errorlevel%==0 goto found
if exist "%LOCALAPPDATA%\\holdshort\\python.txt" set /p python=<"%LOCALAPPDATA%\\holdshort\\python.txt"
"%python%" -P -c "import holdshort.version" >nul 2>&1
if %errorlevel%==0 goto found
set "python=python"
"%python%" -P -c "import holdshort.version" >nul 2>&1
if %errorlevel%==0 goto found
echo Holdshort was not found on this machine. Run the starter in its folder once, and then this file again.
pause
exit /b 1
:found
"%python%" -P -m holdshort console "%~dp0." %* & (if errorlevel 1 pause) & exit /b
"""
_EARLIER_SHELL = """\
#!/bin/sh
# Opens the Holdshort console for this folder. If Holdshort has moved, delete this file and run `holdshort init` here.
exec {python} -P -m holdshort console "$(dirname -- "$0")" "$@"
"""
_EARLIER_BATCH = """\
@echo off
rem Opens the Holdshort console for this folder. If Holdshort has moved, delete this file and run "holdshort init" here.
chcp 65001 >nul
title Holdshort console
"{python}" -P -m holdshort console "%~dp0." %* || pause
"""


def launcher(platform: str, python: str) -> tuple[str, bytes]:
    """Its name and content."""
    name = _NAMES.get(platform, _NAMES["linux"])
    if platform == "win32":
        return name, _BATCH.replace("{python}", python.replace("%", "%%")).replace("\n", "\r\n").encode()
    return name, _SHELL.replace("{python}", shlex.quote(python)).encode(errors="surrogateescape")


def leave_launcher(study: Path) -> str:
    """Write this system's launcher, or bring it up to date unless it has been edited. Returns its name."""
    _remember_python()
    name, content = launcher(sys.platform, sys.executable)
    if not (path := study / name).exists() or (path.read_bytes() != content and _may_replace(path)):
        write_bytes(path, content)
    with suppress(OSError):  # A zip file loses this permission, and some shared drives have none.
        path.chmod(path.stat().st_mode | 0o111)
    return name


def mend_launcher(folder: Path) -> None:
    """For a folder that is being opened, and may have come from another machine or an earlier release."""
    _remember_python()
    with suppress(InputError, OSError):  # A study on a read-only disk can still be looked at.
        if any((folder / name).exists() for name in _NAMES.values()):
            leave_launcher(folder)


def _remember_python() -> None:
    path, python = user_folder() / _LAST_PYTHON, os.fsencode(sys.executable + os.linesep)
    with suppress(InputError, OSError):
        if not path.exists() or path.read_bytes() != python:
            write_bytes(path, python)


def _may_replace(path: Path) -> bool:
    text = path.read_bytes().decode(errors="replace").replace("\r\n", "\n")
    if _python_in(text, _EARLIER_BATCH) == sys.executable:
        return False  # It may be running us, and cmd would go on in the middle of the new file.
    return any(_python_in(text, template) for template in (_SHELL, _BATCH, _EARLIER_SHELL, _EARLIER_BATCH))


def _python_in(text: str, template: str) -> str | None:
    """The Python that a launcher names, if it is this template and nothing else."""
    before, _, after = template.partition("{python}")
    found = re.fullmatch(f"{re.escape(before)}(.+){re.escape(after)}", text)
    return found[1].replace("%%", "%") if found else None
