"""The order of the report. Each section sets all the groups side by side."""

from dataclasses import replace

from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.methods.section import methods_sections
from holdshort.reporting.page import Section
from holdshort.reporting.sections import (
    answers,
    behaviour,
    classifier,
    comparison,
    explanations,
    help_effect,
    models,
    participants,
    physiology,
    quality,
    regression,
    segments,
    side_tasks,
    timeline,
)

# Each gives no section where it has nothing to say.
_SECTIONS = (
    methods_sections,
    participants.participant_sections,
    comparison.further_sections,
    behaviour.game_sections,
    behaviour.questionnaire_sections,
    answers.answer_sections,
    side_tasks.side_task_sections,
    physiology.physiology_sections,
    segments.statistics_sections,
    regression.regression_sections,
    classifier.classifier_sections,
    timeline.timeline_sections,
    explanations.explanation_sections,
    help_effect.help_sections,
    quality.quality_sections,
    models.model_sections,
)


def detail_sections(study: StudyResults) -> list[Section]:
    """All that comes after the first screen, folded."""
    return [replace(section, folded=True, headed=True) for make in _SECTIONS for section in make(study)]
