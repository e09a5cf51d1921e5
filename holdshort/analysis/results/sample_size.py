"""How many subjects a protocol's main comparison needs, and what a pilot says of its effect."""

from dataclasses import dataclass, replace
from math import comb, sqrt
from pathlib import Path
from statistics import correlation, fmean, variance

from holdshort.analysis.cohorts.recordings import gather, read_each
from holdshort.analysis.results.findings import comparisons_of
from holdshort.analysis.results.pooling import form_cohorts
from holdshort.analysis.results.reading import read_for_export
from holdshort.analysis.results.subjects import subjects_of
from holdshort.files.arguments import Paths
from holdshort.study.names import stem
from holdshort_base.errors import InputError
from levels.conditions import load_protocol
from levels.resolve import resolve


@dataclass(frozen=True)
class Layout:
    groups: int  # One, if the comparison is within subjects.
    contrasts: int  # How many the report corrects over.
    planned: bool  # Whether an analysis plan chose them.
    subjects: int | None  # As planned.

    @property
    def paired(self) -> bool:
        return self.groups == 1


@dataclass(frozen=True)
class Pilot:
    """The main comparison of some recordings. Of several planned contrasts, the one that is hardest to find."""

    layout: Layout
    measure: str
    contrast: tuple[str, str]
    difference: float
    sd: float  # Between subjects, pooled over the two sides.
    correlation: float | None
    subjects: int
    simulated: bool
    warnings: list[str]


def pilot_of(inputs: Paths) -> Pilot:
    each = read_each(replace(gather(inputs), pilots=True, apart=True), read_for_export, "Reading recordings", 0, False)
    cohorts = form_cohorts(each.results, each.census)
    main = next((own for _, own in comparisons_of(cohorts, subjects_of(cohorts))), None)
    arms = {arm["name"]: arm["values"] for arm in main["groups"]} if main else {}
    sides = (
        [((p["a"], p["b"]), [list(arms[p[side]].values()) for side in ("a", "b")]) for p in main["pairs"]]
        if main
        else []
    )
    usable = [(names, own) for names, own in sides if min(map(len, own)) > 1 and _pooled_sd(own)]
    if not (main and usable):
        raise InputError(
            "The pilot gives no spread to go by. It takes two finished subjects on each side of a contrast."
        )
    names, (a, b) = min(
        usable if main["planned"] else usable[:1], key=lambda own: abs(_difference(own[1])) / _pooled_sd(own[1])
    )
    related = None
    if main["paired"] and len(a) > 2 and variance(a) and variance(b):
        related = min(max(correlation(a, [arms[names[1]][who] for who in arms[names[0]]]), -0.99), 0.99)
    planned = main["plan"]["subjects"] if main["plan"] else None
    layout = Layout(1 if main["paired"] else len(arms), len(main["pairs"]), main["planned"], planned)
    subjects = len({*arms[names[0]], *arms[names[1]]})
    return Pilot(
        layout, main["measure"], names, _difference([a, b]), _pooled_sd([a, b]), related, subjects, main["simulated"],
        each.warnings,
    )  # fmt: skip


def _difference(sides: list[list[float]]) -> float:
    return fmean(sides[0]) - fmean(sides[1])


def _pooled_sd(sides: list[list[float]]) -> float:
    return sqrt(sum((len(own) - 1) * variance(own) for own in sides) / sum(len(own) - 1 for own in sides))


def layout_of(protocol: Path) -> Layout:
    """With no planned contrasts, the report compares every two conditions, or every two games."""
    conditions = load_protocol(protocol).conditions
    plan = resolve(protocol, condition=conditions[0].name if conditions else None)
    scored = [block for block in plan.games if not block.practice]
    if len(conditions) > 1:
        sides = len(conditions)
    elif plan.shows_help or any(block.label == "mixed" for block in scored):
        sides = 2  # Help and no help, or difficult stretches and easy ones.
    else:
        sides = len({stem(block.name) for block in scored})
    planned = len(plan.analysis.contrasts) if plan.analysis else 0
    subjects = plan.analysis.subjects if plan.analysis else None
    return Layout(max(len(conditions), 1), planned or max(comb(sides, 2), 1), bool(planned), subjects)
