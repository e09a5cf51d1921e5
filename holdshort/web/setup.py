"""Set up: the protocol, the equipment, and a rehearsal."""

import json
import subprocess
from collections.abc import AsyncIterator
from itertools import chain, takewhile
from pathlib import Path
from typing import TypedDict

import anyio
from starlette.responses import StreamingResponse

import holdshort
from adaptation.ticks import TICK_HZ
from holdshort.lab.cautions import has_placeholder_consent
from holdshort.lab.enrolment import former_name
from holdshort.web.cohorts import file_name
from holdshort.web.design.operations import entries, placed_entries
from holdshort.web.design.saving import editing, plans_of, read, version_of
from holdshort.web.jobs import Started, module_command
from holdshort.web.study import RECORDINGS, REHEARSAL, Choices, Study
from holdshort_base.errors import InputError
from holdshort_base.storage import read_text
from levels import files
from levels.level import Level
from levels.places import Table, key_of
from levels.plan import Block
from levels.resolve import resolve


class Listed(TypedDict):
    name: str
    about: str


class Overview(TypedDict):
    folder: str
    name: str
    protocols: list[Listed]
    choices: Choices


class Span(TypedDict):
    name: str
    kind: str
    key: str | None  # Its place in the file.
    seconds: float
    stretches: list[tuple[float, str]]  # Its levels, each with the share of the block at which it begins.


class ConditionTimeline(TypedDict):
    condition: str | None
    blocks: list[Span]


class Duration(TypedDict):
    place: str
    name: str
    seconds: float


class Outline(TypedDict):
    file: str
    version: str
    timelines: list[ConditionTimeline]
    language: str
    languages: list[str]
    consent: str | None
    usual_consent: str
    placeholder: bool
    durations: list[Duration]


def overview(study: Study) -> Overview:
    """The study's protocols; or, while it has none, the shipped designs."""
    own = study.protocols()
    listed = own or {name: files.find("protocol", name, None) for name in files.shipped_names("protocol")}
    if (choices := study.choices).protocol not in own:
        last, shipped = study.last_protocol(), files.shipped_names("protocol")
        renamed = (name for name in own if last and name not in shipped and former_name(own[name], study.folder))
        usual = next((name for name in chain([last], renamed, ["workload"], own) if name in own), None)
        choices = choices.model_copy(update={"protocol": usual})
    protocols = [Listed(name=name, about=_about(path)) for name, path in listed.items()]
    return {"folder": str(study.folder), "name": study.folder.name, "protocols": protocols, "choices": choices}


def begin(study: Study, design: str) -> Overview:
    holdshort.init(study.folder)
    study.choose({"protocol": study.protocol(design).stem})
    return overview(study)


def choose(study: Study, changes: dict[str, object]) -> Overview:
    study.choose(changes)
    return overview(study)


def protocol(study: Study, name: str) -> Outline:
    """Each condition's timeline, and the settings that the page can edit."""
    path = study.protocol(name)
    plans, document = plans_of(path, study.choices.sensed), read(path)
    languages = {*files.shipped_names("language"), *(file.stem for file in study.folder.glob("languages/*.toml"))}
    language, consent = str(document.get("language", "en")), _consent(document)
    text = consent and consent.get("text", "")
    text = text.get(plans[0].language, "") if isinstance(text, dict) else text
    return {
        "file": str(path),
        "version": version_of(path),
        "timelines": [_timeline(path, plan.condition, study.choices.sensed) for plan in plans],
        "language": language,
        "languages": sorted({language, *languages}),
        "consent": text if isinstance(text, str) else None,
        "usual_consent": plans[0].text["consent_text"],
        "placeholder": any(map(has_placeholder_consent, plans)),
        "durations": [
            {
                "place": key_of(place),
                "name": str(own.get("name") or own.get("level") or own["kind"]),
                "seconds": seconds,
            }
            for place, own in placed_entries(document)
            if (seconds := _seconds(own, path))
        ],
    }


