"""`holdshort amend`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson, ModelFile, Protocol, RecordingsFolder, option
from holdshort.cli.output import emit
from holdshort_base.phrases import counted

if TYPE_CHECKING:
    from holdshort.commands.amend import Amended


def amend(
    protocol: Protocol,
    decision: Annotated[
        str | None, typer.Argument(help="together, apart or back. Without it, list the designs.")
    ] = None,
    reason: Annotated[str, option("TEXT", "Why. The report prints it.")] = "",
    design: Annotated[str | None, option("NAME", "The design to decide on. Default: the latest.")] = None,
    model: ModelFile = None,
    out: RecordingsFolder = Path("recordings"),
    as_json: AsJson = False,
) -> None:
    """Decide whether the subjects before and after an edit are analysed together, or go back."""
    emit(holdshort.amend(protocol, decision, reason=reason, design=design, model=model, out=out), as_json, _show)


def _show(result: "Amended") -> None:
    for row in result["designs"]:
        print(f"{row['design']}: {counted(len(row['subjects']), 'subject') if row['subjects'] else 'nobody yet'}")
        for change in row["changes"]:
            print(f"  {change}")
        if row["changes"]:
            print(f"  Analysed {row['analyse']}: {row['reason']}" if row["analyse"] else "  Undecided, and so apart.")
    for path in result["set_aside"]:
        print(f"Your edited file is kept as {path}.")
