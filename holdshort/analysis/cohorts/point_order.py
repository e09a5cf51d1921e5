"""The strokes that a point table's rows make, and the order in which they were made, whatever the rows' own order."""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from classifiers.models.table import PRACTICE, Texts, run_numbers, run_slices
from holdshort.files.pointer.points import STEP_BACK_S
from holdshort.study.names import natural
from holdshort_base.arrays import Floats, Ints

_NEXT_SAMPLE_STEPS = 2.0
_FEWEST_TOGETHER = 4  # Strokes of one block in a row. Fewer suggest that the table is sorted by something else.


class Traced(NamedTuple):
    points: Ints  # In order of time.
    block: str
    label: str
    name: str
    start_s: float
    end_s: float


def strokes_in(own: Ints, t_s: Floats, blocks: Texts, labels: Texts, names: Texts) -> list[Traced]:
    """The strokes of the points `own`, which are one session's, in the order in which each first appears.

    The rows of one block and name are one stroke wherever they lie, unless the table uses its names again.
    """
    pieces = [own[rows] for rows in run_slices(run_numbers(blocks[own], names[own]))]
    by_name: dict[tuple[str, str], list[Ints]] = {}
    for piece in pieces:
        by_name.setdefault((blocks[piece[0]], names[piece[0]]), []).append(piece)
    if len(by_name) < len(pieces) and _are_scattered(list(by_name.values()), t_s):
        pieces = [np.concatenate(parts) for parts in by_name.values()]
    timed = (piece[np.argsort(t_s[piece], kind="stable")] for piece in pieces)
    return [Traced(at, blocks[at[-1]], labels[at[-1]], names[at[-1]], t_s[at[0]], t_s[at[-1]]) for at in timed]


def _are_scattered(groups: list[list[Ints]], t_s: Floats) -> bool:
    """Whether most pieces that share a name are lone points, or continue each other in time."""
    joins = []
    for parts in (parts for parts in groups if len(parts) > 1):
        spans = sorted((t_s[part].min(), t_s[part].max(), len(part)) for part in parts)
        step_s = np.median(np.diff(np.sort(t_s[np.concatenate(parts)])))
        for (_, end_s, count), (start_s, _, next_count) in pairwise(spans):
            joins.append(min(count, next_count) == 1 or 0 <= start_s - end_s <= _NEXT_SAMPLE_STEPS * step_s)
    return 2 * sum(joins) > len(joins)


def clock_restarts(sessions: list[list[Traced]]) -> bool:
    """Whether most strokes of a block would overlap, which means that each has a clock of its own."""

    def overlaps(sessions: list[list[Traced]]) -> list[bool]:
        return [b.start_s < a.end_s - STEP_BACK_S for own in sessions for a, b in pairwise(own) if a.block == b.block]

    def mostly(found: list[bool]) -> bool:
        return 2 * sum(found) > len(found) + 1

    by_time = overlaps([sorted(own, key=lambda stroke: (stroke.block, stroke.start_s)) for own in sessions])
    # Blocks that share a name overlap too, but not in the file's own order, if that keeps a block's strokes together.
    in_file = overlaps(sessions)
    return mostly(by_time) and (mostly(in_file) or 2 * len(in_file) < len(by_time))


def in_order(strokes: list[Traced], timed: bool) -> list[Traced]:
    """By time where one clock runs through the session. Otherwise each block is put in order by itself."""
    blocks, count = _blocks(strokes), len({stroke.block for stroke in strokes})
    if timed:
        by_time = sorted(strokes, key=lambda stroke: stroke.start_s)
        changes = len(_blocks(by_time))
        if changes == count or changes <= min(2 * count, len(blocks) - 1):
            return by_time
        if _take_turns(strokes):
            return strokes
    together = len(blocks) == count or np.median([len(block) for block in blocks]) >= _FEWEST_TOGETHER
    if not together:
        blocks = _blocks(sorted(strokes, key=lambda stroke: stroke.block))
    ordered = [sorted(block, key=lambda s: s.start_s) if timed else _by_name(block) for block in blocks]
    moved = sum(block[0] is not own[0] for block, own in zip(blocks, ordered, strict=True))
    if not together or 2 * moved > len(blocks):  # The rows' order says nothing, so only the blocks' names are left.
        ordered.sort(key=lambda block: (block[0].label != PRACTICE, natural(block[0].block)))
    return [stroke for block in ordered for stroke in block]


def _take_turns(strokes: list[Traced]) -> bool:
    """Whether blocks may truly have alternated like this: each is in order, and no sorting explains the rest."""

    def follow(own: list[Traced]) -> bool:
        return all(b.start_s >= a.end_s - STEP_BACK_S for a, b in pairwise(own))

    by_name = all(natural(a.name) <= natural(b.name) for a, b in pairwise(strokes))
    by_start = all(a.start_s <= b.start_s for a, b in pairwise(strokes))
    by_block = _blocks(sorted(strokes, key=lambda stroke: stroke.block))
    return follow(strokes) or (all(map(follow, by_block)) and not by_name and not by_start)


def _blocks(strokes: list[Traced]) -> list[list[Traced]]:
    return [list(own) for _, own in groupby(strokes, key=lambda stroke: stroke.block)]


def _by_name(block: list[Traced]) -> list[Traced]:
    repeated = max(Counter(stroke.name for stroke in block).values()) > 1
    return block if repeated else sorted(block, key=lambda stroke: natural(stroke.name))
