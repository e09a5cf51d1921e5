"""Every page that a plan can show, without playing it."""

from collections.abc import Iterator

from adaptation.chance import Chance
from game.activity import Context
from game.players import pages
from game.players.traits import PERFECT
from game.screens.keyboard import MORE
from game.screens.notices import Pause
from game.screens.reading import Consent
from game.screens.screen import Screen
from game.session import ACTIVITIES
from game.view import Page
from levels.plan import Block, Plan

_MOST_PAGES = 5000  # of one block


def every_page(plan: Plan) -> Iterator[Page]:
    for block in plan.blocks:
        yield from block_pages(plan, block)
    context = Context(plan, None, None, plan.display.palette)
    for reason in ("resumed", "failed", "held", "paused"):
        yield (pause := Pause(context, plan.blocks[0], reason)).compose()
    pause.tap("quit")
    yield pause.compose()


def block_pages(plan: Plan, block: Block) -> Iterator[Page]:
    """Each state of each page, as a faultless subject goes through the block."""
    activity = ACTIVITIES[block.kind](Context(plan, None, None, plan.display.palette), block, "tour")
    chance = Chance("tour")
    if isinstance(activity, Screen) and not block.ticks:
        for _ in range(_MOST_PAGES):
            if activity.done:
                break
            yield (page := activity.compose())
            if page.entry and not page.entry.limits and not page.entry.text:
                activity.tap(f"key:{MORE}")
                yield activity.compose()
                activity.tap(f"key:{MORE}")
            activity.tap(pages.choose(page, plan.text, [], PERFECT, chance).id)
    elif isinstance(view := activity.view(), Page):
        yield view
    if isinstance(activity, Consent):
        activity.tap("consent_no")
        yield activity.compose()