def edit(
    study: Study, name: str, version: str, language: str | None, consent: str | None, durations: dict[str, float]
) -> Outline:
    """What is None, or not listed, stays as it is."""
    with editing(study, path := study.protocol(name), version) as draft:
        document = draft[path]
        if language is not None:
            document["language"] = study.name_of(study.inside(language))
        for place, block in placed_entries(document):
            if (seconds := durations.get(key_of(place))) is not None:
                block["duration_s"] = int(seconds) if seconds % 1 == 0 else seconds
        if consent is not None and (entry := _consent(document)) is not None:
            if isinstance(texts := entry.get("text"), dict):  # One text for each language.
                texts[Path(str(document.get("language", "en"))).stem] = consent.strip()
            elif consent.strip():
                entry["text"] = consent.strip()
            else:
                entry.pop("text", None)
    return protocol(study, name)


def check(study: Study, name: str) -> Started:
    path = study.protocol(name)
    return study.jobs.start("check", "check", {"paths": study.name_of(path)}, {"protocol": name})


def displays(study: Study) -> Started:
    return study.jobs.start("displays", "displays", {})


def streams(study: Study) -> Started:
    return study.jobs.start("streams", "streams", {"network": study.choices.network})


def doctor(study: Study) -> Started:
    with study.turn:
        study.require_screen()
        return study.jobs.start("doctor", "doctor", {"out": RECORDINGS, **study.choices.equipment})


def traces(study: Study) -> StreamingResponse:
    """Lines of JSON, for as long as the page reads them."""
    choices = study.choices
    named = {signal: name for signal, name in (("bvp", choices.bvp), ("eda", choices.eda)) if name}
    request = json.dumps({"named": named, "eda_unit": choices.eda_unit, "network": choices.network})

    async def lines() -> AsyncIterator[bytes]:
        command = [*module_command("holdshort.web.traces"), request]
        process = await anyio.open_process(command, cwd=study.folder, stderr=subprocess.DEVNULL)
        try:
            assert process.stdout
            async for chunk in process.stdout:
                yield chunk
        finally:
            if process.returncode is None:
                process.kill()
            await process.aclose()

    return StreamingResponse(lines(), media_type="application/x-ndjson")


def rehearse(study: Study, name: str, subjects: int) -> Started:
    """Each rehearsal has a folder of its own, and so other players than the last."""
    path, out = study.name_of(study.protocol(name)), study.unused(f"{REHEARSAL}/{name}")
    arguments = {"protocol": path, "subjects": subjects, "out": out, "seed": 1 + len(_rehearsals(study))}
    arguments |= {"sensors": study.choices.sensed}
    about = {"cohort": file_name(out), "subjects": subjects}
    return study.jobs.start("rehearse", "simulate", arguments, about, ["recordings"])


def _rehearsals(study: Study) -> list[Path]:
    return list(study.inside(REHEARSAL).glob("*/"))


def _timeline(protocol: Path, condition: str | None, sensors: bool) -> ConditionTimeline:
    keys: dict[str, str] = {}
    blocks = resolve(protocol, condition=condition, sensors=sensors, keys=keys).blocks[:-1]
    return {"condition": condition, "blocks": [_span(block, keys.get(block.name)) for block in blocks]}


def _span(block: Block, key: str | None) -> Span:
    changing = [(phase.tick / block.ticks, phase.level.stroke_label) for phase in block.phases if not block.practice]
    stretches = changing or [(0, block.label or block.kind)]
    return {
        "name": block.name,
        "kind": block.kind,
        "key": key,
        "seconds": block.ticks / TICK_HZ,
        "stretches": stretches,
    }


def _consent(document: Table) -> Table | None:
    return next((entry for entry in entries(document) if str(entry.get("kind")).casefold() == "consent"), None)


def _seconds(entry: Table, protocol: Path) -> float | None:
    if "duration_s" in entry or "level" not in entry:
        return own if isinstance(own := entry.get("duration_s"), int | float) else None
    return files.load(files.find("level", str(entry["level"]), protocol.parent), "level", Level).duration_s


def _about(path: Path) -> str:
    """The first paragraph of the comment that a protocol opens with."""
    try:
        lines = read_text(path, "protocol").splitlines()
    except InputError:
        return ""
    return " ".join(line.lstrip("# ") for line in takewhile(lambda line: line.startswith("# "), lines))
