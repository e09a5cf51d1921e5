"""A simulated player: look, think, then draw."""

import math
from collections import deque
from collections.abc import Callable, Mapping

from adaptation.chance import Chance
from adaptation.policy import CUE, GUIDE, NONE
from adaptation.ticks import TICK_HZ
from game.inputs import Input, Pointer
from game.players import hand, pages
from game.players.manners import Habits, Manner
from game.players.side_tasks import Mind, SideTasks
from game.players.traits import LEARNING_S, LURE_WITH_HELP, THINKING_WITH_HELP, Traits, normal, vary
from game.view import AirplaneView, Field, Page, Solution, View
from levels.rules import AIRPORTS
from levels.traffic import Position, distance

_GLANCE_S = 0.1  # How often an idle player looks at the screen.
_LAST_LOOK_S = 0.25  # The signs are read for the last time this long before the touch.
_EASY_LOAD = 0.3
_NOTICE_SPREAD = 0.08
_REACH_S = 0.25  # From the end of a stroke to a probe.
_TRUST_S = 20.0  # The time constant with which trust follows the advice.


class Player:
    def __init__(self, traits: Traits, seed: str, words: Mapping[str, str], manner: Manner = "usual") -> None:
        self.traits, self._words, self._habits = traits, words, Habits(manner, seed)
        self._slowness = 1.0
        self.load = 0.0  # What the body responds to: 0 at rest, 1 at first sight of the difficult rules.
        self._chance = Chance(seed, "play")
        self._samples: deque[Pointer] = deque()
        self._wake_s = self._looked_s = 0.0
        self._thought = False
        self._difficult_s = 0.0
        self._strains: list[float] = []
        self._time_left = 0.0
        self._seen_s: dict[int, float] = {}  # When each airplane is noticed.
        self._side_tasks, self._mind = SideTasks(traits, seed, words, self._habits), Mind()
        self._glance_s = math.inf  # When they next look out for probes. Never, in a game that has none.

    def act(self, tick: int, look: Callable[[], View]) -> list[Input]:
        """The pointer samples that fall in this tick."""
        end_s = (tick + 1) / TICK_HZ
        if end_s > self._glance_s:
            self._glance(tick / TICK_HZ, look())
        if not self._samples and end_s > self._wake_s:
            self._decide(tick / TICK_HZ, look())
        due: list[Pointer] = []
        for samples in (self._samples, self._habits.stray):
            while samples and samples[0].t < end_s:
                due.append(samples.popleft())
        return [*sorted(due, key=lambda sample: sample.t)] if due else []

    def _glance(self, now_s: float, view: View) -> None:
        """Even in mid-thought or mid-stroke. The hand finishes what it has begun, and then goes to the probe."""
        if isinstance(view, Page) or view.panels is None:
            self._glance_s = math.inf
            return
        self._glance_s = now_s + _GLANCE_S
        waiting = [airplane for airplane in view.airplanes if not airplane.assigned]
        known = waiting if self._mind.unfamiliar else [a for a in waiting if self._has_seen(a, now_s)]
        if touch := self._side_tasks.on_field(now_s, view, known, self._mind, hand_free=not self._samples):
            at, after_s = touch
            self._samples.extend(
                hand.tap(at, max(now_s + after_s, self._samples[-1].t + _REACH_S if self._samples else 0))
            )
            self._wake_s = max(self._wake_s, self._samples[-1].t)

    def _decide(self, now_s: float, view: View) -> None:
        elapsed_s, self._looked_s = now_s - self._looked_s, now_s
        self._wake_s = now_s + _GLANCE_S
        if isinstance(view, Page):
            self._read(now_s, view)
            return
        if view.panels is not None:
            self._glance_s = min(self._glance_s, now_s + _GLANCE_S)
        if view.time_left > self._time_left:  # A new game.
            self._thought = False
            self._strains.append(0.0)
            self._seen_s.clear()
        self._time_left = view.time_left
        habits = self._habits
        if rest_s := habits.play_on(now_s, elapsed_s, view):
            self._wake_s, self._thought = now_s + rest_s, False
            return
        self._slowness = habits.slowness(practising=len(self._strains) == 1)
        step = (
            NONE
            if not habits.sees_help
            else GUIDE
            if view.route
            else CUE
            if any(a.cued for a in view.airplanes)
            else NONE
        )
        solution, unfamiliar = view.solve() if view.solve else Solution(0.0, {}), 0.0
        learning = habits.lean_on_help(step != NONE, elapsed_s)
        misleads = step != NONE and _misleads(view, solution)
        step = NONE if misleads else step  # They see through it, and are as well off as without.
        if solution.difficulty and habits.understands:
            self._difficult_s += learning * elapsed_s
            learnt = self.traits.learnable * (1 - math.exp(-self._difficult_s / LEARNING_S))
            unfamiliar = solution.difficulty * (1 - learnt)
        strain = unfamiliar * THINKING_WITH_HELP[step]
        self.load = _EASY_LOAD + (1 - _EASY_LOAD) * strain
        self._strains[-1] += (strain - self._strains[-1]) * min(1.0, elapsed_s / 15)
        trust = self._mind.trust
        if misleads or step:
            trust += ((not misleads) - trust) * min(1.0, elapsed_s / _TRUST_S)
        self._mind = Mind(unfamiliar, strain, trust)
        waiting = self._noticed(now_s, view, searching=unfamiliar > 0)
        if not any(solution.airports.get(airplane.number) for airplane in waiting) and habits.understands:
            waiting = []
        if waiting and self._thought:
            misled = misleads and habits.trusts_blindly()
            chosen = (
                _as_advised(view, self._chance) if misled else self._choose(view, solution, waiting, unfamiliar, step)
            )
            self._stroke(now_s + _LAST_LOOK_S * (self.traits.slip > 0), *chosen, unfamiliar, step)
        elif waiting:
            think_s = vary(self._chance, self.traits.reaction_s, 0.4) + strain * vary(
                self._chance, self.traits.thinking_s, 0.6
            )
            self._wake_s = now_s + self._slowness * think_s - _LAST_LOOK_S
        self._thought = bool(waiting) and not self._thought

    def _noticed(self, now_s: float, view: Field, searching: bool) -> list[AirplaneView]:
        """The unassigned airplanes that the player is aware of."""
        waiting = [airplane for airplane in view.airplanes if not airplane.assigned]
        for airplane in waiting:
            if airplane.number not in self._seen_s:
                self._seen_s[airplane.number] = now_s + self._slowness * vary(
                    self._chance, self.traits.notice_s * (1 + self._habits.complacency), _NOTICE_SPREAD
                )
        for card in (panel.box for panel in view.panels or () if panel.style == "card"):
            waiting = [airplane for airplane in waiting if not card.holds(*airplane.at)]
        seen = [airplane for airplane in waiting if self._has_seen(airplane, now_s)]
        # Under unfamiliar rules the player searches the whole screen for what is permitted.
        return waiting if seen and searching else seen

    def _has_seen(self, airplane: AirplaneView, now_s: float) -> bool:
        return (airplane.cued and self._habits.sees_help) or self._seen_s.get(airplane.number, math.inf) <= now_s

    def _read(self, now_s: float, page: Page) -> None:
        if page.name.startswith("probe-"):
            at, after_s = self._side_tasks.on_page(page, self._mind)
            self._samples.extend(hand.tap(at, now_s + after_s))
            self._looked_s, self._thought = now_s + after_s, False  # No game time passes meanwhile.
            return
        self.load = 0.1 if page.buttons else 0.0
        if page.buttons:
            button = pages.choose(page, self._words, self._strains, self.traits, self._chance)
            self._samples.extend(hand.tap(button.box.centre, now_s + self._chance.uniform(0.5, 1.5)))

    def _stroke(self, start_s: float, airplane: AirplaneView, airport: Position, unfamiliar: float, step: int) -> None:
        chance, traits = self._chance, self.traits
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
        usual_s = self._slowness * traits.stroke_s * haste * (max(distance(start, end), 50) / 600) ** 0.5
        duration_s = max(0.12, vary(chance, usual_s, traits.unevenness * (1 + 0.4 * unfamiliar)))
        self._samples.extend(hand.draw(start, end, start_s, duration_s, traits.bow * normal(chance), chance))
        self._habits.after_stroke(start_s + duration_s)

    def _choose(
        self, view: Field, solution: Solution, waiting: list[AirplaneView], unfamiliar: float, step: int
    ) -> tuple[AirplaneView, Position]:
        chance, signs = self._chance, view.signs

        def nearest(airplane: AirplaneView, airports: list[int]) -> tuple[AirplaneView, Position]:
            places = [view.airports[airport] for airport in airports or AIRPORTS]
            return airplane, min(places, key=lambda place: distance(place, airplane.at))

        if not self._habits.understands:
            return nearest(waiting[0], [a for a in AIRPORTS if a not in solution.airports[waiting[0].number]])
        allowed = [airplane for airplane in waiting if solution.airports[airplane.number]]
        if not unfamiliar:
            return nearest(allowed[0], solution.airports[allowed[0].number])
        barred = [airplane for airplane in waiting if airplane not in allowed]
        mistaken = barred and step == NONE and chance.uniform() < self.traits.colour_mistake * unfamiliar
        airplane = chance.pick(barred) if mistaken else allowed[0] if step >= GUIDE else chance.pick(allowed)
        right = solution.airports[airplane.number]
        by_ink, by_word = (
            [a for a in AIRPORTS if row[a] is not None and row[a] == airplane.colour] for row in signs[:2]
        )
        if chance.uniform() < self.traits.lure * unfamiliar * LURE_WITH_HELP[step]:
            return nearest(airplane, by_ink or [airport for airport in AIRPORTS if airport not in right])
        return nearest(airplane, right or by_word)


def _misleads(view: Field, solution: Solution) -> bool:
    """Whether the help that is shown goes against the rules."""
    cued = [airplane for airplane in view.airplanes if airplane.cued]
    if not all(solution.airports.get(airplane.number) for airplane in cued):
        return True
    return bool(view.route and view.airports.index(view.route[1]) not in solution.airports[_guided(view).number])


def _guided(view: Field) -> AirplaneView:
    cued = [airplane for airplane in view.airplanes if airplane.cued]
    return next((airplane for airplane in cued if airplane.held), cued[0])


def _as_advised(view: Field, chance: Chance) -> tuple[AirplaneView, Position]:
    airplane = _guided(view)
    by_word = [at for at, word in zip(view.airports, view.signs.words, strict=True) if word == airplane.colour]
    return airplane, view.route[1] if view.route else chance.pick(by_word or view.airports)
