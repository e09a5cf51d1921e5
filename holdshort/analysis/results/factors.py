"""Two factors of two levels, crossed within subjects: both main effects and their interaction."""

from collections.abc import Iterable
from itertools import product
from statistics import fmean
from typing import NamedTuple

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import CALLED
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.result_types import Factorial, FactorialMeasure
from holdshort.analysis.statistics.anova import ALPHA
from holdshort.analysis.statistics.answer import answer, said_p
from holdshort_base.phrases import joined
from levels.plan import Block

# The cells on each side of an effect, by their place in `Crossing.cells`, and the weight of each.
_EFFECTS = (((2, 3), (0, 1), 0.5), ((1, 3), (0, 2), 0.5), ((0, 3), (1, 2), 1))


class Crossing(NamedTuple):
    levels: dict[str, list[str]]  # By factor.
    cells: dict[str, list[str]]  # The games of each. The second factor changes fastest.


def crossing_of(games: Iterable[Block]) -> Crossing | None:
    """None unless there are two factors of two levels, with a game in each cell."""
    found: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for block in (block for block in games if block.factors):
        found.setdefault(tuple(sorted(block.factors.items())), []).append(block.name)
    levels: dict[str, list[str]] = {}
    for name, level in dict.fromkeys(pair for cell in found for pair in cell):
        levels.setdefault(name, []).append(level)
    crossed = list(product(*([(name, level) for level in own] for name, own in levels.items())))
    if [len(own) for own in levels.values()] != [2, 2] or set(crossed) != set(found):
        return None
    return Crossing(levels, {", ".join(level for _, level in cell): found[cell] for cell in crossed})


def factorial_of(group: Group, crossing: Crossing, measures: Iterable[str]) -> Factorial:
    """Of those measures that somebody has in every cell."""
    effects = {name: _effects(group, name, list(crossing.cells.values())) for name in measures}
    return Factorial(
        cells=list(crossing.cells),
        effects=[*(f"{name}: {b} − {a}" for name, (a, b) in crossing.levels.items()), "interaction"],
        measures={name: own for name, own in effects.items() if own},
    )


def add_factors(group: Group) -> None:
    if crossing := crossing_of(group.scored):
        known = map(describe_measure, group.measures)
        wanted = [own.name for own in known if own.role == "outcome" and (own.key or own.topic == "physiology")]
        names = [name for name in wanted if group.paced or describe_measure(name).topic != "pace"]
        group.results["factorial"] = factorial_of(group, crossing, [*CALLED.values(), *names])
    elif factors := [name for block in group.scored for name in block.factors]:
        group.warnings.append(f"The factors {joined(factors)} are not two of two levels with a game in each cell.")


def factorial_verdict(found: Factorial, measure: str) -> str:
    said = []
    for effect, pair in zip(found["effects"], found["measures"][measure]["effects"], strict=True):
        what = f"an effect of {effect.partition(':')[0]}" if ":" in effect else "an interaction"
        if (p := pair["p"]) is None:
            said.append(f"{what} cannot be tested")
        else:
            said.append(f"{what} is {'not ' * (p >= ALPHA)}shown ({said_p(p)})")
    return f"{describe_measure(measure).title or measure}: {'; '.join(said)}."


def _effects(group: Group, measure: str, cells: list[list[str]]) -> FactorialMeasure | None:
    """With two levels, each effect is one contrast, whose paired t is the root of the ANOVA's F."""
    values: dict[str, list[float]] = {}
    for reading in (reading for reading in group.readings if reading.complete):
        own = [value for blocks in cells if (value := reading.value(measure, blocks)) is not None]
        values |= {reading.subject: own} if len(own) == len(cells) else {}
    if not values:
        return None
    effects = []
    for plus, minus, weight in _EFFECTS:
        sides = {
            name: {who: weight * sum(own[at] for at in places) for who, own in values.items()}
            for name, places in (("more", plus), ("less", minus))
        }
        effects.append(answer(sides, paired=True)["pairs"][0])
    return {"n": len(values), "means": [fmean(cell) for cell in zip(*values.values(), strict=True)], "effects": effects}
