"""XDF 1.0: one file a recording, with its markers, its touches and its sensors, all in session seconds."""

import json
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple, get_args
from xml.sax.saxutils import escape

import numpy as np

from adaptation.lsl.outlets import MARKER_STREAM
from game.inputs import Action
from game.recording.recording import Recording
from game.recording.records import MARKED, session_s
from holdshort.analysis.cohorts.attached import signals_of
from holdshort.analysis.rows.recording import RecordingRows, origin_of
from holdshort.analysis.rows.tables import tidy, write_readme
from holdshort.exporting.labels import Name
from holdshort.files.tables.writer import write_table
from holdshort.study.member import excluded_blocks
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

MARKERS = MARKED | {
    "advice", "arrival", "shuffle", "stroke_cancelled", "contact", "questionnaire", "answer", "baseline", "sensor",
    "note", "part_failed",
}  # fmt: skip
_KEPT_IF_EXCLUDED = ("block_start", "block_end", "stopped", "sensor")
_ACTIONS = get_args(Action)
_CHUNK = 4096  # samples
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Tag(IntEnum):
    FILE_HEADER = 1
    STREAM_HEADER = 2
    SAMPLES = 3
    CLOCK_OFFSET = 4
    STREAM_FOOTER = 6


class Stream(NamedTuple):
    name: str
    type: str
    rate_hz: float  # 0 where it is irregular.
    channels: Mapping[str, str]  # Each label's unit.
    t_s: Floats
    values: Floats | list[str]
    simulated: bool


def place(name: Name) -> str:
    return name.stem


def recording_files(recording: Recording, recorded: RecordingRows) -> dict[str, bytes]:
    manifest = recorded.manifest
    about = {
        "subject": manifest.subject,
        "recording": manifest.id,
        "protocol": manifest.plan.protocol,
        "condition": manifest.plan.condition or "",
        "note": origin_of([recorded])[1],
    }
    chunks = [b"XDF:", _chunk(Tag.FILE_HEADER, _xml({"version": "1.0", **about}))]
    for number, stream in enumerate(_streams(recording, recorded), 1):
        chunks += (_chunk(tag, struct.pack("<I", number) + body) for tag, body in _bodies(stream, about))
    return {".xdf": b"".join(chunks)}


def write_shared(folder: Path, recordings: Sequence[RecordingRows], names: Sequence[Name]) -> None:
    columns, rows, _ = tidy("recordings", [recorded.facts for recorded in recordings])
    files = ([f"{name.stem}.xdf", *row] for name, row in zip(names, rows, strict=True))
    write_table(folder / "recordings.csv", ["file", *columns], files)
    lines = [
        "Each file is one recording; recordings.csv says whose. Times are seconds from the start of the session.",
        f"The stream {MARKER_STREAM} has one JSON object a marker. In {MARKER_STREAM}-touch, the action is",
        "0 for down, 1 for move and 2 for up.",
    ]
    write_readme(folder / "README.txt", recordings, lines)


def _streams(recording: Recording, recorded: RecordingRows) -> Iterator[Stream]:
    simulated, identity = recorded.manifest.simulated, recorded.manifest.id
    gone = [range(played.start_tick, played.end_tick) for played in excluded_blocks(recording)]
    records = [
        record
        for record in recording.records({"pointer", *MARKERS})
        if record["type"] in _KEPT_IF_EXCLUDED or not any(record["tick"] in ticks for ticks in gone)
    ]
    events = sorted((record for record in records if record["type"] != "pointer"), key=session_s)
    markers = [json.dumps({**event, "recording": identity, "session_s": session_s(event)}) for event in events]
    t_s = np.array([session_s(event) for event in events])
    yield Stream(MARKER_STREAM, "Markers", 0, {"marker": ""}, t_s, markers, simulated)
    touches = [record for record in records if record["type"] == "pointer"]
    if any(touch["action"] not in _ACTIONS for touch in touches):
        raise InputError(f"{recording.folder}: a touch in its log is damaged. Restore it from a copy.")
    if touches:
        rows = np.array([[r["t"], r["x"], r["y"], r["contact"], _ACTIONS.index(r["action"])] for r in touches])
        channels = {"x": "pixels", "y": "pixels", "contact": "", "action": ""}
        yield Stream(f"{MARKER_STREAM}-touch", "Position", 0, channels, rows[:, 0], rows[:, 1:], simulated)
    for signal, (t_s, values) in signals_of(recording).items():
        sensor = recorded.sensors[signal]
        kind, unit = ("EDA", "microsiemens") if signal == "eda" else ("PPG", sensor.unit or "a.u.")
        if len(t_s):
            name, label = f"{MARKER_STREAM}-{signal}", {signal.upper(): unit}
            yield Stream(name, kind, sensor.rate_hz, label, t_s, values[:, None], sensor.simulated)


def _bodies(stream: Stream, about: Mapping[str, str]) -> Iterator[tuple[Tag, bytes]]:
    t_s, values = stream.t_s, stream.values
    channels = [{"label": label, "unit": unit} for label, unit in stream.channels.items()]
    header = {
        "name": stream.name,
        "type": stream.type,
        "channel_count": len(channels),
        "nominal_srate": stream.rate_hz,
        "channel_format": "string" if isinstance(values, list) else "double64",
        "source_id": f"{about['recording']}-{stream.name}",
        "created_at": 0,
        "desc": {"channels": {"channel": channels}, **about, "simulated": str(stream.simulated).lower()},
    }
    yield Tag.STREAM_HEADER, _xml(header)
    for first in range(0, len(t_s), _CHUNK):
        yield Tag.SAMPLES, _samples(t_s[first : first + _CHUNK], values[first : first + _CHUNK])
    ends_s = (float(t_s[0]), float(t_s[-1])) if len(t_s) else (0.0, 0.0)
    yield Tag.CLOCK_OFFSET, struct.pack("<dd", ends_s[0], 0.0)  # Every stream is on one clock already.
    footer = {"first_timestamp": ends_s[0], "last_timestamp": ends_s[1], "sample_count": len(t_s)}
    yield Tag.STREAM_FOOTER, _xml(footer)


def _samples(t_s: Floats, values: Floats | list[str]) -> bytes:
    """Each sample is the size of its time stamp, the time stamp, and its values."""
    if isinstance(values, list):
        texts = zip(t_s.tolist(), (text.encode() for text in values), strict=True)
        return _length(len(t_s)) + b"".join(struct.pack("<Bd", 8, t) + _length(len(b)) + b for t, b in texts)
    packed = np.empty(len(t_s), [("size", "u1"), ("t_s", "<f8"), ("values", "<f8", values.shape[1:])])
    packed["size"], packed["t_s"], packed["values"] = 8, t_s, values
    return _length(len(t_s)) + packed.tobytes()


def _length(count: int) -> bytes:
    return struct.pack("<BB", 1, count) if count < 256 else struct.pack("<BI", 4, count)


def _chunk(tag: Tag, body: bytes) -> bytes:
    return _length(len(body) + 2) + struct.pack("<H", tag) + body


def _xml(content: Mapping[str, object]) -> bytes:
    def element(name: str, value: object) -> str:
        if isinstance(value, list):
            return "".join(element(name, item) for item in value)
        if isinstance(value, Mapping):
            return f"<{name}>{''.join(element(*item) for item in value.items())}</{name}>"
        return f"<{name}>{escape(_NOT_XML.sub(' ', str(value)))}</{name}>"

    return f'<?xml version="1.0"?>{element("info", content)}'.encode()
