"""Where prompts and the buttons for help go on the screen, and which keys press them."""

from collections.abc import Sequence

from game.activity import Context
from game.view import Box, Button, Label, Page, Panel
from levels.level import WIDTH
from levels.probes import Prompt
from levels.traffic import Position

# Above and below the airports, and clear of the score, the corner lights, the lamp and the buttons for help.
CARDS = (Box.around(WIDTH / 2, 205, 900, 236), Box.around(WIDTH / 2, 850, 900, 236))
LAMP = Box.around(300, 830, 160, 160)
YES, NO = Box.around(1600, 770, 280, 110), Box.around(1600, 896, 280, 110)
LAMP_KEY, YES_KEY, NO_KEY = " ", "\r", "\b"
_MARGIN_PX, _CLEAR_PX = 24, 110


def freest_card(airplanes: Sequence[Position]) -> Box:
    """The place where a card hides the fewest airplanes. Of two alike the upper, which no hand covers."""

    def hidden(card: Box) -> int:
        around = Box.around(*card.centre, card.width + 2 * _CLEAR_PX, card.height + 2 * _CLEAR_PX)
        return sum(around.holds(*at) + 2 * card.holds(*at) for at in airplanes)

    return min(CARDS, key=hidden)


def card(context: Context, prompt: Prompt, box: Box, chosen: int | None = None) -> Panel:
    x, width = box.x + _MARGIN_PX, box.width - 2 * _MARGIN_PX
    labels = [Label(context.say(prompt.text), Box(x, box.y + 10, width, 66), "caption")]
    row = Box(x, box.y + 82, width, 100 if prompt.ends else 130)
    if prompt.ends:
        low, high = (Box(x + 4 + side * width / 2, box.y + 186, width / 2 - 8, 42) for side in (0, 1))
        labels += [Label(context.say(prompt.ends[0]), low, "left"), Label(context.say(prompt.ends[1]), high, "right")]
    buttons = _choices(context, prompt, row, 0, chosen)
    return Panel("card", prompt.name, box, *_as_read(context, prompt, labels, buttons))


def lamp(lit: bool) -> Panel:
    return Panel("lamp", "lamp", LAMP, (), (Button("0", LAMP, selected=lit, key=LAMP_KEY),))


def page(context: Context, prompt: Prompt) -> Page:
    width = min(1700, 340 * len(prompt.choices))
    row = Box.around(WIDTH / 2, 600, width, 160)
    labels = [
        Label(context.text("probe_stopped"), Box(160, 220, 1600, 56), "note"),
        Label(context.say(prompt.text), Box(160, 290, 1600, 190), "question"),
    ]
    if prompt.ends:
        low, high = (Box(row.x + 12 + side * width / 2, 700, width / 2 - 24, 60) for side in (0, 1))
        labels += [Label(context.say(prompt.ends[0]), low, "left"), Label(context.say(prompt.ends[1]), high, "right")]
    buttons = _choices(context, prompt, row, 24, None)
    return Page(f"probe-{prompt.name}", context.palette, *_as_read(context, prompt, labels, buttons))


def help_buttons(context: Context, name: str) -> Panel:
    """`name` is `ask`, `offer` or `stop`. Stopping has the place of refusing, so that a double tap undoes nothing."""
    yes = Button("yes", YES, context.text(f"help_{name}"), "primary" if name == "offer" else "plain", key=YES_KEY)
    no = Button("no", NO, context.text("help_refuse" if name == "offer" else "help_stop"), key=NO_KEY)
    buttons = {"ask": (yes,), "offer": (yes, no), "stop": (no,)}[name]
    top, bottom = buttons[0].box.y, buttons[-1].box.y + NO.height
    return Panel("buttons", name, Box(YES.x, top, YES.width, bottom - top), (), buttons)


def _as_read(
    context: Context, prompt: Prompt, labels: Sequence[Label], buttons: Sequence[Button]
) -> tuple[tuple[Label, ...], tuple[Button, ...]]:
    """A scale runs the same way as in the subject's questionnaires. Other choices, such as left and right, stay put."""
    if prompt.ends and context.plan.pages.from_right:
        labels = [label._replace(box=label.box.mirrored) for label in labels]
        buttons = [button._replace(box=button.box.mirrored) for button in buttons]
    return tuple(labels), tuple(buttons)


def _choices(context: Context, prompt: Prompt, row: Box, gap_px: float, chosen: int | None) -> tuple[Button, ...]:
    """A number's key is its last digit, if that tells them apart. Otherwise the keys count from the left."""
    texts, pitch = [context.say(choice) for choice in prompt.choices], row.width / len(prompt.choices)
    keys = [text[-1] for text in texts if text.isascii() and text.isdigit()]
    if len(set(keys)) < len(texts):
        keys = [str(place + 1) for place in range(len(texts))]
    boxes = [Box(row.x + place * pitch + gap_px / 2, row.y, pitch - gap_px, row.height) for place in range(len(texts))]
    return tuple(
        Button(str(place), box, text, selected=place == chosen, key=key)
        for place, (box, text, key) in enumerate(zip(boxes, texts, keys, strict=True))
    )
