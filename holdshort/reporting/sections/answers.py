"""The section on answers by choice, number and free text."""

from collections import Counter
from statistics import fmean, stdev

from holdshort.analysis.results.groups import Group
from holdshort.analysis.rows.recording import Row
from holdshort.reporting.page import Part, Section, Table
from holdshort.reporting.wording import fixed, places_for


def answer_sections(group: Group) -> list[Section]:
    asked: dict[tuple[str, str, str], list[Row]] = {}
    for row in group.rows("answers"):
        segment = group.segment_of.get(row["segment"], row["segment"])
        name = row["questionnaire"] if segment == row["questionnaire"] else f"{row['questionnaire']} ({segment})"
        asked.setdefault((name, row["question"], row["kind"]), []).append(row)
    if not asked:
        return []
    given = {key: [row for row in rows if row["answer"] is not None] for key, rows in asked.items()}
    totals = [
        [form, question, len({row["subject"] for row in rows}), _gist(kind, rows)]
        for (form, question, kind), rows in given.items()
    ]
    header = ["Form", "Question", "Answered by", "Answers"]
    parts: list[Part] = [Table("Answers by question.", header, totals, "Choices go by their IDs.", (0, 1, 3))]
    words = [
        [form, question, row["subject"], row["answer"]]
        for (form, question, kind), rows in given.items()
        for row in (rows if kind == "text" else ())
    ]
    if words:
        parts.append(Table("Free text, as typed.", ["Form", "Question", "Subject", "Answer"], words, words=range(4)))
    return [Section("Answers", parts)]


def _gist(kind: str, rows: list[Row]) -> str | None:
    if not rows or kind == "text":
        return "see below" if rows else None
    if kind == "choice":
        return "; ".join(f"{choice}: {count}" for choice, count in Counter(r["answer"] for r in rows).most_common())
    numbers = [row["number"] for row in rows]
    if len(numbers) == 1:
        return f"{numbers[0]:g}"
    mean, sd = (fixed(value, places_for(numbers)) for value in (fmean(numbers), stdev(numbers)))
    return f"mean {mean} (SD {sd}), from {min(numbers):g} to {max(numbers):g}"
