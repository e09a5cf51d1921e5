"""Subjects and games that the experimenter has taken out of the analyses. Their recordings never change."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, TypedDict

from game.recording.manifest import Manifest, read_manifest
from holdshort.study.entries import Entries, Filed, SubjectEntry, manifests_under, scope_of
from holdshort.study.names import stem
from holdshort_base.errors import InputError
from holdshort_base.phrases import counted, joined

_MOST_NAMED = 8


class Exclusion(SubjectEntry):
    FILE: ClassVar[str] = "exclusions.toml"
    KEY: ClassVar[str] = "exclude"
    HEADING: ClassVar[str] = """\
# What every analysis of this study leaves out. You may edit this file. An entry looks like this:
#   [[exclude]]
#   subject = "007"
#   reason = "The fire alarm went off"
# Add game = "D" to leave out that game alone, or withdrawn = true to take the entry back.
"""

    game: str | None = None
    reason: str

    def games(self, manifest: Manifest) -> list[str]:
        """The game of that name, or else all its numbered repeats."""
        names, wanted = [block.name for block in manifest.plan.games], (self.game or "").casefold()
        return [n for n in names if n.casefold() == wanted] or [n for n in names if stem(n).casefold() == wanted]

    def applies(self, folder: Path, manifest: Manifest) -> bool:
        return self.is_about(folder, manifest.subject) and (self.game is None or bool(self.games(manifest)))


class Excluded(TypedDict):
    """A recording, or one game of it, that an analysis left out."""

    subject: str
    session: str
    protocol: str
    condition: str | None
    recording: str
    game: str | None  # None for the whole recording.
    reason: str
    file: str
    simulated: bool


@dataclass
class Sifted:
    kept: dict[Path, frozenset[str]] = field(default_factory=dict)  # Each recording that counts: its excluded games.
    excluded: list[Excluded] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def sift(folders: Sequence[Path], copies: Mapping[Path, Sequence[Path]] | None = None) -> Sifted:
    """Apply the exclusions that stand over these recordings, or over their `copies`, without reading any log."""
    entries, sifted, used = Entries(Exclusion), Sifted(), set()
    for folder in folders:
        reasons: dict[str | None, list[Filed[Exclusion]]] = {}
        places = [folder, *(copies or {}).get(folder, ())]
        if any(map(entries.over, places)) and (manifest := _manifest(folder)):
            for filed in (filed for place in places for filed in entries.about(place, manifest.subject)):
                for game in [None] if filed.entry.game is None else filed.entry.games(manifest):
                    reasons.setdefault(game, []).append(filed)
                    used.add(filed)
            reasons = {None: reasons[None]} if None in reasons else reasons
            sifted.excluded += [_row(folder, manifest, game, own) for game, own in reasons.items()]
        if None not in reasons:
            sifted.kept[folder] = frozenset(game for game in reasons if game)
    standing = dict.fromkeys(filed for folder in folders for filed in entries.over(folder))
    sifted.warnings = _counted(sifted.excluded) + unmatched([filed for filed in standing if filed not in used])
    return sifted


def unmatched(entries: Sequence[Filed[Exclusion]]) -> list[str]:
    """Warnings of those that fit no recording of their study, whichever of them a command was given."""
    known = {file: manifests_under(scope_of(file)) for file in {filed.file for filed in entries}}
    warnings = []
    for file, place, entry in entries:
        if any(entry.applies(*pair) for pair in known[file].items()):
            continue
        if any(entry.is_about(folder, manifest.subject) for folder, manifest in known[file].items()):
            problem = f"subject {entry.subject!r} has no game {entry.game!r}"
        else:
            problem = f"there is no recording{f' {entry.recording}' * bool(entry.recording)} of {entry.subject!r}"
        warnings.append(f"{file}, entry {place + 1}: this exclusion matches nothing, as {problem}. Check the spelling.")
    return warnings


def stale_table(table: Path) -> list[str]:
    """Exclusions act on recordings, so a table that was exported before them still holds what they leave out."""
    files = dict.fromkeys(filed.file for filed in Entries(Exclusion).over(table.parent))
    return [
        f"{table} is older than {file}, and may hold what is now excluded. If it is an export, export again."
        for file in files
        if file.stat().st_mtime > table.stat().st_mtime
    ]


def _manifest(folder: Path) -> Manifest | None:
    with suppress(InputError, OSError):  # It is named when it is read.
        return read_manifest(folder)
    return None


def _row(folder: Path, manifest: Manifest, game: str | None, own: Sequence[Filed[Exclusion]]) -> Excluded:
    return {
        "subject": manifest.subject,
        "session": manifest.id,
        "protocol": manifest.plan.protocol,
        "condition": manifest.plan.condition,
        "recording": str(folder),
        "game": game,
        "reason": "; ".join(dict.fromkeys(filed.entry.reason for filed in own)),
        "file": str(own[0].file),
        "simulated": manifest.simulated,
    }


def _counted(excluded: Sequence[Excluded]) -> list[str]:
    kinds = {
        "recording": [row["subject"] for row in excluded if not row["game"]],
        "game": [f"{row['game']} of {row['subject']}" for row in excluded if row["game"]],
    }
    parts = [f"{counted(len(names), kind)} ({joined(names, _MOST_NAMED)})" for kind, names in kinds.items() if names]
    files = ", ".join(dict.fromkeys(row["file"] for row in excluded))
    return [f"Excluded by {files}: {' and '.join(parts)}."] if parts else []
