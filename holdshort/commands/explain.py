"""Explaining predictions and help."""

from typing import NamedTuple

import numpy as np

from classifiers.models.model import Model, Origin
from classifiers.models.table import StrokeTable, overall_origin
from game.recording.recording import Recording
from holdshort.analysis.cohorts.imported_strokes import read_strokes
from holdshort.analysis.cohorts.recorded_strokes import strokes_of
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, InputStatus, gather, read_each
from holdshort.analysis.explaining import Explanation, Onset, explanations, help_onsets
from holdshort.files.arguments import PathLike, Paths
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.lab.sessions import open_model, own_model
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import telling


class Explanations(InputStatus):
    data: Origin
    note: str
    predictions: list[Explanation]
    help: list[Onset]


class _Explained(NamedTuple):
    origin: str
    predictions: list[Explanation]
    help: list[Onset]
    windows_s: tuple[float, ...]


@telling
def explain(
    inputs: Paths,
    *,
    model: PathLike | None = None,
    block: str | None = None,
    stroke: int | None = None,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
) -> Explanations:
    """Split each prediction into its features' Shapley shares, and give the cause of each step up of help.

    Args:
        inputs: Recordings, folders of them, or tables.
        model: The model to explain. By default it is the one that was played with, which a table lacks.
        block: Only the block of this name.
        stroke: Only this stroke of a block, counted from 1.
        options: How to read a table: its encoding, decimal mark and sheet.
        jobs: The number of processes, which never changes a result. With 0, it is chosen by the work.

    Returns:
        A dict.

        - `predictions`: for each scored stroke, its `subject`, `block`, `stroke`, `label`, `scorer`, `p_stroke` and
          `p_state`. Its `log_odds` are the sum of a `base` and the features' `shares`, which `by_sensor` groups.
        - `help`: for each step up of adaptive help, the same of the last stroke before it; the `step`, the `belief`,
          the seconds into the block and the session (`at_s`, `session_s`), and its `cause`, which `why` puts in words.
        - `data` and `note`: whether people or simulated players made the strokes.

        `ok` is false if a damaged recording was `skipped`. `excluded` lists what the study's exclusions left out, and
        `warnings` all else to be aware of.
    """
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
