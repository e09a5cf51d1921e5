"""`holdshort physio`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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
    Wider,
    option,
)
from holdshort.cli.output import emit, print_table

if TYPE_CHECKING:
    from holdshort.commands.physio import PhysioResult

CORE = {
    "start_s": "From s",
    "end_s": "To s",
    "mean_hr_bpm": "HR bpm",
    "rmssd_ms": "RMSSD ms",
    "pnn50_pct": "pNN50 %",
    "pnn50_stft_pct": "STFT pNN50 %",
    "mean_scl_us": "SCL µS",
    "cms": "CMS",
    "quality": "Pulse quality",
}
_NOT_WIDER = {*CORE, "name", "reasons", "flags", "intervals", "intervals_rejected", "eda_quality"}
_SEGMENTS_ACROSS = 6


def physio(
    file: Annotated[
        Path, typer.Argument(help="A table, or a device's file, folder or zip: XDF, EDF, BIOPAC, Empatica and more.")
    ],
    bvp: BvpColumn = None,
    eda: EdaColumn = None,
    rate: Rate = None,
    segments: Annotated[Path | None, option("FILE", "A table of name, start_s, end_s; or markers[:STREAM].")] = None,
    plot: Annotated[Path | None, option("FILE", "Draw the signals, beats and rejections (png, svg, pdf).")] = None,
    out: Annotated[Path | None, option("FILE", "Also write the segments' rows as CSV.")] = None,
    wider: Wider = False,
    resp: Annotated[str | None, option("COLUMN", "Breathing.")] = None,
    temp: Annotated[str | None, option("COLUMN", "Skin temperature.")] = None,
    eeg: Annotated[list[str] | None, option("COLUMN", "An EEG channel or XDF stream. May be repeated.")] = None,
    events: Annotated[
        Path | None, option("FILE", "A table of onset_s, or markers[:STREAM], for response latency.")
    ] = None,
    method: Annotated[str, option("NAME", "Beat detection: robust (default) or published.")] = "robust",
    stft_window: Annotated[str, option("NAME", "hamming (default), rectangular or chebyshev.")] = "hamming",
    cms_weights: Annotated[
        tuple[float, float, float, float] | None,
        option("HR RMSSD PNN50 SCL", "Your cohort's consistency rates, in place of the published ones."),
    ] = None,
    time: TimeColumn = None,
    time_unit: TimeUnit = None,
    eda_unit: EdaUnit = None,
    clock: Annotated[
        str | None,
        option("NAME", "Segments and events count from the start, or are on the file's clock: start or file."),
    ] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    as_json: AsJson = False,
) -> None:
    """Physiological features of a signal file, by segment."""
    from holdshort.commands import physio as command

    result = command.physio(
        file,
        bvp=bvp,
        eda=eda,
        rate=rate,
        segments=segments,
        plot=plot,
        out=out,
        wider=wider,
        resp=resp,
        temp=temp,
        eeg=eeg or (),
        events=events,
        method=method,
        stft_window=stft_window,
        cms_weights=cms_weights,
        time=time,
        time_unit=time_unit,
        eda_unit=eda_unit,
        clock=clock,
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
    )
    emit(result, as_json, _show)


def _show(result: "PhysioResult") -> None:
    print_table(
        f"{result['file']} ({result['format']})",
        ["Signal", "Channel", "Hz", "Samples", "Seconds", "Unit"],
        (
            [kind, about["channel"], about["rate_hz"], about["samples"], f"{about['duration_s']:.1f}", about["unit"]]
            for kind, about in result["signals"].items()
        ),
    )
    rows = result["segments"]
    cells = (
        [row["name"], *(f"{row.get(key):.1f}" if key.endswith("_s") else row.get(key) for key in CORE)] for row in rows
    )
    print_table("Segments", ["Name", *CORE.values()], cells)
    if wider := [key for key in rows[0] if key not in _NOT_WIDER]:
        for first in range(0, len(rows), _SEGMENTS_ACROSS):
            some = rows[first : first + _SEGMENTS_ACROSS]
            header = ["Measure", *(row["name"] for row in some)]
            print_table("Further measures", header, ([key, *(row.get(key) for row in some)] for key in wider))

    # One line for each reason and set of measures, however many segments share it.
    lacking: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        for reason in dict.fromkeys(row["reasons"].values()):
            keys = [key for key, why in row["reasons"].items() if why == reason]
            named = ", ".join(keys[:4]) + (f" and {len(keys) - 4} more" if len(keys) > 4 else "")
            lacking.setdefault((named, reason), []).append(row["name"])
    if lacking:
        print("\nNot measured")
    for (named, reason), names in lacking.items():
        where = "" if len(names) == len(rows) else f" in {', '.join(names)}"
        print(f"  {named}{where}: {reason}")
