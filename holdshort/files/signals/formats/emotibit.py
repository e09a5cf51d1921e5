"""EmotiBit DataParser's files: one for each type tag, with a stamp for each sample."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from holdshort.files.signals.clock import UNIX_S, read_clock
from holdshort.files.signals.model import Channel, Contents, Samples
from holdshort.files.signals.padding import without_blank_rows
from holdshort.files.signals.source import Source, table_of
from holdshort.files.tables.cells import listed
from holdshort.files.tables.decoding import decode, glimpse
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

# Of the three pulses, the first that is there is used: green light suffers least from movement.
_TAGS = {"PG": "bvp", "PI": "bvp", "PR": "bvp", "EA": "eda", "T1": "temp", "T0": "temp", "TH": "temp"}
_NOTES = "UN"
_DEVICE_TIME = "EmotiBitTimestamp"
_MEMBER = re.compile(rf".*_({'|'.join([*_TAGS, _NOTES])})\.csv(?:\.gz|\.bz2)?", re.IGNORECASE)
_HEADER = re.compile(rf"{_DEVICE_TIME}.*TypeTag", re.IGNORECASE)


def recognises(source: Source) -> bool:
    if source.members is None:
        return any(map(_HEADER.search, source.head[:8]))
    return any(_HEADER.search(glimpse(read())) for name, read in source.members.items() if _MEMBER.fullmatch(name))


def read(source: Source) -> Contents:
    contents = Contents("EmotiBit")
    tables: dict[str, Callable[[], Table]] = {}
    if source.members is None:
        table = source.table(expect=[_DEVICE_TIME])
        tag = next(filter(table.has, [*_TAGS, _NOTES]), None) or str(table.text("TypeTag")[-1]).upper()
        tables[tag] = lambda: table
    names: dict[str, str] = {}
    for name, content in (source.members or {}).items():
        if match := _MEMBER.fullmatch(name):
            if (tag := match[1].upper()) in names:
                raise InputError(f"{source.path} holds both {listed([names[tag], name])}. Keep one recording in it.")
            names[tag], tables[tag] = name, partial(_table, source, source.path / name, content)
    for tag in [*_TAGS, *sorted(tables.keys() - {*_TAGS, _NOTES})]:
        if tag in tables:
            spare = any(channel.kind == _TAGS.get(tag) for channel in contents.channels)
            load = partial(_samples, tables[tag], tag, contents.warnings)
            contents.channels.append(Channel(tag, load, _TAGS.get(tag), spare=spare))
    if _NOTES in tables:
        try:
            notes = tables[_NOTES]()
            contents.markers["notes"] = list(zip(_times(notes).tolist(), notes.text(notes.columns[-1]), strict=True))
        except InputError as error:
            contents.marker_fault = str(error)
    return contents


def _table(source: Source, path: Path, content: Callable[[], bytes]) -> Table:
    return table_of(decode(content(), path, source.options.encoding)[0], path, [_DEVICE_TIME], source.options.decimal)


def _times(table: Table) -> Floats:
    """The computer's time, if the device was ever in touch with one. Otherwise the time since it was switched on."""
    for column in ("LocalTimestamp", "EpochTimestamp"):
        if table.has(column) and table.is_numeric(column):
            t_s = table.numbers(column)
            if ((t_s > UNIX_S[0]) & (t_s < UNIX_S[1])).all() and (len(t_s) < 2 or np.ptp(t_s) > 0):
                return t_s
    clock = read_clock(table, _DEVICE_TIME, "ms", None, [])
    assert clock is not None  # Its unit is given.
    return clock.t_s


def _samples(open_table: Callable[[], Table], tag: str, warnings: list[str]) -> Samples:
    table = without_blank_rows(open_table(), _DEVICE_TIME)
    values, t_s = table.numbers(tag if table.has(tag) else table.columns[-1]), _times(table)
    warnings += table.warnings
    return Samples(t_s, values, None, "us" if tag == "EA" else None, stamped=True)
