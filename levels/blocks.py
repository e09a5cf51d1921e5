"""Every kind of block, declared once. Study files, plans, the engine and the console's forms all read this table."""

from typing import TYPE_CHECKING, Literal, NamedTuple

COMMON_KEYS = ("kind", "name", "only_with_sensors", "only_in")
_WORDS = ("title", "text")


class BlockKind(NamedTuple):
    meaning: str
    # What plays it, as MODULE:NAME inside `game`. Without one it is no block of a plan, but is resolved into some.
    activity: str | None = None
    required: tuple[str, ...] = ()  # Its settings in a protocol, which are fields of `Entry`.
    optional: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()  # The fields of `Block` without which it cannot be played.
    written: bool = True  # Whether a protocol may say it. The others come from resolving one.
    counted: bool = True  # Whether lists of blocks show it, and progress counts it.


BLOCK_KINDS = {
    "level": BlockKind(
        "A game or a rest.", None, ("level",), ("duration_s", "practice", "help", "changes", "probes", "factors")
    ),
    "group": BlockKind("Blocks to repeat or to put in order.", None, ("blocks",), ("order", "repeat")),
    "consent": BlockKind("The subject agrees, or declines.", "screens.reading:Consent", (), (*_WORDS, "statements")),
    "colour-check": BlockKind("Finds the palette that the subject needs.", "screens.colour_check:ColourCheck"),
    "instructions": BlockKind("How to guide an airplane.", "screens.notices:Instructions"),
    "briefing": BlockKind(
        "The difficult rules in pictures, or a text of your own.", "screens.briefing:begin", (), _WORDS
    ),
    "questionnaire": BlockKind(
        "Scales and questions.", "screens.questions:Questions", ("questionnaire",), ("about",), needs=("questionnaire",)
    ),
    "break": BlockKind("The subject goes on when ready.", "screens.notices:Break"),
    "message": BlockKind("A text to read.", "screens.reading:Message", ("text",), ("title",)),
    "picture": BlockKind("A picture.", "screens.showing:Show", ("file",), (*_WORDS, "duration_s"), needs=("media",)),
    "video": BlockKind(
        "A video.", "screens.showing:Show", ("file",), (*_WORDS, "duration_s"), needs=("media", "ticks")
    ),
    "game": BlockKind("A level with rules.", "playing:Game", needs=("phases", "ticks"), written=False),
    "rest": BlockKind("A fixation cross.", "screens.notices:Rest", needs=("ticks",), written=False),
    "countdown": BlockKind(
        "Before each game.", "screens.notices:Countdown", needs=("ticks",), written=False, counted=False
    ),
    "overlay-briefing": BlockKind(
        "Teaches probes, or the buttons for help.", "screens.overlay_briefing:OverlayBriefing", written=False
    ),
    "end": BlockKind("The last page.", "screens.notices:End", written=False, counted=False),
}

if TYPE_CHECKING:
    WrittenKind = str
    PlayedKind = str
else:
    WrittenKind = Literal[tuple(name for name, kind in BLOCK_KINDS.items() if kind.written)]
    PlayedKind = Literal[tuple(name for name, kind in BLOCK_KINDS.items() if kind.activity)]
