"""Stroke tables and point tables from elsewhere."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from adaptation.metrics import MAX_VALUE, SHAPE_FEATURES, Features, Measures
from classifiers.models.table import BOOKKEEPING, CORE_FEATURES, StrokeTable, Texts, run_numbers, run_slices
from holdshort.files.tables.reader import Table, TableOptions, read_table
from holdshort_base.arrays import Floats, Ints
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part

KEYS = ("subject", "block", "label")
POINT_COLUMNS = ("stroke", "t", "x", "y")
MAX_STROKE_S = 3600.0
_STEP_BACK_S = 0.05  # A clock may step back this little.
_LONGEST_USUAL_S = 30.0


def read_strokes(
    path: Path, options: TableOptions, warnings: list[str], metrics: Sequence[Part] = ()
) -> tuple[StrokeTable, tuple[str, ...]]:
    """The strokes, and the names of the table's further feature columns. `metrics` also measure a point table."""
    table = read_table(path, expect=KEYS, options=options)
    keys = {name: _filled(table, name) for name in KEYS}
    keys["label"] = np.char.lower(keys["label"])
    keys["session"] = table.text("session") if table.has("session") else np.full(len(table), str(path))
    order = _by_first_appearance(keys["subject"], keys["session"])
    further: tuple[str, ...]
    if all(map(table.has, POINT_COLUMNS)) and not all(map(table.has, CORE_FEATURES)):
        rows, features = _from_points(table, keys, order, metrics, warnings)
        further = tuple(name for name in features if name not in CORE_FEATURES)
    elif any(map(table.has, CORE_FEATURES)):
        further = _further_columns(table, warnings)
        names = [name for name in CORE_FEATURES if table.has(name)] + list(further)
        rows, features = order, {name: _numbers(table, name)[order] for name in names}
    else:
        raise InputError(
            f"{path}: beside subject, block and label, a stroke table needs energy, delay and duration, and a point "
            f"table needs stroke, t, x and y. Its columns are: {', '.join(table.columns[:20])}."
        )
    origin = np.full(len(table), "unstated")
    if table.has("simulated"):
        origin = np.where(
            table.truths("simulated"), "simulated", np.where(table.text("simulated") == "", origin, "human")
        )
    assisted = table.truths("assisted") if table.has("assisted") else np.zeros(len(table), dtype=bool)
    window_s = _numbers(table, "sensor_window_s") if table.has("sensor_window_s") else np.full(len(table), np.nan)
    warnings += table.warnings + _lost_zeros(table, keys["subject"])
    subject, session, block, label = (keys[name][rows] for name in ("subject", "session", "block", "label"))
    context = {name: column[rows] for name, column in _context(table).items()}
    strokes = StrokeTable(
        subject, session, block, label, origin[rows], assisted[rows], features, window_s[rows], context
    )
    return strokes, further


def _context(table: Table) -> dict[str, Any]:
    context: dict[str, Any] = {name: table.text(name) for name in ("stroke", "outcome", "device") if table.has(name)}
    if table.has("level_settings"):
        context["level"] = table.text("level_settings")
    if table.has("success") and not table.has("outcome"):
        stated = np.where(table.truths("success"), "assigned", "failed")
        context["outcome"] = np.where(table.text("success") == "", "", stated)
    numeric = (name for name in ("waiting", "help") if table.has(name) and table.is_numeric(name))
    return context | {name: table.numbers(name) for name in numeric}


def _lost_zeros(table: Table, subjects: Texts) -> list[str]:
    """A spreadsheet turns 001 into 1. They stay apart, since they may also be two people."""
    spellings: dict[str, list[str]] = {}
    for subject in np.unique(subjects).tolist():
        spellings.setdefault(re.sub(r"^0+(?=\d)|\.0+$", "", subject) if subject[0].isdigit() else subject, []).append(
            subject
        )
    if not (twins := [own for own in spellings.values() if len(own) > 1]):
        return []
    return [
        f"{table.path}: the subjects {' and '.join(map(repr, twins[0]))} may be one person whose ID lost its zeros in "
        f"a spreadsheet. If so there are {len(spellings)} people, not {sum(map(len, spellings.values()))}, and "
        "held-out figures flatter. Spell each ID in one way."
    ]


def _mistake(table: Table, row: int, name: str, problem: str) -> InputError:
    return InputError(f"{table.path}, line {table.line(int(row))}, column {name!r}: {problem}")


