"""Saving edited study files: only if they have no mistake, and so that the edit can be undone."""

import codecs
import hashlib
import tomllib
import typing
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from holdshort.analysis.measures.planned import unmeasured
from holdshort.lab.cautions import try_for_everybody
from holdshort.web.design import document
from holdshort.web.study import Study
from holdshort_base.errors import InputError
from holdshort_base.storage import discard, write_bytes
from levels import files
from levels.conditions import load_protocol
from levels.language import load_language
from levels.mistakes import mistake_in
from levels.places import at
from levels.plan import Plan
from levels.questionnaire import Questionnaire
from levels.resolve import load_level, resolve

_MOST_UNDONE = 200


class Draft:
    """The files of one edit. Each is read when it is first asked for, and one that does not exist is empty."""

    def __init__(self) -> None:
        self.documents: dict[Path, document.Section] = {}

    def __getitem__(self, path: Path) -> document.Section:
        if path not in self.documents:
            self.documents[path] = read(path) if path.exists() else document.Section()
        return self.documents[path]


def read(path: Path) -> document.Section:
    files.read_toml(path, "settings")  # For a mistake in the words of `check`.
    return document.read(files.toml_text(path, "settings"))


def plans_of(path: Path, sensors: bool) -> list[Plan]:
    """The first subject's of each condition."""
    names: list[str | None] = [condition.name for condition in load_protocol(path).conditions]
    return [resolve(path, condition=name, sensors=sensors) for name in names or [None]]


def version_of(protocol: Path) -> str:
    """Of a protocol, and of the other study files that it could use."""
    patterns = (f"{kind}s/*.toml" for kind in typing.get_args(files.FileKind))
    found = hashlib.sha256()
    for path in (protocol, *sorted(path for pattern in patterns for path in files.study_of(protocol).glob(pattern))):
        with suppress(OSError):
            found.update(hashlib.sha256(path.read_bytes()).digest())
    return found.hexdigest()


def mistake_of(protocol: Path, others: typing.Iterable[Path] = ()) -> str | None:
    """The first one in the protocol, or in other study files that it need not use."""
    try:
        for path in others:
            if path.parent.name == "levels":
                load_level(path, files.study_of(path))
            elif path.parent.name == "questionnaires":
                files.load(path, "questionnaire", Questionnaire)
            elif path.parent.name == "languages":
                load_language(path)
        try_for_everybody(protocol)
        return next((f"{protocol}: {text}" for plan in plans_of(protocol, True) for text in unmeasured(plan)), None)
    except InputError as error:
        return str(error)


class RefusedError(InputError):
    def __init__(self, mistake: str) -> None:
        super().__init__(f"Nothing was saved. {mistake}")
        self.mistake = mistake


@contextmanager
def editing(study: Study, protocol: Path, version: str | None = None) -> Iterator[Draft]:
    """A protocol that has a mistake already may keep one, so that several can be mended in turn."""
    with study.turn:
        version = _unchanged(protocol, version)
        yield (draft := Draft())
        texts = {path: document.written(own) for path, own in draft.documents.items() if not _is_saved(path, own)}
        for path, text in texts.items():
            if len(text.encode(errors="replace")) > files.MAX_BYTES:
                raise RefusedError(f"{path}: a study file may hold at most {files.MAX_BYTES / 1e6:g} MB.")
            if tomllib.loads(text) != draft[path]:
                raise RefusedError(f"{path}: its layout is too unusual for this edit. Make it in a text editor.")
        with files.drafted(texts):
            mistake = mistake_of(protocol, texts) if texts else None
        was_wrong = mistake and protocol.exists() and mistake_of(protocol, filter(Path.exists, texts))
        if mistake and (not was_wrong or any(_is_new(mistake, path, draft[path]) for path in texts)):
            raise RefusedError(mistake)
        _unchanged(protocol, version)  # The checks take long enough for a text editor to save meanwhile.
        step = {path: (_content(path), _as_before(path, text)) for path, text in texts.items()}
        for path, (_, content) in step.items():
            write_bytes(path, content)
        study.edits[:] = [*study.edits[1 - _MOST_UNDONE :], step] if step else study.edits


def _unchanged(protocol: Path, version: str | None) -> str:
    if version not in (None, now := version_of(protocol)):
        raise InputError(f"{protocol}: it was changed elsewhere since this page read it. Reload, and edit again.")
    return now


def _is_new(mistake: str, path: Path, content: document.Section) -> bool:
    found = mistake_in(path, mistake)
    return bool(found and found.place and path.exists() and at(read(path), found.place) != at(content, found.place))


def last_edit(study: Study) -> str:
    """It tells one edit from another, so that a page undoes only the one that it shows."""
    return hashlib.sha256(repr(study.edits[-1:]).encode()).hexdigest()


def undo_last(study: Study, edit: str) -> None:
    with study.turn:
        if not study.edits:
            raise InputError("There is nothing to undo.")
        if edit != last_edit(study):
            raise InputError("Nothing was undone, since another tab has just made or undone an edit.")
        if changed := [path for path, (_, saved) in study.edits[-1].items() if _content(path) != saved]:
            raise InputError(
                f"{study.name_of(changed[0])} was changed elsewhere since that edit, so it cannot be undone here."
            )
        for path, (before, _) in study.edits.pop().items():
            if before is None:
                discard(path)
            else:
                write_bytes(path, before)


def _is_saved(path: Path, content: document.Section) -> bool:
    return path.exists() and files.read_toml(path, "settings") == content


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _as_before(path: Path, text: str) -> bytes:
    """With the file's own line ends and byte-order mark."""
    before = _content(path) or b""
    text = unicodedata.normalize("NFC", text).lstrip("\n").replace("\n", "\r\n" if b"\r\n" in before else "\n")
    return codecs.BOM_UTF8 * before.startswith(codecs.BOM_UTF8) + text.encode(errors="replace")
