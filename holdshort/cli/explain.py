"""`holdshort explain`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.options import (
    AsJson,
    Decimal,
    Encoding,
    Inputs,
    Jobs,
    Sheet,
    option,
)
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:
    from holdshort.analysis.explaining import Explanation
    from holdshort.commands.explain import Explanations


def explain(
    inputs: Inputs,
    model: Annotated[Path | None, option("FILE", "Explain this model. Default: the one played with.")] = None,
    block: Annotated[str | None, option("NAME", "Only this block.")] = None,
    stroke: Annotated[int | None, option("N", "Only this stroke of a block, counted from 1.")] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Show each feature's share in each prediction, and why help began."""
    options = TableOptions(encoding, decimal, sheet)
    emit(holdshort.explain(inputs, model=model, block=block, stroke=stroke, options=options, jobs=jobs), as_json, _show)


def _show(result: "Explanations") -> None:
    print(result["note"])
    rows = result["predictions"]
    if not (rows or result["help"]):
        print("No stroke was scored, so there is nothing to explain.")
        return
    names = list(dict.fromkeys(name for row in rows for name in row["shares"]))
    sensors = list(dict.fromkeys(name for row in rows for name in row["by_sensor"]))
    sensors = sensors if len(sensors) > 1 else []

    def cells(row: "Explanation") -> list[object]:
        values = [row["base"], *map(row["shares"].get, names), *map(row["by_sensor"].get, sensors), row["log_odds"]]
        signed = [None if value is None else f"{value:+.2f}" for value in values]
        return [row["subject"], row["block"], row["stroke"], *signed, f"{row['p_stroke']:.2f}", f"{row['p_state']:.2f}"]

    print_table(
        "Shares in log-odds: above zero speaks for the unfamiliar level. Base and features add up to the total",
        [
            "Subject",
            "Block",
            "Stroke",
            "Base",
            *names,
            *(f"All {name}" for name in sensors),
            "Total",
            "p_stroke",
            "p_state",
        ],
        map(cells, rows),
    )
    if result["help"]:
        print_table(
            "Each step up of help",
            ["Subject", "Block", "At s", "Step", "Belief", "Why"],
            (
                [r["subject"], r["block"], f"{r['at_s']:.1f}", r["step"], f"{r['belief']:.2f}", r["why"]]
                for r in result["help"]
            ),
        )
