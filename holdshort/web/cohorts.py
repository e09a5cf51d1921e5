"""The sets of recordings that the console analyses together. People and simulated players never share one."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from holdshort.commands.roster import RosterRow
from holdshort.study.names import natural
from holdshort.web.study import RECORDINGS, REHEARSAL, Study
from holdshort_base.errors import InputError


@dataclass
class Cohort:
    name: str  # Fit for a file's name.
    title: str
    simulated: bool
    protocol: str | None = None
    folder: str | None = None
    subjects: int = 0
    recordings: list[str] = field(default_factory=list)


def cohorts_of(sessions: list[RosterRow]) -> list[Cohort]:
    """One for each protocol in each folder; and one of all people, if they are in several."""
    groups: dict[tuple[bool, str, str], list[RosterRow]] = {}
    for row in sessions:
        if row["protocol"] is not None:
            groups.setdefault((row["simulated"], _folder(row), row["protocol"]), []).append(row)
    cohorts: list[Cohort] = []
    for (simulated, folder, protocol), rows in sorted(
        groups.items(), key=lambda item: (item[0][0], natural(item[0][1]))
    ):
        title = protocol if folder == RECORDINGS else f"{protocol} in {folder}"
        if folder.startswith(f"{REHEARSAL}/"):
            title = folder.replace("/", " ")
        name = file_name(title)
        while name.casefold() in ("everyone", *(cohort.name.casefold() for cohort in cohorts)):
            name += "_"
        # One whose manifest cannot be read may belong here, and an analysis must say that it was left out.
        unread = [row for row in sessions if row["protocol"] is None and _folder(row) == folder]
        subjects, recordings = _subjects(rows), [row["recording"] for row in rows + unread]
        cohorts.append(Cohort(name, title, simulated, protocol, folder, len(subjects), recordings))
    if len(people := [cohort for cohort in cohorts if not cohort.simulated]) > 1:
        count = len(_subjects([row for row in sessions if row["protocol"] and not row["simulated"]]))
        every = list(dict.fromkeys(name for cohort in people for name in cohort.recordings))
        cohorts.insert(len(people), Cohort("everyone", "everyone", False, subjects=count, recordings=every))
    return cohorts


def cohort_named(study: Study, name: str) -> Cohort:
    if found := next((cohort for cohort in cohorts_of(study.roster()["sessions"]) if cohort.name == name), None):
        return found
    raise InputError(f"There are no recordings of {name[:200]!r} in {study.folder}.")


def file_name(title: str) -> str:
    return re.sub(r"[^\w-]+", "-", title)


def _subjects(rows: list[RosterRow]) -> set[str | None]:
    return {row["subject"] for row in rows if not row["pilot"] and row["status"] != "declined"}


def _folder(row: RosterRow) -> str:
    return str(PurePosixPath(row["recording"]).parent)
