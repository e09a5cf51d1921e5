"""The versions of a study: the sets of editions whose subjects may be compared with one another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from holdshort.study.designs.history import Edition, History
from holdshort.study.sessions import Session
from holdshort_base.phrases import counted, joined

_MOST_CHANGES = 4


@dataclass
class Version:
    label: str  # The column `design`.
    arms: dict[str, list[Session]]  # Several, where a protocol without conditions was run in several modes.
    number: int = 1  # Among the versions of its protocol.
    changes: list[str] = field(default_factory=list)  # From the version before, in words.
    decided: bool = True  # Whether an amendment says that it is apart from that one.
    amendments: list[str] = field(default_factory=list)  # What was decided on the way to it and within it, in words.

    @property
    def sessions(self) -> list[Session]:
        return [session for own in self.arms.values() for session in own]

    @property
    def protocols(self) -> set[tuple[str, bool]]:
        return {(session.protocol.casefold(), session.simulated) for session in self.sessions}


def versions_of(history: History) -> list[Version]:
    """The earliest first."""
    families: list[list[list[Edition]]] = []
    for pool in history.pooled():
        kin = (own for own in reversed(families) if all(_are_arms(history, other, pool) for other in own))
        if family := next(kin, None):
            family.append(pool)
        else:
            families.append([pool])
    versions: dict[Edition, Version] = {}
    found: list[Version] = []
    for family in families:
        arms = {pool[0].label: [session for edition in pool for session in edition.sessions] for pool in family}
        version, editions = Version(family[0][0].label, arms), [edition for pool in family for edition in pool]
        if earlier := [own for own in found if own.protocols & version.protocols]:
            before = _nearest([edition for edition, own in versions.items() if own is earlier[-1]], editions[0])
            version.number, version.changes = len(earlier) + 1, before.words_to(editions[0])
            version.decided = any(history.decision(one, other) for one in versions for other in editions)
        version.amendments = list(_decisions(history, list(versions), editions))
        versions |= dict.fromkeys(editions, version)
        found.append(version)
    of_people = {version.label for version in found if not version.sessions[0].simulated}
    for version in found:  # A label stands for one version, in the tables and in the census.
        if version.sessions[0].simulated and version.label in of_people:
            version.label += "-simulated"
    return found


def warnings_of(versions: Sequence[Version], apart: bool) -> list[str]:
    """Of each change of design. `apart` says whether the command at hand keeps the versions apart."""
    warnings = []
    for version in (version for version in versions if version.number > 1):
        who = counted(len({session.subject for session in version.sessions}), "subject")
        text = f"The design of {version.sessions[0].protocol} was changed for {who} ({in_brief(version.changes)}). "
        if not apart:
            warnings.append(f"{text}These figures pool the designs.")
        elif version.decided:
            warnings.append(f"{text}They are analysed apart, as was decided.")
        else:
            warnings.append(f"{text}They are analysed apart. If the change makes no difference, amend the study.")
    return warnings


def in_brief(changes: Sequence[str]) -> str:
    more = len(changes) - _MOST_CHANGES
    return "; ".join(changes if more < 2 else [*changes[:_MOST_CHANGES], f"and {more} more changes"])


def _are_arms(history: History, pool: Sequence[Edition], other: Sequence[Edition]) -> bool:
    pairs = [(one, two) for one in pool for two in other]
    return not any(history.decision(*pair) for pair in pairs) and any(one.is_other_arm_of(two) for one, two in pairs)


def _nearest(editions: Sequence[Edition], later: Edition) -> Edition:
    """The one that it most likely came from: of its own protocol and mode, and then the latest."""
    return min(reversed(editions), key=lambda own: (own.protocol != later.protocol, own.modes != later.modes))


def _decisions(history: History, earlier: Sequence[Edition], editions: Sequence[Edition]) -> Iterator[str]:
    for one, other in (*((one, other) for one in earlier for other in editions), *combinations(editions, 2)):
        if filed := history.decision(one, other):
            entry, who = filed.entry, counted(len({session.subject for session in other.sessions}), "subject")
            reason = f"The reason given was: “{entry.reason}”."
            if entry.analyse == "together":
                changes = joined(one.words_to(other)) or "the order of the blocks"
                yield f"A change for {who} ({changes}) was judged not to matter, and they were pooled. {reason}"
            else:
                yield f"It was decided to analyse {other.label} apart from {one.label}. {reason}"
