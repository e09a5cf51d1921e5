"""Every page that a plan can show, without playing it."""

from collections.abc import Iterator
from contextlib import suppress

from adaptation.chance import Chance
from adaptation.policy import CONTROLLED
from adaptation.ticks import TICK_HZ
from game.activity import Context
from game.overlay import layout
from game.overlay.probing import SeenField
from game.players import pages
from game.players.traits import PERFECT
from game.screens.keyboard import MORE
from game.screens.notices import Pause
from game.screens.reading import Consent
from game.screens.screen import Screen
from game.session import ACTIVITIES
from game.view import Page, Panel
from holdshort_base.parts.faults import PartError
from holdshort_base.parts.part import Part
from levels.airfield.airfield import Airfield
from levels.plan import Block, Phase, Plan
from levels.probes.checked import CheckedProbe

_MOST_PAGES = 5000  # of one block
_ASKINGS = 10  # of one probe, a second apart


def every_page(plan: Plan) -> Iterator[Page]:
    for block in plan.blocks:
        yield from block_pages(plan, block)
    context = Context(plan, None, None, plan.display.palette)
    probed = {(part, own.rules): (part, own) for game in plan.games for part in game.probes for own in game.phases}
    for part, phase in probed.values():
        with suppress(PartError):  # A trial in a real game will report it.
            yield from _probe_pages(context, part, phase)
    if plan.assist in CONTROLLED:
        yield from (_pictured(context, layout.help_buttons(context, name)) for name in ("ask", "offer", "stop"))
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


def _probe_pages(context: Context, part: Part, phase: Phase) -> Iterator[Page]:
    """What a probe asks as a field fills, which may be more than its briefing pictures."""
    airfield = Airfield(phase, "tour", context.plan.help, [], False)
    probe = CheckedProbe(part, SeenField(airfield, context.palette, Chance("tour")))
    for _ in range(_ASKINGS * (probe.place != "lamp")):
        for _ in range(TICK_HZ):
            airfield.step()
        for prompt in probe.ask():
            if probe.place == "page":
                yield layout.page(context, prompt)
            else:
                yield _pictured(context, layout.card(context, prompt, layout.CARDS[0]))


def _pictured(context: Context, panel: Panel) -> Page:
    return Page(panel.name, context.palette, panels=(panel,))
