"""A site is one copy of a study on one computer. Each has its own places, as it cannot see who plays elsewhere."""

import ctypes
import hashlib
import os
import platform
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from game.recording.manifest import Site
from holdshort.study.folder import SCRATCH
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema
from holdshort_base.storage import write_text

PLACES = 1000  # At each site. Site 43 numbers its places from 43,000.
_NUMBERS = 99
_FILE = f"{SCRATCH}/site.json"


class _Mark(Schema):
    """It is copied with the study, which is how a copy knows that it is one."""

    site: Site
    folder: str


def site_of(study: Path, earlier: Iterable[Site | None]) -> Site:
    """A study that is moved or renamed on its computer stays the site that it was."""
    computer, mark, here = this_computer(), _mark_in(study), study.resolve()
    sites = [site for site in earlier if site] + ([mark.site] if mark else [])
    if mark and mark.site.computer == computer:
        is_copy = _mark_in(Path(mark.folder)) == mark and not here.samefile(mark.folder)
        if not is_copy:
            return mark.site
    elif own := [site for site in sites if site.computer == computer]:
        return own[-1]
    if not sites:
        return Site(computer=computer)
    first = int(hashlib.sha256(f"{computer}{here}".encode(errors="replace")).hexdigest(), 16)
    numbers = [1 + (first + step) % _NUMBERS for step in range(_NUMBERS)]
    taken = {site.number for site in sites}
    return Site(computer=computer, number=next((number for number in numbers if number not in taken), numbers[0]))


def number_of(study: Path) -> int:
    """0 at the first site. A copy on the same computer is only a backup, until somebody plays in it."""
    mark, site = _mark_in(study), site_of(study, [])
    return site.number if mark and (mark.site == site or mark.site.computer != site.computer) else 0


def mark_as(study: Path, site: Site) -> None:
    if (mark := _Mark(site=site, folder=str(study.resolve()))) != _mark_in(study):
        with suppress(InputError, ValueError):  # Without it, the recordings still tell one computer from another.
            write_text(study / _FILE, mark.model_dump_json())


def mark_new(study: Path) -> None:
    """So that a study which is copied before its first subject knows that too."""
    if not _mark_in(study):
        mark_as(study, Site(computer=this_computer()))


def this_computer() -> str:
    """A hash, since a computer's name often holds a person's."""
    name = os.environ.get("HOLDSHORT_COMPUTER") or _lasting_name()
    return hashlib.sha256(name.casefold().encode(errors="replace")).hexdigest()[:8]


def _lasting_name() -> str:
    if sys.platform == "darwin":  # A Mac's name changes with the network.
        uuid, no_limit = ctypes.create_string_buffer(16), (ctypes.c_long * 2)()
        if ctypes.CDLL(None).gethostuuid(uuid, no_limit) == 0:
            return uuid.raw.hex()
    return platform.node().partition(".")[0]


def _mark_in(study: Path) -> _Mark | None:
    try:
        return _Mark.model_validate_json((study / _FILE).read_bytes())
    except (OSError, ValidationError, ValueError):
        return None
