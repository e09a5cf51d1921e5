"""A game's probes as they run: when each is due, what is on the screen, and how each prompt ends."""

from collections.abc import Sequence
from dataclasses import dataclass

from adaptation.chance import Chance
from adaptation.loop import AdaptiveLoop
from adaptation.ticks import TICK_HZ, ticks
from game.activity import Context
from game.contacts import Contacts
from game.overlay import layout
from game.view import Box, Page, Panel
from holdshort_base.parts.part import Part
from levels.airfield.airfield import Airfield
from levels.events import Outcome, ResponseRecord
from levels.language import PALETTES, Translated
from levels.probes.checked import CheckedProbe
from levels.probes.probe import Place, Prompt, Response
from levels.rules import Signs
from levels.traffic import Airplane

_LINGER_TICKS = 18  # An answered card shows its answer this long, and so takes the second half of a double tap.
_BOUNCE_S = 0.25  # A second response to the lamp within this time is the same one.
_STROKE_TICKS = ticks(3)  # How long a page waits for the finger to lift.


class SeenField:
    """All that a probe is told of the game."""

    def __init__(self, airfield: Airfield, palette: str, chance: Chance) -> None:
        self._airfield, self._palette, self.chance = airfield, palette, chance
        self.signs_seen_from = 0  # A tick.

    @property
    def tick(self) -> int:
        return self._airfield.tick

    @property
    def time_s(self) -> float:
        return self._airfield.time_s

    @property
    def waiting(self) -> Sequence[Airplane]:
        return tuple(self._airfield.waiting)

    @property
    def signs(self) -> Signs:
        return self._airfield.rules.signs

    @property
    def signs_seen(self) -> bool:
        return self._airfield.tick >= self.signs_seen_from

    @property
    def help_step(self) -> int:
        return self._airfield.help_step

    def colour_word(self, colour: int | None) -> str:
        return "white" if colour is None else PALETTES[self._palette][colour]


@dataclass
class _Scheduled:
    probe: CheckedProbe
    chance: Chance  # For its times alone, so that they do not depend on what it asks.
    due: int = 0

    def wait_from(self, tick: int) -> None:
        self.due = tick + max(1, ticks(self.probe.wait_s(self.chance.uniform(-1, 1))))


@dataclass
class _Trial:
    probe: CheckedProbe
    prompt: Prompt
    number: int
    shown: int  # The session's tick from which it is on the screen.
    view: Panel | Page
    later: list[Prompt]  # Of a page: what it asks next.


