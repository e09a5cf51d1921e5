"""What every probe does. It gives plain data; the game draws that, times the answer and records it."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, Protocol, Self, cast

from pydantic import Field, model_validator

from adaptation.chance import Chance
from holdshort_base.parts.faults import NotYet
from holdshort_base.schema import Schema
from levels.events import Outcome
from levels.language import Translated
from levels.rules import Signs
from levels.traffic import Airplane

# A `panel` lies over the field while play goes on. The `lamp` is always there, and lights up. A `page` stops the game
# and hides the field.
Place = Literal["panel", "lamp", "page"]
MOST_CHOICES = 9  # So that each has a key.


class Prompt(Schema):
    """A question, or a lighting of the lamp. A text is a string, one for each language, or a language file's key."""

    name: str = Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")  # What the results call it.
    text: Translated = ""
    choices: tuple[Translated, ...] = Field(default=(), max_length=MOST_CHOICES)  # The lamp has none.
    right: int | None = Field(default=None, ge=0)  # The place of the right choice, from 0, if one is right.
    ends: tuple[Translated, Translated] | None = None  # Words under the first and the last step of a scale.
    earliest_s: float = Field(default=0.0, ge=0)  # An answer that comes sooner was no answer to this.
    within_s: float = Field(default=8.0, gt=0, le=600)  # After this it is missed.
    lit_s: float = Field(default=1.0, gt=0)  # How long the lamp is lit, unless it is answered.

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        if self.right is not None and self.right >= len(self.choices):
            raise ValueError("right must be the place of one of the choices, counted from 0")
        if self.earliest_s >= self.within_s:
            raise ValueError("earliest_s must be less than within_s")
        return self

    @property
    def texts(self) -> tuple[Translated, ...]:
        return self.text, *self.choices, *(self.ends or ())


class Response(NamedTuple):
    prompt: Prompt
    outcome: Outcome
    choice: int | None  # Its place among the prompt's choices, from 0.
    correct: bool | None  # None where nothing is right or wrong.
    response_s: float | None


class ProbeField(Protocol):
    """The game, as a probe sees it. It is the probe's only clock and its only chance. A probe changes nothing in it."""

    chance: Chance

    @property
    def tick(self) -> int: ...

    @property
    def time_s(self) -> float: ...

    @property
    def waiting(self) -> Sequence[Airplane]:
        """The airplanes that are not yet assigned, oldest first."""

    @property
    def signs(self) -> Signs: ...

    @property
    def signs_seen(self) -> bool:
        """Whether their words have stood long enough to be read. A page often comes just as a stroke shuffles them."""

    @property
    def help_step(self) -> int: ...

    def colour_word(self, colour: int | None) -> str:
        """A text that names this colour, in the subject's palette and language."""


class Probe(Protocol):
    """One is made for each game, and is given the `field` before it is asked anything."""

    field: ProbeField = cast(ProbeField, NotYet("self.field is there only in ask() and on_response()"))
    place: Place = "panel"
    every_s: float = 30.0  # From the start of the game, and then from one asking to the next, on the game's clock.
    jitter_s: float = 10.0  # Each wait is up to this much shorter or longer, by the seed.

    def ask(self) -> Prompt | Sequence[Prompt] | None:
        """What to ask now, or None to let this turn pass. A page may ask several things in a row."""

    def briefing(self) -> Translated:
        """What the subject reads before the first game with this probe. With no text there is no such page."""
        return ""

    def example(self) -> Prompt | None:
        """What that page pictures."""
        return None

    def on_response(self, response: Response) -> Mapping[str, object] | None:
        """Hear how a prompt ended. Any plain values that it returns are recorded with it."""
        return None
