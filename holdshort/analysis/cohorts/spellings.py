"""One person under two IDs, who would then be on both sides of a validation."""

import re
from collections.abc import Iterable
from pathlib import Path

_LOST_ZEROS = re.compile(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0+$")


def doubled_subjects(path: Path, subjects: Iterable[str]) -> list[str]:
    """A warning, if a spreadsheet turned 001 into 1, or p1 into P1. They stay apart: they may be two people."""
    spellings: dict[str, list[str]] = {}
    for subject in sorted(set(subjects)):
        spellings.setdefault(_LOST_ZEROS.sub("", subject).casefold(), []).append(subject)
    if not (twins := [own for own in spellings.values() if len(own) > 1]):
        return []
    return [
        f"{path}: the subjects {' and '.join(map(repr, twins[0]))} may be one person, whose ID lost its zeros or "
        f"changed its letter case. If so there are {len(spellings)} people, not {sum(map(len, spellings.values()))}, "
        "and held-out figures flatter. Spell each ID in one way."
    ]
