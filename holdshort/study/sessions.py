"""Who has already played in a study's folder of recordings."""

import json
import mmap
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from game.recording.lock import is_being_written
from game.recording.manifest import EVENTS, MANIFEST
from game.recording.recording import Recording, is_recording
from holdshort.files.arguments import PathLike
from holdshort.study.entries import Entries
from holdshort.study.exclusions import Exclusion, is_excluded
from holdshort_base.errors import InputError

Standing = Literal["complete", "running", "dropped"]


@dataclass(frozen=True)
class Earlier:
    """A session, as far as allocation needs it."""

    folder: Path
    id: str
    subject: str
    protocol: str
    assist: str
    seed: int
    position: int
    condition: str | None = None
    how: Any = None  # The manifest's `allocation`.
    yoked_to: str | None = None
    simulated: bool = False
    standing: Standing = "complete"
    failed: bool = False  # A part's fault cut a game short.
    excluded: bool = False
    hashes: frozenset[tuple[str, str]] = frozenset()  # Each file of a lab's parts, and its hash.

    @property
    def can_be_followed(self) -> bool:
        helped = self.assist in ("adaptive", "always")
        return helped and self.standing == "complete" and not (self.excluded or self.failed)


def earlier_sessions(out: Path) -> list[Earlier]:
    """People's sessions. A rehearsal with simulated players holds no place."""
    return [session for session in sessions_at(_folders_in(out)) if not session.simulated]


def sessions_at(folders: Iterable[Path]) -> list[Earlier]:
    """Read loosely: a damaged recording must neither delay a session nor stop one."""
    found, exclusions = [], Entries(Exclusion)
    for folder in folders:
        try:
            hashes: set[tuple[str, str]] = set()
            content = json.loads((folder / MANIFEST).read_bytes(), object_hook=partial(_note_part, hashes))
            plan = content["plan"]
            session = Earlier(
                folder, str(content["id"]), str(content["subject"]), str(plan["protocol"]), str(plan["assist"]),
                int(content["seed"]), int(content["position"]), plan.get("condition"), content.get("allocation"),
                content.get("yoked_to"), bool(content["simulated"]), *_progress(folder),
            )  # fmt: skip
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            continue
        found.append(replace(session, excluded=is_excluded(folder, exclusions), hashes=frozenset(hashes)))
    return found


def _note_part(hashes: set[tuple[str, str]], item: dict[str, Any]) -> dict[str, Any]:
    if item.get("source") and item.get("file"):
        hashes.add((str(item["file"]), str(item.get("sha256"))))
    return item


def _folders_in(out: Path) -> list[Path]:
    return sorted(path.parent for path in out.glob(f"*/{MANIFEST}"))


def _progress(folder: Path) -> tuple[Standing, bool]:
    """By a search of the log's bytes, which is a hundred times quicker than reading its records."""
    complete = failed = False
    with (folder / EVENTS).open("rb") as file:
        if file.seek(0, 2):
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as log:
                complete, failed = log.rfind(b'"kind":"end"') >= 0, log.find(b'"type":"part_failed"') >= 0
    return "complete" if complete else "running" if is_being_written(folder) else "dropped", failed


def unfinished(named: PathLike | None, out: Path, subject: str | None) -> Recording:
    """The recording to resume: the folder that is named, or the one in `out` that fits the protocol and subject."""
    if named is not None and is_recording(Path(named)):
        recording = Recording(Path(named))
        if subject not in (None, recording.manifest.subject):
            raise InputError(f"{named}: this is the recording of {recording.manifest.subject}, not of {subject}.")
        return recording
    if named is not None and Path(named).is_dir():
        out, named = Path(named), None
    protocol = None if named is None else Path(named).stem
    fitting = [
        s for s in sessions_at(_folders_in(out)) if subject in (None, s.subject) and protocol in (None, s.protocol)
    ]
    open_ = [
        recording
        for recording in (Recording(s.folder) for s in fitting)
        if not (recording.complete or recording.declined)
    ]
    if len(open_) > 1:
        folders = ", ".join(str(recording.folder) for recording in open_)
        raise InputError(f"Several recordings are unfinished: {folders}. Name one: holdshort play --resume FOLDER")
    if not open_:
        why = (
            "each session that fits is complete or was declined"
            if fitting
            else "no recording there fits the subject and protocol"
        )
        raise InputError(f"There is nothing to resume in {out}: {why}. Check --out, or name the recording's folder.")
    return open_[0]
