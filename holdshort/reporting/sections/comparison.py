"""The main comparison with its verdict, figure and tables, and the section of what else was compared."""

from collections.abc import Iterator, Mapping
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.result_types import ALPHA, Answer, Comparison, Pair
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.drawing import BLUE, GREY, INK, panels, svg_of
from holdshort.reporting.page import Columns, Part, Picture, Section, Table, Text, folded, stacked
from holdshort.reporting.sections.side_tasks import factor_parts
from holdshort.reporting.wording import (
    divisor,
    fixed,
    heading,
    p_value,
    places_for,
    ranged,
    scaled,
    sentence_p,
    short,
    with_p,
)
from holdshort_base.phrases import counted, joined

_MOST_PAIRS = 10  # More would not be legible in the figure, and are folded away.
_MOST_PANELS = 4
_ARMS = {"between": "Group", "within": "Games", "changes": "Stretches", "levels": "Level", "detector": "By"}


def comparison_parts(found: Comparison, stamp: str) -> list[Part]:
    parts: list[Part] = [Text(found["verdict"], style="verdict")]
    if not found["groups"]:
        return parts
    parts += [Text(_about(found), style="measure"), _picture(found, stamp)]
    yoked = [Text(text, style="measure") for text in _yoked(found)]
    if found["factorial"]:
        return [*parts, *factor_parts({"": found["factorial"]}, with_means=False)]
    if found["secondary"]:
        return [*parts, _outcomes(found), *yoked]
    if not any(pair["p"] is not None for pair in found["pairs"]):
        return [*parts, _means(found)]
    if len(found["pairs"]) > _MOST_PAIRS:
        return [*parts, _means(found), *folded("Differences", [_differences(found)]), *yoked]
    return [*parts, Columns([[_means(found)], [_differences(found)]], "pair"), *yoked]


def stamp_of(cohort: Cohort, found: Comparison) -> str:
    bodily = any(describe_measure(name).topic in ("physiology", "wider") for name in _shown(found))
    return max(group.stamp(bodily) for group in cohort.groups)


def _shown(found: Comparison) -> dict[str, Answer]:
    return {found["measure"]: found, **found["secondary"]}


def _about(found: Comparison) -> str:
    measure, plan = describe_measure(found["measure"]), found["plan"]
    planned = "planned " if plan and plan["outcome"] == measure.name else ""
    text = f"The {planned}measure is {measure.name}, in {joined(found['games'], 6)}. {found['definition']}"
    text += f" {measure.caveat}" if measure.caveat and found["design"] in ("between", "within") else ""
    if plan:
        count = len(plan["departures"])
        text += (
            f" The warnings name {counted(count, 'departure')} from the plan." if count else " This follows the plan."
        )
    return text


def _yoked(found: Comparison) -> Iterator[str]:
    for test in found["yoked"]:
        if (pair := test["pairs"][0])["p"] is not None:
            difference = _cell(found["measure"], pair["difference"], pair["ci95"], _places(found["measure"], found))
            yield (
                f"Paired by partner, {test['partners']} − {test['yoked']} is {difference} in "
                f"{test['groups'][0]['n']} pairs: t({pair['df']:g}) = {fixed(pair['t'])}, {sentence_p(pair['p'])}."
            )


def _places(measure: str, found: Answer) -> int:
    return places_for(scaled(measure, group["mean"]) for group in found["groups"])


def _cell(measure: str, value: float | None, ends: list[float] | None, places: int) -> str | None:
    return ranged(scaled(measure, value), [scaled(measure, end) for end in ends or ()], places)


def _overall(found: Comparison) -> str:
    """The test of all the groups at once. Planned contrasts take its place."""
    test = found["test"]
    if test["p"] is None or (found["planned"] and (len(found["groups"]) > 2 or len(found["pairs"]) > 1)):
        return ""
    df = ", ".join(f"{round(value, 1):g}" for value in test["df"] or ())
    statistic = f"F({df}) = {fixed(test['f'])}"
    if len(found["groups"]) == 2 and (t := next(filter(None, (pair["t"] for pair in found["pairs"])), None)):
        statistic = f"t({df.removeprefix('1, ')}) = {fixed(t)}"
    return f"{test['name'][0].upper()}{test['name'][1:]}: {statistic}, {sentence_p(test['p'])}."


def _means(found: Comparison) -> Table:
    measure, places = found["measure"], _places(found["measure"], found)
    rows = [[own["name"], own["n"], _cell(measure, own["mean"], own["ci95"], places)] for own in found["groups"]]
    caption, header = ("Means.", "Mean [95% CI]") if any(g["ci95"] for g in found["groups"]) else ("Values.", "Value")
    return Table(caption, [_ARMS.get(found["design"], "Segment"), "n", header], rows, _overall(found))


def _pair_cells(measure: str, found: Answer, pair: Pair) -> list[str | None]:
    return [_cell(measure, pair["difference"], pair["ci95"], _places(measure, found)), p_value(pair["p_holm"])]


