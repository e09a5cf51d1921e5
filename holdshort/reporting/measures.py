"""Measures by segment: their figure, their means, and their repeated-measures statistics."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from holdshort.analysis.results.groups import Group, Values
from holdshort.analysis.statistics.repeated import MAX_SEGMENTS, repeated_measures
from holdshort.reporting.drawing import Panel, by_segment
from holdshort.reporting.page import Part, Picture, Section, Table, cautions
from holdshort.reporting.wording import divisor, fixed, heading, p_value, places_for, ranged
from holdshort_base.phrases import joined

SPREAD = "Thin lines are {}s, and marks are means{}."
_MARKS = {"easy": "blue: easy", "difficult": "orange: difficult", "rest": "grey: rest"}


class Measure(NamedTuple):
    name: str
    values: Values
    drawn: bool = True
    limits: tuple[float, float] | None = None


def spread(unit: str, count: int) -> str:
    """The sentence of a caption that explains a figure by segment."""
    return "" if count < 2 else " " + SPREAD.format(unit, " with 95% confidence intervals" if count > 2 else "")


def compare(values: Values, order: Sequence[str]) -> dict[str, Any]:
    cells = [(subject, name, own.get(name)) for subject, own in values.items() for name in order]
    subjects, segments, numbers = zip(*cells, strict=True)
    return repeated_measures(subjects, segments, numbers, order=order)


def measure_parts(
    group: Group,
    title: str,
    measures: Sequence[Measure],
    order: Sequence[str],
    bodily: bool = False,
    key: str = "statistics",
) -> list[Part]:
    """The results also go into the group's under `key`, in the units of the exported tables."""
    order, results, content = order[:MAX_SEGMENTS], {}, []
    alone = len(group.readings) == 1
    for name, values, drawn, limits in measures:
        if not any(segment in own for own in values.values() for segment in order):
            continue
        results[name] = result = compare(values, order)
        rows = [
            [values[subject].get(segment, math.nan) / divisor(name) for segment in order]
            for subject in (values if alone else result["subjects"])
        ]
        if drawn and rows and len(order) > 1:
            content.append(Panel(heading(name), order, rows, limits))
    if not results:
        return []
    group.results.setdefault(key, {}).update(results)
    kept = [measure for measure in measures if measure.name in results]
    parts: list[Part] = []
    if content:
        labels = {name: name if key == "by_level" else group.label(name) for name in order}
        marks = [text for label, text in _MARKS.items() if label in labels.values()]
        legend = f" {'; '.join(marks).capitalize()}." if len(marks) > 1 else ""
        caption = f"{title}.{spread('subject', max(len(panel.rows) for panel in content))}{legend}"
        parts.append(Picture(title, caption, by_segment(content, labels, group.stamp(bodily))))
    if alone:
        return [*parts, _own_values(title, kept, order)]
    notes = _left_out(results, len(group.readings))
    group.warnings += [f"{title}: {note}" for note in notes]
    parts += [_means(title, results, order), *cautions("Subjects left out", notes)]
    if any(result["f"] is not None for result in results.values()):
        further: list[Part] = [_pairs(title, results), _further(title, results)]
        parts += [_anova(title, results), Section("Paired comparisons and further tests", further, folded=True)]
    elif notes:  # With nobody complete, the values that there are would otherwise go unseen.
        parts.append(Section("Each subject's values", [_all_values(title, kept, order)], folded=True))
    return parts


def _cells(name: str, values: Values, subject: str, order: Sequence[str]) -> list[str | None]:
    known = [value / divisor(name) for own in values.values() for value in own.values()]
    places = 0 if all(value.is_integer() for value in known) else places_for(known)
    return [fixed(values[subject].get(segment, math.nan) / divisor(name), places) for segment in order]


def _own_values(title: str, measures: Sequence[Measure], order: Sequence[str]) -> Table:
    rows = [[heading(m.name), *_cells(m.name, m.values, next(iter(m.values)), order)] for m in measures]
    return Table(f"{title}.", ["Measure", *order], rows)


def _all_values(title: str, measures: Sequence[Measure], order: Sequence[str]) -> Table:
    rows = [[heading(m.name), who, *_cells(m.name, m.values, who, order)] for m in measures for who in m.values]
    return Table(f"{title} by subject and segment.", ["Measure", "Subject", *order], rows, words=(0, 1))


