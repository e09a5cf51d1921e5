"""`holdshort exclude`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson, flag, option
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.exclude import Exclusions

Study = Annotated[Path, typer.Argument(help="The study's folder, a folder of recordings, or one recording.")]
Subject = Annotated[str | None, typer.Argument(help="The subject's ID. One recording needs none.")]


def exclude(
    study: Study = Path(),
    subject: Subject = None,
    reason: Annotated[str | None, option("TEXT", "Why. The report prints it.")] = None,
    game: Annotated[str | None, option("NAME", "Leave out this game alone, and its ratings.")] = None,
    undo: Annotated[bool, flag("--undo", "Take the exclusion back.")] = False,
    as_json: AsJson = False,
) -> None:
    """Leave a subject or a game out of every analysis, or list the exclusions."""
    emit(holdshort.exclude(study, subject, reason=reason, game=game, undo=undo), as_json, _show)


def _show(result: "Exclusions") -> None:
    for file in dict.fromkeys(row["file"] for row in result["exclusions"]):
        print(f"Excluded by {file}:")
        for row in (row for row in result["exclusions"] if row["file"] == file):
            narrowed = {"recording": row["recording"], "game": row["game"]}
            scope = "".join(f", {key} {name}" for key, name in narrowed.items() if name)
            print(f"  {row['subject']}{scope}: {row['reason']}")
    if not result["exclusions"]:
        print("Nothing is excluded.")
