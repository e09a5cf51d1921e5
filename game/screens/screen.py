"""A block made of pages with buttons, and the layout that they share."""

from game.activity import Activity, Context
from game.inputs import Key, Pointer
from game.view import LINE_SIZES, Box, Button, Figure, Label, Page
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
# The keys that write nothing reach the engine as control characters.
KEY_NAMES = {
    "\b": "Backspace", "\r": "Enter", "\n": "Enter", "\x11": "Left", "\x12": "Right", "\x13": "Up", "\x14": "Down",
    "\x15": "PageUp", "\x16": "PageDown",
}  # fmt: skip
STEPS = {"Left": -1, "Up": -1, "Right": 1, "Down": 1}
_SHORTCUTS = {"Enter": ("next", "start", "continue"), "PageDown": ("next",), "PageUp": ("back",)}
_SLID_ON = ("step", "key")  # Where the finger lifts counts.
_SAME_PAGE = (*_SLID_ON, "option", "tick")
_NEVER_MIRRORED = ("key", "figure")  # Keyboards and the game's pieces lie the same way in every language.
_OPPOSITES = {"Left": "Right", "Right": "Left"}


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
        if self.context.plan.pages.from_right:
            labels = [own if own.style in LINE_SIZES else own._replace(box=own.box.mirrored) for own in labels]
            buttons = [own if own.style in _NEVER_MIRRORED else own._replace(box=own.box.mirrored) for own in buttons]
        return Page(name, self.context.palette, tuple(labels), tuple(buttons), tuple(figures or ()))

    def button(self, key: str, box: Box = FORWARD, primary: bool = True, enabled: bool = True) -> Button:
        return Button(key, box, self.context.text(key), "primary" if primary else "plain", enabled=enabled)

    def typed(self, key: str) -> bool:
        """Let a key change the answer on this page. False if it does not."""
        return False

    def button_for(self, key: str) -> Button | None:
        """The button that a key presses. None agrees to anything, or ends the session."""
        return next((b for b in self.view().buttons if b.enabled and b.id in _SHORTCUTS.get(key, ())), None)

    def on_pointer(self, sample: Pointer) -> None:
        if sample.action == "move":
            return
        under = self._under(sample.x, sample.y)
        pressed = self._pressed.pop(sample.contact, None)
        if under is None or self.done:
            return
        if sample.action == "down":
            if self._settled:
                self._pressed[sample.contact] = under
        elif pressed and (pressed.id == under.id or (pressed.style == under.style and under.style in _SLID_ON)):
            self._press(under)

    def on_key(self, key: Key) -> None:
        for name in (KEY_NAMES.get(character, character) for character in key.text):
            if self.done:
                return
            name = _OPPOSITES.get(name, name) if self.context.plan.pages.from_right else name
            if self.typed(name):
                self._page, self._shown_at = None, -SETTLE_TICKS  # Whoever answers has seen the page.
            elif self._settled and (button := self.button_for(name)):
                self._press(button)

    @property
    def _settled(self) -> bool:
        return self.tick - self._shown_at >= SETTLE_TICKS

    def _under(self, x: float, y: float) -> Button | None:
        return next((b for b in self.view().buttons if b.enabled and b.box.holds(x, y)), None)

    def _press(self, button: Button) -> None:
        self.context.log.append({"type": "tap", "page": self.view().name, "button": button.id})
        if button.style != "key":  # A typist's next finger lands before the last has lifted.
            self._pressed.clear()
        self.tap(button.id)
        if not self.done:
            self._page = None
            self._shown_at = self._shown_at if button.style in _SAME_PAGE else self.tick

    def interrupt(self, cause: str) -> None:
        self._pressed.clear()

    def state(self) -> object:
        return self.tick, self.view().name
