"""A recording's folder, and the manifest that says what was played."""

import re
import unicodedata
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from game.recording.upgrade import upgraded
from holdshort_base.errors import InputError
from holdshort_base.parts.part import Part, PartLocations, near
from holdshort_base.schema import Schema, describe
from holdshort_base.storage import read_json
from levels.plan import Plan

FORMAT, VERSION = "holdshort-recording", 3
MANIFEST, MODEL, EVENTS, DESIGN = "manifest.json", "model.json", "events.jsonl", "design.json"
MENDED, MENDED_FORMAT = "mended-parts.json", "holdshort-mended-parts"
MAX_SUBJECT_LENGTH = 100
SignalName = Literal["bvp", "eda"]
Allocated = Literal["scheduled", "override"]


class Sensor(Schema):
    source: str
    rate_hz: float
    unit: str = ""
    sent_as: str = ""  # The unit that skin conductance was converted from.
    simulated: bool = False  # Synthetic, or played from a file: not the subject's own.


class Site(Schema):
    """The copy of a study that made a recording."""

    computer: str  # A hash of its name.
    number: int = 0  # The original is 0.

    def __str__(self) -> str:
        return f"{self.computer}-{self.number}"


class Manifest(Schema):
    format: Literal["holdshort-recording"] = "holdshort-recording"
    version: Literal[1, 2, 3] = 3  # As it was recorded. The plan is always in today's form.
    id: str
    subject: str
    simulated: bool  # Whether a simulated player made the strokes.
    player: str | None = None  # That player's manner.
    note: str = ""
    seed: int
    position: int = 0
    allocation: Allocated | None = None  # How the plan's condition was chosen.
    yoked_to: str | None = None
    design: str | None = None  # The fingerprint of design.json.
    pilot: bool = False
    visit: int = 1
    site: Site | None = None
    home: str | None = None  # The site that first gave this subject their ID.
    has_model: bool
    sensors: dict[SignalName, Sensor]
    versions: dict[str, str]
    display: dict[str, object] | None = None  # None where there was no window.
    plan: Plan


def samples_path(folder: Path, signal: str) -> Path:
    """Pairs of little-endian doubles: session time in seconds, and value."""
    return folder / f"samples-{signal}.f64"


def part_locations(folder: Path) -> PartLocations:
    path, mended = folder / MENDED, []
    if path.exists():
        remedy = "Restore the recording from a copy."
        try:
            mended = [Part.model_validate(item) for item in read_json(path, "list", MENDED_FORMAT, 1, remedy)["parts"]]
        except (ValidationError, KeyError, TypeError):
            raise InputError(f"{path}: this list of parts is damaged. {remedy}") from None
    return near(folder)._replace(mended={str(part.origin): part for part in mended})


def read_manifest(folder: Path, parts: PartLocations | None = None) -> Manifest:
    path, remedy = folder / MANIFEST, "Restore the recording from a copy."
    try:
        content = upgraded(read_json(path, "recording manifest", FORMAT, VERSION, remedy))
        return Manifest.model_validate(content, context=parts or part_locations(folder))
    except ValidationError as error:
        raise InputError(f"{path}: the manifest is damaged ({describe(error)}). {remedy}") from None


def check_subject(subject: str) -> str:
    """The ID as tables will give it back: trimmed, and in one Unicode form."""
    subject = unicodedata.normalize("NFC", subject).strip()
    if not 0 < len(subject) <= MAX_SUBJECT_LENGTH or not subject.isprintable():
        raise InputError(
            f"A subject ID needs 1 to {MAX_SUBJECT_LENGTH} printable characters; {subject[:120]!r} will not do."
        )
    return subject


def new_folder(parent: Path, subject: str, protocol: str, site: int = 0) -> Path:
    """Claim a folder that nothing else has, at any site. Its name only resembles the ID, which is no path."""
    stem = "_".join(re.sub(r"[^A-Za-z0-9-]+", "-", part)[:40] for part in (f"sub-{subject}", protocol))
    stem += f"_site{site}" if site else ""
    parent.mkdir(parents=True, exist_ok=True)
    number = 1
    while True:
        try:
            (folder := parent / f"{stem}_{number}").mkdir()
        except FileExistsError:
            number += 1
        else:
            return folder
