"""The sections on performance, stroke metrics and questionnaires."""

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import LAB_OUTCOME, form_title, score_column
from holdshort.analysis.measures.games import FAILURES
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.study import StudyResults
from holdshort.analysis.rows.row import number_in
from holdshort.reporting.page import Part, Section, Text, folded, stacked
from holdshort.reporting.sections.segments import measure_parts, of_topic
from holdshort_base.phrases import joined


def game_sections(study: StudyResults) -> list[Section]:
    if not (found := of_topic(study.groups, "performance")):
        return [Section("Performance", [Text("Among these segments, no scored game was played to its end.")])]
    notes: list[Part] = []
    if pooled := [f"{name} ({len(own)})" for g in study.groups for name, own in g.segments.items() if len(own) > 1]:
        text = f"A subject's repeats of a block are averaged: {joined(pooled)}. To keep them apart, add --each-game."
        notes.append(Text(text))
    if any(len({group.segments[name][0].ticks for name in own.order}) > 1 for group, own in found):
        text = "These games differ in length, so their counts and summed energies cannot be compared."
        notes.append(Text(text, caution=True))
    performance = [*notes, *measure_parts(study, "performance"), *folded("Why strokes failed", _failures(study))]
    strokes = measure_parts(study, "strokes") + measure_parts(study, "levels")
    return [Section("Performance", performance), Section("Stroke metrics", strokes)]


def questionnaire_sections(study: StudyResults) -> list[Section]:
    if not (forms := {name: form for group in study.groups for name, form in group.forms.items()}):
        return []
    parts = measure_parts(study, "ratings", lambda name: describe_measure(name).key, _limits)
    if parts and (turned := [scale.id for form in forms.values() for scale in form.scales if scale.reverse]):
        parts.append(Text(f"The scores turn {joined(turned)} round. Each scale is shown as it was answered."))
    title = joined(map(form_title, forms)) if len(forms) < 3 else "Questionnaires"
    return [Section(title, parts or [Text("Nobody gave a rating of these segments.")])]


def _limits(group: Group, measure: str) -> tuple[float, float] | None:
    forms = [(name, form) for name, form in group.forms.items() if form.scales]
    return {score_column(name, key): ends for name, form in forms for key, ends in form.ranges().items()}.get(measure)


def _failures(study: StudyResults) -> list[Part]:
    own = dict.fromkeys(name for group in study.groups for name in group.measures if name.startswith(LAB_OUTCOME))
    keys = ("strokes", *FAILURES, *own, "lured")
    rows: dict[str, list[list[object]]] = {group.label: [] for group in study.groups}
    for group, found in of_topic(study.groups, "performance"):
        finished = [row for reading in group.readings for row in reading.games if row["completed"]]
        for name in found.order:
            games = [row for row in finished if group.segment_of[row["segment"]] == name]
            rows[group.label].append([name, len(games), *(sum(number_in(r, key) or 0 for r in games) for key in keys)])
    return stacked(
        "Why strokes failed: totals over all finished games.",
        ["Segment", "Games", *(key.removeprefix(LAB_OUTCOME).replace("_", " ").capitalize() for key in keys)],
        rows,
        "A lured stroke is one of those to a wrong airport: its ink, not its word, was the airplane's colour.",
    )
