"""A row of an exported table, and the columns that the analyses rely on."""

from collections.abc import Mapping
from typing import TypedDict

# A study's questionnaires, metrics and rules add columns of their own, so a row's columns are not all known here.
Row = Mapping[str, object]


class Keys(TypedDict):
    """The columns that every table has. `analysis.dictionary` says what each column means."""

    subject: str
    session: str
    protocol: str
    condition: str | None
    design: str
    visit: int
    status: str
    simulated: bool


class GameRow(Keys):
    """Each measure is a further key, which `number_in` reads."""

    segment: str
    label: str
    completed: bool


class PhysiologyRow(Keys):
    """Each measure is a further key, which `number_in` reads."""

    segment: str
    label: str
    reasons: dict[str, str]
    flags: list[str]


class AnswerRow(Keys):
    segment: str
    block: str
    questionnaire: str
    question: str
    kind: str
    answer: str | float | None
    number: float | None


def number_in(row: Row, column: str) -> float | None:
    """None where the row lacks the column, or holds no number in it."""
    value = row.get(column)
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def numbers_in(row: Row) -> dict[str, float]:
    return {column: value for column in row if (value := number_in(row, column)) is not None}
