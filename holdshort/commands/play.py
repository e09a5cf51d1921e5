"""Running a protocol for one subject."""

import re
import secrets
import time
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NotRequired, cast

from adaptation.physiology.live import signal_of
from game.media_store import keep
from game.recording.manifest import Manifest, SignalName, check_subject
from game.recording.recording import Recording
from game.recording.writer import Recorder, create_folder
from game.resume import reopen
from game.session import Session
from game.ui.window import WindowSettings
from holdshort.analysis.cohorts.summary import RecordingSummary, summarise
from holdshort.files.arguments import PathLike
from holdshort.lab.amending import Decided, Decision
from holdshort.lab.cautions import Preview, overview
from holdshort.lab.enrolment import Choices, Enroller, former_name
from holdshort.lab.equipment import Equipment
from holdshort.lab.sessions import device_warnings, failures_in, versions
from holdshort.study.sessions import unfinished
from holdshort_base.errors import CheckFailed, InputError
from holdshort_base.parts.trust import telling


class PlayResult(RecordingSummary):
    ok: bool
    warnings: list[str]
    protocol_file: NotRequired[str]  # A resumed session needs none.


@telling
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
    confirm: Callable[[Preview], bool] | None = None,
    pilot: bool = False,
    decide: Callable[[Preview], tuple[Decision, str] | None] | None = None,
) -> PlayResult:
    """Play `protocol` in a window and record it in a new folder under `out`. Call it from the main thread.

    Args:
        protocol: A protocol's file or name; by default the demo. With `resume`, it may be a recording's folder.
        subject: The subject's ID.
        model, assist, trigger, language, palette: Each takes the place of the protocol's setting.
        out: The folder of recordings.
        seed: Decides the traffic and any random order. By default it is drawn.
        windowed, size, display: A window in place of the full screen; its size, as 1280x720; the display, from 1.
        note: A remark to keep in the recording.
        condition, order, yoke: Override the schedule's condition, row of counterbalancing, or yoked partner.
        resume: Go on with the named recording, or with the subject's unfinished one in `out`.
        bvp, eda, eda_unit: The LSL streams of pulse and skin conductance, and the unit of the second.
        sensor_check: Refuse to start if a sensor loses samples.
        markers: Send markers even with no sensor.
        network: Look for streams on the whole network.
        on_warning: Hears each warning before the game starts, when it can still be acted on.
        confirm: Is given what `preview` returns, before anything opens. If it answers no, nothing does.
        pilot: The session takes no place, and joins no analysis.
        decide: If the design has changed, it is asked first for one of the preview's `decisions`, and a reason.

    Returns:
        recording, subject, protocol, condition, assist, simulated: The recording's folder, and who played what.
        complete, declined, resumes: Whether it reached its end, whether consent was declined, and how often it resumed.
        games: For each game its `block`, `label` and main measures, and whether it was `completed`.
        ok, warnings: Whether no part failed, and what else to know.
    """
    named: dict[SignalName, str | None] = {"bvp": bvp, "eda": eda}
    streams = {signal: name for signal, name in named.items() if name}
    equipment = Equipment(
        WindowSettings(windowed or size is not None, _size(size), display), sensor_check, markers, network, on_warning
    )
    subject = None if subject is None else check_subject(subject)
    if resume:
        fixed = {"model": model, "assist": assist, "seed": seed, "language": language, "palette": palette, "yoke": yoke}
        fixed |= {"condition": condition, "trigger": trigger, "pilot": pilot or None}
        if given := [f"--{name}" for name, value in fixed.items() if value is not None]:
            equipment.warnings.append(f"A resumed session keeps its settings, so {', '.join(given)} has no effect.")
        if protocol and (was := former_name(protocol, Path(out))):
            protocol = f"{was}.toml"
        _resume(recording := unfinished(protocol, Path(out), subject), streams, eda_unit, equipment)
        return _result(recording.folder, equipment.warnings)
    if (seed is not None and not 0 <= seed < 2**63) or (order is not None and order < 1):
        raise InputError("--seed must lie between 0 and 2^63, and --order counts from 1.")
    choices = Choices(condition, model, assist, trigger, yoke, order, language, palette, bool(streams), pilot)
    enroller = Enroller(protocol or "demo", choices, Path(out))
    if subject is None:
        subject = time.strftime(f"{'pilot' if pilot else 'guest'}-%Y%m%d-%H%M%S")
        if not pilot and enroller.path.stem != "demo":
            equipment.warnings.append(f"No --subject was given, so this one is called {subject}.")
    seed = secrets.randbelow(10**9) if seed is None else seed
    shown = overview(enrolment := enroller.next(subject, seed), enroller)
    while shown["decisions"] and decide and (decided := decide(shown)):
        enroller.settle(enrolment)
        set_aside = enroller.standing.decide(Decided(*decided))
        equipment.warnings += [f"Your edited file is kept as {path}." for path in set_aside]
        enroller = Enroller(protocol or "demo", choices, Path(out))
        shown = overview(enrolment := enroller.next(subject, seed), enroller)
    plan, used = enrolment.plan, enrolment.model
    if confirm and not confirm(shown):
        raise CheckFailed("Nothing was started.")
    equipment.warnings += shown["cautions"] + shown["warnings"]
    usable = {signal_of(feature) for feature in used.features} if used else set()
    if lacking := sorted(signal for signal in usable if signal and signal not in streams):
        equipment.warnings.append(
            f"The model can use {' and '.join(lacking)}, but no such sensor is named, so it does without."
        )
    if streams and not any(block.kind == "rest" for block in plan.blocks):
        equipment.warnings.append(
            "This protocol has no rest, so the signals are recorded but have no baseline to be used with."
        )
    keep(plan.blocks, Path(out))
    with equipment.prepared(streams, eda_unit) as (rig, facts):
        manifest = Manifest(
            id=uuid.uuid4().hex,
            simulated=False,
            note=note.encode(errors="replace").decode(),
            sensors=rig.sensors if rig else {},
            versions=versions(),
            display=dict(facts),
            design=enroller.design.fingerprint,
            **enrolment.recorded(),
        )
        enroller.settle(enrolment)
        folder, signals = create_folder(Path(out), manifest, used, enroller.design.to_json()), list(manifest.sensors)
        session = Session(plan, manifest.seed, used, signals)
        equipment.run(manifest, session, Recorder(folder, signals, live=True), rig, facts)
    return _result(folder, equipment.warnings) | {"protocol_file": shown["protocol_file"]}


