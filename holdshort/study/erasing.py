"""Finding and erasing all that a study's folder holds of one person."""

import json
import os
import re
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from classifiers.models.model import load_model
from game.recording.lock import is_being_written
from game.recording.manifest import MANIFEST, MODEL
from game.recording.recording import Recording, is_recording
from holdshort.study.decisions import kind_in
from holdshort.study.entries import Entries, SubjectEntry, add, erase, read_entries
from holdshort.study.exclusions import Exclusion
from holdshort.study.folder import LEDGER, SCRATCH, recordings_in, study_around
from holdshort.study.notes import Note
from holdshort.study.sessions import Session, read_session, read_sessions
from holdshort.study.stale_models import is_model, models_in, was_calibrated_on
from holdshort.study.withdrawals import Withdrawal
from holdshort_base.errors import InputError
from holdshort_base.storage import patiently, write_text

_REPORT = b"Made by Holdshort "
_PREDICTIONS = re.compile(rb"\W*(model,)?subject,.*\bp_stroke\b")
_SIMULATED = re.compile(rb"sim\d+-\Z")  # What stands before the number of a simulated player.
_MOST_BYTES = 200_000_000


@dataclass
class Erasure:
    """What would go. Nothing has been touched until `carry_out`."""

    study: Path
    sessions: list[Session]  # With every copy, in bins too.
    namesakes: list[Session]  # Others with the same ID, which are kept.
    results: list[Path] = field(default_factory=list)  # Files, and folders with a ledger.
    models: dict[Path, str] = field(default_factory=dict)  # Those that have learnt from the person, with fingerprints.

    @property
    def subject(self) -> str:
        return self.sessions[0].subject

    def owns(self, entry: SubjectEntry) -> bool:
        """One that is about a namesake too is kept for them."""
        own, others = (any(entry.is_about(s.folder, s.subject) for s in of) for of in (self.sessions, self.namesakes))
        return entry.subject == self.subject and not others and (own or not self.namesakes)

    def files(self) -> list[Path]:
        """Those of the study, and of its backups. Another study inside its folder has subjects of its own."""
        around = cache(study_around)
        ours = {self.study, None, *(around(session.folder.parent) for session in self.sessions)}
        return [path for path in everything_in(self.study) if around(path.parent) in ours]


def everything_in(study: Path) -> Iterator[Path]:
    """Every file, in hidden folders and bins too, but not in Python's or git's."""
    for folder, inner, names in os.walk(study):
        inner[:] = sorted(name for name in inner if name != ".git" and not Path(folder, name, "pyvenv.cfg").exists())
        yield from (Path(folder, name) for name in sorted(names))


def all_sessions(study: Path) -> list[Session]:
    folders = (path.parent for path in everything_in(study) if path.name == MANIFEST)
    return list(filter(None, map(read_session, folders)))


def plan_erasure(study: Path, sessions: list[Session], namesakes: list[Session]) -> Erasure:
    if running := [session.folder for session in sessions if is_being_written(session.folder)]:
        raise InputError(f"{running[0]}: this session is running. End it first.")
    erasure = Erasure(study, sessions, namesakes)
    used = {own.folder / MODEL: own for own in all_sessions(study) if (own.folder / MODEL).is_file()}
    models = models_in(study)
    for path in {path.read_bytes(): path for path in used}.values():  # Its file may be gone, and its copies live on.
        with suppress(InputError):
            if (model := load_model(path)).fingerprint not in {own.fingerprint for own in models.values()}:
                models[path] = model
    for session in sessions:
        with suppress(InputError, OSError):
            recording = Recording(session.folder)
            erasure.models |= {path: m.fingerprint for path, m in models.items() if was_calibrated_on(m, recording)}
    erasure.results = list(_results(erasure))
    return erasure


