"""From a long text to pages of lines, with headings and lists.

It measures with a table, not with a font, so that a text has the same pages on every machine and at every replay.
The table and the rules of breaking are part of the recording format.
"""

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from game.screens import scripts
from game.view import LINE_SIZES, Box, Figure, Label

COLUMN = Box(250, 190, 1420, 690)
_SLACK_PX = 90  # A line may run this far over, where a font is wider than the table.
_INDENT_PX = 56
_PITCH_PX = {"line": 48, "heading": 58}
_GAP_PX, _ITEM_GAP_PX, _HEADING_GAP_PX = 24, 8, 34
_WRAPPED_LENGTH = 50  # A line this long that ends in mid-sentence was wrapped by its writer's editor.

# Widths in hundredths of the type size, from the bundled font.
_WIDTHS = {
    25: "'’ijl", 29: " !,.:;I|", 37: '()/[\\]frt{}„“”"', 48: "*-1^_`–°", 54: "?Jksxz", 59: "7EFLacehnouvy",
    63: "#$&02345689PRSTXZbdgpqß", 68: "+<=>ABKVY~€", 76: "CDGHNOQU", 89: "%Mmwжмфшщыюω", 100: "@W—…ЖМФШЩЫЮ",
}  # fmt: skip
_HEADING = re.compile(r"#{1,6}\s+(.*?)[\s#]*")
_ITEM = re.compile(r"(\s*)(?:[-*+•–·▪◦\uf0b7]|(\d{1,2}[.)]|\(?[a-z]\)))\s+(\S.*)")
_BOLD = re.compile(r"\*\*(\S(?:.*?\S)?)\*\*")
_NEW_PAGE = "---"
# The mean width of a letter in other scripts, with its share of the marks, by where the script's characters begin.
_SCRIPT_WIDTHS = {
    "\u0590": 58, "\u0600": 52, "\u0900": 72, "\u0b80": 100, "\u0c00": 84, "\u0d00": 100, "\u0d80": 90, "\u0e00": 60,
    "\u0f00": 60, "\u1000": 90, "\u10a0": 68, "\u1100": 100, "\u1200": 78, "\u1780": 82, "\u1800": 60,
}  # fmt: skip
_SQUARE_ITEM = re.compile(r"(\s*)(?:・|([0-9０-９]{1,2}[．、）]|（[0-9０-９]{1,2}）))(?!\d)\s*(\S.*)")  # With no space.
_FULL_STOPS, _OTHER_FULL_STOPS = ".:!?", "。：！？।॥؟۔።։។။"


class Sheet(NamedTuple):
    labels: tuple[Label, ...]
    bullets: tuple[Figure, ...]


class _Paragraph(NamedTuple):
    text: str
    gap_px: int
    heading: bool = False
    marker: str | None = None  # Of an item of a list: its number, or nothing for a bullet.
    depth: int = 0


class _Line(NamedTuple):
    label: Label  # At the top of the screen, until it has a place.
    gap_px: int
    marker: str | None
    keep: bool  # Whether it belongs on the same page as the next.


@lru_cache(maxsize=64)
def typeset(text: str, by_script: bool = True, from_right: bool = False) -> tuple[Sheet, ...]:
    """The two settings are those of the plan's `pages`."""
    parts = re.split(rf"(?m)^[ \t]*{_NEW_PAGE}+[ \t]*$", textwrap.dedent(text.expandtabs(4)))
    lines = (
        [line for paragraph in _paragraphs(part, by_script) for line in _lines(paragraph, by_script, from_right)]
        for part in parts
    )
    return tuple(_sheet(page) for part in lines for page in _pages(part)) or (Sheet((), ()),)


def is_plain(text: str, by_script: bool = True) -> bool:
    """Whether it has neither heading nor list nor bold words."""
    return not any(p.heading or p.marker is not None or _BOLD.search(p.text) for p in _paragraphs(text, by_script))


def count_lines(text: str, size: int, width_px: float) -> int:
    """How many lines a plain text takes at this size of type."""
    room = width_px * 100 // size
    return sum(len(list(_wrap(own, list(map(_script_width, own)), room, True))) for own in text.split("\n")) or 1


def _paragraphs(text: str, by_script: bool) -> list[_Paragraph]:
    found: list[_Paragraph] = []
    before, full_stops = "", _FULL_STOPS + _OTHER_FULL_STOPS * by_script
    for line in (line.rstrip() for line in text.split("\n")):
        long = len(before) + by_script * sum(letter >= "\u2e80" for letter in before) >= _WRAPPED_LENGTH
        if not line:
            pass
        elif heading := _HEADING.fullmatch(line.lstrip()):
            found.append(_Paragraph(heading[1], _HEADING_GAP_PX, heading=True))
        elif item := _ITEM.fullmatch(line) or (_SQUARE_ITEM.fullmatch(line) if by_script else None):
            listed = bool(found) and found[-1].marker is not None
            found.append(_Paragraph(item[3], _ITEM_GAP_PX, False, item[2] or "", 1 + (listed and len(item[1]) > 1)))
        elif not before or found[-1].heading:
            found.append(_Paragraph(line.lstrip(), _ITEM_GAP_PX if found and found[-1].heading else _GAP_PX))
        elif (found[-1].depth and line[0] == " ") or (long and before[-1] not in full_stops):
            unspaced = by_script and scripts.is_unspaced(before[-1]) and scripts.is_unspaced(line.lstrip()[0])
            found[-1] = found[-1]._replace(text=found[-1].text + ("" if unspaced else " ") + line.lstrip())
        else:
            found.append(_Paragraph(line.lstrip(), _ITEM_GAP_PX if long else 0))
        before = line
    return found


