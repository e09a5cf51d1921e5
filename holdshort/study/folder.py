"""What a study is: a folder that holds a protocol, and every recording beneath it, however they have been sorted."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from game.recording.manifest import EVENTS, FORMAT, MANIFEST
from game.recording.recording import is_recording
from holdshort_base.errors import InputError
from levels import files

SCRATCH = ".holdshort"  # What Holdshort keeps for itself in a study. Deleting it loses no data.
LEDGER = ".holdshort-files.json"  # In every folder that Holdshort fills with results, the list of them.
# Bins, and what systems, archivers, file servers and Python leave in a folder. Names that begin with a dot go too.
_NOT_OURS = re.compile(
    r"[$#@]?recycle([ ._]?bin|r|d)?|(network )?trash( folder|es|-\d+)?|[#~@](recently-)?snapshot|__macosx|@eadir"
    r"|system volume information|lost\+found|found\.\d{3}|__pycache__|site-packages|node_modules",
    re.IGNORECASE,
)
_BLOCKS = re.compile(rb"^[^\w#]*\[\[\W*blocks\b|^[^\w#]*blocks\W*=", re.MULTILINE)


def protocols_in(folder: Path) -> list[Path]:
    """Told by their words, and not by parsing: a mistake in a protocol must be shown, and must not unmake the study."""
    found = []
    for path in sorted((*folder.glob("[!.]*.toml"), *folder.glob("protocols/[!.]*.toml"))):
        with suppress(OSError), path.open("rb") as file:
            if _BLOCKS.search(file.read(files.MAX_BYTES).replace(b"\0", b"")):
                found.append(path)
    return found


def is_study(folder: Path) -> bool:
    return bool(protocols_in(folder))


def study_around(place: Path) -> Path | None:
    """The nearest study at or above a place, which need not exist yet."""
    place = place.resolve()
    return next(filter(is_study, (place, *place.parents)), None)


def study_for(out: Path, protocol: Path | None = None) -> Path:
    """The study around `out`. If it lies in none, such as on another disk, the protocol's; or else `out` itself."""
    own = protocol and files.SHIPPED not in protocol.parents and files.study_of(protocol)
    return study_around(out) or own or out


def whole_study(out: Path, protocol: Path | None = None) -> list[Path]:
    """Every recording that counts for somebody who is to be recorded in `out`."""
    found = (folder for place in dict.fromkeys((out, study_for(out, protocol))) for folder in recordings_in(place))
    distinct: dict[Path, Path] = {}
    for folder in found:
        distinct.setdefault(folder.resolve(), folder)
    return list(distinct.values())


def find_recordings(given: Path) -> list[Path]:
    """As `recordings_in`, for a path that a user gave, which may be a recording's own file or a slip."""
    if given.is_file() and given.name in (MANIFEST, EVENTS):
        return [given.parent]
    if not given.is_dir():
        problem = "this is a file, and a recording is a folder" if given.exists() else "there is no such file or folder"
        raise InputError(f"{given}: {problem}. Give a recording, or a folder of recordings.")
    return recordings_in(given)


def recordings_in(folder: Path) -> list[Path]:
    """The recording that this folder is, or all those beneath it, by name. It is cheap enough to ask every second."""
    if _is_ours(folder):
        return [folder]
    return list(_beneath(folder)) or [folder] * is_recording(folder)


def files_in(folder: Path) -> Iterator[Path]:
    """Every file of a study, outside hidden folders and bins."""
    entries: list[os.DirEntry[str]] = []
    with suppress(OSError), os.scandir(folder) as listing:
        entries = sorted(listing, key=lambda entry: entry.name)
    for entry in entries:
        if entry.is_file() and not entry.name.startswith("."):
            yield folder / entry.name
        elif _is_in_sight(entry) and not entry.is_symlink():
            yield from files_in(folder / entry.name)


def _beneath(folder: Path) -> Iterator[Path]:
    """A link counts if it leads to a recording, and is followed no further, since it may lead anywhere."""
    entries: list[os.DirEntry[str]] = []
    with suppress(OSError), os.scandir(folder) as listing:
        entries = sorted(filter(_is_in_sight, listing), key=lambda entry: entry.name)
    for entry in entries:
        if _is_ours(path := folder / entry.name):
            yield path
        if not entry.is_symlink():
            yield from _beneath(path)  # Into a recording too: a slip of the mouse can drop one into another.


def _is_in_sight(entry: os.DirEntry[str]) -> bool:
    with suppress(OSError):
        if entry.is_dir() and not (entry.name.startswith(".") or _NOT_OURS.fullmatch(entry.name)):
            return not getattr(entry.stat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
    return False


def _is_ours(folder: Path) -> bool:
    """Other programs write manifest.json too, so one that has lost its log must look like a recording's."""
    with suppress(OSError):
        if (folder / EVENTS).is_file():
            return True
        with (folder / MANIFEST).open("rb") as file:
            return folder.name.startswith("sub-") or FORMAT.encode() in file.read(400).replace(b"\0", b"")
    return False
