"""The sessions of a study: who played what, and how far they got.

A `Session` is read in a millisecond, so that a whole study can be consulted before each subject. Its `Progress` needs
the log's events, and is remembered until the recording changes.
"""

import json
import mmap
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from adaptation.policy import CONTROLLED
from game.recording.lock import is_being_written
from game.recording.manifest import EVENTS, MANIFEST, Allocated, Site
from game.recording.recording import Recording, is_recording
from holdshort.files.arguments import PathLike
from holdshort.parallel import run_all
from holdshort.study.entries import Entries
from holdshort.study.exclusions import Exclusion
from holdshort.study.flags import flags_of
from holdshort.study.folder import SCRATCH, whole_study
from holdshort.study.names import natural
from holdshort.study.renamings import Renaming, names_of, renamings_over
from holdshort.study.withdrawals import erased_among
from holdshort.version import __version__
from holdshort_base.errors import InputError, in_words
from holdshort_base.schema import Schema
from holdshort_base.storage import read_text, write_bytes

Status = Literal["running", "complete", "unfinished", "declined", "damaged"]


@dataclass(frozen=True)
class Session:
    folder: Path
    id: str
    subject: str
    protocol: str  # Its name now, if the study's renamings have been applied.
    assist: str
    seed: int
    position: int
    condition: str | None = None
    how: Allocated | None = None
    yoked_to: str | None = None
    simulated: bool = False
    note: str = ""
    status: Status = "complete"
    started_unix_s: float | None = None
    failed: bool = False  # A part's fault cut a game short.
    left_late: bool = False  # It is unfinished, but every scored game was played to its end.
    excluded: bool = False
    hashes: frozenset[tuple[str, str]] = frozenset()  # Each file of a lab's parts, and its hash.
    design: str | None = None
    pilot: bool = False
    visit: int = 1
    site: Site | None = None
    home: str | None = None
    saved_unix_s: float = 0.0  # Simulated sessions all begin at one made-up time, so this puts them in order.
    names: tuple[str, ...] = ()  # If its protocol was renamed: the name in its manifest, and then all the others.

    @property
    def began_unix_s(self) -> float:
        return self.saved_unix_s if self.simulated else self.started_unix_s or self.saved_unix_s

    @property
    def took_part(self) -> bool:
        return not self.pilot and self.status != "declined"

    @property
    def finished(self) -> bool:
        """As the analyses count it, which keep somebody who left during the last questionnaire."""
        return self.status == "complete" or self.left_late

    @property
    def site_number(self) -> int:
        return self.site.number if self.site else 0

    @property
    def place(self) -> tuple[str | None, int, bool, bool]:
        return self.condition, self.position, bool(self.yoked_to), self.simulated

    @property
    def can_be_followed(self) -> bool:
        helped = self.assist in ("adaptive", "always", *CONTROLLED)
        return helped and self.finished and not (self.excluded or self.failed or self.pilot)

    def is_of(self, protocol: str) -> bool:
        """In any letter case: older recordings hold the name as it was typed."""
        return any(name.casefold() == protocol.casefold() for name in (self.protocol, *self.names))


class Progress(Schema):
    damage: str | None = None
    block: str | None = None  # Where it stands.
    blocks_done: int = 0
    blocks: int = 0
    games: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()


_Memory = dict[str, tuple[str, Progress]]  # By folder: the stamp of its files, and what they said.
_MEMORY = TypeAdapter(_Memory)


def sessions_at(folders: Iterable[Path]) -> list[Session]:
    """In the order in which they began, without those of people who have withdrawn.

    Of copies of one session, the one with the longest log stands for it.
    """
    exclusions, copies = Entries(Exclusion), dict[tuple[str, str], list[Session]]()
    sessions = read_sessions(folders)
    erased = erased_among(session.folder for session in sessions)
    for session in (session for session in sessions if session.id not in erased):
        copies.setdefault((session.id, session.subject), []).append(session)
    found = []
    for own in copies.values():
        about = (filed for copy in own for filed in exclusions.about(copy.folder, copy.subject))
        found.append(replace(max(own, key=log_bytes), excluded=any(filed.entry.game is None for filed in about)))
    return in_order(found)