def _filled(table: Table, name: str) -> Texts:
    cells = table.text(name)
    for row in np.flatnonzero(cells == "")[:1]:
        raise _mistake(table, row, name, "the cell is empty. Fill it in on every row, or delete the row.")
    return cells


def _numbers(table: Table, name: str) -> Floats:
    values = table.numbers(name)
    for row in np.flatnonzero((np.abs(values) > MAX_VALUE) | ((values < 0) & (name in CORE_FEATURES)))[:1]:
        raise _mistake(table, row, name, f"{values[row]:g} is not possible here. If it is missing, leave it empty.")
    return values


def _further_columns(table: Table, warnings: list[str]) -> tuple[str, ...]:
    others = [name for name in table.columns if name not in BOOKKEEPING and name not in CORE_FEATURES]
    # A column with no name, which the reader calls by its place, is the row number that pandas and R write.
    numeric = tuple(
        name for name in others if table.is_numeric(name) and not (name.isdigit() or name.startswith("unnamed"))
    )
    if unused := [name for name in others if name not in numeric]:
        warnings.append(f"{table.path}: these columns are not used as features: {', '.join(unused[:20])}.")
    return numeric


def _by_first_appearance(subjects: Texts, sessions: Texts) -> Ints:
    """An order that brings each session's rows together, and keeps them in their own order."""
    pairs = np.unique(subjects, return_inverse=True)[1] * len(subjects) + np.unique(sessions, return_inverse=True)[1]
    _, first, index = np.unique(pairs, return_index=True, return_inverse=True)
    return np.argsort(first[index], kind="stable")


def _from_points(
    table: Table, keys: dict[str, Texts], order: Ints, metrics: Sequence[Part], warnings: list[str]
) -> tuple[Ints, dict[str, Floats]]:
    points = np.column_stack([_numbers(table, name) for name in "txy"])
    whole = np.asarray(np.isfinite(points).all(axis=1))
    if not whole.all():
        first = table.line(int(np.argmin(whole)))
        warnings.append(
            f"{table.path}: {(~whole).sum()} points lack t, x or y, and are left out; the first is on line {first}."
        )
    order = order[whole[order]]
    blocks = run_numbers(*(keys[name][order] for name in ("subject", "session", "block")))
    measured: list[Features] = []
    lasts, lift_s, overlaps, measures = [], 0.0, [], Measures(metrics)
    paused = table.truths("after_pause") if table.has("after_pause") else np.zeros(len(table), dtype=bool)
    for stroke in run_slices(run_numbers(blocks, _filled(table, "stroke")[order])):
        rows = order[stroke]
        t_s = points[rows, 0]
        for at in np.flatnonzero(np.diff(t_s) < -_STEP_BACK_S)[:1]:
            raise _mistake(table, rows[at + 1], "t", "time runs backwards within a stroke. Put the rows in time order.")
        if t_s[-1] - t_s[0] > MAX_STROKE_S:
            raise _mistake(table, rows[-1], "t", f"this stroke lasts over {MAX_STROKE_S:g} s. Give t in seconds.")
        follows = stroke.start > 0 and blocks[stroke.start - 1] == blocks[stroke.start] and not paused[rows[0]]
        if follows and t_s[0] < lift_s - _STEP_BACK_S:
            follows = False
            overlaps.append(table.line(int(rows[0])))
        measures = measures if follows else Measures(metrics)
        measured.append(measures.of([(t, x, y) for t, x, y in points[rows].tolist()]))
        lift_s = float(t_s.max())
        lasts.append(rows[-1])
    names = dict.fromkeys([*CORE_FEATURES, *SHAPE_FEATURES, *(name for row in measured for name in row)])
    features = {name: np.array([row.get(name, np.nan) for row in measured]) for name in names}
    if measured and (usual_s := np.median(features["duration"])) > _LONGEST_USUAL_S:
        raise InputError(
            f"{table.path}: a typical stroke would last {usual_s:g} s. Is t in milliseconds? Give it in seconds."
        )
    if len(overlaps) > np.isfinite(features["delay"]).sum() + 1:
        raise InputError(
            f"{table.path}, line {overlaps[0]}, column 't': t restarts with each stroke, or most, so the strokes have "
            "no delay. Within a block, t must run on from stroke to stroke: add each stroke's start time to it."
        )
    if overlaps:
        warnings.append(
            f"{table.path}: {len(overlaps)} strokes begin before the one before them ends, so they have no delay and "
            f"are not scored; the first is on line {overlaps[0]}. Within a block, t must run on from stroke to stroke."
        )
    return np.array(lasts, dtype=int), features
