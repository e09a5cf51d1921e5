"""Which recordings an exclusion or a note is about, from a place and a subject's ID."""

import datetime
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from game.recording.manifest import Manifest, check_subject
from game.recording.recording import is_recording
from holdshort.files.tables.cells import listed
from holdshort.study.entries import Entries, Filed, SubjectEntryType, add, manifests_under, take_back
from holdshort.study.names import natural
from holdshort_base.errors import InputError


class Listed(TypedDict):
    subject: str
    recording: str | None
    date: str | None
    file: str


@dataclass
class Chosen:
    """A subject in a folder of recordings; one recording alone, if it is named with no subject; or everyone."""

    place: Path
    subject: str | None
    recording: str | None
    manifests: dict[Path, Manifest]  # Everyone's, under the place.

    @classmethod
    def of(cls, place: Path, subject: str | None) -> "Chosen":
        manifests = manifests_under(place)
        place = place.parent if place.is_file() else place
        if subject is None and is_recording(place) and manifests:
            return cls(place, manifests[place].subject, place.resolve().name, manifests)
        return cls(place, None if subject is None else check_subject(str(subject)), None, manifests)

    def own(self) -> dict[Path, Manifest]:
        """The subject's recordings. A slip in the ID must not pass for a decision."""
        if self.subject is None:
            raise InputError("Give the subject's ID after the folder, or name one recording.")
        own = {folder: manifest for folder, manifest in self.manifests.items() if manifest.subject == self.subject}
        if not own:
            raise nobody_called(self.subject, self.place, {manifest.subject for manifest in self.manifests.values()})
        if self.recording is None and len({manifest.home for manifest in own.values()} - {None}) > 1:
            raise two_people_called(self.subject, own)
        return own

    def standing(self, kind: type[SubjectEntryType]) -> list[Filed[SubjectEntryType]]:
        """The entries in force, even those whose recordings have gone."""
        entries = Entries(kind)
        found = dict.fromkeys(filed for folder in (self.place, *self.manifests) for filed in entries.over(folder))
        return [
            filed
            for filed in found
            if self.subject in (None, filed.entry.subject)
            and (self.recording is None or filed.entry.is_about(self.place, filed.entry.subject))
        ]

    def add(self, kind: type[SubjectEntryType], **fields: object) -> None:
        own, entries, standing = self.own(), Entries(kind), self.standing(kind)
        home = next((manifest.home for manifest in own.values() if manifest.home), None)
        session = self.manifests[self.place].id if self.recording else None
        entry = kind.to_save(subject=self.subject, recording=self.recording, session=session, home=home, **fields)
        there = {filed.file for filed in standing if filed.entry.model_copy(update={"date": None}) == entry}
        for file in entries.files_for(own) - there:
            add(file, dated := entry.model_copy(update={"date": datetime.date.today()}))
            if dated not in (filed.entry for filed in self.standing(kind)):  # Another site took back its like today.
                add(file, dated.model_copy(update={"withdrawn": True}))

    def take_back(self, filed: Filed[SubjectEntryType]) -> None:
        own = (folder for folder, manifest in self.manifests.items() if filed.entry.is_about(folder, manifest.subject))
        take_back(filed, Entries(type(filed.entry)).files_for(own))

    def listed(self, kind: type[SubjectEntryType]) -> list[tuple[Listed, SubjectEntryType]]:
        """The entries in force by subject, each with what a command's result says of any entry."""
        found = []
        for file, _, entry in sorted(self.standing(kind), key=lambda filed: natural(filed.entry.subject)):
            date = entry.date.isoformat() if entry.date else None
            found.append((Listed(subject=entry.subject, recording=entry.recording, date=date, file=str(file)), entry))
        return found


def nobody_called(subject: str, place: Path, known: Collection[str]) -> InputError:
    hint = f"The subjects are {listed(sorted(known, key=natural))}." if known else "Give the study's folder."
    return InputError(f"{place}: there is no recording of {subject!r}. {hint}")


def two_people_called(subject: str, recordings: Iterable[Path]) -> InputError:
    return InputError(
        f"{subject!r} was given to two people, on two computers. In place of the study's folder and the ID, name the "
        f"recording that is meant: {', '.join(map(str, recordings))}"
    )
