"""Which touches and keys belong to a probe or a button for help. The airfield never sees those."""

from typing import NamedTuple

from adaptation.loop import AdaptiveLoop
from adaptation.ticks import TICK_HZ
from game.activity import Context
from game.contacts import Contacts
from game.inputs import Key, Pointer
from game.overlay.probing import Probing
from game.overlay.requests import Requests
from game.screens.screen import SETTLE_TICKS
from game.view import Box, Button, Page, Panel
from levels.airfield.airfield import Airfield
from levels.plan import Block
from levels.probes.probe import Place

_PLACES: dict[str, Place] = {"page": "page", "card": "panel", "lamp": "lamp"}  # The buttons for help have none.
_LONGEST_TOUCH_S = 0.5  # A finger that stays longer on the lamp is resting, and keeps the other hand from nothing.


class _Touch(NamedTuple):
    on: Panel | Page
    t_s: float
    button: Button | None  # Where it landed.
    between_strokes: bool
    shared: bool  # It has taken an airplane too, and is a stroke unless it proves to be a tap.


class Overlay:
    """A card covers the airplanes. They fly over the lamp and the buttons, where a tap presses and a drag guides."""

    def __init__(
        self, context: Context, block: Block, seed: str, airfield: Airfield, contacts: Contacts, loop: AdaptiveLoop,
        requests: Requests | None,
    ) -> None:  # fmt: skip
        self._context, self._airfield, self._contacts, self._loop = context, airfield, contacts, loop
        self.probing = Probing(context, block.probes, seed, block.ticks, airfield, contacts, loop)
        self._requests = requests
        self._touches: dict[int, _Touch | None] = {}  # By contact. None for one that can press nothing.
        self._pressed: tuple[Box, int] | None = None  # The last answer's button, and the session's tick.

    def panels(self) -> tuple[Panel, ...]:
        return (*(self._requests.panels() if self._requests else ()), *self.probing.panels())

    def takes(self, sample: Pointer) -> bool:
        if sample.action == "down":
            self._touches.pop(sample.contact, None)
            return self._down(sample)
        if sample.contact not in self._touches:
            return False
        touch = self._touches.pop(sample.contact) if sample.action == "up" else self._touches[sample.contact]
        if touch and touch.shared and not self._contacts.forget_tap(sample):
            return False
        if touch and sample.action == "up":
            self._up(touch, sample)
        return True

    def could_take(self, key: str) -> bool:
        return self._button_for(key) is not None

    def on_key(self, key: Key) -> None:
        if (found := self._button_for(key.text)) and self._settled(found[0]):
            self._press(*found, (self._context.tick + 0.5) / TICK_HZ if key.t is None else key.t)

    def interrupt(self, cause: str) -> None:
        if cause != "blur":  # A window that loses the focus is still seen, and still gets its touches.
            self._touches.clear()
            self.probing.cancel()

    def _shown(self) -> tuple[Panel | Page, ...]:
        return (page,) if (page := self.probing.page) else self.panels()

    def _button_for(self, key: str) -> tuple[Panel | Page, Button] | None:
        return next(((one, button) for one in self._shown() for button in one.buttons if button.key == key), None)

    def _down(self, sample: Pointer) -> bool:
        _, contact, t_s, x, y = sample
        if self._pressed and self._pressed[0].holds(x, y) and self._context.tick - self._pressed[1] < SETTLE_TICKS:
            self._touches[contact] = None  # The second half of a double tap, whatever lies there by now.
            return True
        under = next((one for one in self._shown() if isinstance(one, Page) or one.box.holds(x, y)), None)
        if under is None or (isinstance(under, Panel) and self._is_the_fields(under, sample)):
            return False
        free = not self._contacts.busy
        shared = free and _style(under) in ("lamp", "buttons") and self._airfield.airplane_at((x, y)) is not None
        touch = _Touch(under, t_s, _button_at(under, sample), free, shared)
        self._touches[contact] = touch if self._settled(under) else None
        if _style(under) == "lamp" and not shared:
            self._press(under, under.buttons[0], t_s)
        return not shared

    def _is_the_fields(self, panel: Panel, sample: Pointer) -> bool:
        """What has only just come was not what the finger was aiming at."""
        return self._contacts.claims(sample) or bool(panel.name and not self._settled(panel))

    def _settled(self, shown: Panel | Page) -> bool:
        """What has just changed takes no press, so that a double tap does not answer it."""
        if (place := _PLACES.get(_style(shown))) is None:
            return bool(self._requests and self._context.tick - self._requests.since >= SETTLE_TICKS)
        return place == "lamp" or (self.probing.age_ticks(place) or 0) >= SETTLE_TICKS

    def _up(self, touch: _Touch, sample: Pointer) -> None:
        style, button = _style(touch.on), _button_at(touch.on, sample)
        if style == "lamp":
            if touch.shared:
                self._press(touch.on, touch.on.buttons[0], touch.t_s)
            if touch.between_strokes and not self._contacts.busy:
                self._loop.excuse(min(max(sample.t - touch.t_s, 0.0), _LONGEST_TOUCH_S))
        # A finger may slide along a card's scale. Elsewhere that is a stroke that came too late, and no answer.
        elif button and (style == "card" or button == touch.button) and any(one is touch.on for one in self._shown()):
            self._pressed = button.box, self._context.tick
            self._press(touch.on, button, sample.t)

    def _press(self, shown: Panel | Page, button: Button, t_s: float) -> None:
        if place := _PLACES.get(_style(shown)):
            self.probing.answer(place, int(button.id), t_s)
        elif self._requests:
            self._requests.press(button.id)


def _style(shown: Panel | Page) -> str:
    return "page" if isinstance(shown, Page) else shown.style


def _button_at(shown: Panel | Page, sample: Pointer) -> Button | None:
    return next((button for button in shown.buttons if button.box.holds(sample.x, sample.y)), None)
