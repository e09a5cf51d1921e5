"""What can be known of a player's state without looking at how their strokes were drawn."""

from collections.abc import Iterator

import numpy as np

from adaptation.chance import Chance
from adaptation.situation import NONE, TAKE_OVER, HelpSettings, Situation, Stroke
from adaptation.ticks import ticks
from adaptation.triggers.performance import Performance
from classifiers.models.table import PRACTICE, StrokeTable, run_slices
from holdshort_base.arrays import Floats

_CROWDED = 3


def task_rivals(table: StrokeTable) -> dict[str, Floats]:
    """Beliefs after each stroke, by the rivals that the table has the outcomes or the backlog for. NaN where not."""
    rivals, waiting = {}, table.about("waiting")
    outcomes = table.about("outcome")
    if "assigned" in outcomes:  # Another program's words for an outcome would all be taken for failures.
        beliefs = [belief for rows in run_slices(table.sessions) for belief in _performance(table, rows)]
        rivals["performance"] = np.where(outcomes != "", beliefs, np.nan)
    if np.isfinite(waiting).any():
        rivals["backlog"] = np.where(np.isfinite(waiting), waiting >= _CROWDED, np.nan)
    return rivals


def _performance(table: StrokeTable, rows: slice) -> Iterator[float]:
    """The trigger itself, told of each stroke. A table does not say when nothing waited, so all time counts."""
    trigger, now, block = Performance(), Situation(Chance(), HelpSettings()), None
    backlogs = np.nan_to_num(table.about("waiting")[rows]).clip(0, 1e9).astype(int)
    steps = np.nan_to_num(table.about("help")[rows]).clip(NONE, TAKE_OVER).astype(int)
    columns = [column[rows] for column in (table.blocks, table.label, table.seconds, table.about("outcome"))]
    for own, label, seconds, outcome, waiting, step in zip(
        *(c.tolist() for c in (*columns, backlogs, steps)), strict=True
    ):
        if own != block:
            trigger, block = Performance(), own
            now = Situation(now.chance, now.help, *trigger.thresholds(), memory=now.memory)
        now.practice, now.waiting, now.step = label == PRACTICE, waiting, step
        now.idle_ticks = ticks(seconds)
        now.tick, now.stalled_ticks = now.tick + now.idle_ticks, now.stalled_ticks + now.idle_ticks
        trigger.on_stroke(Stroke({}, outcome == "assigned", outcome, None), now)
        now.idle_ticks, now.stalled_ticks = 0, 0 if outcome == "assigned" else now.stalled_ticks
        yield trigger.belief(now)
