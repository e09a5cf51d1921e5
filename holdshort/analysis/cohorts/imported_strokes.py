"""Stroke tables and point tables from elsewhere."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from adaptation.metrics import MAX_VALUE, SHAPE_FEATURES, Features, Measures
from classifiers.models.model import CORE_FEATURES
from classifiers.models.table import BOOKKEEPING, UNLABELLED, StrokeTable, Texts, run_numbers, run_slices
from holdshort.analysis.cohorts.point_order import Traced, clock_restarts, in_order, strokes_in
from holdshort.analysis.cohorts.spellings import doubled_subjects
from holdshort.files.pointer.layouts import NAMES, OWN, Layout, column_for, find_layout
from holdshort.files.pointer.points import STEP_BACK_S, TRIAL_START, Points, read_points, rows_as_made
from holdshort.files.tables.cells import listed
from holdshort.files.tables.grid import missing_columns
from holdshort.files.tables.reader import Table, TableOptions, read_table
from holdshort.study.names import natural
from holdshort_base.arrays import Floats, Ints
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part

KEYS = ("subject", "block", "label")
MAX_STROKE_S = 3600.0
_SHORTEST_USUAL_S, _LONGEST_USUAL_S = 0.02, 30.0


def read_strokes(
    path: Path, options: TableOptions, warnings: list[str], metrics: Sequence[Part] = ()
) -> tuple[StrokeTable, tuple[str, ...]]:
    """The strokes, and the names of the table's further feature columns. `metrics` also measure a point table."""
    table = read_table(path, expect=KEYS, options=options, repeats=True, optional=True)
    further: tuple[str, ...]
    if layout := None if all(map(table.has, CORE_FEATURES)) else find_layout(table):
        _refuse_repeats(table, [*layout.columns, *(column_for(table, key) or key for key in NAMES)])
        points = read_points(table, layout)
        if points.listed:
            used, own_rows = np.unique(points.rows, return_inverse=True)
            table, points = table.only(np.isin(np.arange(len(table)), used)), replace(points, rows=own_rows)
        keys = _keys(table) if layout.program == OWN else _foreign_keys(table, layout, points)
        rows, features = _from_points(table, layout, points, keys, metrics)
        further = tuple(name for name in features if name not in CORE_FEATURES)
    elif any(map(table.has, CORE_FEATURES)):
        _refuse_repeats(table, table.columns)
        keys, further = _keys(table), _further_columns(table, warnings)
        rows = _by_first_appearance(keys["subject"], keys["session"])
        names = [name for name in CORE_FEATURES if table.has(name)] + list(further)
        features = {name: _numbers(table, name)[rows] for name in names}
    else:
        raise InputError(
            f"{path}: beside subject, block and label, a stroke table needs energy, delay and duration, and a point "
            "table needs stroke, t, x and y. PsychoPy's mouse.time, mouse.x and mouse.y will do, as will mousetrap's "
            f"timestamps, xpos and ypos, or jsPsych's mouse_tracking_data. Its columns are {listed(table.columns)}."
        )
    origin = np.full(len(table), "unstated")
    if table.has("simulated"):
        origin = np.where(
            table.truths("simulated"), "simulated", np.where(table.text("simulated") == "", origin, "human")
        )
    assisted = table.truths("assisted") if table.has("assisted") else np.zeros(len(table), dtype=bool)
    window_s = _numbers(table, "sensor_window_s") if table.has("sensor_window_s") else np.full(len(table), np.nan)
    warnings += table.warnings + doubled_subjects(path, keys["subject"].tolist())
    subject, session, block, label = (keys[name][rows] for name in ("subject", "session", "block", "label"))
    context = {name: column[rows] for name, column in _context(table).items()}
    context["untimed"] = np.full(len(rows), float(layout is not None and "delay" not in features))
    strokes = StrokeTable(
        subject, session, block, label, origin[rows], assisted[rows], features, window_s[rows], context
    )
    return strokes, further


