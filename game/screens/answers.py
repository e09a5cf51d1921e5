"""An answer being given: a choice, a number or free text. Each takes taps and keys alike."""

import re
import unicodedata
from typing import NamedTuple

from game.activity import Context
from game.screens import keyboard
from game.screens.screen import MIDDLE, STEPS
from game.view import Box, Button, Entry, Label
from levels.question import Question

Value = str | float | list[str] | None
_HINT = Box(260, 254, 1400, 50)
_OPTIONS_TOP, _ROWS, _OPTION_PITCH_PX = 330, 5, 110
_LONGEST_NUMBER = 16
# With what the same keys give on Arabic, Chinese and Japanese keyboards.
_DECIMAL_MARKS, _MINUS_SIGNS = ".,\u066b\u060c．，。、·", "-−–－ー"


def as_typed_in_a_number(context: Context, key: str) -> str | None:
    """A digit of any script as 0 to 9, a decimal mark as a point, a minus as a hyphen, and another sign as it is."""
    if len(key) != 1:
        return None
    if not context.plan.pages.any_digits:
        return key.replace(",", ".") if key in "0123456789.,-" else None
    if key.isdecimal():
        return str(unicodedata.decimal(key))
    if key in _DECIMAL_MARKS or key == context.text("decimal_mark"):
        return "."
    if key in _MINUS_SIGNS:
        return "-"
    return " " if key.isspace() and unicodedata.category(key) == "Zs" else key if key.isprintable() else None


class Parts(NamedTuple):
    hint: Label
    buttons: list[Button]
    entry: Entry | None = None


class Answer:
    def __init__(self, context: Context, question: Question) -> None:
        self.context, self.question = context, question

    @property
    def value(self) -> Value:
        """None until there is a proper one."""
        raise NotImplementedError

    @property
    def begun(self) -> bool:
        return self.value is not None

    def accepted(self) -> bool:
        """The subject wants to go on."""
        return True

    def parts(self) -> Parts:
        raise NotImplementedError

    def take(self, key: str) -> bool:
        """Act on a key, real or on the screen. False if it means nothing here."""
        raise NotImplementedError


class Choosing(Answer):
    """An option's key is its number. The arrows choose too, or where several may be chosen, point for the space bar."""

    _chosen: frozenset[int] = frozenset()
    _pointed: int | None = None

    @property
    def value(self) -> Value:
        ids = [self.question.choices[index].id for index in sorted(self._chosen)]
        return None if not ids else ids if self.question.multiple else ids[0]

    def parts(self) -> Parts:
        choices, several = self.question.choices, self.question.multiple
        columns = -(-len(choices) // _ROWS)
        rows, width = -(-len(choices) // columns), min(1100, 1780 // columns)
        buttons = []
        for index, choice in enumerate(choices):
            x, y = MIDDLE + width * (index // rows - columns / 2), _OPTIONS_TOP + _OPTION_PITCH_PX * (index % rows)
            box = Box(x + 7, y, width - 14, _OPTION_PITCH_PX - 14)
            button = Button(f"option:{index + 1}", box, str(choice.text), "tick" if several else "option")
            buttons.append(button._replace(selected=index in self._chosen, pointed=index == self._pointed))
        return Parts(Label(self.context.text("choose_any" if several else "choose_one"), _HINT, "note"), buttons)

    def take(self, key: str) -> bool:
        count, several = len(self.question.choices), self.question.multiple
        key = as_typed_in_a_number(self.context, key) or key
        if key in STEPS:
            at = self._pointed if several else min(self._chosen, default=None)
            at = 0 if at is None else min(max(at + STEPS[key], 0), count - 1)
            self._pointed, self._chosen = (at, self._chosen) if several else (None, frozenset({at}))
        elif key == " " and self._pointed is not None:
            self._chosen ^= {self._pointed}
        elif key == "Backspace":
            self._chosen = frozenset()
        elif key in (numbers := [str(index + 1) for index in range(count)]):
            one = frozenset({numbers.index(key)})
            # A second tap takes a choice back, so that a question can still be skipped.
            self._chosen = self._chosen ^ one if several else one - self._chosen if self.question.optional else one
        else:
            return False
        return True


class Counting(Answer):
    """A sign that does not belong is shown and refused, never dropped: that would turn 25.5 into 255."""

    _typed = ""
    _refused = False

    @property
    def value(self) -> Value:
        question = self.question
        fraction = rf"|\d*\.\d{{1,{question.decimals}}}" if question.decimals else ""
        if not re.fullmatch(rf"-?(\d+{fraction}) *", self._typed):
            return None
        number = float(self._typed) + 0.0 if question.decimals else int(self._typed)
        return number if question.min <= number <= question.max else None

    @property
    def begun(self) -> bool:
        return bool(self._typed)

    def accepted(self) -> bool:
        self._refused = self.begun and self.value is None
        return not self._refused

    def parts(self) -> Parts:
        question, text = self.question, self.context.text
        mark = text("decimal_mark")
        low, high = (f"{limit:.15g}".replace(".", mark) for limit in (question.min, question.max))
        hint = text("number_between", min=low, max=high) if question.bounded else text("number_from", min=low)
        kind = text("number_decimals", count=question.decimals) if question.decimals else text("number_whole")
        return Parts(
            Label(f"{hint} {kind}", _HINT, "warning" if self._refused else "note"),
            keyboard.digit_keys(question.min < 0, mark if question.decimals else ""),
            Entry(
                self._typed.replace(".", mark),
                Box.around(MIDDLE, 402, 532, 112),
                str(question.unit),
                (question.min, question.max),
            ),
        )

    def take(self, key: str) -> bool:
        if key == "Backspace":
            self._typed = self._typed[:-1]
        elif sign := as_typed_in_a_number(self.context, key):
            self._typed = (self._typed + sign).lstrip()[:_LONGEST_NUMBER]
        else:
            return False
        self._refused = False
        return True


class Writing(Answer):
    _typed = ""
    _shifted = _more = False

    @property
    def value(self) -> Value:
        return self._typed.strip() or None

    def parts(self) -> Parts:
        text, most = self.context.text, self.question.max_length
        rows, others = ("keyboard_more", "key_letters") if self._more else ("keyboard", "key_more")
        full = len(self._typed) >= most
        hint = text("text_full", count=most) if full else text("text_hint")
        return Parts(
            Label(hint, _HINT, "warning" if full else "note"),
            keyboard.letter_keys(text(rows).split(), text(others), text("key_space"), self._shifted),
            Entry(self._typed, Box(260, 314, 1400, 122), full=full),
        )

    def take(self, key: str) -> bool:
        if key == keyboard.SHIFT:
            self._shifted = not self._shifted
        elif key == keyboard.MORE:
            self._more = not self._more
        elif key == "Backspace":
            self._typed = self._typed[:-1]
        elif len(key) == 1 and unicodedata.category(key) not in ("Cc", "Cs", "Zl", "Zp"):
            if len(self._typed) < self.question.max_length:
                self._typed += keyboard.capital(key) if self._shifted else key
            self._shifted = False
        else:
            return False
        return True


ANSWERS: dict[str, type[Answer]] = {"choice": Choosing, "number": Counting, "text": Writing}
