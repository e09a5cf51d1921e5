"""The sections on performance, stroke metrics and questionnaires."""

import math
from collections.abc import Sequence
from statistics import fmean

from classifiers.models.table import CORE_FEATURES
from holdshort.analysis.dictionary import LAB_METRIC, LAB_OUTCOME, form_title
from holdshort.analysis.results.groups import Group, Values
from holdshort.analysis.results.workload import STROKE_MEANS
from holdshort.analysis.rows.games import FAILURES, score_column
from holdshort.analysis.rows.recording import Row
from holdshort.reporting.measures import Measure, measure_parts
from holdshort.reporting.page import Part, Section, Table, Text
from holdshort_base.phrases import joined

STROKE_METRICS = ("mean_energy", "sum_energy", "mean_delay_s", "mean_duration_s")


def game_sections(group: Group, chosen: Sequence[str]) -> list[Section]:
    order = [name for name in chosen if group.label(name) != "rest"]
    rows = group.rows("games")

    def measures(*names: str) -> list[Measure]:
        return [Measure(name, group.values(rows, name)) for name in names]

    played = measures("assigned", "strokes", "failed_strokes", *("mean_pace", "late_pace") * group.paced)
    performance = measure_parts(group, "Performance", played, order)
    if not performance:
        return [Section("Performance", [Text("Among these segments, no scored game was played to its end.")])]
    if len({group.segments[name][0].ticks for name in order}) > 1:
        text = "These games differ in length, so their counts and summed energies cannot be compared."
        performance.insert(0, Text(text, caution=True))
    performance.append(Section("Why strokes failed", [_failures(group, order)], folded=True))
    return [
        Section("Performance", performance),
        Section(
            "Stroke metrics",
            measure_parts(group, "Stroke metrics", measures(*STROKE_METRICS, *_columns(rows, LAB_METRIC)), order)
            + _by_level(group, order),
        ),
    ]


def questionnaire_sections(group: Group, chosen: Sequence[str]) -> list[Section]:
    sections = []
    for name, form in {k: v for reading in group.readings for k, v in reading.forms.items()}.items():
        asked = [b.about or b.name for b in group.plan.blocks if b.questionnaire and b.questionnaire.name == name]
        segments = list(dict.fromkeys(group.segment_of.get(about, about) for about in asked))
        order = [s for s in chosen if s in segments] + [s for s in segments if s not in group.segments]
        scores = [row for row in group.rows("questionnaires") if row["questionnaire"] == name]
        ratings = [row for row in group.rows("ratings") if row["questionnaire"] == name]
        limits = min(scale.min for scale in form.scales), max(scale.max for scale in form.scales)
        measures = [
            Measure(score_column(name, key), group.values(scores, key), limits=limits) for key in ("weighted", "raw")
        ]
        for scale in form.scales if len(form.scales) > 1 else ():
            values = group.values((row for row in ratings if row["scale"] == scale.id), "rating")
            measures.append(Measure(score_column(name, f"rating_{scale.id}"), values, drawn=False))
        parts = measure_parts(group, form_title(name), measures, order)
        if parts and (turned := [scale.id for scale in form.scales if scale.reverse]):
            parts.append(Text(f"The scores turn {joined(turned)} round. Each scale is shown as it was answered."))
        if order:
            sections.append(Section(form_title(name), parts or [Text("Nobody filled it in.")]))
    return sections


def _by_level(group: Group, order: Sequence[str]) -> list[Part]:
    """A game whose level changes has means that say little until its strokes are taken apart."""
    mixed = [b for name in order if group.label(name) == "mixed" for b in group.segments[name]]
    levels = list(dict.fromkeys(phase.level.stroke_label for block in mixed for phase in block.phases))
    names = {block.name for block in mixed}
    games = {(r["session"], r["segment"]) for r in group.rows("games") if r["completed"] and r["segment"] in names}
    strokes = [row for row in group.rows("strokes") if (row["session"], row["block"]) in games]
    measures = []
    for name, feature in zip(STROKE_MEANS, CORE_FEATURES, strict=True):
        values: Values = {reading.subject: {} for reading in group.readings}
        found: dict[tuple[str, str], list[float]] = {}
        for row in (row for row in strokes if not math.isnan(row[feature])):
            found.setdefault((row["subject"], row["label"]), []).append(row[feature])
        for (subject, label), own in found.items():
            values[subject][label] = fmean(own)
        measures.append(Measure(name, values))
    return measure_parts(group, "Strokes by level, in games whose level changed", measures, levels, key="by_level")


def _columns(rows: Sequence[Row], prefix: str) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row if name.startswith(prefix)))


def _failures(group: Group, order: Sequence[str]) -> Table:
    finished = [row for row in group.rows("games") if row["completed"]]
    own = _columns(finished, LAB_OUTCOME)
    keys = ("strokes", *FAILURES, *own, "lured")
    titles = [key.removeprefix(LAB_OUTCOME).replace("_", " ").capitalize() for key in keys]
    games = {name: [row for row in finished if group.segment_of[row["segment"]] == name] for name in order}
    return Table(
        "Why strokes failed: totals over all finished games.",
        ["Segment", "Games", *titles],
        [[name, len(rows), *(sum(row.get(key, 0) for row in rows) for key in keys)] for name, rows in games.items()],
        "A lured stroke is one of those to a wrong airport: its ink, not its word, was the airplane's colour.",
    )
