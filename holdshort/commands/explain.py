"""Explaining predictions and help."""

from typing import Any

import numpy as np

from classifiers.errors import InputError
from classifiers.model import Model, load_model
from classifiers.table import StrokeTable, overall_origin
from game.recording.recording import Recording
from holdshort.arguments import PathLike, Paths
from holdshort.cohorts.imported_strokes import read_strokes
from holdshort.cohorts.recorded_strokes import strokes_of
from holdshort.cohorts.recordings import ORIGIN_NOTES, gather, read_each
from holdshort.explaining import explanations, help_onsets, stroke_numbers
from holdshort.sessions import model_path, own_model
from holdshort.tables.options import AUTOMATIC, TableOptions

Rows = list[dict[str, Any]]


def explain(
    inputs: Paths,
    *,
    model: PathLike | None = None,
    block: str | None = None,
    stroke: int | None = None,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
) -> dict[str, Any]:
    """Shapley shares of each prediction, and the cause of each step of help. By default, in the model played with."""
    found, given = gather(inputs, tables=True), None if model is None else load_model(model_path(model))
    each = read_each(found, _of_recording, "Explaining", jobs, given, block, stroke)
    for path in found.tables:
        if given is None:
            raise InputError(f"{path}: a table has no model of its own. Give one with --model FILE.")
        table, _ = read_strokes(path, options, each.warnings)
        each.results.append((table.data, _rows(given, table, block, stroke), []))
    predictions = [row for _, rows, _ in each.results for row in rows]
    if not predictions and (block or stroke):
        raise InputError("No prediction matches --block and --stroke. Practice, and a block's first stroke, have none.")
    data = overall_origin(origin for origin, _, _ in each.results)
    helped = [row for _, _, rows in each.results for row in rows]
    return {"data": data, "note": ORIGIN_NOTES[data], "predictions": predictions, "help": helped, **each.status}


def _of_recording(
    recording: Recording, given: Model | None, block: str | None, stroke: int | None
) -> tuple[str, Rows, Rows]:
    model = given or own_model(recording)
    table = strokes_of(recording, model.features, as_live=given is None)
    onsets = [] if given else help_onsets(recording)  # Another model decided on no help.
    kept = [row for row in onsets if block in (None, row["block"]) and stroke in (None, row["stroke"])]
    return "simulated" if recording.manifest.simulated else "human", _rows(model, table, block, stroke), kept


def _rows(model: Model, table: StrokeTable, block: str | None, stroke: int | None) -> Rows:
    wanted = np.ones(len(table), dtype=bool) if block is None else table.block == block
    return list(explanations(model, table, wanted if stroke is None else wanted & (stroke_numbers(table) == stroke)))
