"""Text that is wrapped, and if need be shrunk, to fit its box."""

from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import pygame

from game.ui import theme
from holdshort_base.errors import InputError

_NO_SUCH_LETTER = "\U0010fffd"  # Private use: no font should have it.
_KEPT_TEXTS = 192  # Several pages. Each new score is a text, so a long game fills whatever room there is.


class Lettering:
    def __init__(self, scale: float, font: str | None = None) -> None:
        pygame.font.init()
        # A recording that has moved to another machine is shown in the bundled font.
        self._scale, self._own = scale, Path(font) if font and Path(font).is_file() else None
        self.cramped: set[str] = set()  # Texts that did not fit at a legible size.
        self.text, self._font = lru_cache(maxsize=_KEPT_TEXTS)(self._text), lru_cache(maxsize=64)(self._load)
        self.line, self.typed = lru_cache(maxsize=64)(self._line), lru_cache(maxsize=2)(self._typed)

    def lacks(self, text: str) -> list[str]:
        """The characters that the font would show as empty boxes."""
        font = self._font(40, False)

        def picture(character: str) -> bytes:
            return pygame.image.tobytes(font.render(character, True, theme.TEXT), "RGBA")

        box = picture(_NO_SUCH_LETTER)
        return [
            c
            for c in dict.fromkeys(text)
            if c.isprintable() and not c.isspace() and font.size(c)[0] and picture(c) == box
        ]

    def _line(
        self, text: str, size: int, colour: theme.Colour, width: float, bold: tuple[tuple[int, int], ...]
    ) -> pygame.Surface:
        """One line, with runs of bold letters. It is as high as the font, so that lines stand evenly."""
        edges = pairwise([0, *(edge for run in bold for edge in run), len(text)])
        runs = [(text[start:end].replace("\0", ""), index % 2 == 1) for index, (start, end) in enumerate(edges)]
        for points in range(size, 9, -1):
            fonts = [self._font(max(4, round(points * self._scale)), heavy) for _, heavy in runs]
            widths = [font.size(run)[0] for font, (run, _) in zip(fonts, runs, strict=True)]
            if sum(widths) <= width * self._scale:
                break
        if points < theme.LEAST_TEXT_PX:
            self.cramped.add(text)
        picture, x = _clear(sum(widths), fonts[0].get_height(), colour), 0
        for font, (run, _), run_px in zip(fonts, runs, widths, strict=True):
            if run_px:
                picture.blit(font.render(run, True, colour), (x, 0))
            x += run_px
        return picture

    def _typed(self, text: str, size: int, width: float, height: float) -> pygame.Surface:
        """As many of the last lines as fit, and a caret after them."""
        font, caret_px = self._font(max(4, round(size * self._scale)), False), max(2, round(3 * self._scale))
        pitch = font.get_height()
        lines = _wrap(font, text, width * self._scale - 2 * caret_px, break_words=True)
        lines = lines[-max(1, int(height * self._scale / pitch)) :]
        widths = [font.size(line)[0] for line in lines]
        picture = _clear(max(widths) + 2 * caret_px, pitch * len(lines), theme.TEXT)
        for row, line in enumerate(lines):
            if widths[row]:
                picture.blit(font.render(line, True, theme.TEXT), (0, row * pitch))
        picture.fill(theme.ASSIGNED, (widths[-1] + caret_px, pitch * (len(lines) - 1), caret_px, pitch))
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
        text = text.replace("\0", "")
        room = width * self._scale, height * self._scale
        for points in range(size, 9, -2):
            font = self._font(max(4, round(points * self._scale)), bold)
            # Only where shrinking has failed is a word broken: some scripts have no spaces at all.
            lines = _wrap(font, text, room[0], break_words=points <= theme.LEAST_TEXT_PX + 1)
            pitch = round(font.get_linesize() * 1.08)
            extent = max(font.size(line)[0] for line in lines), pitch * (len(lines) - 1) + font.get_height()
            if extent[0] <= room[0] and extent[1] <= room[1]:
                break
        if len(lines) > 1 and extent[0] <= room[0]:
            lines = _evened(font, lines, text, room[0])
            extent = max(font.size(line)[0] for line in lines), extent[1]
        if points < min(size, theme.LEAST_TEXT_PX):
            self.cramped.add(text)
        picture = _clear(*extent, colour)
        for row, line in enumerate(lines[:200]):
            if font.size(line)[0]:
                rendered = font.render(line, True, colour)
                picture.blit(rendered, ((extent[0] - rendered.get_width()) * (side + 1) // 2, row * pitch))
        return picture

    def _load(self, size: int, bold: bool) -> pygame.font.Font:
        path = self._own or (theme.BOLD if bold else theme.REGULAR)
        try:
            font = pygame.font.Font(path, size)
            font.size("x")  # A file that is no font fails only when it is used.
        except (pygame.error, OSError, ValueError):
            raise InputError(f"{path}: this is not a font. Name a .ttf or .otf file in the language file.") from None
        return font


def _clear(width: int, height: int, colour: theme.Colour) -> pygame.Surface:
    picture = pygame.Surface((max(1, min(width, 8000)), min(height, 8000)), pygame.SRCALPHA)
    picture.fill((*colour, 0))
    return picture


def _wrap(font: pygame.font.Font, text: str, width: float, break_words: bool) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            too_long = break_words and font.size(word)[0] > width
            for index, piece in enumerate(word if too_long else [word]):
                longer = line + (" " if line and not index else "") + piece
                if line and font.size(longer)[0] > width:
                    lines.append(line.rstrip())
                    longer = piece
                line = longer
        lines.append(line)
    return lines


def _evened(font: pygame.font.Font, lines: list[str], text: str, width: float) -> list[str]:
    """As many lines, but of more even length, so that no word stands alone on the last."""
    for share in (0.7, 0.8, 0.9):
        narrower = _wrap(font, text, share * width, break_words=False)
        if len(narrower) == len(lines) and all(font.size(line)[0] <= width for line in narrower):
            return narrower
    return lines
