"""Pages that only tell, wait or ask for one choice."""

import math

from adaptation.ticks import TICK_HZ
from game.activity import Activity, Context
from game.screens.screen import LEAD, LEFT, MIDDLE, RIGHT, TITLE, Screen
from game.view import Box, Figure, Label, Page
from levels.level import HEIGHT
from levels.plan import Block

_REST_HINT_S = 5
_HEADLINE, _LINE = Box(160, 360, 1600, 130), Box(260, 500, 1400, 200)


class Instructions(Screen):
    def compose(self) -> Page:
        text = self.context.text
        labels = [Label(text("instructions_title"), TITLE, "title"), Label(text("instructions_text"), LEAD)]
        figures = [
            Figure("arrow", (440, 650), to=(860, 650)),
            Figure("airplane", (380, 650)),
            Figure("airport", (MIDDLE + 20, 650)),
            Figure("assigned", (1420, 650)),
            Figure("right", (1550, 650)),
        ]
        return self.page("instructions", labels, [self.button("start")], figures)


class Notice(Screen):
    def notice(self, name: str, *buttons: str) -> Page:
        text = self.context.text
        labels = [Label(text(f"{name}_title"), _HEADLINE, "title"), Label(text(f"{name}_text"), _LINE)]
        if len(buttons) == 1:
            return self.page(name, labels, [self.button(buttons[0])])
        return self.page(name, labels, [self.button(buttons[0], LEFT, False), self.button(buttons[1], RIGHT)])


class Break(Notice):
    def compose(self) -> Page:
        return self.notice("break", "continue")


class End(Notice):
    def compose(self) -> Page:
        return self.notice("end", "close")


class Pause(Notice):
    """Laid over a block. Ending the session takes two taps, in two different places."""

    def __init__(self, context: Context, block: Block, reason: str) -> None:
        super().__init__(context, block, "")
        self._reason, self._confirming = reason, False

    def step(self) -> None:
        self.tick += 1  # It lasts until it is answered, however short the block under it.

    def compose(self) -> Page:
        if self._confirming:
            return self.notice("quit", "back", "quit_yes")
        page = self.notice(self._reason, "quit", "continue")
        # Only the experimenter ends the experimenter's pause. The subject may still leave the study.
        return page._replace(buttons=page.buttons[:1]) if self._reason == "held" else page

    def tap(self, button: str) -> None:
        self._confirming, self.done = button == "quit", button == "continue"
        if button == "quit_yes":
            self.context.request = "quit"


class Countdown(Activity):
    """The same before every scored game, so that it gives no level away."""

    def view(self) -> Page:
        blocks = self.context.plan.blocks
        key = "get_ready_practice" if blocks[blocks.index(self.block) + 1].practice else "get_ready"
        left_s = math.ceil((self.block.ticks - self.tick) / TICK_HZ)
        labels = (Label(self.context.text(key), _HEADLINE, "title"), Label(str(left_s), _LINE, "number"))
        return Page("countdown", self.context.palette, labels)


class Rest(Activity):
    def view(self) -> Page:
        hint = (Label(self.context.text("rest"), LEAD),) if self.tick < _REST_HINT_S * TICK_HZ else ()
        return Page("rest", self.context.palette, hint, (), (Figure("fixation", (MIDDLE, HEIGHT / 2)),))
