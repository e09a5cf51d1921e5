"""Design: the study's files as forms, and what a subject would see of them."""

import base64
import os
import re
import threading
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Literal, TypedDict

from pydantic import JsonValue

import holdshort
from holdshort.analysis.measures import MEASURES, score_column
from holdshort.commands.power import PowerResult
from holdshort.study.decisions import KINDS
from holdshort.study.seeds import new_seed
from holdshort.web import models
from holdshort.web.design import texts
from holdshort.web.design.forms import PART_KINDS, Field, block_forms, condition_form, form_of, form_of_part
from holdshort.web.design.operations import Operation, apply, entries, put
from holdshort.web.design.saving import Draft, RefusedError, editing, last_edit, mistake_of, read, undo_last, version_of
from holdshort.web.jobs import Started
from holdshort.web.study import Study
from holdshort_base.errors import InputError
from levels import files
from levels.blocks import BLOCK_KINDS
from levels.language import Language
from levels.level import Level
from levels.mistakes import mistake_in
from levels.places import Place, Table, at, is_within, list_at, place_of, table_at
from levels.plan import Plan
from levels.protocol import Protocol
from levels.questionnaire import Questionnaire, load_questionnaire
from levels.resolve import resolve

_FIRST_BLOCKS: JsonValue = [
    {"kind": "consent"},
    {"kind": "instructions"},
    {"name": "practice", "level": "easy", "duration_s": 120, "practice": True},
]
_FIELD = ("airplanes", "airports")
DRAWING = threading.Lock()  # pygame's fonts serve one thread at a time.


class Mistake(TypedDict):
    file: str | None
    place: Place
    problem: str


class Design(TypedDict):
    file: str
    version: str
    files: dict[str, Table]  # The protocol, and every level, questionnaire and language.
    names: dict[str, dict[str, str]]  # What a setting may name, each with a few words on it.
    mistake: Mistake | None  # Of the files as they are.
    undoes: list[str]  # The files of the last edit.
    last_edit: str


class Saved(TypedDict):
    refused: Mistake | None


def forms(study: Study) -> dict[str, object]:
    return {
        "protocol": form_of(Protocol, ("format", "blocks", "conditions")),
        "condition": condition_form(),
        "levels": form_of(Level),
        "questionnaires": form_of(Questionnaire),
        "languages": form_of(Language, ("format", "text")),
        "blocks": block_forms(),
        "meanings": {name: kind.meaning for name, kind in BLOCK_KINDS.items()},
    }


def part_form(study: Study, kind: Literal["trigger", "policy", "probe", "metric", "rules"], name: str) -> list[Field]:
    """A lab's file is run for this, since the experimenter has just chosen it."""
    if name not in PART_KINDS[kind].built_in:
        study.inside(name.partition(":")[0])
    return form_of_part(kind, name, study.folder)


def design(study: Study, name: str) -> Design:
    path = study.protocol(name)
    version, found = version_of(path), {study.name_of(path): read(path)}
    for other in (own for kind in ("level", "questionnaire", "language") for own in _files(study, kind)):
        try:
            found[study.name_of(other)] = read(other)
        except InputError:  # If the protocol uses it, that is its mistake.
            continue
    mistake = mistake_of(path)
    return {
        "file": study.name_of(path),
        "version": version,
        "files": dict(found),
        "names": _names(study, found[study.name_of(path)], dict(found)),
        "mistake": _placed(study, mistake) if mistake else None,
        "undoes": [study.name_of(edited) for step in study.edits[-1:] for edited in step],
        "last_edit": last_edit(study),
    }


def change(study: Study, name: str, version: str, file: str, operations: list[Operation], paste: str = "") -> Saved:
    """`paste` holds further items of a questionnaire."""
    protocol, path = study.protocol(name), _study_file(study, name, file)
    try:
        with editing(study, protocol, version) as draft:
            if path.parent.name == "languages":
                draft[path].setdefault("text", {})
            for operation in operations:
                apply(draft[path], operation)
                if path.parent.name == "levels" and operation.place[:1] in [(key,) for key in _FIELD]:
                    for other in _sharing_a_game(study, path):
                        apply(draft[other], operation)
            if paste.strip():
                put(draft[path], ("items",), [*list_at(draft[path], ("items",)), *texts.pasted_items(paste)])
    except RefusedError as error:
        return {"refused": _placed(study, error.mistake)}
    return {"refused": None}


