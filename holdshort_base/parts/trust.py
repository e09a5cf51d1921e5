"""Whether a file that a recording or a model names may be run. Such a file may have come from anywhere."""

import os
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from holdshort_base.errors import InputError
from holdshort_base.parts.faults import PartMissing
from holdshort_base.storage import read_text, write_text
from holdshort_base.user_folder import user_folder

# These are variables of the environment, so that jobs and worker processes have them too.
CONSOLE, TERMINAL = "HOLDSHORT_CONSOLE_STUDY", "HOLDSHORT_TERMINAL"
console_study: ContextVar[str | None] = ContextVar("console_study", default=None)  # In the console's own process.
askers: list[Callable[[str], bool]] = []
unasked: list[str] = []  # Warnings that no result has taken yet.
_WAITING = ".holdshort/untrusted"
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def permit(path: Path, sha256: str, kind: str, built_in: Collection[str]) -> None:
    """Returns only if the file may run. A script cannot be asked, and is warned."""
    console = console_study.get() or os.environ.get(CONSOLE)
    if (user_folder() / "trusted" / sha256).exists() or _is_named_in(Path(console or Path.cwd()), path, kind, built_in):
        return
    what = f"{path} is Python code that a recording or a model names, and no protocol of this study"
    if console:
        write_text(Path(console, _WAITING, sha256), str(path))
        raise PartMissing(f"{what}. It was not run. If you trust it, say so at the top of the page, and try again.")
    if askers and askers[0](f"{what}. It can do anything that you can. Run it, now and from now on?"):
        trust(sha256)
    elif askers or os.environ.get(TERMINAL):
        raise PartMissing(f"{what}. It was not run." + " To be asked, add --jobs 1." * (not askers))
    elif (warning := f"{what}. It was run unasked.") not in unasked:
        unasked.append(warning)


def trust(sha256: str) -> None:
    """For this user of this machine, since a study's folder could bring its own permissions along."""
    write_text(user_folder() / "trusted" / sha256, "")


def waiting_in(study: Path) -> dict[str, str]:
    """By hash, the files that the console has yet to ask about."""
    notes = (note for note in (study / _WAITING).glob("*") if re.fullmatch("[0-9a-f]{64}", note.name))
    return {n.name: read_text(n, "note") for n in notes if not (user_folder() / "trusted" / n.name).exists()}


def telling(command: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Adds to a command's `warnings` the files that it ran unasked."""

    @wraps(command)
    def told(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        unasked.clear()
        result = command(*arguments, **named)
        if isinstance(result, dict):
            result["warnings"] = [*dict.fromkeys(unasked), *result["warnings"]]
        return result

    return told


def _is_named_in(study: Path, path: Path, kind: str, built_in: Collection[str]) -> bool:
    if study.resolve() not in (path.resolve().parent, path.resolve().parent.parent):
        return False
    if path.resolve().parent != study.resolve() and path.parent.name.lower() != "parts":
        return False
    for file in (file for pattern in ("*.toml", "levels/*.toml", "protocols/*.toml") for file in study.glob(pattern)):
        with suppress(InputError, OSError, ValueError, RecursionError):
            for name in _names_in(tomllib.loads(read_text(file, "study")), kind):
                own = name.partition(":")[0].replace("\\", "/").removeprefix("parts/").strip().casefold()
                if own not in built_in and own.removesuffix(".py") == path.stem.casefold():
                    return True
    return False


def _names_in(value: object, kind: str, is_part: bool = False) -> Iterator[str]:
    if isinstance(value, str) and is_part:
        yield value
    for item in value if isinstance(value, list) else ():
        yield from _names_in(item, kind, is_part)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield from _names_in(item, kind, key in (kind, f"{kind}s") or (is_part and key == "name"))
