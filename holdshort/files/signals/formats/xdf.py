"""XDF, as LabRecorder writes it, read by pyxdf. Each stream is read apart, so that one cannot spoil another."""

import re
from collections import Counter
from functools import partial
from typing import NoReturn

import numpy as np

from holdshort.files.signals.formats.xdf_chunks import MAGIC, Chunks, Stream, load, split
from holdshort.files.signals.model import Channel, Contents, Samples, onsets
from holdshort.files.signals.names import kind_of, unit_of, words
from holdshort.files.signals.source import Source, damaged
from holdshort_base.errors import InputError

_OVERLAP_S = 1.0  # A sender that starts again may repeat this much. Two that overlap more are two devices.
_MARKER_TYPES = {"marker", "markers", "event", "events", "trigger", "triggers", "tag", "tags", "stim"}


def recognises(source: Source) -> bool:
    return source.data.startswith(MAGIC)


def read(source: Source) -> Contents:
    path, contents, streams = source.path, Contents("XDF"), []
    found, whole = split(path, source.data)
    if whole < len(source.data):
        contents.warnings.append(
            f"{path} is cut short or damaged at byte {whole:,} of {len(source.data):,}. The rest is not read."
        )
    for chunks in found:
        try:
            streams.append(load(path, chunks))
        except InputError as error:
            _add_damaged(contents, chunks, error)
    streams = [stream for stream in streams if len(stream["time_stamps"])]
    if not streams and contents.warnings:
        raise damaged(path, "none of its samples can be read")
    signals = []
    for stream in streams:
        if _is_markers(stream):
            contents.markers.setdefault(_text(stream["info"], "name"), []).extend(_markers(stream))
        else:
            signals.append(stream)
    senders = _senders(signals)
    names = Counter(_text(parts[0]["info"], "name") for parts in senders)
    seen: Counter[str] = Counter()
    for parts in senders:
        seen[name := _text(parts[0]["info"], "name")] += 1
        contents.channels += _channels(parts, f"{name}#{seen[name]}" if names[name] > 1 else name, contents.warnings)
    return contents


def _add_damaged(contents: Contents, chunks: Chunks, error: InputError) -> None:
    """It matters only if it is the one that is wanted."""

    def fail() -> NoReturn:
        raise error

    header = chunks.header.decode(errors="replace")
    name, kind = (match[1] if (match := re.search(f"<{tag}>([^<]*)", header)) else "" for tag in ("name", "type"))
    contents.channels.append(Channel(name, fail, kind_of(kind) or kind_of(name), (kind, f"{name}:1")))
    contents.warnings.append(f"{error} Its stream {name!r} is not read.")


def _is_markers(stream: Stream) -> bool:
    """Text, or numbers that come now and then or call themselves markers."""
    info, values = stream["info"], stream["time_series"]
    kind = _text(info, "type")
    if isinstance(values, list) or set(words(kind)) & _MARKER_TYPES:
        return True
    is_signal = kind_of(kind) or kind_of(_text(info, "name")) or len(values) > 2 * np.ptp(stream["time_stamps"]) + 9
    return not (_rate_hz(stream) or is_signal) and values.shape[1] == 1 and values.dtype.kind == "i"


def _markers(stream: Stream) -> list[tuple[float, str]]:
    t_s, values = stream["time_stamps"], stream["time_series"]
    if isinstance(values, list):
        return [(float(at_s), " ".join(cells)) for at_s, cells in zip(t_s, values, strict=True)]
    if _rate_hz(stream) and values.shape[1]:  # A trigger line, which rests at zero.
        return onsets(t_s, values[:, 0])
    return [(float(at_s), " ".join(f"{code:.15g}" for code in row)) for at_s, row in zip(t_s, values, strict=True)]


def _senders(streams: list[Stream]) -> list[list[Stream]]:
    """A sender that connects again gets a new stream. Those that are alike, and follow each other, are one."""

    def likeness(stream: Stream) -> tuple[object, ...]:
        info = stream["info"]
        return *(_text(info, tag) for tag in ("name", "type", "channel_count")), _rate_hz(stream), _described(info)

    senders: list[list[Stream]] = []
    for stream in sorted(streams, key=lambda stream: stream["time_stamps"][0]):
        start_s, identity = stream["time_stamps"][0], _text(stream["info"], "source_id")
        alike = [parts for parts in senders if likeness(parts[0]) == likeness(stream)]
        if len(alike) > 1:  # With two devices about, only its ID can say whose it is.
            alike = [parts for parts in alike if identity and _text(parts[0]["info"], "source_id") == identity]
        if len(alike) == 1 and -_OVERLAP_S < start_s - alike[0][-1]["time_stamps"][-1] < 86400:
            alike[0].append(stream)
        else:
            senders.append([stream])
    return senders


def _channels(parts: list[Stream], title: str, warnings: list[str]) -> list[Channel]:
    info, count = parts[0]["info"], np.shape(parts[0]["time_series"])[1]
    name, kind, desc = _text(info, "name"), _text(info, "type"), _first(info, "desc")
    t_s = np.concatenate([part["time_stamps"] for part in parts])
    # Holdshort's export says the first, and `holdshort stream` the second.
    simulated = _text(desc, "simulated") == "true" or bool(_text(desc, "holdshort_origin"))

    def samples(index: int, unit: str | None) -> Samples:
        if len(parts) > 1:
            warnings.append(f"The stream {name!r} connected {len(parts)} times. Its parts are joined, with their gaps.")
        with np.errstate(invalid="ignore"):  # Damaged bytes can spell a signalling NaN.
            values = np.concatenate([np.asarray(part["time_series"])[:, index].astype(float) for part in parts])
        return Samples(t_s, values, _rate_hz(parts[0]) or None, unit, stamped=True, simulated=simulated)

    channels, described = [], _described(info)
    for index in range(count):
        label, own_kind, unit = described[index] if index < len(described) else ("", "", "")
        label = label or str(index + 1)
        signal = kind_of(label) or kind_of(own_kind)
        if count == 1 or label.isdigit():
            signal = signal or kind_of(kind) or kind_of(name)
        heads = dict.fromkeys((title, name, kind, _text(info, "source_id")))
        aliases = (label, *heads, *(f"{head}:{tail}" for head in heads for tail in (label, index + 1)))
        read = partial(samples, index, unit_of(unit) or unit_of(label))
        channels.append(Channel(f"{title}:{label}", read, signal, aliases, span_s=(float(t_s[0]), float(t_s[-1]))))
    return channels


def _described(info: object) -> list[tuple[str, str, str]]:
    channels = _children(_first(_first(info, "desc"), "channels"), "channel")
    return [(_text(channel, "label"), _text(channel, "type"), _text(channel, "unit")) for channel in channels]


def _rate_hz(stream: Stream) -> float:
    rate_hz = float(_text(stream["info"], "nominal_srate"))
    return rate_hz if 0 < rate_hz < np.inf else 0.0


def _children(node: object, tag: str) -> list[object]:
    return list(node.get(tag) or ()) if isinstance(node, dict) else []


def _first(node: object, tag: str) -> object:
    return next(iter(_children(node, tag)), None)


def _text(node: object, tag: str) -> str:
    found = _first(node, tag)
    return found.strip() if isinstance(found, str) else ""