def _refuse_repeats(table: Table, names: Sequence[str]) -> None:
    if repeated := [name for name in names if table.has(f"{name} (2)")]:
        raise InputError(
            f"{table.path}: more than one column is named {listed(repeated)}. "
            "Give each column a name of its own; letter case does not count."
        )


def _sessions(table: Table) -> Texts:
    return table.text("session") if table.has("session") else np.full(len(table), str(table.path))


def _keys(table: Table) -> dict[str, Texts]:
    if absent := [name for name in KEYS if not table.has(name)]:
        raise missing_columns(table.path, absent, table.columns)
    keys = {name: _filled(table, name) for name in KEYS}
    return keys | {"label": np.char.lower(keys["label"]), "session": _sessions(table)}


def _foreign_keys(table: Table, layout: Layout, points: Points) -> dict[str, Texts]:
    """Another program's file may be one subject's, and know nothing of blocks or labels."""
    columns = {key: name for key in NAMES if (name := column_for(table, key))}
    found = {key: table.text(name) for key, name in columns.items()}
    notes = [f"{key} from {table.title(name)!r}" for key, name in columns.items() if key != name and key in KEYS]
    subjects = set(found["subject"].tolist()) - {""} if "subject" in found else set()
    if len(subjects) > 1:
        _filled(table, columns["subject"])
    else:  # A program that is ended early leaves its last row without it.
        notes += [] if subjects else ["subject from the file's name"]
        found["subject"] = np.full(len(table), subjects.pop() if subjects else table.path.stem)
    labels = np.char.lower(found.get("label", np.full(len(table), "")))
    notes += ["no label where a column 'label' or 'condition' gives none"] * bool((labels == "").any())
    if "block" not in found:
        blocks = np.ones(len(table), int)
        if points.listed and "stroke" in found and table.is_numeric(columns["stroke"]):
            blocks += _recounts(found["subject"], table.numbers(columns["stroke"]), rows_as_made(table, points))
        notes.append("a new block where the trials are counted again" if blocks.max() > 1 else "one block a subject")
        found["block"] = blocks.astype(str)
    table.warnings.append(f"{table.path}: read as {layout.program}'s{', with ' * bool(notes)}{', '.join(notes)}.")
    return found | {"label": np.where(labels == "", UNLABELLED, labels), "session": _sessions(table)}


def _recounts(subjects: Texts, trials: Floats, order: Ints) -> Ints:
    """For each row, how often its subject's trials have been counted from the start again."""
    found = np.zeros(len(order), int)
    for subject in np.unique(subjects):
        own = order[subjects[order] == subject]
        if len(np.unique(trials[own])) < len(own):
            found[own] = np.cumsum(np.diff(trials[own], prepend=-np.inf) < 0)
    return found


def _context(table: Table) -> dict[str, Texts | Floats]:
    context: dict[str, Texts | Floats] = {
        name: table.text(name) for name in ("stroke", "outcome", "device") if table.has(name)
    }
    if table.has("level_settings"):
        context["level"] = table.text("level_settings")
    if table.has("success") and not table.has("outcome"):
        stated = np.where(table.truths("success"), "assigned", "failed")
        context["outcome"] = np.where(table.text("success") == "", "", stated)
    numeric = (name for name in ("waiting", "help") if table.has(name) and table.is_numeric(name))
    return context | {name: table.numbers(name) for name in numeric}


def _mistake(table: Table, row: int, name: str, problem: str) -> InputError:
    return InputError(f"{table.place(name, int(row))}: {problem}")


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


def _stroke_names(table: Table, points: Points, keys: dict[str, Texts]) -> Texts:
    """Each row of lists is a stroke, so such rows are numbered where the table's own names do not tell them apart."""
    column = column_for(table, "stroke")
    if not points.listed:
        return _filled(table, column or "stroke")
    names = table.text(column) if column else np.full(len(table), "")
    distinct = set(zip(keys["subject"], keys["session"], keys["block"], names, strict=True))
    return names if len(distinct) == len(table) and "" not in names else np.arange(len(table)).astype(str)


