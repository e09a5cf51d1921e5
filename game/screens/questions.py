"""A questionnaire by touch: one scale a page, then any pairwise choices."""

from itertools import combinations

from game.activity import Context
from game.screens.screen import HEADING, LEAD, LEFT, MIDDLE, RIGHT, TITLE, Screen
from game.view import Box, Button, Label, Page
from levels.chance import Chance
from levels.plan import Block
from levels.questionnaire import Scale

_SCALE = Box(78, 520, 1764, 170)


class Questions(Screen):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        assert block.questionnaire
        self._form, chance = block.questionnaire, Chance(seed)
        pairs = list(combinations(self._form.scales, 2)) if self._form.weighted else []
        self._pairs = [chance.shuffled(pair) for pair in chance.shuffled(pairs)]
        self._at = -1  # The introduction; then each scale; then each pair.
        self._ratings: dict[str, int] = {}
        self._winners: dict[int, str] = {}

    def compose(self) -> Page:
        text, scales = self.context.text, self._form.scales
        if self._at < 0:
            labels = [
                Label(text("questionnaire_title"), TITLE, "title"),
                Label(f"{self._about()}\n\n{self._form.introduction}".strip(), Box(260, 300, 1400, 480)),
            ]
            return self.page("questionnaire", labels, [self.button("start")])
        progress = f"{self._at + 1} / {len(scales) + len(self._pairs)}"
        heading = Label("   ·   ".join(filter(None, [self._about(), progress])), HEADING, "note")
        if self._at < len(scales):
            return self._scale(scales[self._at], heading)
        choices = [
            Button(
                f"pick:{scale.id}",
                Box.around(MIDDLE + side, 560, 760, 420),
                str(scale.title),
                detail=str(scale.question),
            )
            for scale, side in zip(self._pairs[self._at - len(scales)], (-410, 410), strict=True)
        ]
        labels = [heading, Label(text("pair_question"), TITLE, "title")]
        return self.page("pair", labels, [*choices, self.button("back", LEFT, False)])

    def tap(self, button: str) -> None:
        kind, _, value = button.partition(":")
        if kind == "rate":
            self._ratings[self._form.scales[self._at].id] = int(value)
            return
        if kind == "pick":
            self._winners[self._at] = value
        self._at += -1 if kind == "back" else 1
        if self._at == len(self._form.scales) + len(self._pairs):
            self.done = True
            scores = self._form.score(self._ratings, list(self._winners.values()))
            self.context.log.append(
                {"type": "questionnaire", "name": self._form.name, "about": self.block.about, **scores}
            )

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
        labels = [
            heading,
            Label(str(scale.title), TITLE, "title"),
            Label(str(scale.question), LEAD),
            Label(str(scale.low), Box(_SCALE.x, 430, 800, 80), "left"),
            Label(str(scale.high), Box(_SCALE.x + _SCALE.width - 800, 430, 800, 80), "right"),
            Label(self.context.text("scale_hint"), Box(260, 730, 1400, 60), "note"),
        ]
        moves = [self.button("back", LEFT, False), self.button("next", RIGHT, enabled=rating is not None)]
        return self.page(f"scale-{scale.id}", labels, [*steps, *moves])

    def _about(self) -> str:
        """Names the game by what the subject saw, never as easy or difficult."""
        plan, text = self.context.plan, self.context.text
        game = next((block for block in plan.games if block.name == self.block.about), None)
        if game is None:
            return ""
        if game.practice:
            return text("about_practice")
        games = [block for block in plan.games if not block.practice]
        before = plan.blocks[plan.blocks.index(self.block) - 1]
        if before is game:
            return text("about_last")
        coloured = any(phase.level.rules == "difficult" for phase in game.phases)
        return text("about_difficult" if coloured else "about_easy", number=games.index(game) + 1, count=len(games))
