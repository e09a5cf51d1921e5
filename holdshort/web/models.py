"""Model: calibrating one, and choosing the next cohort's."""

from pathlib import Path
from typing import TypedDict

from classifiers.models.model import load_model
from holdshort.lab.sessions import times_help
from holdshort.study.stale_models import LeftSince, is_model
from holdshort.web.cohorts import cohort_named
from holdshort.web.design.saving import editing, plans_of
from holdshort.web.jobs import Started
from holdshort.web.study import MODELS, Study
from holdshort_base.errors import InputError
from levels.conditions import load_protocol

BUILT_IN = ("personal", "bundled")
_SHOWN = ("verdict", "rivals", "confounded", "better_than_chance", "stroke", "state", "warnings", "held_out")
_FALSE_HELP = ("false_alarms_per_min", "easy_time_helped")


class Models(TypedDict):
    models: list[dict[str, object]]
    chosen: str
    helps: bool  # Whether a model has a say in the protocol's help.


def models(study: Study, protocol: str) -> Models:
    """The study's models, the newest first, and the one that the protocol names."""
    named = load_protocol(study.protocol(protocol)).model or "bundled"
    chosen = named.casefold() if named.casefold() in BUILT_IN else Path(named).as_posix()
    helps = any(map(times_help, plans_of(study.protocol(protocol), sensors=False)))
    left = LeftSince(study.folder)
    return {"models": [_described(study, path, left) for path in _files(study)], "chosen": chosen, "helps": helps}


def model_names(study: Study) -> list[str]:
    return [*map(study.name_of, _files(study)), *BUILT_IN]


def calibrate(study: Study, cohort: str, false_alarms: float, false_help: float = 0.1) -> Started:
    found = cohort_named(study, cohort)
    out = study.unused(f"{MODELS}/{found.name}-model", ".json")
    arguments = {"inputs": found.recordings, "out": out, "false_alarms": false_alarms, "false_help": false_help}
    return study.jobs.start("calibrate", "calibrate", arguments, {"out": out})


def use(study: Study, protocol: str, model: str) -> Models:
    if model not in BUILT_IN:
        load_model(study.inside(model))
    with editing(study, path := study.protocol(protocol)) as draft:
        draft[path]["model"] = argument(study, model)
    return models(study, protocol)


def argument(study: Study, model: str) -> str:
    """A model as a command takes it."""
    return model if model in BUILT_IN else study.name_of(study.inside(model))


def _files(study: Study) -> list[Path]:
    paths = [path for place in (".", MODELS) for path in study.inside(place).glob("*.json") if is_model(path)]
    return sorted(paths, key=lambda path: path.stat().st_mtime, reverse=True)


def _described(study: Study, path: Path, left: LeftSince) -> dict[str, object]:
    row = {"name": study.name_of(path), "made_unix_s": path.stat().st_mtime}
    try:
        model = load_model(path)
    except InputError as error:
        return row | {"problem": str(error)}
    facts = {"data": model.provenance.data, "subjects": model.provenance.subjects, "classifier": model.classifier}
    return (
        row
        | facts
        | {"stale": left.warning(model, row["name"])}
        | {key: model.validation.get(key) for key in (*_SHOWN, *_FALSE_HELP)}
    )
