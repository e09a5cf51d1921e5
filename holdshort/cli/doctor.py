"""`holdshort doctor`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.options import (
    AsJson,
    BvpStream,
    Display,
    EdaStream,
    EdaUnit,
    Network,
    RecordingsFolder,
    Windowed,
    option,
)
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.doctor import DoctorResult


def doctor(
    out: RecordingsFolder = Path("recordings"),
    display: Display = 1,
    windowed: Windowed = False,
    draw: Annotated[float, option("SECONDS", "How long to wait for you to draw; 0 skips the touch check.")] = 12.0,
    bvp: BvpStream = None,
    eda: EdaStream = None,
    eda_unit: EdaUnit = None,
    network: Network = False,
    as_json: AsJson = False,
) -> None:
    """Check the screen, touch, sound, disk and sensors before a subject comes."""
    result = holdshort.doctor(
        out=out, display=display, windowed=windowed, draw=draw, bvp=bvp, eda=eda, eda_unit=eda_unit, network=network
    )
    emit(result, as_json, _show)


def _show(result: "DoctorResult") -> None:
    for row in result["checks"]:
        status = row["status"].upper() if row["status"] == "problem" else row["status"]
        print(f"{status:8} {row['check']}: {row['detail']}" + (f"\n{'':8} {row['remedy']}" if row["remedy"] else ""))
    print("\nNo problem found." if result["ok"] else "\nMend the problems before a session.")
