"""Set up: the protocol, the equipment, and a rehearsal."""

import json
import subprocess
from collections.abc import AsyncIterator
from itertools import takewhile
from pathlib import Path
from typing import Any

import anyio
from starlette.responses import StreamingResponse

import holdshort
from adaptation.ticks import TICK_HZ
from holdshort.lab.cautions import has_placeholder_consent
from holdshort.web.cohorts import file_name
from holdshort.web.editing import editing, entries, parse, plans_of, put, version_of
from holdshort.web.jobs import module_command
from holdshort.web.study import RECORDINGS, REHEARSAL, Study
from holdshort_base.errors import InputError
from holdshort_base.storage import read_text
from levels import files
from levels.level import Level
from levels.plan import Block


def overview(study: Study) -> dict[str, Any]:
    """The study's protocols; or, while it has none, the shipped designs."""
    own = study.protocols()
    listed = own or {name: files.find("protocol", name, None) for name in files.shipped_names("protocol")}
    choices = study.choices.model_dump()
    if choices["protocol"] not in own:
        choices["protocol"] = next((name for name in (study.last_protocol(), "workload", *own) if name in own), None)
    protocols = [{"name": name, "about": _about(path)} for name, path in listed.items()]
    return {"folder": str(study.folder), "name": study.folder.name, "protocols": protocols, "choices": choices}


def begin(study: Study, design: str) -> dict[str, Any]:
    holdshort.init(study.folder)
    study.choose({"protocol": study.protocol(design).stem})
    return overview(study)


def choose(study: Study, changes: dict[str, Any]) -> dict[str, Any]:
    study.choose(changes)
    return overview(study)


def protocol(study: Study, name: str) -> dict[str, Any]:
    """Each condition's timeline, and the settings that the page can edit."""
    path = study.protocol(name)
    plans, document = plans_of(path, study.choices.sensed), parse(path).unwrap()
    languages = {*files.shipped_names("language"), *(file.stem for file in study.folder.glob("languages/*.toml"))}
    language, consent = document.get("language", "en"), _consent(document)
    text = consent and consent.get("text", "")
    return {
        "file": str(path),
        "version": version_of(path),
        "timelines": [{"condition": plan.condition, "blocks": list(map(_span, plan.blocks[:-1]))} for plan in plans],
        "language": language,
        "languages": sorted({language, *languages}),
        "consent": text.get(plans[0].language, "") if isinstance(text, dict) else text,
        "usual_consent": plans[0].text["consent_text"],
        "placeholder": any(map(has_placeholder_consent, plans)),
        "durations": [
            {"place": place, "name": entry.get("name") or entry.get("level") or entry["kind"], "seconds": seconds}
            for place, entry in entries(document)
            if (seconds := _seconds(entry, path))
        ],
    }


def edit(
    study: Study, name: str, version: str, language: str | None, consent: str | None, durations: dict[str, float]
) -> dict[str, Any]:
    """What is None, or not listed, stays as it is."""
    with study.turn, editing(study.protocol(name), version) as document:
        if language is not None:
            put(document, "language", study.name_of(study.inside(language)))
        blocks = dict(entries(document))
        for place in durations.keys() & blocks.keys():
            put(blocks[place], "duration_s", int(durations[place]) if durations[place] % 1 == 0 else durations[place])
        if consent is not None and (entry := _consent(document)) is not None:
            if isinstance(entry.get("text"), dict):  # One text for each language.
                put(entry["text"], Path(document.get("language", "en")).stem, consent.strip())
            elif consent.strip():
                put(entry, "text", consent.strip())
            else:
                entry.pop("text", None)
    return protocol(study, name)


def check(study: Study, name: str) -> dict[str, Any]:
    path = study.protocol(name)
    return study.jobs.start("check", "check", {"paths": study.name_of(path)}, {"protocol": name})


def displays(study: Study) -> dict[str, Any]:
    return study.jobs.start("displays", "displays", {})


def streams(study: Study) -> dict[str, Any]:
    return study.jobs.start("streams", "streams", {"network": study.choices.network})


def doctor(study: Study) -> dict[str, Any]:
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


def rehearse(study: Study, name: str, subjects: int) -> dict[str, Any]:
    """Each rehearsal has a folder of its own, and so other players than the last."""
    path, out = study.name_of(study.protocol(name)), study.unused(f"{REHEARSAL}/{name}")
    arguments = {"protocol": path, "subjects": subjects, "out": out, "seed": 1 + len(_rehearsals(study))}
    arguments |= {"sensors": study.choices.sensed}
    about = {"cohort": file_name(out), "subjects": subjects}
    return study.jobs.start("rehearse", "simulate", arguments, about, ["recordings"])


def _rehearsals(study: Study) -> list[Path]:
    return list(study.inside(REHEARSAL).glob("*/"))


def _span(block: Block) -> dict[str, Any]:
    """`stretches` are its levels, each with the share of the block at which it begins."""
    changing = [(phase.tick / block.ticks, phase.level.stroke_label) for phase in block.phases if not block.practice]
    stretches = changing or [(0, block.label or block.kind)]
    return {"name": block.name, "kind": block.kind, "seconds": block.ticks / TICK_HZ, "stretches": stretches}


def _consent(document: Any) -> Any:
    return next((entry for _, entry in entries(document) if entry.get("kind", "").casefold() == "consent"), None)


def _seconds(entry: dict[str, Any], protocol: Path) -> float | None:
    if "duration_s" in entry or "level" not in entry:
        return entry.get("duration_s")
    return files.load(files.find("level", entry["level"], protocol.parent), "level", Level).duration_s


def _about(path: Path) -> str:
    """The first paragraph of the comment that a protocol opens with."""
    try:
        lines = read_text(path, "protocol").splitlines()
    except InputError:
        return ""
    return " ".join(line.lstrip("# ") for line in takewhile(lambda line: line.startswith("# "), lines))