def carry_out(erasure: Erasure) -> list[Path]:
    """The line is written first, so that a failure halfway leaves the person out of every analysis all the same.

    Returns the files that still seem to name them.
    """
    study = erasure.study
    _leave_a_line(erasure)
    for path in (path for path in erasure.files() if path.suffix == ".toml"):
        for kind in (kind for kind in (Note, Exclusion) if kind_in(path) is kind):
            erase(path, kind, erasure.owns)
    for path in erasure.results:
        _delete_result(path)
    for session in erasure.sessions:
        _delete_recording(session.folder)
    _forget(study / SCRATCH)
    for path in erasure.files():
        if path.suffix.lower() == ".json" and is_model(path):
            _drop_ids(path, erasure.subject)
    return [] if erasure.namesakes else list(dict.fromkeys(_still_naming(erasure)))


def _still_naming(erasure: Erasure) -> Iterator[Path]:
    """Such as a spreadsheet, an archive, a note on somebody else, or a recording too damaged to tell whose it is."""
    is_named, others = _named_in(erasure), {session.folder: session for session in all_sessions(erasure.study)}
    for path in erasure.files():
        if path.parent in others:
            text = others[path.parent].note.encode(errors="replace")
        elif path.suffix.lower() == ".toml":
            text = _free_text(path)
        else:
            text = os.fsencode(path.relative_to(erasure.study)) + b"\n" + _unpacked(path)
        if is_named(text):
            yield path.parent if is_recording(path.parent) else path


def _free_text(file: Path) -> bytes:
    """The notes and reasons in a study's file. Its settings and dates are numbers that could pass for an ID."""
    with suppress(InputError):
        entries = [filed.entry for filed in read_entries(file, kind)] if (kind := kind_in(file)) else []
        texts = (text for entry in entries for text in entry.model_dump(include={"text", "reason"}).values())
        return "\n".join(texts).encode(errors="replace")
    return b""


def _unpacked(path: Path) -> bytes:
    """A workbook is a ZIP archive too."""
    unreadable = OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error
    with suppress(*unreadable), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) <= _MOST_BYTES:
            return b"\n".join(map(archive.read, archive.infolist()))
    return _content(path)


def _leave_a_line(erasure: Erasure) -> None:
    study, folders = erasure.study, {session.folder for session in erasure.sessions}
    in_sight = next((folder for folder in recordings_in(study) if folder in folders), None)
    file = in_sight and Withdrawal.site_file_for(study, in_sight)
    known = {key for filed in Entries(Withdrawal).over(study) for key in filed.entry.sessions}
    kinds: dict[tuple[str, bool], list[Session]] = {}
    for session in read_sessions(session.folder for session in erasure.sessions):
        kinds.setdefault((session.protocol.casefold(), session.simulated), []).append(session)
    for own in (own for own in kinds.values() if not known & {session.id for session in own}):
        first = min(own, key=lambda session: (not session.took_part, session.pilot, session.began_unix_s))
        entry = Withdrawal.to_save(
            subject=first.subject, protocol=first.protocol, condition=first.condition, simulated=first.simulated,
            counted_as="withdrawn" if first.took_part else "pilot" if first.pilot else "declined",
            sessions=sorted({session.id for session in own}), models=sorted(set(erasure.models.values())),
        )  # fmt: skip
        add(file or study / Withdrawal.FILE, entry)


