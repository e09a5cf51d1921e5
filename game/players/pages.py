"""Which button a simulated player taps on a page."""

import math
import re
from collections.abc import Mapping, Sequence

from adaptation.chance import Chance
from game.players.traits import Traits, normal
from game.view import Button, Entry, Page
from levels.language import PALETTES
from levels.rules import COLOURS

_ONWARD = ("consent_yes", "start", "next", "continue", "close")
_WRITTEN = "simulated"
_NUMBER_SPAN = 115  # Of a wide range, only this much above its lower end is used.


def choose(page: Page, words: Mapping[str, str], strains: Sequence[float], traits: Traits, chance: Chance) -> Button:
    """`words` are the names of the colours, and `strains` how hard each game so far felt, from 0 to 1."""
    steps = [button for button in page.buttons if button.style == "step"]
    if steps and not any(button.selected for button in steps):
        share = 0.06 + 0.75 * _strain_asked_about(page, strains) + (traits.workload_bias + 6 * normal(chance)) / 100
        return steps[round(min(max(share, 0), 1) * (len(steps) - 1))]
    if pictures := [button for button in page.buttons if button.style == "figure"]:
        return _answer(page, pictures, words)
    if unticked := [button for button in page.buttons if button.id.startswith("tick:") and not button.selected]:
        return unticked[0]
    options = [button for button in page.buttons if button.style in ("option", "tick")]
    if options and not any(button.selected for button in options):
        return chance.pick(options)
    if page.entry and (key := _next_key(page, page.entry, traits)):
        return key
    onward = [button for button in page.buttons if button.id in _ONWARD]
    return onward[0] if onward else chance.pick([button for button in page.buttons if button.id != "back"])


def _next_key(page: Page, entry: Entry, traits: Traits) -> Button | None:
    """None once the answer is typed."""
    keys = {button.id.removeprefix("key:"): button for button in page.buttons if button.style == "key"}
    if entry.limits:
        low, high = entry.limits
        number = math.ceil(low + min(high - low, _NUMBER_SPAN) * (0.12 + 0.25 * (100 * traits.reaction_s % 1)))
        wanted = f"{number if number <= high else low:.15g}"
    else:
        wanted = _WRITTEN if set(_WRITTEN) <= keys.keys() else next(iter(keys))
    return None if entry.full or len(entry.text) >= len(wanted) else keys[wanted[len(entry.text)]]


def _strain_asked_about(page: Page, strains: Sequence[float]) -> float:
    """A heading with a game's number ("game 2 of 3 · 1 / 21") counts back from the last game; else that is meant."""
    numbers = [int(number) for number in re.findall(r"\d+", page.labels[0].text)]
    back = numbers[1] - numbers[0] if len(numbers) == 4 else 0
    return strains[-1 - back] if 0 <= back < len(strains) else 0.0


def _answer(page: Page, choices: Sequence[Button], words: Mapping[str, str]) -> Button:
    shown = {button: next(f for f in page.figures if button.box.holds(*f.at)) for button in choices}
    clues = [figure for figure in page.figures if figure not in shown.values()]
    if not clues:
        names = [words[name].upper() for name in PALETTES[page.palette]]
        wanted = next(colour for colour in COLOURS if names[colour] in page.labels[1].text)
    elif clues[0].kind == "airplane":
        return next(button for button, figure in shown.items() if figure.word == clues[0].colour)
    else:
        wanted = next(colour for colour in COLOURS if all(light.colour != colour for light in clues))
    return next(button for button, figure in shown.items() if figure.colour == wanted)
