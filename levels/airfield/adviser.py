"""What help shows: the rings and the route. It comes in pieces of advice, each of which is right or wrong.

A piece lasts until a stroke reaches an airport, or until it is out of date because the signs, the step of help or
its airplane have changed. In the log it is a `hint`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from adaptation.chance import Chance
from adaptation.situation import CUE, GUIDE
from levels.airfield.referee import Referee
from levels.events import Event
from levels.rules import AIRPORTS, Signs
from levels.traffic import Airplane, Position


class _Piece(NamedTuple):
    number: int
    step: int
    signs: Signs
    airplane: Airplane  # The first that it marks.
    wrong: bool
    share: float  # From 0 to 1. It picks among the wrong airports.


class Adviser:
    """A wrong cue rings airplanes that may not land. A wrong guide leads to an airport that refuses its airplane."""

    rules: Referee  # The airfield gives it those of each level.

    def __init__(
        self, waiting: list[Airplane], centres: Sequence[Position], reliability: float, chance: Chance, log: list[Event]
    ) -> None:
        self._waiting, self._centres = waiting, centres
        self._reliability, self._chance, self._log = reliability, chance, log
        self._count = 0
        self.piece: _Piece | None = None

    def marked(self, step: int) -> list[Airplane]:
        """The airplanes with a ring, oldest first."""
        if step < CUE:
            return []
        if (piece := self.piece) and piece.wrong and piece.step == CUE:
            return [a for a in self._waiting if a.colour == piece.airplane.colour and not self.rules.permits(a)]
        return [a for a in self._waiting if self.rules.permits(a)]

    def airport_for(self, airplane: Airplane, tick: int) -> int:
        """Where the route leads."""
        if (piece := self.piece) and piece.wrong and (refusing := self._refusing(airplane)):
            return refusing[int(piece.share * len(refusing))]
        return self.rules.airport_for(airplane, self._centres, tick)

    def keep_up(self, step: int, tick: int) -> None:
        """End a piece that is out of date, and give the next as soon as there is something to advise."""
        if piece := self.piece:
            if piece.step == step and piece.signs is self.rules.signs and piece.airplane in self._waiting:
                return
            self.end()
        if self._waiting and (permitted := self.marked(step)):
            self._give(step, permitted, tick)

    def hear(self, airplane: Airplane, airport: int, tick: int) -> None:
        """A stroke has taken this airplane to this airport, and is about to be judged."""
        if piece := self.piece:
            on_route = piece.step < GUIDE or airport == self.airport_for(airplane, tick)
            self.end(on_route and airplane in self.marked(piece.step))

    def end(self, followed: bool | None = None) -> None:
        if piece := self.piece:
            self.piece = None
            self._log.append({"type": "hint_end", "hint": piece.number, "followed": followed})

    def _give(self, step: int, permitted: list[Airplane], tick: int) -> None:
        barred = [airplane for airplane in self._waiting if airplane not in permitted]
        could_err = bool(barred if step == CUE else self._refusing(permitted[0]))
        wrong = could_err and self._chance.uniform() >= self._reliability
        airplane = barred[0] if wrong and step == CUE else permitted[0]
        self._count += 1
        self.piece = _Piece(
            self._count, step, self.rules.signs, airplane, wrong, self._chance.uniform() if wrong else 0
        )
        self._log.append(
            {
                "type": "hint",
                "hint": self._count,
                "step": step,
                "airplane": airplane.number,
                "airport": self.airport_for(airplane, tick) if step >= GUIDE else None,
                "correct": not wrong,
                "could_err": could_err,
            }
        )

    def _refusing(self, airplane: Airplane) -> list[int]:
        return [airport for airport in AIRPORTS if self.rules.refusal(airplane, airport)]
