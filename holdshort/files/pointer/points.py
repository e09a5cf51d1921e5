"""A table's points, in seconds, on a clock that runs on from trial to trial wherever the file allows that."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from holdshort.files.pointer.layouts import JSPSYCH, PSYCHOPY, Layout, column_for
from holdshort.files.pointer.lists import events_in, is_list, numbers_in
from holdshort.files.tables.numbers import is_missing
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Bools, Floats, Ints
from holdshort_base.errors import InputError

TRIAL_START = "trial_start"
STEP_BACK_S = 0.05  # A clock may step back this little.
_LARGEST = 1e30
_FEWEST_PIXELS = 50  # A screen is no wider than this from its middle in PsychoPy's other units.


@dataclass(frozen=True)
class Points:
    rows: Ints
    """The table's row that each point comes from."""
    values: Floats
    """t in seconds, x and y."""
    listed: bool
    """Whether each row is a stroke."""


def read_points(table: Table, layout: Layout) -> Points:
    """A row with no list, such as a page of instructions has, gives no points."""
    filled = islice((cell for cell in table.cells(layout.columns[0]) if not is_missing(cell)), 200)
    if listed := layout.program == JSPSYCH or any(map(is_list, filled)):
        trials = _trials(table, layout)
        rows, values = np.repeat(np.arange(len(table)), [len(trial) for trial in trials]), np.vstack(trials)
    else:
        rows, values = np.arange(len(table)), np.column_stack([table.numbers(name) for name in layout.columns])
    for at, column in np.argwhere(np.abs(values) > _LARGEST)[:1]:
        place = table.place(layout.columns[column % len(layout.columns)], int(rows[at]))
        raise InputError(f"{place}: {values[at, column]:g} is not possible here. If it is missing, leave it empty.")
    whole = np.asarray(np.isfinite(values).all(axis=1))
    if not whole.any():
        raise InputError(f"{table.path}: no row has a point with a time in {layout.columns[0]!r}. Export it again.")
    if not whole.all():
        table.warnings.append(
            f"{table.path}: {(~whole).sum()} points lack t, x or y, and are left out; the first is on "
            f"{table.row_name(int(rows[whole.argmin()]))}."
        )
    rows, values = rows[whole], values[whole]
    values[:, 0] *= layout.unit_s
    values[:, 0] += _trial_starts_s(table, layout, rows, values[:, 0])[rows]
    if layout.program == PSYCHOPY and np.abs(values[:, 1:]).max() <= _FEWEST_PIXELS:
        table.warnings.append(
            f"{table.path}: its positions are too small for pixels, and may be PsychoPy's height or norm units. "
            "Calibrate on these files themselves: a model that was fitted on pixels does not apply to them."
        )
    return Points(rows, values, listed)


def _trials(table: Table, layout: Layout) -> list[Floats]:
    def parsed(name: str, parse: Callable[[str], Floats]) -> list[Floats]:
        found = []
        for row, cell in enumerate(table.cells(name)):
            try:
                found.append(parse(cell))
            except ValueError as error:
                raise InputError(f"{table.place(name, row)}: {error}") from None
        return found

    if layout.program == JSPSYCH:
        return parsed(layout.columns[0], events_in)
    trials = list(zip(*(parsed(name, numbers_in) for name in layout.columns), strict=True))
    for row, (t, x, y) in enumerate(trials):
        if not len(t) == len(x) == len(y):
            raise InputError(
                f"{table.place(layout.columns[0], row)}: there are {len(t)} times for {len(x)} x and {len(y)} y. "
                "Mend or delete the row."
            )
    return [np.column_stack(trial) for trial in trials]


def rows_as_made(table: Table, points: Points) -> Ints:
    """The rows that have points, in the order in which each person made them."""
    used, first_s, last_s = _spans_s(points.rows, points.values[:, 0])
    return np.asarray(used[np.concatenate(_in_time(_sittings(table)[used], first_s, last_s))])


