"""Every page that a plan can show, without playing it."""

from collections.abc import Iterator

from game.activity import Context
from game.players import pages
from game.players.traits import PERFECT
from game.screens.notices import Consent, Pause
from game.screens.screen import Screen
from game.session import ACTIVITIES
from game.view import Page
from levels.chance import Chance
from levels.plan import Plan

_MOST_PAGES = 400  # of one block


def every_page(plan: Plan) -> Iterator[Page]:
    context, chance = Context(plan, None, None, plan.display.palette), Chance("tour")
    for block in plan.blocks:
        activity = ACTIVITIES[block.kind](context, block, "tour")
        if isinstance(activity, Screen):
            for _ in range(_MOST_PAGES):
                if activity.done:
                    break
                yield (page := activity.compose())
                activity.tap(pages.choose(page, plan.text, [], PERFECT, chance).id)
        elif isinstance(view := activity.view(), Page):
            yield view
        if isinstance(activity, Consent):
            activity.tap("consent_no")
            yield activity.compose()
    for reason in ("resumed", "paused"):
        yield (pause := Pause(context, plan.blocks[0], reason)).compose()
    pause.tap("quit")
    yield pause.compose()
