"""`holdshort roster`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson, Jobs, flag
from holdshort.cli.output import emit, print_table

if TYPE_CHECKING:
    from holdshort.commands.roster import Roster, RosterRow


def roster(
    folder: Annotated[Path, typer.Argument(help="A study, or a folder of recordings.")] = Path(),
    blind: Annotated[bool, flag("--blind", "Leave out the conditions.")] = False,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """List the subjects, with their conditions, progress and quality flags."""
    emit(holdshort.roster(folder, blind=blind, jobs=jobs), as_json, _show)


def _show(result: "Roster") -> None:
    if not result["sessions"]:
        print("Nobody has been recorded here.")
    for title, simulated in (("People", False), ("Simulated players", True)):
        rows = [row for row in result["sessions"] if row["simulated"] == simulated]
        if rows:
            print_table(title, ["Subject", "Protocol", "Condition", "Blocks", "Status"], map(_cells, rows))
        for row in rows:
            left_out = (f"{own['game'] or 'the session'} is excluded: {own['reason']}" for own in row["exclusions"])
            for remark in filter(None, (*left_out, *row["flags"], row["note"], *row["notes"])):
                print(f"{row['subject'] or row['recording']}: {remark}")


def _cells(row: "RosterRow") -> list[str | None]:
    progress = f"{row['blocks_done']} of {row['blocks']}"
    status = row["status"] + ", pilot" * row["pilot"] + f", visit {row['visit']}" * (row["visit"] > 1)
    return [row["subject"] or row["recording"], row["protocol"], row["condition"], progress, status]
