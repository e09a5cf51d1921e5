"""Deciding on a changed design."""

from pathlib import Path
from typing import TypedDict

from holdshort.files.arguments import PathLike, choice
from holdshort.files.tables.cells import listed
from holdshort.lab.amending import Decided, Decision, Standing
from holdshort.lab.enrolment import Choices, Enroller
from holdshort.study.designs.history import Edition
from holdshort.study.designs.versions import in_brief
from holdshort.study.stale_models import models_in
from holdshort_base.errors import InputError
from holdshort_base.phrases import joined
from levels import files


class ListedDesign(TypedDict):
    design: str
    subjects: list[str]
    changes: list[str]
    analyse: str | None
    reason: str | None


class Amended(TypedDict):
    designs: list[ListedDesign]
    set_aside: list[str]
    warnings: list[str]


def amend(
    protocol: PathLike,
    decision: str | None = None,
    *,
    reason: str = "",
    design: str | None = None,
    model: PathLike | None = None,
    out: PathLike = "recordings",
) -> Amended:
    """Decide on a change of design, before the next subject or afterwards. With no decision, list the designs.

    Args:
        protocol: A protocol file, or the name of one in the current folder.
        decision: `together` or `apart`, for how the subjects before and after the change are analysed. Or `back`,
            which restores the study files as the last subject had them.
        reason: Why, for the report. `together` and `apart` need one.
        design: The design to decide on, against the one before it. Default: the latest.
        model: The model that `play` is given with --model. By default it is the one that the last subject was
            given in that way, unless the protocol names one.
        out: The folder that `play` records in. Everybody in the study around it counts.

    Returns:
        designs: The earliest first. Each has its name as `design`, its `subjects`, its `changes` from the one before,
            and what was decided about those as `analyse` and `reason`, or None. The last has no subjects if the
            files have been edited since anybody played.
        set_aside: The edited files that `back` has kept under new names.
        warnings: What still differs after `back`, and options of the last start that this command did not have.
    """
    chosen: Decision | None = choice(decision, Decision, "The decision")
    standing, set_aside = _standing(protocol, model, out), []
    if chosen == "back":
        set_aside = standing.decide(Decided(chosen))
    elif chosen:
        standing.amend(*_meant(standing, design), chosen, reason)
    standing = _standing(protocol, model, out) if chosen else standing
    rows: list[ListedDesign] = []
    for before, edition in _in_pairs(standing):
        filed = before and standing.history.decision(before, edition)
        rows.append(
            {
                "design": edition.label,
                "subjects": list(dict.fromkeys(session.subject for session in edition.sessions)),
                "changes": before.words_to(edition) if before else [],
                "analyse": filed.entry.analyse if filed else None,
                "reason": filed.entry.reason if filed else None,
            }
        )
    left = standing.changes if chosen == "back" else []
    warnings = [f"This still differs, and must be undone by hand: {in_brief(left)}."] * bool(left)
    given = standing.last_design.flags if standing.last_design else {}
    if lacking := [f"{flag} {own}" for flag, own in given.items() if flag not in standing.design.flags]:
        warnings.append(
            f"The last subject was started with {joined(lacking)}, and the files are read here without it. To decide "
            "on a design that has been played, name it with --design."
        )
    return {"designs": rows, "set_aside": list(map(str, set_aside)), "warnings": warnings}


def _standing(protocol: PathLike, model: PathLike | None, out: PathLike) -> Standing:
    """Among people; or among simulated players, if there is nobody else."""
    enroller = Enroller(protocol, Choices(model=model), Path(out))
    everybody = [*enroller.earlier, *(session for session in enroller.everybody if session.simulated)]
    own = [session for session in everybody if session.is_of(enroller.path.stem)]
    simulated = bool(own) and all(session.simulated for session in own)
    standing = Standing(enroller.path, enroller.design, everybody, simulated)
    if not (model or enroller.protocol.model) and (given := _model_last_given(standing)):
        return _standing(protocol, given, out)
    return standing


def _model_last_given(standing: Standing) -> PathLike | None:
    """A recording holds the file's name alone, so it is looked for in the study."""
    name = standing.last_design.flags.get("--model") if standing.last_design else None
    if name is None or name.casefold() in ("bundled", "personal"):
        return name
    found = [path for path in models_in(files.study_of(standing.protocol)) if path.name == name]
    return found[0] if len(found) == 1 else None


def _in_pairs(standing: Standing) -> list[tuple[Edition | None, Edition]]:
    """Each edition, with the one that was played just before its first subject."""
    history, pairs = standing.history, dict[Edition, Edition | None]()
    before = None
    for session in standing.counted:
        if session.is_of(standing.protocol.stem) and (edition := history.edition_of(session)):
            pairs.setdefault(edition, before)
            before = edition
    pairs.setdefault(standing.edition, standing.before)
    return [(before, edition) for edition, before in pairs.items()]


def _meant(standing: Standing, design: str | None) -> tuple[Edition, Edition]:
    pairs = [(before, edition) for before, edition in _in_pairs(standing) if before]
    if not pairs:
        raise InputError(f"{standing.protocol.name}: its design has not changed, so there is nothing to decide.")
    if design is None:
        return (standing.before, standing.edition) if standing.before else pairs[-1]
    if meant := [pair for pair in pairs if pair[1].is_called(design.strip())]:
        return meant[0]
    raise InputError(
        f"No change led to a design {design!r}. Give --design one of {listed([e.label for _, e in pairs])}."
    )
