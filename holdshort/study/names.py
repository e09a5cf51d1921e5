"""The order and the likeness of subjects' IDs, and the name that a block shares with its repeats."""

import re


def natural(name: str) -> tuple[list[str], str]:
    """A key by which subject 2 comes before subject 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [part.zfill(100) if at % 2 else part for at, part in enumerate(parts)], name


def as_spoken(subject: str) -> tuple[str, ...]:
    """The same for `P01`, `p-1` and `P 001`, which a lab may well type for one person."""
    return tuple(part.lstrip("0") for part in re.findall(r"[0-9]+|[^0-9\s_.-]+", subject.casefold()))


def stem(block: str) -> str:
    """`S` for `S-2`: a group that is repeated numbers its blocks."""
    return re.sub(r"(?<=.)(-\d+)+$", "", block)
