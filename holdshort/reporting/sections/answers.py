"""The section on answers by choice, number and free text."""

from holdshort.analysis.results.answers import Answered
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.page import Section, stacked
from holdshort.reporting.wording import fixed, places_for


def answer_sections(study: StudyResults) -> list[Section]:
    answered = {group.label: group.answered for group in study.groups}
    parts = stacked(
        "Answers by question.",
        ["Form", "Question", "Answered by", "Answers"],
        {label: [[q.form, q.question, q.subjects, gist(q)] for q in own] for label, own in answered.items()},
        "Choices go by their IDs.",
        words=(0, 1, 3),
    )
    parts += stacked(
        "Free text, as typed.",
        ["Form", "Question", "Subject", "Answer"],
        {label: [[q.form, q.question, *text] for q in own for text in q.texts] for label, own in answered.items()},
        words=range(4),
    )
    return [Section("Answers", parts)] if parts else []


def gist(own: Answered) -> str | None:
    if own.choices:
        return "; ".join(f"{choice}: {count}" for choice, count in own.choices)
    if len(own.numbers) > 1:
        mean, sd = (fixed(value, places_for(own.numbers)) for value in (own.described["mean"], own.described["sd"]))
        return f"mean {mean} (SD {sd}), from {min(own.numbers):g} to {max(own.numbers):g}"
    return f"{own.numbers[0]:g}" if own.numbers else "see below" if own.texts else None
