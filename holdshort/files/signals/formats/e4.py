"""Empatica E4 exports: a file for each signal, with its start in line 1 and its rate in line 2."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np

from holdshort.files.signals.clock import is_unix, parse_date
from holdshort.files.signals.model import Channel, Contents, Marker, Samples, check_rate
from holdshort.files.signals.names import words
from holdshort.files.signals.source import Source, table_of
from holdshort.files.tables.cells import listed, shown
from holdshort.files.tables.decoding import decode, line_count
from holdshort.files.tables.numbers import parse
from holdshort.files.tables.table import Table
from holdshort_base.errors import InputError

UNITS = {"bvp": "", "eda": "us", "temp": "°C", "ibi": "s"}
_MEMBER = re.compile(r"(bvp|eda|temp|ibi|tags)(?:_.*)?\.csv(?:\.gz|\.bz2)?|.*_(bvp|eda|temp|ibi|tags)\.csv")
_FILLED_LINE = re.compile(r'[^\s,"][^\r\n]*')
_AGAIN = "Export the session again, and don't save its files from a spreadsheet."


def recognises(source: Source) -> bool:
    """Any folder or zip that no other format has claimed; or a file that starts with a lone date, and then no other."""
    if source.members is not None:
        return True
    rows = [cells for line in source.head[:20] if (cells := _cells(line))]
    if len(rows) < 2 or _moment(rows[0][0]) is None or _moment(rows[1][0]) is not None:
        return False
    return set(rows[0]) <= {rows[0][0], "IBI"}


def _cells(line: str) -> list[str]:
    """The filled cells, without the quotation marks that another program may have added."""
    return [cell for part in line.split(",") if (cell := part.strip().strip('"'))]


def _next_row(text: str, at: int = 0) -> tuple[str, int]:
    """The first cell of the next line that has one, and where that line ends."""
    line = _FILLED_LINE.search(text, at)
    return ("".join(_cells(line[0])[:1]), line.end()) if line else ("", len(text))


def read(source: Source) -> Contents:
    path = source.path
    if source.members is not None:
        return _read_members(path, source.members)
    named = [word for word in words(path.name) if word in UNITS]
    if not named and (others := {"acc", "hr"} & set(words(path.name))):
        raise InputError(
            f"{path} is the E4's {others.pop().upper()} file, and holds no pulse wave or skin conductance. "
            "Give the folder that it is in."
        )
    text = source.take_text()
    return _assemble({named[0] if len(named) == 1 else "1": lambda: (path, text)})


def _read_members(path: Path, members: Mapping[str, Callable[[], bytes]]) -> Contents:
    names: dict[str, list[str]] = {}
    for name in members:
        if match := _MEMBER.fullmatch(name.rpartition("/")[2].casefold()):
            names.setdefault(match[1] or match[2], []).append(name)
    if not names.keys() & UNITS.keys():
        raise InputError(
            f"{path} is not an Empatica E4 export: it has no BVP.csv or EDA.csv. Nor does it hold EmbracePlus, "
            "EmotiBit or BIDS files. For any other format, give the file itself, unpacked from its zip."
        )

    def text_of(kind: str) -> tuple[Path, str]:
        if len(names[kind]) > 1:
            raise InputError(f"{path} holds both {listed(names[kind][:2])}. Keep one session in it.")
        return path / names[kind][0], decode(members[names[kind][0]](), path / names[kind][0])[0]

    # With no beats found, the device leaves IBI.csv empty.
    filled = [kind for kind in names if kind not in ("ibi", "bvp", "eda") or members[names[kind][0]]().strip()]
    return _assemble({kind: partial(text_of, kind) for kind in filled})


def _assemble(files: dict[str, Callable[[], tuple[Path, str]]]) -> Contents:
    contents = Contents("Empatica E4")
    for kind, text_of in files.items():
        if kind != "tags":
            load = partial(_samples, kind, text_of, contents)
            contents.channels.append(Channel(kind.upper(), load, kind if kind in UNITS else None, (f"{kind}.csv",)))
    try:
        contents.markers["tags"] = _tags(*files["tags"]()) if "tags" in files else []
    except InputError as error:
        contents.marker_fault = str(error)
    return contents


def _tags(path: Path, text: str) -> list[Marker]:
    tags: list[Marker] = []
    for number, line in enumerate(text.splitlines(), 1):
        if cells := _cells(line):
            if (moment := _moment(cells[0])) is None:
                raise InputError(f"{path}, line {number}: {shown(line)} is not a time. Mend or delete it.")
            tags.append((moment[0], f"tag {len(tags) + 1}"))
    return tags


def _moment(cell: str) -> tuple[float, bool] | None:
    """Seconds since 1970, and whether the time zone is known: a date as text doesn't state it."""
    number = parse(cell, ".")
    if number is not None:
        return (number, True) if is_unix(number) else None
    return parse_date(cell.strip())


def _samples(kind: str, text_of: Callable[[], tuple[Path, str]], contents: Contents) -> Samples:
    path, text = text_of()

    def table_after(at: int, *names: str) -> Table:
        """A header of our own takes the place of the device's, so that messages name the true lines."""
        return table_of("\n" * (line_count(text[:at]) - 1) + ",".join(names) + text[at:], path, names, ".")

    first, at = _next_row(text)
    if (start := _moment(first)) is None:
        raise InputError(
            f"{path}, line 1: {shown(first)} is not the start time of an Empatica E4 export. "
            f"If this is a plain table, give the file rather than its folder. Otherwise: {_AGAIN}"
        )
    start_s, contents.zoned = start
    if kind == "ibi":
        table = table_after(at, "time", "interval")
        samples = Samples(start_s + table.numbers("time"), table.numbers("interval"), 0.0, "s", start_s=start_s)
    else:
        second, at = _next_row(text, at)
        rate_hz = parse(second, ".") if second else None
        if rate_hz is None:
            raise InputError(f"{path}, line 2: {shown(second)} is not a sampling rate. {_AGAIN}")
        check_rate(rate_hz, f"{path}, line 2", _AGAIN)
        table = table_after(at, "sample")
        samples = Samples(start_s + np.arange(len(table)) / rate_hz, table.numbers("sample"), rate_hz, UNITS.get(kind))
    contents.warnings += table.warnings
    return samples
