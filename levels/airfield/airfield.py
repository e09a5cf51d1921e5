"""One game's world: traffic under a level's rules, strokes judged, and help applied."""

import json
from typing import NamedTuple, cast

from adaptation.chance import Chance
from adaptation.situation import GUIDE, NONE, TAKE_OVER, Decision, HelpSettings
from adaptation.ticks import TICK_HZ, ticks
from levels.airfield.adviser import Adviser
from levels.airfield.referee import Referee
from levels.events import Event
from levels.level import HEIGHT, WIDTH
from levels.plan import Phase
from levels.traffic import SIDES, Airplane, Arrivals, Position, distance


class Verdict(NamedTuple):
    outcome: str  # assigned, no_airplane, no_airport, or the rules' refusal
    airplane: int | None = None
    airport: int | None = None
    lured: bool = False  # A wrong airport whose ink was the airplane's colour.


class Airfield:
    def __init__(self, phase: Phase, seed: str, settings: HelpSettings, log: list[Event], logs_advice: bool) -> None:
        level, self._log = phase.level, log
        self.tick = 0
        self.airplanes: list[Airplane] = []
        self.waiting: list[Airplane] = []  # Those not yet assigned, oldest first.
        self.held: Airplane | None = None
        self.help_step = NONE
        self.assigned = self.taken_over = 0
        pitch_px = level.airports.size_px + level.airports.gap_px
        self.centres = [(WIDTH / 2 + place * pitch_px, HEIGHT / 2) for place in (-1, 0, 1)]
        self._arrivals = Arrivals(level.airplanes, Chance(seed, "traffic"))
        self.chance = Chance(seed, "signs")
        self._next_due = self._last_progress = 0
        self._take_over_ticks = ticks(settings.take_over_s)
        self._policy_pace = 1.0
        self._logs_advice = logs_advice
        self.adviser = Adviser(self.waiting, self.centres, settings.reliability, Chance(seed, "advice"), log)
        self.change_level(phase)

    @property
    def time_s(self) -> float:
        return self.tick / TICK_HZ

    def warn(self) -> None:
        self._log.append({"type": "warning"})

    def note(self, name: str, **values: object) -> None:
        plain = json.loads(json.dumps(values, allow_nan=False))  # As the recording will give them back.
        own = name == "shuffle" and not plain.keys() & {"type", "tick"}
        record = {"type": name, **plain} if own else {"type": "note", "name": str(name), "values": plain}
        self._log.append(cast(Event, record))

    def change_level(self, phase: Phase) -> None:
        """Switch rules in mid-game. The airplanes fly on, and those waiting are repainted."""
        self.level = phase.level
        self.rules = self.adviser.rules = Referee(phase.rules, self)
        for airplane in self.waiting:
            self.rules.paint(airplane)
        self.rules.tell("on_start")

    def obey(self, decision: Decision) -> None:
        self.help_step, self._policy_pace = decision

    def step(self) -> Airplane | None:
        """Let one tick pass. Returns the airplane that the assistant took over, if any."""
        arrivals, rules = self._arrivals, self.rules
        if (pace := self._policy_pace * rules.pace) != arrivals.pace:
            arrivals.set_pace(pace, self.tick)
            self._log.append({"type": "pace", "pace": pace, "policy": self._policy_pace})
        if self.tick >= self._next_due:
            self._end_legs()
        if self.tick >= arrivals.due:
            self._arrive()
        if rules.hears_ticks:
            rules.tick()
        overdue = self.help_step == TAKE_OVER and self.tick - self._last_progress >= self._take_over_ticks
        taken = self._take_over() if overdue else None
        self.tick += 1
        if (self.help_step or self.adviser.piece) and self._logs_advice:
            self.adviser.keep_up(self.help_step, self.tick)
        return taken

    def airplane_at(self, point: Position) -> Airplane | None:
        settings = self.level.airplanes
        nearest = min(self.waiting, key=lambda a: distance(a.position(self.tick), point), default=None)
        if nearest and distance(nearest.position(self.tick), point) <= settings.radius_px + settings.reach_px:
            return nearest
        return None

    def hold(self, airplane: Airplane | None) -> None:
        self.held = airplane
        if self.held:
            self.held.drop_path(self.tick)
            self._next_due = min(self._next_due, self.held.due)

    def drag(self, point: Position) -> None:
        if held := self.held:
            held.follow(point, self.tick)
            if held.due < self._next_due:
                self._next_due = held.due

    def lift(self, point: Position) -> Verdict:
        """Judge the stroke by what is on the screen now. An airplane that is not assigned stays held."""
        self.drag(point)
        airplane = self.held
        if airplane is None:
            return Verdict("no_airplane")
        airport = self.airport_at(point)
        if airport is None:
            return Verdict("no_airport", airplane.number)
        self.adviser.hear(airplane, airport, self.tick)
        if refusal := self.rules.refusal(airplane, airport):
            ink = self.rules.signs.inks[airport]
            lured = refusal == "wrong_airport" and ink is not None and ink == airplane.colour
            return Verdict(refusal, airplane.number, airport, lured)
        self.assigned, self.held = self.assigned + 1, None
        self._assign(airplane, airport, "player")
        return Verdict("assigned", airplane.number, airport)

    def cued(self) -> list[Airplane]:
        return self.adviser.marked(self.help_step) if self.help_step else []

    def route(self, cued: list[Airplane] | None = None) -> tuple[Position, Position] | None:
        """The guide's line: from the airplane in hand if it may be assigned, else from the oldest that may."""
        if self.help_step < GUIDE or not (cued := self.cued() if cued is None else cued):
            return None
        airplane = self.held if self.held and self.held in cued else cued[0]
        return airplane.position(self.tick), self.centres[self.adviser.airport_for(airplane, self.tick)]

    def airport_at(self, point: Position) -> int | None:
        half_px = self.level.airports.size_px / 2 + self.level.airports.reach_px
        for index, (x, y) in enumerate(self.centres):
            if abs(point[0] - x) <= half_px and abs(point[1] - y) <= half_px:
                return index
        return None

    def _assign(self, airplane: Airplane, airport: int, by: str) -> None:
        airplane.assign(airport, self.centres[airport], self.tick)
        self.waiting.remove(airplane)
        self._next_due, self._last_progress = min(self._next_due, airplane.due), self.tick
        self._log.append({"type": "assigned", "airplane": airplane.number, "airport": airport, "by": by})
        self.rules.tell("on_assigned", airplane)

    def _take_over(self) -> Airplane | None:
        # Never under the player's finger: the shuffle that follows would spoil their stroke.
        if self.held or not (cued := self.cued()):
            return None
        if (piece := self.adviser.piece) and piece.wrong:  # The assistant's own try is refused, and it waits anew.
            self.adviser.end()
            self._last_progress = self.tick
            return None
        self.taken_over += 1
        self._assign(cued[0], self.rules.airport_for(cued[0], self.centres, self.tick), "assistant")
        return cued[0]

    def _arrive(self) -> None:
        airplane = self._arrivals.next(self.tick)
        self.rules.paint(airplane)
        if not self.waiting:
            self._last_progress = self.tick
        self.airplanes.append(airplane)
        self.waiting.append(airplane)
        self._next_due = min(self._next_due, airplane.due)
        number, colour, side, zone = airplane.number, airplane.colour, SIDES[self._arrivals.side], self._arrivals.zone
        self._log.append({"type": "arrival", "airplane": number, "colour": colour, "side": side, "zone": zone})
        self.rules.tell("on_arrival", airplane)

    def _end_legs(self) -> None:
        for airplane in [a for a in self.airplanes if a.due <= self.tick]:
            if airplane.end_leg(self.tick):
                continue
            self.airplanes.remove(airplane)
            self._log.append({"type": "left" if airplane.airport is None else "landed", "airplane": airplane.number})
            if airplane.airport is None:
                self.waiting.remove(airplane)
                self.held = None if self.held is airplane else self.held
                self.rules.tell("on_left", airplane)
        self._next_due = min([a.due for a in self.airplanes], default=self._arrivals.due)
