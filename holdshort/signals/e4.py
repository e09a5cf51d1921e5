"""Empatica E4 exports: a file for each signal, with its start in line 1 and its rate in line 2."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np

from classifiers.errors import InputError
from holdshort.signals.clock import UNIX_S, parse_date
from holdshort.signals.model import Channel, Contents, Samples, check_rate
from holdshort.signals.names import words
from holdshort.signals.plain import table_of
from holdshort.tables.cells import listed, shown
from holdshort.tables.compression import read_bytes
from holdshort.tables.decoding import decode
from holdshort.tables.numbers import parse

UNITS = {"bvp": "", "eda": "us", "temp": "°C", "ibi": "s"}
_MEMBER = re.compile(r"(bvp|eda|temp|ibi|tags)(?:_.*)?\.csv(?:\.gz|\.bz2)?|.*_(bvp|eda|temp|ibi|tags)\.csv")
_AGAIN = "Export the session again, and don't save its files from a spreadsheet."


def read_e4_folder(folder: Path) -> Contents:
    return _read_members(folder, {file.name: partial(read_bytes, file) for file in sorted(folder.iterdir())})


def read_e4_zip(path: Path, members: Mapping[str, bytes]) -> Contents:
    return _read_members(path, {name: partial(members.__getitem__, name) for name in members})


def is_e4_file(text: str) -> bool:
    """Whether it starts with a lone date and then something that is not one, as a signal's own file does."""
    lines = text[:200].splitlines()
    if len(lines) < 2 or _moment(lines[0].split(",")[0]) is None:
        return False
    cells = [cell.strip() for cell in lines[0].split(",")]
    return set(cells) <= {cells[0], "IBI"} and _moment(lines[1].split(",")[0]) is None


def read_e4_file(path: Path, text: str) -> Contents:
    named = [word for word in words(path.name) if word in UNITS]
    if not named and (others := {"acc", "hr"} & set(words(path.name))):
        raise InputError(
            f"{path} is the E4's {others.pop().upper()} file, and holds no pulse wave or skin conductance. "
            "Give the folder that it is in."
        )
    return _assemble({named[0] if len(named) == 1 else "1": (path, text)})


def _read_members(path: Path, members: Mapping[str, Callable[[], bytes]]) -> Contents:
    names: dict[str, str] = {}
    for name in members:
        base = PurePosixPath(name.replace("\\", "/")).name.casefold()
        if (match := _MEMBER.fullmatch(base)) and not base.startswith("."):  # macOS adds ._ twins.
            kind = match[1] or match[2]
            if kind in names:
                raise InputError(f"{path} holds both {listed([names[kind], name])}. Keep one session in it.")
            names[kind] = name
    if not names.keys() & UNITS.keys():
        raise InputError(
            f"{path} is not an Empatica E4 export: it has no BVP.csv or EDA.csv. "
            "For any other format, give the file itself, unpacked from its zip."
        )
    return _assemble(
        {kind: (path / name, decode(members[name](), path / name)[0]) for kind, name in names.items()}
    )


def _assemble(files: dict[str, tuple[Path, str]]) -> Contents:
    contents = Contents("Empatica E4")
    tags = files.pop("tags", None)
    starts = {}
    for kind, (path, text) in files.items():
        if text.strip():  # With no beats found, the device leaves IBI.csv empty.
            first = text[:200].splitlines()[0].split(",")[0]
            if (start := _moment(first)) is None:
                raise InputError(
                    f"{path}, line 1: {shown(first)} is not the start time of an Empatica E4 export. "
                    f"If this is a plain table, give the file rather than its folder. Otherwise: {_AGAIN}"
                )
            starts[kind] = start
    if not starts:
        return contents
    contents.origin_s, zoned = min(starts.values())
    if zoned:
        contents.start_unix_s = contents.origin_s
    for kind, (start_s, _) in starts.items():
        load = partial(_samples, kind, *files[kind], start_s - contents.origin_s, contents.warnings)
        name = kind.upper()
        contents.channels.append(Channel(name, load, kind if kind in UNITS else None, (files[kind][0].name,)))
    for number, line in enumerate(tags[1].splitlines() if tags else (), 1):
        if tags and line.strip():
            if (moment := _moment(line)) is None:
                raise InputError(f"{tags[0]}, line {number}: {shown(line)} is not a time. Mend or delete it.")
            contents.markers.append((moment[0] - contents.origin_s, f"tag {len(contents.markers) + 1}"))
    return contents


def _moment(cell: str) -> tuple[float, bool] | None:
    """Seconds since 1970, and whether the time zone is known: a date as text doesn't state it."""
    number = parse(cell, ".")
    if number is not None:
        return (number, True) if UNIX_S[0] < number < UNIX_S[1] else None
    return parse_date(cell.strip())


def _samples(kind: str, path: Path, text: str, start_s: float, warnings: list[str]) -> Samples:
    _, second, rest = [*re.split(r"\r\n?|\n", text, maxsplit=2), "", ""][:3]
    # A header of our own takes the place of the device's, so that messages name the true lines.
    if kind == "ibi":
        table = table_of(f"time,interval\n{second}\n{rest}", path, ("time", "interval"), ".")
        samples = Samples(start_s + table.numbers("time"), table.numbers("interval"), 0.0, "s")
    else:
        rate_hz = parse(second, ".")
        if rate_hz is None:
            raise InputError(f"{path}, line 2: {shown(second)} is not a sampling rate. {_AGAIN}")
        check_rate(rate_hz, f"{path}, line 2", _AGAIN)
        table = table_of(f"\nsample\n{rest}", path, ("sample",), ".")
        samples = Samples(
            start_s + np.arange(len(table)) / rate_hz, table.numbers("sample"), rate_hz, UNITS.get(kind)
        )
    warnings += table.warnings
    return samples
