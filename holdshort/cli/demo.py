"""`holdshort demo`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.figures import percent
from holdshort.cli.options import (
    AsJson,
    PlayersSeed,
    option,
)
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.demo import Demo


def demo(
    out: Annotated[Path, option("DIR", "The folder for all that it makes.")] = Path("holdshort-demo"),
    seed: PlayersSeed = 1,
    as_json: AsJson = False,
) -> None:
    """Run the whole loop on simulated players, with no display, and write a report."""
    print("Simulating, calibrating, helping and verifying. This takes about half a minute.", file=sys.stderr)
    emit(holdshort.demo(out, seed=seed), as_json, _show)


def _show(result: "Demo") -> None:
    fitted, helped = result["calibration"], result["adaptive"]
    stroke, state = percent(fitted["stroke"]["balanced"]), percent(fitted["state"]["balanced"])
    print(
        f"{result['note']} How they respond to help is an assumption.\n\n"
        f"1. {fitted['subjects']} simulated players made {fitted['strokes']} scored strokes.\n"
        f"2. Calibration kept {fitted['classifier']}. Balanced accuracy on held-out players: {stroke}% a stroke, "
        f"{state}% for the running state.\n"
        f"3. {helped['subjects']} new players got help for {helped['helped_s_difficult']:.0f} s of a difficult "
        f"minute and {helped['helped_s_easy']:.0f} s of an easy one.\n"
        f"   In a difficult game they assigned {helped['assigned_with_help']:.1f} airplanes with help and "
        f"{helped['assigned_without_help']:.1f} without.\n"
        f"4. {result['verified']} of {helped['subjects']} recordings replay exactly.\n\n"
        f"Open {result['report']} in a browser. The model is {result['model']}."
    )
