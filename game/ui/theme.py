"""Colours and type sizes. Sizes are in logical pixels."""

from pathlib import Path

from levels.language import PALETTES

Colour = tuple[int, int, int]

BACKGROUND: Colour = (20, 28, 41)
PANEL: Colour = (37, 50, 70)
KEY: Colour = (54, 70, 95)
EDGE: Colour = (78, 96, 124)
TEXT: Colour = (238, 242, 247)
MUTED: Colour = (164, 177, 196)
DARK: Colour = (14, 19, 28)
WHITE: Colour = (240, 243, 247)
ASSIGNED: Colour = (62, 132, 246)
BUTTON: Colour = (40, 104, 214)
SCOPE_FACE: Colour = (22, 36, 51)
SCOPE_LINE: Colour = (37, 57, 77)
SCOPE_DIAL: Colour = (56, 88, 114)
# Help and feedback borrow no airplane's colour, so that they cannot prime an answer.
HELP: Colour = (110, 226, 240)
NOTICE: Colour = (255, 178, 102)

_INKS: dict[str, Colour] = {
    "red": (238, 76, 68),
    "green": (48, 190, 104),
    "yellow": (252, 216, 56),
    "grey": (166, 168, 172),
}
_ACCESSIBLE_RED: Colour = (196, 44, 24)  # Darker, so that lightness alone tells the three apart.

REGULAR = Path(__file__).parent / "fonts" / "Inter-Regular.otf"
BOLD = Path(__file__).parent / "fonts" / "Inter-SemiBold.otf"
LEAST_TEXT_PX = 24  # Legible at arm's length on a 22-inch screen.
LABELS: dict[str, tuple[int, Colour, bool, int]] = {  # Size, colour, bold, and the side of its box that it keeps to.
    "title": (66, TEXT, True, 0),
    "question": (54, TEXT, True, 0),
    "masthead": (54, TEXT, True, -1),
    "body": (42, TEXT, False, 0),
    "caption": (38, TEXT, False, 0),
    "note": (30, MUTED, False, 0),
    "anchor": (30, TEXT, False, 0),
    "warning": (34, NOTICE, True, 0),
    "folio": (30, MUTED, False, 1),
    "number": (150, TEXT, True, 0),
    "left": (38, TEXT, False, -1),
    "right": (38, TEXT, False, 1),
}


def ink(palette: str, colour: int | None) -> Colour:
    if colour is None:
        return WHITE
    name = PALETTES[palette][colour]
    return _ACCESSIBLE_RED if (palette, name) == ("accessible", "red") else _INKS[name]


def on(colour: Colour) -> Colour:
    """What is legible on this colour."""
    return TEXT if colour in (_ACCESSIBLE_RED, ASSIGNED) else DARK
