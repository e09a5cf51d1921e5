"""How good a set of predictions is: accuracy with intervals over subjects, detection time and false alarms."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import stdtrit

from classifiers.evaluation.folds import LEAST_SUBJECTS
from classifiers.models.model import Thresholds
from classifiers.models.table import StrokeTable, Texts, run_numbers, run_slices
from classifiers.models.validation import (
    Accuracy,
    Confusion,
    Evaluation,
    Interval,
    ReliabilityBin,
    Shares,
    SubjectAccuracy,
    Timing,
)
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

    def __getitem__(self, rows: Bools | list[int]) -> "Truth":
        return Truth(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def games(self) -> list[slice]:
        """Stretches of one label within one block."""
        return run_slices(run_numbers(self.blocks, self.y))

    def decisions_by_game(self, decisions: Bools) -> list[tuple[bool, list[bool]]]:
        return [(bool(self.y[game.start]), decisions[game].tolist()) for game in self.games]


def evaluate(truth: Truth, p_stroke: Floats, p_state: Floats, advised: Bools, widen: float = 1.0) -> Evaluation:
    """`advised` marks the strokes after which help would be on. Each interval is `widen` times its plain width."""
    y, games = truth.y, truth.games
    fifth = [game.start + 4 for game in games if game.stop - game.start >= 5]
    last = [game.stop - 1 for game in games]
    stroke, state = accuracy(truth, p_stroke > 0.5, widen), accuracy(truth, p_state > 0.5, widen)
    low, _ = interval(truth, ((p_stroke > 0.5) == y).astype(float), _CHANCE_CONFIDENCE)
    better = all(
        end is not None and end > CHANCE for end in (low, state["balanced_ci"][0])
    )  # The state gives the help.
    return {
        "subjects": len(np.unique(truth.subjects)),
        "strokes": len(y),
        "chance": CHANCE,
        "better_than_chance": None if stroke["balanced"] is None else better,
        "stroke": stroke,
        "state": state,
        "after_five": accuracy(truth[fifth], p_state[fifth] > 0.5, widen),
        "game": accuracy(truth[last], p_state[last] > 0.5, widen),
        "auc": _auc(y, p_stroke),
        "auc_state": _auc(y, p_state),
        "brier": balanced_mean(y, (p_stroke - y) ** 2),
        "confusion": confusion(y, p_stroke > 0.5),
        "reliability": _reliability(y, p_stroke),
        **timing(truth, advised),
    }


def by_subject(truth: Truth, p_stroke: Floats, p_state: Floats) -> list[SubjectAccuracy]:
    names, index = np.unique(truth.subjects, return_inverse=True)
    each = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index)))
    return [
        {
            "subject": str(name),
            "strokes": len(own),
            "stroke": shares(truth.y[own], p_stroke[own] > 0.5),
            "state": shares(truth.y[own], p_state[own] > 0.5),
        }
        for name, own in zip(names, each, strict=False)
    ]


def shares(y: Bools, decisions: Bools) -> Shares:
    right = decisions == y
    return {"easy": _mean(right[~y]), "difficult": _mean(right[y]), "balanced": balanced_mean(y, right)}


def accuracy(truth: Truth, decisions: Bools, widen: float = 1.0) -> Accuracy:
    """Shares right, pooled over rows, each with its 95% interval over subjects."""
    y, right, found = truth.y, (decisions == truth.y).astype(float), shares(truth.y, decisions)

    def ends(share: float | None, rows: Bools) -> Interval:
        if share is None:
            return [None, None]
        if share in (0.0, 1.0):  # No spread to go by, and yet no certainty: the exact binomial bound.
            bound = 0.025 ** (1 / int(rows.sum()))
            return [bound, 1.0] if share else [0.0, 1 - bound]
        plain = interval(truth[rows], right[rows], 0.975, widen)
        return [None if end is None else min(1.0, max(0.0, end)) for end in plain]

    return {
        "count": len(y),
        "accuracy": _mean(right),
        "easy": found["easy"],
        "easy_ci": ends(found["easy"], ~y),
        "difficult": found["difficult"],
        "difficult_ci": ends(found["difficult"], y),
        "balanced": found["balanced"],
        "balanced_ci": ends(found["balanced"], np.ones(len(y), dtype=bool)),
    }


def interval(truth: Truth, values: Floats, confidence: float, widen: float = 1.0) -> tuple[float | None, float | None]:
    return class_interval(truth.y, truth.subjects, values, confidence, widen)


def class_interval(
    y: Bools | Ints, subjects: Texts, values: Floats, confidence: float, widen: float = 1.0
) -> tuple[float | None, float | None]:
    """A t interval for the mean of the classes' means, with subjects as clusters.

    With too few subjects the strokes themselves are the units, and the interval speaks of those people only.
    """
    names, units = np.unique(subjects, return_inverse=True)
    if len(names) < LEAST_SUBJECTS:
        units = np.arange(len(values))
    classes = [y == own for own in np.unique(y)]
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


def balanced_mean(y: Bools, values: Floats | Bools) -> float | None:
    return float(values[y].mean() + values[~y].mean()) / 2 if y.any() and not y.all() else None


def confusion(y: Bools, decisions: Bools) -> Confusion:
    counts: Confusion = np.bincount(2 * y + decisions, minlength=4).reshape(2, 2).tolist()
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


def easy_time_helped(truth: Truth, advised: Bools) -> float | None:
    easy_s = np.where(truth.y | truth.rested, 0.0, truth.seconds)
    return float(easy_s[_before(truth, advised)].sum() / easy_s.sum()) if easy_s.any() else None


def timing(truth: Truth, advised: Bools) -> Timing:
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
        "changes": len(changes_s),
        "changes_detected": _mean(np.isfinite(changes_s)),
        "release_s": _median(releases_s),
        "easy_time_helped": easy_time_helped(truth, advised),
        "reversals": _mean(reversed_),
        "false_alarms_per_min": float(60 * false_starts(truth, advised) / easy_s.sum()) if easy_s.any() else None,
    }


def _median(values: Sequence[float]) -> float | None:
    return float(np.median(values)) if len(values) and np.isfinite(np.median(values)) else None


def _auc(y: Bools, p: Floats) -> float | None:
    if y.all() or not y.any():
        return None
    easy = np.sort(p[~y])
    return float(np.mean(np.searchsorted(easy, p[y], "left") + np.searchsorted(easy, p[y], "right")) / (2 * len(easy)))


def _reliability(y: Bools, p: Floats) -> list[ReliabilityBin]:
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


def _mean(values: Sequence[float] | Floats | Bools) -> float | None:
    return float(np.mean(values)) if len(values) else None
