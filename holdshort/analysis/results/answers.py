"""What a group answered by choice, number and free text."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from holdshort.analysis.results.reading import Reading
from holdshort.analysis.rows.row import AnswerRow
from holdshort.analysis.statistics.repeated import Described, describe
from levels.about import games_asked_about


class Answered(NamedTuple):
    """One question. Of `choices`, `numbers` and `texts`, only that of its kind is filled."""

    form: str
    question: str
    subjects: int
    choices: list[tuple[str, int]]  # The commonest first.
    numbers: list[float]
    described: Described  # Of the numbers.
    texts: list[tuple[str, str]]  # Each with its subject.


def tally_answers(rows: Sequence[AnswerRow], segment_of: dict[str, str]) -> list[Answered]:
    asked: dict[tuple[str, str], list[AnswerRow]] = {}
    for row in rows:
        segment = segment_of.get(row["segment"], row["segment"])
        form = row["questionnaire"] if segment == row["questionnaire"] else f"{row['questionnaire']} ({segment})"
        asked.setdefault((form, row["question"]), []).extend([row] if row["answer"] is not None else [])
    return [_answered(form, question, given) for (form, question), given in asked.items()]


def about_themselves(readings: Sequence[Reading]) -> list[Answered]:
    """The answers to the questionnaires that are about no game."""
    rows = []
    for reading in readings:
        plan = reading.manifest.plan
        blocks = {block.name for block in plan.blocks if block.questionnaire and not games_asked_about(plan, block)}
        rows += [row for row in reading.answers if row["block"] in blocks]
    return tally_answers(rows, {})


def _answered(form: str, question: str, rows: Sequence[AnswerRow]) -> Answered:
    numbers = [row["number"] for row in rows if row["number"] is not None]
    return Answered(
        form,
        question,
        len({row["subject"] for row in rows}),
        Counter(str(row["answer"]) for row in rows if row["kind"] == "choice").most_common(),
        numbers,
        describe(question, np.array(numbers, dtype=float)),
        [(row["subject"], str(row["answer"])) for row in rows if row["kind"] == "text"],
    )
