"""Which airplane may go where: the easy rules and the difficult ones."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from adaptation.ticks import ticks
from levels.chance import Chance
from levels.level import ShuffleSettings
from levels.traffic import Airplane, Position, distance

COLOURS = (0, 1, 2)
CORNERS = (0, 1, 2, 3)  # Clockwise from the top left.
Event = dict[str, Any]


class Signs(NamedTuple):
    """What the airports and indicators show. None is white."""

    inks: tuple[int | None, ...] = (None, None, None)
    words: tuple[int | None, ...] = (None, None, None)
    indicators: tuple[tuple[int, int], ...] = ()  # (corner, colour)


class EasyRules:
    """Any airplane to any airport."""

    signs = Signs()

    def paint(self, airplane: Airplane, waiting: Sequence[Airplane]) -> None:
        """Colour an airplane that is about to join those waiting."""
        airplane.colour = None

    def permits(self, airplane: Airplane) -> bool:
        return True

    def refusal(self, airplane: Airplane, airport: int) -> str | None:
        return None

    def airport_for(self, airplane: Airplane, centres: Sequence[Position], tick: int) -> int:
        return min(range(len(centres)), key=lambda index: distance(centres[index], airplane.position(tick)))

    def on_change(self, cause: str, tick: int, waiting: Sequence[Airplane]) -> None:
        """The level has started, or an airplane was assigned or has left."""

    def step(self, tick: int, waiting: Sequence[Airplane], hold: bool) -> None:
        """Let one tick pass. `hold` puts off a timed shuffle."""


class DifficultRules(EasyRules):
    """An airplane belongs at the airport whose word is its colour, and only one colour is permitted."""

    def __init__(self, settings: ShuffleSettings, chance: Chance, log: list[Event]) -> None:
        self._settings, self._chance, self._log = settings, chance, log
        self._permitted = self._warn_at = self._shuffle_at = -1

    def paint(self, airplane: Airplane, waiting: Sequence[Airplane]) -> None:
        airplane.colour = self._chance.pick(COLOURS) if waiting or self._permitted < 0 else self._permitted

    def permits(self, airplane: Airplane) -> bool:
        return airplane.colour == self._permitted

    def refusal(self, airplane: Airplane, airport: int) -> str | None:
        if not self.permits(airplane):
            return "forbidden_colour"
        return None if self.signs.words[airport] == airplane.colour else "wrong_airport"

    def airport_for(self, airplane: Airplane, centres: Sequence[Position], tick: int) -> int:
        return self.signs.words.index(airplane.colour)

    def on_change(self, cause: str, tick: int, waiting: Sequence[Airplane]) -> None:
        # An airplane that leaves forces a shuffle only if it was the last that could be assigned.
        if cause != "left" or (waiting and not any(map(self.permits, waiting))):
            self._shuffle(cause, tick, waiting)

    def step(self, tick: int, waiting: Sequence[Airplane], hold: bool) -> None:
        if tick == self._warn_at:
            self._log.append({"type": "warning"})
        elif tick >= self._shuffle_at and not hold:
            self._shuffle("timer", tick, waiting)

    def _shuffle(self, cause: str, tick: int, waiting: Sequence[Airplane]) -> None:
        chance, settings = self._chance, self._settings
        self._permitted = chance.pick(
            [colour for colour in COLOURS if any(a.colour == colour for a in waiting)] or COLOURS
        )
        barred = [colour for colour in COLOURS if colour != self._permitted]
        indicators = tuple(zip(chance.shuffled(CORNERS), barred, strict=False))
        self.signs = Signs(tuple(chance.shuffled(COLOURS)), tuple(chance.shuffled(COLOURS)), indicators)
        self._shuffle_at = tick + ticks(settings.every_s)
        lead = ticks(chance.uniform(settings.warning_min_s, settings.warning_max_s))
        self._warn_at = max(tick + 1, self._shuffle_at - lead)
        self._log.append(
            {
                "type": "shuffle",
                "cause": cause,
                "inks": list(self.signs.inks),
                "words": list(self.signs.words),
                "indicators": [list(indicator) for indicator in indicators],
                "permitted": self._permitted,
            }
        )
