"""A main comparison: its verdict, its figure and its tables."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from holdshort.analysis.results.findings import DOSE
from holdshort.analysis.statistics.anova import ALPHA
from holdshort.reporting.drawing import BLUE, GREY, INK, panels, svg_of
from holdshort.reporting.measures import scaled
from holdshort.reporting.page import Columns, Part, Picture, Section, Table, Text
from holdshort.reporting.wording import divisor, fixed, heading, p_value, places_for, ranged, short
from holdshort_base.phrases import joined

Comparison = Mapping[str, Any]
_MOST_PAIRS = 10  # More would not be legible in the figure, and are folded away.
_MECHANICAL = {
    "difficult_per_min": "Airplanes taken over do not count; taking over and held shuffles may move it a little.",
    "assigned": "Airplanes taken over do not count, and leave fewer for the player.",
}
_ARMS = {"between": "Group", "within": "Games", "changes": "Stretches", "levels": "Level", "detector": "By"}


def comparison_parts(found: Comparison, stamp: str) -> list[Part]:
    parts: list[Part] = [Text(found["verdict"], style="verdict")]
    if not found["groups"]:
        return parts
    helped = found["design"] in ("between", "within")
    measure = (
        f"The measure is {found['measure']}, in {joined(found['games'], 6)}. {found['definition']} "
        f"{_MECHANICAL.get(found['measure'], '') if helped else ''}"
    )
    parts += [Text(measure.strip(), style="measure"), _picture(found, stamp)]
    if found["test"]["p"] is None:
        return [*parts, _means(found)]
    if len(found["pairs"]) > _MOST_PAIRS:
        return [*parts, _means(found), Section("Differences", [_differences(found)], folded=True)]
    return [*parts, Columns([[_means(found)], [_differences(found)]], "pair")]


def further_table(found: Comparison) -> Table:
    names, rows = [group["name"] for group in found["groups"]], []
    for measure, result in found["further"].items():
        groups, test = {group["name"]: group for group in result["groups"]}, result["test"]
        places = _places(result | {"measure": measure})
        cells: list[str | None] = []
        for main in found["groups"]:
            own = groups.get(main["name"])
            fewer = f" (n = {own['n']})" if own and own["n"] != main["n"] else ""
            cells.append(f"{_cell(measure, own, places)}{fewer}" if own else None)
        rows.append([heading(measure), *cells, None if measure in DOSE else p_value(test["p"])])
    note = "These are exploratory: no p is adjusted for the number of measures. The amount of help is not tested."
    return Table(
        "Further measures: means of a game, with 95% confidence intervals.", ["Measure", *names, "p"], rows, note
    )


def _places(found: Comparison) -> int:
    return places_for(scaled(found["measure"], group["mean"]) for group in found["groups"])


def _cell(measure: str, row: Mapping[str, Any], places: int, key: str = "mean") -> str | None:
    return ranged(scaled(measure, row[key]), [scaled(measure, end) for end in row["ci95"] or ()], places)


def _means(found: Comparison) -> Table:
    test, note = found["test"], ""
    if test["p"] is not None:
        name = test["name"][0].upper() + test["name"][1:]
        df = ", ".join(f"{round(value, 1):g}" for value in test["df"])
        p = p_value(test["p"]) or ""
        statistic = f"F({df}) = {fixed(test['f'])}"
        if len(found["pairs"]) == 1:
            statistic = f"t({df.removeprefix('1, ')}) = {fixed(found['pairs'][0]['t'])}"
        note = f"{name}: {statistic}, p {p if p.startswith('<') else f'= {p}'}."
    rows = [[group["name"], group["n"], _cell(found["measure"], group, _places(found))] for group in found["groups"]]
    caption, header = ("Means.", "Mean [95% CI]") if any(g["ci95"] for g in found["groups"]) else ("Values.", "Value")
    return Table(caption, [_ARMS.get(found["design"], "Segment"), "n", header], rows, note)


def _differences(found: Comparison) -> Table:
    many = len(found["pairs"]) > 1
    rows = [
        [
            f"{pair['a']} − {pair['b']}",
            _cell(found["measure"], pair, _places(found), "difference"),
            p_value(pair["p_holm"]),
        ]
        for pair in found["pairs"]
    ]
    tests = "Paired t tests" if found["paired"] else "Welch's t tests"
    caption = f"{tests}; only p is adjusted." if many else "The difference."
    return Table(caption, ["Pair", "Difference [95% CI]", "p (Holm)" if many else "p"], rows)


def _picture(found: Comparison, stamp: str) -> Picture:
    pairs = [pair for pair in found["pairs"] if pair["ci95"]]
    pairs = pairs if len(found["pairs"]) <= _MOST_PAIRS else []
    figure, (left, *right) = panels(2 if pairs else 1, 2.25, 3 if len(found["groups"]) <= 6 or pairs else 1)
    _values(left, found)
    caption = "The values."
    if any(group["n"] > 1 for group in found["groups"]):
        caption = "Subjects, and means with 95% confidence intervals."
    for axes in right:
        _forest(axes, pairs, divisor(found["measure"]), found["effect"])
        caption = f"(a) {caption} (b) Differences, filled if significant."
    return Picture("main comparison", caption, svg_of(figure, stamp))


def _values(axes: Axes, found: Comparison) -> None:
    groups, unit = found["groups"], divisor(found["measure"])
    values = [np.array(list(group["values"].values())) / unit for group in groups]
    aside = 0.1 * any(group["ci95"] for group in groups)  # To make room for the means.
    if found["paired"]:
        axes.plot(np.arange(len(groups)) - aside, values, color=GREY, lw=0.5, alpha=0.5)
    for at, (group, own) in enumerate(zip(groups, values, strict=True)):
        spread = np.linspace(-0.1, 0.1, len(own) + 2)[1:-1] * (not found["paired"])
        axes.plot(
            at - aside + spread, own, "o", color=GREY if len(own) > 1 else BLUE, ms=3 if len(own) > 1 else 5, mew=0
        )
        if group["ci95"]:
            mean, margin = group["mean"] / unit, (group["ci95"][1] - group["mean"]) / unit
            axes.errorbar(at + 0.12, mean, margin, fmt="o", color=BLUE, ms=4.5, lw=1.3, capsize=2.5)
    width = max(11, 44 // len(groups))
    names = [fill(short(group["name"], 3 * width), width) for group in groups]
    axes.set_xticks(range(len(groups)), names, rotation=90 if len(groups) > 8 else 0)
    axes.set(xlim=(-0.5, len(groups) - 0.5), ylabel=fill(heading(found["measure"]), 24))
    if axes.get_ylim()[0] > 0:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _forest(axes: Axes, pairs: list[Mapping[str, Any]], unit: float, effect: bool) -> None:
    axes.axvline(0, color=GREY, lw=0.7)
    for at, pair in enumerate(pairs):
        difference, margin = pair["difference"] / unit, (pair["ci95"][1] - pair["difference"]) / unit
        colour = INK if effect and pair["p_holm"] < ALPHA else "white"
        axes.errorbar(difference, at, xerr=margin, fmt="o", color=INK, mfc=colour, ms=4.5, lw=1.1, capsize=2)
    axes.set_yticks(range(len(pairs)), [f"{short(pair['a'], 19)} − {short(pair['b'], 19)}" for pair in pairs])
    axes.set(ylim=(len(pairs) - 0.4, -0.6), xlabel="Difference")
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
