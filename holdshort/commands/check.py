"""Checking a study's files without playing."""

from pathlib import Path
from typing import Any, get_args

from adaptation.ticks import TICK_HZ
from game.ui.proofing import proofread
from holdshort.files.arguments import Paths, as_paths
from holdshort.lab.enrolment import Choices, Desk
from holdshort.lab.trial import try_classifier, try_level, try_parts
from holdshort.study.allocation import Allocation
from holdshort_base.errors import InputError
from levels import files
from levels.language import load_language, untranslated
from levels.plan import Plan
from levels.questionnaire import Questionnaire
from levels.resolve import load_level, resolve

_TELLING_KEYS: dict[str, files.Kind] = {
    "blocks": "protocol",
    "rules": "level",
    "scales": "questionnaire",
    "questions": "questionnaire",
    "text": "language",
}


def check(paths: Paths = ".", *, language: str | None = None) -> dict[str, Any]:
    """Validate protocol, level, questionnaire and language files, or all those of a study folder.

    A lab's parts that a protocol names are run, twice. So is a classifier whose Python file is named here.
    """
    found: list[Path] = []
    for path in as_paths(paths):
        if path.suffix == ".py":
            found.append(path)
            continue
        if not path.is_dir():
            found.append(files.find("protocol", str(path), Path()))
            continue
        places = [path, *(path / f"{kind}s" for kind in get_args(files.Kind))]
        own = [file for place in places for file in sorted(place.glob("*.toml")) if file.name != "pyproject.toml"]
        if not own:
            raise InputError(f"{path}: there is no TOML file here. Start a study folder with `holdshort init`.")
        found += own
    rows = [_check(path, language) for path in found]
    warnings = [f"{row['file']}: {caution}" for row in rows for caution in row.pop("cautions", ())]
    return {"ok": not any(row["problems"] for row in rows), "files": rows, "warnings": warnings}


def _check(path: Path, language: str | None) -> dict[str, Any]:
    row: dict[str, Any] = {"file": files.describe_source(path), "kind": None, "problems": []}
    try:
        if path.suffix == ".py":  # Every other kind of part is tried through the protocol that names it.
            row["kind"] = "classifier"
            try_classifier(path)
            return row
        content = files.read_toml(path, "settings")
        by_folder = path.parent.name[:-1] if path.parent.name[:-1] in get_args(files.Kind) else "protocol"
        row["kind"] = kind = next((kind for key, kind in _TELLING_KEYS.items() if key in content), by_folder)
        if kind == "level":
            try_level(*load_level(path, files.study_of(path)))
        elif kind == "questionnaire":
            files.load(path, "questionnaire", Questionnaire)
        elif kind == "language":
            load_language(path)
            if lacking := untranslated(path):
                row["cautions"] = [
                    f"subjects will read these texts in English, as it lacks them: {', '.join(lacking)}."
                ]
        else:
            row |= _check_protocol(path, language)
    except InputError as error:
        row["problems"].append(str(error))
    return row


def _check_protocol(path: Path, language: str | None) -> dict[str, Any]:
    """Every condition. The blocks and minutes that it gives are the first one's."""
    desk, plans, problems, cautions = Desk(path, Choices(language=language, sensors=True)), [], [], []
    names: list[str | None] = [condition.name for condition in desk.protocol.conditions]
    for condition in names or [None]:
        booking = desk.book("check", 0, Allocation(condition, 0, None, None))
        problems += [f"{path}: {problem}" for problem in proofread(booking.plan)]
        try_parts(booking.plan, booking.model)
        plans.append(plan := resolve(path, language=language, condition=condition))
        cautions += _cautions(plan)
    by_name = {plan.condition: {game.name: game.ticks for game in plan.games} for plan in plans}
    for yoked, plan in zip(desk.protocol.conditions, plans, strict=False):
        problems += [
            f"{path}: the game {game.name} of {yoked.name} has no twin of the same name and length in {yoked.yoked_to}."
            for game in plan.games
            if yoked.yoked_to and game.help and by_name[yoked.yoked_to].get(game.name) != game.ticks
        ]
    return {
        "problems": list(dict.fromkeys(problems)),
        "conditions": [plan.condition for plan in plans if plan.condition],
        "blocks": [block.name for block in plans[0].blocks if block.kind not in ("countdown", "end")],
        "timed_minutes": sum(block.ticks for block in plans[0].blocks) / TICK_HZ / 60,
        "cautions": list(dict.fromkeys(cautions)),
    }


def _cautions(plan: Plan) -> list[str]:
    cautions, briefed = [], False
    if plan.games and not plan.games[0].practice:
        cautions.append("the first game is not practice, so features cannot be set against the subject's own baseline.")
    for block in plan.blocks:
        briefed |= block.kind == "briefing"
        if any(phase.level.rules == "difficult" for phase in block.phases):
            if block.practice:
                cautions.append(f"{block.name} practises the difficult rules, which makes them familiar.")
            if not briefed:
                cautions.append(f"{block.name} has the difficult rules before any briefing on them.")
                briefed = True
    return cautions