def _differences(found: Comparison) -> Table:
    many = len(found["pairs"]) > 1
    rows = [[f"{p['a']} − {p['b']}", *_pair_cells(found["measure"], found, p)] for p in found["pairs"]]
    tests = "Paired t tests" if found["paired"] else "Welch's t tests"
    caption = f"{tests}; only p is adjusted." if many else "The difference."
    caption = f"As planned. {caption}" if found["planned"] else caption
    return Table(caption, ["Pair", "Difference [95% CI]", "p (Holm)" if many else "p"], rows)


def _outcomes(found: Comparison) -> Table:
    """The plan's outcome beside its secondary ones: a column each, with the means above the contrasts."""
    shown, rows = _shown(found), list[list[object]]()
    for group in found["groups"]:
        rows.append([f"{group['name']} ({group['n']})"])
        rows[-1] += [_mean_cell(measure, own, group["name"], group["n"]) for measure, own in shown.items()]
    for pair in found["pairs"][:_MOST_PAIRS]:
        rows.append([f"{pair['a']} − {pair['b']}"])
        for measure, own in shown.items():
            same = next((p for p in own["pairs"] if (p["a"], p["b"]) == (pair["a"], pair["b"])), None)
            cell = same and _pair_cells(measure, own, same)[0]
            tested = describe_measure(measure).role != "dose"
            rows[-1].append(with_p(cell, same["p_holm"] if same and tested else None))
    tests = "paired t tests" if found["paired"] else "Welch's t tests"
    note = f"Two-sided {tests}. Holm's correction is over each measure's contrasts, and not over the measures."
    caption = (
        "The main outcome and the secondary ones: means and differences, with unadjusted 95% confidence intervals."
    )
    return Table(caption, [f"{_ARMS.get(found['design'], 'Segment')} (n)", *map(_with_better, shown)], rows, note)


def _with_better(measure: str) -> str:
    better = describe_measure(measure).better
    return heading(measure) + (f"; {better} is better" if better else "")


def _mean_cell(measure: str, found: Answer, arm: str, usual_n: int | None = None) -> str | None:
    if not (own := next((group for group in found["groups"] if group["name"] == arm), None)):
        return None
    cell = _cell(measure, own["mean"], own["ci95"], _places(measure, found))
    return cell if own["n"] == usual_n else f"{cell} (n = {own['n']})"


def further_sections(study: StudyResults) -> list[Section]:
    comparisons = [own for own in study.summary["comparisons"] if own["groups"]]
    titled = {f"{own['title']} · {own['of']}": own for own in comparisons}
    others = {title: own for title, own in titled.items() if own is not study.summary["comparisons"][0]}
    parts: list[Part] = []
    for cohort, own in study.compared[1:]:
        parts += [_picture(own, stamp_of(cohort, own), f"{own['of']}. ")] if own["groups"] else []
    parts += stacked(
        "The other comparisons: means and differences.",
        ["Measure", "Of", "n", "Estimate [95% CI]", "p (Holm)"],
        {title: _estimates(own) for title, own in others.items()},
        words=(0, 1),
        of="Comparison",
    )
    sections = [Section("Other comparisons", parts)] if parts else []
    further = [*_further({t: own for t, own in titled.items() if own["further"]}), *_orders(titled)]
    return [*sections, Section("Further measures and orders", further)] if further else sections


def _estimates(found: Comparison) -> list[list[object]]:
    rows: list[list[object]] = []
    for measure, own in _shown(found).items():
        cells: list[list[object]] = [
            [group["name"], group["n"], _mean_cell(measure, own, group["name"], group["n"]), None]
            for group in own["groups"]
        ]
        cells += [[name, None, *_pair_cells(measure, own, pair)] for name, pair in _tested(found, measure).items()]
        rows += [["" if at else heading(measure), *row] for at, row in enumerate(cells)]
    return rows


def _tested(found: Comparison, measure: str) -> dict[str, Pair]:
    """The differences that the verdict goes by and that have an interval, by their names."""
    if found["factorial"] and (own := found["factorial"]["measures"].get(measure)):
        pairs = dict(zip(found["factorial"]["effects"], own["effects"], strict=True))
    else:
        pairs = {f"{pair['a']} − {pair['b']}": pair for pair in _shown(found)[measure]["pairs"]}
    return {name: pair for name, pair in pairs.items() if pair["ci95"]}


def _arms(comparisons: Mapping[str, Comparison]) -> list[str]:
    return list(dict.fromkeys(group["name"] for own in comparisons.values() for group in own["groups"]))


