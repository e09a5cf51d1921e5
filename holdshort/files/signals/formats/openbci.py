"""The OpenBCI GUI's text files: remarks that start with %, then rows with a sample counter and a time of arrival."""

import re
from functools import partial

import numpy as np

from holdshort.files.signals.clock import UNIX_S
from holdshort.files.signals.model import Channel, Contents, Samples, check_rate, onsets
from holdshort.files.signals.padding import without_blank_rows
from holdshort.files.signals.source import Source
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Floats, Ints
from holdshort_base.errors import InputError

_RATE = re.compile(r"%\s*Sample Rate\s*=\s*([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)
_PULSE = "analog channel 0"  # Pin D11, which the GUI's pulse widget reads.
_MARKERS = "marker channel"


def recognises(source: Source) -> bool:
    return any(line.lstrip().startswith("%OpenBCI") for line in source.head[:8])


def read(source: Source) -> Contents:
    remarks = [at for at, line in enumerate(source.head[:40]) if line.lstrip().startswith("%")]
    stated = next(filter(None, (_RATE.search(source.head[at]) for at in remarks)), None)
    if stated is None and source.rate is None:
        raise InputError(f"{source.path} has no line %Sample Rate. Give the samples a second with --rate.")
    rate_hz = float(stated[1].replace(",", ".")) if stated else source.rate or 0.0
    check_rate(rate_hz, f"{source.path}, %Sample Rate", "Mend that line.")
    table = source.table(range(remarks[-1] + 1))
    table = without_blank_rows(table, _stamp_column(table))
    contents = Contents("OpenBCI", warnings=table.warnings)
    places = _places(table)
    stamps_s = _stamps_s(table)
    every = np.arange(places[-1] + 1)
    t_s = every / rate_hz if stamps_s is None else np.interp(every, places, stamps_s)

    def load(name: str) -> Samples:
        values = np.full(len(t_s), np.nan)
        values[places] = table.numbers(name)
        return Samples(t_s, values, rate_hz, "counts" if "analog" in name else None, stamped=stamps_s is not None)

    for position, name in enumerate(table.columns, 1):
        if name == _MARKERS:
            contents.markers["markers"] = onsets(t_s[places], np.nan_to_num(table.numbers(name)))
        elif position > 1 and "timestamp" not in name:
            kind = "bvp" if name == _PULSE and len(np.unique(table.text(name))) > 10 else None
            contents.channels.append(Channel(name, partial(load, name), kind, (str(position),)))
    return contents


def _places(table: Table) -> Ints:
    """Each row's place among the samples that were taken. The counter wraps round, and jumps where some were lost."""
    counter = table.numbers(table.columns[0])
    steps = np.diff(counter)
    usual = float(np.median(steps)) if len(steps) else 0.0  # With the Daisy board it counts in twos.
    if usual not in (1, 2) or np.mean(steps == usual) < 0.8 or not ((counter >= 0) & (counter < 256)).all():
        return np.arange(len(table))
    wrap = 256 if counter.max() > 200 else counter.max() - counter.min() + usual
    return np.concatenate(([0], np.cumsum(np.maximum(steps % wrap // usual, 1)))).astype(int)


def _stamp_column(table: Table) -> str:
    """Files without names have it last, if at all."""
    return "timestamp" if table.has("timestamp") else table.columns[-1]


def _stamps_s(table: Table) -> Floats | None:
    """Unix time, in seconds or milliseconds as the version has it."""
    column = _stamp_column(table)
    if not table.is_numeric(column):
        return None
    stamps = table.numbers(column)
    fitting = (t_s for t_s in (stamps, stamps / 1000) if ((t_s > UNIX_S[0]) & (t_s < UNIX_S[1])).all())
    return next((t_s for t_s in fitting if t_s[-1] > t_s[0]), None)
