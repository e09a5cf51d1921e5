"""One Methods for each study in the report, however many arms, orders and designs it has."""

from holdshort.analysis.results.pooling import by_protocol
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.methods.adaptation import adaptation
from holdshort.reporting.methods.analysis import measures, statistics
from holdshort.reporting.methods.participants import participants
from holdshort.reporting.methods.procedure import procedure, task
from holdshort.reporting.page import Part, Section, Text
from holdshort_base.phrases import joined

_PARTS = {
    "Participants and design": participants,
    "Task": task,
    "Procedure": procedure,
    "Detection and help": adaptation,
    "Measures": measures,
    "Statistics": statistics,
}


def methods_sections(study: StudyResults) -> list[Section]:
    """Each group's results gain the text of its study, as `methods`."""
    sections = []
    for every in (studies := by_protocol(study.cohorts)):
        cohorts = [cohort for cohort in every if cohort.turn == 1]
        said = {title: paragraphs(study, cohorts) for title, paragraphs in _PARTS.items()}
        for group in (group for cohort in every for group in cohort.groups):
            group.results["methods"] = "\n\n".join(text for own in said.values() for text in own)
        parts: list[Part] = [Section(title, [Text(text) for text in own]) for title, own in said.items()]
        whose = f": {joined(cohorts[0].protocols)}{', simulated' * cohorts[0].simulated}" if len(studies) > 1 else ""
        sections.append(Section(f"Methods{whose}", parts))
    return sections
