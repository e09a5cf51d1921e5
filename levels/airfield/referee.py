"""The airfield's one way to its rules: every answer is checked, and a fault is blamed on its file and line."""

import re
from collections.abc import Sequence
from numbers import Real
from typing import TypeGuard

from adaptation.situation import FASTEST_PACE, SLOWEST_PACE
from holdshort_base.parts.faults import FAULTS, nonsense, raised
from holdshort_base.parts.part import Part
from levels.rules import AIRPORTS, COLOURS, CORNERS, RULES, Field, Rules, Signs
from levels.traffic import Airplane, Position, distance

_is_word = re.compile(r"[a-z][a-z0-9_]{0,39}").fullmatch
_RESERVED = ("assigned", "taken_over", "no_airplane", "no_airport")
_LONGEST_NOTICE = 80


class Referee:
    def __init__(self, part: Part, field: Field) -> None:
        self._rules = rules = RULES.make(part)
        rules.field = field
        self.signs, self.pace = Signs(), 1.0
        self._signs_as_set: object = None
        self._refusals: set[str] = set()  # Those that have been checked.
        # Most rules leave these two alone, and they would be called in every tick.
        self.hears_ticks, self.hears_beliefs = (
            getattr(type(rules), name) is not getattr(Rules, name) for name in ("on_tick", "on_belief")
        )

    @property
    def difficulty(self) -> float:
        difficulty = getattr(self._rules, "difficulty", 1.0)
        if not (isinstance(difficulty, Real) and 0 <= float(difficulty) <= 3):
            raise nonsense(self._rules, "difficulty", difficulty, "a number from 0 to 3")
        return float(difficulty)

    def tell(self, method: str, *arguments: object) -> object:
        rules = self._rules
        try:
            answer = getattr(rules, method)(*arguments)
            if rules.signs is not self._signs_as_set or rules.pace != self.pace:
                self._take_over_changes()
        except FAULTS as error:
            raise raised(error, rules) from None
        return answer

    def tick(self) -> None:
        """As `tell("on_tick")`, but quicker, for sixty times a second."""
        rules = self._rules
        try:
            rules.on_tick()
            if rules.signs is not self._signs_as_set or rules.pace != self.pace:
                self._take_over_changes()
        except FAULTS as error:
            raise raised(error, rules) from None

    def paint(self, airplane: Airplane) -> None:
        colour = self.tell("colour_of", airplane)
        if not _is_colour(colour):
            raise nonsense(self._rules, "colour_of", colour, "0, 1 or 2, or None for white")
        airplane.colour = colour

    def refusal(self, airplane: Airplane, airport: int) -> str | None:
        try:
            refusal = self._rules.refusal(airplane, airport)
        except FAULTS as error:
            raise raised(error, self._rules) from None
        if refusal is None or (isinstance(refusal, str) and refusal in self._refusals):
            return refusal
        if not (isinstance(refusal, str) and _is_word(refusal) and refusal not in _RESERVED):
            raise nonsense(self._rules, "refusal", refusal, 'None if it may land, else a word such as "wrong_airport"')
        self._refusals.add(refusal)
        return refusal

    def airports(self, airplane: Airplane) -> list[int]:
        return [airport for airport in AIRPORTS if self.refusal(airplane, airport) is None]

    def permits(self, airplane: Airplane) -> bool:
        """Asked of every airplane in every frame while help is shown, so it stops at the first that will do."""
        for airport in AIRPORTS:  # noqa: SIM110
            if self.refusal(airplane, airport) is None:
                return True
        return False

    def airport_for(self, airplane: Airplane, centres: Sequence[Position], tick: int) -> int:
        """The nearest that will take it."""
        at = airplane.position(tick)
        return min(self.airports(airplane) or AIRPORTS, key=lambda airport: distance(centres[airport], at))

    def _take_over_changes(self) -> None:
        rules, signs, pace = self._rules, self._rules.signs, self._rules.pace
        if not (isinstance(pace, Real) and SLOWEST_PACE <= pace <= FASTEST_PACE):
            raise nonsense(rules, "pace", pace, f"a number from {SLOWEST_PACE:g} to {FASTEST_PACE:g}")
        if not (isinstance(signs, Signs) and _can_be_shown(signs)):
            raise nonsense(
                rules,
                "signs",
                signs,
                "a holdshort.Signs: three inks and three words (each 0, 1, 2 or None), indicators as (corner, colour), "
                f"and a notice of {_LONGEST_NOTICE} letters at most",
            )
        self._signs_as_set, self.pace = signs, float(pace)
        lights = tuple((corner, colour) for corner, colour in signs.indicators)
        self.signs = Signs(tuple(signs.inks), tuple(signs.words), lights, signs.notice)


def _is_colour(colour: object) -> TypeGuard[int | None]:
    return colour is None or (type(colour) is int and colour in COLOURS)


def _can_be_shown(signs: Signs) -> bool:
    try:
        return (
            all(len(row) == len(AIRPORTS) and all(map(_is_colour, row)) for row in (signs.inks, signs.words))
            and all(type(at) is int and at in CORNERS and ink is not None and _is_colour(ink) for at, ink in signs[2])
            and isinstance(signs.notice, str)
            and signs.notice.isprintable()
            and len(signs.notice) <= _LONGEST_NOTICE
        )
    except (TypeError, ValueError):
        return False
