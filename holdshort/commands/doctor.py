"""Checking the lab's machine."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from game.ui.window import WindowSettings
from holdshort.files.arguments import PathLike
from holdshort.lab.checkup.finding import Status
from holdshort.lab.checkup.machine import check_disk, check_screen, check_sound
from holdshort.lab.checkup.sensors import check_streams
from holdshort.lab.sessions import versions


class CheckRow(TypedDict):
    check: str
    status: Status
    detail: str
    remedy: str
    figures: Mapping[str, object] | None


class DoctorResult(TypedDict):
    ok: bool
    versions: dict[str, str]
    checks: list[CheckRow]


def doctor(
    *,
    out: PathLike = "recordings",
    display: int = 1,
    windowed: bool = False,
    draw: float = 12.0,
    bvp: str | None = None,
    eda: str | None = None,
    eda_unit: str | None = None,
    network: bool = False,
) -> DoctorResult:
    """Check the displays, frame timing, touch rate, sound, disk and LSL streams.

    Args:
        out: The folder for recordings, whose disk is checked. It need not exist yet.
        display: The subject's display, counted from 1.
        windowed: Try a window, not the full screen.
        draw: How many seconds to wait for a drawing; 0 skips the check of touch.
        bvp: The LSL stream of the pulse, as STREAM or STREAM:CHANNEL. If neither it nor `eda` is named, every
            stream in reach is checked.
        eda: The LSL stream of skin conductance, likewise.
        eda_unit: The unit of skin conductance, where the stream does not state it.
        network: Let LSL reach the whole network, not this machine alone.

    Returns:
        ok: Whether no check found a problem.
        versions: Those of Holdshort, Python and the main libraries, and the name of the system.
        checks: For each check, its name (`check`), its `status` (ok, warning, problem or skipped), what was found
            (`detail`), what to do about it (`remedy`), and what was measured (`figures`, or None).
    """
    findings = check_screen(WindowSettings(windowed, None, display), draw)
    findings += [check_sound(), check_disk(Path(out))]
    findings += check_streams(
        {signal: name for signal, name in (("bvp", bvp), ("eda", eda)) if name}, eda_unit, network
    )
    return {
        "ok": not any(finding.status == "problem" for finding in findings),
        "versions": versions(),
        "checks": [
            CheckRow(check=check, status=status, detail=detail, remedy=remedy, figures=figures)
            for check, status, detail, remedy, figures in findings
        ],
    }