def _results(erasure: Erasure) -> Iterator[Path]:
    """An export or a report rests on a person even where it does not name them, as an anonymous one does not."""
    # Copying a study can give its files new times, so the log's own time is asked too.
    began_unix_s = min(min(session.saved_unix_s, session.began_unix_s) for session in erasure.sessions)
    is_named = _named_in(erasure)

    def names(path: Path) -> bool:
        return is_named(_content(path))

    def holds(path: Path) -> bool:
        """By a session's ID, since a subject's may be any number in a table."""
        content = _content(path)
        return any(session.id.encode() in content for session in erasure.sessions)

    for path in erasure.files():
        if path.name == LEDGER and not path.parent.name.endswith("_figures"):
            own = _listed_in(path)
            anonymous = any(f.name.startswith("README") and b"anonymous" in _content(f) for f in own)
            named = any(
                names(file) if file.name.startswith(("README", "participants")) else holds(file) for file in own
            )
            if named or (anonymous and path.stat().st_mtime >= began_unix_s):
                yield path.parent
        elif path.suffix.lower() in (".html", ".htm") and _REPORT in (page := _content(path)):
            if not (holds(path) if b"holdshort-sessions" in page else names(path)):
                continue
            figures = path.with_name(f"{path.stem}_figures")
            yield from (path, figures) if (figures / LEDGER).exists() else (path,)
        elif path.suffix.lower() == ".csv" and not (path.parent / LEDGER).exists():
            yield from [path] if _PREDICTIONS.match(_content(path)) and names(path) else []


def _named_in(erasure: Erasure) -> Callable[[bytes], bool]:
    """The ID as a word of its own, as it is or as a page or JSON would write it; in a folder's name; or a session's."""
    subject = erasure.subject
    spellings = {subject, json.dumps(subject)[1:-1], subject.replace('"', '""'), _as_html(subject)}
    words = b"|".join(re.escape(text.encode(errors="replace")) for text in spellings)
    ids = b"|".join(re.escape(session.id.encode()) for session in erasure.sessions)
    name = re.compile(rb"(?<![\w.+/#])(?:%b)(?![\w+/]|\.\d)|sub-(?:%b)_|%b" % (words, words, ids))

    def ends_a_simulated_id(found: re.Match[bytes]) -> bool:
        return found[0].isdigit() and bool(_SIMULATED.search(found.string, max(0, found.start() - 30), found.start()))

    return lambda content: not all(map(ends_a_simulated_id, name.finditer(content)))


def _as_html(text: str) -> str:
    for plain, escaped in {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;"}.items():
        text = text.replace(plain, escaped)
    return text


def _content(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(_MOST_BYTES)
    return b""


def _listed_in(ledger: Path) -> list[Path]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        paths = [ledger.parent / name for name in json.loads(ledger.read_bytes())["files"]]
        return [path for path in paths if path.is_file() and ledger.parent.resolve() in path.resolve().parents]
    return []


def _delete_result(path: Path) -> None:
    """Of a folder, only what Holdshort wrote there."""
    for file in [*_listed_in(path / LEDGER), path / LEDGER] if path.is_dir() else [path]:
        _unlink(file)
        for folder in (folder for folder in file.parents if folder.is_relative_to(path)):
            with suppress(OSError):  # It goes only if it is empty.
                folder.rmdir()


def _delete_recording(folder: Path) -> None:
    """The manifest goes last, so that a second try finds what a first has left. Another recording inside it stays."""
    for path in sorted(folder.iterdir(), key=lambda path: path.name == MANIFEST):
        if path.is_symlink() or not path.is_dir():
            _unlink(path)
        elif not any(inner.name == MANIFEST for inner in everything_in(path)):
            shutil.rmtree(path)
    with suppress(OSError):
        folder.rmdir()


def _unlink(path: Path) -> None:
    with suppress(OSError):
        if not path.is_symlink():
            path.chmod(stat.S_IWRITE | stat.S_IREAD)  # Windows deletes no read-only file.
    patiently(partial(path.unlink, missing_ok=True), path)


def _forget(scratch: Path) -> None:
    """What the console remembers of the roster and of its jobs."""
    _unlink(scratch / "roster.json")
    for job in scratch.glob("jobs/*"):
        if not is_being_written(job):
            shutil.rmtree(job, ignore_errors=True)


def _drop_ids(path: Path, subject: str) -> None:
    """A model of version 1 or 2 lists its subjects. Saved anew it names nobody, and decides exactly as before."""
    with suppress(InputError):
        if subject in (model := load_model(path)).provenance.ids:
            write_text(path, model.to_json())