class Probing:
    """Each place shows one prompt at a time, and a page waits until no other prompt is open."""

    def __init__(
        self,
        context: Context,
        parts: Sequence[Part],
        seed: str,
        length: int,
        airfield: Airfield,
        contacts: Contacts,
        loop: AdaptiveLoop,
    ) -> None:
        self._context, self._length = context, length
        self._airfield, self._contacts, self._loop = airfield, contacts, loop
        self._probes: list[_Scheduled] = []
        self._fields = [SeenField(airfield, context.palette, Chance(seed, "probe", at)) for at in range(len(parts))]
        self._words = airfield.rules.signs.words
        for at, (part, field) in enumerate(zip(parts, self._fields, strict=True)):
            self._probes.append(scheduled := _Scheduled(CheckedProbe(part, field), Chance(seed, "probe times", at)))
            scheduled.wait_from(0)
        self._probes.sort(key=lambda scheduled: scheduled.probe.place != "page")  # Or a busy lamp could keep it out.
        self._lamp = next((one.probe for one in self._probes if one.probe.place == "lamp"), None)
        self._dark, self._lit = layout.lamp(False), layout.lamp(True)
        self._open: dict[Place, _Trial] = {}
        self._answered: tuple[Panel, int] | None = None  # A card, and the session's tick until which it lingers.
        self._count, self._lamp_s = 0, -1.0

    @property
    def page(self) -> Page | None:
        """What is asked while the game stands still."""
        trial = self._open.get("page")
        return trial.view if trial and isinstance(trial.view, Page) else None

    @property
    def asks(self) -> bool:
        """Whether a card waits for its answer."""
        return "panel" in self._open

    def state(self) -> object:
        return self._count, list(self._open)

    def panels(self) -> list[Panel]:
        panels, now = [], self._context.tick
        if self._lamp:
            trial = self._open.get("lamp")
            panels.append(self._lit if trial and now - trial.shown < ticks(trial.prompt.lit_s) else self._dark)
        if (trial := self._open.get("panel")) and isinstance(trial.view, Panel):
            panels.append(trial.view)
        elif self._answered:
            panels.append(self._answered[0])
        return panels

    def age_ticks(self, place: Place) -> int | None:
        """How long the prompt in this place has been on the screen."""
        return self._context.tick - self._open[place].shown if place in self._open else None

    def step(self) -> None:
        now, tick = self._context.tick, self._airfield.tick
        if (words := self._airfield.rules.signs.words) != self._words:
            self._words = words
            for field in self._fields:
                field.signs_seen_from = tick + ticks(self._context.plan.play.reading_s)
        if self._answered and now >= self._answered[1]:
            self._answered = None
        if self._open:
            for place, trial in list(self._open.items()):
                if (now + 1 - trial.shown) / TICK_HZ > trial.prompt.within_s:
                    self._end(place, "missed")
        for scheduled in self._probes:
            if tick >= scheduled.due and self._is_free(scheduled):
                scheduled.wait_from(tick)
                self._ask(scheduled.probe)

    def answer(self, place: Place, choice: int, t_s: float) -> None:
        """`t_s` is in session seconds."""
        if place == "lamp":
            last_s, self._lamp_s = self._lamp_s, t_s
            if self._lamp and place not in self._open and t_s - last_s > _BOUNCE_S:
                self._context.log.append(_record(None, self._lamp.kind, "lamp", "unprompted"))
        if not (trial := self._open.get(place)):
            return
        response_s = round(t_s - trial.shown / TICK_HZ, 5)
        if response_s < trial.prompt.earliest_s:
            self._end(place, "early", response_s=response_s)
        elif place == "lamp":
            self._end(place, "hit", response_s=response_s)
        else:
            if isinstance(trial.view, Panel):
                shown = layout.card(self._context, trial.prompt, trial.view.box, choice)
                self._answered = shown._replace(name=""), self._context.tick + _LINGER_TICKS
            self._end(place, "answered", choice, response_s)

    def cancel(self) -> None:
        """A pause, or the end of the game, is nobody's miss."""
        self._answered = None
        for place, trial in list(self._open.items()):
            trial.later.clear()
            self._end(place, "cancelled")

    def _is_free(self, scheduled: _Scheduled) -> bool:
        place = scheduled.probe.place
        if place in self._open or "page" in self._open or (self._answered and place != "lamp"):
            return False
        if place != "page":
            return True
        return not self._open and (not self._contacts.busy or self._airfield.tick >= scheduled.due + _STROKE_TICKS)

    def _ask(self, probe: CheckedProbe) -> None:
        if not (prompts := probe.ask()):
            return
        if probe.place == "page":
            self._contacts.interrupt("probe")
            self._loop.interrupt()
            self._context.log.append({"type": "frozen"})
        elif self._airfield.tick + ticks(prompts[0].within_s) >= self._length:
            return  # Only quick answers would count, if the end of the game cut the slow ones off.
        self._show(probe, prompts)

    def _show(self, probe: CheckedProbe, prompts: list[Prompt]) -> None:
        context, prompt = self._context, prompts[0]
        view: Panel | Page = self._lit
        if probe.place == "page":
            view = layout.page(context, prompt)
        elif probe.place == "panel":
            view = layout.card(context, prompt, self._card_box())
            self._loop.forget_lift()
        self._count += 1
        self._open[probe.place] = _Trial(probe, prompt, self._count, context.tick + 1, view, prompts[1:])
        context.log.append({"type": "probe", "probe": self._count, "kind": probe.kind, "name": prompt.name})

    def _card_box(self) -> Box:
        return layout.freest_card([airplane.position(self._airfield.tick) for airplane in self._airfield.waiting])

    def _end(self, place: Place, outcome: Outcome, choice: int | None = None, response_s: float | None = None) -> None:
        trial = self._open.pop(place)
        probe, prompt = trial.probe, trial.prompt
        record = _record(trial.number, probe.kind, prompt.name, outcome)
        record["response_s"] = response_s
        if choice is not None:
            record["answer"] = _as_recorded(prompt.choices[choice])
        if prompt.right is not None:
            record["right_answer"] = _as_recorded(prompt.choices[prompt.right])
        if outcome != "cancelled" and (place == "lamp" or prompt.right is not None):
            record["correct"] = outcome == "hit" or (choice is not None and choice == prompt.right)
        if values := probe.hear(Response(prompt, outcome, choice, record["correct"], response_s)):
            record["values"] = values
        self._context.log.append(record)
        if place == "panel":
            self._loop.forget_lift()
        elif trial.later:
            self._show(probe, trial.later)
        elif place == "page":
            self._context.log.append({"type": "unfrozen"})


def _record(number: int | None, kind: str, name: str, outcome: Outcome) -> ResponseRecord:
    return {
        "type": "response", "probe": number, "kind": kind, "name": name, "outcome": outcome, "response_s": None,
        "answer": None, "right_answer": None, "correct": None,
    }  # fmt: skip


def _as_recorded(choice: Translated) -> str:
    """The same in every language."""
    return choice if isinstance(choice, str) else next(iter(choice.values()), "")
