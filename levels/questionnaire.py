"""The questionnaire file, and how answers become scores."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Literal, Self

from pydantic import Field, model_validator

from levels import files
from levels.events import Scores
from levels.language import Translated, translate
from levels.question import ID, ID_MEANING, Question

MAX_CHOICES = 21  # More would be too narrow for a finger.
MAX_LABELS = 11  # More would leave no room for words.
MAX_SCALES = 200


class Steps(files.Settings):
    """The steps that a subject chooses from, and the words at them."""

    low: Translated = Field(default="", title="Low end", description="The words above the first step.")
    high: Translated = Field(default="", title="High end", description="The words above the last step.")
    labels: tuple[Translated, ...] = Field(
        default=(),
        max_length=MAX_LABELS,
        title="Labels",
        description=f"Words under every step, instead of at the two ends, for a scale of up to {MAX_LABELS} steps.",
    )
    min: int = Field(default=1, ge=-1000, le=1000, title="First step", description="Its number.")
    max: int = Field(default=5, ge=-1000, le=1000, title="Last step", description="Its number.")
    step: int = Field(
        default=1,
        ge=1,
        title="Step",
        description=f"From one number to the next. There may be 2 to {MAX_CHOICES} steps.",
    )

    @model_validator(mode="after")
    def _fits_the_screen(self) -> Self:
        if (self.max - self.min) % self.step or not 2 <= len(self.choices) <= MAX_CHOICES:
            raise ValueError(f"min, max and step must give 2 to {MAX_CHOICES} evenly spaced choices")
        if self.labels and len(self.labels) != len(self.choices):
            raise ValueError(f"labels: there are {len(self.labels)}, for {len(self.choices)} steps. Give one for each")
        if not self.labels and not {"low", "high"} <= self.model_fields_set:
            raise ValueError("a scale needs words at its ends, `low` and `high`, or `labels` for every step")
        return self

    @property
    def choices(self) -> range:
        return range(self.min, self.max + 1, self.step)


class Item(files.Settings):
    """Something to rate on the questionnaire's shared scale. A bare text will do."""

    id: str | None = Field(
        default=None, pattern=ID, title="Name", description=f"{ID_MEANING} By default it is item_1, item_2 and so on."
    )
    title: Translated = Field(default="", title="Title", description="A heading above the question.")
    question: Translated = Field(title="Question", description="What the subject rates.")
    reverse: bool = Field(
        default=False, title="Reversed", description="In the scores, its last step counts as the first."
    )
    subscale: str | None = Field(
        default=None,
        pattern=ID,
        title="Subscale",
        description="Those that share this name get a score of their own. Use small letters, digits and underscores.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_a_bare_text(cls, value: object) -> object:
        return {"question": value} if isinstance(value, str) else value


class Scale(Steps, Item):
    """Something to rate, with steps of its own."""

    id: str = Field(pattern=ID, title="Name", description=ID_MEANING)
    min: int = Field(default=0, ge=-1000, le=1000, title="First step", description="Its number.")
    max: int = Field(default=100, ge=-1000, le=1000, title="Last step", description="Its number.")
    step: int = Field(
        default=5,
        ge=1,
        title="Step",
        description=f"From one number to the next. There may be 2 to {MAX_CHOICES} steps.",
    )

    def counted(self, rating: float) -> float:
        """What a rating adds to a score."""
        return self.min + self.max - rating if self.reverse else rating


class Questionnaire(files.Settings):
    """In a plan, the `items` have become `scales`, and every text is in one language."""

    format: Literal[1, 2, 3] = Field(default=1, title="Format", description="The version of this kind of file.")
    name: str = Field(
        pattern=r"^[a-z][a-z0-9_-]{0,39}$",
        title="Name",
        description="What the results call it: up to 40 small letters, digits, hyphens and underscores.",
    )
    introduction: Translated | None = Field(
        default=None, title="Introduction", description="A page before the first question. It may be left out."
    )
    score: Literal["mean", "sum", "percent"] = Field(
        default="mean",
        title="Score",
        description="The mean or the sum of the ratings, or a percentage: 0 for the lowest possible sum, and 100 for "
        "the highest.",
    )
    weighted: bool = Field(
        default=False,
        title="Weighted",
        description="The subject chooses between each two of its 2 to 8 scales, which weights them, as in NASA-TLX.",
    )
    scale: Steps | None = Field(
        default=None, title="Shared scale", description="The one that all the items are rated on."
    )
    items: tuple[Item, ...] = Field(
        default=(), max_length=MAX_SCALES, title="Items", description="Rated on the shared scale. They come first."
    )
    scales: tuple[Scale, ...] = Field(
        default=(),
        max_length=MAX_SCALES,
        title="Scales",
        description="Ratings that each have steps of their own. They are scored together with the items.",
    )
    questions: tuple[Question, ...] = Field(
        default=(),
        max_length=100,
        title="Questions",
        description="Choices, numbers and free text. They come last, and are not scored.",
    )

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.items and not self.scale:
            raise ValueError("scale: `items` need a [scale] to be rated on, with `low`, `high`, `min` and `max`")
        rated = self.all_scales()
        ids = [scale.id for scale in rated] + [question.id for question in self.questions]
        if not ids:
            raise ValueError("a questionnaire needs `items`, [[scales]] or [[questions]]")
        if twice := [name for name in ids if ids.count(name) > 1]:
            raise ValueError(f"two scales or questions have the same id, {twice[0]!r}")
        if len(rated) > MAX_SCALES:
            raise ValueError(f"items: with the scales, there may be {MAX_SCALES} at most")
        if self.weighted and not 2 <= len(rated) <= 8:
            raise ValueError("weighted: pairwise weighting needs 2 to 8 scales")
        if self.weighted and self.score == "sum":
            raise ValueError('score: a weighted questionnaire has a "mean" or a "percent", but no "sum"')
        return self

    def all_scales(self) -> tuple[Scale, ...]:
        """Each item as a scale, and then the scales."""
        steps = dict(self.scale or ())
        items = (dict(item) | {"id": item.id or f"item_{number}"} for number, item in enumerate(self.items, 1))
        return (*(Scale.model_validate(steps | item) for item in items), *self.scales)

    def record(self, ratings: Mapping[str, int], winners: Sequence[str]) -> Scores:
        """What the log keeps: the plain mean, and the mean weighted by how often each scale won a pair."""
        values = {scale.id: scale.counted(ratings[scale.id]) for scale in self.scales}
        return {
            "ratings": {name: ratings[name] for name in values},
            "weights": {name: winners.count(name) for name in values} if winners else None,
            "raw": sum(values.values()) / len(values),
            "weighted": sum(values[name] for name in winners) / len(winners) if winners else None,
        }

    @property
    def main_score(self) -> str:
        """The key of the score to report. A `score` that is a mean is the same number as `weighted` or `raw`."""
        return "score" if self.score != "mean" else "weighted" if self.weighted else "raw"

    def scores(self, ratings: Mapping[str, float], weights: Mapping[str, float] | None = None) -> dict[str, float]:
        """`score`, and `subscale_NAME` for each subscale. Pairs weight only the whole, as a subscale may win none."""
        scores = {"score": self._score(self.scales, ratings, weights)}
        for name in dict.fromkeys(scale.subscale for scale in self.scales if scale.subscale):
            own = [scale for scale in self.scales if scale.subscale == name]
            scores[f"subscale_{name}"] = self._score(own, ratings, None)
        return scores

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The least and the most of each score and each rating, by its key. The main score comes first."""
        least = self.scores({scale.id: scale.counted(scale.min) for scale in self.scales})
        most = self.scores({scale.id: scale.counted(scale.max) for scale in self.scales})
        lows, highs = [scale.min for scale in self.scales], [scale.max for scale in self.scales]
        ranges = {"weighted": (float(min(lows)), float(max(highs)))} if self.weighted else {}
        ranges["raw"] = fmean(lows), fmean(highs)
        ranges |= {key: (least[key], most[key]) for key in least}
        if self.main_score == "weighted":
            ranges["score"] = ranges["weighted"]
        ranges |= {f"rating_{scale.id}": (float(scale.min), float(scale.max)) for scale in self.scales}
        return {self.main_score: ranges[self.main_score]} | ranges

    def _score(
        self, scales: Sequence[Scale], ratings: Mapping[str, float], weights: Mapping[str, float] | None
    ) -> float:
        weighted = [(scale, weights[scale.id] if weights else 1) for scale in scales]
        total = sum(weight * scale.counted(ratings[scale.id]) for scale, weight in weighted)
        if self.score == "sum":
            return float(total)
        if self.score == "mean":
            return total / sum(weight for _, weight in weighted)
        least = sum(weight * scale.min for scale, weight in weighted)
        most = sum(weight * scale.max for scale, weight in weighted)
        return 100 * (total - least) / (most - least)


def load_questionnaire(path: Path, language: str) -> Questionnaire:
    """The questionnaire as a plan holds it. How briefly the file was written leaves no trace."""
    loaded = files.load(path, "questionnaire", Questionnaire)
    places = [(f"items[{number}]", "scale") for number in range(1, len(loaded.items) + 1)]
    places += [(f"scales[{number}]",) * 2 for number in range(1, len(loaded.scales) + 1)]
    scales = [
        _translated(scale, language, f"{path}: {own}", f"{path}: {steps}")
        for scale, (own, steps) in zip(loaded.all_scales(), places, strict=True)
    ]
    questions = [q.translated(language, f"{path}: questions[{n}]") for n, q in enumerate(loaded.questions, 1)]
    introduction = loaded.introduction
    if introduction is not None:
        introduction = translate(introduction, language, f"{path}: introduction")
    spelt_out = {"format": 1, "scale": None, "items": (), "scales": tuple(scales), "questions": tuple(questions)}
    return loaded.model_copy(update=spelt_out | {"introduction": introduction})


def _translated(scale: Scale, language: str, place: str, place_of_steps: str) -> Scale:
    places = {"title": place, "question": place, "low": place_of_steps, "high": place_of_steps}
    texts = {key: translate(getattr(scale, key), language, f"{where}.{key}") for key, where in places.items()}
    labels = [translate(text, language, f"{place_of_steps}.labels[{n}]") for n, text in enumerate(scale.labels, 1)]
    return scale.model_copy(update={**texts, "labels": tuple(labels)})
