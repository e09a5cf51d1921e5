"""The model that needs no first cohort: it adds up how far each feature departs from the subject's own practice."""

from classifiers.models.model import Model, Provenance, Thresholds
from classifiers.models.personal import WATCHED, Following
from classifiers.models.scorer import Scorer, Transform
from classifiers.models.state import with_pause_rule
from classifiers.models.table import CORE_FEATURES

_THRESHOLDS = Thresholds(on=0.97, off=0.35)


def personal_model() -> Model:
    rule = Following()
    return Model(
        provenance=Provenance(data="unstated", subjects=(), strokes=0),
        preset="personal",
        classifier="departure",
        positive="difficult",
        thresholds=_THRESHOLDS,
        state=with_pause_rule(rule.state, _THRESHOLDS.on),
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
