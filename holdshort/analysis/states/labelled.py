"""Stretches of signals with a label each, from a recording or from a table that lists signal files."""

import zlib
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from adaptation.physiology.analysed import Signals
from adaptation.ticks import TICK_HZ
from game.recording.recording import Recording
from holdshort.analysis.cohorts.attached import attachments
from holdshort.analysis.rows.physiology import MOST_PAUSED, is_segment, paused_s, playing_span_s, session_signals
from holdshort.files.signals.clock import is_unix
from holdshort.files.signals.model import Signal
from holdshort.files.signals.read import read_signals
from holdshort.files.tables.cells import listed
from holdshort.files.tables.reader import Table, TableOptions, read_table
from holdshort_base.errors import InputError

KINDS = ("bvp", "eda", "temp", "resp", "eeg")
_ROUNDING_S = 1.0


@dataclass(frozen=True)
class Stretch:
    label: str
    signals: Signals
    """The stretch's own samples, on the clock of `start_s` and `end_s`."""
    start_s: float
    end_s: float
    files: str
    dated: bool
    """Whether its times are Unix seconds. If not, they count from the beginning of its `files`."""
    origin: str
    """Whether it is human, simulated or unstated."""


@dataclass
class Sitting:
    """One person's stretches with the sensors put on once, so that one baseline serves them all."""

    subject: str
    name: str
    stretches: list[Stretch] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def order(self, labels: Collection[str | None]) -> list[Stretch] | None:
        """Its stretches of these labels in order of time; None if they share no clock."""
        own = [stretch for stretch in self.stretches if stretch.label in labels]
        shared = len({"" if stretch.dated else stretch.files for stretch in own}) == 1
        return sorted(own, key=lambda stretch: stretch.start_s) if shared else None


def between(signals: Signals, start_s: float, end_s: float) -> Signals:
    spans = {name: slice(*np.searchsorted(t_s, [start_s, end_s])) for name, (t_s, _) in signals.items()}
    return {name: (t_s[spans[name]], values[spans[name]]) for name, (t_s, values) in signals.items()}


def sitting_of(recording: Recording) -> Sitting:
    """Its finished rests and scored games."""
    manifest, signals = recording.manifest, session_signals(recording)
    sitting = Sitting(manifest.subject, recording.folder.name)
    if not signals:
        sitting.warnings.append(f"{sitting.name} has no sensor signals. Add them with `holdshort attach`.")
        return sitting
    sources = {str(name): sensor.simulated for name, sensor in manifest.sensors.items()}
    sources |= {name: attached.simulated for name, attached in attachments(recording).items()}
    origin = "simulated" if any(sources.values()) or manifest.simulated else "human"
    for played in recording.blocks:
        block = played.block
        if not (is_segment(block) and played.completed and block.label):
            continue
        if block.label == "mixed" or (paused_s(played) or 0) > MOST_PAUSED * block.ticks / TICK_HZ:
            why = "its level changes" if block.label == "mixed" else "it was paused for long"
            sitting.warnings.append(f"{sitting.name}: {block.name} is left out, since {why}.")
        else:
            span_s = playing_span_s(played)
            sitting.stretches.append(
                Stretch(block.label, between(signals, *span_s), *span_s, sitting.name, False, origin)
            )
    return sitting


def sittings_in(
    path: Path, baseline: str | None, eda_unit: str | None, options: TableOptions, warnings: list[str]
) -> list[Sitting]:
    """From a table with a row for each stretch. Its files are named from the table's own folder."""
    table = read_table(path, expect=("subject", "label"), options=options)
    if not (kinds := [kind for kind in KINDS if table.has(kind)]):
        raise InputError(
            f"{path} needs a column that names a file for each signal: {', '.join(KINDS)}. "
            f"Its columns are {listed(table.columns)}."
        )
    files = {kind: table.text(kind).tolist() for kind in kinds}
    channels = {kind: _texts(table, f"{kind}_channel") for kind in kinds}
    rates_hz = {kind: _numbers(table, f"{kind}_hz") for kind in kinds}
    starts_s, ends_s = (_numbers(table, f"{name}_s" if table.has(f"{name}_s") else name) for name in ("start", "end"))
    simulated = table.truths("simulated") if table.has("simulated") else np.zeros(len(table), bool)
    notes: list[str] = []
    read = lru_cache(2 * len(KINDS))(partial(_read, eda_unit=eda_unit, options=options, notes=notes))
    groups: dict[tuple[str, str], list[Stretch]] = {}
    columns = (_texts(table, name) for name in ("subject", "session", "label"))
    for row, (subject, session, label) in enumerate(zip(*columns, strict=True)):
        try:
            found = {
                kind: read(path.parent / name.replace("\\", "/"), kind, channels[kind][row], rates_hz[kind][row])
                for kind in kinds
                if (name := files[kind][row])
            }
            if not (subject and label and found):
                raise InputError("the row needs a subject, a label and a file. Fill them in, or delete it.")
            names = " ".join(files[kind][row] for kind in kinds)
            stretch = _stretch(label.lower(), found, starts_s[row], ends_s[row], names, bool(simulated[row]))
        except InputError as error:
            raise InputError(f"{path}, {table.row_name(row)}: {error}") from None
        for other in groups.setdefault((subject, session), []):
            shared_s = min(other.end_s, stretch.end_s) - max(other.start_s, stretch.start_s)
            if other.files == stretch.files and other.label != stretch.label and shared_s > _ROUNDING_S:
                raise InputError(
                    f"{path}, {table.row_name(row)}: {shared_s:.0f} s of {names} are labelled both {other.label} and "
                    f"{stretch.label}. Give each stretch its times, in columns named start and end."
                )
        groups[subject, session].append(stretch)
    warnings += table.warnings + _summary(notes)
    return [
        Sitting(subject, f"Subject {subject} {session}".strip(), own)
        for (subject, session), stretches in groups.items()
        for own in ([stretches] if session else _by_baseline(stretches, baseline))
    ]


