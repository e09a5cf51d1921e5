"""How a simulated player answers probes and uses the buttons for help, with the hand that also draws.

All of it is assumed. Nothing here depends on whether help is shown, except through what is seen and the strain.
"""

from collections.abc import Mapping
from typing import NamedTuple

from adaptation.chance import Chance
from game.players.manners import Habits
from game.players.traits import Traits, normal, vary
from game.view import AirplaneView, Button, Field, Page, Panel
from levels.language import PALETTES
from levels.level import WIDTH
from levels.traffic import Position

_LAMP_S, _CARD_S, _PAGE_S = 0.55, 1.6, 2.2  # The median time to see, decide and touch, for the median person.
_USUAL_REACTION_S = 0.75
_STRAIN_SLOWS, _LAPSES, _STRAIN_LAPSES = 0.3, 0.02, 0.08
_COMPLACENCY_SLOWS, _COMPLACENCY_LAPSES = 0.5, 0.15
_COUNT_ERROR, _RECALLED = 0.15, 0.8  # A count's error as a share of it; the chance to recall a side or a word.
_ASKS_AFTER_S, _DISMISSES_AFTER_S = (3.0, 15.0), (5.0, 25.0)


class Mind(NamedTuple):
    """How the player stands, as of their last look at the airplanes."""

    unfamiliar: float = 0.0
    strain: float = 0.0
    trust: float = 0.5  # The share of recent advice that they saw to be right.


class SideTasks:
    """They have a chance of their own, so that play without probes is the same with or without this."""

    def __init__(self, traits: Traits, seed: str, words: Mapping[str, str], habits: Habits) -> None:
        self._traits, self._habits, self._chance = traits, habits, Chance(seed, "side tasks")
        self._words = words
        self._quickness = (traits.reaction_s / _USUAL_REACTION_S) ** 0.5
        self._met: set[str] = set()  # The styles of the prompts that are showing, and have had their response.
        self._field: Field | None = None
        self._known: list[AirplaneView] = []
        self._wish: tuple[bool, float] | None = None  # Whether they want help, and when they will act on that.

    def on_field(
        self, now_s: float, view: Field, known: list[AirplaneView], mind: Mind, hand_free: bool
    ) -> tuple[Position, float] | None:
        """Where they touch next, and after how long. `known` are the waiting airplanes that they are aware of."""
        self._field, self._known = view, known
        showing: dict[str, Panel] = {
            p.style: p for p in view.panels or () if p.name and (p.style != "lamp" or p.buttons[0].selected)
        }
        self._met &= showing.keys()
        for style, usual_s in (("lamp", _LAMP_S), ("card", _CARD_S)):
            if (panel := showing.get(style)) and style not in self._met:
                self._met.add(style)
                if self._chance.uniform() >= self._lapses(mind):
                    button = panel.buttons[0] if style == "lamp" else self._rate(panel, mind)
                    return button.box.centre, self._time_s(usual_s, mind)
        if hand_free and (panel := showing.get("buttons")) and (wanted := self._about_help(now_s, panel, mind)):
            return wanted.box.centre, self._time_s(_LAMP_S, mind)
        return None

    def on_page(self, page: Page, mind: Mind) -> tuple[Position, float]:
        """From memory of the last look."""
        chance, known, recalled = self._chance, self._known, self._chance.uniform() < self._recall
        button = chance.pick(page.buttons)
        if page.name == "probe-count" and all(one.text.isdigit() for one in page.buttons):
            count = len(known) * (1 + _COUNT_ERROR * (1 + self._habits.complacency) * normal(chance))
            button = min(page.buttons, key=lambda one: abs(int(one.text) - count))
        elif page.name == "probe-side" and known and recalled:
            button = page.buttons[-1 if known[0].at[0] >= WIDTH / 2 else 0]
        elif (
            page.name == "probe-word" and self._field and recalled and (word := self._field.signs.words[1]) is not None
        ):
            name = self._words[PALETTES[page.palette][word]]
            button = next((one for one in page.buttons if one.text == name), button)
        return button.box.centre, max(0.5, self._time_s(_PAGE_S, mind))

    @property
    def _recall(self) -> float:
        return _RECALLED * (1 - _COMPLACENCY_SLOWS * self._habits.complacency)

    def _lapses(self, mind: Mind) -> float:
        lapses = _LAPSES + _STRAIN_LAPSES * mind.strain + _COMPLACENCY_LAPSES * self._habits.complacency
        return lapses if self._traits.slip else 0.0

    def _time_s(self, usual_s: float, mind: Mind) -> float:
        slowness = (1 + _STRAIN_SLOWS * mind.strain) * (1 + _COMPLACENCY_SLOWS * self._habits.complacency)
        return vary(self._chance, usual_s * self._quickness * slowness, 0.25 if self._traits.slip else 0.0)

    def _rate(self, panel: Panel, mind: Mind) -> Button:
        """They cannot read, so they guess at a lab's own question."""
        if panel.name not in ("workload", "trust"):
            return self._chance.pick(panel.buttons)
        share = mind.trust if panel.name == "trust" else 0.06 + 0.5 * mind.strain + 0.04 * min(len(self._known), 10)
        share += (self._traits.workload_bias + 8 * normal(self._chance)) / 100
        return panel.buttons[round(min(max(share, 0), 1) * (len(panel.buttons) - 1))]

    def _about_help(self, now_s: float, panel: Panel, mind: Mind) -> Button | None:
        """They want help while the rules are unfamiliar, and take a while to act on that."""
        wants = self._habits.sees_help and (mind.unfamiliar > 0 or self._habits.keeps_help)
        if panel.name == "offer":
            return panel.buttons[0 if wants else 1]
        if wants == (panel.name == "stop"):
            self._wish = None
        elif self._wish is None or self._wish[0] != wants:
            self._wish = wants, now_s + self._chance.uniform(*(_ASKS_AFTER_S if wants else _DISMISSES_AFTER_S))
        return panel.buttons[0] if self._wish and now_s >= self._wish[1] else None
