"""The tables of a cohort, their data dictionary, and their CSV files."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from classifiers.models.table import CORE_FEATURES
from holdshort.analysis.dictionary import LAB_OUTCOME, TABLES, describe_column
from holdshort.analysis.rows.recording import STROKE_FEATURES, RecordingRows, Row, origin_of
from holdshort.files.tables.writer import write_table
from holdshort.version import __version__

_KEYS = ("subject", "session", "protocol", "condition")
_LAST = ("reasons", "flags", "simulated")


class Tidy(NamedTuple):
    columns: list[str]
    rows: list[list[object]]  # None marks what is missing.


def tidy(name: str, rows: Sequence[Row]) -> Tidy:
    names = dict.fromkeys([*_KEYS, *(column for row in rows for column in row), "simulated"])
    columns = [column for column in names if column not in _LAST] + [last for last in _LAST if last in names]
    for feature in (*STROKE_FEATURES, "sensor_window_s") if name == "strokes" and rows else ():
        if feature not in CORE_FEATURES and all(math.isnan(row[feature]) for row in rows):
            columns.remove(feature)
    return Tidy(columns, [[_cell(row.get(column, _unsaid(row, column))) for column in columns] for row in rows])


def tidy_tables(recordings: Sequence[RecordingRows]) -> dict[str, Tidy]:
    """Every table, even one with no rows, and last the dictionary of their columns."""
    tables = {name: tidy(name, [row for item in recordings for row in item.tables[name]]) for name in TABLES}
    entries: list[list[object]] = []
    for name, table in tables.items():
        for column in table.columns:
            about = describe_column(column, name)
            entries.append([name, column, about.kind, about.unit or None, about.description])
    return tables | {"dictionary": Tidy(["table", "column", "type", "unit", "description"], entries)}


def write_csv(folder: Path, recordings: Sequence[RecordingRows]) -> None:
    tables = {name: table for name, table in tidy_tables(recordings).items() if table.rows}
    tables["dictionary"].rows[:] = [row for row in tables["dictionary"].rows if row[0] in tables]
    for name, table in tables.items():
        write_table(folder / f"{name}.csv", *table)
    about = TABLES | {"dictionary": "What each column means, with its type and unit."}
    lines = [
        *(f"{name}.csv: {about[name]}" for name in tables),
        "",
        "The files are UTF-8, with commas between cells and a point for decimals. An empty cell is missing.",
        "Read `subject` as text, or 007 becomes 7. Text that a spreadsheet would run as a formula has an",
        "apostrophe before it, which Holdshort removes when it reads the file.",
    ]
    write_readme(folder / "README.txt", recordings, lines)


def write_readme(path: Path, recordings: Sequence[RecordingRows], lines: Sequence[str]) -> None:
    """It opens with where the data came from."""
    made = f"Recordings of the Holdshort air-traffic touch game, exported by version {__version__}."
    path.write_bytes("\n".join([origin_of(recordings)[1], "", made, "", *lines, ""]).encode())


def note_exclusions(readme: Path, excluded: Sequence[Row]) -> None:
    lines = [
        f"{row['subject']}{f', game {game}' if (game := row['game']) else ''}: {' '.join(row['reason'].split())}"
        for row in excluded
    ]
    if lines:
        heading = f"\nExcluded from the study, and left out of this export ({len(lines)}):"
        readme.write_bytes(readme.read_bytes() + "\n".join([heading, *lines, ""]).encode())


def _unsaid(row: Row, column: str) -> int | None:
    """An outcome of a lab's rules that never came up in a finished game came up 0 times."""
    return 0 if column.startswith(LAB_OUTCOME) and row.get("completed") else None


def _cell(value: object) -> object:
    if isinstance(value, dict):  # The reason for each empty measure.
        names: dict[str, list[str]] = {}
        for name, reason in value.items():
            names.setdefault(reason, []).append(name)
        value = [f"{', '.join(own)}: {reason}" for reason, own in names.items()]
    if isinstance(value, list):
        return " | ".join(value) or None
    return None if isinstance(value, float) and math.isnan(value) else value
