"""The probes that come with the game. They are made as a lab's are."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from holdshort_base.errors import InputError
from levels.language import Translated
from levels.level import WIDTH
from levels.probes.probe import MOST_CHOICES, Probe, Prompt
from levels.rules import COLOURS

Every = Annotated[
    float, Field(ge=1, le=3600, title="Interval", description="The mean time from one asking to the next.")
]
Jitter = Annotated[
    float, Field(ge=0, le=3600, title="Jitter", description="Each interval is up to this much shorter or longer.")
]
Within = Annotated[float, Field(ge=0.2, le=600, title="Time to answer", description="After this it counts as missed.")]
_COUNTS = 5  # How many numbers the question on the backlog offers.


@dataclass
class Rating(Probe):
    """One touch on a short scale, while play goes on."""

    about: Annotated[
        str,
        Field(
            pattern=r"^[a-z][a-z0-9_]{0,39}$",
            title="About",
            description="What the results call it: workload, trust, or a name for a question of your own.",
        ),
    ] = "workload"
    steps: Annotated[int, Field(ge=2, le=MOST_CHOICES, title="Steps", description="The scale runs from 1 to this.")] = 5
    every_s: Every = 30.0
    jitter_s: Jitter = 10.0
    within_s: Within = 8.0
    question: Annotated[Translated, Field(title="Question", description="In place of the shipped wording.")] = ""
    low: Annotated[Translated, Field(title="Low end", description="In place of the shipped wording.")] = ""
    high: Annotated[Translated, Field(title="High end", description="In place of the shipped wording.")] = ""

    def ask(self) -> Prompt:
        key = f"rating_{self.about}"
        if self.about not in ("workload", "trust") and not (self.question and self.low and self.high):
            raise InputError(f"a rating of {self.about} needs its own question, low and high")
        return Prompt(
            name=self.about,
            text=self.question or key,
            choices=tuple(str(step + 1) for step in range(self.steps)),
            ends=(self.low or f"{key}_low", self.high or f"{key}_high"),
            within_s=self.within_s,
        )

    def briefing(self) -> str:
        return "briefing_rating"

    def example(self) -> Prompt:
        return self.ask()


@dataclass
class Detection(Probe):
    """A detection response task: touch the lamp when it lights. The default times are those of ISO 17488."""

    place = "lamp"
    every_s: Every = 4.0
    jitter_s: Jitter = 1.0
    lit_s: Annotated[float, Field(ge=0.05, le=60, title="Time lit", description="It goes out once answered.")] = 1.0
    earliest_s: Annotated[
        float, Field(ge=0, le=10, title="Earliest hit", description="A response that comes sooner is no hit.")
    ] = 0.1
    within_s: Within = 2.5

    def ask(self) -> Prompt:
        return Prompt(name="lamp", lit_s=self.lit_s, earliest_s=self.earliest_s, within_s=self.within_s)

    def briefing(self) -> str:
        return "briefing_detection"

    def example(self) -> Prompt:
        return self.ask()


@dataclass
class Awareness(Probe):
    """The field freezes and blanks, and the subject is asked about what was on it."""

    place = "page"
    questions: Annotated[
        int, Field(ge=1, le=3, title="Questions", description="How many are drawn at each stop, if so many apply.")
    ] = 2
    every_s: Every = 60.0
    jitter_s: Jitter = 20.0
    within_s: Within = 15.0

    def ask(self) -> list[Prompt]:
        field = self.field
        # The right number takes any place among those offered, so that a large backlog is no easier than a small one.
        lowest = max(0, len(field.waiting) - field.chance.pick(range(_COUNTS)))
        prompts = [self._count(lowest, len(field.waiting))]
        if field.waiting:
            x, _ = field.waiting[0].position(field.tick)
            prompts.append(self._prompt("side", ["left", "right"], int(x >= WIDTH / 2)))
        if (word := field.signs.words[1]) is not None and field.signs_seen:
            prompts.append(self._prompt("word", [field.colour_word(colour) for colour in COLOURS], word))
        return field.chance.shuffled(prompts)[: self.questions]

    def briefing(self) -> str:
        return "briefing_awareness"

    def example(self) -> Prompt:
        return self._count(0, 0)

    def _count(self, lowest: int, count: int) -> Prompt:
        return self._prompt("count", [str(lowest + step) for step in range(_COUNTS)], count - lowest)

    def _prompt(self, name: str, choices: list[str], right: int) -> Prompt:
        return Prompt(name=name, text=f"awareness_{name}", choices=tuple(choices), right=right, within_s=self.within_s)
