"""The section on the flow of participants, and on who was left out."""

from collections.abc import Sequence

from holdshort.analysis.results.result_types import Flow, LeftOut
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.page import Part, Section, Table, Text, stacked


def participant_sections(study: StudyResults) -> list[Section]:
    studies: dict[str, list[Flow]] = {}
    for row in study.summary["flow"]:
        studies.setdefault(row["protocol"] + ", simulated" * row["simulated"], []).append(row)
    parts: list[Part] = stacked(
        "The flow of participants.",
        ["Arm", "Began", "Declined", "Withdrew", "Excluded", "Dropped out", "Analysed", "Pilots"],
        {name: _rows(own) for name, own in studies.items()},
        "A drop-out did not finish every scored game, or has not yet. Pilots take no place, and are in no analysis.",
        of="Protocol",
    )
    if lines := [(whose(row), row["how"], row["reason"]) for row in study.summary["left_out"]]:
        parts.append(Table("Everything that is left out.", ["Who", "How", "Why"], lines, words=(0, 1, 2)))
    return [Section("Participants", parts or [Text("There are none.")])]


def whose(row: LeftOut) -> str:
    condition, game = row["condition"] and f" ({row['condition']})", row["game"] and f", {row['game']}"
    return f"{row['subject']}{condition or ''}{game or ''}"


def _rows(arms: Sequence[Flow]) -> list[list[object]]:
    counts = [
        [a["began"], a["declined"], a["withdrawn"], a["excluded"], a["dropped_out"], a["analysed"], a["pilots"]]
        for a in arms
    ]
    rows: list[list[object]] = [[arm["group"] or "In no arm", *own] for arm, own in zip(arms, counts, strict=True)]
    return rows + [["All", *map(sum, zip(*counts, strict=True))]] * (len(rows) > 1)
