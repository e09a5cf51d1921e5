"""The order and the likeness of subjects' IDs, and the name that a block shares with its repeats."""

import re
from collections.abc import Iterable


def natural(name: str) -> tuple[list[str], str]:
    """A key by which subject 2 comes before subject 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [part.zfill(100) if at % 2 else part for at, part in enumerate(parts)], name


def as_spoken(subject: str) -> tuple[str, ...]:
    """The same for `P01`, `p-1` and `P 001`, as a lab may type one ID; and for `1` and a spreadsheet's `1.0`."""
    parts = re.findall(r"[0-9]+|[^0-9\s_.-]+", re.sub(r"(?<=[0-9])\.0+$", "", subject.casefold()))
    return tuple(part.lstrip("0") for part in parts)


def look_alikes(subjects: Iterable[str]) -> list[list[str]]:
    """Each set of IDs that may be one person's."""
    spellings: dict[tuple[str, ...], list[str]] = {}
    for subject in sorted(set(subjects)):
        spellings.setdefault(as_spoken(subject), []).append(subject)
    return [own for own in spellings.values() if len(own) > 1]


def stem(block: str) -> str:
    """`S` for `S-2`: a group that is repeated numbers its blocks."""
    return re.sub(r"(?<=.)(-\d+)+$", "", block)
