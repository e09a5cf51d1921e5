"""Finding texts, pictures and videos that would not show properly, with no display."""

from functools import lru_cache
from pathlib import Path

import pygame

from game.media.decoding import prove
from game.tour import every_page
from game.ui.painting.painter import Painter
from holdshort_base.errors import InputError
from levels.media import Media
from levels.plan import Plan


def proofread(plan: Plan, size: tuple[int, int] = (1280, 800)) -> list[str]:
    painter = Painter(pygame.Surface(size), plan, plan.text["no_sound"])
    texts = [text for key, text in plan.text.items() if not key.startswith("key")]  # A keyboard counts if it is shown.
    for page in dict.fromkeys(every_page(plan)):
        painter.draw(page)
        texts += [label.text for label in page.labels] + [button.text + button.detail for button in page.buttons]
    painter.warm_up(plan.display.palette)
    problems = [
        f"this text is too long to be legible: {text[:60]!r}. Shorten it." for text in sorted(painter.lettering.cramped)
    ]
    if lacking := painter.lettering.lacks("".join(texts)):
        problems.append(
            f'the font lacks {" ".join(lacking[:12])}. Name one that has them in the language file: font = "..."'
        )
    for media in dict.fromkeys(block.media for block in plan.blocks):
        if media and media.source and (flaw := _flaw(media, media.source)):
            problems.append(flaw)
    return problems


@lru_cache(maxsize=1024)
def _flaw(media: Media, path: Path) -> str:
    """Remembered by content, as a long video takes a while."""
    try:
        prove(media, path)
    except InputError as error:
        return str(error)
    return ""
