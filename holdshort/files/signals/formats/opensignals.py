"""PLUX OpenSignals text exports: a JSON header, then each device's columns of converter counts."""

import json
import re
from functools import partial

import numpy as np
from pydantic import BaseModel, Field, TypeAdapter

from holdshort.files.signals.model import Channel, Contents, Samples, check_rate
from holdshort.files.signals.names import kind_of
from holdshort.files.signals.source import Source, table_of
from holdshort.files.tables.table import Table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

# PLUX's transfer function for these devices' EDA sensors is 3 V / 0.12 or 3.3 V / 0.132: both are 25 µS.
FULL_SCALE_US = 25.0
KNOWN_DEVICES = {"bioplux", "bioplux_exp", "biosignalsplux", "biosignalspluxsolo", "rachimeter", "channeller"}
KNOWN_DEVICES |= {"swifter", "bitalino_rev", "bitalino_riot"}
_AGAIN = "Export it again from OpenSignals as text."


class _Device(BaseModel):
    device: str = ""
    position: int = 0
    rate_hz: float = Field(alias="sampling rate")
    column: list[str] = Field(min_length=1, max_length=100)
    sensor: list[str]
    label: list[str] = []
    resolution: list[int]
    converted: bool = Field(False, alias="convertedValues")


def recognises(source: Source) -> bool:
    return source.head[0].startswith("# OpenSignals Text File Format")


def read(source: Source) -> Contents:
    path, text = source.path, source.take_text()
    _, header, rest = [*re.split(r"\r\n?|\n", text, maxsplit=2), "", ""][:3]
    try:
        found = TypeAdapter(dict[str, _Device]).validate_python(json.loads(header.removeprefix("#")))
    except (ValueError, RecursionError):
        raise InputError(f"{path}, line 2: the description of the devices can't be read. {_AGAIN}") from None
    devices = sorted(found.values(), key=lambda device: device.position)
    keys = [f"column {number}" for number in range(1, 1 + sum(len(device.column) for device in devices))]
    if not keys or not rest.startswith("# EndOfHeader"):
        raise InputError(f"{path}, line 3: expected a device above, and # EndOfHeader here. {_AGAIN}")
    # A header of our own takes the place of the device's, so that messages name the true lines.
    table = table_of("\n\n" + "\t".join(keys) + rest.removeprefix("# EndOfHeader"), path, keys, ".")
    contents = Contents("OpenSignals", warnings=table.warnings)
    before = 0
    for number, device in enumerate(devices, 1):
        check_rate(device.rate_hz, f"{path}, line 2", _AGAIN)
        count = len(device.sensor)
        if not count <= min(len(device.column), len(device.resolution)):
            raise InputError(f"{path}, line 2: there are more sensors than columns or resolutions. {_AGAIN}")
        t_s = _times(table, keys[before], device)
        before += len(device.column)
        for back, sensor in zip(range(-count, 0), device.sensor, strict=True):  # The sensors come last.
            name = device.column[back] if len(devices) == 1 else f"{number}:{device.column[back]}"
            load = partial(_samples, table, keys[before + back], t_s, device, back)
            aliases = (name, sensor, str(before + back + 1), *device.label[back:][:1])
            contents.channels.append(Channel(f"{name} ({sensor})", load, kind_of(sensor), aliases))
    return contents


def _times(table: Table, key: str, device: _Device) -> Floats:
    """The first column numbers the packets, and wraps around. A jump in it is samples lost over the air."""
    steps = np.ones(len(table) - 1)
    if device.column[0] == "nSeq":
        numbers = table.numbers(key)
        if len(odd := np.flatnonzero(~((numbers >= 0) & (numbers < 2**32) & (numbers % 1 == 0)))):
            raise InputError(
                f"{table.path}, line {table.line(int(odd[0]))}: the packet number is not a count. {_AGAIN}"
            )
        wrap = 16 if device.device.startswith("bitalino") else 2 ** int(numbers.max()).bit_length()
        steps = np.maximum(np.diff(numbers) % wrap, 1)
    if len(jumps := np.flatnonzero(steps > 1)):
        table.warnings.append(
            f"{table.path}, line {table.line(int(jumps[0]) + 1)}: the packet numbers jump. At least "
            f"{steps.sum() - len(steps):,.0f} samples were lost in all, and later times allow for that many."
        )
    return np.concatenate(([0.0], np.cumsum(steps))) / device.rate_hz


def _samples(table: Table, key: str, t_s: Floats, device: _Device, back: int) -> Samples:
    values, bits = table.numbers(key), device.resolution[back]
    is_eda = kind_of(device.sensor[back]) == "eda"
    if device.converted or (values % 1 > 0).any():
        return Samples(t_s, values, device.rate_hz, "us" if is_eda else None)
    if not is_eda or device.device not in KNOWN_DEVICES or not 1 <= bits <= 32:
        return Samples(t_s, values, device.rate_hz, "counts")
    if len(odd := np.flatnonzero((values < 0) | (values >= 2**bits))):
        raise InputError(
            f"{table.path}, line {table.line(int(odd[0]))}: {values[odd[0]]:g} does not fit {bits} bits. {_AGAIN}"
        )
    table.warnings.append(
        f"{table.path}: conductance is converted from {bits}-bit counts by PLUX's formula for "
        f"{device.device}: µS = {FULL_SCALE_US:g} × count / {2**bits}."
    )
    return Samples(t_s, values / 2**bits * FULL_SCALE_US, device.rate_hz, "us")
