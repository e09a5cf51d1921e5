"""Which sessions had one design, and which designs are analysed together."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations, product
from pathlib import Path

from game.recording.manifest import MODEL, read_manifest
from game.recording.recording import Recording
from holdshort.study.designs.amendments import Amendment
from holdshort.study.designs.changes import Change, changes_between, distance
from holdshort.study.designs.design import Design, partial_design, read_design
from holdshort.study.designs.jitter import with_intended_times
from holdshort.study.designs.wording import in_words
from holdshort.study.entries import Entries, Filed
from holdshort.study.sessions import Session
from holdshort_base.errors import InputError


@dataclass(eq=False)
class Edition:
    """A protocol as it stood between two edits. Each of its `designs` tells a part, and none contradicts another."""

    protocol: str
    simulated: bool
    designs: dict[str, Design]  # By fingerprint, the earliest first.
    sessions: list[Session] = field(default_factory=list)
    former: tuple[str, ...] = ()  # If the protocol was renamed, all its names; first that under which this began.

    @property
    def label(self) -> str:
        return self.labels[0]

    @property
    def labels(self) -> list[str]:
        """One for each of its designs, under the name that the protocol had when it began."""
        protocol = self.former[0] if self.sessions and self.former else self.protocol
        return [f"{protocol}-{fingerprint}" for fingerprint in self.designs]

    @property
    def began_unix_s(self) -> float:
        return min(session.began_unix_s for session in self.sessions)

    @property
    def conditions(self) -> set[str | None]:
        return {arm.condition for design in self.designs.values() for arm in design.arms}

    @property
    def modes(self) -> set[tuple[str, str]]:
        plans = (variant.plan for design in self.designs.values() for variant in design.variants)
        return {(plan.assist, plan.trigger.name) for plan in plans}

    def is_other_arm_of(self, other: "Edition") -> bool:
        """Whether they are one protocol without conditions, run in two modes, as --assist and --trigger do."""
        if (
            self.simulated != other.simulated
            or self.conditions | other.conditions != {None}
            or self.modes == other.modes
        ):
            return False
        # Where no help is given, the model is of no account. Protocols of two names must be one in all but order.
        unhelped = any(assist in ("off", "shadow", "always", "yoked") for assist, _ in self.modes | other.modes)
        allowed = {"assist", "trigger", *(("model", "metrics") if unhelped else ())}
        return all((change.place[:1] or (change.key,))[0] in allowed for change in self.changes_to(other))

    def is_of(self, protocol: str) -> bool:
        return any(name.casefold() == protocol.casefold() for name in (self.protocol, *self.former))

    def is_called(self, *labels: str) -> bool:
        """By any of them."""
        parts = (label.casefold().rpartition("-") for label in labels)
        return any(fingerprint in self.designs and (not name or self.is_of(name)) for name, _, fingerprint in parts)

    def changes_to(self, other: "Edition", *, in_order: bool = False) -> list[Change]:
        pairs = ((old, new) for old in self._most_telling() for new in other._most_telling())
        return [change for old, new in pairs for change in changes_between(old, new, in_order=in_order)]

    def words_to(self, other: "Edition") -> list[str]:
        return in_words(self.changes_to(other), self.conditions & other.conditions)

    def agrees_with(self, other: "Edition") -> bool:
        pairs = ((old, new) for old in self._most_telling() for new in other._most_telling())
        return not any(old is not new and changes_between(old, new) for old, new in pairs)

    def _most_telling(self) -> list[Design]:
        return [design for design in self.designs.values() if not design.partial] or list(self.designs.values())


class History:
    """The editions of some sessions' protocols, earliest first. People and simulated players never share one."""

    def __init__(self, sessions: Iterable[Session]) -> None:
        kinds: dict[tuple[str, bool], list[Session]] = {}
        for session in sessions:
            kinds.setdefault((session.protocol.casefold(), session.simulated), []).append(session)
        self.editions = sorted((e for own in kinds.values() for e in _editions(own)), key=lambda e: e.began_unix_s)
        self._of = {session.folder: edition for edition in self.editions for session in edition.sessions}
        self.amendments = Entries(Amendment).in_order(folder.parent for folder in self._of)

    def edition_of(self, session: Session) -> Edition | None:
        """None if its manifest is damaged."""
        return self._of.get(session.folder)

    def of(self, protocol: str, simulated: bool) -> list[Edition]:
        return [e for e in self.editions if e.is_of(protocol) and e.simulated == simulated]

    def place(self, design: Design, protocol: str, simulated: bool) -> Edition:
        """The edition that a session of this design would belong to. One that is new has no sessions."""
        own = self.of(protocol, simulated)
        new = Edition(protocol, simulated, {design.fingerprint: design}, former=own[0].former if own else ())
        return next(filter(new.agrees_with, own), new)

    def decision(self, one: Edition, other: Edition) -> Filed[Amendment] | None:
        """The last word on these two."""
        for filed in reversed(self.amendments):
            later, earlier = filed.entry.names_of_design, filed.entry.names_of_earlier
            if any(a.is_called(*later) and b.is_called(*earlier) for a, b in ((one, other), (other, one))):
                return filed
        return None

    def pooled(self, also: Sequence[Edition] = ()) -> list[list[Edition]]:
        """The editions, with those side by side that are analysed together.

        That is by an amendment, or as protocols that differ in their order alone. Exact copies, such as `pre` and
        `post`, are never joined by way of a third, which goes with the one that is nearest in name, or came first.
        """
        editions = list(dict.fromkeys([*self.editions, *also]))
        pools = {edition: [edition] for edition in editions}
        pairs = [(one, other) for one, other in combinations(editions, 2) if one.simulated == other.simulated]
        amended = [pair for pair in pairs if self._are_amended(*pair)]
        reordered = [pair for pair in pairs if not self.decision(*pair) and _differences(*pair) == {"order"}]
        for one, other in (*amended, *sorted(reordered, key=lambda pair: len(_words(pair[0]) ^ _words(pair[1])))):
            apart = (self._are_apart(*pair) for pair in product(pools[one], pools[other]))
            if pools[one] is not pools[other] and ((one, other) in amended or not any(apart)):
                joint = sorted(pools[one] + pools[other], key=editions.index)
                pools |= dict.fromkeys(joint, joint)
        return [pool for edition, pool in pools.items() if pool[0] is edition]

    def _are_amended(self, one: Edition, other: Edition) -> bool:
        filed = self.decision(one, other)
        return filed.entry.analyse == "together" if filed else other.is_called(*self._linked(one))

    def _are_apart(self, one: Edition, other: Edition) -> bool:
        filed = self.decision(one, other)
        return filed.entry.analyse == "apart" if filed else _differences(one, other) == set()

    def _linked(self, edition: Edition) -> set[str]:
        """The labels that amendments join to it, even by way of editions that have no session here."""
        last = {frozenset((f.entry.design, f.entry.earlier)): f.entry for f in self.amendments}
        pairs = [{*own.names_of_design, *own.names_of_earlier} for own in last.values() if own.analyse == "together"]
        linked = {label for pair in pairs for label in pair if edition.is_called(label)}
        while more := {label for pair in pairs if pair & linked for label in pair} - linked:
            linked |= more
        return linked


