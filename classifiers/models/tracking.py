"""One person's session as a model follows it, stroke by stroke. `scoring` gives the same for a whole table."""

import copy
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from classifiers.models.model import Model
from classifiers.models.personal import Person
from classifiers.models.scorer import Scorer
from classifiers.models.state import Belief, sensor_share


class Prediction(NamedTuple):
    p_stroke: float  # That this stroke is unfamiliar.
    p_state: float  # That the person is in the unfamiliar state, from this block's strokes so far.
    scorer: str  # Which of the model's scorers had what it needed.
    evidence: float  # The log-odds that this stroke added to the state.


class Tracker:
    """A block that is not completed leaves no trace, since it is played again or is not counted."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._practice: dict[str, list[float]] = {}
        self._known = Person({}, model.following)
        self.begin_block(practice=False)

    def begin_block(self, practice: bool) -> None:
        self._practised: list[Mapping[str, float]] | None = [] if practice else None
        self._person = copy.deepcopy(self._known)
        self._person.begin_block()
        self._belief, self._last = Belief(self.model.state), 0.0

    def complete_block(self) -> None:
        self._known = self._person
        if self._practised:
            for features in self._practised:
                for name, value in features.items():
                    self._practice.setdefault(name, []).append(value)
            self._known = Person(self._practice, self.model.following)
        self._practised = None

    def add(self, features: Mapping[str, float]) -> Prediction | None:
        if self._practised is not None:
            self._practised.append(features)
            return None
        if "delay" not in features:
            return None
        model, seen = self.model, self._person.add(features)
        given = seen.departures if model.preset == "personal" else features
        if not (scored := model.score(given, seen.baseline, model.scorers)):
            return None
        scorer, log_odds = scored
        plain, plain_log_odds = scored
        if scorer.sensed and model.state.sensors != "full":
            plain, plain_log_odds = model.score(given, seen.baseline, _unsensed(model)) or scored
        share = sensor_share(model.state, features["delay"] + features.get("duration", 0.0))
        evidence = plain_log_odds + float(share) * (log_odds - plain_log_odds)
        p_state = self._belief.update(evidence, plain.weight)
        log_odds, self._last = log_odds + model.state.carry * self._last, plain_log_odds
        bound = model.state.bound
        added = max(-bound, min(bound, plain.weight * evidence))
        return Prediction(0.5 + 0.5 * math.tanh(0.5 * log_odds), p_state, scorer.name, added)


def _unsensed(model: Model) -> Sequence[Scorer]:
    return [scorer for scorer in model.scorers if not scorer.sensed]
