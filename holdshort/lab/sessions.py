"""A session's model, its versions, and what failed in it."""

import platform
import sys
from pathlib import Path

from adaptation.metrics import SHAPE_FEATURES
from classifiers.evaluation import transfer
from classifiers.models.model import CORE_FEATURES, Model, load_model, personal_model
from game.inputs import device_of
from game.recording.recording import Recording
from game.session import require_parts
from holdshort.files.arguments import PathLike
from holdshort.version import __version__
from holdshort_base.errors import InputError
from holdshort_base.parts.part import near
from levels.plan import Plan

BUNDLED_MODEL = Path(__file__).parents[1] / "bundled-model.json"


def open_model(given: PathLike, *beside: PathLike) -> Model:
    """A file, or the word `bundled` or `personal`. A lab's parts are looked for near it, and near `beside`."""
    word = str(given).casefold()
    if word == "personal":
        return personal_model()
    return load_model(BUNDLED_MODEL if word == "bundled" else Path(given), near(given, *beside))


def own_model(recording: Recording) -> Model:
    if recording.model is None:
        raise InputError(f"{recording.folder}: it was played with no model. Give one with --model FILE.")
    return recording.model


def times_help(plan: Plan) -> bool:
    """Whether the model has a say in what the subject is given."""
    return (
        plan.assist in ("adaptive", "offered")
        and plan.trigger.name != "performance"
        and any(g.help for g in plan.games)
    )


def session_model(plan: Plan, given: str | None, protocol: Path, sensors: bool, warnings: list[str]) -> Model | None:
    if plan.assist == "off":
        if given is not None and plan.condition is None:
            warnings.append("The mode is `off`, so the model is not used. To record predictions, add --assist shadow.")
        return None
    path = "bundled" if given is None else given
    model = open_model(path, protocol)
    if model.preset == "personal" and not (plan.games and plan.games[0].practice):
        raise InputError(
            f"{protocol.name}: the model `personal` learns from the subject's practice, and the first game is none. "
            "Add a game with practice = true."
        )
    require_parts(plan, model)
    measured = {*CORE_FEATURES, *SHAPE_FEATURES}
    if not (model.metrics or plan.metrics) and (lacking := [name for name in model.required if name not in measured]):
        raise InputError(
            f"{path}: this model needs {', '.join(lacking)}, which the game does not measure from strokes. "
            "Calibrate one with --features energy,delay,duration."
        )
    if model.provenance.data in ("simulated", "mixed") and (times_help(plan) or path != "bundled"):
        which = "The bundled model" if path == "bundled" else f"The model {path}"
        warnings.append(f"{which} was fitted on simulated players. For a study, calibrate your own and give --model.")
    if model.validation.get("better_than_chance") is False:
        warnings.append(f"The model {path} was not shown to beat chance on held-out subjects.")
    if given is not None or times_help(plan):
        levels = {game.phases[0].level.geometry for game in plan.games}
        warnings += transfer.setting_warnings(model, f"the model {path}", levels)
    if sensors:
        warnings += model.window_warnings(str(path), [plan.sensor_window_s])
    return model


def device_warnings(recording: Recording) -> list[str]:
    """Only play shows which device is used."""
    devices = {device_of(event["contact"]) for event in recording.events("stroke")}
    if not (recording.model and times_help(recording.manifest.plan)):
        return []
    return transfer.setting_warnings(recording.model, "the model", devices=devices)


def failures_in(recording: Recording) -> list[str]:
    return [
        f"A part failed in the game {played.block.name}, which ended there; all that came before is recorded in "
        f"{recording.folder}. {event['message']}"
        for played in recording.attempts
        for event in played.of("part_failed")
    ]


def versions() -> dict[str, str]:
    """Of the packages that this process has loaded: asking the installer would slow the start."""
    loaded: dict[str, str] = {
        name: sys.modules[name].__version__
        for name in ("numpy", "pydantic", "pygame", "pylsl")
        if sys.modules.get(name)
    }
    return {"holdshort": __version__, "python": platform.python_version(), "system": sys.platform, **loaded}
