"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer


def option(metavar: str, text: str, *names: str) -> object:
    return typer.Option(*names, metavar=metavar, help=text)


def flag(name: str, text: str) -> object:
    return typer.Option(name, help=text)


Inputs = Annotated[
    list[Path], typer.Argument(metavar="INPUT...", help="Recordings, folders of them, stroke tables or point tables.")
]
Recordings = Annotated[list[Path], typer.Argument(metavar="INPUT...", help="Recordings, or folders of them.")]
DESIGNS = "demo, workload, workload-reversed, validation, adaptive, surprise, staircase, between, timing or novelty"
Protocol = Annotated[str, typer.Argument(help=f"A TOML file, or {DESIGNS}.")]
ModelFile = Annotated[
    Path | None, option("FILE", "A model from `calibrate`, or personal. Default: the protocol's, or the bundled one.")
]
Condition = Annotated[str | None, option("NAME", "Override the allocation. This is recorded.")]
Trigger = Annotated[
    str | None, option("NAME", "strokes, performance, both, or a lab's. Default: the protocol's, or both.")
]
Assist = Annotated[str | None, option("MODE", "off, shadow, adaptive, always, yoked, requested or offered.")]
Language = Annotated[str | None, option("CODE", "en, de, or a language file. Default: the protocol's.")]
Positive = Annotated[str | None, option("LABEL", "The unfamiliar label, where labels are not easy and difficult.")]
Network = Annotated[bool, flag("--network", "Let LSL reach the whole network, not this machine alone.")]
EdaUnit = Annotated[str | None, option("UNIT", "Of skin conductance: uS, nS, mS, S, kohm or ohm.")]
BvpStream = Annotated[str | None, option("STREAM[:CHANNEL]", "The LSL stream of the pulse, by name or type.")]
EdaStream = Annotated[str | None, option("STREAM[:CHANNEL]", "The LSL stream of skin conductance.")]
Display = Annotated[int, option("N", "The subject's display, counted from 1.")]
BvpColumn = Annotated[str | None, option("COLUMN", "The pulse: a name, a number from 1, or none.")]
EdaColumn = Annotated[str | None, option("COLUMN", "Skin conductance, likewise.")]
Rate = Annotated[float | None, option("HZ", "Samples a second, for a table with no time column.")]
TimeColumn = Annotated[str | None, option("COLUMN", "The time column, or none.")]
TimeUnit = Annotated[str | None, option("UNIT", "Of the time column: s, ms, us, ns or min.")]
Encoding = Annotated[str | None, option("NAME", "Text encoding of the table, such as cp1252 or shift_jis.")]
Decimal = Annotated[str | None, option("MARK", "Decimal mark of the table: point or comma.")]
Sheet = Annotated[str | None, option("NAME", "Name or number of the sheet in an xlsx workbook.")]
Windowed = Annotated[bool, flag("--windowed", "Use a window, not the full screen.")]
RecordingsFolder = Annotated[Path, option("DIR", "The folder for recordings.")]
PlayersSeed = Annotated[int, option("N", "Another seed gives other simulated people.")]
Wider = Annotated[bool, flag("--wider", "Add the wider physiological measures.")]
Predictions = Annotated[Path | None, option("FILE.csv", "Write one row for each prediction.")]
Seconds = Annotated[float | None, option("S", "Stop after this long.")]
AsJson = Annotated[bool, flag("--json", "Print the result as one JSON object.")]
Jobs = Annotated[int, typer.Option(help="Processes to use; 0 chooses by the size of the job.", min=0, max=256)]
Pilot = Annotated[bool, flag("--pilot", "A pilot, or a try of your own. It takes no place, and joins no analysis.")]
