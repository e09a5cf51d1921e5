"""Statistics of a long table: segments within subjects, and groups between them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from holdshort.analysis.statistics.long_table import (
    averaged,
    chosen_segments,
    grouped,
    labels_of,
    matching_rows,
    one_spelling,
    refuse_repeats,
)
from holdshort.analysis.statistics.mixed import mixed_design
from holdshort.analysis.statistics.repeated import MAX_SEGMENTS, repeated_measures
from holdshort.files.tables.cells import clean, fold, shown
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort.files.tables.reader import read_table
from holdshort.study.exclusions import stale_table
from holdshort_base.errors import InputError


def stats(
    table: Path | str,
    measure: str,
    *,
    segments: Sequence[str] | None = None,
    where: Mapping[str, object] | None = None,
    between: str | None = None,
    options: TableOptions = AUTOMATIC,
) -> dict[str, Any]:
    """Compare `measure` across the segments of a table that has one row a subject and segment.

    `segments` chooses and orders them. `where` keeps the rows that have each given value in its column.
    `between` names the column that says which group a subject is in; the table then needs no segments.
    """
    conditions = {column: clean(str(value)) for column, value in (where or {}).items()}
    expected = ["subject", "segment" if between is None else between, measure, *conditions]
    data = read_table(table, expect=expected, options=options)
    numbers, rows = data.numbers(measure), matching_rows(data, conditions)
    subjects = labels_of(data, "subject", rows)
    segmented = between is None or data.has("segment")
    labels = one_spelling(data, "Segment", labels_of(data, "segment", rows)) if segmented else ["all"] * len(rows)
    chosen = chosen_segments(data, list(dict.fromkeys(labels)), segments)
    if len(chosen) > MAX_SEGMENTS:
        raise InputError(f"{data.path}: {len(chosen):,} segments are past the limit of {MAX_SEGMENTS}. Choose fewer.")
    if between is not None:
        if fold(between) in ("subject", "segment", fold(measure)):
            raise InputError(f"--between needs the column of the groups, such as condition, and not {between!r}.")
        subjects, group_of = grouped(data, between, rows, subjects, labels)
    refuse_repeats(data, measure, rows, subjects, labels, {label for own in chosen.values() for label in own})
    cells = averaged(data, chosen, subjects, labels, numbers[rows].tolist())
    try:
        result = repeated_measures(*cells) if between is None else mixed_design(*cells, group_of)
    except InputError as error:
        raise InputError(f"{data.path}: {error}") from None
    if not result["n"]:
        counts = Counter(label for label, value in zip(cells[1], cells[2], strict=True) if not math.isnan(value))
        found = ", ".join(f"{shown(name)} has {counts[name]}" for name in chosen)
        raise InputError(
            f"{data.path}: no subject has a value of {measure!r} in every segment ({found}). "
            "Check the segments' spelling, or choose some with --segments."
        )
    if between is not None and len(result["groups"]) < 2:
        raise InputError(
            f"{data.path}: in column {between!r}, only the group {shown(result['groups'][0]['name'])} has subjects "
            "with every segment. A comparison needs two: check --where and --segments, or leave out --between."
        )
    return {
        "measure": fold(measure),
        "where": conditions,
        **({} if between is None else {"between_column": fold(between)}),
        "averaged": {name: own for name, own in chosen.items() if own != [name]},
        **result,
        "warnings": [*stale_table(Path(table)), *data.warnings, *result["warnings"]],
    }
