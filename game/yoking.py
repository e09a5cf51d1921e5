"""The yoked control: the help that another subject had, at the same moments or at unrelated ones."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

from adaptation.chance import Chance
from adaptation.situation import NONE
from game.recording.recording import Recording
from holdshort_base.errors import InputError
from levels.plan import Plan

Value = TypeVar("Value")


def yoke(plan: Plan, partner: Recording) -> Plan:
    """The plan with each assisted game given the help that the partner had in the game of the same name."""
    if partner.manifest.plan.assist in ("off", "shadow"):
        raise InputError(f"{partner.folder}: no help was given in this recording. Yoke to an adaptive one.")
    played = {attempt.block.name: attempt for attempt in partner.blocks if attempt.completed}
    blocks = []
    for block in plan.blocks:
        if block.help and block.kind == "game":
            twin = played.get(block.name)
            if twin is None or twin.block.ticks != block.ticks:
                raise InputError(
                    f"{partner.folder}: it has no finished game named {block.name!r} of the same length. "
                    "Yoke to a complete recording of the same protocol."
                )
            events = list(twin.timeline())
            steps = tuple((tick, event["step"]) for tick, event in events if event["type"] == "help")
            paces = tuple((tick, event["policy"]) for tick, event in events if event["type"] == "pace")
            if plan.help.yoking == "unrelated":
                shift = int(Chance(partner.manifest.seed, "yoke", block.name).uniform(0, block.ticks))
                steps, paces = rotated(steps, NONE, shift, block.ticks), rotated(paces, 1.0, shift, block.ticks)
            block = block.model_copy(update={"yoke": steps, "yoke_pace": paces})
        blocks.append(block)
    return plan.model_copy(update={"blocks": tuple(blocks)})


def rotated(
    changes: Sequence[tuple[int, Value]], first: Value, shift: int, length: int
) -> tuple[tuple[int, Value], ...]:
    """The same time at each value, `shift` ticks later. What passes the end of the game comes in at its start.

    With every shift as likely as any other, each moment is helped with the same chance, whatever happens in it.
    """
    before = {0: first} | dict(changes)
    moved = {(tick + shift) % length: value for tick, value in before.items() if tick < length}
    ordered = sorted(({0: moved[max(moved)]} | moved).items())
    return tuple(change for (_, last), change in pairwise([(0, first), *ordered]) if change[1] != last)
