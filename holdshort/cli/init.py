"""`holdshort init`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.init import InitResult


def init(
    folder: Annotated[Path, typer.Argument(help="The study's folder. It is made if need be.")] = Path("study"),
    as_json: AsJson = False,
) -> None:
    """Start a study folder, with protocol and level files to edit."""
    emit(holdshort.init(folder), as_json, _show)


def _show(result: "InitResult") -> None:
    kept = f", and left {len(result['kept'])} that were already there" if result["kept"] else ""
    print(f"Wrote {len(result['written'])} files to {result['folder']}{kept}.")
    print(f'Double-click "{result["launcher"]}" there, or run: holdshort console "{result["folder"]}"')