def _lines(paragraph: _Paragraph, by_script: bool, from_right: bool) -> Iterator[_Line]:
    pieces = _BOLD.split(re.sub(" +", " ", paragraph.text))
    text = "".join(pieces)
    bold = [paragraph.heading or index % 2 == 1 for index, piece in enumerate(pieces) for _ in piece]
    style, indent = "heading" if paragraph.heading else "line", _INDENT_PX * paragraph.depth
    width_of, from_right = (
        _script_width if by_script else _width,
        by_script and scripts.runs_from_right(text, from_right),
    )
    widths = [width_of(letter) * (105 if heavy else 100) for letter, heavy in zip(text, bold, strict=True)]
    spans = list(_wrap(text, widths, (COLUMN.width - indent) * 10_000 // LINE_SIZES[style], by_script))
    box = Box(COLUMN.x + indent, 0, COLUMN.width - indent + _SLACK_PX, _PITCH_PX[style])
    for number, (start, end) in enumerate(spans):
        runs = re.finditer("1+", "".join("01"[heavy] for heavy in bold[start:end]))
        heavy_runs = tuple(run.span() for run in runs)
        label = Label(text[start:end], box, "heading" if paragraph.heading else "line", heavy_runs, from_right)
        last = number == len(spans) - 1
        keep = paragraph.heading or (text.endswith(":") if last else number in (0, len(spans) - 2))
        yield _Line(label, 0 if number else paragraph.gap_px, None if number else paragraph.marker, keep)


def _wrap(text: str, widths: list[int], room: float, by_script: bool) -> Iterator[tuple[int, int]]:
    """Where each line starts and ends. A word is broken only if it fills a line."""
    start = 0
    while start < len(text):
        end, used = start, 0
        while end < len(text) and (used := used + widths[end]) <= room:
            end += 1
        space = text.rfind(" ", start + 1, end + 1) if end < len(text) else -1
        if by_script and end < len(text):
            places = range(end, max(start, space + 1), -1)
            within = [at for at in places if scripts.may_break(text, at)]
            if space < 0:
                within += [at for at in places if not scripts.within_a_syllable(text, at)]
            end, space = (within[0], -1) if within else (end, space)
        yield start, end if space < 0 else space
        start = end if space < 0 else space + 1


@cache
def _script_width(letter: str) -> int:
    """Latin, Greek and Cyrillic are as in `_width`, so that their pages are the same under either setting."""
    if not "\u0590" <= letter < "\u1e00":
        return 0 if letter in "\u200b\u200c\u200d\u200e\u200f" else _width(letter)
    if unicodedata.category(letter) in ("Mn", "Cf"):  # It stands above or below another.
        return 0
    width = _SCRIPT_WIDTHS[max(first for first in _SCRIPT_WIDTHS if first <= letter)]
    return width * 2 // 3 if unicodedata.category(letter) == "Mc" else width


@cache
def _width(letter: str) -> int:
    if letter >= "\u2e80":  # Chinese, Japanese and Korean are square.
        return 100
    base = unicodedata.normalize("NFD", letter)[0]
    return next((width for width, letters in _WIDTHS.items() if base in letters), 72 if base.isupper() else 60)


def _pages(lines: list[_Line]) -> Iterator[list[_Line]]:
    start = 0
    while start < len(lines):
        end, used = start, -float(lines[start].gap_px)
        while end < len(lines) and (used := used + lines[end].gap_px + lines[end].label.box.height) <= COLUMN.height:
            end += 1
        if end < len(lines):
            end = next((at for at in range(end, start + 5, -1) if not lines[at - 1].keep), end)
        yield lines[start:end]
        start = end


def _sheet(lines: list[_Line]) -> Sheet:
    labels, bullets, y = [], [], COLUMN.y - lines[0].gap_px
    for label, gap_px, marker, _ in lines:
        box = label.box._replace(y=y + gap_px)
        margin = box._replace(x=box.x - _INDENT_PX, width=_INDENT_PX)
        if label.from_right:
            box, margin = box.mirrored, margin.mirrored
        if marker:
            labels.append(Label(unicodedata.normalize("NFKC", marker), margin, "line", from_right=label.from_right))
        elif marker is not None:
            bullets.append(Figure("bullet", (margin.centre[0], margin.centre[1] + 1)))
        labels.append(label._replace(box=box))
        y = box.y + box.height
    return Sheet(tuple(labels), tuple(bullets))
