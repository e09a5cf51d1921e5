"""Stretches of signals with a label each, from a recording or from a table that lists signal files."""

import zlib
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import combinations
from pathlib import Path

import numpy as np

from adaptation.physiology.analysed import Signals
from adaptation.ticks import TICK_HZ
from game.recording.recording import Recording
from holdshort.analysis.cohorts.attached import attachments
from holdshort.analysis.cohorts.spellings import doubled_subjects
from holdshort.analysis.rows.physiology import MOST_PAUSED, is_segment, paused_s, playing_span_s, session_signals
from holdshort.files.signals.clock import is_unix
from holdshort.files.signals.model import Signal
from holdshort.files.signals.read import read_signals
from holdshort.files.signals.timeline import seconds_in
from holdshort.files.tables.cells import listed
from holdshort.files.tables.reader import Table, TableOptions, read_table
from holdshort_base.arrays import Floats
from holdshort_base.errors import InputError

KINDS = ("bvp", "eda", "temp", "resp", "eeg")
_COLUMNS = {"subject", "session", "label", "start", "start_s", "end", "end_s", "simulated"}
_COLUMNS |= {kind + suffix for kind in KINDS for suffix in ("", "_channel", "_hz")}
_ROUNDING_S = 1.0


@dataclass(frozen=True)
class Stretch:
    label: str
    signals: Signals
    """The stretch's own samples, on the clock of `start_s` and `end_s`."""
    start_s: float
    end_s: float
    sources: frozenset[str]
    """The channels that it was cut from, each named with its file."""
    dated: bool
    """Whether its times are Unix seconds. If not, they count from the beginning of its files."""
    origin: str
    """Whether it is human, simulated or unstated."""

    def shared_s(self, other: "Stretch") -> float:
        """For how long the two have the very same samples."""
        both_s = min(self.end_s, other.end_s) - max(self.start_s, other.start_s)
        return both_s if self.sources & other.sources else 0.0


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
        shared = all(one.sources & own[0].sources or (one.dated and own[0].dated) for one in own)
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
                Stretch(block.label, between(signals, *span_s), *span_s, frozenset([sitting.name]), False, origin)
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
    if unused := [table.title(name) for name in table.columns if name not in _COLUMNS and not name.isdigit()]:
        warnings.append(
            f"{path}: these columns are not used: {listed(unused)}. Signals go under {', '.join(KINDS)}, and seconds "
            "under start and end."
        )
    notes: list[str] = []
    stretches = _stretches(table, kinds, partial(_read, eda_unit=eda_unit, options=options, notes=notes), notes)
    keys = list(zip(_texts(table, "subject"), _texts(table, "session"), strict=True))
    groups: dict[tuple[str, str], list[Stretch]] = {}
    for key, stretch in zip(keys, stretches, strict=True):
        groups.setdefault(key, []).append(stretch)
    warnings += table.warnings + _summary(notes) + _overlaps(table, keys, stretches)
    warnings += doubled_subjects(path, (subject for subject, _ in keys))
    sittings = [
        Sitting(subject, f"Subject {subject} {session}".strip(), own)
        for (subject, session), given in groups.items()
        for own in ([given] if session else _by_baseline(given, baseline))
    ]
    if len(sittings) > len(groups):
        warnings.append(
            f"{path}: some subjects have {baseline} in several files, so each is taken for a sitting with a baseline "
            "of its own. If the sensors stayed on between them, give them the same name in a column session."
        )
    return sittings


def _stretches(
    table: Table, kinds: list[str], read: Callable[[Path, str, str, float | None], Signal], notes: list[str]
) -> list[Stretch]:
    """One for each row."""
    read = lru_cache(2 * len(KINDS))(read)
    files = {kind: _texts(table, kind) for kind in kinds}
    channels = {kind: _texts(table, f"{kind}_channel") for kind in kinds}
    rates_hz = {kind: _numbers(table, f"{kind}_hz") for kind in kinds}
    starts_s, ends_s = (
        _numbers(table, f"{name}_s" if table.has(f"{name}_s") else name, seconds_in) for name in ("start", "end")
    )
    simulated = table.truths("simulated") if table.has("simulated") else np.zeros(len(table), bool)
    stretches = []
    for row, (subject, label) in enumerate(zip(_texts(table, "subject"), _texts(table, "label"), strict=True)):
        paths = {kind: table.path.parent / name.replace("\\", "/") for kind in kinds if (name := files[kind][row])}
        try:
            if not (subject and label and paths):
                raise InputError("the row needs a subject, a label and a file. Fill them in, or delete it.")
            found = {kind: read(path, kind, channels[kind][row], rates_hz[kind][row]) for kind, path in paths.items()}
            sources = frozenset(f"{path.resolve()} {found[kind].channel}" for kind, path in paths.items())
            stretch, doubt = _stretch(label.lower(), found, starts_s[row], ends_s[row], sources, bool(simulated[row]))
        except InputError as error:
            raise InputError(f"{table.path}, {table.row_name(row)}: {error}") from None
        stretches.append(stretch)
        notes += [f"{table.path}, {table.row_name(row)}, label {label!r}: {doubt}"] * bool(doubt)
    return stretches


