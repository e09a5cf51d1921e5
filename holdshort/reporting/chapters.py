"""The order of the report: a chapter for each group of recordings, then the models."""

from collections.abc import Sequence
from typing import NamedTuple

from holdshort.reporting.behaviour import game_sections, questionnaire_sections
from holdshort.reporting.classifier import Models, classifier_section
from holdshort.reporting.groups import Group
from holdshort.reporting.help_effect import help_section
from holdshort.reporting.page import Part, Section, Text, cautions
from holdshort.reporting.physiology import physiology_sections
from holdshort.reporting.quality import quality_section
from holdshort.reporting.timeline import timeline_parts
from holdshort.reporting.wording import joined


class Choices(NamedTuple):
    wider: bool
    own_weights: bool
    segments: tuple[str, ...]  # In lower case.
    positive: str | None


def chapters(groups: Sequence[Group], models: Models, choices: Choices) -> list[Section]:
    found = []
    for group in groups:
        by_name = {name.casefold(): name for name in group.segments}
        order = [by_name[name] for name in choices.segments if name in by_name] or list(group.segments)
        parts: list[Part] = [
            *_repeats(group),
            *game_sections(group, order),
            *questionnaire_sections(group, order),
            *physiology_sections(group, order, choices.own_weights, choices.wider),
            classifier_section(group, models, choices.positive),
        ]
        if timeline := timeline_parts(group, models.given):
            parts.append(Section("Belief and help", timeline))
        found.append(Section(group.title, parts))
    # Only now, since a yoked comparison draws on two groups.
    for group, chapter in zip(groups, found, strict=True):
        chapter.parts += [help_section(group, groups)] if group.helps else []
        chapter.parts += [quality_section(group)]
    return found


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
