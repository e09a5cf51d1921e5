"""`holdshort replay`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.figures import percent, show_accuracy, show_games
from holdshort.cli.options import (
    AsJson,
    Decimal,
    Encoding,
    Inputs,
    Jobs,
    Positive,
    Predictions,
    Sheet,
    flag,
    option,
)
from holdshort.cli.output import emit, print_table
from holdshort.files.tables.options import TableOptions

if TYPE_CHECKING:
    from holdshort.commands.replay import Replay


def replay(
    inputs: Inputs,
    verify: Annotated[bool, flag("--verify", "Recompute everything from the recorded inputs, and compare.")] = False,
    model: Annotated[
        list[Path] | None, option("FILE", "Re-score with this model. Repeat it to compare models.")
    ] = None,
    predictions: Predictions = None,
    positive: Positive = None,
    watch: Annotated[bool, flag("--watch", "Show the game as the subject saw it.")] = False,
    png: Annotated[Path | None, option("FILE", "Save the frame at --at. Needs no display.")] = None,
    at: Annotated[float, option("SECONDS", "The time for --png, or where --watch starts.")] = 0.0,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Summarise, verify, re-score or watch recordings."""
    result = holdshort.replay(
        inputs, verify=verify, model=model, predictions=predictions, positive=positive, watch=watch, png=png, at=at,
        options=TableOptions(encoding, decimal, sheet), jobs=jobs,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "Replay") -> None:
    for row in result.get("recordings", ()):
        title = f"{row['recording']}: subject {row['subject']}, {row['protocol']}{_remarks(row)}"
        show_games(title, [row]) if row["games"] else print(f"{title}: no game was played.")
    for checked in result.get("verification", ()):
        if difference := checked["first_difference"]:
            print(f"{checked['recording']}: DIFFERS at {difference['message']}")
        else:
            length = f"{checked['ticks']} ticks ({checked['seconds']:.0f} s)"
            cut = "; the sensor samples end there" if checked["samples_cut_short"] else ""
            print(f"{checked['recording']}: verified, {length}{_remarks(checked)}{cut}")
    if "models" in result:
        _show_models(result)
    if result.get("png"):
        print(f"Saved the frame as {result['png']}.")


def _remarks(row: Mapping[str, object]) -> str:
    ending = ", consent declined" if row.get("declined") else "" if row["complete"] else ", unfinished"
    return (", simulated player" if row["simulated"] else "") + ending


def _show_models(result: "Replay") -> None:
    print(result["note"])
    subjects: dict[str, list[str]] = {}
    for number, model in enumerate(result["models"]):
        fitted = ", fitted on simulated players" if model["fitted_on"] in ("simulated", "mixed") else ""
        show_accuracy(f"{number + 1}. {model['model']} ({model['preset']} {model['classifier']}{fitted})", model)
        for row in model["by_subject"]:
            cells = subjects.setdefault(row["subject"], ["-"] * 2 * len(result["models"]))
            cells[2 * number : 2 * number + 2] = percent(row["stroke"]["balanced"]), percent(row["state"]["balanced"])
    header = [f"{number + 1}. {key}" for number in range(len(result["models"])) for key in ("stroke", "state")]
    print_table(
        "Balanced accuracy by subject, %", ["Subject", *header], ([name, *row] for name, row in subjects.items())
    )
    for pair in result["comparisons"]:
        stroke, state = (percent(own["gain"], own["gain_ci"]) for own in (pair["stroke"], pair["state"]))
        print(f"\n{pair['model']} against {pair['against']}, in points: {stroke} a stroke, {state} for the state.")
    if "predictions" in result:
        print(f"\nWrote {result['predictions']['rows']} predictions to {result['predictions']['file']}.")
