"""Explaining predictions and help."""

from typing import Any, NamedTuple

import numpy as np

from classifiers.models.model import Model
from classifiers.models.table import StrokeTable, overall_origin
from game.recording.recording import Recording
from holdshort.analysis.cohorts.imported_strokes import read_strokes
from holdshort.analysis.cohorts.recorded_strokes import strokes_of
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, gather, read_each
from holdshort.analysis.explaining import explanations, help_onsets
from holdshort.files.arguments import PathLike, Paths
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.lab.sessions import open_model, own_model
from holdshort_base.errors import InputError


class _Explained(NamedTuple):
    origin: str
    predictions: list[dict[str, Any]]
    help: list[dict[str, Any]]
    windows_s: tuple[float, ...]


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
    found = gather(inputs, tables=True)
    given = None if model is None else open_model(model, *found.folders[:1], *found.tables)
    each = read_each(found, _of_recording, "Explaining", jobs, given, block, stroke)
    for path in found.tables:
        if given is None:
            raise InputError(f"{path}: a table has no model of its own. Give one with --model FILE.")
        table, _ = read_strokes(path, options, each.warnings, given.metrics)
        each.results.append(_explained(given, table, block, stroke))
    predictions = [row for item in each.results for row in item.predictions]
    if not predictions and (block or stroke):
        raise InputError("No prediction matches --block and --stroke. Practice, and a block's first stroke, have none.")
    data = overall_origin(item.origin for item in each.results)
    helped = [row for item in each.results for row in item.help]
    if given:
        each.warnings += given.window_warnings(str(model), [s for item in each.results for s in item.windows_s])
    return {"data": data, "note": ORIGIN_NOTES[data], "predictions": predictions, "help": helped, **each.status}


def _of_recording(recording: Recording, given: Model | None, block: str | None, stroke: int | None) -> _Explained:
    model = given or own_model(recording)
    table = strokes_of(recording, model.features, metrics=model.metrics, as_live=given is None)
    onsets = [] if given else help_onsets(recording)  # Another model decided on no help.
    kept = [row for row in onsets if block in (None, row["block"]) and stroke in (None, row["stroke"])]
    origin = "simulated" if recording.manifest.simulated else "human"
    return _explained(model, table, block, stroke)._replace(origin=origin, help=kept)


def _explained(model: Model, table: StrokeTable, block: str | None, stroke: int | None) -> _Explained:
    wanted = np.ones(len(table), dtype=bool) if block is None else table.block == block
    wanted = wanted if stroke is None else wanted & (table.places == stroke)
    return _Explained(table.data, list(explanations(model, table, wanted)), [], table.sensor_windows_s(wanted))
