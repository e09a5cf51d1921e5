"""Splitting an XDF file into its streams, with a check of every size that pyxdf would trust."""

import io
import logging
import re
import struct
import warnings
from dataclasses import dataclass, field
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from holdshort.files.signals.clock import is_unix
from holdshort.files.signals.source import damaged
from holdshort_base.arrays import Floats

MAGIC = b"XDF:"
MAX_CHANNELS = 10_000
_STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _FOOTER = 2, 3, 4, 6
_LEAST_BYTES = {b"int8": 1, b"int16": 2, b"int32": 4, b"int64": 8, b"float32": 4, b"double64": 8, b"string": 2}


class Stream(TypedDict):
    """As pyxdf gives it."""

    info: object  # The header's XML, as nested dicts and lists.
    time_stamps: Floats
    time_series: NDArray[np.number] | list[list[str]]


@dataclass
class Chunks:
    """One stream's part of the file."""

    header: bytes
    sample_bytes: int
    parts: list[memoryview] = field(default_factory=list)
    fault: str = ""
    first_stamp_s: float | None = None
    first_measured_s: float | None = None
    """When its clock was first compared with the recorder's, by that clock."""


def split(path: Path, data: bytes) -> tuple[list[Chunks], int]:
    """The streams, and where the last whole chunk ends. A recorder that was killed leaves part of one."""
    at, view = len(MAGIC), memoryview(data)
    streams: dict[bytes, Chunks] = {}
    while True:
        length, start = _varying_integer(data, at)
        end = start + length
        if length < 2 or end > len(data):
            return list(streams.values()), at
        tag, number = int.from_bytes(data[start : start + 2], "little"), data[start + 2 : start + 6]
        if tag in (_STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _FOOTER):
            if length < 6 or (number in streams) == (tag == _STREAM_HEADER):
                raise damaged(path, f"the chunk at byte {at:,}")
            if tag == _STREAM_HEADER:
                streams[number] = _begin(data[start + 6 : end])
            stream = streams[number]
            stream.parts.append(view[at:end])
            if not _is_sound(stream, tag, data, start + 6, end):
                stream.fault = stream.fault or f"the chunk at byte {at:,}"
        at = end


def load(path: Path, stream: Chunks) -> Stream:
    """The stream as pyxdf gives it, on the recorder's clock if it can be."""
    import pyxdf

    if stream.fault:
        raise damaged(path, stream.fault)
    # Some bridges pass on a device's Unix stamps. The offsets were measured for another clock, and must not apply.
    foreign = is_unix(stream.first_stamp_s or 0) and not is_unix(stream.first_measured_s or 0)
    # pyxdf logs damage and skips ahead, which would leave a hole in silence.
    logger, log = logging.getLogger("pyxdf"), BufferingHandler(10**9)
    logger.addHandler(log)
    try:
        with warnings.catch_warnings(action="ignore"):
            file = io.BytesIO(b"".join([MAGIC, *stream.parts]))
            streams, _ = pyxdf.load_xdf(file, dejitter_timestamps=False, synchronize_clocks=not foreign)
            found: Stream = streams[0]
    except Exception as error:  # On a damaged file, pyxdf raises whatever its parsing runs into.
        raise damaged(path, "a stream's header or clock") from error
    finally:
        logger.removeHandler(log)
    if any(record.levelno >= logging.ERROR and "footer" not in record.getMessage() for record in log.buffer):
        raise damaged(path, "a chunk of samples")
    if not isinstance(found["time_series"], list) and not (np.abs(found["time_stamps"]) < 1e12).all():
        raise damaged(path, "a stream's times")
    return found


def _begin(header: bytes) -> Chunks:
    counts = [int(count) for count in re.findall(rb"<channel_count>\s*([0-9]{1,5})\s*<", header)]
    kind = re.search(rb"<channel_format>(\w+)<", header)
    sound = counts and max(counts) <= MAX_CHANNELS and header.count(b"<channel_count") == len(counts)
    sample_bytes = 1 + max(counts, default=0) * _LEAST_BYTES.get(kind[1] if kind else b"", 1)
    return Chunks(header, sample_bytes, fault="" if sound else "a stream's header")


def _is_sound(stream: Chunks, tag: int, data: bytes, start: int, end: int) -> bool:
    if tag == _SAMPLES:
        count, first = _varying_integer(data, start)
        if stream.first_stamp_s is None and count > 0 and first + 9 <= end and data[first]:
            stream.first_stamp_s = struct.unpack_from("<d", data, first + 1)[0]
        return 0 <= count * stream.sample_bytes <= end - first
    if tag == _CLOCK_OFFSET:
        if stream.first_measured_s is None and end - start == 16:
            stream.first_measured_s = struct.unpack_from("<d", data, start)[0]
        return end - start == 16
    return data.find(b"<!ENTITY", start, end) < 0


def _varying_integer(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends; -1 if there is none."""
    size = data[at] if at < len(data) else 0
    if size not in (1, 4, 8):
        return -1, at
    return int.from_bytes(data[at + 1 : at + 1 + size], "little"), at + 1 + size
