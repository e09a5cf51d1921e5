"""Any page of a plan as a picture, drawn as the subject will see it, with no display."""

import io
from itertools import takewhile
from pathlib import Path

import pygame

from game.media.decoding import frames
from game.session import Session
from game.tour import block_pages
from game.ui.painting.painter import Painter
from game.ui.projector import room_of, surface_of
from game.view import Page, Showing, View
from holdshort_base.errors import InputError
from levels.blocks import BLOCK_KINDS
from levels.plan import Plan

_FIELD_TICKS = 12 * 60


def pages_of(plan: Plan, block: str) -> list[Page]:
    """The pages of the block with this name, in order, each as it first appears. A game has none."""
    found = next((own for own in plan.blocks if own.name == block), None)
    if found is None:
        raise InputError(f"The protocol {plan.protocol} has no block named {block[:100]!r}.")
    pages: list[Page] = []
    for page in block_pages(plan, found):
        if not pages or _words(page) != _words(pages[-1]):  # Else it is the last one again, with an answer begun.
            pages.append(page)
    return pages


def views_of(plan: Plan, block: str) -> list[View]:
    """A block's pages. Of a game, those that teach its probes, and its field once a few airplanes have come."""
    at = [own.name for own in plan.blocks].index(block)
    if plan.blocks[at].kind not in ("game", "rest"):
        return list(pages_of(plan, block))
    game = plan.blocks[at].model_copy(update={"probes": ()})
    session = Session(plan.model_copy(update={"assist": "off", "blocks": (game, plan.blocks[-1])}), 1, None)
    for _ in range(min(game.ticks - 1, _FIELD_TICKS)):
        session.step(())
    before = takewhile(
        lambda own: not BLOCK_KINDS[own.kind].written and not own.phases and own.kind != "rest",
        reversed(plan.blocks[:at]),
    )
    lessons = (page for own in before if own.kind == "overlay-briefing" for page in pages_of(plan, own.name))
    return [session.view(), *lessons]


def page_png(plan: Plan, page: View, size: tuple[int, int] = (1280, 720)) -> bytes:
    """A PNG file of this `size` in pixels. A video shows its first frame. Call it from one thread at a time."""
    surface, file = pygame.Surface(size), io.BytesIO()
    Painter(surface, plan, pictures=_first_frame).draw(page)
    pygame.image.save(surface, file, "page.png")
    return file.getvalue()


def _words(page: Page) -> list[str]:
    """What tells one page from the next. The hint above typed text changes as the text grows."""
    return [page.name, *(label.text for label in page.labels[: 2 if page.entry else None])]


def _first_frame(showing: Showing, scale: float) -> pygame.Surface | str:
    source: Path | None = showing.media.source
    frame = next(frames(showing.media, source, room_of(showing, scale)), None) if source else None
    return surface_of(frame).copy() if frame else showing.media.name
