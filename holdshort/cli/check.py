"""`holdshort check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import (
    AsJson,
    Language,
)
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.check import CheckResult


def check(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(help="TOML files, a study folder, or a classifier's Python file. Default: this folder."),
    ] = None,
    language: Language = None,
    as_json: AsJson = False,
) -> None:
    """Check protocol, level, questionnaire and language files without playing."""
    emit(holdshort.check(paths or ".", language=language), as_json, _show)


def _show(result: "CheckResult") -> None:
    for row in result["files"]:
        if not row["problems"]:
            detail = (
                f": {row['timed_minutes']:.1f} timed minutes; {', '.join(row['blocks'])}" if "blocks" in row else ""
            )
            print(f"ok       {row['file']} ({row['kind']}){detail}")
    for problem in dict.fromkeys(problem for row in result["files"] for problem in row["problems"]):
        print(f"MISTAKE  {problem}")
