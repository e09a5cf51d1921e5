"""The yoked control: help on the schedule that another subject had."""

from game.recording.recording import Recording
from holdshort_base.errors import InputError
from levels.plan import Plan


def yoke(plan: Plan, partner: Recording) -> Plan:
    """The plan with each assisted game given the help that the partner had in the game of the same name."""
    if partner.manifest.plan.assist in ("off", "shadow"):
        raise InputError(f"{partner.folder}: no help was given in this recording. Yoke to an adaptive one.")
    played = {attempt.block.name: attempt for attempt in partner.blocks if attempt.completed}
    blocks = []
    for block in plan.blocks:
        if block.help:
            twin = played.get(block.name)
            if twin is None or twin.block.ticks != block.ticks:
                raise InputError(
                    f"{partner.folder}: it has no finished game named {block.name!r} of the same length. "
                    "Yoke to a complete recording of the same protocol."
                )
            events = list(twin.timeline())
            steps = tuple((tick, event["step"]) for tick, event in events if event["type"] == "help")
            paces = tuple((tick, event["policy"]) for tick, event in events if event["type"] == "pace")
            block = block.model_copy(update={"yoke": steps, "yoke_pace": paces})
        blocks.append(block)
    return plan.model_copy(update={"blocks": tuple(blocks)})