def share_field(study: Study, protocol: Path, level: Path) -> None:
    """An edit of this level's field reached others. Once it has been taken back here, it is there too."""
    with editing(study, protocol) as draft:
        for other, key in product(_sharing_a_game(study, level), _FIELD):
            put(draft[other], (key,), read(level).get(key))


def create(
    study: Study,
    kind: Literal["protocol", "level", "questionnaire"],
    name: str,
    like: str | None = None,
    paste: str = "",
) -> str:
    """A new file, as a copy of the one that it is `like`; or the least protocol, or a questionnaire of pasted items."""
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,39}", name) or re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name):
        raise InputError("Give a name of small letters, digits and hyphens, such as my-study.")
    path = study.folder / ("" if kind == "protocol" else f"{kind}s") / f"{name}.toml"
    if path.exists() or path.name in ("pyproject.toml", *(own.FILE for own in KINDS)):
        raise InputError(f"The name {name} is taken. Choose another.")
    checked = path if kind == "protocol" else files.find("protocol", "demo", None)
    with editing(study, checked) as draft:
        if like:
            draft.documents[path] = read(files.find(kind, Path(like).name, study.folder))
        elif kind == "questionnaire":
            scale: Table = {"low": "Strongly disagree", "high": "Strongly agree", "min": 1, "max": 5}
            draft[path].update(format=files.VERSION, name=name, items=texts.pasted_items(paste), scale=scale)
        else:
            draft[path].update(format=files.VERSION, model="personal", blocks=_FIRST_BLOCKS)
        if kind != "level":
            draft[path].update({"name": name} if kind == "questionnaire" else {"allocation_seed": new_seed()})
    if kind == "protocol":
        study.choose({"protocol": name})
    return study.name_of(path)


def undo(study: Study, edit: str) -> Saved:
    undo_last(study, edit)
    return {"refused": None}


def translations(study: Study, name: str, language: str) -> list[texts.Phrase]:
    return list(texts.phrases(Draft(), study.protocol(name), language))


def translate(study: Study, name: str, version: str, language: str, phrases: dict[int, str]) -> Saved:
    """`phrases` go by their places in `translations`."""
    protocol, of_the_game = study.protocol(name), texts.language_file(study.folder, language)
    try:
        with editing(study, protocol, version) as draft:
            listed, in_use = list(texts.phrases(draft, protocol, language)), str(draft[protocol].get("language", "en"))
            changed = [(listed[at], text.strip()) for at, text in phrases.items() if 0 <= at < len(listed)]
            touched = {study.folder / phrase["file"] for phrase, _ in changed} | {of_the_game}
            draft.documents = {path: own for path, own in draft.documents.items() if path in touched}
            draft[of_the_game].setdefault("text", {})
            for phrase, text in changed:
                path, place = study.folder / phrase["file"], phrase["place"]
                own = text if path == of_the_game else texts.in_language(at(draft[path], place), language, text, in_use)
                put(draft[path], place, own or None)
    except RefusedError as error:
        return {"refused": _placed(study, error.mistake)}
    return {"refused": None}


def picture(
    study: Study, name: str, block: str, language: str, condition: str = "", page: int = 0
) -> dict[str, object]:
    """`block` is a key such as `blocks[2]`, or `end`."""
    from game.ui.previews import page_png, views_of

    plan, shown = _from_block(study, name, block, language, condition)
    with DRAWING:
        views = views_of(plan, shown)
        png = page_png(plan, views[page % len(views)], (960, 540))
    return {"png": base64.b64encode(png).decode(), "page": page % len(views), "pages": len(views)}


def try_it(study: Study, name: str, block: str, language: str, condition: str = "") -> Started:
    with study.turn:
        study.require_screen()
        plan, first = _from_block(study, name, block, language, condition)
        arguments = {"protocol": str(study.protocol(name)), "block": first, "condition": plan.condition}
        arguments |= {"language": language}
        return study.jobs.start(
            "trial", "trial", {**arguments, **study.choices.model_dump(include={"display", "windowed"})}
        )


def sample_size(study: Study, name: str, effect: float) -> PowerResult:
    return holdshort.power(study.protocol(name), effect=effect)


def _from_block(study: Study, name: str, block: str, language: str, condition: str) -> tuple[Plan, str]:
    """The plan of that condition, or else of another that has the block; and the block's name there."""
    path = study.protocol(name)
    texts.language_file(study.folder, language)
    conditions = [str(at(own, ("name",))) for own in list_at(read(path), ("conditions",))]
    for own in sorted(conditions, key=lambda other: other != condition) or [""]:
        keys: dict[str, str] = {}
        plan = resolve(path, condition=own or None, language=language, sensors=True, keys=keys)
        if block == "end":
            return plan, plan.blocks[-1].name
        if first := next((found for found, key in keys.items() if is_within(place_of(key), place_of(block))), None):
            return plan, first
    raise InputError("No subject gets this block.")


