"""`holdshort export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.options import (
    AsJson,
    Jobs,
    Recordings,
    Wider,
    flag,
    option,
)
from holdshort.cli.output import emit

if TYPE_CHECKING:  # A command is imported only when it runs.
    from holdshort.commands.export import ExportResult


def export(
    inputs: Recordings,
    format: Annotated[str, option("FORMAT", "csv, sav, bids or xdf.", "--format")] = "csv",
    out: Annotated[Path, option("DIR", "The folder. An earlier export in it is replaced.")] = Path("export"),
    wider: Wider = False,
    anonymous: Annotated[bool, flag("--anonymous", "New codes, and no dates, notes or free text.")] = False,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Write recordings as tidy CSV or SPSS tables, a BIDS data set, or XDF files."""
    emit(holdshort.export(inputs, out, format=format, wider=wider, anonymous=anonymous, jobs=jobs), as_json, _show)


def _show(result: "ExportResult") -> None:
    print(result["note"])
    print(f"Wrote {len(result['files'])} files to {result['out']}. Recordings in them: {result['recordings']}.")
