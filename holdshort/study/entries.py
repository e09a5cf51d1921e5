"""Files in a study's folder that list entries, such as exclusions, for the program and for people to edit."""

import datetime
import re
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from pydantic import ValidationError, field_validator

from game.recording.manifest import Manifest, read_manifest
from holdshort.study.folder import find_recordings, is_study, study_around
from holdshort.study.sites import number_of
from holdshort_base.errors import InputError
from holdshort_base.schema import Schema, describe
from holdshort_base.storage import write_text
from levels.files import MAX_BYTES, read_toml, toml_text

_EDITING = threading.Lock()  # The console answers requests side by side.


class Entry(Schema):
    """Each kind has a file of its own, which holds one array of tables."""

    FILE: ClassVar[str]
    KEY: ClassVar[str]
    HEADING: ClassVar[str]

    date: datetime.date | None = None
    withdrawn: bool = False  # Taken back. It stays in the file, so that the decision can be traced.

    @property
    def moment(self) -> tuple[datetime.date, datetime.time]:
        """To sort by. One that somebody has typed in with no date is taken for the latest."""
        return self.date or datetime.date.max, datetime.time.max

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: object) -> object:
        value = str(value) if type(value) is int else value  # People write subject = 101.
        if isinstance(value, str) and not (value := unicodedata.normalize("NFC", value).strip()):
            raise ValueError("it cannot be empty")
        return value

    @classmethod
    def is_kept_in(cls, name: str) -> bool:
        """A second computer has a file of its own, which is copied back with its recordings."""
        return bool(re.fullmatch(rf"{cls.FILE.removesuffix('.toml')}(\.site\d+)?\.toml", name))

    @classmethod
    def files_in(cls, folder: Path) -> list[Path]:
        """Its files, and what a sync service or a file manager has made of them."""
        return sorted(folder.glob(f"{cls.FILE.removesuffix('.toml')}*.toml"))

    @classmethod
    def site_files_in(cls, study: Path) -> list[Path]:
        """Those of second computers, which lie in the folders of recordings, and hold for the whole study."""
        return sorted(study.glob(f"[!.]*/{cls.FILE.removesuffix('.toml')}.site*.toml"))

    @classmethod
    def site_file_for(cls, study: Path, recording: Path) -> Path | None:
        """At a second site, a file of its own, in the folder that the recording will be copied back with."""
        if not (number := number_of(study)):
            return None
        folders = recording.relative_to(study).parts[:-1]
        return study.joinpath(*folders[:1], cls.FILE.replace(".toml", f".site{number}.toml"))

    @classmethod
    def to_save(cls, **fields: object) -> Self:
        try:
            entry = cls.model_validate(fields)
            entry.model_dump_json()  # Refuses text that no file can hold.
        except (ValidationError, ValueError) as error:
            problem = describe(error) if isinstance(error, ValidationError) else "it is not valid Unicode"
            raise InputError(f"This cannot be saved ({problem}).") from None
        return entry


class SubjectEntry(Entry):
    subject: str
    recording: str | None = None  # The name of a folder. Without it, every recording of the subject is meant.
    session: str | None = None  # That recording's ID, which outranks the name: folders are renamed, and names recur.
    home: str | None = None  # Where the person was given the ID, since another computer may give it to someone else.

    def is_about(self, folder: Path, subject: str) -> bool:
        if self.subject != subject:
            return False
        with suppress(InputError, OSError):
            if self.recording and self.session:
                return read_manifest(folder).id == self.session
            if self.home and read_manifest(folder).home not in (None, self.home):
                return False
        return self.recording in (None, folder.resolve().name)


EntryType = TypeVar("EntryType", bound=Entry)
SubjectEntryType = TypeVar("SubjectEntryType", bound=SubjectEntry)


class Filed(NamedTuple, Generic[EntryType]):
    file: Path
    place: int  # Among the entries of the file, from 0.
    entry: EntryType


