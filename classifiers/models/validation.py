"""The figures by which a model is judged, as a model file and the results of `calibrate` and `replay` hold them.

Shares run from 0 to 1, and a figure is None where the strokes cannot give it. "Easy" stands for the familiar label and
"difficult" for the unfamiliar one.
"""

from typing import Annotated, Literal, NotRequired

from pydantic import ConfigDict, Field, JsonValue, ValidatorFunctionWrapHandler, WrapValidator, with_config
from typing_extensions import TypedDict  # Before Python 3.12, pydantic can only check this one.

Interval = Annotated[list[float | None], Field(min_length=2, max_length=2)]  # The ends of a 95% interval.
Confusion = list[list[int]]  # Rows are the truth and columns the decision, easy first.


class Shares(TypedDict):
    """How many decisions were right: in each class, and the mean of the two."""

    easy: float | None
    difficult: float | None
    balanced: float | None


class Accuracy(Shares):
    count: int
    accuracy: float | None  # Over both classes as they came.
    easy_ci: Interval
    difficult_ci: Interval
    balanced_ci: Interval


class SubjectAccuracy(TypedDict):
    subject: str
    strokes: int
    stroke: Shares
    state: Shares


class Rival(TypedDict):
    name: str
    state: Accuracy
    by_subject: NotRequired[list[SubjectAccuracy]]


class ReliabilityBin(TypedDict):
    predicted: float
    observed: float
    strokes: int


class Timing(TypedDict, total=False):
    """The help that the strokes alone would give."""

    detected: float | None  # The share of difficult stretches in which it is due at some point.
    detection_s: float | None  # The median wait for it.
    changes: int  # To the unfamiliar state, inside a block.
    changes_detected: float | None
    release_s: float | None  # The median wait for its end, once play is easy again.
    easy_time_helped: float | None
    reversals: float | None  # The share of difficult stretches in which it ends and begins again.
    false_alarms_per_min: float | None


class Evaluation(Timing, total=False):
    """One set of predictions. A new one has every key, and the file of an older model lacks some."""

    subjects: int
    strokes: int
    chance: float
    better_than_chance: bool | None  # Of single strokes.
    stroke: Accuracy
    state: Accuracy
    after_five: Accuracy  # The state after the first five predictions of each game,
    game: Accuracy  # and after its last.
    auc: float | None
    auc_state: float | None
    brier: float | None
    confusion: Confusion
    reliability: list[ReliabilityBin]


class PublishedFigures(TypedDict, total=False):
    """The validation of Parsinejad (2016), which only the preset `published` makes."""

    resubstitution_error: float
    confusion: Confusion
    ten_fold_accuracy: float
    ten_fold_without_duration: float | None


class Candidate(Shares, PublishedFigures):
    """One classifier among those compared."""

    classifier: str
    settings: dict[str, JsonValue]
    log_loss: float


Gain = TypedDict("Gain", {"with": float | None, "without": float | None, "gain": float | None, "gain_ci": Interval})


class SensorGain(TypedDict):
    """Balanced accuracy with the sensors and without, on the strokes that had any."""

    strokes: int
    stroke: Gain
    state: Gain
    helped: bool


class RankedFeature(TypedDict):
    name: str
    is_random: bool
    subjects: int
    correlation: float | None
    welch_t: float | None
    fisher: float | None
    reason: str | None  # Why a score is missing, or leaves subjects out.


class Fit(TypedDict):
    parameters: dict[str, float | None] | None
    bic: float | None
    reason: str | None  # Why there is no fit.


class Fits(TypedDict):
    fits: dict[str, Fit]
    best: str | None


class CountsOfLevel(Fits):
    games: int
    frequencies: list[int]  # The games with a count of 0, 1, 2 and so on.
    mean: float | None


class CountTable(TypedDict):
    easy: CountsOfLevel
    difficult: CountsOfLevel
    p_easy: NotRequired[list[float | None]]
    p_easy_smoothed: NotRequired[list[float | None]]


class FlipRule(Shares):
    accuracy: float | None


class Reconfiguration(TypedDict):
    games: dict[str, int]
    errors_first_five: CountTable
    flips: CountTable
    flips_first_five: CountTable
    flip_rule: FlipRule
    short_games: int
    warnings: list[str]


class Judgement(Evaluation, total=False):
    """An evaluation with what it should be read beside."""

    by_subject: list[SubjectAccuracy]
    reconfiguration: Reconfiguration
    rivals: dict[str, Rival]
    confounded: bool  # Whether time in the session explains the labels.


@with_config(ConfigDict(strict=True, extra="forbid"))
class Validation(Judgement, total=False):
    """What a calibration found on the subjects that it held out. `personal` has none of it."""

    held_out: Literal["subjects", "stretches of the same subjects"]
    folds: int
    settings: dict[str, JsonValue]  # Of the classifier that was kept.
    comparison: list[Candidate]  # Best first.
    physiology: SensorGain | None
    ranking: list[RankedFeature]
    only_a_trend: bool  # Whether the features merely drift through the session.
    warnings: list[str]
    verdict: str


def _as_written(content: object, check: ValidatorFunctionWrapHandler) -> object:
    check(content)
    return content  # Pydantic's copy would have its keys in another order, and a saved model must stay the same.


CheckedValidation = Annotated[Validation, WrapValidator(_as_written)]
