"""Measures by segment: their figure and their means for the sections that show them, and the section of their tests."""

import math
from collections.abc import Callable, Iterator, Sequence

from holdshort.analysis.results.groups import BySegment, Group
from holdshort.analysis.results.result_types import Pair, RepeatedMeasures
from holdshort.analysis.results.study import StudyResults
from holdshort.reporting.drawing import Panel, Series, by_segment
from holdshort.reporting.page import Part, Picture, Section, Table, cautions, folded, stacked
from holdshort.reporting.wording import divisor, fixed, heading, p_value, places_for, ranged, scaled
from holdshort_base.phrases import joined

_MARKS = {"easy": "blue: easy", "difficult": "orange: difficult", "rest": "grey: rest"}
Found = Sequence[tuple[Group, BySegment]]
Limits = tuple[float, float] | None


def spread(unit: str, count: int, side_by_side: bool = False) -> str:
    """The sentence of a caption that explains a figure by segment."""
    if count < 2:
        return ""
    intervals = " with 95% confidence intervals" if count > 2 else ""
    return f" {'Dots' if side_by_side else 'Thin lines'} are {unit}s, and marks are means{intervals}."


def of_topic(groups: Sequence[Group], topic: str) -> Found:
    return [(group, own) for group in groups for own in group.by_segment if own.topic == topic]


def measure_parts(
    study: StudyResults,
    topic: str,
    drawn: Callable[[str], bool] = lambda _: True,
    limits: Callable[[Group, str], Limits] = lambda *_: None,
) -> list[Part]:
    """A figure for each cohort, and one table of all the groups."""
    if not (found := of_topic(study.groups, topic)):
        return []
    parts: list[Part] = []
    for cohort in study.cohorts:
        alike: dict[tuple[str, tuple[str, ...]], list[tuple[Group, BySegment]]] = {}
        for group, own in of_topic(cohort.groups, topic):
            alike.setdefault((own.title, tuple(sorted(own.order))), []).append((group, own))
        for together in alike.values():
            whose = f" ({'; '.join(group.label for group, _ in together)})" if len(together) < len(study.groups) else ""
            parts += _picture(together, drawn, limits, whose)
    notes = [f"{group.label}: " * (len(study.groups) > 1) + note for group, own in found for note in own.notes]
    return [*parts, _means(found, len(study.groups) > 1), *cautions("Subjects left out", notes)]


def _picture(
    found: Found, drawn: Callable[[str], bool], limits: Callable[[Group, str], Limits], whose: str
) -> list[Part]:
    group, first = found[0]
    content = []
    for name in filter(drawn, dict.fromkeys(name for _, own in found for name in own.values)):
        series = [
            one for other, own in found if name in own.values and (one := _series(other, own, name, first.order)).rows
        ]
        if series and len(first.order) * len(found) > 1:
            content.append(Panel(heading(name), first.order, series, divisor(name), limits(group, name)))
    if not content:
        return []
    labels = {name: name if first.topic == "levels" else group.level(name) for name in first.order}
    several = len({series.name for panel in content for series in panel.series}) > 1
    marks = [text for label, text in _MARKS.items() if label in labels.values() and not several]
    legend = f" {'; '.join(marks).capitalize()}." if len(marks) > 1 else ""
    most = max(len(series.rows) for panel in content for series in panel.series)
    stamp = max(other.stamp(bodily=first.topic in ("physiology", "wider")) for other, _ in found)
    caption = f"{first.title}{whose}.{spread('subject', most, several)}{legend}"
    return [Picture(first.title, caption, by_segment(content, labels, stamp))]


def _series(group: Group, found: BySegment, measure: str, order: Sequence[str]) -> Series:
    values, result = found.values[measure], found.statistics[measure]
    subjects = values if len(group.readings) == 1 else result["subjects"]
    means = {row["name"]: row for row in result["segments"]}
    rows = [[values[subject].get(segment, math.nan) for segment in order] for subject in subjects]
    return Series(group.name, rows, [means[segment] for segment in order])


def _means(found: Found, named: bool) -> Table:
    order = list(dict.fromkeys(segment for _, own in found for segment in own.order))
    rows: list[list[object]] = []
    for name in dict.fromkeys(name for _, own in found for name in own.values):
        own_rows = [row for group, own in found if name in own.values for row in _mean_rows(group, own, name, order)]
        rows += [["" if at else heading(name), *row] for at, row in enumerate(own_rows)]
    header = ["Measure", "Group", "n", *order, "p"]
    alone = all(len(group.readings) == 1 for group, _ in found)
    unwanted = {1} if not named and not any(row[1] != found[0][0].label for row in rows) else set()
    unwanted |= {2} if alone else set()
    unwanted |= set() if any(row[-1] for row in rows) else {len(header) - 1}
    kept = [at for at in range(len(header)) if at not in unwanted]
    titles = joined(own.title for _, own in found)
    caption = f"{titles}." if alone else f"{titles}: mean (SD) over the subjects who have every segment."
    note = (
        "" if len(header) - 1 in unwanted else "p is of the ANOVA over segments, which “Tests by segment” has in full."
    )
    cells = [[row[at] for at in kept] for row in rows]
    return Table(caption, [header[at] for at in kept], cells, note, (0,) if 1 in unwanted else (0, 1))


