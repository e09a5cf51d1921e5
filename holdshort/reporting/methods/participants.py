"""Who took part, how they were allocated, who was left out, and how the design changed meanwhile."""

from collections.abc import Iterator, Sequence

from holdshort.analysis.results.answers import about_themselves
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.result_types import Flow
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.sections.answers import gist
from holdshort_base.phrases import counted, joined


def participants(study: StudyResults, cohorts: Sequence[Cohort]) -> list[str]:
    first = cohorts[0]
    flow = [
        row for row in study.summary["flow"] if (row["protocol"], row["simulated"]) == (first.protocol, first.simulated)
    ]
    people = [*_flow(flow, first.simulated), *_exclusions(study, first), *_demographics(cohorts)]
    return [text for text in (" ".join(people), " ".join([*_allocation(cohorts), *_designs(cohorts)])) if text]


def _flow(flow: Sequence[Flow], simulated: bool) -> Iterator[str]:
    def total(counts: Sequence[int]) -> str:
        placed = [(n, row["group"]) for n, row in zip(counts, flow, strict=True) if n and row["group"]]
        arms = [f"{n} in {arm}" if n < sum(counts) else f"in {arm}" for n, arm in placed]
        return f"{sum(counts)} ({joined(arms)})" if len(flow) > 1 and arms else str(sum(counts))

    yield f"{counted(sum(row['began'] for row in flow), 'simulated player' if simulated else 'subject')} began."
    if simulated:
        yield "No person took part: learning and the response to help are assumptions of the simulation."
    lost = {
        "declined consent": [row["declined"] for row in flow],
        "withdrew and had their data erased": [row["withdrawn"] for row in flow],
        "had to be excluded": [row["excluded"] for row in flow],
        "dropped out before the end of the last scored game": [row["dropped_out"] for row in flow],
    }
    if said := [f"{total(counts)} {what}" for what, counts in lost.items() if any(counts)]:
        yield f"Of these, {'; '.join(said)}."
    else:
        yield "Nobody declined, dropped out or was excluded."
    yield f"The analysis rests on {total([row['analysed'] for row in flow])}."
    if pilots := sum(row["pilots"] for row in flow):
        yield f"{counted(pilots, 'pilot session')} took no place, and joined no analysis."


def _exclusions(study: StudyResults, first: Cohort) -> Iterator[str]:
    own = [
        row
        for row in study.census.excluded
        if row["protocol"] in first.protocols and row["simulated"] == first.simulated
    ]
    for what, of_games in (("subjects", False), ("games", True)):
        said = [
            f"{f'{game} of ' if (game := row['game']) else ''}{row['subject']} ({row['reason']})"
            for row in own
            if bool(row["game"]) == of_games
        ]
        yield from [f"The excluded {what} were: {joined(said)}."] if said else []


def _demographics(cohorts: Sequence[Cohort]) -> Iterator[str]:
    readings = [reading for cohort in cohorts for own in cohort.counted.values() for reading in own if reading.complete]
    if said := [f"{own.question} ({gist(own)})" for own in about_themselves(readings) if own.choices or own.numbers]:
        yield f"Those who were analysed reported their {joined(said)}."


def _allocation(cohorts: Sequence[Cohort]) -> Iterator[str]:
    manifests = [reading.manifest for cohort in cohorts for reading in cohort.readings]
    if conditions := [group.name for cohort in cohorts for group in cohort.groups if group.plan.condition]:
        by_hand = sum(manifest.allocation == "override" for manifest in manifests)
        how = f", but for {by_hand} chosen by hand" if by_hand else ""
        how = "by hand" if by_hand == len(manifests) else f"by seeded, permuted blocks{how}"
        yield f"Subjects were allocated to the condition{'s' * (len(set(conditions)) > 1)} {joined(conditions)} {how}."
    elif arms := [group.name for cohort in cohorts if len(cohort.groups) > 1 for group in cohort.groups]:
        yield f"The groups ({joined(arms)}) were formed by the experimenter, and not by a schedule of allocation."


def _designs(cohorts: Sequence[Cohort]) -> Iterator[str]:
    if len(cohorts) > 1:
        yield f"The protocol was changed during the study, and its {len(cohorts)} designs were analysed apart."
    for cohort in cohorts:
        if len(cohorts) > 1:
            who = counted(len({reading.subject for reading in cohort.readings if reading.complete}), "analysed subject")
            changes = f" It differed thus: {'; '.join(cohort.version.changes)}." * bool(cohort.version.changes)
            yield f"Design {cohort.number} ({cohort.version.label}) had {who}.{changes}"
        yield from cohort.version.amendments
