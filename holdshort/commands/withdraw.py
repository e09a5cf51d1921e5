"""Erasing a subject's data."""

from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

from game.recording.manifest import check_subject
from game.recording.recording import is_recording
from holdshort.files.arguments import PathLike
from holdshort.study.census import people_in
from holdshort.study.choosing import nobody_called, two_people_called
from holdshort.study.entries import Entries
from holdshort.study.erasing import all_sessions, carry_out, plan_erasure
from holdshort.study.folder import study_around
from holdshort.study.names import as_spoken
from holdshort.study.sessions import Session, in_order, read_session
from holdshort.study.withdrawals import Withdrawal
from holdshort_base.errors import CheckFailed, InputError
from holdshort_base.phrases import joined


class Withdrawn(TypedDict):
    subject: str
    study: str
    recordings: list[str]
    results: list[str]
    models: list[str]
    warnings: list[str]


def withdraw(
    study: PathLike,
    subject: str | None = None,
    *,
    yes: bool = False,
    confirm: Callable[[Withdrawn], bool] | None = None,
) -> Withdrawn:
    """Erase a subject's recordings, the notes on them, and the reports and exports that rest on them.

    It cannot be undone. One entry in `withdrawals.toml` is left, from which the report counts them.

    Args:
        study: The study's folder; or one recording, which then needs no subject.
        subject: The subject's ID.
        yes: Erase without asking.
        confirm: Is given the result before anything is erased, and says whether to go on.

    Returns:
        subject, study: Who was withdrawn, and from which folder.
        recordings, results: The recordings, reports and exports that were erased.
        models: The models that have learnt from the subject, and must be calibrated again.
        warnings: What is left for you to do.
    """
    if not (place := Path(study)).is_dir():
        raise InputError(f"{place}: there is no such folder. Give the study's folder, and then the subject's ID.")
    named = read_session(place) if is_recording(place) else None
    folder = study_around(place) or (place.resolve().parent if named else place.resolve())
    subject = check_subject(str(subject)) if subject is not None else named.subject if named else None
    if subject is None or (named and named.subject != subject):
        raise InputError("Give the study's folder and the subject's ID, or one recording alone.")
    own, namesakes = _sessions_of(folder, subject, named)
    meant = {session.id for session in own if named or session.folder.is_relative_to(place.resolve())}
    # The ID may have been given again in another cohort, and what is erased cannot be brought back.
    spared = [session for session in own if meant and session.id not in meant]
    erasure = plan_erasure(folder, [one for one in own if one not in spared], namesakes + spared)
    result: Withdrawn = {
        "subject": subject,
        "study": str(folder),
        "recordings": [str(session.folder) for session in erasure.sessions],
        "results": list(map(str, erasure.results)),
        "models": list(map(str, erasure.models)),
        "warnings": [],
    }
    if not (yes or (confirm and confirm(result))):
        raise CheckFailed("Nothing was erased." + " To erase without being asked, give --yes." * (confirm is None))
    left = carry_out(erasure)
    alike = [
        one for one in all_sessions(folder) if one.subject != subject and as_spoken(one.subject) == as_spoken(subject)
    ]
    result["warnings"] = [
        *(f"The model {model} has learnt from {subject}. Calibrate it again." for model in result["models"]),
        *[f"These were kept, and may still name {subject}: {joined(left, 8)}."] * bool(left),
        *(f"{one.folder} has the same ID, and was kept, since it is not in {place}." for one in spared),
        *(f"{one.folder} was kept. If {one.subject} is the same person, withdraw that ID too." for one in alike),
        f"Only {folder} was searched. Erase {subject} from backups, other computers and exports elsewhere too.",
    ]
    return result


def _sessions_of(study: Path, subject: str, named: Session | None) -> tuple[list[Session], list[Session]]:
    """The person's sessions, and those of anybody else who has their ID."""
    everybody = in_order(all_sessions(study))
    # Another study inside this one's folder has subjects of its own. A backup holds the same sessions, and is erased.
    ours = {session.id for session in everybody if study_around(session.folder) in (study, None)}
    everybody = [session for session in everybody if session.id in ours]
    if not (own := [session for session in everybody if session.subject == subject]):
        if any(filed.entry.subject == subject for filed in Entries(Withdrawal).over(study)):
            raise InputError(f"{study}: {subject!r} has been withdrawn already, and no recording of theirs is left.")
        raise nobody_called(subject, study, {session.subject for session in everybody})
    numbers = people_in(own)
    if len(set(numbers.values())) == 1:
        return own, []
    if named is None:
        raise two_people_called(subject, (session.folder for session in own))
    number = next(numbers[session.folder] for session in own if session.id == named.id)
    return [s for s in own if numbers[s.folder] == number], [s for s in own if numbers[s.folder] != number]
