"""Continuous workload: how well ratings can be predicted for people whom the model has not seen."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from adaptation.metrics import MAX_VALUE
from adaptation.physiology.cms import PUBLISHED_WEIGHTS
from classifiers.models.table import BOOKKEEPING
from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES, InputStatus, gather
from holdshort.analysis.dictionary import COLUMNS
from holdshort.analysis.measures import MEASURES, SCORE
from holdshort.analysis.results.workload import STROKE_MEANS, Fitted, Rated, fit, rated_games
from holdshort.analysis.rows.recording import origin_of, read_cohort
from holdshort.analysis.statistics.long_table import table_origin
from holdshort.files.arguments import PathLike, Paths, as_names, output_file
from holdshort.files.tables.cells import fold, listed
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.files.tables.reader import Table, read_table
from holdshort.files.tables.writer import write_table
from holdshort_base.errors import InputError

_SAME_THING = 0.98  # A column that follows the rating this closely is probably a rating too.


class RegressResult(Fitted, InputStatus):
    data: str
    note: str
    predictions: str | None


def regress(
    inputs: Paths,
    *,
    rating: str | None = None,
    features: str | Iterable[str] | None = None,
    scale: Sequence[float] | None = None,
    predictions: PathLike | None = None,
    options: TableOptions = AUTOMATIC,
    jobs: int = 0,
) -> RegressResult:
    """Regress ratings on features, from recordings or from one table, holding out whole subjects.

    Args:
        inputs: Recordings, folders of them, or one table with a column `subject`.
        rating: The column to predict. Default: the first questionnaire's score, or a table's column `rating`.
        features: The columns to predict it from. Default: the stroke means and the measures of CMS, or every
            numeric column of a table that is no bookkeeping.
        scale: The lowest and the highest possible rating in a table. Default: 0 and 1.
        predictions: A CSV file to write each held-out prediction to.
        options: The table's encoding, decimal mark and sheet.
        jobs: The number of processes, or 0 to choose it by the work. It never changes a result.

    Returns:
        data, note: `human`, `simulated`, `mixed` or `unstated`, and a sentence that says so.
        rating, range: The column, and the ends of its scale. All figures are on that scale taken as 0 to 1.
        features, relative: The features, and those of them that are less the subject's practice or first rest.
        subjects, rows, folds: How many there were.
        constant, models: The `rmse`, `rmse_ci95`, `rmse_by_subject` and `predictions` of the training mean, and of
            each model by name. A model also has its `gain` over the constant, `gain_ci95` and `beats_constant`.
        best: The best model that beats the constant, or None.
        observed: Each row's `subject`, `segment` and `rating`, in the order of the predictions.
        predictions: The file that was written, or None.
        ok, skipped, excluded, warnings: Whether every recording could be read; those that could not, each with its
            `reason`; what the study leaves out; and what else to know.
    """
    found, names, rating = gather(inputs, tables=True), as_names(features), rating and fold(rating)
    target = None if predictions is None else output_file(predictions, found.tables)
    if found.tables and len(found.tables) + len(found.folders) > 1:
        raise InputError(f"{found.tables[0]}: a table cannot be joined to other inputs here. Give it alone.")
    status: InputStatus = {"ok": True, "skipped": [], "excluded": [], "warnings": found.warnings}
    if found.tables:
        table = read_table(found.tables[0], expect=["subject", rating or "rating"], options=options)
        rated = _from_table(table, rating or "rating", names, scale)
        origin = table_origin(table, np.arange(len(table)))
        note = ORIGIN_NOTES[origin]
    elif scale is not None:
        raise InputError("A recording holds the scale of its own ratings. Leave out --scale.")
    else:
        each = read_cohort(found, jobs, wider=not set(names) <= {*STROKE_MEANS, *PUBLISHED_WEIGHTS})
        rated, status = rated_games(each.results, rating, names), each.status
        origin, note = origin_of(each.results)
    result = fit(rated)
    if target:
        _write(target, result, origin)
    warnings = status["warnings"] + result["warnings"]
    return {
        "data": origin,
        "note": note,
        **result,
        "predictions": str(target) if target else None,
        **status,
        "warnings": warnings,
    }


def _from_table(table: Table, rating: str, names: Sequence[str], scale: Sequence[float] | None) -> Rated:
    subjects, ratings = table.text("subject"), table.numbers(rating)
    for row in np.flatnonzero(subjects == "")[:1]:
        raise InputError(f"{table.path}, line {table.line(int(row))}: the subject is empty. Fill it in on every row.")
    if scale is not None and not (len(scale) == 2 and -MAX_VALUE < scale[0] < scale[1] < MAX_VALUE):
        raise InputError("--scale needs the lowest possible rating and then the highest, such as --scale 0 100.")
    low, high = (0.0, 1.0) if scale is None else map(float, scale)
    for row in np.flatnonzero((ratings < low) | (ratings > high))[:1]:
        raise InputError(
            f"{table.path}, line {table.line(int(row))}: the rating {ratings[row]:g} is not between {low:g} "
            f"and {high:g}. Give the ends of its scale, such as --scale 0 100."
        )
    if rating in names or "subject" in names:
        raise InputError("The subject and the rating cannot be features too. Take them out of --features.")
    names = names or [name for name in table.columns if name != rating and _is_feature(table, name)]
    if not names:
        raise InputError(
            f"{table.path}: it has no numeric column to predict from. Its columns are {listed(table.columns)}."
        )
    features, warnings = {name: table.numbers(name) for name in names}, []
    for name, values in features.items():
        for row in np.flatnonzero(np.abs(values) > MAX_VALUE)[:1]:
            raise InputError(
                f"{table.path}, line {table.line(int(row))}, column {name!r}: {values[row]:g} is not "
                "possible here. If it is missing, leave it empty."
            )
        pair = np.array([values, ratings])[:, np.isfinite(values + ratings)]
        if pair.size > 4 and np.ptp(pair, axis=1).all() and abs(np.corrcoef(pair)[0, 1]) > _SAME_THING:
            warnings.append(f"{name} follows the rating almost exactly. If it is a rating too, choose --features.")
    segments = table.text("segment").tolist() if table.has("segment") else [None] * len(table)
    return Rated(rating, (low, high), subjects.tolist(), segments, ratings, features, [], table.warnings + warnings)


def _is_feature(table: Table, name: str) -> bool:
    """Not another rating, nor a column that says which game this was: either gives the answer away."""
    placing = name in BOOKKEEPING or name in ("segment", "place", "attempt", "start_s", "end_s", "length_s", "cohort")
    placing = placing or name.startswith(("difficult_", "stray_")) or name in ("mean_pace", "late_pace")
    rates = name.endswith("_in_play") or (name not in COLUMNS and name not in MEASURES and SCORE.fullmatch(name))
    return not (placing or rates or name.startswith(("column ", "unnamed"))) and table.is_numeric(name)


def _write(path: Path, result: Fitted, origin: str) -> None:
    models = {"constant": result["constant"], **result["models"]}
    rows = (
        [*row.values(), *(model["predictions"][at] for model in models.values()), origin]
        for at, row in enumerate(result["observed"])
    )
    write_table(path, ["subject", "segment", "rating", *models, "data"], rows)
