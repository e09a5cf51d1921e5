"""One line of any script, as pixels. It is cut into runs of one font, script and direction, which SDL_ttf shapes."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import pygame
import pygame.freetype

from game.screens.scripts import within_a_syllable
from game.ui import theme
from game.ui.painting.bidi import levels_of, visual_order
from holdshort_base.errors import InputError

Spans = tuple[tuple[int, int], ...]
PLAIN = "Zzzz"  # The script of whatever needs no shaping of its own.
_UNSHAPED = {"Latn", "Grek", "Cyrl", "Hani", "Hira", "Kana"}
_OF_ANY_SCRIPT = {"Zyyy", "Zinh", "Zzzz"}  # Digits, punctuation and marks.
_FIRST_SHAPED = "\u0530"  # Latin, Greek and Cyrillic come before it.
_BLANKS = re.compile("[\t\r\v\f\x85\u2028\u2029]")
_UNSEEN = re.compile("[\0\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_LARGEST_PX = 8000


class Line(NamedTuple):
    text: str
    from_right: bool = False
    bold: Spans = ()  # Where each run of bold letters starts and ends.


class _Run(NamedTuple):
    text: str
    level: int  # Odd if it runs from the right.
    script: str  # As ISO 15924 names it.
    own_font: bool
    bold: bool


@cache
def script_of(letter: str) -> str | None:
    """None for what all scripts share."""
    if letter < _FIRST_SHAPED:
        return PLAIN if letter.isalpha() else None
    # Imported only now, as most studies never need it.
    from fontTools.unicodedata import script  # type: ignore[import-untyped]

    name: str = script(letter)
    return None if name in _OF_ANY_SCRIPT else PLAIN if name in _UNSHAPED else name


def clear(width: int, height: int, colour: theme.Colour) -> pygame.Surface:
    picture = pygame.Surface((max(1, min(width, _LARGEST_PX)), min(height, _LARGEST_PX)), pygame.SRCALPHA)
    picture.fill((*colour, 0))
    return picture


class Shaper:
    """It draws with the study's own font, if there is one, and with the bundled one whatever that lacks."""

    def __init__(self, own_font: Path | None) -> None:
        pygame.font.init()
        self.own_font = own_font
        self._font, self._face = lru_cache(maxsize=64)(self._load), cache(self._load_face)
        self._runs, self.width = lru_cache(maxsize=256)(self._find_runs), lru_cache(maxsize=4096)(self._width)
        self.has = cache(self._has)

    def font(self, size: int, bold: bool) -> pygame.font.Font:
        """The one that sets the height of a line."""
        return self._font(size, bold, self.own_font is not None)

    def lacks(self, letter: str) -> bool:
        """Whether it would show as an empty box."""
        unseen = letter.isspace() or unicodedata.category(letter) == "Cf" or "\ufe00" <= letter <= "\ufe0f"
        return not (unseen or _UNSEEN.match(letter) or self.has(letter, False) or self.has(letter, True))

    def draw(self, line: Line, size: int, colour: theme.Colour) -> pygame.Surface:
        """As high as the font, or as much higher above as below, so that lines stand evenly by their middles."""
        main, placed, x = self.font(size, bool(line.bold)), [], 0
        for run in self._runs(line):
            font = self._prepared(run, size)
            if font.size(run.text)[0]:
                picture = font.render(run.text, True, colour)
                y = main.get_ascent() - font.get_ascent() - _overhang(picture, font)
                # A study's font has no bold of its own, and SDL's would tear joined letters apart.
                placed += [(picture, (x + shift, y)) for shift in range(_thickening(run, size) + 1)]
                x += picture.get_width() + _thickening(run, size)
        spare = max([0, *(max(-y, y + picture.get_height() - main.get_height()) for picture, (_, y) in placed)])
        whole = clear(x, main.get_height() + 2 * spare, colour)
        whole.blits([(picture, (x, y + spare)) for picture, (x, y) in placed])
        return whole

    def _width(self, line: Line, size: int) -> int:
        return sum(self._prepared(run, size).size(run.text)[0] + _thickening(run, size) for run in self._runs(line))

    def _find_runs(self, line: Line) -> list[_Run]:
        """From left to right."""
        text = _BLANKS.sub(" ", line.text)
        levels = [0] * len(text) if text.isascii() and not line.from_right else levels_of(text, line.from_right)
        styles = zip(levels, _scripts(text, levels), self._fonts(text), _weights(text, line.bold), strict=True)
        runs = [
            _Run(_UNSEEN.sub("", "".join(letter for letter, _ in letters)), *style)
            for style, letters in groupby(zip(text, styles, strict=True), lambda styled: styled[1])
        ]
        return [runs[at] for at in visual_order([run.level for run in runs])]

    def _fonts(self, text: str) -> list[bool]:
        """For each character, whether the study's own font draws it."""
        if self.own_font is None:
            return [False] * len(text)
        own: list[bool] = []
        for at, letter in enumerate(text):
            follows = at and (unicodedata.category(letter) == "Cf" or within_a_syllable(text, at))
            if follows and (self.has(letter, own[-1]) or not self.has(letter, not own[-1]) or letter in "\u200c\u200d"):
                own.append(own[-1])
            else:
                own.append(self.has(letter, True) or not self.has(letter, False))
        return own

    def _prepared(self, run: _Run, size: int) -> pygame.font.Font:
        font = self._font(size, run.bold, run.own_font)
        try:
            font.set_script(run.script)
            font.set_direction(pygame.DIRECTION_RTL if run.level % 2 else pygame.DIRECTION_LTR)
        except pygame.error:  # Built without HarfBuzz, as some distributions' are.
            if run.script != PLAIN or run.level % 2:
                raise InputError(
                    f"This pygame cannot shape the script of {run.text[:40]!r}. Install pygame-ce with pip."
                ) from None
        return font

    def _has(self, letter: str, own: bool) -> bool:
        surrogate = unicodedata.category(letter) == "Cs"
        return not surrogate and letter != "\0" and self._face(own).get_metrics(letter, 20)[0] is not None

    def _load_face(self, own: bool) -> pygame.freetype.Font:
        self._font(20, False, own)  # This says so if the file is no font.
        pygame.freetype.init()
        return pygame.freetype.Font(self._path(False, own), ucs4=True)

    def _load(self, size: int, bold: bool, own: bool) -> pygame.font.Font:
        path = self._path(bold, own)
        try:
            font = pygame.font.Font(path, size)
            font.size("x")  # A file that is no font fails only when it is used.
        except (pygame.error, OSError, ValueError):
            raise InputError(f"{path}: this is not a font. Name a .ttf or .otf file in the language file.") from None
        return font

    def _path(self, bold: bool, own: bool) -> Path:
        return self.own_font if own and self.own_font else theme.BOLD if bold else theme.REGULAR


