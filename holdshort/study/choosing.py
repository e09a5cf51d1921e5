"""Which recordings an exclusion or a note is about, from a place and a subject's ID."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from game.recording.manifest import Manifest, check_subject
from game.recording.recording import is_recording
from holdshort.files.tables.cells import listed
from holdshort.study.entries import Entries, Filed, Kind, add, manifests_under
from holdshort.study.names import natural
from holdshort_base.errors import InputError
from holdshort_base.schema import describe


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
            known = sorted({manifest.subject for manifest in self.manifests.values()}, key=natural)
            hint = f"The subjects are {listed(known)}." if known else "Give the study's folder."
            raise InputError(f"{self.place}: there is no recording of {self.subject!r}. {hint}")
        return own

    def standing(self, kind: type[Kind]) -> list[Filed[Kind]]:
        """The entries in force, even those whose recordings have gone."""
        entries = Entries(kind)
        found = dict.fromkeys(filed for folder in (self.place, *self.manifests) for filed in entries.over(folder))
        return [
            filed
            for filed in found
            if self.subject in (None, filed.entry.subject)
            and (self.recording is None or filed.entry.recording in (None, self.recording))
        ]

    def add(self, kind: type[Kind], **fields: object) -> None:
        own, entries, standing = self.own(), Entries(kind), self.standing(kind)
        try:
            entry = kind.model_validate({"subject": self.subject, "recording": self.recording, **fields})
            entry.model_dump_json()  # Refuses text that no file can hold.
        except (ValidationError, ValueError) as error:
            problem = describe(error) if isinstance(error, ValidationError) else "it is not valid Unicode"
            raise InputError(f"This cannot be saved ({problem}).") from None
        there = {filed.file for filed in standing if filed.entry.model_copy(update={"date": None}) == entry}
        for file in {entries.file_for(folder) for folder in own} - there:
            add(file, entry)

    def rows(self, kind: type[Kind]) -> list[dict[str, Any]]:
        return [
            filed.entry.model_dump(mode="json", exclude={"withdrawn"}) | {"file": str(filed.file)}
            for filed in sorted(self.standing(kind), key=lambda filed: natural(filed.entry.subject))
        ]
