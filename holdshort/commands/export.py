"""Recordings as CSV, BIDS or XDF."""

import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from game.recording.recording import Recording
from holdshort.analysis.cohorts.recordings import Each, Found, gather, read_each
from holdshort.analysis.rows.recording import RecordingRows, origin_of, read_cohort, rows_of
from holdshort.analysis.rows.tables import note_exclusions, write_csv
from holdshort.exporting import bids, xdf
from holdshort.exporting.folder import earlier_files, refuse_recording, replacing
from holdshort.exporting.labels import names_for
from holdshort.files.arguments import PathLike, Paths, choice
from holdshort_base.storage import write_bytes

Format = Literal["csv", "bids", "xdf"]


def export(
    inputs: Paths, out: PathLike = "export", *, format: str = "csv", wider: bool = False, jobs: int = 0
) -> dict[str, Any]:
    """Write the recordings into the folder `out`, in place of any earlier export there."""
    kind, folder, found, files = choice(format, Format, "--format"), Path(out), gather(inputs), list[str]()
    refuse_recording(folder)
    before = earlier_files(folder)
    with replacing(folder, files) as draft:
        if kind == "csv":
            each = read_cohort(found, jobs, wider)
            write_csv(draft, each.results)
        else:
            each = _by_recording(found, draft, kind, jobs)
        note_exclusions(next(draft.glob("README*")), each.excluded)
    if before:
        gone = len(before.keys() - set(files))
        each.warnings.append(
            f"This replaces the earlier export in {folder}; {gone} of its {len(before)} files are gone."
        )
    if wider and kind != "csv":
        each.warnings.append("--wider adds to the CSV tables only. BIDS and XDF hold the signals themselves.")
    origin, note = origin_of(each.results)
    counts = {"subjects": len({recorded.subject for recorded in each.results}), "recordings": len(each.results)}
    return {"out": str(folder), "format": kind, "files": files, "data": origin, "note": note, **counts, **each.status}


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
    return Each(recordings, each.skipped, warnings, each.excluded)


def _write(
    recording: Recording, make: Callable[[Recording, RecordingRows], dict[str, bytes]], scratch: Path
) -> tuple[RecordingRows, dict[str, Path]]:
    recorded, paths = rows_of(recording), {}
    for ending, content in make(recording, recorded).items():
        paths[ending] = scratch / uuid.uuid4().hex
        write_bytes(paths[ending], content)
    return recorded, paths
