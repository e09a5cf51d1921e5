"""Adding a signal file to a recording afterwards."""

import math
from pathlib import Path
from typing import TypedDict

import numpy as np

from adaptation.physiology.live import FEATURES
from game.recording.lock import lock
from game.recording.recording import Recording
from holdshort.analysis.cohorts.attached import Attachment, attachments, store
from holdshort.analysis.cohorts.recorded_strokes import strokes_of
from holdshort.analysis.cohorts.recordings import gather
from holdshort.files.arguments import PathLike
from holdshort.files.sensors.alignment import align, on_clock_of
from holdshort.files.sensors.files import only_sensors
from holdshort.files.signals.read import read_signals
from holdshort.files.tables.options import AUTOMATIC, TableOptions
from holdshort_base.errors import InputError

_ENOUGH = 0.95


class AttachedSignal(TypedDict):
    signal: str
    samples: int
    from_s: float
    to_s: float
    strokes: int
    simulated: bool


class AttachResult(TypedDict):
    recording: str
    alignment: str
    signals: list[AttachedSignal]
    warnings: list[str]


def attach(
    recording: PathLike,
    file: PathLike,
    *,
    offset: float | None = None,
    start: str | None = None,
    bvp: str | None = None,
    eda: str | None = None,
    rate: float | None = None,
    time_column: str | None = None,
    time_unit: str | None = None,
    eda_unit: str | None = None,
    replace: bool = False,
    synthetic: bool = False,
    options: TableOptions = AUTOMATIC,
) -> AttachResult:
    """Add a signal file's pulse and skin conductance to a recording, whose own files do not change.

    Args:
        recording: The recording's folder.
        file: A signal file of any format that `physio` reads.
        offset: The second of the session at which the file begins; negative if the file began first.
        start: The time at which the file begins, with its zone, such as "2026-03-01T14:05:30+01:00". With neither
            this nor `offset`, the file is aligned by the game's markers, or else by the two clocks.
        bvp: The pulse's channel, by name or by number from 1, or "none". By default it is found by its name.
        eda: The channel of skin conductance, likewise.
        rate: Samples a second, for a table with no column of time.
        time_column: A table's column of time, or "none". By default it is found by its name.
        time_unit: The unit of that column: s, ms, us, ns or min.
        eda_unit: The unit of skin conductance, if the file does not state it: uS, nS, mS, S, kohm or ohm.
        replace: Analyse this file in place of a signal that the recording already has.
        synthetic: Mark the signals as not the subject's, where the file does not say so itself.
        options: The encoding, decimal mark and sheet of a table, where they are ambiguous.

    Returns:
        recording: The recording's folder.
        alignment: How the file was aligned, in words.
        signals: For each `signal`, the number of `samples` kept, their span `from_s` and `to_s` in session time, how
            many scored `strokes` get its features, and whether it is `simulated`.
        warnings: What was assumed or is wrong in the file, and whether many strokes go without features.
    """
    if len(folders := gather(recording).folders) != 1:
        raise InputError(f"{recording}: there are {len(folders)} recordings here. Name the folder of one.")
    if offset is not None and not math.isfinite(offset):
        raise InputError("--offset must be a number of seconds.")
    target = Recording(folders[0])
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
    if not replace and (
        held := [kind for kind in signals if kind in target.manifest.sensors or kind in attachments(target)]
    ):
        raise InputError(
            f"{target.folder}: it already has {' and '.join(held)}. Add --replace to analyse this file instead."
        )
    placed, ways = {}, {}
    for kind, signal in signals.items():
        how, stretches = align(target, on_clock_of(read, signal), offset, start)
        ways[kind] = how
        parts = [(signal.t_s + s.shift_s, s) for s in stretches]
        kept = [(t_s, (t_s >= s.start_s) & (t_s < s.end_s)) for t_s, s in parts]
        if not any(inside.any() for _, inside in kept):
            shift_s = stretches[0].shift_s if stretches else 0.0
            raise InputError(
                f"{file}: aligned {how}, it runs from {signal.t_s[0] + shift_s:.0f} to {signal.end_s + shift_s:.0f} "
                "s of the session, and so misses it. Check the file and the clocks, or give --offset."
            )
        placed[kind] = (
            np.concatenate([t_s[inside] for t_s, inside in kept]),
            np.concatenate([signal.values[i] for _, i in kept]),
        )
    with lock(target.folder):
        for kind, (t_s, values) in placed.items():
            signal = signals[kind]
            about = Attachment(
                source=Path(file).name,
                alignment=ways[kind],
                rate_hz=signal.rate_hz,
                unit=signal.unit,
                samples=len(t_s),
                simulated=synthetic or signal.simulated,
                timing_error_s=signal.timing_error_s,
            )
            store(target, kind, about, t_s, values)
    table, warnings = strokes_of(target), list(read.warnings)
    rows: list[AttachedSignal] = []
    for kind, (t_s, _) in placed.items():
        usable = int(np.isfinite(table.feature(FEATURES[kind][0]))[table.scorable].sum())
        rows.append(
            AttachedSignal(
                signal=kind,
                samples=len(t_s),
                from_s=float(t_s[0]),
                to_s=float(t_s[-1]),
                strokes=usable,
                simulated=synthetic or signals[kind].simulated,
            )
        )
        if usable < _ENOUGH * table.scorable.sum():
            warnings.append(
                f"Only {usable} of {table.scorable.sum()} scored strokes get {kind} features. They need a sound signal "
                "before them, and through the session's first rest, which is the baseline."
            )
    how = how if len(set(ways.values())) == 1 else " and ".join(f"{way} ({kind})" for kind, way in ways.items())
    return {"recording": str(target.folder), "alignment": how, "signals": rows, "warnings": warnings}
