"""Files in a study's folder that list entries about its subjects, for the program and for people to edit."""

import datetime
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from pydantic import ValidationError, field_validator

from game.recording.manifest import Manifest, read_manifest
from game.recording.recording import find_recordings
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema, describe
from holdshort_base.storage import write_text
from levels.files import read_toml, toml_text

_STUDY_DEPTH = 3  # A new file goes at most this far above a recording, as from study/recordings/first/sub-1.
_EDITING = threading.Lock()  # The console answers requests side by side.


class Entry(Schema):
    """Each kind has a file of its own, which holds one array of tables."""

    FILE: ClassVar[str]
    KEY: ClassVar[str]
    HEADING: ClassVar[str]

    subject: str
    recording: str | None = None  # The name of a folder. Without it, every recording of the subject is meant.
    date: datetime.date | None = None
    withdrawn: bool = False  # Taken back. It stays in the file, so that the decision can be traced.

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: Any) -> Any:
        value = str(value) if type(value) is int else value  # People write subject = 101.
        if isinstance(value, str) and not (value := unicodedata.normalize("NFC", value).strip()):
            raise ValueError("it cannot be empty")
        return value

    def is_about(self, folder: Path, manifest: Manifest) -> bool:
        return self.subject == manifest.subject and self.recording in (None, folder.resolve().name)


Kind = TypeVar("Kind", bound=Entry)


class Filed(NamedTuple, Generic[Kind]):
    file: Path
    place: int  # Among the entries of the file, from 0.
    entry: Kind


class Entries(Generic[Kind]):
    """The entries of one kind that are in force. Each file is read once, so make a new one to see later edits."""

    def __init__(self, kind: type[Kind]) -> None:
        self._kind = kind
        self._above: dict[Path, list[Filed[Kind]]] = {}

    def over(self, place: Path) -> list[Filed[Kind]]:
        """Those of every file in this folder and the folders above it, as far as the study's own."""
        if (folder := place.resolve()) not in self._above:
            file = folder / self._kind.FILE
            own = self._read(file) if file.exists() else []
            top = folder == folder.parent or is_study(folder)
            self._above[folder] = own + ([] if top else self.over(folder.parent))
        return self._above[folder]

    def about(self, folder: Path, manifest: Manifest) -> list[Filed[Kind]]:
        return [filed for filed in self.over(folder) if filed.entry.is_about(folder, manifest)]

    def file_for(self, recording: Path) -> Path:
        """Where a new entry goes: the nearest file, or else the study's folder, or else beside the recording."""
        folders = list(recording.resolve().parents)
        for at, folder in enumerate(folders):
            if (file := folder / self._kind.FILE).exists():
                return file
            if is_study(folder):
                return file if at < _STUDY_DEPTH else folders[0] / self._kind.FILE
        return folders[0] / self._kind.FILE

    def _read(self, file: Path) -> list[Filed[Kind]]:
        key, content = self._kind.KEY, read_toml(file, self._kind.FILE.removesuffix(".toml"))
        tables = content.get(key, [])
        if set(content) - {"format", key} or not isinstance(tables, list):
            raise InputError(f"{file}: each entry must begin with the line [[{key}]], with two brackets each side.")
        found = []
        for index, table in enumerate(tables):
            try:
                found.append(Filed(file, index, self._kind.model_validate(table)))
            except ValidationError as error:
                problem = describe(error, tuple(self._kind.model_fields))
                raise InputError(f"{file}, entry {index + 1}: {problem}") from None
        return [filed for filed in found if not filed.entry.withdrawn]


def is_study(folder: Path) -> bool:
    """Whether it holds a protocol."""
    for file in (*folder.glob("*.toml"), *folder.glob("protocols/*.toml")):
        with suppress(InputError, OSError):
            if "blocks" in read_toml(file, "protocol"):
                return True
    return False


def manifests_under(place: Path) -> dict[Path, Manifest]:
    """Of the recordings that can be told whose they are."""
    found = {}
    for folder in find_recordings(place):
        with suppress(InputError, OSError):
            found[folder] = read_manifest(folder)
    return found


def add(file: Path, entry: Entry) -> None:
    import tomlkit

    fields = entry.model_dump(exclude_defaults=True)
    fields["date"] = fields.pop("date", datetime.date.today())
    with _editing(file, entry.HEADING) as document:
        document.setdefault(entry.KEY, tomlkit.aot()).append(fields)


def withdraw(filed: Filed[Kind]) -> None:
    with _editing(filed.file, filed.entry.HEADING) as document:
        document[filed.entry.KEY][filed.place]["withdrawn"] = True


@contextmanager
def _editing(file: Path, heading: str) -> Iterator[Any]:
    """The file's comments and layout are kept."""
    import tomlkit

    with _EDITING:
        text = toml_text(file, "study") if file.exists() else heading
        document = tomlkit.parse(text.rstrip("\n") + "\n")
        yield document
        write_text(file, tomlkit.dumps(document))
