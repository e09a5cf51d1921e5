"""Calibration: compare classifiers, keep the best, and estimate honestly how it will do on new people.

The estimate is nested. For each fold of subjects, the classifier, its settings, the probability scale and the
thresholds are all chosen without that fold, and then tried on it.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from pydantic import JsonValue
from pydantic_core import to_jsonable_python

from classifiers.evaluation import transfer
from classifiers.evaluation.accuracy import Truth, balanced_mean, by_subject, evaluate, interval, shares
from classifiers.evaluation.folds import LEAST_SUBJECTS, subject_folds
from classifiers.models import reconfiguration
from classifiers.models.model import CORE_FEATURES, Model, Provenance
from classifiers.models.state import StateRule, beliefs
from classifiers.models.table import StrokeTable
from classifiers.models.validation import Candidate, Gain, SensorGain, Validation
from classifiers.training import published, verdict
from classifiers.training.cohort import Cohort, Request, prepare
from classifiers.training.crossfit import HeldOut, Mapper, crossfit, in_turn
from classifiers.training.fitting import Inputs, Recipe, fit_scorer
from classifiers.training.learners import PUBLISHED, learner_of
from classifiers.training.ranking import rank_features
from classifiers.training.tuning import Budget, Tuning, fit_scale, log_loss, tune
from holdshort_base.arrays import Bools, Floats
from holdshort_base.parts.part import Part

FOLDS = 5
# Folds share their training subjects, so their errors vary together (Nadeau and Bengio's correction, for five).
_WIDEN = (1 + FOLDS / (FOLDS - 1)) ** 0.5
# Sensors lag a change by up to their window. Blocks of one label hardly show that cost, so a gain must exceed it.
_LAG_COST = 0.03


def calibrate(
    table: StrokeTable,
    request: Request,
    mapper: Mapper = in_turn,
    rivals: Mapping[str, Floats] = {},
) -> Model:
    """`rivals` are other detectors' beliefs at each row of the table, to be judged beside the model."""
    cohort = prepare(table, request)
    rows = cohort.rows
    return _Calibration(table, cohort, request, mapper).model(
        Provenance(
            data=table.data,
            subjects=len(np.unique(cohort.truth.subjects)),
            strokes=len(cohort.truth.y),
            sensor_windows_s=cohort.sensor_windows_s,
            settings=_settings(request),
            levels=transfer.stated(table, rows, "level"),
            devices=transfer.stated(table, rows, "device"),
            medians=transfer.medians(table, rows),
            fingerprints=tuple(table.fingerprints()),
        ),
        {name: beliefs[rows] for name, beliefs in rivals.items()},
    )


def _settings(request: Request) -> dict[str, JsonValue]:
    settings = {key: value for key, value in vars(request).items() if key != "metrics"}
    settings["classifiers"] = [_title(part) for part in request.classifiers]
    plain: dict[str, JsonValue] = to_jsonable_python(settings)
    return plain


def _title(classifier: Part) -> str:
    return f"{classifier.origin}:{classifier.name}" if classifier.origin else classifier.name


def compared(request: Request) -> tuple[Part, ...]:
    usual = ("logistic", *PUBLISHED) if request.preset == "robust" else PUBLISHED
    return request.classifiers or tuple(Part(name=name) for name in usual)


def _recipes(request: Request) -> list[Recipe]:
    robust = request.preset == "robust"
    return [
        Recipe(part, robust, settings, request.select)
        for part in compared(request)
        for settings in learner_of(part).settings(request.tune)
    ]


