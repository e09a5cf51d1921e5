"""Subjects and Live: who has played, who is next, and the session that is running."""

import hashlib
import math
import re
import time
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import holdshort
from game.recording.lock import is_being_written
from game.recording.manifest import read_manifest
from holdshort.web.cohorts import cohorts_of
from holdshort.web.editing import version_of
from holdshort.web.study import RECORDINGS, Study
from holdshort_base.errors import InputError
from levels.conditions import load_protocol


def pulse(study: Study) -> dict[str, Any]:
    """What every view keeps an eye on."""
    running = study.running()
    return {"jobs": study.jobs.summaries(), "running": running and study.name_of(running)}


def job(study: Study, name: str) -> dict[str, Any]:
    return study.jobs.state(name) if name.isalpha() else {}


def roster(study: Study) -> dict[str, Any]:
    found = study.roster()
    return found | {"cohorts": cohorts_of(found["sessions"]), "next_subject": _next_subject(found["sessions"])}


def note(study: Study, recording: str, text: str) -> dict[str, Any]:
    return holdshort.note(study.recording(recording), text=text)


def exclude(study: Study, recording: str, reason: str, subject: str | None, game: str | None) -> dict[str, Any]:
    """The one recording; or, with a `subject`, all of theirs."""
    place = study.recording(recording) if subject is None else study.folder
    return holdshort.exclude(place, subject, reason=reason, game=game)


def include(study: Study, recording: str, game: str | None) -> dict[str, Any]:
    return holdshort.exclude(study.recording(recording), game=game, undo=True)


def preview(study: Study, protocol: str, subject: str) -> dict[str, Any]:
    """What `play` would do. A cohort goes on in the folder that it was begun in."""
    people = [row for row in _people(study.roster()["sessions"]) if row["protocol"] == protocol]
    path, out = study.protocol(protocol), str(PurePosixPath(people[-1]["recording"]).parent) if people else RECORDINGS
    ask = partial(holdshort.preview, path, subject=subject, out=study.inside(out))
    alike = [found := ask()]
    if study.choices.blind and found["condition"]:
        # Some cautions and models belong to one condition. So that they give nothing away, all conditions' are shown.
        alike = [ask(condition=own.name) for own in load_protocol(path).conditions if not own.yoked_to]
        found = found | {"condition": "hidden", "partner": None}
    shown = {key: found[key] for key in ("subject", "protocol_file", "condition", "partner")}
    shown |= {key: list(dict.fromkeys(text for own in alike for text in own[key])) for key in ("cautions", "warnings")}
    shown |= {"models": list(dict.fromkeys(own["model"] for own in alike if own["model"])), "out": out}
    shown |= {"equipment": study.choices.equipment}
    # The page hands this back to `start`, so that what starts is what was confirmed.
    return shown | {"seal": hashlib.sha256(repr((shown, version_of(path))).encode()).hexdigest()}


def start(study: Study, protocol: str, subject: str, note: str, seal: str, sensor_check: bool) -> dict[str, Any]:
    with study.turn:
        study.require_screen()
        if (now := preview(study, protocol, subject))["seal"] != seal:
            raise InputError("The study has changed since this was shown. Cancel, and start the subject again.")
        arguments = {"protocol": str(study.protocol(protocol)), "out": str(study.inside(now["out"]))}
        arguments |= {"subject": subject, "note": note}
        return _play(study, arguments, sensor_check, now["subject"], now["cautions"] + now["warnings"])


def resume(study: Study, recording: str, sensor_check: bool) -> dict[str, Any]:
    with study.turn:
        study.require_screen()
        path = study.recording(recording)
        # It goes on with the sensors that it began with.
        arguments = {"protocol": study.name_of(path), "resume": True, "bvp": None, "eda": None, "eda_unit": None}
        return _play(study, arguments, sensor_check, read_manifest(path).subject, [])


def state(study: Study) -> dict[str, Any]:
    """The monitor's data. To stay blind is also not to see help, nor anything that only some conditions have."""
    found, play = study.watch.state(), study.jobs.state("play")
    # Until the game that was last started has written something, the newest recording is somebody else's.
    unheard = play and time.time() - play["began_unix_s"] < found.get("quiet_s", math.inf)
    if unheard and play["status"] == "running" and not (found["status"] == "error" and study.running()):
        return {"status": "opening"}
    if unheard and play["status"] == "failed" and not study.running():
        return {"status": "not started"}
    if "recording" not in found:
        return found
    live, found["recording"] = is_being_written(Path(found["recording"])), study.name_of(found["recording"])
    if not live and found["status"] in ("running", "paused", "silent"):
        found |= {"status": "interrupted", "message": "The game was interrupted. What was played is safe: resume it."}
    if study.choices.blind:
        found |= dict.fromkeys(("condition", "assist", "help", "belief", "threshold", "field", "assigned", "pace"))
        found |= {"blind": True, "beliefs": [], "strokes": []}
    return found


def control(study: Study, action: str, recording: str) -> dict[str, Any]:
    return holdshort.control(action, study.recording(recording))


def _play(study: Study, own: dict[str, Any], sensor_check: bool, subject: str, seen: list[str]) -> dict[str, Any]:
    arguments = study.choices.equipment | own | {"sensor_check": sensor_check}
    return study.jobs.start("play", "play", arguments, {"subject": subject, "seen": seen}, ["games"])


def _people(sessions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """In the order in which they came."""
    people = [row for row in sessions if row["subject"] and not row["simulated"]]
    return sorted(people, key=lambda row: row["started_unix_s"] or 0)


def _next_subject(sessions: list[dict[str, Any]]) -> str:
    """A suggestion: the latest ID, counted on until it is free."""
    used = [row["subject"] for row in _people(sessions)]
    if not (found := re.fullmatch(r"(.*?)([0-9]+)", used[-1] if used else "000")):
        return ""
    number = int(found[2])
    while (subject := f"{found[1]}{(number := number + 1):0{len(found[2])}}") in used:
        pass
    return subject
