"""Rules: which airplane may go where. The easy and the difficult ones are built in."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, cast

from adaptation.chance import Chance
from adaptation.situation import GUIDE, Stroke
from adaptation.ticks import ticks
from holdshort_base.parts.faults import NotYet
from holdshort_base.parts.kind import PartKind
from levels.level import Level
from levels.traffic import Airplane

COLOURS = (0, 1, 2)
AIRPORTS = (0, 1, 2)  # From the left.
CORNERS = (0, 1, 2, 3)  # Clockwise from the top left.


class Signs(NamedTuple):
    """What the airports and indicators show. None is white."""

    inks: tuple[int | None, ...] = (None, None, None)
    words: tuple[int | None, ...] = (None, None, None)
    indicators: tuple[tuple[int, int], ...] = ()  # (corner, colour)
    notice: str = ""  # A line of text above the airports.


class Field(Protocol):
    """The game, as rules see it. It is their only clock and their only chance."""

    tick: int
    chance: Chance
    level: Level
    held: Airplane | None  # Under the player's finger.
    help_step: int

    @property
    def waiting(self) -> Sequence[Airplane]:
        """The airplanes that are not yet assigned, oldest first."""

    @property
    def time_s(self) -> float: ...

    def warn(self) -> None:
        """Sound the warning tone."""

    def note(self, name: str, **values: object) -> None:
        """Put plain values in the recording."""


class Rules(Protocol):
    """One is made each time that its level starts, and is given the `field` before any method is called."""

    field: Field = cast(Field, NotYet("self.field is not there yet in __init__; use it from on_start on"))
    signs: Signs = Signs()
    pace: float = 1.0  # The rate of arrivals, as a multiple of the level's.
    difficulty: float = 1.0  # For simulated players: 0 is as the easy rules are, 1 as the difficult ones.

    def refusal(self, airplane: Airplane, airport: int) -> str | None:
        """Why this airplane may not go to this airport now, in one word; None if it may. It must change nothing."""
        return None

    def colour_of(self, airplane: Airplane) -> int | None:
        """For an airplane that is about to arrive, or that was waiting when the level started."""
        return None

    def on_start(self) -> None:
        """The level has started, and the airplanes that wait have their colours."""
        return None

    def on_arrival(self, airplane: Airplane) -> None:
        return None

    def on_assigned(self, airplane: Airplane) -> None:
        """By the player or the assistant. `airplane.airport` is where to."""
        return None

    def on_left(self, airplane: Airplane) -> None:
        """It flew off the screen unassigned."""
        return None

    def on_stroke(self, stroke: Stroke) -> None:
        """Every stroke, with its outcome, its metrics and its prediction."""
        return None

    def on_belief(self, belief: float) -> None:
        """The trigger's belief has changed. In a game without help, rules are not told."""
        return None

    def on_tick(self) -> None:
        return None


class EasyRules(Rules):
    """Any airplane to any airport."""

    difficulty = 0.0


class DifficultRules(Rules):
    """An airplane belongs at the airport whose word is its colour, and only one colour is permitted."""

    def __init__(self) -> None:
        self._permitted = self._warn_at = self._shuffle_at = -1

    def refusal(self, airplane: Airplane, airport: int) -> str | None:
        if airplane.colour != self._permitted:
            return "forbidden_colour"
        return None if self.signs.words[airport] == airplane.colour else "wrong_airport"

    def colour_of(self, airplane: Airplane) -> int:
        return self.field.chance.pick(COLOURS) if self.field.waiting or self._permitted < 0 else self._permitted

    def on_start(self) -> None:
        self._shuffle("start")

    def on_assigned(self, airplane: Airplane) -> None:
        self._shuffle("assigned")

    def on_left(self, airplane: Airplane) -> None:
        if self.field.waiting and not any(other.colour == self._permitted for other in self.field.waiting):
            self._shuffle("left")  # It was the last that could be assigned.

    def on_tick(self) -> None:
        field = self.field
        if field.tick == self._warn_at:
            field.warn()
        elif field.tick >= self._shuffle_at and not (field.held and field.help_step >= GUIDE):
            self._shuffle("timer")

    def _shuffle(self, cause: str) -> None:
        field, chance, settings = self.field, self.field.chance, self.field.level.shuffle
        self._permitted = chance.pick([c for c in COLOURS if any(a.colour == c for a in field.waiting)] or COLOURS)
        barred = [colour for colour in COLOURS if colour != self._permitted]
        indicators = tuple(zip(chance.shuffled(CORNERS), barred, strict=False))
        self.signs = signs = Signs(tuple(chance.shuffled(COLOURS)), tuple(chance.shuffled(COLOURS)), indicators)
        self._shuffle_at = field.tick + ticks(settings.every_s)
        lead = ticks(chance.uniform(settings.warning_min_s, settings.warning_max_s))
        self._warn_at = max(field.tick + 1, self._shuffle_at - lead)
        field.note(
            "shuffle", cause=cause, inks=signs.inks, words=signs.words, indicators=indicators, permitted=self._permitted
        )


RULES = PartKind[Rules]("rules", Rules, {"easy": EasyRules, "difficult": DifficultRules}, has_default=True)
