"""Subjects and Live: who has played, who is next, and the session that is running."""

import hashlib
import math
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TypedDict

import holdshort
from game.recording.lock import is_being_written
from game.recording.manifest import read_manifest
from holdshort.commands.amend import Amended
from holdshort.commands.control import Controlled
from holdshort.commands.exclude import Exclusions
from holdshort.commands.note import Notes
from holdshort.commands.roster import RosterRow
from holdshort.commands.withdraw import Withdrawn
from holdshort.lab.amending import Decision
from holdshort.lab.enrolment import former_name
from holdshort.study.entries import Entries
from holdshort.study.withdrawals import Withdrawal
from holdshort.web import blinding
from holdshort.web.cohorts import cohorts_of
from holdshort.web.design.routes import share_field
from holdshort.web.design.saving import version_of
from holdshort.web.jobs import JobState, Started
from holdshort.web.readiness import unready
from holdshort.web.study import RECORDINGS, Study
from holdshort_base.errors import CheckFailed, InputError
from holdshort_base.parts import trust as trusting
from levels.conditions import load_protocol


def pulse(study: Study) -> dict[str, object]:
    """What every view keeps an eye on."""
    running = study.running()
    return {
        "jobs": study.jobs.summaries(),
        "running": running and study.name_of(running),
        "untrusted": trusting.waiting_in(study.folder),
        "edited": str(study.stamp("*.toml", "*s/*.toml")),
    }


def trust(study: Study, sha256: str) -> dict[str, object]:
    if sha256 in trusting.waiting_in(study.folder):
        trusting.trust(sha256)
    return pulse(study)


def job(study: Study, name: str) -> JobState:
    return study.jobs.state(name) if name.isalpha() else {}


def roster(study: Study) -> dict[str, object]:
    rows = (found := study.roster())["sessions"]
    shown = blinding.listed(study, rows) if study.choices.blind else rows
    return {**found, "sessions": shown, "cohorts": cohorts_of(rows), "next_subject": _next_subject(study, rows)}


def note(study: Study, recording: str, text: str) -> Notes:
    return holdshort.note(study.recording(recording), text=text)


def exclude(study: Study, recording: str, reason: str, subject: str | None, game: str | None) -> Exclusions:
    """The one recording; or, with a `subject`, all of theirs."""
    place = study.recording(recording) if subject is None else study.folder
    return holdshort.exclude(place, subject, reason=reason, game=game)


def include(study: Study, recording: str, game: str | None) -> Exclusions:
    return holdshort.exclude(study.recording(recording), game=game, undo=True)


def erasure(study: Study, recording: str) -> Withdrawn:
    """What `withdraw` would erase."""
    shown: list[Withdrawn] = []

    def refuse(result: Withdrawn) -> bool:
        shown.append(result)
        return False

    with suppress(CheckFailed):
        holdshort.withdraw(study.recording(recording), confirm=refuse)
    return shown[0]


def withdraw(study: Study, recording: str) -> Withdrawn:
    with study.turn:
        if any(job["status"] == "running" for name, job in study.jobs.summaries().items() if name != "play"):
            raise InputError("The console is still working on the recordings. Wait until that has finished.")
        return holdshort.withdraw(study.recording(recording), yes=True)


def amend(study: Study, protocol: str, decision: Decision, reason: str) -> Amended:
    with study.turn:
        result = holdshort.amend(
            path := study.protocol(protocol), decision, reason=reason, out=study.folder / RECORDINGS
        )
        for edited in map(Path, result["set_aside"]):
            if edited.parent == study.folder / "levels":
                share_field(study, path, edited.with_suffix(""))
        return result


class LastLook(TypedDict):
    subject: str
    protocol_file: str
    condition: str | None
    partner: str | None
    design: str
    changes: list[str]
    decisions: list[str]
    visit: int
    cautions: list[str]
    warnings: list[str]
    models: list[str]
    out: str
    equipment: dict[str, object]
    seal: str  # The page hands this back to `start`, so that what starts is what was confirmed.


