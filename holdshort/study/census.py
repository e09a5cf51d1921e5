"""Who is in a study: each recording's person, visit, design and standing. Every analysis begins here."""

import secrets
import uuid
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from holdshort.study.decisions import conflicts_over
from holdshort.study.designs.history import History
from holdshort.study.designs.versions import Version, versions_of
from holdshort.study.entries import Entries, scope_of
from holdshort.study.exclusions import Excluded, sift
from holdshort.study.folder import protocols_in, recordings_in
from holdshort.study.member import Member, Standing
from holdshort.study.names import look_alikes
from holdshort.study.renamings import Renaming
from holdshort.study.sessions import Session, in_order, read_session, read_sessions
from holdshort.study.withdrawals import Withdrawal, erased_among
from holdshort_base.phrases import counted, joined

_CODE_LETTERS, _CODE_LENGTH = "BCDFGHJKLMNPQRSTVWXZ", 5  # No code reads as a word, a number or a date.


@dataclass
class Census:
    members: dict[Path, Member] = field(default_factory=dict)  # Of every recording that can be told whose it is.
    kept: dict[Path, frozenset[str]] = field(default_factory=dict)  # Each recording to be read: its excluded games.
    excluded: list[Excluded] = field(default_factory=list)
    withdrawn: list[Withdrawal] = field(default_factory=list)
    versions: dict[str, Version] = field(default_factory=dict)  # By `Member.design`.
    warnings: list[str] = field(default_factory=list)

    def anonymised(self) -> "Census":
        """With new codes that are drawn at random and kept nowhere, and in the order of those codes."""
        people = list({member.subject for member in self.members.values()})
        drawn: set[str] = set()
        while len(drawn) < len(people):
            drawn.add("".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH)))
        codes = dict(zip(people, drawn, strict=True))
        sessions = {key: uuid.uuid4().hex for m in self.members.values() for key in (m.session, m.yoked_to) if key}
        members = {
            folder: replace(
                member,
                subject=codes[member.subject],
                session=sessions[member.session],
                yoked_to=sessions.get(member.yoked_to or ""),
                anonymous=True,
            )
            for folder, member in self.members.items()
        }
        order = sorted(self.kept, key=lambda folder: members[folder].subject if folder in members else "")
        return replace(self, members=members, kept={folder: self.kept[folder] for folder in order})


def take_census(folders: Sequence[Path], copies: Mapping[Path, Sequence[Path]], *, pilots: bool = False) -> Census:
    """It reads no log's events. Pilots count if `pilots` says so, or if nobody else is there."""
    sessions, census = in_order(read_sessions(folders)), Census()
    erased = erased_among(folders)
    standings = {session.folder: _standing(session, erased) for session in sessions}
    if pilots or ("pilot" in standings.values() and "counted" not in standings.values()):
        census.warnings += ["These are pilots, which join no analysis of the study itself."] * (not pilots)
        standings = {folder: "counted" if own == "pilot" else own for folder, own in standings.items()}
    sifted = sift([folder for folder in folders if standings.get(folder, "counted") == "counted"], copies)
    standings |= {Path(row["recording"]): "excluded" for row in sifted.excluded if not row["game"]}
    taken = [session for session in sessions if standings[session.folder] == "counted"]
    versions, names, visits = versions_of(History(taken)), _names(sessions, census.warnings), _visits(sessions)
    designs = {own.folder: (v.label, arm) for v in versions for arm, held in v.arms.items() for own in held}
    for session in sessions:
        folder = session.folder
        census.members[folder] = Member(
            names[folder], session.id, session.protocol, session.condition, session.simulated, standings[folder],
            session.yoked_to, visits[folder], *designs.get(folder, ("", "")),
        )  # fmt: skip
    census.kept, census.versions = sifted.kept, {version.label: version for version in versions}
    for row in sifted.excluded:
        member = census.members.get(Path(row["recording"]))
        census.excluded.append(row | {"subject": member.subject, "protocol": member.protocol} if member else row)
    census.withdrawn = _who_withdrew(sessions)
    census.warnings = [
        *conflicts_over(folder.parent for folder in folders),
        *sifted.warnings,
        *census.warnings,
        *_spelt_two_ways(taken),
        *_of_withdrawn_ids(taken),
        *_renamed(sessions),
        *unmatched_renamings(sessions),
        *_left_out(census.members),
    ]
    return census


def _standing(session: Session, erased: set[str]) -> Standing:
    if session.id in erased:
        return "withdrawn"
    return "pilot" if session.pilot else "declined" if session.status == "declined" else "counted"