def _left_out(results: Mapping[str, dict[str, Any]], subjects: int) -> list[str]:
    lacking: dict[tuple[str, str], list[str]] = {}
    for name, result in results.items():
        for item in result["left_out"]:
            missing = "any segment" if len(item["missing"]) == len(result["segments"]) > 1 else ""
            lacking.setdefault((item["subject"], missing or joined(item["missing"])), []).append(name)
    people: dict[tuple[str, str], list[str]] = {}
    for (subject, missing), names in lacking.items():
        which = "every measure" if len(names) == len(results) else joined(map(heading, names))
        people.setdefault((which, missing), []).append(subject)
    return [
        f"{len(names)} of {subjects} left out of {which}, with no value for {missing}: {joined(names)}."
        for (which, missing), names in people.items()
    ]


def scaled(name: str, value: float | None) -> float | None:
    return None if value is None else value / divisor(name)


def mean_cells(name: str, result: dict[str, Any]) -> tuple[list[str | None], int]:
    """Each segment's mean (SD), and the decimals that they have."""
    pairs = [(scaled(name, row["mean"]), scaled(name, row["sd"])) for row in result["segments"]]
    places = places_for(mean for mean, _ in pairs)
    cells = [fixed(m, places) if sd is None else f"{fixed(m, places)} ({fixed(sd, places)})" for m, sd in pairs]
    return cells, places


def pair_cells(name: str, pair: dict[str, Any], places: int) -> list[object]:
    """The difference with its interval, t, df, dz and p."""
    ends = [scaled(name, end) for end in pair["ci95"] or ()]
    difference = ranged(scaled(name, pair["difference"]), ends, places)
    return [difference, fixed(pair["t"]), pair["df"], fixed(pair["cohen_dz"]), p_value(pair["p"])]


def _means(title: str, results: Mapping[str, dict[str, Any]], order: Sequence[str]) -> Table:
    rows = [[heading(name), result["n"], *mean_cells(name, result)[0]] for name, result in results.items()]
    return Table(f"{title}: mean (SD) over the subjects who have every segment.", ["Measure", "n", *order], rows)


def _reasons(results: Mapping[str, dict[str, Any]], key: str, what: str) -> str:
    why: dict[str, list[str]] = {}
    for name, result in results.items():
        if result[key] is None:
            why.setdefault(result["reasons"][key], []).append(heading(name))
    return "".join(
        f" No {what}{'' if len(names) == len(results) else f' of {joined(names)}'}: {reason}."
        for reason, names in why.items()
    )


def _df(values: Sequence[float] | None, places: int) -> str | None:
    return ", ".join(f"{value:.{places}f}" for value in values) if values else None


def _anova(title: str, results: Mapping[str, dict[str, Any]]) -> Table:
    rows = [
        [
            heading(name), fixed(r["f"]), _df(r["df_gg"], 2), p_value(r["p_gg"]), fixed(r["epsilon"], 3),
            fixed(r["partial_eta_squared"], 3), fixed(r["generalised_eta_squared"], 3),
        ]
        for name, r in results.items()
    ]  # fmt: skip
    header = ["Measure", "F", "df", "p", "ε", "Partial η²", "Generalised η²"]
    note = "df and p are Greenhouse-Geisser corrected. No p is adjusted for the number of measures."
    return Table(f"{title}: repeated-measures ANOVA.", header, rows, note + _reasons(results, "f", "test"))


def _further(title: str, results: Mapping[str, dict[str, Any]]) -> Table:
    rows = [
        [
            heading(name), fixed(r["mauchly_w"], 3), p_value(r["mauchly_p"]), _df(r["df"], 0),
            p_value(r["p"]), fixed(r["multivariate_f"]), _df(r["multivariate_df"], 0),
            p_value(r["multivariate_p"]), fixed(r["observed_power_gg"], 3),
        ]
        for name, r in results.items()
    ]  # fmt: skip
    header = ["Measure", "Mauchly's W", "p", "Uncorrected df", "p", "Multivariate F", "df", "p", "Observed power"]
    note = "Observed power is that of the corrected test. It follows from p, and adds no evidence."
    note += _reasons(results, "mauchly_w", "Mauchly's test") + _reasons(results, "multivariate_f", "multivariate test")
    return Table(f"{title}: sphericity and the multivariate test.", header, rows, note)


def _pairs(title: str, results: Mapping[str, dict[str, Any]]) -> Table:
    rows = []
    for name, result in results.items():
        places = mean_cells(name, result)[1]
        for at, pair in enumerate(result["pairs"]):
            cells = [*pair_cells(name, pair, places), p_value(pair["p_holm"])]
            rows.append(["" if at else heading(name), f"{pair['a']} − {pair['b']}", *cells])
    header = ["Measure", "Pair", "Difference [95% CI]", "t", "df", "dz", "p (LSD)", "p (Holm)"]
    note = "Two-sided paired t tests. Holm's adjustment is over one measure's pairs; intervals are unadjusted."
    return Table(f"{title}: paired comparisons.", header, rows, note, words=(0, 1))
