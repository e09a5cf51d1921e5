"""Plain tables: a column for each signal, timed by a column or by a stated rate."""

from contextlib import suppress
from functools import partial

import numpy as np

from holdshort.files.signals.clock import Clock, read_clock
from holdshort.files.signals.model import Channel, Contents, Samples
from holdshort.files.signals.names import is_time, kind_of, unit_of
from holdshort.files.signals.padding import without_blank_rows
from holdshort.files.signals.source import Source
from holdshort.files.tables.cells import fold, listed
from holdshort.files.tables.reader import read_table
from holdshort.files.tables.table import Table
from holdshort.files.tables.truths import truth
from holdshort_base.errors import InputError

NAME = "table"


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> Contents:
    if source.data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return read_plain(read_table(source.path, options=source.options, repeats=True), source)
    return read_plain(source.table(), source)


def read_plain(table: Table, source: Source) -> Contents:
    contents = Contents(NAME, warnings=table.warnings, takes_time=True)
    columns, rate = _time_columns(table, source.time), source.rate
    for column in columns[:1]:
        table = without_blank_rows(table, column)
    clock = _clock(table, columns, source, contents.warnings)
    if clock is None:
        if rate is None and not any(kind_of(table.title(name)) for name in table.columns):
            raise InputError(
                f"{table.path} holds no pulse or skin conductance signal by name, and has no time column. "
                f"Its columns are {listed(table.columns)}. If one of them is such a signal, name it with "
                "--bvp or --eda, and give --rate or --time."
            )
        if rate is None:
            raise InputError(
                f"{table.path} has no time column; its columns are {listed(table.columns)}. "
                "Give the samples a second with --rate, or name the column with --time."
            )
    t_s = np.arange(len(table)) / (rate or 1) if clock is None else clock.t_s
    contents.keeps_zero, contents.zoned = True, clock is not None and clock.zoned
    simulated = table.has("simulated") and any(map(truth, set(table.text("simulated").tolist())))

    def load(name: str) -> Samples:
        unit = unit_of(table.unit(name)) or unit_of(table.title(name))
        return Samples(t_s, table.numbers(name), rate, unit, stamped=clock is not None, simulated=simulated)

    numbered = any(name.isdigit() for name in table.columns)
    for position, name in enumerate(table.columns, 1):
        if name not in (columns if len(columns) == 1 else ()):
            aliases = (table.title(name), *(() if numbered else (str(position),)))
            contents.channels.append(Channel(name, partial(load, name), kind_of(table.title(name)), aliases))
    return contents


def _time_columns(table: Table, time: str | None) -> list[str]:
    if time is None:
        return [name for name in table.columns if is_time(table.title(name))]
    by_position = {str(position): name for position, name in enumerate(table.columns, 1)}
    if table.has(time):
        return [fold(time)]
    if fold(time) == "none" or time in by_position:
        return [by_position[time]] if time in by_position else []
    raise InputError(f"{table.path} has no column {time!r} for --time. Its columns are {listed(table.columns)}.")


def _clock(table: Table, columns: list[str], source: Source, notes: list[str]) -> Clock | None:
    """Of several columns of time, the finest, provided that all that can be read tell the same story."""
    if len(columns) < 2:
        return read_clock(table, columns[0], source.time_unit, source.rate, notes) if columns else None
    found = []
    for column in columns:
        own_notes: list[str] = []
        with suppress(InputError):
            if clock := read_clock(table, column, source.time_unit, source.rate, own_notes):
                found.append((column, clock, own_notes))
    lengths_s = [clock.t_s[-1] - clock.t_s[0] for _, clock, _ in found]
    if not found or np.ptp(lengths_s) > 1 + 0.002 * max(lengths_s):
        raise InputError(
            f"{table.path}: any of {listed(columns)} could hold the time. "
            "Choose with --time, or give --time none with --rate."
        )
    column, clock, own_notes = min(found, key=lambda one: (round(np.std(np.diff(one[1].t_s)), 3), not one[1].zoned))
    notes += [f"{table.path}: of {listed(columns)}, the time is taken from {column!r}. --time chooses.", *own_notes]
    return clock
