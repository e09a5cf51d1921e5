"""From a long table to one value a subject and segment, and each subject's group."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from statistics import fmean

import numpy as np

from holdshort.files.tables.cells import fold, listed, shown
from holdshort.files.tables.reader import Table
from holdshort.files.tables.truths import truth
from holdshort.study.names import natural, stem
from holdshort_base.arrays import Ints
from holdshort_base.errors import InputError


def matching_rows(data: Table, conditions: dict[str, str]) -> Ints:
    rows = np.arange(len(data))
    for column, value in conditions.items():
        cells = data.text(column)[rows]
        present: list[str] = list(dict.fromkeys(cells.tolist()))
        spellings = [cell for cell in present if _group(cell) == _group(value)]
        if not spellings:
            raise InputError(
                f"{data.path}: no row has {shown(value)} in column {column!r}. Give --where one of {listed(present)}."
            )
        if "" in present and value:
            data.warnings.append(
                f"{data.path}, line {data.line(rows[cells == ''][0])}: rows with an empty {column!r} are left out."
            )
        rows = rows[np.isin(cells, spellings)]
    return rows


def counting_rows(data: Table, rows: Ints, chosen_by: Collection[str]) -> Ints:
    """In a table of `export`, the rows that the report counts. A column in `chosen_by` is left to the user."""
    free = [column for column in ("status", "visit", "design", "simulated") if column not in map(fold, chosen_by)]
    if not data.has("design"):
        return rows
    if "status" in free and data.has("status"):
        complete = [_group(cell) == "complete" for cell in data.text("status")[rows].tolist()]
        rows = _keeping(data, rows, complete, "subjects whose status is not complete", "status")
    if "visit" in free and data.has("visit") and data.has("subject"):
        # Somebody may have come again for another arm or protocol, which is no repeat.
        apart = [data.text(c)[rows].tolist() for c in ("subject", "protocol", "assist", "group") if data.has(c)]
        visits, whose = (
            [natural(_group(cell))[0] for cell in data.text("visit")[rows].tolist()],
            list(zip(*apart, strict=True)),
        )
        first = dict(sorted(zip(whose, visits, strict=True), key=lambda pair: pair[1], reverse=True))
        earliest = [visit == first[who] for who, visit in zip(whose, visits, strict=True)]
        rows = _keeping(data, rows, earliest, "later visits", "visit")
    for column, what in (("design", "designs"), ("simulated", "people and simulated players")):
        if column in free and data.has(column) and len(mixed := Counter(data.text(column)[rows].tolist())) > 1:
            of_people = (cell for cell in mixed if column == "simulated" and truth(cell) is False)
            wanted = next(of_people, mixed.most_common()[0][0])
            data.warnings.append(
                f"This table mixes {what}, which the report analyses apart, and these figures pool them "
                f"({column} is {listed(list(mixed))}). To analyse one, give --where {column}={wanted}."
            )
    return rows


def table_origin(data: Table, rows: Ints) -> str:
    """Who made these rows: `human`, `simulated`, `mixed`, or `unstated`."""
    cells = set(map(truth, data.text("simulated")[rows].tolist())) if data.has("simulated") else {None}
    if True in cells:
        return "simulated" if cells == {True} else "mixed"
    return "human" if cells == {False} else "unstated"


def _keeping(data: Table, rows: Ints, kept: Sequence[bool], others: str, column: str) -> Ints:
    counts = np.array(kept, dtype=bool)
    if counts.all() or not counts.any():
        return rows
    who = listed(list(dict.fromkeys(data.text("subject")[rows[~counts]].tolist())))
    data.warnings.append(f"As in the report, {others} are left out: {who}. To see them, give --where {column}=VALUE.")
    return np.compress(counts, rows)


def columns_by_segment(data: Table, measure: str) -> dict[str, str]:
    """In a table of one row a subject, the column `assigned.D` holds the segment D of the measure `assigned`."""
    start = f"{fold(measure)}."
    return {data.title(column).partition(".")[2]: column for column in data.columns if column.startswith(start)}


def _group(cell: str) -> str:
    """SPSS and pandas export cohort 1 as 1.00 or 1.0. Leading zeros stay, since 007 is not 7."""
    return re.sub(r"^([0-9]+)[.,]00?$", r"\1", fold(cell))


def labels_of(data: Table, column: str, rows: Ints) -> list[str]:
    cells: list[str] = data.text(column)[rows].tolist()
    if "" in cells:
        raise InputError(
            f"{data.path}, line {data.line(rows[cells.index('')])}: the {column} is empty. "
            "Fill it in on every row (merged cells fill only their first), or delete the row."
        )
    return cells


def one_spelling(data: Table, what: str, labels: list[str], key: Callable[[str], str] = fold) -> list[str]:
    """Names that differ only in letter case take their commonest spelling."""
    usual: dict[str, str] = {}
    spelling = {label: usual.setdefault(key(label), label) for label, _ in Counter(labels).most_common()}
    data.warnings.extend(f"{what} {label!r} is read as {used!r}." for label, used in spelling.items() if label != used)
    return [spelling[label] for label in labels]


def chosen_segments(data: Table, present: list[str], wanted: Sequence[str] | None) -> dict[str, list[str]]:
    """Each segment to compare, with those of the table that it stands for: itself, or its numbered repeats."""
    known = {name: [name] for name in present}
    if not wanted:
        return known
    own = set(map(fold, present))
    for name in sorted((name for name in present if fold(stem(name)) not in own), key=natural):
        known.setdefault(stem(name), []).append(name)
    by_name = {fold(name): name for name in known}
    if absent := [name for name in wanted if fold(name) not in by_name]:
        raise InputError(f"{data.path} has no segment {listed(absent)}. Give --segments from {listed(list(known))}.")
    order = [by_name[fold(name)] for name in wanted]
    if max(Counter(label for name in order for label in known[name]).values()) > 1:
        raise InputError(f"--segments names a segment twice: {listed(order)}. Name each once.")
    return {name: known[name] for name in order}


def averaged(
    data: Table, chosen: dict[str, list[str]], subjects: list[str], labels: list[str], values: list[float]
) -> tuple[list[str], list[str], list[float]]:
    """One value a subject and chosen segment. As in the report, repeats give the mean of those that are there."""
    found = dict(zip(zip(subjects, labels, strict=True), values, strict=True))
    cells: tuple[list[str], list[str], list[float]] = [], [], []
    for subject in dict.fromkeys(subjects):
        for name, own in chosen.items():
            known = [value for label in own if not math.isnan(value := found.get((subject, label), math.nan))]
            if 0 < len(known) < len(own):
                data.warnings.append(f"For {subject}, {name} rests on {len(known)} of its {len(own)} repeats.")
            cells[0].append(subject)
            cells[1].append(name)
            cells[2].append(fmean(known) if known else math.nan)
    return cells


def grouped(
    data: Table, column: str, rows: Ints, subjects: list[str], labels: list[str]
) -> tuple[list[str], dict[str, str]]:
    """Each row's subject, and each subject's group. Groups that number their people alike get IDs of their own."""
    groups = one_spelling(data, "Group", labels_of(data, column, rows), _group)
    seen: dict[str, dict[str, set[str]]] = {}
    for subject, group, label in zip(subjects, groups, labels, strict=True):
        seen.setdefault(subject, {}).setdefault(group, set()).add(label)
    shared = [subject for subject, own in seen.items() if len(own) > 1]
    # One ID in several groups means several people only if that is the rule, and no ID's segments are shared out.
    split = [who for who in shared if max(Counter(s for own in seen[who].values() for s in own).values()) == 1]
    smallest = min(Counter(group for own in seen.values() for group in own).values())
    if split or 0 < 2 * len(shared) <= smallest:
        subject = (split or shared)[0]
        raise InputError(
            f"{data.path}, line {data.line(rows[subjects.index(subject)])}: subject {shown(subject)} is in more than "
            f"one group of {column!r} ({listed(list(seen[subject]))}). Give each person one group and their own ID."
        )
    if shared:
        data.warnings.append(
            f"The IDs {listed(shared, 5)} occur in more than one group of {column!r}, and are taken for different "
            "people. If the same people were measured again, these tests do not apply."
        )
        subjects = [f"{subject} ({group})" for subject, group in zip(subjects, groups, strict=True)]
    return subjects, dict(zip(subjects, groups, strict=True))


def refuse_repeats(
    data: Table, measure: str, rows: Ints, subjects: list[str], labels: list[str], chosen: set[str]
) -> None:
    """An average of repeats would pool, unseen, two cohorts that both number their subjects from 1."""
    first_rows: dict[tuple[str, str], int] = {}
    for row, subject, label in zip(rows.tolist(), subjects, labels, strict=True):
        first = first_rows.setdefault((subject, label), row)
        if first == row or label not in chosen:
            continue
        remedy = "Keep one row a subject and segment."
        for column in data.columns:
            if column not in ("subject", "segment", fold(measure)):
                cells = data.text(column)
                # A column that marks groups repeats its values; another measure does not.
                if cells[first] != cells[row] and 2 * len(set(cells.tolist())) <= len(cells):
                    remedy += f' To analyse one group, give for example --where "{column}={cells[first]}".'
                    break
        raise InputError(
            f"{data.path}, lines {data.line(first)} and {data.line(row)}: "
            f"subject {shown(subject)} has segment {shown(label)} twice. {remedy}"
        )
