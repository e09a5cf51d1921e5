"""`holdshort stream`."""

import sys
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
    Network,
    PlayersSeed,
    Rate,
    Seconds,
    Sheet,
    TimeColumn,
    TimeUnit,
    flag,
    option,
)
from holdshort.cli.output import emit, warn
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:
    from holdshort.commands.stream import Sending


def stream(
    file: Annotated[Path | None, typer.Argument(help="A signal file. Without one, a synthetic subject.")] = None,
    bvp: BvpColumn = None,
    eda: EdaColumn = None,
    rate: Rate = None,
    time: TimeColumn = None,
    time_unit: TimeUnit = None,
    eda_unit: EdaUnit = None,
    name: Annotated[str, option("NAME", "The streams are called NAME-bvp and NAME-eda.", "--name")] = "holdshort",
    seconds: Seconds = None,
    loop: Annotated[bool, flag("--loop", "Start the file again when it ends.")] = False,
    seed: PlayersSeed = 1,
    load: Annotated[float, option("0..1", "The synthetic subject's workload.")] = 0.3,
    network: Network = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    as_json: AsJson = False,
) -> None:
    """Send a signal file or a synthetic subject as LSL streams, to try a set-up with no hardware."""
    result = holdshort.stream(
        file, bvp=bvp, eda=eda, rate=rate, time_column=time, time_unit=time_unit, eda_unit=eda_unit, name=name,
        seconds=seconds, loop=loop, seed=seed, load=load, network=network,
        options=TableOptions(encoding, decimal, sheet), on_start=_announce,
    )  # fmt: skip
    emit(result, as_json, lambda done: print(f"Sent {done['seconds']:.1f} s."))


def _announce(result: "Sending") -> None:
    for warning in result["warnings"]:
        warn(warning)
    flags = " ".join(f"--{stream['signal']} {stream['name']}" for stream in result["streams"])
    print(f"Sending {result['source']}. Play with {flags}. Ctrl+C stops.", file=sys.stderr, flush=True)