def _result(folder: Path, warnings: list[str]) -> PlayResult:
    failures = failures_in(recording := Recording(folder))
    found = {**summarise(recording), "warnings": warnings + device_warnings(recording) + failures, "ok": not failures}
    return cast(PlayResult, found)  # mypy takes no TypedDict for part of one that has an optional key.


def _resume(
    recording: Recording, streams: Mapping[SignalName, str], eda_unit: str | None, equipment: Equipment
) -> None:
    manifest = recording.manifest
    if manifest.simulated:
        from game.simulation import play_simulated

        equipment.warnings.append("This recording is a simulated player's, so that player finishes it, with no window.")
        session, recorder = reopen(recording, live=False)
        with recorder:
            play_simulated(manifest, session, recorder)
        recorder.raise_if_failed()
        return
    if added := streams.keys() - manifest.sensors.keys():
        raise InputError(f"This session began without {', '.join(sorted(added))}, and a sensor cannot be added to it.")
    streams = {signal: streams.get(signal, sensor.source) for signal, sensor in manifest.sensors.items()}
    if "eda" in manifest.sensors:
        eda_unit = eda_unit or manifest.sensors["eda"].sent_as
    reached = recording.attempts[-1].index if recording.attempts else 0
    keep(manifest.plan.blocks[reached:], recording.folder.absolute().parent)
    with equipment.prepared(streams, eda_unit, optional=not equipment.sensor_check) as (rig, facts):
        equipment.run(manifest, *reopen(recording, live=True), rig, facts)


def _size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"([0-9]{3,4})\s*[xX×]\s*([0-9]{3,4})", text.strip())
    if not found or int(found[1]) < 320 or int(found[2]) < 180:
        raise InputError(f"--size is a width and a height in pixels, such as 1280x800; {text!r} is not.")
    return int(found[1]), int(found[2])
