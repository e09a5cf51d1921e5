"""`holdshort note`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.exclude import Study, Subject
from holdshort.cli.options import AsJson, flag, option
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.note import Notes


def note(
    study: Study = Path(),
    subject: Subject = None,
    text: Annotated[str | None, option("TEXT", "The note to add.", "--text")] = None,
    undo: Annotated[bool, flag("--undo", "Take back the subject's last note.")] = False,
    as_json: AsJson = False,
) -> None:
    """Add a note on a subject, or list the notes."""
    emit(holdshort.note(study, subject, text=text, undo=undo), as_json, _show)


def _show(result: "Notes") -> None:
    for row in result["notes"]:
        when = f" ({row['date']})" if row["date"] else ""
        print(f"{row['subject']}{when}: {row['text']}")
    if not result["notes"]:
        print("There are no notes.")
