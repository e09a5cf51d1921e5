"""Recordings as CSV, BIDS or XDF."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

from game.recording.recording import Recording
from holdshort.analysis.cohorts.recordings import Each, Found, InputStatus, gather, read_each
from holdshort.analysis.results.subjects import read_tables
from holdshort.analysis.rows.recording import RecordingRows, origin_of, rows_of
from holdshort.analysis.rows.tables import note_exclusions
from holdshort.exporting import bids, xdf
from holdshort.exporting.folder import earlier_files, refuse_recording, replacing
from holdshort.exporting.labels import names_for
from holdshort.exporting.tables import write_tables
from holdshort.files.arguments import PathLike, Paths, choice
from holdshort.study.member import Included
from holdshort_base.storage import write_bytes

Format = Literal["csv", "sav", "bids", "xdf"]


class ExportResult(InputStatus):
    out: str
    format: str
    files: list[str]
    data: str
    note: str
    subjects: int
    recordings: int


def export(
    inputs: Paths,
    out: PathLike = "export",
    *,
    format: str = "csv",
    wider: bool = False,
    anonymous: bool = False,
    jobs: int = 0,
) -> ExportResult:
    """Write the recordings into the folder `out`, in place of any earlier export there.

    Args:
        inputs: Recordings, or folders of them.
        out: The folder. Files in it that Holdshort did not write are left alone.
        format: `csv`, `sav` (for SPSS, JASP and jamovi), `bids` or `xdf`.
        wider: Add the wider physiological measures to the CSV tables.
        anonymous: Give the subjects new, random codes, and leave out dates, notes and free text.
        jobs: The number of processes, or 0 to choose it by the work. It never changes a result.

    Returns:
        out, format: As they were given.
        files: What was written, relative to `out`.
        data, note: `human`, `simulated` or `mixed`, and a sentence that says so.
        subjects, recordings: How many were exported.
        ok, skipped, excluded, warnings: Whether every recording could be read; those that could not, each with its
            `reason`; what the study leaves out; and what else to know.
    """
    kind, folder, found, files = (
        choice(format, Format, "--format"),
        Path(out),
        replace(gather(inputs), apart=True, anonymous=anonymous),
        list[str](),
    )
    refuse_recording(folder)
    before = earlier_files(folder)
    with replacing(folder, files) as draft:
        if kind in ("csv", "sav"):
            read, subjects = read_tables(found, jobs, wider)
            each = Each[RecordingRows](list(read.results), read.skipped, read.warnings, read.census)
            write_tables(draft, each.results, subjects, kind)
        else:
            each = _by_recording(found, draft, kind, jobs)
        note_exclusions(next(draft.glob("README*")), each.excluded, anonymous)
    if before:
        gone = len(before.keys() - set(files))
        each.warnings.append(
            f"This replaces the earlier export in {folder}; {gone} of its {len(before)} files are gone."
        )
    if wider and kind in ("bids", "xdf"):
        each.warnings.append("--wider adds to the CSV tables only. BIDS and XDF hold the signals themselves.")
    origin, note = origin_of(each.results)
    return {
        "out": str(folder),
        "format": kind,
        "files": files,
        "data": origin,
        "note": note,
        "subjects": len({recorded.subject for recorded in each.results}),
        "recordings": len(each.results),
        **each.status,
    }


def _by_recording(found: Found, draft: Path, kind: str, jobs: int) -> Each[RecordingRows]:
    """Each recording's files are written as it is read, and named once it is known which could be read."""
    layout = bids if kind == "bids" else xdf
    each = read_each(found, _write, "Exporting recordings", jobs, layout.recording_files, draft.parent)
    recordings = [recorded for recorded, _ in each.results]
    names = names_for(recordings)
    for name, (_, files) in zip(names, each.results, strict=True):
        for ending, path in files.items():
            (target := draft / f"{layout.place(name)}{ending}").parent.mkdir(parents=True, exist_ok=True)
            path.rename(target)
    layout.write_shared(draft, recordings, names)
    warnings = each.warnings + [text for item in recordings for text in item.warnings]
    return Each(recordings, each.skipped, warnings, each.census)


def _write(
    recording: Included, make: Callable[[Recording, RecordingRows], dict[str, bytes]], scratch: Path
) -> tuple[RecordingRows, dict[str, Path]]:
    recorded, paths = rows_of(recording), {}
    for ending, content in make(recording, recorded).items():
        paths[ending] = scratch / uuid.uuid4().hex
        write_bytes(paths[ending], content)
    return recorded, paths
