"""Finding a cohort's recordings, and reading each without letting a damaged one stop the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypedDict, TypeVar

from game.recording.manifest import EVENTS, MANIFEST, read_manifest
from holdshort.files.arguments import Paths, as_paths
from holdshort.parallel import run_all
from holdshort.study.census import Census, take_census
from holdshort.study.designs.versions import warnings_of
from holdshort.study.exclusions import Excluded, stale_table
from holdshort.study.folder import find_recordings
from holdshort.study.member import Included, Member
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
    copies: dict[Path, list[Path]] = field(default_factory=dict)  # Of each of those folders. They are not read.
    tables: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    everything: bool = False  # Whether the study's exclusions are set aside.
    apart: bool = False  # Whether the command keeps designs apart, and does not pool them.
    pilots: bool = False
    anonymous: bool = False


class InputStatus(TypedDict):
    """What a command's result says about its inputs."""

    ok: bool  # If false, the exit status is 1.
    skipped: list[dict[str, str]]
    excluded: list[Excluded]
    warnings: list[str]


def together(statuses: Sequence[InputStatus]) -> InputStatus:
    """Of a command that read its inputs for several purposes, or read two sets of them."""
    skipped = [row for status in statuses for row in status["skipped"]]
    excluded = [row for status in statuses for row in status["excluded"]]
    return InputStatus(
        ok=all(status["ok"] for status in statuses),
        skipped=[row for at, row in enumerate(skipped) if row not in skipped[:at]],
        excluded=[row for at, row in enumerate(excluded) if row not in excluded[:at]],
        warnings=list(dict.fromkeys(warning for status in statuses for warning in status["warnings"])),
    )


@dataclass
class Each(Generic[Result]):
    results: list[Result]
    skipped: list[dict[str, str]]  # `recording` and `reason`
    warnings: list[str]
    census: Census = field(default_factory=Census)

    @property
    def excluded(self) -> list[Excluded]:
        return self.census.excluded

    @property
    def status(self) -> InputStatus:
        return {"ok": not self.skipped, "skipped": self.skipped, "excluded": self.excluded, "warnings": self.warnings}


def gather(inputs: Paths, *, tables: bool = False, copies: bool = False) -> Found:
    """Sort inputs into recordings and tables. A recording that is there twice counts once.

    `copies` asks for every folder as it is, whether it is a copy or excluded.
    """
    found, seen = Found(everything=copies), set()
    if not (paths := as_paths(inputs)):
        raise InputError("There is no input. Give a recording, or a folder of recordings.")
    for path in paths:
        is_table = tables and path.is_file() and path.suffix.lower() != ".toml" and path.name not in (MANIFEST, EVENTS)
        if not (places := [path] if is_table else find_recordings(path)):
            hint = " To use a table in it, name that file." if tables else ""
            raise InputError(f"{path}: there is no recording in this folder.{hint}")
        for place in sorted(places, key=lambda place: [natural(part) for part in place.parts]):
            if place.resolve() not in seen:
                seen.add(place.resolve())
                (found.tables if is_table else found.folders).append(place)
    if not copies:
        found.copies = _copies(found.folders)
        found.folders = list(found.copies)
        found.warnings += [
            f"{copy} is a copy of {folder}, and is counted once."
            for folder, own in found.copies.items()
            for copy in own
        ]
    found.warnings += [warning for table in found.tables for warning in stale_table(table)]
    return found


def read_each(found: Found, read: Callable[..., Result], title: str, jobs: int = 0, *extra: object) -> Each[Result]:
    """`read(recording, *extra)` for each that counts, without its excluded games.

    A damaged one is named and skipped, unless nothing else is left.
    """
    census = Census(kept=dict.fromkeys(found.folders, frozenset()))
    if not found.everything:
        census = take_census(found.folders, found.copies, pilots=found.pilots)
    census = census.anonymised() if found.anonymous else census
    if found.folders and not (census.kept or found.tables):
        undo = " See `holdshort exclude --undo`." * bool(census.excluded)
        raise InputError(f"Nothing is left to analyse. {' '.join(census.warnings)}{undo}")
    changed = warnings_of(list(census.versions.values()), found.apart)
    each = Each[Result]([], [], changed + found.warnings + census.warnings, census)
    calls = [(read, folder, games, census.members.get(folder), extra) for folder, games in census.kept.items()]
    for folder, outcome in zip(census.kept, run_all(_attempt, calls, title, jobs), strict=True):
        if isinstance(outcome, InputError):
            each.skipped.append({"recording": str(folder), "reason": str(outcome)})
            each.warnings.append(f"Skipped {folder.name}: {outcome}")
        else:
            each.results.append(outcome)
    if each.skipped and not (each.results or found.tables):
        raise InputError(each.skipped[0]["reason"])
    return each


def _attempt(
    read: Callable[..., Result],
    folder: Path,
    excluded: frozenset[str],
    member: Member | None,
    extra: tuple[object, ...],
) -> Result | InputError:
    try:
        return read(Included(folder, excluded, member), *extra)
    except InputError as error:
        return error
    except OSError as error:
        return InputError(f"{error.filename or folder}: it cannot be read ({error.strerror}). Restore it from a copy.")


def _copies(folders: list[Path]) -> dict[Path, list[Path]]:
    """Of each session, the folder with the longest log, and the others, which may date from before a resume."""
    sizes: dict[object, dict[Path, int]] = {}
    for folder in folders:
        try:
            identity: object = read_manifest(folder).id
            size = (folder / EVENTS).stat().st_size
        except (InputError, OSError):  # It is named when it is read.
            identity, size = folder, 0
        sizes.setdefault(identity, {})[folder] = size
    ranked = (sorted(own, key=own.__getitem__, reverse=True) for own in sizes.values())
    return {fullest: others for fullest, *others in ranked}
