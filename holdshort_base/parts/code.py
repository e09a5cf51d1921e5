"""Finding and importing a lab's code: a file of the study folder, or an installed package's entry point."""

import hashlib
import sys
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from holdshort_base.parts.faults import FAULTS, PartError, PartMissing, raised_in
from holdshort_base.parts.part import Part
from holdshort_base.parts.trust import permit
from holdshort_base.spelling import as_spelt
from holdshort_base.storage import read_text

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

_MOST_BYTES = 1_000_000
_LEVELS_UP = 4  # From study/recordings/cohort/sub-001.


class Source(NamedTuple):
    path: Path
    text: str  # With plain line ends, so that a copy made on Windows has the same hash.

    @classmethod
    def read(cls, path: Path) -> "Source":
        return cls(path.absolute(), read_text(path, "Python", _MOST_BYTES))

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()


def study_folders(near: Iterable[Path]) -> Iterator[Path]:
    """The folders with a study file at or above these paths, then the current one. Never a recording."""
    above = (folder for path in near for folder in (path, *path.parents[:_LEVELS_UP]) if any(folder.glob("*.toml")))
    return (folder for folder in dict.fromkeys([*above, Path.cwd()]) if not (folder / "events.jsonl").exists())


def run(source: Source) -> ModuleType:
    """Under a name of its own, so that a part may be called game.py, and two studies may each have a rule.py."""
    name = f"holdshort_part_{hashlib.sha256(f'{source.path}{source.text}'.encode()).hexdigest()[:16]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(source.path)
        try:
            exec(compile(source.text, source.path, "exec", dont_inherit=True), module.__dict__)
        except FAULTS as error:
            del sys.modules[name]
            raise raised_in(error, str(source.path)) from None
    return sys.modules[name]


def entry_points(kind: str) -> dict[str, "EntryPoint"]:
    from importlib import metadata  # Slow, and most studies never need it.

    return {point.name: point for point in metadata.entry_points(group=f"holdshort.{kind}")}


def installed(point: "EntryPoint") -> tuple[type, Source]:
    try:
        found = point.load()
        return found, Source.read(Path(sys.modules[found.__module__].__file__ or ""))
    except FAULTS as error:
        raise PartError(
            f"The installed part {point.name!r} ({point.value}) cannot be loaded: {error}. Install its package again."
        ) from None


def copies(kind: str, part: Part) -> Iterator[Source]:
    """Each copy at hand of a lab's part, changed or not. No file of a study is run for this."""
    if part.file:
        paths = (as_spelt(folder / part.file, len(Path(part.file).parts)) for folder in study_folders(part.near))
        yield from (Source.read(path) for path in paths if path.is_file())
    elif point := entry_points(kind).get(part.entry_point or ""):
        yield installed(point)[1]


def class_of(kind: str, part: Part, built_in: Collection[str] = ()) -> type:
    """The class, from a copy that has the hash that the plan or the model holds."""
    changed = None
    for source in copies(kind, part):
        if source.sha256 != part.sha256:
            changed = changed or source.path
        elif part.file is None:
            return installed(entry_points(kind)[part.entry_point or ""])[0]
        else:
            if not part.chosen:
                permit(source.path, source.sha256, kind, built_in)
            if isinstance(found := getattr(run(source), part.name, None), type):
                return found
    kept = "Its text as it was is under `source` in the manifest or the model, to read; that is never run."
    if changed:
        raise PartMissing(f"{changed} has changed since it was used as the {kind} here. Put it back. {kept}")
    if part.file:
        raise PartMissing(
            f"This needs the lab's own {kind} {part.file}, which is missing. Run the command in the study folder "
            f"that holds that file. {kept}"
        )
    raise PartMissing(f"This needs the {kind} {part.entry_point!r}, which is not installed. Install its package.")