class _Calibration:
    def __init__(self, table: StrokeTable, cohort: Cohort, request: Request, mapper: Mapper) -> None:
        self.table = table
        self.cohort, self.request, self.mapper = cohort, request, mapper
        self.truth, self.robust = cohort.truth, request.preset == "robust"
        self.recipes = _recipes(request)
        kind = request.detector or ("filter" if self.robust else "stroke")
        # Tuning fills in the rest. The study's method takes each stroke's sensors as they come.
        window_s = cohort.sensor_windows_s[-1] if cohort.sensor_windows_s else StateRule().sensor_window_s
        sensors = "once" if self.robust else "full"
        self.rule = StateRule().model_copy(update={"kind": kind, "sensors": sensors, "sensor_window_s": window_s})
        self.folds = subject_folds(self.truth.subjects, self.truth.y, FOLDS)
        self.held_out: dict[tuple[int, int], HeldOut] = {}  # by recipe and feature set

    def model(self, provenance: Provenance, rivals: Mapping[str, Floats]) -> Model:
        cohort, every_set = self.cohort, range(len(self.cohort.inputs))
        self._crossfit(range(len(self.recipes)), [cohort.strokes_only])
        comparison = [self._compare(index) for index in range(len(self.recipes))]
        choices = [self._choose(fold) for fold in range(int(self.folds.max()) + 1)]
        best = self._choose(None)
        if not self.robust:
            calls = [(recipe, cohort.inputs[cohort.strokes_only]) for recipe in self.recipes]
            comparison = [
                {**row, **more} for row, more in zip(comparison, self.mapper(published.figures, calls), strict=True)
            ]
            best = max(range(len(comparison)), key=lambda index: comparison[index]["ten_fold_accuracy"])
            choices = [best] * len(choices)
        self._crossfit({best, *choices}, every_set)
        physiology = self._physiology(choices)
        if physiology and self.robust and not physiology["helped"]:
            self.rule = self.rule.model_copy(update={"sensors": "unused"})
        tuning = self._tune(best, None, every_set)
        p_stroke, p_state, advised = self._nested(choices, every_set)
        richest, own = cohort.inputs[0], cohort.inputs[-1]
        ranked = np.where(self.truth.rested[:, None] & (np.array(richest.features) == "delay"), np.nan, richest.values)
        validation: Validation = {
            "held_out": "subjects" if provenance.subjects >= LEAST_SUBJECTS else "stretches of the same subjects",
            "folds": len(choices),
            "settings": self.recipes[best].settings,
        }
        validation.update(evaluate(self.truth, p_stroke, p_state, advised, _WIDEN))  # type: ignore[typeddict-item]
        validation |= {
            "by_subject": by_subject(self.truth, p_stroke, p_state),
            "comparison": _best_of_each(comparison, self.robust),
            "physiology": physiology,
            "ranking": rank_features(ranked, richest.y, richest.subjects, richest.features),
            "reconfiguration": reconfiguration.analyse(self.truth.decisions_by_game(p_stroke > 0.5)),
            "rivals": verdict.rivals(self.truth, {**rivals, **self._published(tuning.rule)}),
        }
        plain = cohort.inputs[cohort.strokes_only]
        validation |= verdict.of_time(validation, self.truth, _bent(plain if plain.usable.all() else own, self.truth))
        validation["warnings"] = [*cohort.warnings, *verdict.warnings(validation, tuning, self.request)]
        validation["verdict"] = verdict.in_words(validation, provenance.data)
        scorers = [
            fit_scorer(self.recipes[best], inputs, inputs.usable).model_copy(update=scale._asdict())
            for inputs, scale in zip(cohort.inputs, tuning.scales, strict=True)
        ]
        return Model(
            provenance=provenance,
            preset=self.request.preset,
            classifier=_title(self.recipes[best].classifier),
            metrics=self.request.metrics,
            positive=cohort.positive,
            thresholds=tuning.thresholds,
            state=tuning.rule,
            following=self.request.following,
            validation=validation,
            scorers=tuple(scorers),
        )

    def _crossfit(self, recipes: Iterable[int], sets: Sequence[int]) -> None:
        keys = [(recipe, index) for recipe in sorted(recipes) for index in sets if (recipe, index) not in self.held_out]
        calls = [(self.recipes[recipe], self.cohort.inputs[index], self.folds) for recipe, index in keys]
        self.held_out.update(zip(keys, self.mapper(crossfit, calls), strict=True))

    def _evidence(self, recipe: int, without: int | None) -> tuple[Truth, Floats]:
        scores = self.held_out[recipe, self.cohort.strokes_only].without(without)
        known = np.isfinite(scores)
        if self.robust:
            scale = fit_scale(scores, self.truth)
            scores = scale.slope * scores + scale.intercept
        return self.truth[known], scores[known]

    def _choose(self, without: int | None) -> int:
        """By log loss, which is steadier than accuracy and rewards the honest probabilities that the filter needs."""

        def loss(recipe: int) -> float:
            truth, log_odds = self._evidence(recipe, without)
            return round(log_loss(truth.y, log_odds), 9)

        return min(range(len(self.recipes)), key=loss) if len(self.recipes) > 1 else 0

    def _compare(self, recipe: int) -> Candidate:
        truth, log_odds = self._evidence(recipe, None)
        right = shares(truth.y, log_odds > 0)
        return {
            "classifier": _title(self.recipes[recipe].classifier),
            "settings": self.recipes[recipe].settings,
            "log_loss": log_loss(truth.y, log_odds),
            "easy": right["easy"],
            "difficult": right["difficult"],
            "balanced": right["balanced"],
        }

    def _tune(self, recipe: int, without: int | None, sets: Sequence[int]) -> Tuning:
        rows = self.folds != (-1 if without is None else without)
        scores = [self.held_out[recipe, index].without(without)[rows] for index in sets]
        sensed = [self.cohort.inputs[index].sensed for index in sets]
        budget = Budget(self.request.false_alarms_per_min, self.request.false_help)
        return tune(scores, sensed, self.truth[rows], self.rule, self.robust, budget)

    def _nested(self, choices: Sequence[int], sets: Sequence[int]) -> tuple[Floats, Floats, Bools]:
        count = len(self.folds)
        p_stroke, p_state, advised = np.zeros(count), np.zeros(count), np.zeros(count, dtype=bool)
        for fold, recipe in enumerate(choices):
            rows = self.folds == fold
            scores = [self.held_out[recipe, index].outer[rows] for index in sets]
            p_stroke[rows], p_state[rows], advised[rows] = self._tune(recipe, fold, sets).apply(
                scores, self.truth[rows]
            )
        return p_stroke, p_state, advised

    def _published(self, rule: StateRule) -> dict[str, Floats]:
        """The study's classifier on its three raw features, on the same folds and under the same filter."""
        values, truth = self.table.values(CORE_FEATURES)[self.cohort.rows], self.truth
        if not (self.robust and np.isfinite(values).all()):
            return {}
        inputs = Inputs("published", CORE_FEATURES, (False,) * 3, values, values, truth.y, truth.subjects)
        scores = np.zeros(len(values))
        for held in (self.folds == fold for fold in np.unique(self.folds)):
            if not held.all():
                scores[held] = inputs.log_odds(fit_scorer(Recipe(Part(name="kd"), robust=False), inputs, ~held), held)
        filtered = rule.model_copy(update={"kind": "filter"})
        scale = fit_scale(scores := np.clip(scores, -8, 8), truth, filtered)
        weights = np.full(len(scores), scale.weight)
        return {"published": beliefs(filtered, scale.slope * scores + scale.intercept, weights, truth.blocks)}

    def _physiology(self, choices: Sequence[int]) -> SensorGain | None:
        """The model with its sensors against the same model denied them, on the strokes that had any."""
        inputs = self.cohort.inputs
        plain = [index for index, own in enumerate(inputs) if not own.sensed]
        if len(plain) in (0, len(inputs)):
            return None
        rows = np.any([own.usable for own in inputs if own.sensed], axis=0)
        truth = self.truth[rows]

        def gain(sensed: Floats, unsensed: Floats) -> Gain:
            having, lacking = (((p[rows] > 0.5) == truth.y).astype(float) for p in (sensed, unsensed))
            return {
                "with": balanced_mean(truth.y, having),
                "without": balanced_mean(truth.y, lacking),
                "gain": balanced_mean(truth.y, having - lacking),
                "gain_ci": list(interval(truth, having - lacking, 0.975)),
            }

        stroke, state = map(gain, *(self._nested(choices, sets)[:2] for sets in (range(len(inputs)), plain)))
        changes = ((truth.y[1:] != truth.y[:-1]) & (truth.blocks[1:] == truth.blocks[:-1])).any()
        helped = (state["gain_ci"][0] or 0) > (0 if changes else _LAG_COST)
        return {"strokes": int(rows.sum()), "stroke": stroke, "state": state, "helped": helped}


def _bent(inputs: Inputs, truth: Truth) -> Floats:
    """Near logarithms, with each rest counted as a usual delay."""
    size = np.median(np.abs(inputs.values), axis=0)
    rests = truth.rested[:, None] & (np.array(inputs.features) == "delay")
    result: Floats = np.arcsinh(np.where(rests, size, inputs.values) / np.where(size > 0, 0.2 * size, 1.0))
    return result


def _best_of_each(comparison: list[Candidate], robust: bool) -> list[Candidate]:
    """One row a classifier, at its best settings, best first."""
    rows: dict[str, Candidate] = {}
    for row in sorted(comparison, key=lambda row: round(row["log_loss"], 9) if robust else -row["ten_fold_accuracy"]):
        rows.setdefault(row["classifier"], row)
    return list(rows.values())
