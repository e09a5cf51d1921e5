"""Checking the arguments that several commands share."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from holdshort_base.errors import InputError

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]


def as_paths(given: Paths | None) -> list[Path]:
    """One path or several. Windows shells leave `*` to the program, so it is expanded here."""
    paths = map(Path, [given] if isinstance(given, str | os.PathLike) else given or ())
    return [found for path in paths for found in _matches(path) or [path]]


def _matches(path: Path) -> list[Path]:
    """As in a shell, a wildcard may stand in any part, and skips hidden names. `**/` is any depth of folders."""
    parts = path.parts[1:] if path.anchor else path.parts
    wild = ["*" in part or "?" in part for part in parts]
    if not any(wild) or os.path.lexists(path):
        return []
    # Brackets are a choice of letters only beside a wildcard, so that a folder may be called "pilot [old]".
    *folders, name = (part if is_wild else glob.escape(part) for part, is_wild in zip(parts, wild, strict=True))
    pattern = Path(*folders, name.replace("**", "*"))
    found = glob.glob(str(pattern), root_dir=path.anchor or None, recursive=True)  # noqa: PTH207 (hidden names)
    return sorted(Path(path.anchor, match) for match in found)


def as_names(given: str | Iterable[str] | None, *, files: bool = False) -> tuple[str, ...]:
    """Names, given as a list, joined by commas, or both. If they may be `files`, they keep their letter case."""
    parts = (
        part
        for text in ([given] if isinstance(given, str | os.PathLike) else given or ())
        for part in str(text).split(",")
    )
    return tuple(dict.fromkeys(part.strip() if files else part.strip().casefold() for part in parts if part.strip()))


def choice(value: str | None, literal: object, flag: str) -> Any:
    """`value` as one of a Literal type's options, or None."""
    options = get_args(literal)
    if value is not None and value.casefold() not in options:
        raise InputError(f"{flag} must be one of {', '.join(options)}; {value!r} is not.")
    return value and value.casefold()


def output_folder(path: PathLike) -> Path:
    if Path(path).is_file():
        raise InputError(f"{path}: this is a file. Give the name of a folder.")
    return Path(path)


def output_file(path: PathLike, inputs: Iterable[Path] = ()) -> Path:
    """A place for a result, checked before the work. It is never an input, nor a recording's own file."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give the name of a file.")
    own = path.name.lower() in ("manifest.json", "model.json", "events.jsonl", "attached.json") or path.suffix == ".f64"
    if own and (path.parent / "events.jsonl").exists():
        raise InputError(f"{path}: this name belongs to the recording, which is never overwritten. Choose another.")
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{path}: this is also an input, and would be overwritten. Choose another name.")
    return path