def _spans_s(rows: Ints, t_s: Floats) -> tuple[Ints, Floats, Floats]:
    """The rows that have points, with the first and last time of each."""
    used, firsts = np.unique(rows, return_index=True)
    return used, np.minimum.reduceat(t_s, firsts), np.maximum.reduceat(t_s, firsts)


def _sittings(table: Table) -> Ints:
    """A number for each row. Rows of different numbers do not share a clock."""
    names = (name for name in (column_for(table, "subject"), "session", "run_id") if name and table.has(name))
    keys = np.column_stack([np.full(len(table), ""), *map(table.text, names)])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def _follows(order: Ints, first_s: Floats, last_s: Floats) -> Bools:
    return first_s[order[1:]] >= last_s[order[:-1]] - STEP_BACK_S


def _in_time(sittings: Ints, first_s: Floats, last_s: Floats) -> list[Ints]:
    """Each sitting's trials by time. If they would then overlap, the clock restarts, and the file's order stands."""
    order = np.argsort(sittings, kind="stable")
    found: list[Ints] = []
    for own in np.split(order, np.flatnonzero(np.diff(sittings[order])) + 1):
        by_time = own[np.argsort(first_s[own], kind="stable")]
        found.append(by_time if (~_follows(by_time, first_s, last_s)).sum() <= 0.02 * len(own) else own)
    return found


def _trial_starts_s(table: Table, layout: Layout, rows: Ints, t_s: Floats) -> Floats:
    """What to add to each row's times. It is zero where they run on already, or where the file does not tell."""
    if table.has(TRIAL_START):
        starts_s = table.numbers(TRIAL_START) * layout.unit_s
        for row in rows[np.isnan(starts_s[rows])][:1]:
            raise InputError(f"{table.place(TRIAL_START, int(row))}: the cell is empty. Fill it in, or delete the row.")
        return np.zeros(len(table)) if (t_s >= starts_s[rows] - STEP_BACK_S).all() else starts_s
    if layout.program == JSPSYCH and table.has("time_elapsed"):
        return _jspsych_starts_s(table, rows, t_s)
    if layout.program == PSYCHOPY:
        return _psychopy_starts_s(table, layout.columns[0].removesuffix(".time"), rows, t_s)
    return np.zeros(len(table))


def _jspsych_starts_s(table: Table, rows: Ints, t_s: Floats) -> Floats:
    """A trial began a response time before its end. If it went on after the response, it began as the last ended."""
    used, _, last_s = _spans_s(rows, t_s)
    ends_s, moved_s, before_s = table.numbers("time_elapsed") / 1000, np.zeros(len(table)), np.zeros(len(table))
    moved_s[used] = last_s
    for own in _in_time(_sittings(table), ends_s - moved_s, ends_s):
        before_s[own[1:]] = ends_s[own[:-1]]
    rt_s = table.numbers("rt") / 1000 if table.has("rt") and table.is_numeric("rt") else np.nan * ends_s
    return np.nan_to_num(np.fmin(np.where(moved_s <= rt_s + STEP_BACK_S, ends_s - rt_s, before_s), ends_s - moved_s))


def _psychopy_starts_s(table: Table, mouse: str, rows: Ints, t_s: Floats) -> Floats:
    used, first_s, last_s = _spans_s(rows, t_s)
    sittings = _sittings(table)[used]

    def runs_on(starts_s: Floats) -> bool:
        """Most trials will do, since a file may hold two runs of one person."""
        span_s = starts_s + first_s, starts_s + last_s
        follows = np.concatenate([_follows(own, *span_s) for own in _in_time(sittings, *span_s)])
        return bool(np.isfinite(starts_s).all() and follows.sum() >= 0.8 * len(follows))

    if not runs_on(np.zeros(len(used))):
        # Some versions give the mouse's own start on the routine's clock, where it is no use.
        for name in (f"{mouse}.started", "trial.started", "thisrow.t"):
            if table.has(name) and table.is_numeric(name) and runs_on(table.numbers(name)[used]):
                table.warnings.append(f"{table.path}: each trial's times are counted from its {table.title(name)!r}.")
                return table.numbers(name)
    return np.zeros(len(table))
