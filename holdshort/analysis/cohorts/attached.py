"""Signals that another program recorded, kept beside a recording's own files, which never change."""

import json
from typing import Literal

import numpy as np
from pydantic import ValidationError

from game.recording.manifest import SignalName
from game.recording.recording import Recording
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema, describe
from holdshort_base.storage import read_json, write_bytes, write_text

INDEX, FORMAT, VERSION = "attached.json", "holdshort-attached", 2
_REMEDY = "Delete attached.json, and attach the signal file again."


class Attachment(Schema):
    source: str
    alignment: str
    rate_hz: float
    unit: str
    samples: int
    simulated: bool = False
    """The file said that the signal is synthetic, or the experimenter did. Version 1 kept no such mark."""
    timing_error_s: float = 0.0
    """What losses that its stamps could not place add to the pulse's variability."""


class _Index(Schema):
    format: Literal["holdshort-attached"]
    version: Literal[1, 2]
    signals: dict[SignalName, Attachment]


def attachments(recording: Recording) -> dict[str, Attachment]:
    path = recording.folder / INDEX
    if not path.exists():
        return {}
    try:
        index = _Index.model_validate(read_json(path, "list of attached signals", FORMAT, VERSION, _REMEDY))
    except ValidationError as error:
        raise InputError(f"{path}: it is damaged ({describe(error)}). {_REMEDY}") from None
    return {str(signal): attachment for signal, attachment in index.signals.items()}


def store(recording: Recording, signal: str, attachment: Attachment, t_s: Floats, values: Floats) -> None:
    signals = {name: item.model_dump() for name, item in (attachments(recording) | {signal: attachment}).items()}
    write_bytes(recording.folder / f"attached-{signal}.f64", np.column_stack([t_s, values]).astype("<f8").tobytes())
    write_text(
        recording.folder / INDEX, json.dumps({"format": FORMAT, "version": VERSION, "signals": signals}, indent=1)
    )


def attached_samples(recording: Recording) -> dict[str, tuple[Floats, Floats]]:
    found = {}
    for signal, attachment in attachments(recording).items():
        path = recording.folder / f"attached-{signal}.f64"
        if not path.is_file() or path.stat().st_size != 16 * attachment.samples:
            raise InputError(f"{path}: the attached samples are missing or cut short. {_REMEDY}")
        pairs = np.fromfile(path, "<f8")
        found[signal] = pairs[0::2], pairs[1::2]
    return found


def signals_of(recording: Recording) -> dict[str, tuple[Floats, Floats]]:
    """Each signal's session times and values, in time order. An attached one stands in for a live one."""
    signals = attached_samples(recording)
    for name in recording.manifest.sensors:
        if name not in signals:
            t_s, values = recording.samples(name)
            order = np.argsort(t_s, kind="stable")
            signals[name] = t_s[order], values[order]
    return signals
