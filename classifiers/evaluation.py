"""How good a set of predictions is: accuracy with intervals over subjects, detection time and false alarms."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.special import stdtrit

from classifiers.arrays import Bools, Floats, Ints
from classifiers.folds import LEAST_SUBJECTS
from classifiers.model import Thresholds
from classifiers.table import StrokeTable, Texts, run_numbers, run_slices

CHANCE = 0.5
_CHANCE_CONFIDENCE = 0.999  # One-sided. Strict, since folds share their training subjects and so vary together.


@dataclass(frozen=True)
class Truth:
    """The scored strokes, in order."""

    y: Bools
    subjects: Texts
    blocks: Ints
    seconds: Floats  # The play that each stroke stands for: its delay and duration.

    @classmethod
    def of(cls, table: StrokeTable, rows: Bools, positive: str) -> "Truth":
        seconds = np.nan_to_num(table.feature("delay")) + np.nan_to_num(table.feature("duration"))
        return cls(table.label[rows] == positive, table.subject[rows], table.blocks[rows], seconds[rows])

    def __getitem__(self, rows: Any) -> "Truth":
        return Truth(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def games(self) -> list[slice]:
        """Stretches of one label within one block."""
        return run_slices(run_numbers(self.blocks, self.y))

    def decisions_by_game(self, decisions: Bools) -> list[tuple[bool, list[bool]]]:
        return [(bool(self.y[game.start]), decisions[game].tolist()) for game in self.games]


def evaluate(truth: Truth, p_stroke: Floats, p_state: Floats, started: Bools) -> dict[str, Any]:
    """`started` marks the strokes at which help would have begun."""
    y, games = truth.y, truth.games
    fifth = [game.start + 4 for game in games if game.stop - game.start >= 5]
    last = [game.stop - 1 for game in games]
    stroke = accuracy(truth, p_stroke > 0.5)
    low, _ = interval(truth, ((p_stroke > 0.5) == y).astype(float), _CHANCE_CONFIDENCE)
    return {
        "subjects": len(np.unique(truth.subjects)),
        "strokes": len(y),
        "chance": CHANCE,
        "better_than_chance": None if stroke["balanced"] is None else low is not None and low > CHANCE,
        "stroke": stroke,
        "state": accuracy(truth, p_state > 0.5),
        "after_five": accuracy(truth[fifth], p_state[fifth] > 0.5),
        "game": accuracy(truth[last], p_state[last] > 0.5),
        "auc": _auc(y, p_stroke),
        "auc_state": _auc(y, p_state),
        "brier": balanced_mean(y, (p_stroke - y) ** 2),
        "confusion": confusion(y, p_stroke > 0.5),
        "reliability": _reliability(y, p_stroke),
        **_detection(truth, started),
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


def accuracy(truth: Truth, decisions: Bools) -> dict[str, Any]:
    """Shares right, pooled over rows, each with its 95% interval over subjects."""
    y, right = truth.y, (decisions == truth.y).astype(float)
    result: dict[str, Any] = {"count": len(y), "accuracy": _mean(right)}
    for name, rows in (("easy", ~y), ("difficult", y), ("balanced", np.ones(len(y), dtype=bool))):
        result[name] = balanced_mean(y, right) if name == "balanced" else _mean(right[rows])
        ends = interval(truth[rows], right[rows], 0.975) if result[name] is not None else (None, None)
        if result[name] in (0.0, 1.0):  # No spread to go by, and yet no certainty: the exact binomial bound.
            bound = 0.025 ** (1 / int(rows.sum()))
            ends = (bound, 1.0) if result[name] else (0.0, 1 - bound)
        result[f"{name}_ci"] = [None if end is None else min(1.0, max(0.0, end)) for end in ends]
    return result


def interval(truth: Truth, values: Floats, confidence: float) -> tuple[float | None, float | None]:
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
        stdtrit(count - 1, confidence) * variance**0.5,
    )
    return float(centre - margin), float(centre + margin)


def balanced_mean(y: Bools, values: Any) -> float | None:
    return float(values[y].mean() + values[~y].mean()) / 2 if y.any() and not y.all() else None


def confusion(y: Bools, decisions: Bools) -> list[list[int]]:
    """Rows are the truth and columns the decision, easy first."""
    counts: list[list[int]] = np.bincount(2 * y + decisions, minlength=4).reshape(2, 2).tolist()
    return counts


def starts(blocks: Ints, p_state: Floats, thresholds: Thresholds) -> Bools:
    """Where the belief first reaches `on`, in a block or after falling under `off`."""
    episodes = run_numbers(blocks) + np.cumsum(p_state < thresholds.off)
    high = np.flatnonzero(p_state >= thresholds.on)
    started = np.zeros(len(p_state), dtype=bool)
    started[high[np.unique(episodes[high], return_index=True)[1]]] = True
    return started


def _detection(truth: Truth, started: Bools) -> dict[str, Any]:
    waits_s = []
    for game in truth.games:
        if truth.y[game.start]:
            found = np.flatnonzero(started[game])
            waits_s.append(truth.seconds[game][: found[0] + 1].sum() if len(found) else np.inf)
    median_s = float(np.median(waits_s)) if waits_s else np.inf
    easy_min = truth.seconds[~truth.y].sum() / 60
    return {
        "detected": _mean(np.isfinite(waits_s)),
        "detection_s": median_s if np.isfinite(median_s) else None,  # A miss counts as an endless wait.
        "false_alarms_per_min": float((started & ~truth.y).sum() / easy_min) if easy_min > 0 else None,
    }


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
