"""The order of the report: a chapter for each group of recordings, then the models."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from holdshort.analysis.results.detection import Models
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.questions import within
from holdshort.reporting.methods.procedure import methods_section
from holdshort.reporting.page import Part, Section, Text, cautions
from holdshort.reporting.sections.answers import answer_sections
from holdshort.reporting.sections.behaviour import game_sections, questionnaire_sections
from holdshort.reporting.sections.classifier import classifier_section
from holdshort.reporting.sections.explanations import change_parts, explanation_sections
from holdshort.reporting.sections.help_effect import help_section
from holdshort.reporting.sections.models import model_chapters
from holdshort.reporting.sections.physiology import physiology_sections
from holdshort.reporting.sections.quality import quality_section
from holdshort.reporting.sections.regression import regression_sections
from holdshort.reporting.sections.timeline import timeline_parts
from holdshort_base.phrases import joined


class Choices(NamedTuple):
    wider: bool
    own_weights: bool
    segments: tuple[str, ...]  # In lower case.


def chapters(groups: Sequence[Group], models: Models, choices: Choices) -> list[Section]:
    """Everything is folded, but for the list of a lone group's sections."""
    own = [_chapter(group, groups, models, choices) for group in groups]
    return (own if len(own) == 1 else list(map(_folded, own))) + list(map(_folded, model_chapters(models)))


def _folded(section: Section) -> Section:
    return replace(section, folded=True, headed=True)


def _chapter(group: Group, groups: Sequence[Group], models: Models, choices: Choices) -> Section:
    order = group.order(choices.segments)
    parts = [
        *game_sections(group, order),
        *questionnaire_sections(group, order),
        *answer_sections(group),
        *physiology_sections(group, order, choices.own_weights, choices.wider),
        *regression_sections(group),
        classifier_section(group, models),
    ]
    if timeline := timeline_parts(group, models.given):
        parts.append(
            Section("Belief, help and pace" if group.paced else "Belief and help", timeline + change_parts(group))
        )
    parts += explanation_sections(group)
    parts += [help_section(group, groups)] if group.helps and (group.decides or any(within(group, None))) else []
    parts.append(quality_section(group))
    parts.append(methods_section(group, models, order))  # Last: it tells of what the others did.
    return Section(group.title, [*_repeats(group), *map(_folded, parts)])


def _repeats(group: Group) -> list[Part]:
    pooled = {name: blocks for name, blocks in group.segments.items() if len(blocks) > 1}
    if not pooled:
        return []
    which = joined(f"{name} ({len(blocks)})" for name, blocks in pooled.items())
    text = f"A subject's repeats of a block are averaged: {which}. To keep them apart, add --each-game."
    notes = []
    for reading in group.readings:
        finished = {row["segment"] for row in reading.tables["games"] if row["completed"]}
        for name, blocks in pooled.items():
            if 0 < (count := sum(block.name in finished for block in blocks)) < len(blocks):
                notes.append(f"For {reading.subject}, {name} rests on {count} of its {len(blocks)} games.")
    group.warnings += notes
    return [Text(text), *cautions("Missing repeats", notes)]
