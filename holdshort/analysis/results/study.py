"""From a study's recordings to all its results, which the report then only words and draws."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from classifiers.models.model import Model
from holdshort.analysis.cohorts.recordings import Each
from holdshort.analysis.measures import MEASURES
from holdshort.analysis.results import participants
from holdshort.analysis.results.details import Choices, add_details, flag_notes
from holdshort.analysis.results.detection import Models, judge_group
from holdshort.analysis.results.findings import check_measure, comparisons_of
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.pooling import Cohort, form_cohorts
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.result_types import Comparison, Detection, Mean, Overlap, Summary, Timing, YokedPair
from holdshort.analysis.results.subjects import Subjects, column_of, subjects_of
from holdshort.analysis.rows.row import number_in
from holdshort.analysis.statistics.repeated import describe
from holdshort.study.census import Census
from holdshort_base.errors import InputError
from holdshort_base.phrases import joined


@dataclass
class StudyResults:
    census: Census
    cohorts: list[Cohort]
    models: Models
    choices: Choices
    summary: Summary
    compared: list[tuple[Cohort, Comparison]]  # The summary's comparisons, each with whom it is about.
    warnings: list[str]  # Beyond those of reading the recordings.

    @property
    def groups(self) -> list[Group]:
        return [group for cohort in self.cohorts for group in cohort.groups]


def analyse(each: Each[Reading], choices: Choices, given: Model | None = None) -> StudyResults:
    """`given` is the model that re-scored the strokes."""
    cohorts = form_cohorts(each.results, each.census, choices.each_game)
    groups = [group for cohort in cohorts for group in cohort.groups]
    check_measure(cohorts, choices.measure)
    _check_segments(groups, choices.segments)
    table = subjects_of(cohorts, choices.measure, choices.positive)
    asked = comparisons_of(cohorts, table, choices.measure, choices.segments)
    compared, comparisons = [(q.cohort, own) for q, own in asked], [own for _, own in asked]
    models = Models(each.results, given)
    for cohort in cohorts:
        outcome = next((own["measure"] for whose, own in compared if whose is cohort), "")
        for group in cohort.groups:
            judge_group(group, models, choices.positive)
            if group.decides and group in table.rows:
                group.results["timing"] = _timing(group, table)
            if group in table.rows:
                names = [name for name, own in MEASURES.items() if own.topic == "reliance" and name in group.measures]
                group.results["reliance"] = {name: _mean(table.values(group, name).values()) for name in names}
            add_details(group, cohort.groups, choices, outcome)
    overlaps = [
        _overlap(cohort, group, table) for cohort in cohorts for group in cohort.groups if _is_yoked(cohort, group)
    ]
    # The main comparison's come first, since the first screen has room for only a few.
    main, *others = [_cautions(own, len(comparisons) > 1) for own in comparisons] or [[]]
    foremost = [*_repeated(cohorts), *main, *(text for overlap in overlaps for text in _overlap_cautions(overlap))]
    later = [*(text for own in others for text in own), *flag_notes(groups), *_of_groups(groups)]
    summary: Summary = {
        "took_part": participants.took_part(cohorts),
        "left_out": participants.left_out(each, cohorts, comparisons),
        "comparisons": comparisons,
        "overlap": overlaps,
        "warnings": _first_screen_warnings(each, foremost, later),
        "flow": participants.flow(cohorts, each.census),
        "detection": [_detection(group, table) for group in (compared[0][0].groups if compared else ())],
    }
    own = [text for reading in each.results for text in reading.warnings]
    return StudyResults(each.census, cohorts, models, choices, summary, compared, [*own, *foremost, *later])


def _check_segments(groups: Sequence[Group], wanted: Sequence[str]) -> None:
    known = {name.casefold(): name for group in groups for name in group.segments}
    if absent := [name for name in wanted if name not in known]:
        raise InputError(f"There is no segment {joined(absent)}. Give --segments from {joined(known.values())}.")


def _mean(values: Iterable[float | None]) -> Mean:
    known = np.array([value for value in values if value is not None], dtype=float)
    found = describe("", known)
    return {"mean": found["mean"], "ci95": found["ci95"], "n": len(known)}


def _timing(group: Group, table: Subjects) -> Timing:
    share = "helped_pct" if group.helps else "advised_pct"
    return {
        "shown": group.helps,
        "difficult_pct": _mean(table.values(group, column_of(share, "difficult")).values()),
        "easy_pct": _mean(table.values(group, column_of(share, "easy")).values()),
        "overlap_pct": _mean(table.values(group, "overlap_pct").values()),
        "chance_pct": _mean(table.values(group, "chance_pct").values()),
    }


def _detection(group: Group, table: Subjects) -> Detection:
    return {
        "group": group.name,
        "detector_pct": _mean(table.values(group, column_of("balanced_pct", "detector")).values()),
        "rival_pct": _mean(table.values(group, column_of("balanced_pct", "performance")).values()),
        "timing": group.results.get("timing"),
    }


def _is_yoked(cohort: Cohort, group: Group) -> bool:
    return cohort.turn == 1 and group.plan.assist == "yoked" and group.helps


def _overlap(cohort: Cohort, group: Group, table: Subjects) -> Overlap:
    by_session = {row["session"]: row for rows in table.rows.values() for row in rows}
    pairs: list[YokedPair] = []
    for reading in (reading for reading in cohort.counted[group] if reading.complete):
        row, partner = by_session[reading.manifest.id], by_session.get(reading.manifest.yoked_to, {})
        pairs.append(
            {
                "subject": reading.subject,
                "partner": str(row["partner"]) if row["partner"] else None,
                "own_pct": number_in(row, "overlap_pct"),
                "partner_pct": number_in(partner, "overlap_pct"),
                "chance_pct": number_in(row, "chance_pct"),
            }
        )
    return {
        "group": group.name,
        "protocol": cohort.protocol,
        "designs": [cohort.version.label],
        "own_pct": _mean(pair["own_pct"] for pair in pairs),
        "partner_pct": _mean(pair["partner_pct"] for pair in pairs),
        "chance_pct": _mean(pair["chance_pct"] for pair in pairs),
        "pairs": pairs,
    }


def _overlap_cautions(found: Overlap) -> Iterator[str]:
    own, partner, chance = found["own_pct"]["mean"], found["partner_pct"]["mean"], found["chance_pct"]["mean"] or 0
    if own is not None and own > (chance + (100 if partner is None else max(partner, chance))) / 2 - 1e-6:
        yield (
            f"{own:.0f}% of yoked help fell in the subjects' own difficult stretches, so it is hardly help at the "
            "wrong moments. The shipped protocol “between” avoids this."
        )


def _cautions(comparison: Comparison, named: bool) -> list[str]:
    return [f"{comparison['of']}: {text}" if named else text for text in comparison["cautions"]]


def _repeated(cohorts: Sequence[Cohort]) -> Iterator[str]:
    if twice := [reading.subject for cohort in cohorts if cohort.turn > 1 for reading in cohort.readings]:
        yield (
            f"There is more than one recording of the same games for {joined(twice, 8)}. The first finished one "
            "counts with the cohort, and the others are reported apart."
        )


def _of_groups(groups: Sequence[Group]) -> list[str]:
    """A warning that all groups share is given once."""
    whose: dict[str, list[str]] = {}
    for group in groups:
        for text in dict.fromkeys(group.warnings):
            whose.setdefault(text, []).append(group.label)
    return [text if len(own) == len(groups) else f"{'; '.join(own)}: {text}" for text, own in whose.items()]


def _first_screen_warnings(each: Each[Reading], foremost: Sequence[str], later: Sequence[str]) -> list[str]:
    """Exclusions and unfinished sessions are told under who took part."""
    own = [text for reading in each.results for text in reading.warnings[0 if reading.facts["complete"] else 1 :]]
    skips = [text for text in each.warnings if text.startswith("Skipped ")]
    inputs = [text for text in each.warnings if not text.startswith(("Excluded by ", "Left out: "))]
    changed = [text for text in inputs if text.startswith("The design of ")]
    return list(dict.fromkeys([*skips, *changed, *foremost, *inputs, *own, *later]))
