"""A signal file as a stand-in for the live sensors."""

from dataclasses import replace
from pathlib import Path

from adaptation.physiology.live import SIGNALS
from holdshort.files.signals.model import SignalFile
from holdshort_base.errors import InputError


def only_sensors(read: SignalFile, path: Path) -> SignalFile:
    """The file with its pulse wave and skin conductance alone."""
    signals = {kind: signal for kind, signal in read.signals.items() if kind in SIGNALS and signal.rate_hz}
    if not signals:
        raise InputError(f"{path}: it holds neither a pulse wave nor skin conductance. Name them with --bvp and --eda.")
    return replace(read, signals=signals)
