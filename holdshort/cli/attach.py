"""`holdshort attach`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import (
    AsJson,
    BvpColumn,
    Decimal,
    EdaColumn,
    EdaUnit,
    Encoding,
    Rate,
    Sheet,
    TimeColumn,
    TimeUnit,
    flag,
    option,
)
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:
    from holdshort.commands.attach import AttachResult


def attach(
    recording: Annotated[Path, typer.Argument(help="The recording's folder.")],
    file: Annotated[Path, typer.Argument(help="Any signal file that `physio` reads.")],
    offset: Annotated[float | None, option("SECONDS", "The session time at which the file begins.")] = None,
    start: Annotated[str | None, option("TIME", "When the file begins, such as 2026-03-01T14:05:30+01:00.")] = None,
    bvp: BvpColumn = None,
    eda: EdaColumn = None,
    rate: Rate = None,
    time: TimeColumn = None,
    time_unit: TimeUnit = None,
    eda_unit: EdaUnit = None,
    replace: Annotated[
        bool, flag("--replace", "Analyse this file in place of a signal that is already there.")
    ] = False,
    synthetic: Annotated[bool, flag("--synthetic", "Mark the signals as made up, or not this subject's.")] = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    as_json: AsJson = False,
) -> None:
    """Add a signal file from another program to a recording: by markers, by clock, or by --offset."""
    result = holdshort.attach(
        recording, file, offset=offset, start=start, bvp=bvp, eda=eda, rate=rate, time_column=time,
        time_unit=time_unit, eda_unit=eda_unit, replace=replace, synthetic=synthetic,
        options=TableOptions(encoding, decimal, sheet),
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "AttachResult") -> None:
    print_table(
        f"Attached to {result['recording']}, aligned {result['alignment']}",
        ["Signal", "Samples", "From s", "To s", "Strokes with features"],
        (
            [s["signal"], s["samples"], f"{s['from_s']:.1f}", f"{s['to_s']:.1f}", s["strokes"]]
            for s in result["signals"]
        ),
    )
