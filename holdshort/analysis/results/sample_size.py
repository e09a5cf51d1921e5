"""How many subjects a protocol's main comparison needs, and what a pilot says of its effect."""

from dataclasses import dataclass, replace
from math import comb, sqrt
from pathlib import Path
from statistics import correlation, fmean, variance

from holdshort.analysis.cohorts.recordings import gather, read_each
from holdshort.analysis.results.factors import crossing_of
from holdshort.analysis.results.findings import comparisons_of
from holdshort.analysis.results.plan import contrasts_among, plan_of
from holdshort.analysis.results.pooling import form_cohorts
from holdshort.analysis.results.reading import read_for_export
from holdshort.analysis.results.subjects import subjects_of
from holdshort.analysis.statistics.answer import Arms
from holdshort.files.arguments import Paths
from holdshort.study.names import stem
from holdshort_base.errors import InputError
from levels.analysis import Analysis
from levels.conditions import load_protocol
from levels.resolve import resolve

_NO_SPREAD = "The pilot gives no spread to go by. It takes two finished subjects on each side of a contrast."


@dataclass(frozen=True)
class Layout:
    groups: int  # One, if the comparison is within subjects.
    contrasts: int  # How many the report corrects over.
    plan: Analysis | None
    factorial: bool  # Whether main effects and an interaction are tested, with no correction.

    @property
    def paired(self) -> bool:
        return self.groups == 1


@dataclass(frozen=True)
class Pilot:
    """One contrast in some recordings."""

    layout: Layout
    measure: str
    contrast: tuple[str, str]
    difference: float
    sd: float  # Between subjects, pooled over the two sides.
    correlation: float | None
    subjects: int
    simulated: bool
    warnings: list[str]


def pilot_of(inputs: Paths, plan: Analysis | None = None, difference: float | None = None) -> Pilot:
    """Of the planned contrasts, that in which the `difference`, or else its own, is hardest to find.

    A `plan` overrules that of the recordings, since a pilot is often played before the plan is written.
    """
    each = read_each(replace(gather(inputs), pilots=True, apart=True), read_for_export, "Reading recordings", 0, False)
    cohorts, outcome = form_cohorts(each.results, each.census), plan.outcome if plan else None
    measured = any(outcome in group.measures for cohort in cohorts for group in cohort.groups)
    chosen = outcome if measured else None
    asked = comparisons_of(cohorts, subjects_of(cohorts, chosen), chosen)
    if not asked:
        raise InputError(_NO_SPREAD)
    question, main = asked[0]
    if outcome and main["measure"] != outcome:
        raise InputError(f"The pilot has no {outcome}, which is the plan's outcome. Give --effect instead.")
    arms = {arm["name"]: arm["values"] for arm in main["groups"]}
    planned = bool(plan and plan.contrasts)
    pairs = contrasts_among(plan, arms) if planned else [(pair["a"], pair["b"]) for pair in main["pairs"]]
    sides = {pair: _sides(arms, pair, main["paired"]) for pair in pairs}
    if not (usable := [pair for pair, own in sides.items() if min(map(len, own)) > 1 and _pooled_sd(own)]):
        raise InputError(_NO_SPREAD)
    names = min(
        usable if planned or main["planned"] else usable[:1],
        key=lambda pair: abs(difference or _difference(sides[pair])) / _pooled_sd(sides[pair]),
    )
    a, b = sides[names]
    related = None
    if main["paired"] and len(a) > 2 and variance(a) and variance(b):
        related = min(max(correlation(a, b), -0.99), 0.99)
    factorial = main["factorial"] is not None
    groups = 1 if main["paired"] else len({*arms, *(name for pair in pairs for name in pair)})
    layout = Layout(groups, 1 if factorial else len(pairs), plan_of(question.cohort), factorial)
    subjects = len({*arms[names[0]], *arms[names[1]]})
    return Pilot(
        layout, main["measure"], names, _difference([a, b]), _pooled_sd([a, b]), related, subjects, main["simulated"],
        each.warnings,
    )  # fmt: skip


def _sides(arms: Arms, pair: tuple[str, str], paired: bool) -> list[list[float]]:
    """Paired values come in the same order."""
    first, second = (arms.get(name, {}) for name in pair)
    return [[*first.values()], [second[who] for who in first if who in second] if paired else [*second.values()]]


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
    factorial = not planned and len(conditions) < 2 and crossing_of(scored) is not None
    contrasts = planned or (1 if factorial else max(comb(sides, 2), 1))
    return Layout(max(len(conditions), 1), contrasts, plan.analysis, factorial)
