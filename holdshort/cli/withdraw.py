"""`holdshort withdraw`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.exclude import Subject
from holdshort.cli.options import AsJson, flag
from holdshort.cli.output import agrees, emit

if TYPE_CHECKING:
    from holdshort.commands.withdraw import Withdrawn


def withdraw(
    study: Annotated[Path, typer.Argument(help="The study's folder, or one recording.")],
    subject: Subject = None,
    yes: Annotated[bool, flag("--yes", "Erase without asking.")] = False,
    as_json: AsJson = False,
) -> None:
    """Erase a subject's recordings, notes and results, for good."""
    emit(holdshort.withdraw(study, subject, yes=yes, confirm=_confirm), as_json, _show)


def _confirm(result: "Withdrawn") -> bool:
    print(f"This erases the notes on {result['subject']}, and these, for good:", file=sys.stderr)
    print(*(f"  {path}" for path in (*result["recordings"], *result["results"])), sep="\n", file=sys.stderr)
    return agrees("Erase them? (--yes skips this question.)")


def _show(result: "Withdrawn") -> None:
    print(f"{result['subject']} is withdrawn. Erased:", *result["recordings"], *result["results"], sep="\n  ")
