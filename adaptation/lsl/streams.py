"""Finding a stream and its channel by what the user calls them."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from types import ModuleType
from typing import TYPE_CHECKING

from holdshort_base.errors import InputError

if TYPE_CHECKING:
    from pylsl import StreamInfo

SEARCH_S, ANSWER_S = 1.0, 3.0
_FIND_S = 6.0


@dataclass(frozen=True)
class Stream:
    name: str
    type: str
    source_id: str
    host: str
    uid: str  # New each time the sender starts.
    rate_hz: float  # As declared; 0 for an irregular stream.
    numeric: bool
    labels: tuple[str, ...]  # One for each channel, empty where the sender gives none.
    units: tuple[str, ...]
    origin: str  # `synthetic` or `file` for what `holdshort stream` sends.
    has_twin: bool = False  # Whether another stream has the same name.


def discover(lsl: ModuleType) -> list[Stream]:
    found = lsl.resolve_streams(SEARCH_S)
    names = [info.name() for info in found]
    streams = [replace(s, has_twin=names.count(s.name) > 1) for info in found if (s := _describe(lsl, info))]
    return sorted(streams, key=lambda stream: (stream.name, stream.source_id))


def find(lsl: ModuleType, wanted: str, fits: Callable[[str], bool], where: str) -> tuple[Stream, int]:
    """The stream and channel that STREAM[:CHANNEL] means. `fits` recognises the label of an unnamed channel."""
    deadline_s = time.monotonic() + _FIND_S
    while True:
        streams = discover(lsl)
        if found := choose(streams, wanted, fits):
            return found
        if time.monotonic() > deadline_s:
            seen = ", ".join(f"{stream.name!r} (type {stream.type})" for stream in streams) or "none"
            raise InputError(
                f"There is no LSL stream {wanted!r} {where}. Streams found: {seen}. Start the sensor's program first."
            )


def choose(streams: list[Stream], wanted: str, fits: Callable[[str], bool]) -> tuple[Stream, int] | None:
    head, _, tail = wanted.rpartition(":")
    for name, channel in ((wanted, ""), (head, tail)):  # A stream's own name may hold a colon.
        for key in ("name", "source_id", "type"):
            matches = [s for s in streams if name and getattr(s, key).casefold() == name.casefold()]
            if len(matches) > 1:
                listed = ", ".join(f"{stream.name!r} with source ID {stream.source_id!r}" for stream in matches)
                raise InputError(
                    f"{name!r} fits several LSL streams: {listed}. Give a name or source ID that fits one."
                )
            if matches:
                return matches[0], _channel(matches[0], channel, fits)
    return None


def _channel(stream: Stream, wanted: str, fits: Callable[[str], bool]) -> int:
    if not stream.numeric:
        raise InputError(f"The LSL stream {stream.name!r} carries text, not a signal. See `holdshort streams`.")
    labels = list(enumerate(stream.labels))
    if wanted:
        found = [at for at, label in labels if label.casefold() == wanted.casefold()]
        found = found or [at for at, _ in labels if str(at + 1) == wanted]
    else:
        found = [0] if len(labels) == 1 else [at for at, label in labels if fits(label)]
    if len(found) != 1:
        listed = ", ".join(f"{at + 1} {label}".strip() for at, label in labels[:40])
        raise InputError(f"Say which channel of {stream.name!r} is meant, as {stream.name}:CHANNEL. It has: {listed}.")
    return found[0]


def _describe(lsl: ModuleType, found: "StreamInfo") -> Stream | None:
    try:
        info = lsl.StreamInlet(found, recover=False).info(ANSWER_S)
    except RuntimeError:  # Gone again, or not answering.
        return None
    labels, units, node = [], [], info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        labels.append("" if node.empty() else node.child_value("label"))
        units.append("" if node.empty() else node.child_value("unit"))
        node = node if node.empty() else node.next_sibling("channel")
    return Stream(
        name=info.name(),
        type=info.type(),
        source_id=info.source_id(),
        host=info.hostname(),
        uid=info.uid(),
        rate_hz=info.nominal_srate(),
        numeric=info.channel_format() != lsl.cf_string,
        labels=tuple(labels),
        units=tuple(units),
        origin=info.desc().child_value("holdshort_origin"),
    )