def _mean_rows(group: Group, found: BySegment, name: str, order: Sequence[str]) -> Iterator[list[object]]:
    """Without two subjects who have every segment, each one's own values are shown."""
    values, result = found.values[name], found.statistics[name]
    if result["n"] > 1 or (result["n"] and len(group.readings) > 1):
        cells = dict(zip(found.order, mean_cells(name, result)[0], strict=True))
        yield [group.label, result["n"], *(cells.get(segment) for segment in order), p_value(result["p_gg"])]
        return
    known = [value / divisor(name) for own in values.values() for value in own.values()]
    places = 0 if all(float(value).is_integer() for value in known) else places_for(known)
    for subject, own in values.items():
        who = group.label if len(values) == 1 else f"{group.label}: {subject}"
        shown = (own.get(segment) if segment in found.order else None for segment in order)
        yield [who, 1, *(fixed(scaled(name, value), places) for value in shown), None]


def mean_cells(name: str, result: RepeatedMeasures) -> tuple[list[str | None], int]:
    """Each segment's mean (SD), and the decimals that they have."""
    pairs = [(scaled(name, row["mean"]), scaled(name, row["sd"])) for row in result["segments"]]
    places = places_for(mean for mean, _ in pairs)
    cells = [fixed(m, places) if sd is None else f"{fixed(m, places)} ({fixed(sd, places)})" for m, sd in pairs]
    return cells, places


def pair_cells(name: str, pair: Pair, places: int) -> list[object]:
    """The difference with its interval, t, df, dz and p."""
    ends = [scaled(name, end) for end in pair["ci95"] or ()]
    difference = ranged(scaled(name, pair["difference"]), ends, places)
    return [difference, fixed(pair["t"]), pair["df"], fixed(pair.get("cohen_dz")), p_value(pair["p"])]


def statistics_sections(study: StudyResults) -> list[Section]:
    tests = {group.label: list(_tested(group)) for group in study.groups}
    if not any(tests.values()):
        return []
    anova = stacked(
        "Repeated-measures ANOVA over the segments.",
        ["Measure", "F", "df", "p", "ε", "Partial η²", "Generalised η²"],
        {label: [[title, *_anova(result)] for title, _, result in own] for label, own in tests.items()},
        "df and p are Greenhouse-Geisser corrected. No p is adjusted for the number of measures."
        + _reasons(study, "f"),
    )
    pairs = stacked(
        "Paired comparisons of the segments.",
        ["Measure", "Pair", "Difference [95% CI]", "t", "df", "dz", "p (LSD)", "p (Holm)"],
        {label: [row for test in own for row in _pairs(*test)] for label, own in tests.items()},
        "Two-sided paired t tests. Holm's adjustment is over one measure's pairs; intervals are unadjusted.",
        words=(0, 1),
    )
    further = stacked(
        "Sphericity and the multivariate test.",
        ["Measure", "Mauchly's W", "p", "Uncorrected df", "p", "Multivariate F", "df", "p", "Observed power"],
        {label: [[title, *_further(result)] for title, _, result in own] for label, own in tests.items()},
        "Observed power is that of the corrected test. It follows from p, and adds no evidence."
        + _reasons(study, "mauchly_w", "multivariate_f"),
    )
    return [
        Section("Tests by segment", [*anova, *folded("Paired comparisons", pairs), *folded("Further tests", further)])
    ]


def _tested(group: Group) -> Iterator[tuple[str, str, RepeatedMeasures]]:
    """Each with its title in a table, and its measure."""
    for own in (own for own in group.by_segment if own.topic != "dose"):
        for name, result in own.statistics.items():
            if result["f"] is not None:
                yield heading(name) + ", by level" * (own.topic == "levels"), name, result


def _reasons(study: StudyResults, *keys: str) -> str:
    results = [result for group in study.groups for own in group.by_segment for result in own.statistics.values()]
    reasons = dict.fromkeys(result["reasons"][key] for result in results for key in keys if key in result["reasons"])
    return f" Where a test is missing: {'; or '.join(reasons)}." if reasons else ""


def _df(values: Sequence[float] | None, places: int) -> str | None:
    return ", ".join(f"{value:.{places}f}" for value in values) if values else None


def _anova(r: RepeatedMeasures) -> list[object]:
    sizes = r["epsilon"], r["partial_eta_squared"], r["generalised_eta_squared"]
    return [fixed(r["f"]), _df(r["df_gg"], 2), p_value(r["p_gg"]), *(fixed(size, 3) for size in sizes)]


def _further(r: RepeatedMeasures) -> list[object]:
    return [
        fixed(r["mauchly_w"], 3), p_value(r["mauchly_p"]), _df(r["df"], 0), p_value(r["p"]), fixed(r["multivariate_f"]),
        _df(r["multivariate_df"], 0), p_value(r["multivariate_p"]), fixed(r["observed_power_gg"], 3),
    ]  # fmt: skip


def _pairs(title: str, name: str, result: RepeatedMeasures) -> list[list[object]]:
    places = mean_cells(name, result)[1]
    return [
        ["" if at else title, f"{pair['a']} − {pair['b']}", *pair_cells(name, pair, places), p_value(pair["p_holm"])]
        for at, pair in enumerate(result["pairs"])
    ]
