"""Opening a signal file of any format, and choosing its channels."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from holdshort.files.signals.choice import choose
from holdshort.files.signals.clock import RATE_TOLERANCE, is_unix
from holdshort.files.signals.formats.known import read_contents
from holdshort.files.signals.model import Channel, Contents, Signal, SignalFile, check_rate
from holdshort.files.signals.names import TO_MEGOHMS, TO_MICROSIEMENS, TO_SECONDS, unit_of
from holdshort.files.signals.samples import EDA_UNITS, signal_of
from holdshort.files.signals.source import Source
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort_base.errors import InputError

__all__ = ["Signal", "SignalFile", "read_signals"]

_SAME_CLOCK_S = 600.0  # Signals that miss each other by more were stamped by different clocks.


def read_signals(
    path: Path | str,
    *,
    bvp: str | None = None,
    eda: str | None = None,
    rate: float | None = None,
    resp: str | None = None,
    temp: str | None = None,
    eeg: Sequence[str] = (),
    time: str | None = None,
    time_unit: str | None = None,
    eda_unit: str | None = None,
    wider: bool = False,
    options: TableOptions = AUTOMATIC,
) -> SignalFile:
    """Read a signal file, or raise `InputError`.

    A channel is given by name or by number from 1, or as "none". Pulse and skin conductance that are not
    given are found by their names; with `wider`, so are breathing and temperature.
    """
    path = Path(path)
    if rate is not None:
        check_rate(rate, "--rate", "Give the samples a second, such as 256.")
    if time_unit is not None and unit_of(time_unit) not in TO_SECONDS:
        raise InputError(f"--time-unit must be s, ms, us, ns or min, not {time_unit!r}.")
    if eda_unit is not None and unit_of(eda_unit) not in TO_MICROSIEMENS | TO_MEGOHMS:
        raise InputError(f"--eda-unit must be {EDA_UNITS}, not {eda_unit!r}.")
    contents = read_contents(Source(path, time, unit_of(time_unit or ""), rate, options))
    notes = contents.warnings
    if not contents.takes_time and (time or time_unit):
        notes.append(f"{path} keeps its own time, so --time and --time-unit are not used.")

    chosen = choose(path, contents, {"bvp": bvp, "eda": eda, "resp": resp, "temp": temp}, eeg, wider)
    signals = {
        kind: signal_of(f"{path}, channel {channel.name!r}", kind, channel, unit_of(eda_unit or ""), notes)
        for kind, channel in chosen.items()
    }
    rates_hz = [signal.rate_hz for signal in signals.values() if signal.rate_hz]
    if rate and rates_hz and all(abs(found_hz / rate - 1) > RATE_TOLERANCE for found_hz in rates_hz):
        remedy = " to trust the times, or add --time none to trust the rate" if contents.takes_time else ""
        raise InputError(
            f"{path}: its times give {rates_hz[0]:.4g} samples a second, but --rate is {rate:g}. "
            f"Leave --rate out{remedy}."
        )
    unused = [channel for channel in contents.channels if channel.span_s not in [c.span_s for c in chosen.values()]]
    origins_s = {kind: _origin_s(signal, list(signals.values()), unused, contents) for kind, signal in signals.items()}
    signals = {kind: replace(s, t_s=s.t_s - origins_s[kind], origin_s=origins_s[kind]) for kind, s in signals.items()}
    if len(set(origins_s.values())) > 1:
        notes.append(f"{path}: its signals were stamped by different clocks. Each is counted from its own start.")
    if synthetic := [kind for kind, signal in signals.items() if signal.simulated]:
        notes.append(f"{path} marks its {' and '.join(synthetic)} as synthetic or played back, not a subject's own.")
    origin_s = next(iter(origins_s.values()))
    streams = {
        name: sorted(((at_s - origin_s, text) for at_s, text in marks if abs(at_s) < 1e12), key=lambda mark: mark[0])
        for name, marks in contents.markers.items()
        if marks
    }
    return SignalFile(
        signals,
        origin_s if contents.zoned and is_unix(origin_s) else None,
        sorted((mark for marks in streams.values() for mark in marks), key=lambda mark: mark[0]),
        list(dict.fromkeys(notes)),
        contents.format,
        origin_s,
        streams,
        contents.marker_fault,
        contents.session,
    )


def _origin_s(signal: Signal, signals: list[Signal], unused: list[Channel], contents: Contents) -> float:
    """The first sample on this signal's clock. A stream recorded with it counts even if unused, so that no choice
    of channels moves the segments."""
    start_s, end_s = signal.t_s[0], signal.t_s[-1]
    near = [s for s in signals if s.t_s[0] < end_s + _SAME_CLOCK_S and s.t_s[-1] > start_s - _SAME_CLOCK_S]
    first_s = min(s.origin_s for s in near)
    spans_s = [channel.span_s for channel in unused if channel.span_s]
    origin_s = min(
        [first_s, *(at_s for at_s, until_s in spans_s if first_s - _SAME_CLOCK_S < at_s < first_s < until_s)]
    )
    return 0.0 if contents.keeps_zero and 0 <= origin_s <= 1 else origin_s
