"""The analysis plan that a cohort is held to, and where a comparison departs from it."""

from collections.abc import Collection, Iterator, Mapping

from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.result_types import Answer
from holdshort_base.phrases import counted, joined
from levels.analysis import Analysis, side_key

Contrasts = list[tuple[str, str]]


def plan_of(cohort: Cohort) -> Analysis | None:
    """The earliest. A later one may have been written with the results in view."""
    return next(filter(None, (reading.manifest.plan.analysis for reading in cohort.readings)), None)


def contrasts_among(plan: Analysis | None, names: Collection[str]) -> Contrasts:
    """All the plan's contrasts, spelt as in `names`, if any of them is about these; and otherwise none."""
    spelt = {side_key(name): name for name in names}
    pairs = plan.contrasts if plan else ()
    if not any(side_key(name) in spelt for pair in pairs for name in pair):
        return []
    return [(spelt.get(side_key(a), a), spelt.get(side_key(b), b)) for a, b in pairs]


def departures(
    cohort: Cohort, plan: Analysis, measure: str, result: Answer, secondary: Mapping[str, Answer], followed: bool
) -> Iterator[str]:
    """`followed` says whether the comparison's pairs are the plan's contrasts."""
    known = {name for group in cohort.groups for name in group.measures} | {measure}
    if plan.outcome and measure != plan.outcome:
        why = "--measure chose it" if plan.outcome in known else "no game has a value of the planned one"
        yield f"The outcome is {measure}, and not {plan.outcome}, since {why}."
    arms = {group["name"] for group in result["groups"]}
    if absent := [name for name, own in secondary.items() if len(own["groups"]) < min(2, len(arms))]:
        yield f"These recordings give no comparison on {joined(absent)}."
    if plan.contrasts and not followed:
        yield f"These recordings cannot compare {joined(f'{a} with {b}' for a, b in plan.contrasts)}."
    elif followed and (empty := [name for p in result["pairs"] for name in (p["a"], p["b"]) if name not in arms]):
        yield f"There is nobody to compare in {joined(empty)}."
    complete = {reading.subject for own in cohort.counted.values() for reading in own if reading.complete}
    if plan.subjects and len(complete) != plan.subjects:
        yield f"{counted(plan.subjects, 'subject')} were planned, and {len(complete)} finished."
    plans = [reading.manifest.plan.analysis for reading in cohort.readings]
    if cohort.before and (first := plan_of(cohort.before)) != plan:
        yield f"The plan was {'changed' if first else 'written'} after the subjects of the first design had played."
    if before := plans.index(plan):
        yield f"The plan was written after {counted(before, 'subject')} had played."
    if later := [at for at, own in enumerate(plans) if at > before and own != plan]:
        yield f"The plan was changed after {counted(later[0], 'subject')}. This report follows the first."