def _traced(table: Table, points: Points, keys: dict[str, Texts]) -> tuple[list[list[Traced]], bool]:
    """Each session's strokes in order, and whether their times run on from one to the next."""
    names = _stroke_names(table, points, keys)
    subjects, sittings, *columns = (
        own[points.rows] for own in (keys["subject"], keys["session"], keys["block"], keys["label"], names)
    )
    order = _by_first_appearance(subjects, sittings)
    parts = [order[rows] for rows in run_slices(run_numbers(subjects[order], sittings[order]))]
    sessions = [strokes_in(own, points.values[:, 0], *columns) for own in parts]
    timed = not clock_restarts(sessions)
    sessions = [in_order(strokes, timed) for strokes in sessions]
    ordered = np.concatenate([stroke.points for strokes in sessions for stroke in strokes])
    if np.mean(ordered != np.arange(len(ordered))) > 0.5:  # Then the subjects' order says nothing either.
        sessions.sort(key=lambda own: [natural(str(key[own[0].points[0]])) for key in (subjects, sittings)])
    return sessions, timed


def _from_points(
    table: Table, layout: Layout, points: Points, keys: dict[str, Texts], metrics: Sequence[Part]
) -> tuple[Ints, dict[str, Floats]]:
    """The last row of each stroke, and the strokes' features."""
    sessions, timed = _traced(table, points, keys)
    paused = table.truths("after_pause") if table.has("after_pause") else np.zeros(len(table), dtype=bool)
    measured: list[Features] = []
    lasts, overlaps, time = [], [], layout.columns[0]
    for strokes in sessions:
        measures = Measures(metrics)
        for before, stroke in zip([None, *strokes], strokes, strict=False):
            first, last = points.rows[stroke.points[[0, -1]]].tolist()
            if stroke.end_s - stroke.start_s > MAX_STROKE_S:
                raise _mistake(table, last, time, f"this stroke lasts over {MAX_STROKE_S:g} s. Give t in seconds.")
            if before and (before.block != stroke.block or paused[first] or not timed):
                measures = Measures(metrics)
            elif before and stroke.start_s < before.end_s - STEP_BACK_S:
                measures = Measures(metrics)
                overlaps.append(first)
            measured.append(measures.of([(t, x, y) for t, x, y in points.values[stroke.points].tolist()]))
            lasts.append(last)
    names = dict.fromkeys([*CORE_FEATURES, *SHAPE_FEATURES, *(name for row in measured for name in row)])
    features = {name: np.array([row.get(name, np.nan) for row in measured]) for name in names}
    if (usual_s := np.median(features["duration"])) > _LONGEST_USUAL_S:
        raise InputError(
            f"{table.path}: a typical stroke would last {usual_s:g} s. Is t in milliseconds? Then call it t_ms."
        )
    if usual_s < _SHORTEST_USUAL_S and time != "t":
        raise InputError(
            f"{table.path}, column {time!r}: a typical stroke would last {usual_s:g} s. Save the whole path of each "
            f"trial (in PsychoPy, on every frame), with times in {'seconds' if layout.unit_s == 1 else 'milliseconds'}."
        )
    if not timed:
        problem = (
            f"{table.path}, column {time!r}: t restarts with each stroke, or most, so the strokes have no delay. "
            f"Give each trial's start, in the unit of t, in a column {TRIAL_START}."
        )
        if layout.program == OWN and not points.listed:
            raise InputError(problem)
        table.warnings.append(f"{problem} Without it, a model takes every delay to be the usual one.")
        del features["delay"]
    if overlaps:
        table.warnings.append(
            f"{table.path}: {len(overlaps)} strokes begin before the one before them ends, so they have no delay and "
            f"are not scored; the first is on {table.row_name(overlaps[0])}. Within a block, t must run on from stroke "
            "to stroke."
        )
    return np.array(lasts, dtype=int), features
