"""`holdshort detect`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.options import AsJson, Network, Seconds, flag, option
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.detect import Detection


def detect(
    pointer: Annotated[str, typer.Argument(help="The name or type of the task's LSL stream.")] = "Pointer",
    model: Annotated[Path, option("FILE", "A model from `calibrate`, or personal.")] = Path("personal"),
    trigger: Annotated[str | None, option("NAME", "both (the default), strokes, performance, or a file.")] = None,
    practice: Annotated[int, option("N", "The first N strokes are practice, if the stream has no `block`.")] = 0,
    subject: Annotated[str | None, option("ID", "Who is playing, for --out.")] = None,
    shown: Annotated[bool, flag("--shown/--not-shown", "Whether the task acts on the help that is decided.")] = True,
    out: Annotated[Path | None, option("FILE.csv", "Save the strokes as a point table at the end.")] = None,
    name: Annotated[str, option("NAME", "The streams are NAME-belief and NAME-events.", "--name")] = "Holdshort",
    seconds: Seconds = None,
    network: Network = False,
    as_json: AsJson = False,
) -> None:
    """Run the detector behind another program's task: a pointer stream in, belief and help out, over LSL."""

    def started(result: "Detection") -> None:
        sent = " and ".join(result["streams"])
        print(f"Sending {sent}. Waiting for the stream {pointer}. Ctrl+C stops.", file=sys.stderr, flush=True)

    result = holdshort.detect(
        pointer, model=model, trigger=trigger, practice=practice, subject=subject, out=out, name=name, seconds=seconds,
        network=network, shown=shown, on_start=started,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "Detection") -> None:
    print(f"{result['strokes']} strokes" + (f", saved as {result['out']}." if result["out"] else "."))
