"""Listing a study's subjects."""

from pathlib import Path
from typing import Any

from holdshort.files.arguments import PathLike
from holdshort.lab.subjects import Session, sessions_under
from holdshort.study.entries import Entries, Kind
from holdshort.study.exclusions import Exclusion
from holdshort.study.names import natural
from holdshort.study.notes import Note
from holdshort_base.errors import InputError


def roster(folder: PathLike = ".", *, blind: bool = False, jobs: int = 0) -> dict[str, Any]:
    """Each session under `folder`: its condition, progress, quality flags, notes and exclusions."""
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: there is no such folder. Give a study, or a folder of recordings.")
    sessions, warnings = sessions_under(Path(folder), jobs), list[str]()
    notes, exclusions = _filed(Note, sessions, warnings), _filed(Exclusion, sessions, warnings)
    rows = [
        {
            "recording": str(path),
            **session.model_dump(mode="json"),
            "condition": None if blind else session.condition,
            "notes": [note.text for note in notes.get(path, ())],
            "exclusions": [{"game": entry.game, "reason": entry.reason} for entry in exclusions.get(path, ())],
        }
        for path, session in sorted(sessions.items(), key=lambda item: natural(item[1].subject or ""))
    ]
    return {"ok": not warnings, "sessions": rows, "warnings": warnings}


def _filed(kind: type[Kind], sessions: dict[Path, Session], warnings: list[str]) -> dict[Path, list[Kind]]:
    """A mistake in the file is told, and does not hide the subjects."""
    entries = Entries(kind)
    try:
        over = {folder: entries.over(folder) for folder in {path.absolute().parent for path in sessions}}
    except InputError as error:
        warnings.append(str(error))
        return {}
    return {
        path: [
            entry
            for _, _, entry in over[path.absolute().parent]
            if entry.subject == session.subject and entry.recording in (None, path.absolute().name)
        ]
        for path, session in sessions.items()
    }
