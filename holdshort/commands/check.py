"""Checking a study's files without playing."""

from pathlib import Path
from typing import NotRequired, TypedDict, get_args

from adaptation.ticks import TICK_HZ
from game.ui.proofing import media_cautions, proofread
from holdshort.analysis.measures.planned import unmeasured
from holdshort.files.arguments import Paths, as_paths
from holdshort.lab.cautions import try_for_everybody
from holdshort.lab.enrolment import Choices, Enroller
from holdshort.lab.part_checks import try_classifier, try_level, try_parts
from holdshort.study.allocation import Allocation
from holdshort.study.decisions import kind_in
from holdshort.study.entries import conflict, read_entries
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import telling
from levels import files
from levels.language import load_language, untranslated
from levels.plan import Plan
from levels.questionnaire import Questionnaire
from levels.resolve import load_level, resolve

_TELLING_KEYS: dict[str, files.FileKind] = {
    "blocks": "protocol",
    "rules": "level",
    "scales": "questionnaire",
    "items": "questionnaire",
    "questions": "questionnaire",
    "text": "language",
}


class CheckedFile(TypedDict):
    file: str
    kind: str | None
    problems: list[str]
    conditions: NotRequired[list[str]]
    blocks: NotRequired[list[str]]
    timed_minutes: NotRequired[float]


class CheckResult(TypedDict):
    ok: bool
    files: list[CheckedFile]
    warnings: list[str]


@telling
def check(paths: Paths = ".", *, language: str | None = None) -> CheckResult:
    """Validate protocol, level, questionnaire and language files, or all those of a study folder.

    A lab's parts that a protocol names are run, twice. So is a classifier whose Python file is named here.

    Args:
        paths: One path or several: TOML files, study folders, or a classifier's Python file.
        language: Check protocols in this language, given as a code or a file, in place of their own.

    Returns:
        ok: Whether no file has a mistake.
        files: For each, its name (`file`), its `kind` (None if it cannot be read) and its `problems`. A protocol
            that can be played also has its `conditions`, and the first one's `blocks` and `timed_minutes`.
        warnings: What is allowed, but probably not meant.
    """
    found: list[Path] = []
    for path in as_paths(paths):
        if path.suffix == ".py":
            found.append(path)
            continue
        if not path.is_dir():
            found.append(files.find("protocol", str(path), Path()))
            continue
        places = [path, *(path / f"{kind}s" for kind in get_args(files.FileKind))]
        own = [file for place in places for file in sorted(place.glob("[!.]*.toml")) if file.name != "pyproject.toml"]
        if not own:
            raise InputError(f"{path}: there is no TOML file here. Start a study folder with `holdshort init`.")
        found += own
    checked = [_check(path, language) for path in found]
    rows = [row for row, _ in checked]
    warnings = [f"{row['file']}: {caution}" for row, cautions in checked for caution in cautions]
    return {"ok": not any(row["problems"] for row in rows), "files": rows, "warnings": warnings}


def _check(path: Path, language: str | None) -> tuple[CheckedFile, list[str]]:
    """What was found, and the cautions."""
    row: CheckedFile = {"file": files.describe_source(path), "kind": None, "problems": []}
    cautions: list[str] = []
    try:
        if path.suffix == ".py":  # Every other kind of part is tried through the protocol that names it.
            row["kind"] = "classifier"
            try_classifier(path)
            return row, cautions
        if entry := kind_in(path):
            row["kind"] = entry.FILE.removesuffix(".toml")
            read_entries(path, entry)
            return row, [] if entry.is_kept_in(path.name) else [conflict(Path(path.name), entry)]
        content = files.read_toml(path, "settings")
        by_folder = path.parent.name[:-1] if path.parent.name[:-1] in get_args(files.FileKind) else "protocol"
        row["kind"] = kind = next((kind for key, kind in _TELLING_KEYS.items() if key in content), by_folder)
        if kind == "level":
            try_level(*load_level(path, files.study_of(path)))
        elif kind == "questionnaire":
            files.load(path, "questionnaire", Questionnaire)
        elif kind == "language":
            load_language(path)
            if lacking := untranslated(path):
                cautions = [f"subjects will read these texts in English, as it lacks them: {', '.join(lacking)}."]
        else:
            cautions = _check_protocol(path, language, row)
    except InputError as error:
        row["problems"].append(str(error))
    return row, cautions


def _check_protocol(path: Path, language: str | None, row: CheckedFile) -> list[str]:
    """Check every condition, fill in the row, and return the cautions."""
    enroller, plans, problems, cautions = Enroller(path, Choices(language=language, sensors=True)), [], [], []
    names: list[str | None] = [condition.name for condition in enroller.protocol.conditions]
    for condition in names or [None]:
        enrolment = enroller.enrol("check", 0, Allocation(condition, 0, None, None))
        problems += [f"{path}: {problem}" for problem in (*proofread(enrolment.plan), *unmeasured(enrolment.plan))]
        try_parts(enrolment.plan, enrolment.model)
        plans.append(plan := resolve(path, language=language, condition=condition))
        cautions += _cautions(plan) + media_cautions(plan)
    try_for_everybody(path)
    wording = files.find("language", enroller.protocol.language, path.parent) if not language else None
    if wording and (lacking := untranslated(wording)):
        cautions.append(
            f"{len(lacking)} of the game's texts are not translated in {wording.name}, and come in English."
        )
    by_name = {plan.condition: {game.name: game.ticks for game in plan.games} for plan in plans}
    for yoked, plan in zip(enroller.protocol.conditions, plans, strict=False):
        problems += [
            f"{path}: the game {game.name} of {yoked.name} has no twin of the same name and length in {yoked.yoked_to}."
            for game in plan.games
            if yoked.yoked_to and game.help and by_name[yoked.yoked_to].get(game.name) != game.ticks
        ]
    row["problems"] = list(dict.fromkeys(problems))
    row["conditions"] = [plan.condition for plan in plans if plan.condition]
    row["blocks"] = [block.name for block in plans[0].blocks if block.counted]
    row["timed_minutes"] = sum(block.ticks for block in plans[0].blocks) / TICK_HZ / 60
    return list(dict.fromkeys(cautions))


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
