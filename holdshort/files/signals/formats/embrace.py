"""Empatica EmbracePlus raw data: Avro files, each a stretch of the day, read by fastavro."""

import io
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypedDict, cast

import numpy as np

from holdshort.files.signals.model import Channel, Contents, Samples, check_rate
from holdshort.files.signals.source import Source, damaged
from holdshort.files.tables.cells import listed
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

_MAGIC = b"Obj\x01"
_SENSORS = {"bvp": ("bvp", None), "eda": ("eda", "us"), "temperature": ("temp", "°C")}


class _Sensor(TypedDict):
    timestampStart: int
    samplingFrequency: float
    values: list[float]
    tagsTimeMicros: list[int]  # Only this, for the button.


class _Record(TypedDict):
    """As the maker's schema has it. A record of another kind fails on its first missing key."""

    deviceSn: str
    rawData: dict[str, _Sensor]


class _Stretch(NamedTuple):
    device: str
    sensors: dict[str, tuple[float, float, Floats]]  # Start, rate and values.
    tags_s: list[float]


def recognises(source: Source) -> bool:
    return source.data.startswith(_MAGIC) or bool(_files(source))


def read(source: Source) -> Contents:
    contents, stretches = Contents("EmbracePlus"), []
    files = _files(source) or {source.path: lambda: source.data}
    faults = []
    for path, content in files.items():
        try:
            stretches += _stretches(path, content())
        except InputError as error:
            faults.append(error)
    if len(faults) == len(files):
        raise faults[0]
    contents.warnings += [f"{fault} It is left out." for fault in faults]
    if len(devices := sorted({stretch.device for stretch in stretches})) > 1:
        raise InputError(f"{source.path} holds files of the devices {listed(devices)}. Keep one subject's in it.")
    for name, (kind, unit) in _SENSORS.items():
        # By its start, so that a file that was copied twice counts once.
        if parts := {part[0]: part for stretch in stretches if (part := stretch.sensors.get(name))}:
            ordered = [parts[start_s] for start_s in sorted(parts)]
            contents.channels.append(Channel(name, partial(_joined, source.path, ordered, unit), kind))
    tags_s = sorted({at_s for stretch in stretches for at_s in stretch.tags_s})
    contents.markers["tags"] = [(at_s, f"tag {number}") for number, at_s in enumerate(tags_s, 1)]
    return contents


def _files(source: Source) -> dict[Path, Callable[[], bytes]]:
    return {source.path / name: read for name, read in (source.members or {}).items() if name.lower().endswith(".avro")}


def _stretches(path: Path, data: bytes) -> list[_Stretch]:
    import fastavro

    try:
        records = cast(list[_Record], list(fastavro.reader(io.BytesIO(data))))
    except Exception as error:  # On a damaged file, fastavro raises whatever its parsing runs into.
        raise damaged(path, "a block of Avro data") from error
    if not records:
        raise damaged(path, "it ends before its samples")
    try:
        return [_stretch(record) for record in records]
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError(f"{path} is an Avro file, but not EmbracePlus raw data. Give those in raw_data/v6.") from None


def _stretch(record: _Record) -> _Stretch:
    raw = record["rawData"]
    sensors = {
        name: (sensor["timestampStart"] / 1e6, float(sensor["samplingFrequency"]), np.array(sensor["values"], float))
        for name in _SENSORS
        if (sensor := raw.get(name)) and sensor["values"]
    }
    tags_s = [at_us / 1e6 for at_us in tags.get("tagsTimeMicros", ())] if (tags := raw.get("tags")) else []
    return _Stretch(str(record.get("deviceSn", "")), sensors, tags_s)


def _joined(path: Path, parts: list[tuple[float, float, Floats]], unit: str | None) -> Samples:
    times_s = [
        start_s + np.arange(len(values)) / check_rate(rate_hz, path, "The file may be damaged.")
        for start_s, rate_hz, values in parts
    ]
    return Samples(np.concatenate(times_s), np.concatenate([part[2] for part in parts]), parts[0][1], unit)
