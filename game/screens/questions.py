"""A questionnaire by touch or by keyboard, one thing a page: the scales, any pairwise choices, then the questions."""

from itertools import combinations
from typing import cast

from adaptation.chance import Chance
from game.activity import Context
from game.screens.answers import ANSWERS, Answer, as_typed_in_a_number
from game.screens.screen import HEADING, LEAD, LEFT, MIDDLE, RIGHT, STEPS, TITLE, Screen
from game.view import Box, Button, Label, Page
from levels.about import games_asked_about
from levels.events import QuestionnaireRecord
from levels.plan import Block
from levels.questionnaire import Scale

_SCALE = Box(78, 520, 1764, 170)
_QUESTION = Box(160, 96, 1600, 154)
_ITEM = Box(160, 120, 1600, 290)  # A scale's question, where it has no title.
_LABELS_PX = 130
_SIDES = {"Left": 0, "1": 0, "Right": 1, "2": 1}


class Questions(Screen):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        assert block.questionnaire
        self._form, chance = block.questionnaire, Chance(seed)
        pairs = list(combinations(self._form.scales, 2)) if self._form.weighted else []
        self._pairs = [chance.shuffled(pair) for pair in chance.shuffled(pairs)]
        told = block.about or context.plan.pages.names_games
        self._games = games_asked_about(context.plan, block) if told else ()
        self._first = -1 if self._form.introduction is not None or len(self._games) > 1 else 0
        self._at = self._first  # The introduction is -1; then come each scale, each pair and each question.
        self._answers = [ANSWERS[question.kind](context, question) for question in self._form.questions]
        self._count = len(self._form.scales) + len(self._pairs) + len(self._answers)
        self._digits = ""  # Typed on this page's scale.
        self._ratings: dict[str, int] = {}
        self._winners: dict[int, str] = {}

    def compose(self) -> Page:
        text, scales = self.context.text, self._form.scales
        if self._at < 0:
            together = text("about_several_text") if len(self._games) > 1 else ""
            paragraphs = [self._about(), str(self._form.introduction or ""), together]
            labels = [
                Label(text("questionnaire_title"), TITLE, "title"),
                Label("\n\n".join(filter(None, paragraphs)).strip(), Box(260, 300, 1400, 480)),
            ]
            return self.page("questionnaire", labels, [self.button("start")])
        progress = f"{self._at + 1} / {self._count}"
        heading = Label("   ·   ".join(filter(None, [self._about(), progress])), HEADING, "note")
        if self._at < len(scales):
            return self._scale(scales[self._at], heading)
        if self._answer:
            return self._question(self._answer, heading)
        choices = [
            Button(
                f"pick:{scale.id}",
                Box.around(MIDDLE + side, 560, 760, 420),
                str(scale.title or scale.question),
                detail=str(scale.question) if scale.title else "",
            )
            for scale, side in zip(self._pairs[self._at - len(scales)], (-410, 410), strict=True)
        ]
        labels = [heading, Label(text("pair_question"), TITLE, "title")]
        return self.page("pair", labels, [*choices, self._back()])

    def tap(self, button: str) -> None:
        kind, _, value = button.partition(":")
        if kind == "rate":
            self._ratings[self._form.scales[self._at].id], self._digits = int(value), ""
            return
        if self._answer and kind in ("option", "key"):
            self._answer.take(value)
            return
        if kind == "pick":
            self._winners[self._at] = value
        if kind == "back" or not self._answer or self._answer.accepted():
            self._at, self._digits = self._at + (-1 if kind == "back" else 1), ""
        if self._at == self._count:
            self._hand_in()

    def typed(self, key: str) -> bool:
        if self._answer:
            return self._answer.take(key)
        if not 0 <= self._at < len(self._form.scales):
            return False
        scale = self._form.scales[self._at]
        choices, rating = scale.choices, self._ratings.get(scale.id)
        sign = as_typed_in_a_number(self.context, key) or ""
        if key in STEPS:
            index = len(choices) // 2 if rating is None else choices.index(rating) + STEPS[key]
            self._ratings[scale.id], self._digits = choices[min(max(index, 0), len(choices) - 1)], ""
        elif sign and self._digits and "." in self._digits + sign and self.context.plan.pages.any_digits:
            self._digits = "."  # Neither 75 nor 5 may stand for 7.5, so digits count again only after a Backspace.
            self._ratings.pop(scale.id, None)
        elif key == "Backspace" or (sign and sign in "-0123456789"):
            # Only what was typed is ever chosen: the 5 of 53 must not stand as a rating.
            names, digits = [str(choice) for choice in choices], "" if key == "Backspace" else self._digits + sign
            self._digits = digits if len(digits) <= max(map(len, names)) else sign
            self._ratings.pop(scale.id, None)
            if self._digits in names:
                self._ratings[scale.id] = int(self._digits)
        else:
            return False
        return True

    def button_for(self, key: str) -> Button | None:
        page = self.view()
        return page.buttons[_SIDES[key]] if page.name == "pair" and key in _SIDES else super().button_for(key)

    @property
    def _answer(self) -> Answer | None:
        """The one on this page."""
        index = self._at - self._count + len(self._answers)
        return self._answers[index] if 0 <= index < len(self._answers) else None

    def _hand_in(self) -> None:
        self.done = True
        log, name, about = self.context.log, self._form.name, self.block.about or None
        if self._form.scales:
            scores = self._form.record(self._ratings, list(self._winners.values()))
            log.append(cast(QuestionnaireRecord, {"type": "questionnaire", "name": name, "about": about, **scores}))
        for answer in self._answers:
            asked, value = answer.question, answer.value
            log.append(
                {
                    "type": "answer",
                    "name": name,
                    "about": about,
                    "question": asked.id,
                    "kind": asked.kind,
                    "value": value,
                }
            )

    def _back(self) -> Button:
        return self.button("back", LEFT, False, enabled=self._at > self._first)

    def _question(self, answer: Answer, heading: Label) -> Page:
        question, (hint, buttons, entry) = answer.question, answer.parts()
        onward = self.button("next", RIGHT, enabled=answer.begun)
        if question.optional and not answer.begun:
            onward = Button("next", RIGHT, self.context.text("skip"))
        labels = [heading, Label(str(question.question), _QUESTION, "question"), hint]
        page = self.page(f"{question.kind}-{question.id}", labels, [*buttons, self._back(), onward])
        return page._replace(entry=entry)

    def _scale(self, scale: Scale, heading: Label) -> Page:
        width, rating = _SCALE.width / len(scale.choices), self._ratings.get(scale.id)
        steps = [
            Button(
                f"rate:{value}",
                _SCALE._replace(x=_SCALE.x + index * width, width=width),
                str(value),
                "step",
                value == rating,
            )
            for index, value in enumerate(scale.choices)
        ]
        titled = [Label(str(scale.title), TITLE, "title"), Label(str(scale.question), LEAD)]
        under = Box(0, _SCALE.y + _SCALE.height + 10, width - 20, _LABELS_PX)
        labels = [
            heading,
            *(titled if scale.title else [Label(str(scale.question), _ITEM, "question")]),
            *(
                Label(str(text), under._replace(x=step.box.x + 10), "anchor")
                for text, step in zip(scale.labels, steps, strict=False)
            ),
            Label(str(scale.low), Box(_SCALE.x, 430, 800, 80), "left"),
            Label(str(scale.high), Box(_SCALE.x + _SCALE.width - 800, 430, 800, 80), "right"),
            Label(
                self.context.text("scale_hint"),
                Box(260, 730 + (_LABELS_PX - 20) * bool(scale.labels), 1400, 60),
                "note",
            ),
        ]
        moves = [self._back(), self.button("next", RIGHT, enabled=rating is not None)]
        return self.page(f"scale-{scale.id}", labels, [*steps, *moves])

    def _about(self) -> str:
        """Names the game by what the subject saw, never as easy or difficult."""
        plan, text = self.context.plan, self.context.text
        if len(self._games) != 1:
            return text("about_several", count=len(self._games)) if self._games else ""
        game = next(block for block in plan.games if block.name == self._games[0])
        if game.practice:
            return text("about_practice")
        games = [block for block in plan.games if not block.practice]
        before = plan.blocks[plan.blocks.index(self.block) - 1]
        if before is game or not self.block.about:
            return text("about_last")
        rules = {phase.rules.name for phase in game.phases}
        # What a lab's own rules look like is not known here.
        key = (
            "about_game"
            if rules - {"easy", "difficult"}
            else "about_difficult"
            if "difficult" in rules
            else "about_easy"
        )
        return text(key, number=games.index(game) + 1, count=len(games))