def _differences(one: Edition, other: Edition) -> set[str] | None:
    """The settings in which two protocols differ. None if they are one protocol, or have other conditions."""
    if one.is_of(other.protocol) or other.is_of(one.protocol) or one.conditions != other.conditions:
        return None
    return {change.key for change in one.changes_to(other, in_order=True)}


def _words(edition: Edition) -> set[str]:
    return set(re.findall(r"[^\W\d_]+|\d+", edition.label.rpartition("-")[0].casefold()))


def _editions(sessions: Sequence[Session]) -> list[Edition]:
    """Of one protocol."""
    held: dict[str, Design] = {}
    for session in sessions:
        if session.design and session.design not in held:
            with suppress(InputError, OSError):  # Another recording may hold it too, and the plan tells a part.
                held[session.design] = read_design(session.folder)
    found = _of_older([session for session in sessions if session.design not in held])
    for fingerprint, design in held.items():
        own = [session for session in sessions if session.design == fingerprint]
        found.append(Edition(own[0].protocol, own[0].simulated, {fingerprint: design}, own))
    editions: list[Edition] = []
    for edition in sorted(found, key=lambda edition: edition.began_unix_s):
        if same := next(filter(edition.agrees_with, editions), None):
            same.designs |= edition.designs
            same.sessions += edition.sessions
        else:
            edition.former = edition.sessions[0].names
            editions.append(edition)
    return editions


def _of_older(sessions: Sequence[Session]) -> list[Edition]:
    """Each of these tells of its own condition alone.

    The condition that shows the most edits sets out the editions. Every other session joins the one that it does not
    contradict and is most like, or else that was being played at the time.
    """
    told = _partial_designs(sessions)
    distinct: dict[str | None, set[str]] = {}
    for session, design in told:
        distinct.setdefault(session.condition, set()).add(design.fingerprint)
    leading = max(distinct, key=lambda condition: len(distinct[condition]), default=None)
    editions: list[Edition] = []
    unlike = lru_cache(None)(distance)
    contradicts = lru_cache(None)(lambda one, other: bool(changes_between(one, other)))
    for session, design in sorted(told, key=lambda pair: pair[0].condition != leading):
        fitting = [e for e in editions if not any(contradicts(own, design) for own in e.designs.values())]
        if not fitting:
            editions.append(Edition(session.protocol, session.simulated, {}))
            fitting = editions[-1:]
        if len(fitting) > 1:
            fitting.sort(key=lambda e: min(abs(own.began_unix_s - session.began_unix_s) for own in e.sessions))
            fitting.sort(key=lambda e: unlike(next(iter(e.designs.values())), design))
        fitting[0].designs.setdefault(design.fingerprint, design)
        fitting[0].sessions.append(session)
    designs = {session.folder: design for session, design in told}
    for edition in editions:  # Its label is its first session's, whoever came later.
        edition.sessions.sort(key=lambda session: session.began_unix_s)
        edition.designs = {designs[own.folder].fingerprint: designs[own.folder] for own in edition.sessions}
    return editions


def _partial_designs(sessions: Sequence[Session]) -> list[tuple[Session, Design]]:
    manifests, models = {}, dict[bytes, str | None]()
    for session in sessions:
        with suppress(InputError, OSError):  # It is named when it is read.
            manifest = read_manifest(session.folder)
            manifests[session] = manifest, model_fingerprint(session.folder, models) if manifest.has_model else None
    plans = with_intended_times([manifest for manifest, _ in manifests.values()])
    shared: dict[str, Design] = {}
    told = []
    for (session, (manifest, model)), plan in zip(manifests.items(), plans, strict=True):
        design = partial_design(manifest, plan, model)
        told.append((session, shared.setdefault(design.fingerprint, design)))
    return told


def model_fingerprint(folder: Path, known: dict[bytes, str | None]) -> str | None:
    """Of a recording's model. Most of a study's are the same file, which `known` remembers."""
    if (content := (folder / MODEL).read_bytes()) not in known:
        model = Recording(folder).model
        known[content] = model.fingerprint if model else None
    return known[content]
