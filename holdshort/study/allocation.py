"""Which condition, order and partner the next subject gets. It depends only on the protocol and on who came before."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Literal, NamedTuple

from adaptation.chance import Chance
from holdshort.study.sessions import Earlier
from holdshort_base.errors import InputError
from levels.protocol import Condition, Protocol


class Allocation(NamedTuple):
    condition: str | None
    position: int  # The row of each counterbalanced order.
    partner: Earlier | None
    how: Literal["scheduled", "override"] | None


def schedule(protocol: Protocol) -> Iterator[Condition]:
    """Permuted blocks, without end: each holds every condition once."""
    chance = Chance(protocol.allocation_seed, "allocation")
    while protocol.conditions:
        yield from chance.shuffled(protocol.conditions)


def allocate(
    protocol: Protocol, earlier: Sequence[Earlier], subject: str, wanted: Condition | None, partners: Sequence[Earlier]
) -> Allocation:
    """`earlier` are the sessions of this protocol. `partners`, if any, are those that the subject must be yoked to."""
    own = next((session for session in reversed(earlier) if session.subject == subject), None)
    counted = _counted([session for session in earlier if session.subject != subject], bool(protocol.conditions))
    how: Literal["scheduled", "override"] | None = "override" if wanted else None
    condition = wanted
    if protocol.conditions and not wanted:
        # Somebody who starts again stays where they were put, or a restart could be used to choose a condition.
        condition = next((c for c in protocol.conditions if own and c.name == own.condition), None)
        how = own.how if own and condition else "scheduled"
        condition = condition or _next_condition(protocol, counted)
    name = condition.name if condition else None
    if condition and condition.yoked_to and not partners and not (partners := _finished(counted, condition.yoked_to)):
        raise InputError(f"Nobody has finished the condition {condition.yoked_to!r} yet, so nobody can be yoked.")
    if partners:
        taken = Counter(session.yoked_to for session in counted if session.condition == name)
        partner = min(partners, key=lambda one: (not own or one.id != own.yoked_to, taken[one.id]))
        return Allocation(name, partner.position, partner, how)
    if own and own.condition == name and not own.yoked_to:
        return Allocation(name, own.position, None, how)
    rows = {session.position for session in counted if session.condition == name and not session.yoked_to}
    return Allocation(name, next(row for row in count() if row not in rows), None, how)


def _counted(earlier: Sequence[Earlier], refill: bool) -> list[Earlier]:
    """Each subject's last session that holds a place. Between conditions, a drop-out's place is given again."""
    holding = (s for s in earlier if not s.excluded and not (refill and s.standing == "dropped"))
    return list({session.subject: session for session in holding}.values())


def _finished(counted: Sequence[Earlier], condition: str) -> list[Earlier]:
    finished = (s for s in counted if s.condition == condition and s.standing == "complete" and not s.failed)
    return sorted(finished, key=lambda session: session.position)


def _next_condition(protocol: Protocol, counted: Sequence[Earlier]) -> Condition:
    """The first open place of the schedule. A yoked place waits until a partner has finished and is free."""
    filled = Counter(session.condition for session in counted)
    for condition in islice(schedule(protocol), (len(counted) + 1) * len(protocol.conditions)):
        if filled[condition.name]:
            filled[condition.name] -= 1
            continue
        taken = {session.yoked_to for session in counted if session.condition == condition.name}
        if not condition.yoked_to or any(one.id not in taken for one in _finished(counted, condition.yoked_to)):
            return condition
    raise AssertionError("a protocol has a condition that is not yoked, and that has an open place")
