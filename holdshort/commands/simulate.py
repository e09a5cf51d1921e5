"""Simulated players through the real engine."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

from classifiers.models.model import Model
from game.players.manners import Manner
from game.recording.manifest import Manifest
from game.recording.recording import Recording
from game.recording.writer import Recorder, create_folder
from game.session import Session as Engine
from game.simulation import SYNTHETIC_SENSORS, play_simulated
from holdshort.analysis.cohorts.recordings import SIMULATED_NOTE
from holdshort.analysis.cohorts.summary import RecordingSummary, summarise
from holdshort.files.arguments import PathLike, choice
from holdshort.lab.amending import Standing
from holdshort.lab.enrolment import Choices, Enroller, Enrolment
from holdshort.lab.renaming import Succession
from holdshort.lab.sessions import failures_in, versions
from holdshort.parallel import run_all
from holdshort.study.allocation import Allocation
from holdshort.study.folder import recordings_in
from holdshort.study.sessions import Session, sessions_at
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import telling

MAX_SUBJECTS = 10_000


class SimulateResult(TypedDict):
    simulated: bool
    note: str
    out: str
    recordings: list[RecordingSummary]
    warnings: list[str]


@telling
def simulate(
    protocol: PathLike = "workload",
    *,
    subjects: int = 12,
    seed: int = 1,
    model: PathLike | None = None,
    assist: str | None = None,
    out: PathLike = "simulated",
    sensors: bool = False,
    yoke: PathLike | None = None,
    language: str | None = None,
    jobs: int = 0,
    condition: str | None = None,
    trigger: str | None = None,
    player: str = "usual",
) -> SimulateResult:
    """Record simulated players, one folder each in `out`. One seed gives the same people in every protocol.

    Args:
        protocol: A protocol's file or name.
        subjects: How many players.
        seed: Decides who they are, and all that happens.
        model, assist, trigger, language: Each takes the place of the protocol's setting.
        out: The folder of recordings.
        sensors: Give each player a synthetic pulse and skin conductance.
        condition, yoke: Give everybody this condition, or partners from these recordings.
        jobs: The number of processes, or 0 to choose it by the work. It never changes a result.
        player: The players' manner, such as `hurried`.

    Returns:
        recordings: For each player, what `play` returns of a session.
        out, note, warnings: The folder; a sentence that says that they are simulated; and what else to know.
    """
    if not 1 <= subjects <= MAX_SUBJECTS or not 0 <= seed < 10**12:
        raise InputError(f"--subjects must lie between 1 and {MAX_SUBJECTS}, and --seed between 0 and 10^12.")
    enroller = Enroller(protocol, Choices(condition, model, assist, trigger, yoke, language=language, sensors=sensors))
    manner, cohort = choice(player, Manner, "--player"), _allocate(enroller, seed, subjects)
    design = enroller.design
    earlier = [session for session in sessions_at(recordings_in(Path(out))) if session.simulated]
    succession = Succession(enroller.path, earlier, lambda: design)
    warnings = succession.told() if succession.renaming else []
    warnings += Standing(enroller.path, design, succession.sessions, simulated=True).told()
    succession.file()
    stored = design.to_json()
    recorded: dict[str, RecordingSummary] = {}
    manifests: dict[str, Manifest] = {}
    for yoked in (False, True):  # Partners first.
        calls = []
        for session, allocation in cohort:
            partner = allocation.partner
            if bool(partner and partner.id == partner.subject) != yoked:
                continue
            if partner and yoked:
                folder = Path(recorded[partner.subject]["recording"])
                allocation = allocation._replace(partner=replace(partner, folder=folder, id=manifests[partner.id].id))
            enrolment = enroller.enrol(session.subject, session.seed, allocation)
            manifests[session.subject] = manifest = _manifest(enrolment, design.fingerprint, sensors, manner)
            warnings += enrolment.warnings
            calls.append((Path(out), manifest, enrolment.model, stored))
        for summary, failures in run_all(_record, calls, "Simulating players", jobs):
            if failures:
                raise InputError(failures[0])
            recorded[summary["subject"]] = summary
    recordings = [recorded[session.subject] for session, _ in cohort]
    # That a model for simulated players was fitted on simulated players needs no warning.
    warnings = [warning for warning in dict.fromkeys(warnings) if "fitted on simulated" not in warning]
    return {"simulated": True, "note": SIMULATED_NOTE, "out": str(out), "recordings": recordings, "warnings": warnings}


def _allocate(enroller: Enroller, seed: int, subjects: int) -> list[tuple[Session, Allocation]]:
    """One by one, as in a lab where everybody finishes. Until a session is recorded, its subject stands for its ID."""
    cohort: list[Session] = []
    allocations = []
    for index in range(subjects):
        subject = f"sim{seed}-{index + 1:03}"
        allocations.append(allocation := enroller.allocate(subject, cohort))
        condition, position, partner, how = allocation
        own, partner_id = seed * MAX_SUBJECTS + index, partner.id if partner else None
        cohort.append(
            Session(Path(), subject, subject, enroller.path.stem, "", own, position, condition, how, partner_id)
        )
    return list(zip(cohort, allocations, strict=True))


def _manifest(enrolment: Enrolment, design: str, sensors: bool, manner: Manner) -> Manifest:
    # The same person in the same session has the same ID, so that a repeated run counts once in a cohort.
    session = f"{enrolment.plan.model_dump_json()}{enrolment.model.to_json() if enrolment.model else ''}"
    return Manifest(
        id=hashlib.sha256(f"{enrolment.seed}{manner}{sensors}{session}".encode()).hexdigest()[:32],
        simulated=True,
        player=manner,
        design=design,
        note="A simulated player, not a person.",
        sensors=SYNTHETIC_SENSORS if sensors else {},
        versions=versions(),
        **enrolment.recorded(),
    )


def _record(out: Path, manifest: Manifest, model: Model | None, design: str) -> tuple[RecordingSummary, list[str]]:
    folder, signals = create_folder(out, manifest, model, design), list(manifest.sensors)
    with Recorder(folder, signals, live=False) as recorder:
        play_simulated(manifest, Engine(manifest.plan, manifest.seed, model, signals), recorder)
    recorder.raise_if_failed()
    return summarise(recording := Recording(folder)), failures_in(recording)