def _files(study: Study, kind: str) -> list[Path]:
    return sorted((study.folder / f"{kind}s").glob("[!.]*.toml"))


def _sharing_a_game(study: Study, level: Path) -> list[Path]:
    """A game keeps its field when its level changes, so these levels cannot be edited one at a time."""
    games: list[set[str]] = []
    for protocol in study.protocols().values():
        with suppress(InputError):
            content = read(protocol)
            for entry in entries(content):
                differing = (
                    table_at(own, ("blocks", str(entry.get("name")))) for own in list_at(content, ("conditions",))
                )
                games += [set(_levels_of(entry | own)) for own in ({}, *differing)]
    linked = {level.stem}
    for _ in games:
        linked = linked.union(*(game for game in games if game & linked))
    return [path for path in _files(study, "level") if path.stem in linked and path != level]


def _levels_of(entry: Table) -> list[str]:
    return [str(name) for own in (entry, *list_at(entry, ("changes",))) if (name := at(own, ("level",)))]


def _study_file(study: Study, name: str, file: str) -> Path:
    own = (
        study.protocol(name),
        *(path for kind in ("level", "questionnaire", "language") for path in _files(study, kind)),
    )
    if (path := study.inside(file)) not in own:
        raise InputError(f"{file[:200]}: this is no file of the protocol {name}.")
    return path


def _placed(study: Study, message: str) -> Mistake:
    """The file may be one that the refused edit would have made."""
    message = message.replace(f"{study.folder}{os.sep}", "")
    path = Path(message.partition(": ")[0])
    if path.suffix == ".toml" and (found := mistake_in(path, message)):
        return {"file": path.as_posix(), "place": found.place, "problem": found.problem}
    return {"file": None, "place": (), "problem": message}


def _names(study: Study, protocol: Table, contents: dict[str, Table]) -> dict[str, dict[str, str]]:
    def of_files(kind: files.FileKind) -> list[str]:
        return sorted({*files.shipped_names(kind), *(path.stem for path in _files(study, kind))})

    conditions = [str(at(own, ("name",))) for own in list_at(protocol, ("conditions",))]
    blocks = [own for own in entries(protocol) if own.get("name")]
    games = [str(own["name"]) for own in blocks if own.get("level")]
    scored = [own for own in entries(protocol) if own.get("level") and not own.get("practice")]
    levels = [contents.get(f"levels/{name}.toml", {"rules": name}) for own in scored for name in _levels_of(own)]
    labels = [str(own.get("label") or own.get("rules")) for own in levels if own.get("rules") != "rest"]
    sides = [*(str(own.get("name") or own["level"]) for own in scored), *labels, "help", "no help"]
    plain = {
        "level": of_files("level"),
        "questionnaire": of_files("questionnaire"),
        "language": of_files("language"),
        "condition": conditions,
        "block": [str(own["name"]) for own in blocks],
        "game": games,
        "side": conditions if len(conditions) > 1 else sides,
        "model": models.model_names(study),
    }
    language = str(protocol.get("language", "en"))
    asked = dict.fromkeys(str(own["questionnaire"]) for own in entries(protocol) if "questionnaire" in own)
    measures = {column: title for name in asked for column, title in _scores(study, name, language).items()}
    measures |= {own.name: own.title for own in MEASURES.values() if own.role == "outcome"}
    parts = {name: kind.on_offer(study.folder) for name, kind in PART_KINDS.items()}
    parts["rules"]["rest"] = "No game, only a cross to look at."
    return {kind: dict.fromkeys(names, "") for kind, names in plain.items()} | parts | {"measure": measures}


def _scores(study: Study, questionnaire: str, language: str) -> dict[str, str]:
    """`score` follows the scoring that is chosen later, as a mean that is called `raw` would not."""
    with suppress(InputError):
        form = load_questionnaire(files.find("questionnaire", questionnaire, study.folder), language)
        titles = {"score": "The score"} if form.scales else {}
        titles |= {"weighted": "The weighted mean", "raw": "The unweighted mean"} if form.weighted else {}
        titles |= {f"subscale_{own.subscale}": f"The subscale {own.subscale}" for own in form.scales if own.subscale}
        return {score_column(form.name, key): f"{title} of {questionnaire}" for key, title in titles.items()}
    return {}
