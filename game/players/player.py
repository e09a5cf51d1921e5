"""A simulated player: look, think, then draw."""

import math
from collections import deque
from collections.abc import Callable, Mapping

from adaptation.policy import CUE, GUIDE, NONE
from adaptation.ticks import TICK_HZ
from game.inputs import Input, Pointer
from game.players import hand, pages
from game.players.traits import LEARNING_S, LURE_WITH_HELP, THINKING_WITH_HELP, Traits, normal, vary
from game.view import AirplaneView, Field, Page, View
from levels.chance import Chance
from levels.rules import COLOURS
from levels.traffic import Position, distance

_GLANCE_S = 0.1  # How often an idle player looks at the screen.
_LAST_LOOK_S = 0.25  # The signs are read for the last time this long before the touch.
_EASY_LOAD = 0.3
_NOTICE_SPREAD = 0.08


class Player:
    def __init__(self, traits: Traits, seed: str, words: Mapping[str, str]) -> None:
        self.traits, self._words = traits, words
        self.load = 0.0  # What the body responds to: 0 at rest, 1 at first sight of the difficult rules.
        self._chance = Chance(seed, "play")
        self._samples: deque[Pointer] = deque()
        self._wake_s = self._looked_s = 0.0
        self._thought = False
        self._difficult_s = 0.0
        self._strains: list[float] = []
        self._time_left = 0.0
        self._seen_s: dict[int, float] = {}  # When each airplane is noticed.

    def act(self, tick: int, look: Callable[[], View]) -> list[Input]:
        """The pointer samples that fall in this tick."""
        end_s = (tick + 1) / TICK_HZ
        if not self._samples:
            if end_s <= self._wake_s:
                return []
            self._decide(tick / TICK_HZ, look())
        due: list[Input] = []
        while self._samples and self._samples[0].t < end_s:
            due.append(self._samples.popleft())
        return due

    def _decide(self, now_s: float, view: View) -> None:
        elapsed_s, self._looked_s = now_s - self._looked_s, now_s
        self._wake_s = now_s + _GLANCE_S
        if isinstance(view, Page):
            self._read(now_s, view)
            return
        if view.time_left > self._time_left:  # A new game.
            self._thought = False
            self._strains.append(0.0)
            self._seen_s.clear()
        self._time_left = view.time_left
        step = GUIDE if view.route else CUE if any(a.cued for a in view.airplanes) else NONE
        unfamiliar = 0.0
        if view.signs.indicators:
            self._difficult_s += elapsed_s
            unfamiliar = 1 - self.traits.learnable * (1 - math.exp(-self._difficult_s / LEARNING_S))
        strain = unfamiliar * THINKING_WITH_HELP[step]
        self.load = _EASY_LOAD + (1 - _EASY_LOAD) * strain
        self._strains[-1] += (strain - self._strains[-1]) * min(1.0, elapsed_s / 15)
        waiting = self._noticed(now_s, view)
        if waiting and self._thought:
            self._stroke(now_s + _LAST_LOOK_S * (self.traits.slip > 0), view, waiting, unfamiliar, step)
        elif waiting:
            think_s = vary(self._chance, self.traits.reaction_s, 0.4) + strain * vary(
                self._chance, self.traits.thinking_s, 0.6
            )
            self._wake_s = now_s + think_s - _LAST_LOOK_S
        self._thought = bool(waiting) and not self._thought

    def _noticed(self, now_s: float, view: Field) -> list[AirplaneView]:
        """The unassigned airplanes that the player is aware of."""
        waiting = [airplane for airplane in view.airplanes if not airplane.assigned]
        for airplane in waiting:
            if airplane.number not in self._seen_s:
                self._seen_s[airplane.number] = now_s + vary(self._chance, self.traits.notice_s, _NOTICE_SPREAD)
        seen = [a for a in waiting if a.cued or self._seen_s[a.number] <= now_s]
        # Under the difficult rules the player searches the whole screen for the permitted colour.
        return waiting if seen and view.signs.indicators else seen

    def _read(self, now_s: float, page: Page) -> None:
        self.load = 0.1 if page.buttons else 0.0
        if page.buttons:
            button = pages.choose(page, self._words, self._strains, self.traits, self._chance)
            self._samples.extend(hand.tap(button.box.centre, now_s + self._chance.uniform(0.5, 1.5)))

    def _stroke(self, start_s: float, view: Field, waiting: list[AirplaneView], unfamiliar: float, step: int) -> None:
        chance, traits = self._chance, self.traits
        airplane, airport = self._choose(view, waiting, unfamiliar, step)
        precise = traits.slip == 0
        start = airplane.at if precise else hand.near(airplane.at, 12, chance)
        end = airport if precise else hand.near(airport, 26, chance)
        if chance.uniform() < traits.slip * (1 + unfamiliar):
            slip = chance.uniform()
            if slip < 0.25:
                self._samples.extend(hand.tap(start, start_s))
                return
            if slip < 0.6:
                start = hand.near(start, 90, chance)
            else:  # The finger lifts early.
                share = chance.uniform(0.3, 0.8)
                end = start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
        haste = traits.haste ** (unfamiliar * THINKING_WITH_HELP[step])
        usual_s = traits.stroke_s * haste * (max(distance(start, end), 50) / 600) ** 0.5
        duration_s = max(0.12, vary(chance, usual_s, traits.unevenness * (1 + 0.4 * unfamiliar)))
        self._samples.extend(hand.draw(start, end, start_s, duration_s, traits.bow * normal(chance), chance))

    def _choose(
        self, view: Field, waiting: list[AirplaneView], unfamiliar: float, step: int
    ) -> tuple[AirplaneView, Position]:
        chance, signs = self._chance, view.signs
        if not signs.indicators:
            airplane = waiting[0]
            nearest = min(view.airports, key=lambda airport: distance(airport, airplane.at))
            return airplane, nearest
        permitted = next(colour for colour in COLOURS if all(shown != colour for _, shown in signs.indicators))
        allowed = [airplane for airplane in waiting if airplane.colour == permitted]
        barred = [airplane for airplane in waiting if airplane.colour != permitted]
        mistaken = barred and step == NONE and chance.uniform() < self.traits.colour_mistake * unfamiliar
        airplane = chance.pick(barred) if mistaken else allowed[0] if step >= GUIDE else chance.pick(allowed)
        lured = chance.uniform() < self.traits.lure * unfamiliar * LURE_WITH_HELP[step]
        return airplane, view.airports[(signs.inks if lured else signs.words).index(airplane.colour)]
