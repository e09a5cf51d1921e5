"""BIOPAC AcqKnowledge's own files, read by bioread."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Protocol

import numpy as np

from holdshort.files.signals.model import Channel, Contents, Samples, check_rate
from holdshort.files.signals.names import kind_of, unit_of
from holdshort.files.signals.source import Source, damaged

_REVISIONS = range(30, 256)  # The file has no signature, only this number, in either byte order.
_SEGMENT = "apnd"


class _Header(Protocol):
    """What bioread tells of a channel before its samples are read."""

    name: str
    units: str
    samples_per_second: float
    point_count: int


def recognises(source: Source) -> bool:
    revision = source.data[2:6]
    by_content = min(int.from_bytes(revision, "little"), int.from_bytes(revision, "big")) in _REVISIONS
    return not source.looks_like_text and (by_content or source.path.suffix.lower() == ".acq")


def read(source: Source) -> Contents:
    from bioread.reader import Reader

    path, data = source.path, source.data
    with _reading(path, "its header"):
        reader = Reader.read_headers(io.BytesIO(data))
        channels, events = reader.datafile.channels, reader.datafile.event_markers
        whole = events is not None and reader.data_start_offset + reader.data_length <= len(data)
    if not whole:
        raise damaged(path, "it ends before its samples do")
    contents = Contents("BIOPAC")
    segments = [event for event in events if event.type_code == _SEGMENT]
    start_s = 0.0
    if len(segments) > 1:
        contents.warnings.append(
            f"{path} was recorded in {len(segments)} segments. They are joined without the pauses between them."
        )
    elif segments and segments[0].date_created_utc:
        start_s = segments[0].date_created_utc.timestamp()
    contents.markers["events"] = [(start_s + event.time_index, event.text or event.type or "") for event in events]
    for index, channel in enumerate(channels):
        load = partial(_samples, path, data, index, channel, start_s)
        aliases = (str(index + 1), f"CH{channel.order_num}")
        contents.channels.append(Channel(channel.name, load, kind_of(channel.name), aliases))
    return contents


def _samples(path: Path, data: bytes, index: int, channel: _Header, start_s: float) -> Samples:
    from bioread.reader import Reader

    rate_hz = check_rate(channel.samples_per_second, f"{path}, channel {channel.name!r}", "The file may be damaged.")
    with _reading(path, f"the samples of {channel.name!r}"), np.errstate(all="ignore"):
        values = np.asarray(Reader.read(io.BytesIO(data), [index]).datafile.channels[index].data, dtype=float)
    if len(values) != channel.point_count:
        raise damaged(path, f"{channel.name!r} has {len(values):,} of its {channel.point_count:,} samples")
    return Samples(start_s + np.arange(len(values)) / rate_hz, values, rate_hz, unit_of(channel.units))


@contextmanager
def _reading(path: Path, place: str) -> Iterator[None]:
    """On a damaged file, bioread prints to the terminal, and raises whatever its parsing runs into."""
    logger = logging.getLogger("bioread")
    disabled, logger.disabled = logger.disabled, True
    try:
        yield
    except Exception as error:
        raise damaged(path, place) from error
    finally:
        logger.disabled = disabled
