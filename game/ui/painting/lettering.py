"""Text that is wrapped, and if need be shrunk, to fit its box."""

from functools import lru_cache
from pathlib import Path

import pygame

from game.screens import scripts
from game.ui import theme
from game.ui.painting.shaping import Line, Shaper, clear

_KEPT_TEXTS = 192  # Several pages. Each new score is a text, so a long game fills whatever room there is.
_MOST_LINES = 200
# In sizes of type. Some Arabic and Burmese fonts claim over 2 for a line, for stacks of marks that are rarely met.
_TALLEST_LINE, _WIDEST_PITCH = 1.5, 1.8


class Lettering:
    """`from_right` says that the language is written from the right, which decides for a text of both directions."""

    def __init__(self, scale: float, font: str | None = None, from_right: bool = False) -> None:
        # A recording that has moved to another machine is shown in the bundled font.
        self.shaper = Shaper(Path(font) if font and Path(font).is_file() else None)
        self._scale, self.from_right = scale, from_right
        self.cramped: set[str] = set()  # Texts that did not fit at a legible size.
        self.text = lru_cache(maxsize=_KEPT_TEXTS)(self._text)
        self.line, self.typed = lru_cache(maxsize=64)(self._line), lru_cache(maxsize=2)(self._typed)

    def _line(self, line: Line, size: int, colour: theme.Colour, width: float) -> pygame.Surface:
        """One line that the engine has broken."""
        for points in range(size, 9, -1):
            if self.shaper.width(line, self._pixels(points)) <= width * self._scale:
                break
        if points < theme.LEAST_TEXT_PX:
            self.cramped.add(line.text)
        return self.shaper.draw(line, self._pixels(points), colour)

    def _typed(self, text: str, composing: str, size: int, width: float, height: float) -> pygame.Surface:
        """As many of the last lines as fit, and a caret after them. What is still `composing` is underlined."""
        pixels, caret_px = self._pixels(size), max(2, round(3 * self._scale))
        pitch = self.shaper.font(pixels, False).get_height()
        lines = self._wrap(text + composing, pixels, False, width * self._scale - 2 * caret_px, break_words=True)
        lines = lines[-max(1, int(height * self._scale / pitch)) :]
        from_right, widths = lines[-1].from_right, [self.shaper.width(line, pixels) for line in lines]
        picture = clear(max(widths) + 2 * caret_px, pitch * len(lines), theme.TEXT)

        def mark(start: int, y: int, length: int, thickness: int) -> None:
            x = picture.get_width() - start - length if from_right else start
            picture.fill(theme.ASSIGNED, (x, y, length, thickness))

        for row, line in enumerate(lines):
            self._place(
                picture, self.shaper.draw(line, pixels, theme.TEXT), 1 if from_right else -1, row * pitch, pitch
            )
        open_letters = len(composing)
        for row, line in reversed(list(enumerate(lines))):
            if open_letters > 0:
                start = self.shaper.width(line._replace(text=line.text[:-open_letters]), pixels)
                mark(start, pitch * (row + 1) - caret_px, widths[row] - start, caret_px)
                open_letters -= len(line.text)
        mark(widths[-1] + caret_px, pitch * (len(lines) - 1), caret_px, pitch)
        return picture

    def _text(
        self,
        text: str,
        size: int,
        colour: theme.Colour,
        width: float = 1920,
        height: float = 1080,
        bold: bool = False,
        side: int = 0,
    ) -> pygame.Surface:
        """Its lines keep to the left if `side` is -1, to the middle if 0, and to the right if 1."""
        room_px, room_height_px = width * self._scale, height * self._scale
        for points in range(size, 9, -2):
            pixels = self._pixels(points)
            font = self.shaper.font(pixels, bold)
            # Only where shrinking has failed is a word broken.
            lines = self._wrap(text, pixels, bold, room_px, break_words=points <= theme.LEAST_TEXT_PX + 1)
            pitch = round(min(font.get_linesize() * 1.08, _WIDEST_PITCH * pixels))
            height_px = pitch * (len(lines) - 1) + font.get_height()
            unused_px = max(0, font.get_height() - _TALLEST_LINE * pixels)
            if self._widest(lines, pixels) <= room_px and height_px - unused_px <= room_height_px:
                break
        if points < min(size, theme.LEAST_TEXT_PX):
            self.cramped.add(text)
        if len(lines) > 1 and self._widest(lines, pixels) <= room_px:
            lines = self._evened(lines, text, pixels, bold, room_px)
        drawn = [self.shaper.draw(line, pixels, colour) for line in lines[:_MOST_LINES]]
        spare_px = (max(line.get_height() for line in drawn) - font.get_height()) // 2
        picture = clear(self._widest(lines, pixels), height_px + 2 * spare_px, colour)
        for row, line in enumerate(drawn):
            self._place(picture, line, side, spare_px + row * pitch, font.get_height())
        return picture

    def _wrap(self, text: str, pixels: int, bold: bool, width: float, break_words: bool) -> list[Line]:
        return [
            line
            for paragraph in text.split("\n")
            for line in self._wrap_paragraph(paragraph, pixels, bold, width, break_words)
        ]

    def _wrap_paragraph(self, paragraph: str, pixels: int, bold: bool, width: float, break_words: bool) -> list[Line]:
        from_right = scripts.runs_from_right(paragraph, self.from_right)

        def as_line(text: str) -> Line:
            return Line(text, from_right, ((0, len(text)),) if bold else ())

        def fits(text: str) -> bool:
            return self.shaper.width(as_line(text.rstrip(" ")), pixels) <= width

        lines, current = [], ""
        for word in scripts.words(paragraph.lstrip(" ")):
            # In a script without spaces it is a whole phrase, which is no reason to shrink the text.
            breakable = break_words or any(map(scripts.is_unspaced, word))
            for piece in scripts.syllables(word) if breakable and not fits(word) else [word]:
                if current and not fits(current + piece):
                    lines.append(as_line(current.rstrip(" ")))
                    current = ""
                current += piece
        return [*lines, as_line(current)]

    def _evened(self, lines: list[Line], text: str, pixels: int, bold: bool, width: float) -> list[Line]:
        """As many lines, but of more even length, so that no word stands alone on the last."""
        for share in (0.7, 0.8, 0.9):
            narrower = self._wrap(text, pixels, bold, share * width, break_words=False)
            if len(narrower) == len(lines) and self._widest(narrower, pixels) <= width:
                return narrower
        return lines

    def _widest(self, lines: list[Line], pixels: int) -> int:
        return max(self.shaper.width(line, pixels) for line in lines)

    def _pixels(self, points: int) -> int:
        return max(4, round(points * self._scale))

    @staticmethod
    def _place(picture: pygame.Surface, line: pygame.Surface, side: int, top: int, height: int) -> None:
        x = (picture.get_width() - line.get_width()) * (side + 1) // 2
        picture.blit(line, (x, top - (line.get_height() - height) // 2))
