"""How good a set of predictions is: accuracy with intervals over subjects, detection time and false alarms."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.special import stdtrit

from classifiers.evaluation.folds import LEAST_SUBJECTS
from classifiers.models.model import Thresholds
from classifiers.models.table import StrokeTable, Texts, run_numbers, run_slices
from holdshort_base.arrays import Bools, Floats, Ints

CHANCE = 0.5
_CHANCE_CONFIDENCE = 0.999  # One-sided. Strict, since folds share their training subjects and so vary together.


@dataclass(frozen=True)
class Truth:
    """The scored strokes, in order."""

    y: Bools
    subjects: Texts
    sessions: Ints
    blocks: Ints
    seconds: Floats  # The play that each stroke stands for: its delay and duration.
    rested: Bools  # Whether that delay was a rest.

    @classmethod
    def of(cls, table: StrokeTable, rows: Bools, positive: str) -> "Truth":
        columns = (table.subject, table.sessions, table.blocks, table.seconds, table.rests)
        return cls(table.label == positive, *columns)[rows]

    def __getitem__(self, rows: Any) -> "Truth":
        return Truth(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def games(self) -> list[slice]:
        """Stretches of one label within one block."""
        return run_slices(run_numbers(self.blocks, self.y))

    def decisions_by_game(self, decisions: Bools) -> list[tuple[bool, list[bool]]]:
        return [(bool(self.y[game.start]), decisions[game].tolist()) for game in self.games]


def evaluate(truth: Truth, p_stroke: Floats, p_state: Floats, advised: Bools, widen: float = 1.0) -> dict[str, Any]:
    """`advised` marks the strokes after which help would be on. Each interval is `widen` times its plain width."""
    y, games = truth.y, truth.games
    fifth = [game.start + 4 for game in games if game.stop - game.start >= 5]
    last = [game.stop - 1 for game in games]
    stroke = accuracy(truth, p_stroke > 0.5, widen)
    low, _ = interval(truth, ((p_stroke > 0.5) == y).astype(float), _CHANCE_CONFIDENCE)
    return {
        "subjects": len(np.unique(truth.subjects)),
        "strokes": len(y),
        "chance": CHANCE,
        "better_than_chance": None if stroke["balanced"] is None else low is not None and low > CHANCE,
        "stroke": stroke,
        "state": accuracy(truth, p_state > 0.5, widen),
        "after_five": accuracy(truth[fifth], p_state[fifth] > 0.5, widen),
        "game": accuracy(truth[last], p_state[last] > 0.5, widen),
        "auc": _auc(y, p_stroke),
        "auc_state": _auc(y, p_state),
        "brier": balanced_mean(y, (p_stroke - y) ** 2),
        "confusion": confusion(y, p_stroke > 0.5),
        "reliability": _reliability(y, p_stroke),
        **timing(truth, advised),
    }


def by_subject(truth: Truth, p_stroke: Floats, p_state: Floats) -> list[dict[str, Any]]:
    rows = []
    names, index = np.unique(truth.subjects, return_inverse=True)
    for name, own in zip(
        names, np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))), strict=False
    ):
        y, row = truth.y[own], {"subject": str(name), "strokes": len(own)}
        for key, p in (("stroke", p_stroke[own]), ("state", p_state[own])):
            right = (p > 0.5) == y
            row[key] = {"easy": _mean(right[~y]), "difficult": _mean(right[y]), "balanced": balanced_mean(y, right)}
        rows.append(row)
    return rows


def accuracy(truth: Truth, decisions: Bools, widen: float = 1.0) -> dict[str, Any]:
    """Shares right, pooled over rows, each with its 95% interval over subjects."""
    y, right = truth.y, (decisions == truth.y).astype(float)
    result: dict[str, Any] = {"count": len(y), "accuracy": _mean(right)}
    for name, rows in (("easy", ~y), ("difficult", y), ("balanced", np.ones(len(y), dtype=bool))):
        result[name] = balanced_mean(y, right) if name == "balanced" else _mean(right[rows])
        ends = interval(truth[rows], right[rows], 0.975, widen) if result[name] is not None else (None, None)
        if result[name] in (0.0, 1.0):  # No spread to go by, and yet no certainty: the exact binomial bound.
            bound = 0.025 ** (1 / int(rows.sum()))
            ends = (bound, 1.0) if result[name] else (0.0, 1 - bound)
        result[f"{name}_ci"] = [None if end is None else min(1.0, max(0.0, end)) for end in ends]
    return result


def interval(truth: Truth, values: Floats, confidence: float, widen: float = 1.0) -> tuple[float | None, float | None]:
    """A t interval for the mean of the classes' means, with subjects as clusters.

    With too few subjects the strokes themselves are the units, and the interval speaks of those people only.
    """
    names, units = np.unique(truth.subjects, return_inverse=True)
    if len(names) < LEAST_SUBJECTS:
        units = np.arange(len(values))
    classes = [rows for rows in (truth.y, ~truth.y) if rows.any()]
    count = int(units.max(initial=0)) + 1
    if count < 2:
        return None, None
    pull = np.zeros(len(values))
    for rows in classes:
        pull[rows] = (values[rows] - values[rows].mean()) / rows.sum() / len(classes)
    # Subjects who agree by luck must not give a narrower interval than independent strokes would.
    variance = max(count / (count - 1) * np.square(np.bincount(units, pull)).sum(), np.square(pull).sum())
    centre, margin = (
        np.mean([values[rows].mean() for rows in classes]),
        stdtrit(count - 1, confidence) * variance**0.5 * widen,
    )
    return float(centre - margin), float(centre + margin)


def balanced_mean(y: Bools, values: Any) -> float | None:
    return float(values[y].mean() + values[~y].mean()) / 2 if y.any() and not y.all() else None


def confusion(y: Bools, decisions: Bools) -> list[list[int]]:
    """Rows are the truth and columns the decision, easy first."""
    counts: list[list[int]] = np.bincount(2 * y + decisions, minlength=4).reshape(2, 2).tolist()
    return counts


def advice(blocks: Ints, p_state: Floats, thresholds: Thresholds) -> Bools:
    """Whether help is due after each stroke: from when the belief reaches `on` until it falls under `off`."""
    rows = np.arange(len(p_state))
    ended = np.maximum(np.where(p_state < thresholds.off, rows, -1), np.searchsorted(blocks, blocks) - 1)
    begun = np.maximum.accumulate(np.where(p_state >= thresholds.on, rows, -1))
    due: Bools = begun > np.maximum.accumulate(ended)
    return due


def _before(truth: Truth, values: Bools) -> Bools:
    """Each row's predecessor's value, which is false at the start of a block."""
    earlier = np.zeros(len(values), dtype=bool)
    earlier[1:] = values[:-1] & (truth.blocks[1:] == truth.blocks[:-1])
    return earlier


def false_starts(truth: Truth, advised: Bools) -> int:
    return int((advised & ~_before(truth, advised) & ~truth.y).sum())


def timing(truth: Truth, advised: Bools) -> dict[str, Any]:
    """A miss, or help that is never released, counts as an endless wait."""
    helped, follows = _before(truth, advised), _before(truth, np.ones(len(advised), dtype=bool))
    waits_s, changes_s, releases_s, reversed_ = [], [], [], []
    for game in truth.games:
        wanted = bool(truth.y[game.start])
        found = np.flatnonzero(advised[game] == wanted)
        wait_s = truth.seconds[game][: found[0] + 1].sum() if len(found) else np.inf
        if wanted:
            waits_s.append(wait_s)
            changes_s += [wait_s] * bool(follows[game.start])
            reversed_.append((advised[game] & ~np.append(False, advised[game][:-1])).sum() > 1)
        elif helped[game.start]:
            releases_s.append(wait_s)
    easy_s = np.where(truth.y | truth.rested, 0.0, truth.seconds)
    return {
        "detected": _mean(np.isfinite(waits_s)),
        "detection_s": _median(waits_s),
        "changes": len(changes_s),  # To the unfamiliar state, inside a block.
        "changes_detected": _mean(np.isfinite(changes_s)),
        "release_s": _median(releases_s),
        "easy_time_helped": float(easy_s[helped].sum() / easy_s.sum()) if easy_s.any() else None,
        "reversals": _mean(reversed_),
        "false_alarms_per_min": float(60 * false_starts(truth, advised) / easy_s.sum()) if easy_s.any() else None,
    }


def _median(values: Any) -> float | None:
    return float(np.median(values)) if len(values) and np.isfinite(np.median(values)) else None


def _auc(y: Bools, p: Floats) -> float | None:
    if y.all() or not y.any():
        return None
    easy = np.sort(p[~y])
    return float(np.mean(np.searchsorted(easy, p[y], "left") + np.searchsorted(easy, p[y], "right")) / (2 * len(easy)))


def _reliability(y: Bools, p: Floats) -> list[dict[str, float]]:
    """Predicted against observed probability in tenths, with both classes weighted equally."""
    weights = 1 / np.where(y, y.sum(), (~y).sum())
    tenth = np.minimum((p * 10).astype(int), 9)
    return [
        {
            "predicted": float(np.average(p[rows], weights=weights[rows])),
            "observed": float(np.average(y[rows], weights=weights[rows])),
            "strokes": int(rows.sum()),
        }
        for rows in (tenth == value for value in np.unique(tenth))
    ]


def _mean(values: Any) -> float | None:
    return float(np.mean(values)) if len(values) else None