def _overlaps(table: Table, keys: list[tuple[str, str]], stretches: list[Stretch]) -> list[str]:
    """Samples that count twice are refused within a sitting, where they may be the baseline's, and else warned of."""
    found = []
    for (before, other), (row, stretch) in combinations(enumerate(stretches), 2):
        if (shared_s := stretch.shared_s(other)) > _ROUNDING_S:
            twice = f"{table.path}, {table.row_name(row)}: {shared_s:.0f} s of its files"
            if keys[before] == keys[row]:
                how = "twice" if other.label == stretch.label else f"both {other.label} and {stretch.label}"
                raise InputError(
                    f"{twice} are labelled {how}, here and on {table.row_name(before)}. "
                    "Give each stretch its own times, in columns named start and end."
                )
            found.append(f"{twice} are also on {table.row_name(before)}, under another subject or session. Check both.")
    return found[:1]


def _texts(table: Table, name: str) -> list[str]:
    return list(table.text(name).tolist()) if table.has(name) else [""] * len(table)


def _numbers(table: Table, name: str, read: Callable[[Table, str], Floats] = Table.numbers) -> list[float | None]:
    values = read(table, name).tolist() if table.has(name) else [np.nan] * len(table)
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
    label: str,
    found: dict[str, Signal],
    start_s: float | None,
    end_s: float | None,
    sources: frozenset[str],
    simulated: bool,
) -> tuple[Stretch, str]:
    """The stretch, and any doubt about its times.

    Files that state the time of day, and overlap, are aligned by it. Any others are taken to begin together.
    """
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
    doubt = ""
    if origin_s > _ROUNDING_S and origin_s - _ROUNDING_S <= first_s == start_s:
        doubt = f"its times are counted from the first sample, though the file's own clock starts at {origin_s:g} s."
    elif first_s < -_ROUNDING_S or last_s > length_s + _ROUNDING_S:
        doubt = f"{first_s:g} to {last_s:g} s reaches beyond files that last {length_s:.1f} s. Are these seconds?"
    span_s = zero_s + max(first_s, 0.0), zero_s + min(last_s, length_s)
    origin = "simulated" if simulated or any(own.simulated for own in found.values()) else "unstated"
    return Stretch(label, between(signals, *span_s), *span_s, sources, dated, origin), doubt


def _by_baseline(stretches: list[Stretch], baseline: str | None) -> list[list[Stretch]]:
    """A person with baselines in separate files has sat several times.

    Each other stretch joins the baseline in its own files, or the nearest in time, or else the last one above it.
    """
    firsts: list[int] = []
    for at, stretch in enumerate(stretches):
        if stretch.label == baseline and not any(stretch.sources & stretches[first].sources for first in firsts):
            firsts.append(at)
    if len(firsts) < 2:
        return [stretches]
    groups: dict[int, list[Stretch]] = {first: [] for first in firsts}
    for at, stretch in enumerate(stretches):
        above = max((first for first in firsts if first <= at), default=firsts[0])
        same_files = [first for first in firsts if stretches[first].sources & stretch.sources]
        dated = [first for first in firsts if stretch.dated and stretches[first].dated]
        away_s = {first: abs(stretches[first].start_s - stretch.start_s) for first in same_files or dated}
        groups[min(away_s, key=away_s.__getitem__, default=above)].append(stretch)
    return list(groups.values())


def _summary(notes: list[str]) -> list[str]:
    """A cohort's files mostly earn the same warning, so each is given once, with a count."""
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        alike.setdefault("".join(filter(str.isalpha, note.rpartition("': ")[2])), []).append(note)
    return [first + f" {len(rest)} more are like it." * bool(rest) for first, *rest in alike.values()]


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
