"""Results: the report, exports, verification and re-scoring, and the files that they leave."""

import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, TypedDict
from urllib.parse import quote

from starlette.responses import FileResponse, Response, StreamingResponse

from holdshort.study.decisions import KINDS
from holdshort.study.folder import recordings_in
from holdshort.web.cohorts import cohort_named
from holdshort.web.jobs import Started
from holdshort.web.models import argument
from holdshort.web.study import RESULTS, Study
from holdshort_base.errors import InputError

_EXPORTS = [name + kind for name in ("csv", "sav", "bids", "xdf") for kind in ("", "-anonymous")]
_MADE = ("report.html", "report_figures", *_EXPORTS, "predictions.csv")
# A report is shown, but apart from the console: it can run nothing and ask nothing.
_APART = "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'"


class Made(TypedDict):
    file: str
    made_unix_s: float
    outdated: bool


def report(study: Study, cohort: str) -> Started:
    inputs, out, about = _prepared(study, cohort, "report.html")
    return study.jobs.start("report", "report", {"inputs": inputs, "out": out}, about, ["groups"])


def export(study: Study, cohort: str, format: Literal["csv", "sav", "bids", "xdf"], anonymous: bool = False) -> Started:
    inputs, out, about = _prepared(study, cohort, format + "-anonymous" * anonymous)
    arguments = {"inputs": inputs, "out": out, "format": format, "anonymous": anonymous}
    return study.jobs.start("export", "export", arguments, about)


def verify(study: Study) -> Started:
    inputs = [study.name_of(path) for path in recordings_in(study.folder)]
    return study.jobs.start("verify", "replay", {"inputs": inputs, "verify": True})


def rescore(study: Study, cohort: str, models: list[str]) -> Started:
    inputs, out, about = _prepared(study, cohort, "predictions.csv")
    arguments = {"inputs": inputs, "model": [argument(study, model) for model in models], "predictions": out}
    return study.jobs.start("rescore", "replay", arguments, about)


def made(study: Study, cohort: str) -> dict[str, Made]:
    """What there is to open or download, and whether a recording or a decision on one has changed since."""
    found = cohort_named(study, cohort)
    recordings = [study.folder / name for name in found.recordings]
    above = {folder for path in recordings for folder in path.parents if folder.is_relative_to(study.folder)}
    sources = [file for folder in above for kind in KINDS for file in kind.files_in(folder)]
    sources += [file for path in recordings for file in path.glob("[!.]*")]
    changed_unix_s = max(file.stat().st_mtime for file in sources if file.exists())
    paths = (study.inside(f"{RESULTS}/{found.name}/{name}") for name in _MADE)
    return {
        path.name: {"file": study.name_of(path), "made_unix_s": at_s, "outdated": at_s < changed_unix_s}
        for path, at_s in ((path, path.stat().st_mtime) for path in paths if path.exists())
    }


def download(study: Study, name: str) -> Response:
    """A file of the results; or a folder of them, zipped."""
    path = study.inside(name)
    if not (path.is_relative_to(study.folder / RESULTS) and path.exists()):
        raise InputError(f"{name[:200]}: there is no such result.")
    if path.suffix == ".html":
        return FileResponse(path, media_type="text/html", headers={"Content-Security-Policy": _APART})
    own_name = f"{path.parent.name}-{path.name}"
    if path.is_file():
        return FileResponse(path, media_type="application/octet-stream", filename=own_name)
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(own_name)}.zip"}
    return StreamingResponse(_zipped(path), headers=headers, media_type="application/zip")


def _prepared(study: Study, cohort: str, name: str) -> tuple[list[str], str, dict[str, str]]:
    """A job's inputs, its output, and what it is about."""
    found = cohort_named(study, cohort)
    out = study.name_of(study.inside(f"{RESULTS}/{found.name}/{name}"))
    return found.recordings, out, {"cohort": cohort, "file": name}


def _zipped(folder: Path) -> Iterator[bytes]:
    with tempfile.TemporaryFile() as scratch:
        with zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(folder.rglob("*")):
                name = path.relative_to(folder)
                if path.is_file() and path.resolve().is_relative_to(folder) and not name.parts[0].startswith("."):
                    archive.write(path, name)
        scratch.seek(0)
        while chunk := scratch.read(1 << 20):
            yield chunk
