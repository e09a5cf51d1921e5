"""Notes on a subject."""

from pathlib import Path
from typing import TypedDict

from holdshort.files.arguments import PathLike
from holdshort.study.choosing import Chosen, Listed
from holdshort.study.notes import Note
from holdshort_base.errors import InputError


class ListedNote(Listed):
    text: str


class Notes(TypedDict):
    notes: list[ListedNote]
    warnings: list[str]


def note(study: PathLike = ".", subject: str | None = None, *, text: str | None = None, undo: bool = False) -> Notes:
    """Add a note on a subject, or list the notes. They change no figure.

    Args:
        study: The study's folder, a folder of recordings, or one recording, which then needs no subject.
        subject: The subject's ID. Without it, everyone's notes are listed.
        text: The note to add.
        undo: Take back the subject's last note, or the one with this `text`.

    Returns:
        notes: Each with `subject`, `recording` (None for all), `text`, `date` and the `file` that holds it.
        warnings: Always empty.
    """
    chosen = Chosen.of(Path(study), subject)
    if undo:
        meant = [filed for filed in chosen.standing(Note) if text is None or filed.entry.text == text.strip()]
        if chosen.subject is None or not meant:
            raise InputError("There is no such note to take back. Give the ID of a subject who has one.")
        chosen.take_back(meant[-1])
    elif text is not None:
        chosen.add(Note, text=text)
    return {"notes": [ListedNote(**row, text=entry.text) for row, entry in chosen.listed(Note)], "warnings": []}
