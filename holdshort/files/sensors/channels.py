"""What a stream's channel carries, and in which unit."""

from functools import partial
from types import ModuleType

from adaptation.lsl import streams
from holdshort.files.signals.names import TO_MEGOHMS, TO_MICROSIEMENS, kind_of, unit_of
from holdshort_base.errors import InputError


def is_signal(signal: str, label: str) -> bool:
    return kind_of(label) == signal


def find_sensor(lsl: ModuleType, signal: str, wanted: str, where: str) -> tuple[streams.Stream, int]:
    """A stream that says it carries another signal is refused, unless its channel was named too."""
    stream, channel = streams.find(lsl, wanted, partial(is_signal, signal), where)
    stated = kind_of(stream.labels[channel]) or kind_of(stream.type)
    whole = wanted.casefold() in (name.casefold() for name in (stream.name, stream.type, stream.source_id))
    if whole and stated not in (None, signal):
        raise InputError(
            f"--{signal} names {stream.name!r}, which says that it carries {stated}. Are the streams swapped? "
            f"If it is mislabelled, give it as {stream.name}:{channel + 1}."
        )
    return stream, channel


def conductance_unit(stream: streams.Stream, channel: int, given: str | None, warnings: list[str]) -> str:
    stated = given or stream.units[channel]
    if not stated:
        warnings.append(
            f"The stream {stream.name!r} states no unit, so it is read as µS. If that is wrong, give --eda-unit."
        )
        return "us"
    if (unit := unit_of(stated)) is None or unit not in TO_MICROSIEMENS | TO_MEGOHMS:
        raise InputError(
            f"Skin conductance from {stream.name!r} is in {stated!r}, which cannot be turned into µS. "
            "State its unit with --eda-unit: uS, nS, mS, S, kohm or ohm."
        )
    return unit
