"""Notes on a subject."""

from pathlib import Path
from typing import Any

from holdshort.files.arguments import PathLike
from holdshort.study.choosing import Chosen
from holdshort.study.entries import withdraw
from holdshort.study.notes import Note
from holdshort_base.errors import InputError


def note(
    study: PathLike = ".", subject: str | None = None, *, text: str | None = None, undo: bool = False
) -> dict[str, Any]:
    """Add a note, and return the subject's; with no subject, everyone's. `study` is as for `exclude`.

    `undo` takes back the subject's last note, or the one with this `text`.
    """
    chosen = Chosen.of(Path(study), subject)
    if undo:
        meant = [filed for filed in chosen.standing(Note) if text is None or filed.entry.text == text.strip()]
        if chosen.subject is None or not meant:
            raise InputError("There is no such note to take back. Give the ID of a subject who has one.")
        withdraw(meant[-1])
    elif text is not None:
        chosen.add(Note, text=text)
    return {"notes": chosen.rows(Note), "warnings": []}
