"""`holdshort monitor`."""

from pathlib import Path
from typing import Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson, flag
from holdshort.cli.serving import Port, announcer
from holdshort.lab.priority import give_way


def monitor(
    folder: Annotated[Path, typer.Argument(help="A recording, or the folder that `play` records in.")] = Path(
        "recordings"
    ),
    port: Port = None,
    browse: Annotated[bool, flag("--open", "Also open the page in the browser.")] = False,
    as_json: AsJson = False,
) -> None:
    """Follow a running session on a page that can only watch."""
    give_way()
    holdshort.monitor(folder, port=port, on_start=announcer("Ctrl+C stops the monitor.", browse, as_json))
