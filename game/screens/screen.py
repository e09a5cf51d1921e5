"""A block made of pages with buttons, and the layout that they share."""

from game.activity import Activity, Context
from game.inputs import Pointer
from game.view import Box, Button, Figure, Label, Page
from levels.level import WIDTH
from levels.plan import Block

MIDDLE = WIDTH / 2
HEADING = Box(160, 36, 1600, 56)
TITLE = Box(160, 96, 1600, 110)
LEAD = Box(210, 210, 1500, 200)  # Text above a picture.
PROSE = Box(260, 230, 1400, 640)
FORWARD = Box.around(MIDDLE, 970, 460, 116)
LEFT, RIGHT = Box.around(MIDDLE - 280, 970, 460, 116), Box.around(MIDDLE + 280, 970, 460, 116)
SETTLE_TICKS = 18  # A new page ignores touches this long, so that a double tap does not answer it.


class Screen(Activity):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        self._page: Page | None = None
        self._shown_at = 0
        self._pressed: dict[int, Button] = {}

    def compose(self) -> Page:
        raise NotImplementedError

    def tap(self, button: str) -> None:
        self.done = True

    def view(self) -> Page:
        self._page = self._page or self.compose()
        return self._page

    def page(self, name: str, labels: list[Label], buttons: list[Button], figures: list[Figure] | None = None) -> Page:
        return Page(name, self.context.palette, tuple(labels), tuple(buttons), tuple(figures or ()))

    def button(self, key: str, box: Box = FORWARD, primary: bool = True, enabled: bool = True) -> Button:
        return Button(key, box, self.context.text(key), "primary" if primary else "plain", enabled=enabled)

    def on_pointer(self, sample: Pointer) -> None:
        if sample.action == "move":
            return
        under = next((b for b in self.view().buttons if b.enabled and b.box.holds(sample.x, sample.y)), None)
        pressed = self._pressed.pop(sample.contact, None)
        if under is None or self.done:
            return
        if sample.action == "down":
            if self.tick - self._shown_at >= SETTLE_TICKS:
                self._pressed[sample.contact] = under
        elif pressed and (pressed.id == under.id or pressed.style == under.style == "step"):  # A scale can be slid on.
            self.context.log.append({"type": "tap", "page": self.view().name, "button": under.id})
            self._pressed.clear()
            self.tap(under.id)
            if not self.done:
                self._page = None
                self._shown_at = self._shown_at if under.style == "step" else self.tick

    def interrupt(self, cause: str) -> None:
        self._pressed.clear()

    def state(self) -> object:
        return self.tick, self.view().name
