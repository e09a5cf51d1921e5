"""The model file: versioned JSON that predicts with numpy alone."""

import hashlib
import json
import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Literal, Self

import numpy as np
from pydantic import Field, JsonValue, ValidationError, model_validator
from pydantic_core import to_json

from classifiers.models.personal import WATCHED, Following, Learning
from classifiers.models.scorer import Scorer, Transform
from classifiers.models.state import StateRule, with_pause_rule
from classifiers.models.validation import CheckedValidation
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part, PartLocations, near
from holdshort_base.schema import Schema, describe
from holdshort_base.storage import read_json

FORMAT, VERSION = "holdshort-model", 3
CORE_FEATURES = ("energy", "delay", "duration")
_PERSONAL_ON, _PERSONAL_OFF = 0.97, 0.5
Origin = Literal["human", "simulated", "mixed", "unstated"]


class Thresholds(Schema):
    """Help starts when the belief reaches `on`, and is withdrawn once it falls under `off`."""

    on: float = Field(gt=0, le=1)
    off: float = Field(gt=0, le=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.off > self.on:
            raise ValueError("off must not be above on")
        return self


class Provenance(Schema):
    """It names nobody, since a model is copied into every recording and outlives a subject's consent."""

    data: Origin
    subjects: int
    strokes: int
    sensor_windows_s: tuple[float, ...] = ()  # Of the physiological features, if it uses any and they are known.
    settings: dict[str, JsonValue] = Field(default_factory=dict)
    # So that its use elsewhere can be told from its use here.
    levels: tuple[str, ...] = ()
    devices: tuple[str, ...] = ()
    medians: dict[str, float] = Field(default_factory=dict)
    fingerprints: tuple[str, ...] | None = None  # Of the first strokes of each block, by which it is known again.
    # Versions 1 and 2 named their subjects, and the folders or tables that held them. That is read, and never written.
    ids: tuple[str, ...] = Field(default=(), exclude=True)
    sources: tuple[str, ...] = Field(default=(), exclude=True)


class Model(Schema):
    format: Literal["holdshort-model"] = "holdshort-model"
    version: Literal[3] = 3
    provenance: Provenance
    preset: Literal["robust", "published", "personal"]
    classifier: str
    positive: str
    thresholds: Thresholds
    state: StateRule
    following: Following | None = None  # Without it, a baseline stays where practice put it.
    validation: CheckedValidation
    metrics: tuple[Part, ...] = ()  # A lab's, which measure some of the features.
    scorers: tuple[Scorer, ...] = Field(min_length=1)  # Richest first: a stroke goes to the first that it can.

    @property
    def features(self) -> tuple[str, ...]:
        """Every feature that the model can use."""
        return tuple(dict.fromkeys(name for scorer in self.scorers for name in scorer.transform.features))

    @property
    def required(self) -> tuple[str, ...]:
        """The features without which it cannot score a stroke."""
        return self.scorers[-1].transform.features

    @property
    def parts(self) -> list[tuple[str, Part]]:
        """A lab's code that it names, each with its kind."""
        return [("classifier", part) for part in dict.fromkeys(scorer.part for scorer in self.scorers) if part]

    @property
    def fingerprint(self) -> str:
        """The same for two models that decide alike, whichever version saved them."""
        deciding = self.model_dump(mode="json", exclude={"provenance", "validation"})
        deciding["version"] = 2
        if self.following and not self.following.learning:
            del deciding["following"]["learning"]
        return f"m{hashlib.sha256(to_json(deciding)).hexdigest()[:7]}"  # The letter keeps it from being a number.

    def metrics_beside(self, others: Sequence[Part]) -> tuple[Part, ...]:
        """The metrics that a session or a table has, and those that this model adds."""
        own = {(part.origin, part.name): part for part in self.metrics}
        for part in others:
            if own.pop((part.origin, part.name), part) != part:
                raise InputError(
                    f"The metric {part.origin} is not as it was when the model was calibrated. Put back the earlier "
                    "file and settings, or calibrate again."
                )
        return (*others, *own.values())

    def prepare(self) -> None:
        """Find and fit a lab's classifier now, so that no stroke waits for it."""
        for scorer in self.scorers:
            scorer.log_odds(np.array(scorer.background[:1]))

    @staticmethod
    def score(
        features: Mapping[str, float], baseline: Mapping[str, float], scorers: Sequence[Scorer]
    ) -> tuple[Scorer, float] | None:
        """The scorer that one stroke goes to, and its log-odds; None if none has what it needs."""
        for scorer in scorers:
            form = scorer.transform
            values = [features.get(name, math.nan) for name in form.features]
            own = [baseline.get(n, math.nan) if r else 0.0 for n, r in zip(form.features, form.relative, strict=True)]
            if all(map(math.isfinite, values + own)):
                return scorer, float(scorer.log_odds(form.apply(np.array([values]), np.array([own])))[0])
        return None

    def window_warnings(self, name: str, windows_s: Collection[float]) -> list[str]:
        """A feature taken over another window keeps its name and changes its spread, which nothing else would show."""
        own = self.provenance.sensor_windows_s
        if not own or not (others := sorted(set(windows_s) - set(own))):
            return []
        return [
            f"The physiology here is taken over {seconds(others)}, but {name} was calibrated on {seconds(own)}, so "
            "its probabilities may be off. Keep sensor_window_s the same in both protocols."
        ]

    def to_json(self) -> str:
        """One line for each top-level key, so that a person can read where the model came from."""
        content = self.model_dump(mode="json", exclude={"validation": {"by_subject"}})  # Those rows hold IDs.
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items()]
        return "{\n" + ",\n".join(lines) + "\n}\n"


def seconds(values: Collection[float]) -> str:
    return " and ".join(f"{value:g}" for value in values) + " s"


def load_model(path: Path, parts: PartLocations | None = None) -> Model:
    """It runs no code. Every setting that an earlier version lacks has, as its default, what that version did."""
    remedy = "Restore it from a copy, or make a new one with `holdshort calibrate`."
    content = read_json(path, "model", FORMAT, VERSION, remedy)
    if content.get("version") in (1, 2):
        content["version"] = VERSION
        if isinstance(source := content.get("provenance"), dict) and isinstance(ids := source.get("subjects"), list):
            source.update(subjects=len(ids), ids=ids)
    try:
        return Model.model_validate(content, context=parts or near(path))
    except ValidationError as error:
        raise InputError(f"{path}: the model is damaged ({describe(error)}). {remedy}") from None


def personal_model() -> Model:
    """The model that needs no cohort: it adds up how far each feature departs from the subject's own practice."""
    rule = Following(sd_drift=0.1, persistence=0.4, learning=Learning())
    return Model(
        provenance=Provenance(data="unstated", subjects=0, strokes=0),
        preset="personal",
        classifier="departure",
        positive="difficult",
        thresholds=Thresholds(on=_PERSONAL_ON, off=_PERSONAL_OFF),
        state=with_pause_rule(rule.state, _PERSONAL_ON),
        following=rule,
        validation={},
        scorers=(_sum_of("strokes", WATCHED), _sum_of("strokes, no shape", CORE_FEATURES)),
    )


def _sum_of(name: str, features: tuple[str, ...]) -> Scorer:
    ones, zeros = (1.0,) * len(features), (0.0,) * len(features)
    plain = Transform(
        features=features, relative=(False,) * len(features), knee=zeros, centre=zeros, spread=ones, limit=4
    )
    predictor = {"kind": "linear", "weights": list(ones), "offset": 0.0}
    return Scorer(name=name, transform=plain, predictor=predictor, background=(zeros,))
