"""A picture or a video. The engine only keeps its time: the window finds the file and decodes it."""

from adaptation.ticks import TICK_HZ
from game.screens.screen import FORWARD, Screen
from game.view import Box, Label, Page, Showing
from levels.level import HEIGHT, WIDTH
from levels.plan import Block

_TITLE = Box(160, 24, 1600, 100)
_CAPTION_PX, _GAP_PX = 110, 20


class Show(Screen):
    """With a duration it has no button, and with no words either it fills the screen."""

    def on_shown(self) -> None:
        assert self.block.media
        block, media = self.block, self.block.media
        self.context.log.append(
            {
                "type": "onset",
                "name": block.name,
                "kind": block.kind,
                "file": media.name,
                "sha256": media.sha256,
                "from_s": self.tick / TICK_HZ,
            }
        )

    def compose(self) -> Page:
        block, showing = self.block, showing_of(self.block)
        caption = Box(160, showing.box.y + showing.box.height + _GAP_PX, 1600, _CAPTION_PX)
        labels = [Label(block.title, _TITLE, "question"), Label(block.text, caption, "caption")]
        page = self.page(
            block.kind, [label for label in labels if label.text], [] if block.ticks else [self.button("next")]
        )
        return page._replace(showing=showing)

    def view(self) -> Page:
        page = super().view()
        if page.showing and self.block.kind == "video":
            return page._replace(showing=page.showing._replace(at_s=self.tick / TICK_HZ))
        return page


def showing_of(block: Block) -> Showing:
    """Its start, in the room that the words and the button leave."""
    assert block.media
    margin = 2 * _GAP_PX if block.title or block.text or not block.ticks else 0
    top = _TITLE.y + _TITLE.height + _GAP_PX if block.title else margin
    bottom = HEIGHT - margin if block.ticks else FORWARD.y - 1.5 * _GAP_PX
    bottom -= _CAPTION_PX + _GAP_PX if block.text else 0
    return Showing(block.name, block.media, Box(margin, top, WIDTH - 2 * margin, bottom - top))
