"""The section on data quality: interruptions, dropped frames, sensor gaps and rejected beats."""

from collections.abc import Mapping, Sequence

from game.recording.log import DROPPED_MS
from holdshort.analysis.measures.games import CONTACTS
from holdshort.analysis.results.details import FOLLOW_THE_TREATMENT
from holdshort.analysis.results.study import StudyResults
from holdshort.analysis.rows.quality import GAPS_S
from holdshort.analysis.rows.recording import Facts
from holdshort.analysis.rows.row import number_in
from holdshort.reporting.page import Part, Section, Text, folded, stacked
from holdshort.reporting.wording import fixed, percent
from holdshort_base.phrases import counted, joined

_OPEN_ROWS = 12


def quality_sections(study: StudyResults) -> list[Section]:
    facts = {group.label: group.results["quality"] for group in study.groups}
    everyone = [row for own in facts.values() for row in own]
    parts: list[Part] = [Text(_summary(everyone))]
    flags = {flag for row in everyone for flag in row["flags"]}
    biasing = flags & set(FOLLOW_THE_TREATMENT) and any(group.helps for group in study.groups)
    note = "Flags about failed or missing strokes follow the treatment, so excluding by them would bias the result."
    remarks = {group.label: group.remarks for group in study.groups}
    parts += stacked("Flags and notes.", ["Subject", "Kind", "Remark"], remarks, note if biasing else "", (0, 1, 2))
    tables = _sessions(facts)
    if any(reading.sensors for group in study.groups for reading in group.readings):
        tables += _sensors(facts)
    return [
        Section("Data quality", parts + (tables if len(everyone) <= _OPEN_ROWS else folded("Each recording", tables)))
    ]


def _total(facts: Sequence[Facts], key: str) -> int:
    return round(sum(number_in(row, key) or 0 for row in facts))


def _share(part: int | None, whole: int | None) -> float | None:
    return part / whole if part is not None and whole else None


def _summary(facts: Sequence[Facts]) -> str:
    def count(key: str, noun: str) -> str:
        return counted(_total(facts, key), noun)

    text = (
        f"Finished: {sum(row['complete'] for row in facts)} of {counted(len(facts), 'recording')}, with "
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
        if any(row.get(f"{signal}_gaps") is not None for row in facts):
            missing_s = sum(number_in(row, f"{signal}_missing_s") or 0 for row in facts)
            text += f" Gaps in {name}: {_total(facts, f'{signal}_gaps')}"
            text += f" ({missing_s:.1f} s in all)." if missing_s else "."
    if intervals := _total(facts, "intervals"):
        rejected = _total(facts, "intervals_rejected")
        text += f" Rejected: {rejected:,} of {intervals:,} intervals between beats ({rejected / intervals:.1%})."
    return text


def _yes(value: bool | None) -> str | None:
    return None if value is None else "yes" if value else "no"


def _sessions(facts: Mapping[str, Sequence[Facts]]) -> list[Part]:
    header = [
        "Subject", "Finished", "Resumes", "Pauses", "Cancelled strokes", "Device", "Stray contacts", "Dropped frames",
        "Longest frame (ms)", "Sound", "Colour mistakes", "Briefing mistakes",
    ]  # fmt: skip
    rows = {label: [
        [
            row["subject"], _yes(row["complete"]), row["resumes"], row["pauses"], row["strokes_cancelled"],
            row["device"], row["stray_contacts"],
            row["frames"] and f"{row['frames_dropped']} ({(row['frames_dropped'] or 0) / row['frames']:.2%})",
            fixed(row["longest_frame_ms"], 0), _yes(row["sound"]), row["colour_mistakes"],
            row["comprehension_mistakes"],
        ]
        for row in own
    ] for label, own in facts.items()}  # fmt: skip
    note = (
        f"A dropped frame came over {DROPPED_MS:g} ms after the one before, in a game. A stroke that the "
        "end of a game cut off is not counted as cancelled. A dash means not recorded."
    )
    return stacked("Interruptions and timing, by recording.", header, rows, note)


def _sensors(facts: Mapping[str, Sequence[Facts]]) -> list[Part]:
    header = [
        "Subject", "Lost or silent", "Pulse gaps", "Pulse missing (s)", "Conductance gaps",
        "Conductance missing (s)", "Beat intervals", "Rejected (%)",
    ]  # fmt: skip
    rows = {label: [
        [
            row["subject"], row["sensor_losses"], row["bvp_gaps"], fixed(row["bvp_missing_s"], 1),
            row["eda_gaps"], fixed(row["eda_missing_s"], 1), row["intervals"],
            percent(_share(row["intervals_rejected"], row["intervals"])),
        ]
        for row in own
    ] for label, own in facts.items()}  # fmt: skip
    note = (
        "Gaps and beats are counted in the finished rests and scored games. A gap is over "
        f"{GAPS_S['bvp']:g} s without a sample of the pulse, or {GAPS_S['eda']:g} s of conductance."
    )
    return stacked("Sensors, by recording.", header, rows, note)
