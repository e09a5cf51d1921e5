"""Statistics of a long table: segments within subjects, and groups between them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NotRequired, TypedDict, final

import numpy as np

from holdshort.analysis.cohorts.recordings import ORIGIN_NOTES
from holdshort.analysis.statistics.long_table import (
    averaged,
    chosen_segments,
    columns_by_segment,
    counting_rows,
    grouped,
    labels_of,
    matching_rows,
    one_spelling,
    refuse_repeats,
    table_origin,
)
from holdshort.analysis.statistics.mixed import MixedDesign, mixed_design
from holdshort.analysis.statistics.repeated import MAX_SEGMENTS, RepeatedMeasures, repeated_measures
from holdshort.files.tables.cells import clean, fold, shown
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.files.tables.reader import Table, read_table
from holdshort.study.exclusions import stale_table
from holdshort_base.errors import InputError


class Asked(TypedDict):
    measure: str
    where: dict[str, str]
    between_column: NotRequired[str]
    averaged: dict[str, list[str]]


@final
class WithinStats(Asked, RepeatedMeasures):
    pass


@final
class MixedStats(Asked, MixedDesign):
    pass


def stats(
    table: Path | str,
    measure: str,
    *,
    segments: Sequence[str] | None = None,
    where: Mapping[str, object] | None = None,
    between: str | None = None,
    contrasts: Sequence[tuple[str, str]] = (),
    options: TableOptions = AUTOMATIC,
) -> WithinStats | MixedStats:
    """Compare `measure` across the segments of a table that has one row a subject and segment.

    Args:
        table: A CSV or xlsx file with the columns `subject`, `segment` and the measure. Or one with a row a
            subject, as `subjects.csv` is, where the column `assigned.D` holds the segment D of the measure `assigned`.
        measure: The column to analyse.
        segments: The segments to compare, in order. By default all are.
        where: Keeps the rows that have each given value in its column.
        between: The column that says which group a subject is in. The table then needs no segments.
        contrasts: The only pairs to test and correct for: of groups with `between`, and otherwise of segments.
        options: The table's encoding, decimal mark and sheet, where they cannot be told.

    Returns:
        What was asked (`measure`, `where`, `between_column`, and the repeats that were `averaged`); who was analysed
        (`n`, `subjects`, `left_out`); each of the `segments` described; the t tests in `pairs`; and `warnings`.
        Without `between`, the repeated-measures ANOVA: `f`, `df`, `p`, `p_gg` and so on, with `reasons` for each that
        is None. With it, the `groups`, and the effects `between`, `within` and `interaction`. docs/statistics.md
        defines every figure.
    """
    conditions = {column: clean(str(value)) for column, value in (where or {}).items()}
    data, wide = _read(Path(table), measure, between, list(conditions), options)
    rows = counting_rows(data, matching_rows(data, conditions), [*conditions, between or ""])
    if wide:
        # Another protocol's games, in an export of several, are no segments of these rows.
        wide = {name: column for name, column in wide.items() if np.isfinite(data.numbers(column)[rows]).any()} or wide
        values = np.concatenate([data.numbers(column)[rows] for column in wide.values()])
        labels, rows = [name for name in wide for _ in rows], np.tile(rows, len(wide))
    else:
        values, segmented = data.numbers(measure)[rows], between is None or data.has("segment")
        labels = one_spelling(data, "Segment", labels_of(data, "segment", rows)) if segmented else ["all"] * len(rows)
    subjects = labels_of(data, "subject", rows)
    chosen = chosen_segments(data, list(dict.fromkeys(labels)), segments)
    if len(chosen) > MAX_SEGMENTS:
        raise InputError(f"{data.path}: {len(chosen):,} segments are past the limit of {MAX_SEGMENTS}. Choose fewer.")
    if between is not None:
        if fold(between) in ("subject", "segment", fold(measure)):
            raise InputError(f"--between needs the column of the groups, such as condition, and not {between!r}.")
        subjects, group_of = grouped(data, between, rows, subjects, labels)
    refuse_repeats(data, measure, rows, subjects, labels, {label for own in chosen.values() for label in own})
    cells = averaged(data, chosen, subjects, labels, values.tolist())
    asked: Asked = {
        "measure": fold(measure),
        "where": conditions,
        "averaged": {name: own for name, own in chosen.items() if own != [name]},
    }
    result: WithinStats | MixedStats
    try:
        if between is None:
            result = WithinStats({**asked, **repeated_measures(*cells, contrasts=contrasts)})
        else:
            mixed = mixed_design(*cells, group_of, contrasts=contrasts)
            result = MixedStats({**asked, "between_column": fold(between), **mixed})
    except InputError as error:
        raise InputError(f"{data.path}: {error}") from None
    if not result["n"]:
        counts = Counter(label for label, value in zip(cells[1], cells[2], strict=True) if not math.isnan(value))
        found = ", ".join(f"{shown(name)} has {counts[name]}" for name in chosen)
        raise InputError(
            f"{data.path}: no subject has a value of {measure!r} in every segment ({found}). "
            "Check the segments' spelling, or choose some with --segments."
        )
    if "groups" in result and len(result["groups"]) < 2:
        raise InputError(
            f"{data.path}: in column {between!r}, only the group {shown(result['groups'][0]['name'])} has subjects "
            "with every segment. A comparison needs two: check --where and --segments, or leave out --between."
        )
    origin = table_origin(data, rows)
    note = [ORIGIN_NOTES[origin]] if origin in ("simulated", "mixed") else []
    result["warnings"][:0] = [*stale_table(Path(table)), *note, *data.warnings]
    return result


def _read(
    path: Path, measure: str, between: str | None, others: Sequence[str], options: TableOptions
) -> tuple[Table, dict[str, str]]:
    """The table; and if it has a column for each segment of the measure, those columns."""
    try:
        return read_table(path, expect=["subject", between or "segment", measure, *others], options=options), {}
    except InputError as lacking:
        try:
            data = read_table(path, expect=["subject", *([between] if between else []), *others], options=options)
        except InputError:
            raise lacking from None
        if wide := {} if data.has("segment") else columns_by_segment(data, measure):
            return data, wide
        if between is None and data.has(measure) and data.has("condition") and not data.has("segment"):
            raise InputError(
                f"{path} has no column 'segment'. To compare its conditions, give --between condition."
            ) from None
        raise
