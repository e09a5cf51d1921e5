"""The section on data quality: interruptions, dropped frames, sensor gaps and rejected beats."""

from collections.abc import Sequence

from game.recording.log import DROPPED_MS
from holdshort.analysis.results.groups import Group
from holdshort.analysis.rows.quality import CONTACTS, GAPS_S
from holdshort.analysis.rows.recording import RecordingRows, Row
from holdshort.reporting.page import Part, Section, Table, Text
from holdshort.reporting.wording import fixed, percent
from holdshort.study.entries import Entries
from holdshort.study.notes import Note
from holdshort_base.errors import InputError
from holdshort_base.phrases import counted, joined

_OPEN_ROWS, _MOST_NAMED = 12, 4


def quality_section(group: Group) -> Section:
    facts = group.rows("recordings")
    group.results["quality"] = facts
    notes = flag_notes(group.readings)
    group.warnings += notes
    tables: list[Part] = [_sessions(facts)]
    if any(reading.sensors for reading in group.readings):
        tables.append(_sensors(facts))
    if len(facts) > _OPEN_ROWS:
        tables = [Section("Each recording", tables, folded=True)]
    return Section("Data quality", [Text(_summary(facts)), *_remarks(group), *tables])


def _total(facts: Sequence[Row], key: str) -> int:
    return round(sum(row[key] or 0 for row in facts))


def _share(part: int | None, whole: int | None) -> float | None:
    return part / whole if part is not None and whole else None


def _summary(facts: Sequence[Row]) -> str:
    def count(key: str, noun: str) -> str:
        return counted(_total(facts, key), noun)

    text = (
        f"Finished: {_total(facts, 'complete')} of {counted(len(facts), 'recording')}, with "
        f"{count('resumes', 'resume')}, {count('pauses', 'pause')} and "
        f"{count('strokes_cancelled', 'cancelled stroke')}."
    )
    if _total(facts, "stray_contacts"):
        kinds = joined(f"{kind} {total:,}" for kind in CONTACTS if (total := _total(facts, f"stray_{kind}")))
        text += f" Contacts that were no strokes: {kinds}."
    if frames := _total(facts, "frames"):
        dropped = _total(facts, "frames_dropped")
        text += f" Dropped in games: {dropped:,} of {frames:,} frames ({dropped / frames:.2%})."
    else:
        text += " No frame times were recorded in games."
    for signal, name in (("bvp", "the pulse"), ("eda", "skin conductance")):
        if any(row[f"{signal}_gaps"] is not None for row in facts):
            missing_s = sum(row[f"{signal}_missing_s"] or 0 for row in facts)
            text += f" Gaps in {name}: {_total(facts, f'{signal}_gaps')}"
            text += f" ({missing_s:.1f} s in all)." if missing_s else "."
    if intervals := _total(facts, "intervals"):
        rejected = _total(facts, "intervals_rejected")
        text += f" Rejected: {rejected:,} of {intervals:,} intervals between beats ({rejected / intervals:.1%})."
    return text


def flag_notes(readings: Sequence[RecordingRows]) -> list[str]:
    found: dict[str, list[str]] = {}
    for reading in readings:
        for flag in reading.flags:
            found.setdefault(flag.text, []).append(reading.subject + (f" ({flag.detail})" if flag.detail else ""))
    return [f"{text}: {joined(subjects, _MOST_NAMED)}." for text, subjects in found.items()]


def _remarks(group: Group) -> list[Part]:
    """Every flag in full, and the experimenter's notes."""
    notes, rows = Entries(Note), list[tuple[str, str, str]]()
    for reading in group.readings:
        rows += [(reading.subject, "flag", str(flag)) for flag in reading.flags]
        try:
            rows += [(reading.subject, "note", n.entry.text) for n in notes.about(reading.folder, reading.manifest)]
        except InputError as error:  # They change no figure, so a mistake in them need not stop the report.
            group.warnings.append(f"The notes are left out. {error}")
    return [Table("Flags and notes.", ["Subject", "Kind", "Remark"], rows, words=(0, 1, 2))] if rows else []


def _yes(value: bool | None) -> str | None:
    return None if value is None else "yes" if value else "no"


def _sessions(facts: Sequence[Row]) -> Table:
    header = [
        "Subject", "Finished", "Resumes", "Pauses", "Cancelled strokes", "Device", "Stray contacts", "Dropped frames",
        "Longest frame (ms)", "Sound", "Colour mistakes", "Briefing mistakes",
    ]  # fmt: skip
    rows = [
        [
            row["subject"], _yes(row["complete"]), row["resumes"], row["pauses"], row["strokes_cancelled"],
            row["device"], row["stray_contacts"],
            row["frames"] and f"{row['frames_dropped']} ({row['frames_dropped'] / row['frames']:.2%})",
            fixed(row["longest_frame_ms"], 0), _yes(row["sound"]), row["colour_mistakes"],
            row["comprehension_mistakes"],
        ]
        for row in facts
    ]  # fmt: skip
    note = (
        f"A dropped frame came over {DROPPED_MS:g} ms after the one before, in a game. A stroke that the "
        "end of a game cut off is not counted as cancelled. A dash means not recorded."
    )
    return Table("Interruptions and timing, by recording.", header, rows, note)


def _sensors(facts: Sequence[Row]) -> Table:
    header = [
        "Subject", "Lost or silent", "Pulse gaps", "Pulse missing (s)", "Conductance gaps",
        "Conductance missing (s)", "Beat intervals", "Rejected (%)",
    ]  # fmt: skip
    rows = [
        [
            row["subject"], row["sensor_losses"], row["bvp_gaps"], fixed(row["bvp_missing_s"], 1),
            row["eda_gaps"], fixed(row["eda_missing_s"], 1), row["intervals"],
            percent(_share(row["intervals_rejected"], row["intervals"])),
        ]
        for row in facts
    ]  # fmt: skip
    note = (
        "Gaps and beats are counted in the finished rests and scored games. A gap is over "
        f"{GAPS_S['bvp']:g} s without a sample of the pulse, or {GAPS_S['eda']:g} s of conductance."
    )
    return Table("Sensors, by recording.", header, rows, note)
