"""What must be alike before recordings may be pooled."""

import ast
from collections.abc import Hashable, Iterable
from functools import cache
from typing import NamedTuple

from holdshort.analysis.rows.games import HELPING
from holdshort.analysis.rows.recording import RecordingRows
from holdshort_base.parts.part import Part
from levels.plan import Block


class Kind(NamedTuple):
    """What tells recordings apart by design."""

    protocol: str
    help: str  # The mode; empty for `off` and `shadow`, which are the same to the subject.
    condition: str
    simulated: bool


class Settings(NamedTuple):
    """What should be the same throughout one kind. Whatever cannot reach the subject is None."""

    games: Hashable
    display: Hashable
    help: Hashable
    trigger: Hashable
    policy: Hashable
    model: str | None
    code: frozenset[tuple[str, str]]  # Of a lab's parts: each file, and what it says.
    partners: Hashable = None  # Of yoked subjects: the settings that made their schedules.


def kind_of(recorded: RecordingRows) -> Kind:
    plan = recorded.manifest.plan
    helps = plan.assist in HELPING and (plan.condition is None or any(block.help for block in plan.games))
    return Kind(plan.protocol, plan.assist if helps else "", plan.condition or "", recorded.manifest.simulated)


def settings_of(recorded: RecordingRows) -> Settings:
    plan = recorded.manifest.plan
    helps = plan.assist in HELPING and any(block.help for block in plan.games)
    adapts = helps and plan.assist == "adaptive"
    return Settings(
        games=frozenset((block.name, content(block), block.practice, helps and block.help) for block in plan.games),
        display=plan.display.model_dump_json(exclude={"palette"}),
        help=plan.help.model_dump_json() if helps else None,
        trigger=_parts([plan.trigger]) if adapts else None,
        policy=_parts([plan.policy]) if adapts else None,
        model=recorded.facts["model"] if adapts or plan.display.show_belief else None,
        code=frozenset(
            (part.origin, _meaning(part)) for kind, part in plan.parts if part.origin and (adapts or kind == "rules")
        ),
    )


def content(block: Block) -> Hashable:
    """What a block asks of the player. The times of level changes are left out, since they have jitter."""
    levels = tuple(phase.level.model_dump_json(exclude={"format"}) for phase in block.phases)
    return block.kind, block.ticks, levels, _parts(phase.rules for phase in block.phases)


def _parts(parts: Iterable[Part]) -> Hashable:
    return tuple((part.name, repr(sorted(part.settings.items()))) for part in parts)


@cache
def _meaning(part: Part) -> str:
    """The same if only comments and layout were changed. Parsing runs nothing."""
    try:
        return ast.dump(ast.parse(part.source)) if part.source else str(part.sha256)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return str(part.sha256)
