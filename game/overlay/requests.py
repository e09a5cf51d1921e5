"""Help that the subject controls. The detector runs as ever, and its decisions are recorded as advice."""

from adaptation.loop import AdaptiveLoop
from adaptation.situation import NONE
from adaptation.ticks import ticks
from game.activity import Context
from game.overlay import layout
from game.view import Panel
from levels.events import RequestAction


class Requests:
    """Requested help lasts until it is dismissed. Offered help also ends when the detector's advice does."""

    def __init__(self, context: Context, loop: AdaptiveLoop) -> None:
        self._context, self._loop, self._offers = context, loop, context.plan.assist == "offered"
        self._panels = {name: layout.help_buttons(context, name) for name in ("ask", "offer", "stop")}
        self.showing: str | None = None if self._offers else "ask"
        self.since = context.tick  # The session's tick at which the buttons last changed.
        self._next_offer = 0

    @property
    def step(self) -> int:
        """The help in force."""
        if self.showing != "stop":
            return NONE
        return self._loop.decision.step if self._offers else self._context.plan.help.always_step

    def panels(self) -> list[Panel]:
        return [self._panels[self.showing]] if self.showing else []

    def follow_advice(self) -> None:
        if not self._offers:
            return
        if self._loop.decision.step == NONE:
            if self.showing == "offer":
                self._change(None, "withdrawn")
            self.showing = None
        elif self.showing is None and self._loop.now.tick >= self._next_offer:
            self._change("offer", "offered")

    def press(self, button: str) -> None:
        self._loop.forget_lift()  # The hand went to a button, so the wait for the next stroke is no delay.
        if button == "yes":
            self._change("stop", "accepted" if self._offers else "asked")
        else:
            self._next_offer = self._loop.now.tick + ticks(self._context.plan.help.offer_again_s)
            self._change(None if self._offers else "ask", "refused" if self.showing == "offer" else "dismissed")

    def _change(self, showing: str | None, action: RequestAction) -> None:
        self.showing, self.since = showing, self._context.tick
        self._context.log.append({"type": "request", "action": action, "belief": self._loop.belief})
