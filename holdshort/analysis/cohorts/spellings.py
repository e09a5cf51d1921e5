"""One person under two IDs, who would then be on both sides of a validation."""

from collections.abc import Iterable
from pathlib import Path

from holdshort.study.names import look_alikes


def doubled_subjects(path: Path, subjects: Iterable[str]) -> list[str]:
    """A warning, if a spreadsheet turned 001 into 1, or p1 into P1. They stay apart: they may be two people."""
    ids = set(subjects)
    if not (twins := look_alikes(ids)):
        return []
    people = len(ids) - sum(len(own) - 1 for own in twins)
    return [
        f"{path}: the subjects {' and '.join(map(repr, twins[0]))} may be one person, whose ID lost its zeros or "
        f"was typed in another way. If so there are {people} people, not {len(ids)}, and held-out figures flatter. "
        "Spell each ID in one way."
    ]