def _further(comparisons: Mapping[str, Comparison]) -> list[Part]:
    arms, rows = _arms(comparisons), dict[str, list[list[object]]]()
    for title, found in comparisons.items():
        sizes = {group["name"]: group["n"] for group in found["groups"]}
        rows[title] = [
            [
                heading(measure),
                *(_mean_cell(measure, own, arm, sizes.get(arm)) for arm in arms),
                None if describe_measure(measure).role == "dose" else p_value(own["test"]["p"]),
            ]
            for measure, own in found["further"].items()
            if own["groups"]
        ]
    note = "These are exploratory: no p is adjusted for the number of measures. The amount of help is not tested."
    caption = "Further measures: means of a game, with 95% confidence intervals."
    return stacked(caption, ["Measure", *arms, "p"], rows, note, of="Comparison")


def _orders(comparisons: Mapping[str, Comparison]) -> list[Part]:
    ordered = {title: own for title, own in comparisons.items() if own["orders"]}
    arms = _arms(ordered)
    rows = {
        title: [
            [order, *(_mean_cell(found["measure"], own, arm) for arm in arms)] for order, own in found["orders"].items()
        ]
        for title, found in ordered.items()
    }
    measures = joined(heading(found["measure"]) for found in ordered.values())
    caption = f"{measures} by the order of play: means, with 95% confidence intervals."
    return stacked(caption, ["Order", *arms], rows, "Every test pools the orders.", of="Comparison")


def _picture(found: Comparison, stamp: str, whose: str = "") -> Picture:
    """With secondary outcomes, each has a panel. Otherwise the differences stand beside the values."""
    shown = dict(list(_shown(found).items())[:_MOST_PANELS])
    pairs = _tested(found, found["measure"])
    pairs = pairs if len(pairs) <= _MOST_PAIRS and len(shown) == 1 else {}
    count = len(shown) + bool(pairs)
    figure, axes = panels(count, 2.25 if len(shown) == 1 else 1.9, 4 if len(found["groups"]) <= 6 or count > 1 else 1)
    for own_axes, (measure, own) in zip(axes, shown.items(), strict=False):
        _values(own_axes, measure, own, narrow=count > 2)
    caption = "The values."
    if any(group["n"] > 1 for group in found["groups"]):
        caption = "Subjects, and means with 95% confidence intervals."
    if pairs:
        _forest(axes[-1], pairs, divisor(found["measure"]), found["effect"])
        caption = f"(a) {caption} (b) Differences, filled if significant."
    return Picture("comparison" if whose else "main comparison", whose + caption, svg_of(figure, stamp))


def _values(axes: Axes, measure: str, found: Answer, narrow: bool) -> None:
    groups, unit = found["groups"], divisor(measure)
    values = [np.array(list(group["values"].values())) / unit for group in groups]
    aside = 0.1 * any(group["ci95"] for group in groups)  # To make room for the means.
    if found["paired"]:
        lines = [[group["values"][who] / unit for who in groups[0]["values"]] for group in groups]
        axes.plot(np.arange(len(groups)) - aside, lines, color=GREY, lw=0.5, alpha=0.5)
    for at, (group, own) in enumerate(zip(groups, values, strict=True)):
        spread = np.linspace(-0.1, 0.1, len(own) + 2)[1:-1] * (not found["paired"])
        axes.plot(
            at - aside + spread, own, "o", color=GREY if len(own) > 1 else BLUE, ms=3 if len(own) > 1 else 5, mew=0
        )
        if group["ci95"] and group["mean"] is not None:
            mean, margin = group["mean"] / unit, (group["ci95"][1] - group["mean"]) / unit
            axes.errorbar(at + 0.12, mean, margin, fmt="o", color=BLUE, ms=4.5, lw=1.3, capsize=2.5)
    width = max(11, 44 // len(groups))
    names = [fill(short(group["name"], 3 * width), width) for group in groups]
    slanted = narrow and sum(map(len, names)) > 18
    rotation = 90 if len(groups) > 8 else 30 * slanted
    axes.set_xticks(range(len(groups)), names, rotation=rotation, ha="right" if slanted else "center")
    axes.set(xlim=(-0.5, len(groups) - 0.5), ylabel=fill(heading(measure), 24))
    if axes.get_ylim()[0] > 0:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _forest(axes: Axes, pairs: Mapping[str, Pair], unit: float, effect: bool) -> None:
    axes.axvline(0, color=GREY, lw=0.7)
    for at, pair in enumerate(pairs.values()):
        if pair["difference"] is None or pair["ci95"] is None or pair["p_holm"] is None:
            continue
        difference, margin = pair["difference"] / unit, (pair["ci95"][1] - pair["difference"]) / unit
        colour = INK if effect and pair["p_holm"] < ALPHA else "white"
        axes.errorbar(difference, at, xerr=margin, fmt="o", color=INK, mfc=colour, ms=4.5, lw=1.1, capsize=2)
    axes.set_yticks(range(len(pairs)), [" − ".join(short(side, 19) for side in name.split(" − ")) for name in pairs])
    axes.set(ylim=(len(pairs) - 0.4, -0.6), xlabel="Difference")
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