def preview(study: Study, protocol: str, subject: str, pilot: bool = False) -> LastLook:
    """What `play` would do. A cohort goes on in the folder that it was begun in."""
    path = study.protocol(protocol)
    name = former_name(path, study.folder) or protocol
    people = [row for row in _people(study.roster()["sessions"]) if row["protocol"] == name]
    out = str(PurePosixPath(people[-1]["recording"]).parent) if people else RECORDINGS
    ask = partial(holdshort.preview, path, subject=subject, out=study.inside(out), pilot=pilot)
    alike = [found := ask()]
    if study.choices.blind and found["condition"]:
        # Some cautions and models belong to one condition. So that they give nothing away, all conditions' are shown.
        alike = [ask(condition=own.name) for own in load_protocol(path).conditions if not own.yoked_to]
        found = found | {"condition": "hidden", "partner": None}
    shown = LastLook(
        subject=found["subject"],
        protocol_file=found["protocol_file"],
        condition=found["condition"],
        partner=found["partner"],
        design=found["design"],
        changes=found["changes"],
        decisions=found["decisions"],
        visit=found["visit"],
        cautions=list(
            dict.fromkeys([*unready(study, path, not people), *(t for own in alike for t in own["cautions"])])
        ),
        warnings=list(dict.fromkeys(text for own in alike for text in own["warnings"])),
        models=list(dict.fromkeys(own["model"] for own in alike if own["model"])),
        out=out,
        equipment=study.choices.equipment,
        seal="",
    )
    return shown | {"seal": hashlib.sha256(repr((shown, version_of(path))).encode()).hexdigest()}


def start(
    study: Study, protocol: str, subject: str, note: str, seal: str, sensor_check: bool, pilot: bool = False
) -> Started:
    with study.turn:
        study.require_screen()
        if (now := preview(study, protocol, subject, pilot))["seal"] != seal:
            raise InputError("The study has changed since this was shown. Cancel, and start the subject again.")
        arguments: dict[str, object] = {"protocol": str(study.protocol(protocol)), "out": str(study.inside(now["out"]))}
        arguments |= {"subject": subject, "note": note, "pilot": pilot}
        return _play(study, arguments, sensor_check, now["subject"], now["cautions"] + now["warnings"])


def resume(study: Study, recording: str, sensor_check: bool) -> Started:
    with study.turn:
        study.require_screen()
        path = study.recording(recording)
        # It goes on with the sensors that it began with.
        arguments = {"protocol": study.name_of(path), "resume": True, "bvp": None, "eda": None, "eda_unit": None}
        return _play(study, arguments, sensor_check, read_manifest(path).subject, [])


def state(study: Study) -> dict[str, object]:
    """The monitor's data, with what the console knows of the game's process."""
    found: dict[str, object] = dict(study.watch.state())
    quiet_s = own if isinstance(own := found.get("quiet_s"), float) else math.inf
    play = study.jobs.state("play")
    # Until the game that was last started has written something, the newest recording is somebody else's.
    unheard = play and time.time() - play["began_unix_s"] < quiet_s
    if unheard and play["status"] == "running" and not (found["status"] == "error" and study.running()):
        return {"status": "opening"}
    if unheard and play["status"] == "failed" and not study.running():
        return {"status": "not started"}
    if "recording" not in found:
        return found
    found["recording"] = study.name_of(path := Path(str(found["recording"])))
    if not is_being_written(path) and found["status"] in ("running", "paused", "silent"):
        found |= {"status": "interrupted", "message": "The game was interrupted. What was played is safe: resume it."}
    return blinding.live(study, found) if study.choices.blind else found


def control(study: Study, action: str, recording: str) -> Controlled:
    return holdshort.control(action, study.recording(recording))


def _play(study: Study, own: Mapping[str, object], sensor_check: bool, subject: str, seen: list[str]) -> Started:
    arguments = {**study.choices.equipment, "markers": study.choices.markers, **own, "sensor_check": sensor_check}
    return study.jobs.start("play", "play", arguments, {"subject": subject, "seen": seen}, ["games"])


def _people(sessions: list[RosterRow]) -> list[RosterRow]:
    """In the order in which they came."""
    people = [row for row in sessions if row["subject"] and not (row["simulated"] or row["pilot"])]
    return sorted(people, key=lambda row: row["started_unix_s"] or 0)


def _next_subject(study: Study, sessions: list[RosterRow]) -> str:
    """A suggestion: the latest ID, counted on until it is free."""
    used = [str(row["subject"]) for row in _people(sessions)]
    taken = {row["subject"] for row in sessions}
    with suppress(InputError):  # The start names the mistake.
        taken |= {filed.entry.subject for filed in Entries(Withdrawal).over(study.folder)}
    if not (found := re.fullmatch(r"(.*?)([0-9]+)", used[-1] if used else "000")):
        return ""
    number = int(found[2])
    while (subject := f"{found[1]}{(number := number + 1):0{len(found[2])}}") in taken:
        pass
    return subject
