"""Physiological features of a signal file, by segment."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NotRequired, TypedDict, TypeVar, get_args

from adaptation.physiology.analysed import Analysed, Method, analyse
from adaptation.physiology.cms import PUBLISHED_WEIGHTS
from adaptation.physiology.segments import Segment, SegmentRow, segment_rows
from adaptation.physiology.stft import StftWindow
from holdshort.files.signals.model import Signal
from holdshort.files.signals.read import read_signals
from holdshort.files.signals.timeline import extent_s, read_events, read_segments
from holdshort.files.tables.options import TableOptions
from holdshort.files.tables.writer import write_table
from holdshort_base.errors import InputError

PLOT_FORMATS = (".png", ".svg", ".pdf")
Choice = TypeVar("Choice", bound=str)


class SignalSummary(TypedDict):
    channel: str
    rate_hz: float | None
    samples: int
    duration_s: float
    unit: str | None
    inverted: NotRequired[bool]


class PhysioResult(TypedDict):
    file: str
    format: str
    start_unix_s: float | None
    signals: dict[str, SignalSummary]
    simulated: bool
    markers: int
    method: Method
    stft_window: StftWindow
    cms_weights: dict[str, float]
    segments: list[SegmentRow]
    warnings: list[str]


def physio(
    file: Path | str,
    *,
    bvp: str | None = None,
    eda: str | None = None,
    rate: float | None = None,
    segments: Path | str | None = None,
    plot: Path | str | None = None,
    out: Path | str | None = None,
    wider: bool = False,
    resp: str | None = None,
    temp: str | None = None,
    eeg: Sequence[str] = (),
    events: Path | str | None = None,
    method: str = "robust",
    stft_window: str = "hamming",
    cms_weights: Sequence[float] | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    eda_unit: str | None = None,
    clock: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> PhysioResult:
    """Measure pulse and skin conductance in a signal file, by segment. Bad input raises `InputError`.

    Args:
        file: A table, or a device's file, folder or zip.
        bvp: The pulse's channel, by name or by number from 1, or "none". By default it is found by its name.
        eda: The channel of skin conductance, likewise.
        rate: Samples a second, for a table with no column of time.
        time: A table's column of time, or "none". By default it is found by its name.
        time_unit: The unit of that column: s, ms, us, ns or min.
        eda_unit: The unit of skin conductance, if the file does not state it: uS, nS, mS, S, kohm or ohm.
        segments: A table of name, start_s and end_s; or "markers" or "markers:STREAM". By default there is one.
        plot: Where to draw the signals, beats and rejected stretches: a .png, .svg or .pdf file.
        out: Where to write the segments' rows as CSV.
        wider: Add the wider feature sets, and find breathing and temperature by their channels' names.
        resp: The channel of breathing.
        temp: The channel of skin temperature.
        eeg: EEG channels, or XDF streams of them.
        events: A table of onset_s, or markers as for `segments`, from which the skin's responses are timed.
        method: How beats are found: "robust" or "published".
        stft_window: The window of pNN50 by STFT: "hamming", "rectangular" or "chebyshev".
        cms_weights: A cohort's own consistency rates for HR, RMSSD, pNN50 and SCL, in place of the published ones.
        clock: Whether segments and events count from the "start" or are on the "file"'s clock, if both would fit.
        encoding: The text encoding of the tables, where it is ambiguous.
        decimal: Their decimal mark, likewise: "point" or "comma".
        sheet: The name or number of a workbook's sheet.

    Returns:
        file, method, stft_window, cms_weights: What was used.
        format: The name of the file's format.
        start_unix_s: When the file begins, if it says so with a time zone.
        signals: By kind, each signal's `channel`, `rate_hz`, `samples`, `duration_s` and `unit`; and for a pulse that
            was found, whether it was `inverted`.
        simulated: Whether the file marks a signal as synthetic.
        markers: How many markers the file holds.
        segments: For each, its `name`, `start_s`, `end_s` and the measures of docs/physiology.md. A measure that
            cannot be taken is None, and `reasons` says why. `flags` are cautions about the numbers given.
        warnings: What was assumed or is wrong in the file, and every flag.
    """
    chosen_method: Method = _one_of("--method", method, get_args(Method))
    window: StftWindow = _one_of("--stft-window", stft_window, get_args(StftWindow))
    clock = clock and _one_of("--clock", clock, ("start", "file"))
    weights = _weights(cms_weights)
    _check_output("--plot", plot, PLOT_FORMATS, (file, segments, events))
    _check_output("--out", out, (".csv",), (file, segments, events))

    read = read_signals(
        file,
        bvp=bvp,
        eda=eda,
        rate=rate,
        resp=resp,
        temp=temp,
        eeg=eeg,
        time=time,
        time_unit=time_unit,
        eda_unit=eda_unit,
        wider=wider,
        options=TableOptions(encoding, decimal, sheet),
    )
    side_options = TableOptions(encoding, decimal)
    spans = [("all", *extent_s(read))]
    if segments is not None:
        spans = read_segments(segments, read, clock, side_options)
    events_s = None if events is None else read_events(events, read, clock, side_options)
    if events is not None and "eda" not in read.signals:
        raise InputError(f"--events times responses of the skin, and {file} gave no conductance. Add --eda.")

    whole = analyse({kind: (signal.t_s, signal.values) for kind, signal in read.signals.items()}, chosen_method)
    errors_s = [read.signals["bvp"].timing_error_s if "bvp" in read.signals else 0.0] * len(spans)
    rows = segment_rows(
        whole, spans, wider=wider, stft_window=window, weights=weights, events_s=events_s, timing_errors_s=errors_s
    )
    described = {kind: _describe(signal) for kind, signal in read.signals.items()}
    notes = list(read.warnings)
    if whole.pulse and "bvp" in described and any(row["mean_hr_bpm"] for row in rows):
        described["bvp"]["inverted"] = whole.pulse.checked.inverted
        if whole.pulse.checked.inverted:
            notes.append(f"{file}: the pulse points down, so it is turned over.")
    notes += [f"{row['name']}: {flag}." for row in rows for flag in row["flags"]]
    if plot is not None:
        _plot(whole, spans, Path(file).name, Path(plot))
    if out is not None:
        _write(rows, Path(out))
    return {
        "file": str(file),
        "format": read.format,
        "start_unix_s": read.start_unix_s,
        "signals": described,
        "simulated": any(signal.simulated for signal in read.signals.values()),
        "markers": len(read.markers),
        "method": chosen_method,
        "stft_window": window,
        "cms_weights": weights,
        "segments": rows,
        "warnings": notes,
    }


def _one_of(option: str, value: str, choices: tuple[Choice, ...]) -> Choice:
    if value.casefold() not in choices:
        raise InputError(f"{option} must be {' or '.join(choices)}, not {value!r}.")
    return choices[choices.index(value.casefold())]


def _weights(given: Sequence[float] | None) -> dict[str, float]:
    if given is None:
        return dict(PUBLISHED_WEIGHTS)
    if len(given) != 4 or not all(math.isfinite(weight) and 0 <= weight <= 1 for weight in given):
        raise InputError("--cms-weights takes four numbers from 0 to 1: for HR, RMSSD, pNN50 and SCL.")
    return dict(zip(PUBLISHED_WEIGHTS, map(float, given), strict=True))


def _check_output(
    option: str, output: Path | str | None, suffixes: Sequence[str], inputs: Sequence[Path | str | None]
) -> None:
    if output is None:
        return
    path = Path(output)
    if path.suffix.casefold() not in suffixes:
        raise InputError(f"{option} {path}: the name must end in {' or '.join(suffixes)}.")
    for source in (Path(source) for source in inputs if source is not None):
        if path.exists() and source.exists() and (path.samefile(source) or path.parent.samefile(source)):
            raise InputError(f"{option} {path} would overwrite the input. Choose another name.")


def _describe(signal: Signal) -> SignalSummary:
    return {
        "channel": signal.channel,
        "rate_hz": signal.rate_hz or None,
        "samples": len(signal.values),
        "duration_s": signal.end_s - float(signal.t_s[0]),
        "unit": signal.unit or None,
    }


def _plot(whole: Analysed, segments: Sequence[Segment], title: str, path: Path) -> None:
    from holdshort.files.signals.plot import draw

    path.parent.mkdir(parents=True, exist_ok=True)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name in a script that the font lacks.
        draw(whole, segments, title).savefig(path, dpi=130)


def _write(rows: list[SegmentRow], path: Path) -> None:
    names = [name for name in rows[0] if name not in ("reasons", "flags")]

    def notes(row: SegmentRow) -> str:
        return "; ".join([*row["flags"], *dict.fromkeys(row["reasons"].values())])

    write_table(path, [*names, "notes"], ([*map(row.get, names), notes(row)] for row in rows))
