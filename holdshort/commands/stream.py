"""Playing a signal file, or a synthetic subject, as LSL streams."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

import numpy as np

from adaptation.lsl import library
from adaptation.lsl.outlets import signal_outlet
from adaptation.physiology.synthetic import SyntheticBody
from holdshort.files.arguments import PathLike
from holdshort.files.sensors.files import only_sensors
from holdshort.files.signals.model import check_rate
from holdshort.files.signals.read import Signal, read_signals
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

Source = Callable[[float, float], dict[str, tuple[Floats, Floats]]]  # The samples between two times.
_PUSH_S = 0.04
_SYNTHETIC_HZ = {"bvp": 256.0, "eda": 32.0}


class SentStream(TypedDict):
    signal: str
    name: str
    rate_hz: float


class Sending(TypedDict):
    source: str
    streams: list[SentStream]
    warnings: list[str]


class StreamResult(Sending):
    seconds: float


def stream(
    file: PathLike | None = None,
    *,
    bvp: str | None = None,
    eda: str | None = None,
    rate: float | None = None,
    time_column: str | None = None,
    time_unit: str | None = None,
    eda_unit: str | None = None,
    name: str = "holdshort",
    seconds: float | None = None,
    loop: bool = False,
    seed: int = 1,
    load: float = 0.3,
    network: bool = False,
    options: TableOptions = AUTOMATIC,
    on_start: Callable[[Sending], None] | None = None,
) -> StreamResult:
    """Send the streams NAME-bvp and NAME-eda in real time, until the file ends, `seconds` pass, or Ctrl+C.

    Args:
        file: A signal file. Without one, a synthetic subject is sent.
        bvp: The pulse's channel, by name or by number from 1, or "none". By default it is found by its name.
        eda: The channel of skin conductance, likewise.
        rate: Samples a second, for a table with no column of time, or for the synthetic subject.
        time_column: A table's column of time, or "none". By default it is found by its name.
        time_unit: The unit of that column: s, ms, us, ns or min.
        eda_unit: The unit of skin conductance, if the file does not state it: uS, nS, mS, S, kohm or ohm.
        name: What the streams' names begin with.
        seconds: Stop after this long.
        loop: Start the file again when it ends.
        seed: Chooses the synthetic subject.
        load: The synthetic subject's workload, from 0 at rest to 1 in the difficult game.
        network: Announce the streams to the whole network, not this machine alone.
        options: The encoding, decimal mark and sheet of a table, where they are ambiguous.
        on_start: Called once the streams are open, with the result but for `seconds`.

    Returns:
        source: The file, or a note that the subject is synthetic.
        streams: For each, its `signal`, `name` and `rate_hz`.
        warnings: What was assumed or is wrong in the file.
        seconds: How much was sent.
    """
    if not (0 <= load <= 1 and name.strip() and name.isprintable() and (seconds is None or seconds > 0) and seed >= 0):
        raise InputError("--load lies between 0 and 1, --seconds above 0, --seed from 0, and --name is plain text.")
    warnings: list[str] = []
    end_s = seconds or math.inf
    if file is None:
        rates = {
            signal: check_rate(usual if rate is None else rate, "--rate", "Try 256.")
            for signal, usual in _SYNTHETIC_HZ.items()
        }
        source = _synthetic(SyntheticBody(seed, rates["bvp"], rates["eda"]), load)
    else:
        read = read_signals(
            Path(file),
            bvp=bvp,
            eda=eda,
            rate=rate,
            time=time_column,
            time_unit=time_unit,
            eda_unit=eda_unit,
            options=options,
        )
        signals = only_sensors(read, Path(file)).signals
        length_s, warnings = max(signal.end_s for signal in signals.values()), read.warnings
        rates, source = ({kind: signal.rate_hz for kind, signal in signals.items()}, _repeating(signals, length_s))
        end_s = end_s if loop else min(end_s, length_s)
    lsl, origin = library.load(network), "synthetic" if file is None else "file"
    outlets = {
        signal: signal_outlet(lsl, f"{name}-{signal}", signal, rate_hz, origin) for signal, rate_hz in rates.items()
    }
    result: Sending = {
        "source": "a synthetic subject, not a person" if file is None else str(file),
        "streams": [
            {"signal": signal, "name": f"{name}-{signal}", "rate_hz": rate_hz} for signal, rate_hz in rates.items()
        ],
        "warnings": warnings,
    }
    if on_start:
        on_start(result)
    start_s, sent_s = lsl.local_clock(), 0.0
    with suppress(KeyboardInterrupt):
        while sent_s < end_s:
            time.sleep(_PUSH_S)
            until_s = min(lsl.local_clock() - start_s, end_s)
            for signal, (t_s, values) in source(sent_s, until_s).items():
                if len(t_s):
                    outlets[signal].push_chunk(values[:, None].tolist(), (start_s + t_s).tolist())
            sent_s = until_s
        time.sleep(5 * _PUSH_S)  # For the last samples to be fetched.
    return {**result, "seconds": sent_s}


def _synthetic(body: SyntheticBody, load: float) -> Source:
    return lambda _, until_s: body.advance(until_s, load)


def _repeating(signals: dict[str, Signal], length_s: float) -> Source:
    def between(signal: Signal, since_s: float, until_s: float) -> tuple[Floats, Floats]:
        starts_s = [turn * length_s for turn in range(int(since_s // length_s), int(until_s // length_s) + 1)]
        parts = [slice(*np.searchsorted(signal.t_s, (since_s - start_s, until_s - start_s))) for start_s in starts_s]
        times = [signal.t_s[part] + start_s for part, start_s in zip(parts, starts_s, strict=True)]
        return np.concatenate(times), np.concatenate([signal.values[part] for part in parts])

    return lambda since_s, until_s: {kind: between(signal, since_s, until_s) for kind, signal in signals.items()}