def read_sessions(folders: Iterable[Path]) -> list[Session]:
    """Those that can be read, each under the name that its protocol has now."""
    sessions = list(filter(None, map(read_session, folders)))
    return renamed(sessions, renamings_over(session.folder for session in sessions))


def renamed(sessions: Iterable[Session], renamings: Sequence[Renaming]) -> list[Session]:
    found = []
    for session in sessions:
        names = names_of(session.protocol, session.simulated, renamings)
        known = *(session.names or [session.protocol]), *names
        found.append(replace(session, protocol=names[-1], names=known) if names[1:] else session)
    return found


def in_order(sessions: Iterable[Session]) -> list[Session]:
    return sorted(sessions, key=lambda session: (session.began_unix_s, natural(session.folder.name)))


def read_session(folder: Path) -> Session | None:
    """Read loosely, or not at all: a damaged recording must neither delay a session nor stop one."""
    try:
        hashes: set[tuple[str, str]] = set()
        content = json.loads(read_text(folder / MANIFEST, "manifest"), object_hook=partial(_note_part, hashes))
        plan = content["plan"]
        scored = [
            str(b.get("name")) for b in plan.get("blocks", ()) if b.get("kind") == "game" and not b.get("practice")
        ]
        session = Session(
            folder=folder,
            id=str(content["id"]),
            subject=str(content["subject"]),
            protocol=str(plan["protocol"]),
            assist=str(plan["assist"]),
            seed=int(content["seed"]),
            position=int(content["position"]),
            condition=plan.get("condition") and str(plan["condition"]),
            how=content.get("allocation"),
            yoked_to=content.get("yoked_to") and str(content["yoked_to"]),
            simulated=bool(content["simulated"]),
            note=str(content.get("note", "")),
            hashes=frozenset(hashes),
            design=content.get("design") and str(content["design"]),
            pilot=bool(content.get("pilot")),
            visit=int(content.get("visit", 1)),
            site=content.get("site") and Site.model_validate(content["site"]),
            home=content.get("home") and str(content["home"]),
            saved_unix_s=(folder / MANIFEST).stat().st_mtime,
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        return None
    try:
        return _with_ending(session, scored)
    except OSError:
        return replace(session, status="damaged")


def _note_part(hashes: set[tuple[str, str]], item: dict[str, object]) -> dict[str, object]:
    if item.get("source") and item.get("file"):
        hashes.add((str(item["file"]), str(item.get("sha256"))))
    return item


def _with_ending(session: Session, scored: Sequence[str]) -> Session:
    """By a search of the log's bytes, which is a hundred times quicker than reading its records."""
    complete = declined = failed = played = False
    started_unix_s = None
    with (session.folder / EVENTS).open("rb") as file:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            started_unix_s = float(json.loads(file.readline(100_000))["unix_s"])
        if file.seek(0, 2):
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as log:
                complete, failed = log.rfind(b'"kind":"end"') >= 0, log.find(b'"type":"part_failed"') >= 0
                declined = not complete and log.rfind(b'"given":false') > log.rfind(b'"given":true')
                played = not complete and bool(scored) and all(_was_completed(log, name) for name in scored)
    ending: Status = "complete" if complete else "declined" if declined else "unfinished"
    status = "running" if is_being_written(session.folder) and not complete else ending
    left_late = played and status == "unfinished"
    return replace(session, status=status, failed=failed, left_late=left_late, started_unix_s=started_unix_s)


def _was_completed(log: mmap.mmap, block: str) -> bool:
    spellings = {json.dumps(block), json.dumps(block, ensure_ascii=False)}
    ends = (f'"type":"block_end","name":{name},"completed":true'.encode(errors="replace") for name in spellings)
    return any(log.rfind(end) >= 0 for end in ends)


def log_bytes(session: Session) -> int:
    return 0 if session.status == "damaged" else (session.folder / EVENTS).stat().st_size


def progress_of(recordings: Sequence[Path], folder: Path, jobs: int) -> dict[Path, Progress]:
    """Of recordings under `folder`, which keeps what has been read."""
    file, stamps = folder / SCRATCH / "roster.json", {path: _stamp(path) for path in recordings}
    names = {path: path.relative_to(folder).as_posix() for path in stamps}
    try:
        before = _MEMORY.validate_json(file.read_bytes())
    except (OSError, ValidationError):
        before = {}
    found = {path: seen[1] for path, name in names.items() if (seen := before.get(name)) and seen[0] == stamps[path]}
    unread = [path for path in stamps if path not in found]
    found |= zip(unread, run_all(_progress, [(path,) for path in unread], "Reading recordings", jobs), strict=True)
    # A file that could not be read can come back without any change to the stamp.
    after = {names[p]: (stamps[p], found[p]) for p in stamps if not (found[p].damage or is_being_written(p))}
    if after != before and not is_recording(folder):
        with suppress(InputError, ValueError):  # In a read-only folder it is merely slower.
            write_bytes(file, _MEMORY.dump_json(after))
    return found


def _stamp(folder: Path) -> str:
    parts = [__version__]
    with suppress(OSError), os.scandir(folder) as entries:
        parts += sorted(f"{e.name} {e.stat().st_size} {e.stat().st_mtime_ns}" for e in entries if e.name[0] != ".")
    return ",".join(parts)


def _progress(folder: Path) -> Progress:
    try:
        recording = Recording(folder)
        plan, index = recording.manifest.plan, recording.attempts[-1].index if recording.attempts else 0
        counted = [block.counted for block in plan.blocks]
        return Progress(
            block=plan.blocks[index].name,
            blocks_done=sum(counted[:index]),
            blocks=sum(counted),
            games=tuple(block.name for block in plan.games),
            flags=tuple(map(str, flags_of(recording))),
        )
    except (InputError, OSError) as error:
        return Progress(damage=in_words(error))


def unfinished(named: PathLike | None, out: Path, subject: str | None) -> Recording:
    """The recording to resume: the folder that is named, or the one of the study that fits the protocol and subject."""
    if named is not None and is_recording(Path(named)):
        recording = Recording(Path(named))
        if subject not in (None, recording.manifest.subject):
            raise InputError(f"{named}: this is the recording of {recording.manifest.subject}, not of {subject}.")
        return _with_its_place(recording, out)
    if named is not None and Path(named).is_dir():
        out, named = Path(named), None
    fitting = [
        session
        for session in sessions_at(whole_study(out))
        if subject in (None, session.subject) and (named is None or session.is_of(Path(named).stem))
    ]
    open_ = [session for session in fitting if session.status not in ("complete", "declined")]
    open_ = open_ or [session for session in fitting[-1:] if subject and session.status == "declined"]
    open_ = [session for session in open_ if session.folder.is_relative_to(out)] or open_
    if len(open_) > 1:
        folders = ", ".join(str(session.folder) for session in open_)
        raise InputError(f"Several recordings are unfinished: {folders}. Name one: holdshort play --resume FOLDER")
    if not open_:
        why = (
            "each session that fits is complete or was declined"
            if fitting
            else "no recording there fits the subject and protocol"
        )
        raise InputError(f"There is nothing to resume in {out}: {why}. Check --out, or name the recording's folder.")
    return _with_its_place(Recording(open_[0].folder), out)


def _with_its_place(recording: Recording, out: Path) -> Recording:
    """Whoever declined by a slip of the finger can go on, but only until their place is given again."""
    if recording.declined:
        everybody = sessions_at([recording.folder, *whole_study(recording.folder.parent), *whole_study(out)])
        for own in (session for session in everybody if session.id == recording.manifest.id and not session.pilot):
            for other in everybody[everybody.index(own) + 1 :]:
                if other.took_part and other.is_of(own.protocol) and other.place == own.place:
                    raise InputError(
                        f"{own.subject} declined, and their place has gone to a later session of {other.subject}. "
                        "Start them anew, without resuming."
                    )
    return recording
