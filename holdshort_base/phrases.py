"""Counts and lists in running text."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[object], most: int = 0) -> str:
    """Each distinct item once; beyond `most`, only how many more there are."""
    names = list(dict.fromkeys(map(str, items)))
    if most and len(names) > most + 1:
        names[most:] = [f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
