"""Running a protocol for one subject."""

import re
import secrets
import time
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from adaptation.physiology.live import signal_of
from game.media_store import keep
from game.recording.manifest import Manifest, SignalName, check_subject
from game.recording.recording import Recording
from game.recording.writer import Recorder, create_folder
from game.resume import reopen
from game.session import Session
from game.ui.window import WindowSettings
from holdshort.files.arguments import PathLike
from holdshort.lab.cautions import overview
from holdshort.lab.enrolment import Choices, Desk
from holdshort.lab.equipment import Stage
from holdshort.lab.sessions import device_warnings, failures_in, versions
from holdshort.study.sessions import earlier_sessions, unfinished
from holdshort_base.errors import CheckFailed, InputError


def play(
    protocol: PathLike | None = None,
    *,
    subject: str | None = None,
    model: PathLike | None = None,
    assist: str | None = None,
    out: PathLike = "recordings",
    seed: int | None = None,
    windowed: bool = False,
    size: str | None = None,
    display: int = 1,
    language: str | None = None,
    palette: str | None = None,
    note: str = "",
    order: int | None = None,
    yoke: PathLike | None = None,
    resume: bool = False,
    bvp: str | None = None,
    eda: str | None = None,
    eda_unit: str | None = None,
    sensor_check: bool = True,
    markers: bool = False,
    network: bool = False,
    condition: str | None = None,
    trigger: str | None = None,
    on_warning: Callable[[str], None] | None = None,
    confirm: Callable[[dict[str, Any]], bool] | None = None,
) -> dict[str, Any]:
    """Play `protocol` in a window and record it in a new folder under `out`. Call it from the main thread.

    With `resume`, go on with the recording that `protocol` names, or with the subject's unfinished one in `out`.
    `on_warning` hears each warning before the game starts, when it can still be acted on. `confirm` is given what
    `preview` returns, before anything opens; if it answers no, nothing does.
    """
    named: dict[SignalName, str | None] = {"bvp": bvp, "eda": eda}
    streams = {signal: name for signal, name in named.items() if name}
    stage = Stage(
        WindowSettings(windowed or size is not None, _size(size), display), sensor_check, markers, network, on_warning
    )
    subject = None if subject is None else check_subject(subject)
    if resume:
        fixed = {"model": model, "assist": assist, "seed": seed, "language": language, "palette": palette, "yoke": yoke}
        fixed |= {"condition": condition, "trigger": trigger}
        if given := [f"--{name}" for name, value in fixed.items() if value is not None]:
            stage.warnings.append(f"A resumed session keeps its settings, so {', '.join(given)} has no effect.")
        return _with_findings(_resume(unfinished(protocol, Path(out), subject), streams, eda_unit, stage))
    if (seed is not None and not 0 <= seed < 2**63) or (order is not None and order < 1):
        raise InputError("--seed must lie between 0 and 2^63, and --order counts from 1.")
    desk = Desk(
        protocol or "demo", Choices(condition, model, assist, trigger, yoke, order, language, palette, bool(streams))
    )
    if subject is None:
        subject = time.strftime("guest-%Y%m%d-%H%M%S")
        stage.warnings += [f"No --subject was given, so this one is called {subject}."] * (desk.path.stem != "demo")
    earlier = earlier_sessions(Path(out))
    booking = desk.book(subject, secrets.randbelow(10**9) if seed is None else seed, desk.allocate(subject, earlier))
    plan, used, shown = booking.plan, booking.model, overview(booking, desk.path, earlier)
    if confirm and not confirm(shown):
        raise CheckFailed("Nothing was started.")
    stage.warnings += shown["cautions"] + shown["warnings"]
    usable = {signal_of(feature) for feature in used.features} if used else set()
    if lacking := sorted(signal for signal in usable if signal and signal not in streams):
        stage.warnings.append(
            f"The model can use {' and '.join(lacking)}, but no such sensor is named, so it does without."
        )
    if streams and not any(block.kind == "rest" for block in plan.blocks):
        stage.warnings.append(
            "This protocol has no rest, so the signals are recorded but have no baseline to be used with."
        )
    keep(plan.blocks, Path(out))
    with stage.prepared(streams, eda_unit) as (rig, facts):
        manifest = Manifest(
            id=uuid.uuid4().hex,
            simulated=False,
            note=note.encode(errors="replace").decode(),
            sensors=rig.sensors if rig else {},
            versions=versions(),
            display=facts,
            **booking.recorded(),
        )
        folder, signals = create_folder(Path(out), manifest, used), list(manifest.sensors)
        session = Session(plan, manifest.seed, used, signals)
        result = stage.run(manifest, session, Recorder(folder, signals, live=True), rig, facts)
    return _with_findings(result) | {"protocol_file": shown["protocol_file"]}


def _with_findings(result: dict[str, Any]) -> dict[str, Any]:
    failures = failures_in(recording := Recording(Path(result["recording"])))
    return result | {"ok": not failures, "warnings": result["warnings"] + device_warnings(recording) + failures}


def _resume(
    recording: Recording, streams: Mapping[SignalName, str], eda_unit: str | None, stage: Stage
) -> dict[str, Any]:
    manifest = recording.manifest
    if manifest.simulated:
        from game.simulation import play_simulated

        stage.warnings.append("This recording is a simulated player's, so that player finishes it, with no window.")
        session, recorder = reopen(recording, live=False)
        with recorder:
            play_simulated(manifest, session, recorder)
        return stage.outcome(recorder)
    if added := streams.keys() - manifest.sensors.keys():
        raise InputError(f"This session began without {', '.join(sorted(added))}, and a sensor cannot be added to it.")
    streams = {signal: streams.get(signal, sensor.source) for signal, sensor in manifest.sensors.items()}
    if "eda" in manifest.sensors:
        eda_unit = eda_unit or manifest.sensors["eda"].sent_as
    reached = recording.attempts[-1].index if recording.attempts else 0
    keep(manifest.plan.blocks[reached:], recording.folder.absolute().parent)
    with stage.prepared(streams, eda_unit, optional=not stage.sensor_check) as (rig, facts):
        return stage.run(manifest, *reopen(recording, live=True), rig, facts)


def _size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"([0-9]{3,4})\s*[xX×]\s*([0-9]{3,4})", text.strip())
    if not found or int(found[1]) < 320 or int(found[2]) < 180:
        raise InputError(f"--size is a width and a height in pixels, such as 1280x800; {text!r} is not.")
    return int(found[1]), int(found[2])
