"""Checking the arguments that several commands share."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from holdshort_base.errors import InputError

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]


def as_paths(given: Paths | None) -> list[Path]:
    """One path or several. Windows shells leave `*` to the program, so it is expanded here."""
    paths = []
    for path in map(Path, [given] if isinstance(given, str | os.PathLike) else given or ()):
        wild = any(mark in path.name for mark in "*?") and not os.path.lexists(path)
        paths += (sorted(path.parent.glob(path.name.replace("**", "*"))) if wild else []) or [path]
    return paths


def as_names(given: str | Iterable[str] | None, *, files: bool = False) -> tuple[str, ...]:
    """Names, given as a list, joined by commas, or both. If they may be `files`, they keep their letter case."""
    parts = (
        part
        for text in ([given] if isinstance(given, str | os.PathLike) else given or ())
        for part in str(text).split(",")
    )
    return tuple(dict.fromkeys(part.strip() if files else part.strip().casefold() for part in parts if part.strip()))


def choice(value: str | None, literal: Any, flag: str) -> Any:
    """`value` as one of a Literal type's options, or None."""
    options = get_args(literal)
    if value is not None and value.casefold() not in options:
        raise InputError(f"{flag} must be one of {', '.join(options)}; {value!r} is not.")
    return value and value.casefold()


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
