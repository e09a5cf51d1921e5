"""`holdshort control`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.control import Controlled

_DONE = {"pause": "is paused", "continue": "goes on", "end": "has ended"}


def control(
    action: Annotated[str, typer.Argument(help="pause, continue or end.")],
    folder: Annotated[Path, typer.Argument(help="The recording, or a folder that holds it.")] = Path("recordings"),
    as_json: AsJson = False,
) -> None:
    """Pause, continue or end a running session, without touching the subject's screen."""
    emit(holdshort.control(action, folder), as_json, _show)


def _show(result: "Controlled") -> None:
    print(f"The session of {result['subject']} in {result['recording']} {_DONE[result['action']]}.")
