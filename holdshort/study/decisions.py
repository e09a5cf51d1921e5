"""The files in which a study keeps what was decided, as opposed to what is played."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from holdshort.study.designs.amendments import Amendment
from holdshort.study.entries import Entries, Entry, is_stray_copy
from holdshort.study.exclusions import Exclusion
from holdshort.study.folder import is_study
from holdshort.study.notes import Note
from holdshort.study.renamings import Renaming
from holdshort.study.withdrawals import Withdrawal
from holdshort_base.errors import InputError

KINDS: tuple[type[Entry], ...] = (Exclusion, Note, Amendment, Renaming, Withdrawal)


def kind_in(file: Path) -> type[Entry] | None:
    if file.parent.name in ("levels", "questionnaires", "languages") and is_study(file.resolve().parents[1]):
        return None  # A questionnaire may well be called notes.toml.
    named = (kind for kind in KINDS if file in kind.files_in(file.parent))
    return next((kind for kind in named if kind.is_kept_in(file.name) or is_stray_copy(file, kind)), None)


def conflicts_over(places: Iterable[Path]) -> list[str]:
    found = [Entries(kind) for kind in KINDS]
    for place in set(places):
        for entries in found:
            with suppress(InputError):  # Whoever needs the entries names the mistake.
                entries.over(place)
    return sorted(warning for entries in found for warning in entries.conflicts())
