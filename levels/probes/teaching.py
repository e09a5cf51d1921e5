"""Nobody meets a probe or a button for help untaught: a briefing comes before the first game that has it."""

from collections.abc import Iterator, Sequence

from holdshort_base.parts.part import Part
from levels.plan import Block
from levels.probes.checked import kind_of


def with_briefings(blocks: Sequence[Block], has_buttons: bool) -> Iterator[Block]:
    """`has_buttons` is whether the subject controls the help, in the games that allow it."""
    taught: set[str] = set()
    names = {block.name.casefold() for block in blocks}
    for at, block in enumerate(blocks):
        game = blocks[at + 1] if block.kind == "countdown" else block
        new = {_lesson(part): part for part in game.probes if _lesson(part) not in taught}
        buttons = has_buttons and game.help and "help" not in taught
        if new or buttons:
            taught |= {*new, *["help"] * buttons}
            name = "briefing on " + ", ".join(dict.fromkeys([*map(kind_of, new.values()), *["help"] * buttons]))
            while name.casefold() in names:
                name += " again"
            names.add(name.casefold())
            yield Block(kind="overlay-briefing", name=name, probes=tuple(new.values()), help=buttons)
        yield block


def _lesson(part: Part) -> str:
    """Other times alone need no second briefing."""
    return repr((part.name, [item for item in part.settings.items() if not item[0].endswith("_s")]))
