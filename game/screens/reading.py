"""Texts of any length: a message, and consent."""

from collections.abc import Sequence

from game.activity import Context
from game.screens.notices import Notice
from game.screens.screen import FORWARD, LEFT, PROSE, RIGHT, TITLE
from game.screens.typesetting import COLUMN, Sheet, count_lines, is_plain, typeset
from game.view import Box, Button, Figure, Label, Page
from levels.plan import Block
from levels.question import Statement

# Apart from the buttons that end the reading, so that tapping on and on agrees to nothing.
_EARLIER, _LATER = Box(90, FORWARD.y, 300, FORWARD.height), Box(1530, FORWARD.y, 300, FORWARD.height)
_TITLE, _COUNT = Box(COLUMN.x, 56, 1140, 96), Box(COLUMN.x + 1160, 76, COLUMN.width - 1160, 64)
_RULE = Figure("rule", (COLUMN.x, 162), to=(COLUMN.x + COLUMN.width, 162))
_SHORT_LINES = 4
_TICK = "tick:"  # Before a statement's id, it names the statement's button.
_TICKING_HINT = COLUMN._replace(y=COLUMN.y - 14, height=56)
_TICKS_TOP, _TICK_GAP_PX = COLUMN.y + 54, 14
_TICK_TYPE, _TICK_LINE_PX, _TICK_MARGINS_PX = 38, 50, (130, 40)  # As the painter draws an option.


class _Reading(Notice):
    def __init__(self, context: Context, block: Block, seed: str, title: str, text: str) -> None:
        super().__init__(context, block, seed)
        self._title, self._text, self._at = title, text, 0
        pages = context.plan.pages
        self._sheets = typeset(text, pages.by_script, pages.from_right) if pages.paginated else ()

    def tap(self, button: str) -> None:
        if button == "back":
            self._at -= 1
        elif self._at < len(self._sheets) - 1:
            self._at += 1
        else:
            self.done = True

    def _sheet(self, name: str, ending: list[Button]) -> Page:
        """`ending` are the last page's buttons."""
        if not self._sheets:
            return self.page(name, [Label(self._title, TITLE, "title"), Label(self._text, PROSE)], ending)
        (lines, bullets), count = self._sheets[self._at], len(self._sheets)
        labels = [Label(self._title, _TITLE, "masthead"), *lines]
        buttons = ending if self._at == count - 1 else [self.button("next", _LATER)]
        if count > 1:
            labels.append(Label(self.context.text("page_number", number=self._at + 1, count=count), _COUNT, "folio"))
            buttons = [self.button("back", _EARLIER, False, enabled=self._at > 0), *buttons]
        return self.page(name, labels, buttons, [_RULE, *bullets])


class Message(_Reading):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed, block.title, block.text)
        short = len(self._sheets) == 1 and len(self._sheets[0].labels) <= _SHORT_LINES
        if short and is_plain(block.text, context.plan.pages.by_script):
            self._sheets = ()  # A few words look best in the middle.

    def compose(self) -> Page:
        return self._sheet("message", [self.button("next")])


class Consent(_Reading):
    """It is asked for on the last page, after any statements to tick.

    Declining brings a closing page, from which a slip can be taken back.
    """

    def __init__(self, context: Context, block: Block, seed: str) -> None:
        title, text = block.title or context.text("consent_title"), block.text or context.text("consent_text")
        super().__init__(context, block, seed, title, text)
        self._declined = False
        self._ticked: set[str] = set()
        ticking = _pages_of_ticks([(str(own.id), self._worded(own)) for own in block.statements])
        self._ticks = dict(enumerate(ticking, len(self._sheets)))  # By page.
        self._sheets += (Sheet((), ()),) * len(ticking)

    def compose(self) -> Page:
        if self._declined:
            return self.notice("declined", "back", "close")
        lacking = {f"{_TICK}{own.id}" for own in self.block.statements if not own.optional} - self._ticked
        ending = [self.button("consent_no", LEFT, False), self.button("consent_yes", RIGHT, enabled=not lacking)]
        page = self._sheet("consent", ending)
        if self._at not in self._ticks:
            return page
        hint = Label(self.context.text("consent_tick"), _TICKING_HINT, "note")
        if any(tick.id in lacking for at, ticks in self._ticks.items() if at < self._at for tick in ticks):
            hint = Label(self.context.text("consent_unticked"), _TICKING_HINT, "warning")
        ticks = [tick._replace(selected=tick.id in self._ticked) for tick in self._ticks[self._at]]
        return page._replace(labels=(*page.labels, hint), buttons=(*ticks, *page.buttons))

    def tap(self, button: str) -> None:
        if button == "close":
            self.context.request = "quit"
        elif button.startswith(_TICK):
            self._ticked ^= {button}
        elif button in ("consent_yes", "consent_no"):
            self.done, self._declined = button == "consent_yes", button == "consent_no"
            if self.done:
                self._hand_in()
            self.context.log.append({"type": "consent", "given": self.done})
        elif self._declined:
            self._declined = False
        else:
            super().tap(button)

    def _worded(self, statement: Statement) -> str:
        return self.context.text("consent_optional", text=statement.text) if statement.optional else str(statement.text)

    def _hand_in(self) -> None:
        for statement in self.block.statements:
            self.context.log.append(
                {
                    "type": "answer",
                    "name": "consent",
                    "about": None,
                    "question": str(statement.id),
                    "kind": "statement",
                    "value": "yes" if f"{_TICK}{statement.id}" in self._ticked else "no",
                }
            )


def _pages_of_ticks(statements: Sequence[tuple[str, str]]) -> list[list[Button]]:
    """From ids and texts. Each box is as high as its text needs."""
    pages: list[list[Button]] = []
    y = bottom = COLUMN.y + COLUMN.height
    for name, text in statements:
        lines = count_lines(text, _TICK_TYPE, COLUMN.width - _TICK_MARGINS_PX[0])
        height = min(lines * _TICK_LINE_PX + _TICK_MARGINS_PX[1], bottom - _TICKS_TOP)
        if y + height > bottom:
            pages.append([])
            y = _TICKS_TOP
        pages[-1].append(Button(f"{_TICK}{name}", COLUMN._replace(y=y, height=height), text, "tick"))
        y += height + _TICK_GAP_PX
    return pages
