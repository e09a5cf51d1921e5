"""The briefing on probes and on the buttons for help. It comes by itself, before the first game that has them."""

from game.activity import Context
from game.overlay import layout
from game.screens.screen import LEAD, MIDDLE, TITLE, Screen
from game.view import Box, Figure, Label, Page, Panel
from levels.plan import Block
from levels.probes.checked import CheckedProbe

_CARD = Box.around(MIDDLE, 640, layout.CARDS[0].width, layout.CARDS[0].height)
_TEXT = LEAD._replace(height=270)


class OverlayBriefing(Screen):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        self._pages = [self._on_probe(probe) for probe in map(CheckedProbe, block.probes) if probe.briefing()]
        if block.help:
            mode = context.plan.assist
            buttons = layout.help_buttons(context, "offer" if mode == "offered" else "ask")
            arrow = Figure("arrow", (1160, 600), to=(1410, 730))
            self._pages.append(
                self._lesson(mode, "briefing_help_title", context.text(f"briefing_{mode}"), buttons, arrow)
            )
        self._at, self.done = 0, not self._pages

    def compose(self) -> Page:
        return self._pages[self._at] if self._pages else self.page("blank", [], [])

    def tap(self, button: str) -> None:
        self.done = self._at == len(self._pages) - 1
        self._at += not self.done

    def _on_probe(self, probe: CheckedProbe) -> Page:
        text, example = self.context.say(probe.briefing()), probe.example()
        if probe.place == "lamp":
            arrow = Figure("arrow", (680, 600), to=(410, 765))
            return self._lesson(probe.kind, "briefing_lamp_title", text, layout.lamp(True), arrow)
        card = layout.card(self.context, example, _CARD) if example else None
        return self._lesson(probe.kind, f"briefing_{probe.place}_title", text, card)

    def _lesson(self, name: str, title: str, text: str, panel: Panel | None, *figures: Figure) -> Page:
        labels = [Label(self.context.text(title), TITLE, "title"), Label(text, _TEXT)]
        page = self.page(f"briefing-{name}", labels, [self.button("next")], list(figures))
        return page._replace(panels=(panel,) if panel else ())
