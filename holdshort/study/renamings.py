"""Protocols whose file was renamed while their study ran. They go on as one, under the latest name."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from holdshort.study.entries import Entries, Entry


class Renaming(Entry):
    FILE: ClassVar[str] = "renamings.toml"
    KEY: ClassVar[str] = "renaming"
    HEADING: ClassVar[str] = """\
# Protocols that were renamed. The subjects of both names are one study. You may edit this file.
# If they are two studies after all, add withdrawn = true to the entry.
"""

    was: str
    now: str
    simulated: bool = False  # A rehearsal decides nothing about people.


def renamings_over(recordings: Iterable[Path]) -> list[Renaming]:
    entries = Entries(Renaming)
    return [filed.entry for filed in entries.in_order(folder.parent for folder in recordings)]


def names_of(protocol: str, simulated: bool, renamings: Iterable[Renaming]) -> tuple[str, ...]:
    """All that it has been called. The last is its name now."""
    names, left = [protocol], [own for own in renamings if own.simulated == simulated]
    found: set[Renaming] = set()
    while more := {own for own in left if _any_of(names, own.was, own.now)} - found:
        found |= more
        names = [name for own in left if own in found for name in (own.was, own.now)]
    return tuple(names)


def _any_of(names: Iterable[str], *wanted: str) -> bool:
    return bool({name.casefold() for name in names} & {name.casefold() for name in wanted})