def people_in(sessions: Sequence[Session]) -> dict[Path, int]:
    """Which of the people who were given its ID each session is of, from 1, in the order in which they came.

    An ID is one person's unless it was first given at two sites, neither of which knew of the other.
    """
    homes: dict[tuple[str, bool], list[str]] = {}
    numbers = {}
    for session in sessions:
        known = homes.setdefault((session.subject, session.simulated), [])
        home = session.home or (known[0] if known else "")
        known += [home] * (home not in known)
        numbers[session.folder] = known.index(home) + 1
    return numbers


def _names(sessions: Sequence[Session], warnings: list[str]) -> dict[Path, str]:
    numbers = people_in(sessions)
    names = {s.folder: s.subject + f" ({numbers[s.folder]})" * (numbers[s.folder] > 1) for s in sessions}
    if later := [session for session in sessions if numbers[session.folder] > 1]:
        warnings.append(
            f"One ID was given on two computers: {joined((session.subject for session in later), 8)}. These are taken "
            f"for different people, and the later is called {joined((names[own.folder] for own in later), 8)}."
        )
    return names


def _spelt_two_ways(sessions: Iterable[Session]) -> list[str]:
    return [
        f"The IDs {joined(own)} look alike, and are counted as different people. If they are one person, "
        "exclude the later recording."
        for own in look_alikes(session.subject for session in sessions)
    ]


def _of_withdrawn_ids(sessions: Iterable[Session]) -> list[str]:
    """A withdrawal knows only the sessions that were there. Another may come later, from a second computer."""
    entries = Entries(Withdrawal)
    return [
        f"{session.folder} is counted, though somebody with the ID {session.subject} has withdrawn. If that is the "
        "same person, withdraw them again."
        for session in sessions
        if any(
            (gone.subject, gone.simulated) == (session.subject, session.simulated) and session.is_of(gone.protocol)
            for _, _, gone in entries.over(session.folder)
        )
    ]


def _visits(sessions: Sequence[Session]) -> dict[Path, int]:
    """A new start after an unfinished session is the same visit."""
    numbers, finished, visits = people_in(sessions), Counter[object](), {}
    for session in sessions:
        who = session.subject, numbers[session.folder], session.simulated, session.protocol.casefold()
        visits[session.folder] = visit = max(session.visit, finished[who] + 1)
        if session.took_part and session.finished:
            finished[who] = visit
    return visits


def _who_withdrew(sessions: Sequence[Session]) -> list[Withdrawal]:
    """Those of the protocols whose sessions are all here. A part of a study says nothing of who left it."""
    withdrawals = Entries(Withdrawal).in_order(session.folder.resolve().parent for session in sessions)
    given, found = {session.id for session in sessions}, []
    studies = {study: read_sessions(recordings_in(study)) for study in {scope_of(filed.file) for filed in withdrawals}}
    for file, _, gone in withdrawals:
        own = [s for s in studies[scope_of(file)] if s.took_part and s.simulated == gone.simulated]
        if (own := [s for s in own if s.is_of(gone.protocol)]) and given >= {session.id for session in own}:
            found.append(gone.model_copy(update={"protocol": own[0].protocol}))
    # Somebody who was withdrawn on two computers is one person.
    return list({(gone.subject, gone.protocol, gone.sessions[:1]): gone for gone in found}.values())


def _renamed(sessions: Sequence[Session]) -> list[str]:
    pairs = dict.fromkeys((s.names[0], s.protocol) for s in sessions if s.names and s.names[0] != s.protocol)
    return [f"The protocol {was} was renamed {now}, and their subjects are one study." for was, now in pairs]


def unmatched_renamings(sessions: Sequence[Session]) -> list[str]:
    """A slip in a name would leave the earlier subjects with a protocol that has no file."""
    entries, warnings = Entries(Renaming).in_order(session.folder.parent for session in sessions), []
    for file, place, entry in entries:
        present = {path.stem.casefold() for path in protocols_in(scope_of(file))}
        if all(session.protocol.casefold() in present for session in sessions):
            continue
        played = {s.protocol.casefold() for s in map(read_session, recordings_in(scope_of(file))) if s}
        passed = {own.entry.was.casefold() for own in entries} & {own.entry.now.casefold() for own in entries}
        for name in (name for name in (entry.was, entry.now) if name.casefold() not in present | played | passed):
            warnings.append(f"{file}, entry {place + 1}: there is no protocol {name!r}. Check the spelling.")
    return warnings


def _left_out(members: dict[Path, Member]) -> list[str]:
    standings, warnings = Counter(member.standing for member in members.values()), []
    parts = [f"{counted(standings['declined'], 'session')} in which consent was declined"] * bool(standings["declined"])
    parts += [counted(standings["pilot"], "pilot")] * bool(standings["pilot"])
    if parts:
        warnings.append(f"Left out: {' and '.join(parts)}.")
    for folder in (folder for folder, member in members.items() if member.standing == "withdrawn"):
        warnings.append(f"{folder} is of somebody who has withdrawn, and is left out. Withdraw them again to erase it.")
    return warnings
