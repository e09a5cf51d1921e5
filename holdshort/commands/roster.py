"""Listing a study's subjects."""

from pathlib import Path
from typing import TypedDict

from holdshort.files.arguments import PathLike
from holdshort.study.decisions import conflicts_over
from holdshort.study.entries import Entries, SubjectEntryType
from holdshort.study.exclusions import Exclusion
from holdshort.study.folder import recordings_in
from holdshort.study.names import natural
from holdshort.study.notes import Note
from holdshort.study.renamings import renamings_over
from holdshort.study.sessions import Progress, Session, Status, log_bytes, progress_of, read_session, renamed
from holdshort.study.withdrawals import erased_among
from holdshort_base.errors import InputError


class LeftOut(TypedDict):
    game: str | None
    reason: str


class RosterRow(TypedDict):
    recording: str
    status: Status
    subject: str | None
    protocol: str | None
    condition: str | None
    order: int | None
    simulated: bool
    pilot: bool
    visit: int
    started_unix_s: float | None
    block: str | None
    blocks_done: int
    blocks: int
    games: list[str]
    note: str
    flags: list[str]
    notes: list[str]
    exclusions: list[LeftOut]


class Roster(TypedDict):
    ok: bool
    sessions: list[RosterRow]
    warnings: list[str]


def roster(folder: PathLike = ".", *, blind: bool = False, jobs: int = 0) -> Roster:
    """List the sessions of a study, with their progress, quality flags, notes and exclusions.

    Args:
        folder: A study, or a folder of recordings.
        blind: Leave out the conditions.
        jobs: How many processes read the recordings; 0 chooses.

    Returns:
        sessions: One for each recording, by subject. What a damaged one does not tell is None. Each has:
            recording, subject, protocol, condition, order, simulated, started_unix_s: Who played what, and when.
            pilot, visit: Whether it was a pilot, and which of the subject's visits.
            status: `running`, `complete`, `unfinished`, `declined` or `damaged`.
            block, blocks_done, blocks: The block that it has reached, and how many of all came before that.
            games: The names of its games.
            flags: Reasons to look at it, in words.
            note, notes: The note that it was started with, and those that were added later.
            exclusions: Each with its `game`, or None for the whole session, and its `reason`.
        warnings: Of mistakes in the files of notes and exclusions.
        ok: False if there is such a mistake.
    """
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: there is no such folder. Give a study, or a folder of recordings.")
    progress, warnings = progress_of(recordings_in(Path(folder)), Path(folder), jobs), list[str]()
    sessions = {path: session for path in progress if (session := read_session(path))}
    try:
        for path, why in _uncounted(sessions).items():
            progress[path] = progress[path].model_copy(update={"flags": (why, *progress[path].flags)})
        sessions = dict(zip(sessions, renamed(sessions.values(), renamings_over(sessions)), strict=True))
    except InputError as error:
        warnings.append(str(error))
    notes, exclusions = _filed(Note, sessions, warnings), _filed(Exclusion, sessions, warnings)
    rows = [
        _row(path, sessions.get(path), progress[path], notes.get(path, []), exclusions.get(path, []), blind)
        for path in sorted(progress)
    ]
    conflicts = conflicts_over([Path(folder), *(path.parent for path in sessions)])
    rows.sort(key=lambda row: natural(row["subject"] or ""))
    return {"ok": not warnings, "sessions": rows, "warnings": warnings + conflicts}


def _uncounted(sessions: dict[Path, Session]) -> dict[Path, str]:
    """The folders that look like a subject's session and are in no analysis, each with the reason."""
    erased, fullest, found = erased_among(sessions), dict[tuple[str, str], Path](), {}
    for session in sorted(sessions.values(), key=log_bytes, reverse=True):
        original = fullest.setdefault((session.id, session.subject), session.folder)
        if session.id in erased:
            found[session.folder] = "This subject has withdrawn, and is left out. Withdraw them again to erase it"
        elif original != session.folder:
            found[session.folder] = "This session is here more than once, and is counted once"
    return found


def _row(
    path: Path, session: Session | None, progress: Progress, notes: list[Note], exclusions: list[Exclusion], blind: bool
) -> RosterRow:
    return {
        "recording": str(path),
        "status": session.status if session and not progress.damage else "damaged",
        "subject": session.subject if session else None,
        "protocol": session.protocol if session else None,
        "condition": session.condition if session and not blind else None,
        "order": session.position + 1 if session else None,
        "simulated": session.simulated if session else False,
        "pilot": session.pilot if session else False,
        "visit": session.visit if session else 1,
        "started_unix_s": session.started_unix_s if session else None,
        "block": progress.block,
        "blocks_done": progress.blocks_done,
        "blocks": progress.blocks,
        "games": list(progress.games),
        "note": session.note if session else "",
        "flags": [progress.damage] if progress.damage else list(progress.flags),
        "notes": [note.text for note in notes],
        "exclusions": [{"game": entry.game, "reason": entry.reason} for entry in exclusions],
    }


def _filed(
    kind: type[SubjectEntryType], sessions: dict[Path, Session], warnings: list[str]
) -> dict[Path, list[SubjectEntryType]]:
    """A mistake in the file is told, and does not hide the subjects."""
    entries = Entries(kind)
    try:
        return {path: [filed.entry for filed in entries.about(path, own.subject)] for path, own in sessions.items()}
    except InputError as error:
        warnings.append(str(error))
        return {}
