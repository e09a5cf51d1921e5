"""Saying once what all arms share, and then what sets some of them apart."""

from collections.abc import Callable, Collection, Iterable, Sequence

from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.pooling import Cohort
from holdshort_base.phrases import joined


def by_arm(
    cohorts: Sequence[Cohort], sentences: Callable[[Group], Iterable[str]], then: Iterable[str] = ()
) -> list[str]:
    """Paragraphs. The first holds for everybody, and ends with `then`. Each other begins with whom it is about."""
    groups = tuple(group for cohort in cohorts for group in cohort.groups)
    owners: dict[str, list[Group]] = {}
    for group in groups:
        for sentence in dict.fromkeys(sentences(group)):
            owners.setdefault(sentence, []).append(group)
    paragraphs: dict[tuple[Group, ...], list[str]] = {groups: []}
    for sentence, own in sorted(owners.items(), key=lambda item: -len(item[1])):
        paragraphs.setdefault(tuple(own), []).append(sentence)
    paragraphs[groups] += then
    return [
        " ".join(said if own == groups else [f"{_named(own, cohorts)}:", *said])
        for own, said in paragraphs.items()
        if said
    ]


def _named(some: Collection[Group], cohorts: Sequence[Cohort]) -> str:
    among = [cohort for cohort in cohorts if any(group in some for group in cohort.groups)]
    designs = f"design{'s' * (len(among) > 1)} {joined(cohort.number for cohort in among)}"
    names = list(dict.fromkeys(group.name for group in some))
    if all(group in some for cohort in among for group in cohort.groups):
        return f"In {designs}"
    noun = "condition" if all(group.plan.condition for group in some) else "group"
    arms = f"In the {noun}{'s' * (len(names) > 1)} {joined(names)}"
    if all(group in some for cohort in cohorts for group in cohort.groups if group.name in names):
        return arms
    if all(group in some for cohort in among for group in cohort.groups if group.name in names):
        return f"{arms} of {designs}"
    return "In " + joined(f"{g.name} of design {cohort.number}" for cohort in among for g in cohort.groups if g in some)
