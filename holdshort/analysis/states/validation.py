"""How well windows are classified in unseen people, beside the simplest rival and a random split."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from classifiers.evaluation.accuracy import class_interval
from classifiers.evaluation.folds import subject_folds
from classifiers.models.table import Texts
from classifiers.training.multiclass import guess_classes
from holdshort.analysis.states.windows import CHANNELS_HZ, Window
from holdshort.parallel import run_all
from holdshort_base.arrays import Bools, Floats, Ints
from holdshort_base.parts.part import Part

NETWORK = Part(name="cnn")
FOLDS = 5
# Folds share their training subjects, so their errors vary together (Nadeau and Bengio's correction).
_WIDEN = (1 + FOLDS / (FOLDS - 1)) ** 0.5


class Split(TypedDict):
    balanced: float
    accuracy: float


class SubjectScore(TypedDict):
    subject: str
    windows: int
    balanced: float


class Figures(Split):
    classifier: str
    balanced_ci: list[float]
    better_than_chance: bool
    confusion: list[list[int]]
    random_split: Split
    by_subject: list[SubjectScore]


@dataclass(frozen=True)
class Cohort:
    """A row for each window. NaN marks what it lacks."""

    labels: list[str]
    y: Ints
    subjects: Texts
    features: list[str]
    values: Floats
    channels: dict[str, Floats]
    relative: bool

    @classmethod
    def of(cls, windows: Sequence[Window], relative: bool) -> "Cohort":
        labels, y = np.unique([window.label for window in windows], return_inverse=True)
        names = sorted({name for window in windows for name in window.features})
        values = np.array([[window.features.get(name, np.nan) for name in names] for window in windows])
        lengths = {name: len(own) for window in windows for name, own in window.channels.items()}
        channels = {
            name: np.array([window.channels.get(name, np.full(lengths[name], np.nan)) for window in windows], "f4")
            for name in CHANNELS_HZ
            if name in lengths
        }
        subjects = np.array([window.subject for window in windows])
        return cls(labels.tolist(), y, subjects, names, values, channels, relative)

    def filled(self, known_from: Bools) -> Floats:
        """A missing feature counts as unchanged from the baseline; without one, as usual in the rows `known_from`."""
        columns = (own[np.isfinite(own)] for own in self.values[known_from].T)
        usual = [np.median(own) if len(own) and not self.relative else 0.0 for own in columns]
        return np.where(np.isfinite(self.values), self.values, usual)


@dataclass(frozen=True)
class Guessed:
    classes: Ints
    maps: dict[str, Floats]
    """The network's Grad-CAM for each window's true class, by channel."""


def validate(cohort: Cohort, classifier: Part, seed: int, jobs: int) -> tuple[Figures, Guessed]:
    """The figures, and what was guessed of each window while its person was held out."""
    by_person = subject_folds(cohort.subjects, cohort.y, FOLDS)
    shuffled = np.lexsort((np.random.RandomState(seed).permutation(len(cohort.y)), cohort.y))
    splits = (by_person, np.argsort(shuffled) % FOLDS)
    held = [[folds == fold for fold in np.unique(folds)] for folds in splits]
    calls = [(cohort, classifier, rows, seed) for split in held for rows in split]
    results = iter(run_all(_guess, calls, f"Fitting {classifier.name}", jobs))
    unseen, mixed = (_joined(split, [next(results) for _ in split]) for split in held)
    right, count = unseen.classes == cohort.y, len(cohort.labels)
    low, high = class_interval(cohort.y, cohort.subjects, right.astype(float), 0.975, _WIDEN)
    assert low is not None and high is not None  # There are several subjects.
    if right.all():  # No spread to go by, and yet no certainty: the exact binomial bound, over people's labels.
        low = 0.025 ** (1 / len(set(zip(cohort.subjects, cohort.y, strict=True))))
    people = {str(name): cohort.subjects == name for name in np.unique(cohort.subjects)}
    figures: Figures = {
        "classifier": classifier.name,
        **_shares(cohort.y, right),
        "balanced_ci": [max(low, 0.0), min(high, 1.0)],
        "better_than_chance": low > 1 / count,
        "confusion": np.bincount(count * cohort.y + unseen.classes, minlength=count**2).reshape(count, count).tolist(),
        "random_split": _shares(cohort.y, mixed.classes == cohort.y),
        "by_subject": [
            {"subject": name, "windows": int(own.sum()), "balanced": _shares(cohort.y[own], right[own])["balanced"]}
            for name, own in people.items()
        ],
    }
    return figures, unseen


def _shares(y: Ints, right: Bools) -> Split:
    return {
        "balanced": float(np.mean([right[y == own].mean() for own in np.unique(y)])),
        "accuracy": float(right.mean()),
    }


def _guess(cohort: Cohort, classifier: Part, held: Bools, seed: int) -> Guessed:
    if classifier != NETWORK:
        values = cohort.filled(~held)
        return Guessed(guess_classes(classifier, values[~held], cohort.y[~held], values[held]), {})
    from classifiers.training.network import Channels, fit_network  # PyTorch is an extra.

    def channels(rows: Bools) -> Channels:
        return {name: (CHANNELS_HZ[name], values[rows]) for name, values in cohort.channels.items()}

    network = fit_network(channels(~held), cohort.y[~held], cohort.subjects[~held], len(cohort.labels), seed)
    return Guessed(*network.explain(channels(held), cohort.y[held]))


def _joined(held: list[Bools], parts: list[Guessed]) -> Guessed:
    order = np.argsort(np.concatenate([np.flatnonzero(rows) for rows in held]))
    maps = {name: np.concatenate([part.maps[name] for part in parts])[order] for name in parts[0].maps}
    return Guessed(np.concatenate([part.classes for part in parts])[order], maps)
