"""From a view to pixels."""

from collections.abc import Callable, Sequence

import pygame

from game.ui import theme
from game.ui.painting.canvas import Canvas
from game.ui.painting.field_painter import FieldPainter
from game.ui.painting.lettering import Lettering
from game.ui.painting.marks import Marks
from game.ui.painting.page_painter import PagePainter, Pictures
from game.ui.painting.panel_painter import OVER, UNDER, PanelPainter
from game.ui.painting.pieces import Pieces
from game.ui.painting.shapes import Shapes
from game.view import Page, View
from levels.plan import Plan
from levels.traffic import Position


class Painter:
    """`notice` is shown at the foot of every page that has buttons. Without `pictures`, a file shows as its name."""

    def __init__(self, surface: pygame.Surface, plan: Plan, notice: str = "", pictures: Pictures | None = None) -> None:
        self.canvas = Canvas(surface)
        self.lettering = Lettering(self.canvas.letterbox.scale, plan.font, plan.pages.from_right)
        self._pieces = Pieces(Shapes(self.canvas.letterbox.scale), self.lettering, plan.text)
        self._marks = Marks(self.canvas, self._pieces)
        self._panels = PanelPainter(self.canvas, self._pieces)
        self._field = FieldPainter(self.canvas, self._pieces, self._panels, plan)
        self._page = PagePainter(self.canvas, self._pieces, notice, pictures)

    def draw(
        self,
        view: View,
        fingers: Sequence[Sequence[Position]] = (),
        between: Callable[[], None] | None = None,
        composing: str = "",
    ) -> list[pygame.Rect]:
        """Paint a view, with any finger trails over it, and return what changed. `between` is called often.

        `composing` is what an input method has not yet handed over.
        """
        if isinstance(view, Page):
            self._page.draw(view, composing)
            for layer in (UNDER, OVER):
                self._panels.draw(view.panels, layer)
        else:
            self._field.draw(view)
        for path in fingers:
            self._marks.dots(path, 9, 5, theme.NOTICE)
            self.canvas.put(self._pieces.shapes.disc(22, theme.NOTICE, 5), path[-1])
        return self.canvas.finish(between)

    def warm_up(self, palette: str) -> None:
        """Make a game's pictures beforehand, so that none of its frames waits for one."""
        self._field.warm_up(palette)
        self.canvas.discard()
