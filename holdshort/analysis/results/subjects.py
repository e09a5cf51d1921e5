"""The table of subjects. It is computed once: `subjects.csv` is this table, and the first screen a view of it."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from holdshort.analysis.cohorts.recordings import Each, Found, read_each
from holdshort.analysis.dictionary import COLUMNS, Column, describe_column, describe_measure, number, text
from holdshort.analysis.measures import find_measure
from holdshort.analysis.results.detection import unaided_accuracy
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.help_timing import time_shares
from holdshort.analysis.results.plan import plan_of
from holdshort.analysis.results.pooling import Cohort, form_cohorts
from holdshort.analysis.results.questions import main_games, sides_of
from holdshort.analysis.results.reading import Reading, read_for_export
from holdshort.analysis.rows.row import Row, number_in
from holdshort.analysis.rows.tables import Tidy
from holdshort_base.phrases import joined
from levels.about import games_asked_about
from levels.plan import Block

_ABOUT = ("subject", "session", "protocol", "condition", "group", "order", "design", "visit", "status", "partner")


@dataclass
class Subjects:
    rows: dict[Group, list[Row]] = field(default_factory=dict)
    answers: dict[str, Column] = field(default_factory=dict)  # The columns of what they said about themselves,
    outcomes: dict[str, Column] = field(default_factory=dict)  # and of what was measured.

    def values(self, group: Group, column: str) -> dict[str, float]:
        """By subject, for those who have one. A drop-out has none."""
        cells = {str(row["subject"]): number_in(row, column) for row in self.rows[group]}
        return {subject: value for subject, value in cells.items() if value is not None}

    def tidy(self) -> Tidy:
        about = {name: COLUMNS[name] for name in _ABOUT} | self.answers | self.outcomes
        about["simulated"] = COLUMNS["simulated"]
        cells = [[row.get(name) for name in about] for rows in self.rows.values() for row in rows]
        return Tidy(list(about), cells, list(about.values()))


def column_of(measure: str, side: str = "") -> str:
    """`stats` reads the columns `assigned.E` and `assigned.D` as two segments of the measure `assigned`."""
    return f"{measure}.{side.replace(' ', '_')}" if side else measure


def subjects_of(cohorts: Sequence[Cohort], chosen: str | None = None, positive: str | None = None) -> Subjects:
    """One row for each recording that counts. `chosen` adds a measure that is no outcome."""
    table = Subjects()
    names = {reading.manifest.id: reading.subject for cohort in cohorts for reading in cohort.readings}
    for cohort in (cohort for cohort in cohorts if cohort.turn == 1):
        plan = plan_of(cohort)
        wanted = [*(plan.measures if plan else ()), *filter(None, [chosen])]
        paced = any(group.paced for group in cohort.groups)
        for group, readings in cohort.counted.items():
            measures = [name for name in group.measures if name in wanted or _is_result(name, paced)]
            games = {name: main_games(cohort, group, name) for name in measures}
            sides = {name: sides_of(cohort, group, name) for name in measures}
            compared = {block.name for block in main_games(cohort, group)}
            table.rows[group] = []
            for reading in readings:
                row: dict[str, object] = {name: reading.facts.get(name) for name in (*_ABOUT, "simulated")}
                row |= {"group": group.name, "order": reading.order or None}
                row["partner"] = names.get(reading.manifest.yoked_to or "")
                for column, about, answer in _answers(reading):
                    row[column], table.answers[column] = answer, about
                measured = (*_outcomes(reading, games, sides), *_of_all_games(reading, group, compared, positive))
                for measure, side, value in measured if reading.complete else ():
                    if value is not None:
                        row[column := column_of(measure, side)] = value
                        if column not in table.outcomes:
                            blocks = sides.get(measure, {}).get(side, []) if side else games.get(measure, [])
                            table.outcomes[column] = _described(measure, side, blocks if measure in sides else [])
                table.rows[group].append(row)
    return table


def read_tables(found: Found, jobs: int, wider: bool) -> tuple[Each[Reading], Tidy]:
    """The recordings as the export holds them, and their table of subjects."""
    each = read_each(replace(found, apart=True), read_for_export, "Reading recordings", jobs, wider)
    each.warnings += [warning for reading in each.results for warning in reading.warnings]
    return each, subjects_of(form_cohorts(each.results, each.census)).tidy()


def _is_result(name: str, paced: bool) -> bool:
    measure = describe_measure(name)
    return measure.role != "context" and (paced or measure.topic != "pace")


def _outcomes(
    reading: Reading, games: dict[str, list[Block]], sides: dict[str, dict[str, list[Block]]]
) -> Iterator[tuple[str, str, float | None]]:
    for measure, own in sides.items():
        yield measure, "", reading.value(measure, [block.name for block in games[measure]], or_covering=True)
        for side, blocks in own.items():
            yield measure, side, reading.value(measure, [block.name for block in blocks])


def _of_all_games(
    reading: Reading, group: Group, compared: Collection[str], positive: str | None
) -> Iterator[tuple[str, str, float | None]]:
    """Advice is set beside the other arms' help, so both are taken over the games that are `compared`."""
    if group.decides:
        shares = time_shares(reading, compared, group.helps)
        yield "helped_pct" if group.helps else "advised_pct", "difficult", shares.difficult_pct
        yield "helped_pct" if group.helps else "advised_pct", "easy", shares.easy_pct
        yield "overlap_pct", "", shares.overlap_pct
        yield "chance_pct", "", shares.chance_pct
    for detector, accuracy in unaided_accuracy(reading, positive).items():
        yield "balanced_pct", detector, accuracy
    for level, delay_s in sorted(reading.means_by_level("delay", reading.finished).items()):
        yield "level_delay_s", level, delay_s


def _described(measure: str, side: str, blocks: Collection[Block]) -> Column:
    column, average = describe_column(measure), describe_measure(measure).average
    if not blocks:
        return number(column.description + f" This column is for: {side}." * bool(side), column.unit)
    return number(f"{column.description} The {average} over {joined((b.name for b in blocks), 8)}.", column.unit)


def _answers(reading: Reading) -> Iterator[tuple[str, Column, object]]:
    """The answers to questions that are about no game, such as demographics. A column bears its question's ID."""
    plan = reading.manifest.plan
    asked = [
        (block, question)
        for block in plan.blocks
        if block.questionnaire and len(games_asked_about(plan, block)) != 1
        for question in block.questionnaire.questions
    ]
    times = Counter(question.id for _, question in asked)
    for block, question in asked:
        clashes = times[question.id] > 1 or question.id in (*_ABOUT, "simulated") or find_measure(question.id)
        column = f"{block.name.replace('-', '_')}_{question.id}_answer" if clashes else question.id
        rows = [row for row in reading.answers if (row["block"], row["question"]) == (block.name, question.id)]
        given = [row["answer"] for row in rows if row["answer"] is not None]
        meaning = f"The answer to: {question.question}"
        if question.kind == "number":
            yield column, number(meaning, str(question.unit)), given[0] if given else None
        else:
            yield column, text(meaning), " | ".join(map(str, given)) or None
