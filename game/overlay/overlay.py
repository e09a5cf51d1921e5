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
from game.view import Button, Page, Panel
from levels.airfield.airfield import Airfield
from levels.plan import Block
from levels.traffic import distance

_RIM_PX = 6
_LONGEST_TOUCH_S = 0.5  # A finger that stays longer on the lamp is resting, and keeps the other hand from nothing.


class _Touch(NamedTuple):
    on: Panel | Page
    t_s: float
    between_strokes: bool


class Overlay:
    """A touch gets what is seen under it. A card covers the airplanes; they fly over the lamp and the buttons."""

    def __init__(
        self, context: Context, block: Block, seed: str, airfield: Airfield, contacts: Contacts, loop: AdaptiveLoop,
        requests: Requests | None,
    ) -> None:  # fmt: skip
        self._context, self._airfield, self._contacts, self._loop = context, airfield, contacts, loop
        self.probing = Probing(context, block.probes, seed, block.ticks, airfield, contacts, loop)
        self._requests = requests
        self._touches: dict[int, _Touch | None] = {}  # By contact. None for one that can press nothing.

    def panels(self) -> tuple[Panel, ...]:
        return (*(self._requests.panels() if self._requests else ()), *self.probing.panels())

    def takes(self, sample: Pointer) -> bool:
        if sample.action == "down":
            self._touches.pop(sample.contact, None)
            return self._down(sample)
        if sample.contact not in self._touches:
            return False
        if sample.action == "up" and (touch := self._touches.pop(sample.contact)):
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
        under = next((one for one in self._shown() if isinstance(one, Page) or one.box.holds(x, y)), None)
        if under is None or (isinstance(under, Panel) and self._is_the_fields(under, sample)):
            return False
        self._touches[contact] = _Touch(under, t_s, not self._contacts.busy) if self._settled(under) else None
        if isinstance(under, Panel) and under.style == "lamp":
            self._press(under, under.buttons[0], t_s)
        return True

    def _is_the_fields(self, panel: Panel, sample: Pointer) -> bool:
        if self._contacts.claims(sample):
            return True
        if panel.style == "card":  # One that has only just come was not what the finger was aiming at.
            return self.probing.asks and not self._settled(panel)
        airfield, at = self._airfield, (sample.x, sample.y)
        disc_px = airfield.level.airplanes.radius_px + _RIM_PX
        return any(distance(airplane.position(airfield.tick), at) <= disc_px for airplane in airfield.waiting)

    def _settled(self, shown: Panel | Page) -> bool:
        """What has just changed takes no press, so that a double tap does not answer it."""
        if isinstance(shown, Page) or shown.style == "card":
            return (self.probing.age_ticks("page" if isinstance(shown, Page) else "panel") or 0) >= SETTLE_TICKS
        return shown.style == "lamp" or bool(
            self._requests and self._context.tick - self._requests.since >= SETTLE_TICKS
        )

    def _up(self, touch: _Touch, sample: Pointer) -> None:
        if isinstance(touch.on, Panel) and touch.on.style == "lamp":
            if touch.between_strokes and not self._contacts.busy:
                self._loop.excuse(min(max(sample.t - touch.t_s, 0.0), _LONGEST_TOUCH_S))
        elif any(one is touch.on for one in self._shown()):
            for button in touch.on.buttons:
                if button.box.holds(sample.x, sample.y):
                    self._press(touch.on, button, sample.t)
                    return

    def _press(self, shown: Panel | Page, button: Button, t_s: float) -> None:
        if isinstance(shown, Page):
            self.probing.answer("page", int(button.id), t_s)
        elif shown.style != "buttons":
            self.probing.answer("lamp" if shown.style == "lamp" else "panel", int(button.id), t_s)
        elif self._requests:
            self._requests.press(button.id)
