"""Model: calibrating one, and choosing the next cohort's."""

from pathlib import Path
from typing import Any

from classifiers.models.model import FORMAT, load_model
from holdshort.lab.sessions import times_help
from holdshort.web.cohorts import cohort_named
from holdshort.web.editing import editing, plans_of, put
from holdshort.web.study import MODELS, Study
from holdshort_base.errors import InputError
from levels.conditions import load_protocol

BUILT_IN = ("personal", "bundled")
_SHOWN = ("verdict", "rivals", "confounded", "better_than_chance", "stroke", "state", "warnings", "held_out")


def models(study: Study, protocol: str) -> dict[str, Any]:
    """The study's models, the newest first, and the one that the protocol names."""
    named = load_protocol(study.protocol(protocol)).model or "bundled"
    chosen = named.casefold() if named.casefold() in BUILT_IN else Path(named).as_posix()
    helps = any(map(times_help, plans_of(study.protocol(protocol), sensors=False)))
    return {"models": [_described(study, path) for path in _files(study)], "chosen": chosen, "helps": helps}


def model_names(study: Study) -> list[str]:
    return [*map(study.name_of, _files(study)), *BUILT_IN]


def calibrate(study: Study, cohort: str, false_alarms: float) -> dict[str, Any]:
    found = cohort_named(study, cohort)
    out = study.unused(f"{MODELS}/{found.name}-model", ".json")
    arguments = {"inputs": found.recordings, "out": out, "false_alarms": false_alarms}
    return study.jobs.start("calibrate", "calibrate", arguments, {"out": out})


def use(study: Study, protocol: str, model: str) -> dict[str, Any]:
    if model not in BUILT_IN:
        load_model(study.inside(model))
    with study.turn, editing(study.protocol(protocol)) as document:
        put(document, "model", argument(study, model))
    return models(study, protocol)


def argument(study: Study, model: str) -> str:
    """A model as a command takes it."""
    return model if model in BUILT_IN else study.name_of(study.inside(model))


def _files(study: Study) -> list[Path]:
    paths = [path for place in (".", MODELS) for path in study.inside(place).glob("*.json") if _is_model(path)]
    return sorted(paths, key=lambda path: path.stat().st_mtime, reverse=True)


def _is_model(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return not path.is_symlink() and FORMAT.encode() in file.read(400).replace(b"\0", b"")
    except OSError:
        return False


def _described(study: Study, path: Path) -> dict[str, Any]:
    row = {"name": study.name_of(path), "made_unix_s": path.stat().st_mtime}
    try:
        model = load_model(path)
    except InputError as error:
        return row | {"problem": str(error)}
    facts = {"data": model.provenance.data, "subjects": len(model.provenance.subjects), "classifier": model.classifier}
    return row | facts | {key: model.validation.get(key) for key in _SHOWN}
