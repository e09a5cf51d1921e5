"""Finding text that would not show properly, with no display."""

import pygame

from game.tour import every_page
from game.ui.painter import Painter
from levels.plan import Plan


def proofread(plan: Plan, size: tuple[int, int] = (1280, 800)) -> list[str]:
    painter = Painter(pygame.Surface(size), plan, plan.text["no_sound"])
    texts = list(plan.text.values())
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
    return problems
