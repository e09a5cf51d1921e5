"""Thought Technology BioGraph text exports: channels at the export's rate, or beat intervals."""

import re
from functools import partial

from holdshort.files.signals.clock import RATE_TOLERANCE, read_clock
from holdshort.files.signals.model import Channel, Contents, Samples, check_rate, typical_rate_hz
from holdshort.files.signals.names import kind_of, words
from holdshort.files.signals.source import Source
from holdshort_base.errors import InputError

_CHANNELS = re.compile(r"Export Channel Data with rate of ([0-9][0-9 ]{0,9}(?:[.,][0-9]+)?) samples per second")
_INTERVALS = "Interval Data Export"
_HEADER = re.compile(r" *Time *[,;\t]", re.IGNORECASE)
# Under the names stand the sensors' own rates, with no time beside them. They are not the export's rate.
_SENSOR_RATES = re.compile(r" *[,;\t]")
_AGAIN = "Export it again from BioGraph, with the time column."


def recognises(source: Source) -> bool:
    return bool(_CHANNELS.match(_title(source))) or _title(source).startswith(_INTERVALS)


def read(source: Source) -> Contents:
    path, lines = source.path, source.head
    header = next((at for at, line in enumerate(lines[:-1]) if _HEADER.match(line)), None)
    if header is None:
        raise InputError(f"{path} has no header line that starts with Time. {_AGAIN}")
    table = source.table({*range(header), *([header + 1] if _SENSOR_RATES.match(lines[header + 1]) else ())}, ["time"])
    contents = Contents("BioGraph", warnings=table.warnings, keeps_zero=True, zoned=False)
    clock = read_clock(table, "time", "s", None, contents.warnings)
    assert clock is not None  # Its unit is given.
    names = [name for name in table.columns if name != "time"]

    if stated := _CHANNELS.match(_title(source)):
        rate_hz = check_rate(float(stated[1].replace(",", ".").replace(" ", "")), f"{path}, line 1", _AGAIN)
        found_hz = typical_rate_hz(clock.t_s)
        if found_hz and abs(found_hz / rate_hz - 1) > RATE_TOLERANCE:
            raise InputError(f"{path}, line 1 states {rate_hz:g} Hz, but its times give {found_hz:.4g} Hz. {_AGAIN}")

        def channel(name: str) -> Samples:
            return Samples(clock.t_s, table.numbers(name), rate_hz, "us" if kind_of(name) == "eda" else None)

        contents.channels = [Channel(name, partial(channel, name), kind_of(name)) for name in names]
    else:

        def intervals(name: str) -> Samples:
            return Samples(clock.t_s, table.numbers(name) / 1000, 0.0, "s", start_s=0.0)

        contents.channels = [Channel(name, partial(intervals, name), "ibi") for name in names if "ibi" in words(name)]
    return contents


def _title(source: Source) -> str:
    return " ".join(next((line for line in source.head if line.strip() and not line.startswith("sep=")), "").split())
