"""The tables of a cohort, their data dictionary, and the README that goes with them."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from classifiers.models.model import CORE_FEATURES
from holdshort.analysis.dictionary import TABLES, Column, describe_column, text
from holdshort.analysis.measures import LAB_OUTCOME
from holdshort.analysis.rows.recording import STROKE_FEATURES, RecordingRows, origin_of
from holdshort.analysis.rows.row import Row
from holdshort.study.exclusions import Excluded
from holdshort.version import __version__

_KEYS = ("subject", "session", "protocol", "condition")
_ALWAYS = ("design", "visit", "status", "simulated")
_LAST = ("reasons", "flags", *_ALWAYS)


class Tidy(NamedTuple):
    columns: list[str]
    rows: list[list[object]]  # None marks what is missing.
    about: list[Column]  # One a column.


def tidy(name: str, rows: Sequence[Row]) -> Tidy:
    names = dict.fromkeys([*_KEYS, *(column for row in rows for column in row), *_ALWAYS])
    columns = [column for column in names if column not in _LAST] + [last for last in _LAST if last in names]
    for feature in (*STROKE_FEATURES, "sensor_window_s") if name == "strokes" and rows else ():
        if feature not in CORE_FEATURES and all(_cell(row[feature]) is None for row in rows):
            columns.remove(feature)
    cells = [[_cell(row.get(column, _unsaid(row, column))) for column in columns] for row in rows]
    return Tidy(columns, cells, [describe_column(column, name) for column in columns])


def tidy_tables(recordings: Sequence[RecordingRows], subjects: Tidy) -> dict[str, Tidy]:
    """Every table, even one with no rows, and last the dictionary of their columns."""
    tables = {"subjects": subjects}
    for name in (name for name in TABLES if name not in tables):
        tables[name] = tidy(name, [row for item in recordings for row in item.tables[name]])
    entries: list[list[object]] = []
    for name, table in tables.items():
        for column, about in zip(table.columns, table.about, strict=True):
            entries.append([name, column, about.kind, about.unit or None, about.description])
    return tables | {"dictionary": Tidy(["table", "column", "type", "unit", "description"], entries, [text("")] * 5)}


def filled_tables(recordings: Sequence[RecordingRows], subjects: Tidy) -> dict[str, Tidy]:
    tables = {name: table for name, table in tidy_tables(recordings, subjects).items() if table.rows}
    tables["dictionary"].rows[:] = [row for row in tables["dictionary"].rows if row[0] in tables]
    return tables


def write_readme(path: Path, recordings: Sequence[RecordingRows], lines: Sequence[str]) -> None:
    """It opens with where the data came from."""
    made = f"Recordings of the Holdshort air-traffic touch game, exported by version {__version__}."
    if any(recorded.member.anonymous for recorded in recordings):
        made += "\nThis export is anonymous: its codes are random, and it has no dates, notes or free text."
    path.write_bytes("\n".join([origin_of(recordings)[1], "", made, "", *lines, ""]).encode())


def note_exclusions(readme: Path, excluded: Sequence[Excluded], anonymous: bool) -> None:
    lines = [
        f"{row['subject']}{f', game {game}' if (game := row['game']) else ''}: {' '.join(str(row['reason']).split())}"
        for row in excluded
    ]
    if lines:
        heading = f"\nExcluded from the study, and left out of this export ({len(lines)}):"
        readme.write_bytes(
            readme.read_bytes() + "\n".join([heading, *(["They are not named."] if anonymous else lines), ""]).encode()
        )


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
