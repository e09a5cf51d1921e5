"""Finding a cohort's recordings, and reading each without letting a damaged one stop the rest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from game.recording.manifest import EVENTS, read_manifest
from game.recording.recording import find_recordings
from holdshort.files.arguments import Paths, as_paths
from holdshort.parallel import run_all
from holdshort.study.exclusions import Included, Sifted, sift, stale_table
from holdshort.study.names import natural
from holdshort_base.errors import InputError

Result = TypeVar("Result")
SIMULATED_NOTE = "These figures come from simulated players, not from people."
ORIGIN_NOTES = {
    "simulated": SIMULATED_NOTE,
    "mixed": "Some of these figures come from simulated players, not from people.",
    "human": "These figures come from recorded play.",
    "unstated": "These figures come from tables that do not say whether people or simulated players made them.",
}


@dataclass
class Found:
    folders: list[Path] = field(default_factory=list)
    tables: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    everything: bool = False  # Whether the study's exclusions are set aside.


@dataclass
class Each(Generic[Result]):
    results: list[Result]
    skipped: list[dict[str, str]]  # `recording` and `reason`
    warnings: list[str]
    excluded: list[dict[str, Any]] = field(default_factory=list)  # `subject`, `game` or None, `reason`, and more.

    @property
    def status(self) -> dict[str, Any]:
        """What a command's result says about its inputs. With `ok` false the exit status is 1."""
        return {"ok": not self.skipped, "skipped": self.skipped, "excluded": self.excluded, "warnings": self.warnings}


def gather(inputs: Paths, *, tables: bool = False, copies: bool = False) -> Found:
    """Sort inputs into recordings and tables. A recording that is there twice counts once.

    `copies` asks for every folder as it is, whether it is a copy or excluded.
    """
    found, seen = Found(everything=copies), set()
    if not (paths := as_paths(inputs)):
        raise InputError("There is no input. Give a recording, or a folder of recordings.")
    for path in paths:
        is_table = tables and path.is_file() and path.suffix.lower() not in (".json", ".jsonl", ".toml")
        if not (places := [path] if is_table else find_recordings(path)):
            hint = " To use a table in it, name that file." if tables else ""
            raise InputError(f"{path}: there is no recording in this folder.{hint}")
        for place in sorted(places, key=lambda place: [natural(part) for part in place.parts]):
            if place.resolve() not in seen:
                seen.add(place.resolve())
                (found.tables if is_table else found.folders).append(place)
    if not copies:
        found.folders = _without_copies(found.folders, found.warnings)
    found.warnings += [warning for table in found.tables for warning in stale_table(table)]
    return found


def read_each(found: Found, read: Callable[..., Result], title: str, jobs: int = 0, *extra: Any) -> Each[Result]:
    """`read(recording, *extra)` for each that is not excluded, without its excluded games.

    A damaged one is named and skipped, unless nothing else is left.
    """
    sifted = Sifted(dict.fromkeys(found.folders, frozenset())) if found.everything else sift(found.folders)
    if sifted.excluded and not (sifted.kept or found.tables):
        raise InputError(f"Nothing is left to analyse. {sifted.warnings[0]} See `holdshort exclude --undo`.")
    each = Each[Result]([], [], found.warnings + sifted.warnings, sifted.excluded)
    outcomes = run_all(_attempt, [(read, *kept, extra) for kept in sifted.kept.items()], title, jobs)
    for folder, outcome in zip(sifted.kept, outcomes, strict=True):
        if isinstance(outcome, InputError):
            each.skipped.append({"recording": str(folder), "reason": str(outcome)})
            each.warnings.append(f"Skipped {folder.name}: {outcome}")
        else:
            each.results.append(outcome)
    if each.skipped and not (each.results or found.tables):
        raise InputError(each.skipped[0]["reason"])
    return each


def _attempt(
    read: Callable[..., Result], folder: Path, excluded: frozenset[str], extra: tuple[Any, ...]
) -> Result | InputError:
    try:
        return read(Included(folder, excluded), *extra)
    except InputError as error:
        return error
    except OSError as error:
        return InputError(f"{error.filename or folder}: it cannot be read ({error.strerror}). Restore it from a copy.")


def _without_copies(folders: list[Path], warnings: list[str]) -> list[Path]:
    """Of copies, the one with the longest log is kept: the other may date from before a resume."""
    kept: dict[object, tuple[int, Path]] = {}
    for folder in folders:
        try:
            identity: object = read_manifest(folder).id
            entry = ((folder / EVENTS).stat().st_size, folder)
        except (InputError, OSError):  # It is named when it is read.
            identity, entry = folder, (0, folder)
        if identity in kept:
            entry, copy = (entry, kept[identity]) if entry[0] > kept[identity][0] else (kept[identity], entry)
            warnings.append(f"{copy[1]} is a copy of {entry[1]}, and is counted once.")
        kept[identity] = entry
    return [folder for _, folder in kept.values()]
