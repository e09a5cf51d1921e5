"""Two factors of two levels, crossed within subjects: both main effects and their interaction."""

from itertools import product
from statistics import fmean

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import CALLED
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.result_types import Factorial, FactorialMeasure
from holdshort.analysis.statistics.anova import ALPHA
from holdshort.analysis.statistics.answer import answer
from holdshort_base.phrases import joined


def add_factors(group: Group) -> None:
    cells: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for block in (block for block in group.scored if block.factors):
        cells.setdefault(tuple(sorted(block.factors.items())), []).append(block.name)
    factors: dict[str, list[str]] = {}
    for name, level in dict.fromkeys(pair for cell in cells for pair in cell):
        factors.setdefault(name, []).append(level)
    crossed = list(product(*([(name, level) for level in levels] for name, levels in factors.items())))
    if not cells:
        return
    if [len(levels) for levels in factors.values()] != [2, 2] or set(crossed) != set(cells):
        group.warnings.append(f"The factors {joined(factors)} are not two of two levels with a game in each cell.")
        return
    wanted = (name for name in group.measures if (own := describe_measure(name)).key or own.topic == "physiology")
    names = [name for name in dict.fromkeys([*CALLED.values(), *wanted]) if describe_measure(name).role == "outcome"]
    measures = {name: _effects(group, name, [cells[cell] for cell in crossed]) for name in names}
    (first, (a, b)), (second, (c, d)) = factors.items()
    group.results["factorial"] = Factorial(
        cells=[", ".join(level for _, level in cell) for cell in crossed],
        effects=[f"{first}: {b} − {a}", f"{second}: {d} − {c}", "interaction"],
        measures={name: own for name, own in measures.items() if own},
    )


def factorial_verdict(found: Factorial, measure: str) -> str | None:
    said = []
    for effect, pair in zip(found["effects"], found["measures"][measure]["effects"], strict=True):
        if pair["p"] is None:
            return None
        what = f"an effect of {effect.partition(':')[0]}" if ":" in effect else "an interaction"
        p = "p < 0.001" if pair["p"] < 0.001 else f"p = {pair['p']:.3f}"
        said.append(f"{what} is {'not ' * (pair['p'] >= ALPHA)}shown ({p})")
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
    for plus, minus, weight in (((2, 3), (0, 1), 0.5), ((1, 3), (0, 2), 0.5), ((0, 3), (1, 2), 1)):
        sides = {
            name: {who: weight * sum(own[at] for at in places) for who, own in values.items()}
            for name, places in (("more", plus), ("less", minus))
        }
        effects.append(answer(sides, paired=True)["pairs"][0])
    return {"n": len(values), "means": [fmean(cell) for cell in zip(*values.values(), strict=True)], "effects": effects}
