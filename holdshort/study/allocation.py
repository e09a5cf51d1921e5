"""Which condition, order and partner the next subject gets. It depends only on the protocol and on who came before.

A place is a condition and a position. Two people never share one: a session that can still be resumed keeps its
position, and whoever makes up for it gets another with the same order of play.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from adaptation.chance import Chance
from game.recording.manifest import Allocated
from holdshort.study.sessions import Session
from holdshort.study.sites import PLACES
from holdshort_base.errors import InputError
from levels.protocol import Condition, Protocol


class Allocation(NamedTuple):
    condition: str | None
    position: int  # The row of each counterbalanced order.
    partner: Session | None
    how: Allocated | None


def schedule(protocol: Protocol, site: int = 0) -> Iterator[Condition]:
    """Permuted blocks, without end: each holds every condition once."""
    chance = Chance(protocol.allocation_seed, f"allocation at {site}" if site else "allocation")
    while protocol.conditions:
        yield from chance.shuffled(protocol.conditions)


def distinct_orders(protocol: Protocol) -> int:
    """After this many positions, the counterbalanced orders begin again."""
    changed = {name for own in protocol.conditions for name, settings in own.blocks.items() if "order" in settings}
    sizes = [
        len(e.blocks) for e in protocol.entries if e.blocks and (e.order == "counterbalanced" or e.name in changed)
    ]
    return math.lcm(*(size * (1 + size % 2) for size in sizes if size > 1))


def allocate(
    protocol: Protocol,
    earlier: Sequence[Session],
    subject: str,
    wanted: Condition | None,
    partners: Sequence[Session],
    site: int = 0,
    can_follow: Callable[[Session], bool] = lambda _: True,
    is_pooled: Callable[[Session], bool] = lambda _: True,
) -> Allocation:
    """`earlier` are the sessions of this protocol. `partners`, if any, are those that the subject must be yoked to.

    `can_follow` says whether a session's help still suits the protocol as it is now, and `is_pooled` whether it will
    be analysed with this subject. Balance among those comes first, or a new design would make up for an old one.
    """
    earlier = [session for session in earlier if session.took_part]
    own = next((session for session in reversed(earlier) if session.subject == subject), None)
    others = [s for s in earlier if s.subject != subject and not s.excluded and s.site_number == site]
    counted = _counted(others, refill=bool(protocol.conditions))
    pooled = list(filter(is_pooled, counted))

    def leaders(condition: Condition) -> list[Session]:
        kept = [session for session in earlier if own and session.id == own.yoked_to and not session.excluded]
        finished = (s for s in (*kept, *counted) if s.condition == condition.yoked_to and s.finished)
        return sorted((s for s in finished if not s.failed and can_follow(s)), key=lambda session: session.position)

    how: Allocated | None = "override" if wanted else None
    condition = wanted
    if protocol.conditions and not wanted:
        # Somebody who comes again stays where they were put, or a restart could be used to choose a condition.
        condition = next((c for c in protocol.conditions if own and c.name == own.condition), None)
        condition = None if condition and condition.yoked_to and not leaders(condition) else condition
        how = own.how if own and condition else "scheduled"
        condition = condition or _next_condition(protocol, counted, pooled, site, leaders)
    name = condition.name if condition else None
    if condition and condition.yoked_to and not partners and not (partners := leaders(condition)):
        raise InputError(
            f"Nobody has finished the condition {condition.yoked_to!r} of this design yet, so nobody can be yoked. "
            "To follow a pilot, name their recording with --yoke."
        )
    orders, is_yoked = distinct_orders(protocol), bool(partners)
    fellows = [s for s in others if s.condition == name and bool(s.yoked_to) == is_yoked]
    held = {session.position for session in fellows}
    if partners:
        taken = Counter(session.yoked_to for session in counted if session.condition == name)
        partner = min(partners, key=lambda one: (not own or one.id != own.yoked_to, taken[one.id]))
        return Allocation(name, next(row for row in count(partner.position, orders) if row not in held), partner, how)
    if own and own.condition == name and not own.yoked_to and own.position not in held:
        return Allocation(name, own.position, None, how)
    played = Counter(s.position % orders for s in pooled if s.condition == name and not s.yoked_to)
    fewest = min(played.values()) if len(played) == orders else 0
    rows = (row for row in count(site * PLACES) if row not in held and played[row % orders] == fewest)
    return Allocation(name, next(rows), None, how)


def _counted(others: Iterable[Session], refill: bool) -> list[Session]:
    """Each person's session that the analyses take, which is the first finished. With `refill`, no drop-out's."""
    chosen: dict[tuple[str, str | None], Session] = {}
    for session in (s for s in others if not refill or s.finished or s.status == "running"):
        if not chosen.setdefault(who := (session.subject, session.home), session).finished:
            chosen[who] = session
    return list(chosen.values())


def _next_condition(
    protocol: Protocol,
    counted: Sequence[Session],
    pooled: Sequence[Session],
    site: int,
    leaders: Callable[[Condition], Sequence[Session]],
) -> Condition:
    """The schedule's first open place in one of the smallest arms. A yoked place waits for a finished, free partner."""

    def can_start(condition: Condition) -> bool:
        taken = {session.yoked_to for session in counted if session.condition == condition.name}
        return not condition.yoked_to or any(one.id not in taken for one in leaders(condition))

    sizes = Counter(session.condition for session in pooled)
    ready = {condition.name: sizes[condition.name] for condition in protocol.conditions if can_start(condition)}
    filled = Counter(session.condition for session in counted)
    for condition in schedule(protocol, site):
        if filled[condition.name]:
            filled[condition.name] -= 1
        elif ready.get(condition.name) == min(ready.values()):
            return condition
    raise AssertionError("the schedule has no end")
