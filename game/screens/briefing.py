"""The pictured briefing on the difficult rules, and its comprehension questions."""

from adaptation.chance import Chance
from game.activity import Context
from game.inputs import Pointer
from game.screens.reading import Message
from game.screens.screen import LEAD, LEFT, MIDDLE, RIGHT, TITLE, Screen
from game.view import Box, Button, Figure, Label, Page
from levels.plan import Block
from levels.rules import COLOURS
from levels.traffic import Position, distance

_QUESTIONS = ("airport", "airplane")
_MOST_TRIES = 3  # After that the session goes on, and the recording shows the failure.
_REACH_PX = 90
_ROW_Y = 710.0
_PLACES = tuple((MIDDLE + 300 * (index - 1), _ROW_Y) for index in range(3))
_LIGHTS = ((330.0, 480.0), (1590.0, 480.0))


def _airports(inks: list[int], words: list[int]) -> list[Figure]:
    return [Figure("airport", at, ink, word) for at, ink, word in zip(_PLACES, inks, words, strict=True)]


def _airplanes(colours: list[int]) -> list[Figure]:
    return [Figure("airplane", at, colour) for at, colour in zip(_PLACES, colours, strict=True)]


def _lights(permitted: int) -> list[Figure]:
    barred = [colour for colour in COLOURS if colour != permitted]
    return [Figure("light", at, colour) for at, colour in zip(_LIGHTS, barred, strict=True)]


def _marks(right: int) -> list[Figure]:
    return [Figure("right" if index == right else "wrong", (x, y + 148)) for index, (x, y) in enumerate(_PLACES)]


_EXAMPLE = _airports([0, 2, 1], [1, 0, 2])
_ABOVE = (MIDDLE, 462.0)
_PICTURES = {
    "word": [Figure("arrow", (MIDDLE, 516), to=(MIDDLE, 608)), Figure("airplane", _ABOVE, 0), *_EXAMPLE, *_marks(1)],
    "lights": [*_lights(2), *_airplanes([0, 1, 2]), *_marks(2)],
    "shuffle": [
        *(figure._replace(at=(330.0 + 200 * index, 640.0)) for index, figure in enumerate(_EXAMPLE)),
        Figure("arrow", (870, 640), to=(1050, 640)),
        *(f._replace(at=(1190.0 + 200 * index, 640.0)) for index, f in enumerate(_airports([2, 1, 0], [0, 2, 1]))),
    ],
    "help": [
        *_EXAMPLE,
        Figure("route", (1620, 500), to=_PLACES[2]),
        Figure("cue", (1620, 500)),
        Figure("airplane", (1620, 500), 2),
        Figure("airplane", (330, 540), 1),
    ],
}


def begin(context: Context, block: Block, seed: str) -> Screen:
    """A lab's own rules come with a text of their own."""
    return (Message if block.text else Briefing)(context, block, seed)


class Briefing(Screen):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        told_of_help = context.plan.shows_help or context.plan.help.brief_all
        self._pages = [name for name in _PICTURES if told_of_help or name != "help"]
        self._chance = Chance(seed)
        self._read = self._question = 0
        self._tries = 1
        self._pose()

    def _pose(self) -> None:
        self._colour, self._choices = self._chance.pick(COLOURS), self._chance.shuffled(COLOURS)
        self._answer: int | None = None
        self._held: tuple[int, Position] | None = None  # A finger, and the airplane that it landed on.

    def on_pointer(self, sample: Pointer) -> None:
        """A question may also be answered as the game is played, by a stroke from an airplane."""
        asking = self._read == len(self._pages) and self._answer is None and not self.done
        if not (asking and self.context.plan.pages.drag_answers):
            super().on_pointer(sample)
        elif self._held and self._held[0] == sample.contact and sample.action != "down":
            if sample.action == "up":
                self._lift(sample, self._held[1])
        else:
            airplanes = [figure.at for figure in self.view().figures if figure.kind == "airplane"]
            near = [at for at in airplanes if distance(at, (sample.x, sample.y)) <= _REACH_PX]
            if near and sample.action == "down" and self._settled:
                self._held, self._page = (sample.contact, near[0]), None
            else:
                super().on_pointer(sample)

    def interrupt(self, cause: str) -> None:
        super().interrupt(cause)
        if self._held:
            self._held = self._page = None

    def _lift(self, sample: Pointer, airplane: Position) -> None:
        """One question asks where the stroke ends, the other where it began."""
        self._held = self._page = None
        x, y = (sample.x, sample.y) if _QUESTIONS[self._question] == "airport" else airplane
        if button := self._under(x, y):
            self._press(button)

    def compose(self) -> Page:
        return self._explanation() if self._read < len(self._pages) else self._quiz()

    def tap(self, button: str) -> None:
        if self._read < len(self._pages):
            self._read += 1 if button == "next" else -1
        elif self._answer is None:
            self._answer, self._held = int(button), None
            asked = _QUESTIONS[self._question]
            self.context.log.append(
                {"type": "comprehension", "question": asked, "try": self._tries, "right": self._right}
            )
        else:
            if self._right or self._tries == _MOST_TRIES:
                self._question, self._tries = self._question + 1, 0
            self._tries += 1
            self.done = self._question == len(_QUESTIONS)
            self._pose()

    @property
    def _right(self) -> bool:
        return self._answer == self._choices.index(self._colour)

    def _explanation(self) -> Page:
        name, text = self._pages[self._read], self.context.text
        labels = [Label(text(f"briefing_{name}_title"), TITLE, "title"), Label(text(f"briefing_{name}_text"), LEAD)]
        buttons = [self.button("back", LEFT, False, enabled=self._read > 0), self.button("next", RIGHT)]
        return self.page(f"briefing-{name}", labels, buttons, _PICTURES[name])

    def _quiz(self) -> Page:
        kind, text = _QUESTIONS[self._question], self.context.text
        if kind == "airport":
            # No airport's ink matches its word, so that going by the ink is never right by luck.
            inks = [(word + 1) % len(COLOURS) for word in self._choices]
            figures = [Figure("airplane", _ABOVE, self._colour), *_airports(inks, self._choices)]
        else:
            figures = [*_lights(self._colour), *_airplanes(self._choices)]
        if self._answer is None:
            title = text("question_title", number=self._question + 1, count=len(_QUESTIONS))
            labels = [Label(title, TITLE, "title"), Label(text(f"question_{kind}"), LEAD)]
            buttons = [
                Button(str(index), Box.around(*at, 240, 240), style="figure") for index, at in enumerate(_PLACES)
            ]
            held = [Figure("held", self._held[1])] if self._held else []
            return self.page(f"question-{kind}", labels, buttons, [*figures, *held])
        labels = [
            Label(text("answer_right" if self._right else "answer_wrong"), TITLE, "title"),
            Label(text(f"answer_{kind}", colour=self.context.colour_name(self._colour)), LEAD),
        ]
        marks = _marks(self._choices.index(self._colour))
        return self.page(f"answer-{kind}", labels, [self.button("next")], [*figures, *marks])