def _texts(table: Table, name: str) -> list[str]:
    return list(table.text(name).tolist()) if table.has(name) else [""] * len(table)


def _numbers(table: Table, name: str) -> list[float | None]:
    values = table.numbers(name).tolist() if table.has(name) else [np.nan] * len(table)
    return [None if np.isnan(value) else value for value in values]


def _read(
    path: Path,
    kind: str,
    channel: str,
    rate_hz: float | None,
    *,
    eda_unit: str | None,
    options: TableOptions,
    notes: list[str],
) -> Signal:
    named = {other: (channel or kind) if other == kind else "none" for other in KINDS}
    try:
        file = read_signals(
            path,
            bvp=named["bvp"],
            eda=named["eda"],
            temp=named["temp"],
            resp=named["resp"],
            eeg=[named["eeg"]] if kind == "eeg" else [],
            rate=rate_hz,
            eda_unit=eda_unit,
            options=TableOptions(options.encoding, options.decimal),
        )
    except InputError as error:
        hint = f" In this table, the columns {kind}_channel and {kind}_hz stand for --{kind} and --rate."
        raise InputError(f"{error}{hint if '--' in str(error) else ''}") from None
    if len(file.signals) > 1 or "ibi" in file.signals:
        raise InputError(f"{path} must give one wave for {kind}. Name its channel in a column {kind}_channel.")
    notes += file.warnings
    return next(iter(file.signals.values()))


def _stretch(
    label: str, found: dict[str, Signal], start_s: float | None, end_s: float | None, files: str, simulated: bool
) -> Stretch:
    """Files that state the time of day, and overlap, are aligned by it. Any others are taken to begin together."""
    origin_s = min(signal.origin_s for signal in found.values())
    earliest_end_s = min(signal.origin_s + signal.end_s for signal in found.values())
    dated = is_unix(origin_s) and all(signal.origin_s < earliest_end_s for signal in found.values())
    zero_s = origin_s if dated else 0.0
    signals = {kind: (own.t_s + (own.origin_s if dated else 0.0), own.values) for kind, own in found.items()}
    length_s = max(own.end_s + (own.origin_s - origin_s if dated else 0.0) for own in found.values())
    first_s, last_s = (
        usual_s if at_s is None else at_s - origin_s if is_unix(at_s) else at_s
        for at_s, usual_s in ((start_s, 0.0), (end_s, length_s))
    )
    if not max(first_s, 0.0) < min(last_s, length_s):
        raise InputError(
            f"the stretch from {first_s:g} to {last_s:g} s holds nothing of files that last {length_s:.1f} s. "
            "Give its start and end in seconds from their beginning."
        )
    span_s = zero_s + max(first_s, 0.0), zero_s + min(last_s, length_s)
    origin = "simulated" if simulated or any(own.simulated for own in found.values()) else "unstated"
    return Stretch(label, between(signals, *span_s), *span_s, files, dated, origin)


def _by_baseline(stretches: list[Stretch], baseline: str | None) -> list[list[Stretch]]:
    """A person with baselines in separate files has sat several times.

    Each other stretch joins the baseline in its own files, or the nearest in time, or else the last one above it.
    """
    firsts: list[int] = []
    for at, stretch in enumerate(stretches):
        if stretch.label == baseline and all(stretch.files != stretches[first].files for first in firsts):
            firsts.append(at)
    if len(firsts) < 2:
        return [stretches]
    groups: dict[int, list[Stretch]] = {first: [] for first in firsts}
    for at, stretch in enumerate(stretches):
        above = max((first for first in firsts if first <= at), default=firsts[0])
        same_files = [first for first in firsts if stretches[first].files == stretch.files]
        dated = [first for first in firsts if stretch.dated and stretches[first].dated]
        away_s = {first: abs(stretches[first].start_s - stretch.start_s) for first in same_files or dated}
        groups[min(away_s, key=away_s.__getitem__, default=above)].append(stretch)
    return list(groups.values())


def _summary(notes: list[str]) -> list[str]:
    """A cohort's files mostly earn the same warning, so each is given once, with a count."""
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        alike.setdefault("".join(filter(str.isalpha, note.rpartition("': ")[2])), []).append(note)
    return [first + f" {len(rest)} more files are like it." * bool(rest) for first, *rest in alike.values()]


def copies(sittings: list[Sitting]) -> list[str]:
    """Warnings about stretches whose samples are the same, as when one file was saved under two names."""
    seen: dict[tuple[int, ...], str] = {}
    found = []
    for sitting in sittings:
        for stretch in sitting.stretches:
            name = f"{sitting.name}'s {stretch.label}"
            key = tuple(zlib.crc32(values.tobytes()) for _, values in stretch.signals.values())
            if key in seen and any(key):
                found.append(f"{name} has the very samples of {seen[key]}. Check the files.")
            seen.setdefault(key, name)
    return found
