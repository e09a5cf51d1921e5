"""Finding texts, pictures and videos that would not show properly, with no display."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import pygame

from game.media.decoding import cautions, prove
from game.tour import every_page
from game.ui.painting.painter import Painter
from game.ui.painting.shaping import PLAIN, Shaper, script_of
from game.view import Page, Panel
from holdshort_base.errors import InputError
from levels.media import Media
from levels.plan import Plan

_PRESHAPED = re.compile("[\ufb50-\ufd3d\ufd50-\ufdc7\ufe70-\ufefc]")  # Arabic letters, each in one of its four forms.
_VERTICAL = {"Mong", "Phag"}
# Their letters are joined, stacked or reordered by tables in the font.
_NEED_TABLES = {
    "Adlm", "Arab", "Bali", "Beng", "Cakm", "Deva", "Gujr", "Guru", "Java", "Khmr", "Knda", "Lana", "Mand", "Mlym",
    "Mymr", "Nkoo", "Orya", "Rohg", "Sinh", "Syrc", "Taml", "Telu", "Tibt",
}  # fmt: skip


def proofread(plan: Plan, size: tuple[int, int] = (1280, 800)) -> list[str]:
    painter = Painter(pygame.Surface(size), plan, plan.text["no_sound"])
    texts = [text for key, text in plan.text.items() if not key.startswith("key")]  # A keyboard counts if it is shown.
    for page in dict.fromkeys(every_page(plan)):
        painter.draw(page)
        shown: tuple[Page | Panel, ...] = (page, *page.panels)
        for own in shown:
            texts += [label.text for label in own.labels] + [button.text + button.detail for button in own.buttons]
        texts += [page.entry.unit] if page.entry else []
    painter.warm_up(plan.display.palette)
    problems = [
        f"this text is too long to be legible: {text[:60]!r}. Shorten it." for text in sorted(painter.lettering.cramped)
    ]
    problems += _garbled(texts, painter.lettering.shaper)
    for media in dict.fromkeys(block.media for block in plan.blocks):
        if media and media.source and (flaw := _flaw(media, media.source)):
            problems.append(flaw)
    return problems


def media_cautions(plan: Plan) -> list[str]:
    """Of the files that can be shown, but perhaps not as the experimenter expects."""
    return [
        f"{media.name}: {caution}"
        for media in dict.fromkeys(block.media for block in plan.blocks)
        if media and media.source and not _flaw(media, media.source)
        for caution in cautions(media, media.source)
    ]


def _garbled(texts: list[str], shaper: Shaper) -> Iterator[str]:
    letters = dict.fromkeys("".join(texts))
    if lacking := [letter for letter in letters if shaper.lacks(letter)]:
        named = " ".join(letter if letter.isprintable() else f"U+{ord(letter):04X}" for letter in lacking[:12])
        yield f'the font lacks {named}. Name one that has them in the language file: font = "..."'
    if damaged := next((text for text in texts if "\ufffd" in text), None):
        yield f"this text has lost a character, at the sign \ufffd: {damaged[:60]!r}. Type it again."
    if preshaped := next(filter(_PRESHAPED.search, texts), None):
        yield (
            f"this text has ready-shaped Arabic letters, as from a PDF, and may run backwards: {preshaped[:60]!r}. "
            "Type it again, or copy it from the original document."
        )
    # One letter of each script, to name it by.
    scripts = {script_of(letter) or PLAIN: letter for letter in letters if letter.isalpha() and letter not in lacking}
    for script, letter in scripts.items():
        name = unicodedata.name(letter, script).split()[0].title()
        if script in _VERTICAL:
            yield f"the {name} script is written downwards, and pages cannot be. Show the text as a picture."
        elif script in _NEED_TABLES and shaper.own_font and not _can_shape(shaper.own_font, script):
            yield (
                f"the font {shaper.own_font.name} has {name} letters, but no rules for joining them. Name another in "
                "the language file, such as the Noto font for that script."
            )


def _can_shape(font: Path, script: str) -> bool:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
    from fontTools.unicodedata import ot_tags_from_script  # type: ignore[import-untyped]

    try:
        with TTFont(font, fontNumber=0, lazy=True) as tables:
            records = tables["GSUB"].table.ScriptList.ScriptRecord if "GSUB" in tables else ()
            return "morx" in tables or any(record.ScriptTag in ot_tags_from_script(script) for record in records)
    except Exception:  # A damaged table raises whatever its reader met, and would shape nothing.
        return False


@lru_cache(maxsize=1024)
def _flaw(media: Media, path: Path) -> str:
    """Remembered by content, as a long video takes a while."""
    try:
        prove(media, path)
    except InputError as error:
        return str(error)
    return ""