class Entries(Generic[EntryType]):
    """The entries of one kind that are in force. Each file is read once, so make a new one to see later edits."""

    def __init__(self, kind: type[EntryType]) -> None:
        self._kind = kind
        self._above: dict[Path, list[Filed[EntryType]]] = {}
        self._overruled: dict[Filed[EntryType], Path] = {}

    def over(self, place: Path) -> list[Filed[EntryType]]:
        """Those of every file in this folder and the folders above it, as far as the study's own."""
        if (folder := place.resolve()) not in self._above:
            kind, study = self._kind, is_study(folder)
            files = kind.files_in(folder) + (kind.site_files_in(folder) if study else [])
            if is_study(folder.parent) and not study:  # Its site files are read with the study's.
                files = [file for file in files if file not in kind.site_files_in(folder.parent)]
            own = (filed for file in files if kind.is_kept_in(file.name) for filed in read_entries(file, kind))
            above = [] if study or folder == folder.parent else self.over(folder.parent)
            self._above[folder] = self._in_force([*own, *above])
        return self._above[folder]

    def _in_force(self, entries: list[Filed[EntryType]]) -> list[Filed[EntryType]]:
        """What one site has taken back does not stand in another's file, unless it was entered there again."""
        undone: dict[Entry, list[Path]] = {}
        for file, _, entry in (filed for filed in entries if filed.entry.withdrawn):
            undone.setdefault(entry.model_copy(update={"withdrawn": False}), []).append(file)
        for filed in (filed for filed in entries if filed.file not in undone.get(filed.entry, [filed.file])):
            for other in (file for file in undone[filed.entry] if _of_two_sites(file, filed.file)):
                self._overruled[filed] = other
        return [filed for filed in entries if not filed.entry.withdrawn and filed not in self._overruled]

    def in_order(self, places: Iterable[Path]) -> list[Filed[EntryType]]:
        """Those over any of these places, the latest last."""
        found = dict.fromkeys(filed for place in dict.fromkeys(places) for filed in self.over(place))
        return sorted(found, key=lambda filed: filed.entry.moment)

    def about(self: "Entries[SubjectEntryType]", folder: Path, subject: str) -> list[Filed[SubjectEntryType]]:
        return [filed for filed in self.over(folder) if filed.entry.is_about(folder, subject)]

    def conflicts(self) -> list[str]:
        """Warnings of the entries that do not count, in the folders that have been asked about."""
        files = (file for folder in self._above for file in self._kind.files_in(folder))
        return [conflict(file, self._kind) for file in files if is_stray_copy(file, self._kind)] + [
            f"{file}, entry {place + 1}, does not count, since it is taken back in {other}. Make the two agree."
            for (file, place, _), other in self._overruled.items()
        ]

    def files_for(self, recordings: Iterable[Path]) -> set[Path]:
        """Where a new entry about these recordings goes."""
        return set(map(self._file_for, {folder.resolve().parent: folder for folder in recordings}.values()))

    def _file_for(self, recording: Path) -> Path:
        """A second computer's file, or else the nearest, the study's, or one beside the recording."""
        folders = list(recording.resolve().parents)
        if (study := study_around(recording)) and (file := self._kind.site_file_for(study, recording.resolve())):
            return file
        for folder in folders:
            if (file := folder / self._kind.FILE).exists() or is_study(folder):
                return file
        return folders[0] / self._kind.FILE


def scope_of(file: Path) -> Path:
    """The folder for which a file's entries hold."""
    return file.parents[1] if ".site" in file.name and is_study(file.parents[1]) else file.parent


def is_stray_copy(file: Path, kind: type[Entry]) -> bool:
    with suppress(InputError):
        return not kind.is_kept_in(file.name) and kind.KEY in read_toml(file, "study")
    return False


def conflict(file: Path, kind: type[Entry]) -> str:
    return (
        f"{file} looks like a copy of {kind.FILE} from a sync conflict, and its entries do not count. Move those "
        f"that you want into {kind.FILE}, and delete it."
    )


def read_entries(file: Path, kind: type[EntryType]) -> list[Filed[EntryType]]:
    key, content = kind.KEY, read_toml(file, kind.FILE.removesuffix(".toml"))
    tables = content.get(key, [])
    if set(content) - {"format", key} or not isinstance(tables, list):
        raise InputError(f"{file}: each entry must begin with the line [[{key}]], with two brackets each side.")
    found = []
    for index, table in enumerate(tables):
        try:
            found.append(Filed(file, index, kind.model_validate(table)))
        except ValidationError as error:
            raise InputError(f"{file}, entry {index + 1}: {describe(error, tuple(kind.model_fields))}") from None
    return found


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
    if not entry.withdrawn:  # Then it must stay the same as the entry that it takes back.
        fields["date"] = fields.pop("date", datetime.date.today())
    with _editing(file, entry.HEADING) as document:
        document.setdefault(entry.KEY, tomlkit.aot()).append(fields)


def take_back(filed: Filed[EntryType], own_files: Iterable[Path]) -> None:
    """If it is another computer's, the next copy of its file would undo that, so this computer's files say it too."""
    with _editing(filed.file, filed.entry.HEADING) as document:
        document[filed.entry.KEY][filed.place]["withdrawn"] = True
    for file in (file for file in own_files if _of_two_sites(file, filed.file)):
        add(file, filed.entry.model_copy(update={"withdrawn": True}))


def _of_two_sites(one: Path, other: Path) -> bool:
    return one != other and ".site" in one.name + other.name


def erase(file: Path, kind: type[SubjectEntryType], is_meant: Callable[[SubjectEntryType], bool]) -> int:
    """Delete entries outright, with those that were taken back. Returns how many there were."""
    places = [filed.place for filed in read_entries(file, kind) if is_meant(filed.entry)]
    if places:
        with _editing(file, kind.HEADING) as document:
            for place in reversed(places):
                del document[kind.KEY][place]
    return len(places)


@contextmanager
def _editing(file: Path, heading: str) -> Iterator[Any]:
    """The file's comments and layout are kept."""
    import tomlkit

    with _EDITING:
        text = toml_text(file, "study") if file.exists() else heading
        document = tomlkit.parse(text.rstrip("\n") + "\n")
        yield document
        if len((text := tomlkit.dumps(document)).encode()) > MAX_BYTES:
            raise InputError(f"{file}: this would make it larger than {MAX_BYTES / 1e6:g} MB, so nothing was saved.")
        write_text(file, text)