def _scripts(text: str, levels: list[int]) -> list[str]:
    """Each character's. What all scripts share goes with the letters before it, or failing those with the next."""
    scripts = []
    for _, places in groupby(range(len(text)), levels.__getitem__):
        own = [script_of(text[at]) for at in places]
        current = next(filter(None, own), PLAIN)
        for script in own:
            current = script or current
            scripts.append(current)
    return scripts


def _weights(text: str, bold: Spans) -> list[bool]:
    """For each character, whether it is bold. Letters that are joined are bold together, or they would come apart."""

    def joined(at: int) -> bool:
        cursive = all(unicodedata.bidirectional(letter) in ("AL", "NSM") for letter in text[at - 1 : at + 1])
        return 0 < at < len(text) and (cursive or within_a_syllable(text, at))

    weights = [False] * len(text)
    for start, end in bold:
        while joined(start):
            start -= 1
        while joined(end):
            end += 1
        weights[start:end] = [True] * (end - start)
    return weights


def _thickening(run: _Run, size: int) -> int:
    return round(size / 40) if run.bold and run.own_font else 0


def _overhang(picture: pygame.Surface, font: pygame.font.Font) -> int:
    """How far SDL has made room above the font's own height, for stacked marks. It does not say, but the ink shows."""
    extra = picture.get_height() - font.get_height()
    if extra <= 0:
        return 0
    ink = picture.get_bounding_rect()
    above, below = ink.top <= 1, ink.bottom >= picture.get_height() - 1
    return extra // 2 if above and below else extra if above else 0
