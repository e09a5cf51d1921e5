"""A signal file as a stand-in for the live sensors."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptation.physiology.live import SIGNALS
from holdshort.files.signals.read import SignalFile, read_signals
from holdshort_base.errors import InputError


def read_sensor_file(path: Path, **choices: Any) -> SignalFile:
    """The file with its pulse wave and skin conductance alone. `choices` are those of `read_signals`."""
    read = read_signals(path, **choices)
    signals = {kind: signal for kind, signal in read.signals.items() if kind in SIGNALS and signal.rate_hz}
    if not signals:
        raise InputError(f"{path}: it holds neither a pulse wave nor skin conductance. Name them with --bvp and --eda.")
    return replace(read, signals=signals)
