"""Leaving a subject or a game out of every analysis, and taking that back."""

from pathlib import Path
from typing import TypedDict

from holdshort.files.arguments import PathLike
from holdshort.files.tables.cells import listed
from holdshort.study.choosing import Chosen, Listed
from holdshort.study.entries import manifests_under
from holdshort.study.exclusions import Exclusion, unmatched
from holdshort.study.folder import study_around
from holdshort.study.stale_models import LeftSince, models_in
from holdshort_base.errors import InputError


class ListedExclusion(Listed):
    game: str | None
    reason: str


class Exclusions(TypedDict):
    exclusions: list[ListedExclusion]
    warnings: list[str]


def exclude(
    study: PathLike = ".",
    subject: str | None = None,
    *,
    reason: str | None = None,
    game: str | None = None,
    undo: bool = False,
) -> Exclusions:
    """Leave a subject, or one game of theirs, out of every analysis. With no subject, only list the exclusions.

    Args:
        study: The study's folder, a folder of recordings, or one recording, which then needs no subject.
        subject: The subject's ID.
        reason: Why, for the report. An exclusion needs one.
        game: The one game to leave out. `S` stands for `S-1`, `S-2` and so on.
        undo: Take the exclusion back.

    Returns:
        exclusions: Those in force, each with `subject`, `recording` and `game` (None for all), `reason`, `date` and
            the `file` that holds it.
        warnings: Of exclusions that match no recording, and of models that have learnt from what is excluded.
    """
    place = Path(study)
    chosen, game = Chosen.of(place, subject), game and game.strip()
    if undo:
        _undo(chosen, game)
    elif subject is not None or reason is not None or game is not None:
        _add(chosen, reason, game)
    whole = chosen if chosen.recording else Chosen(chosen.place, None, None, chosen.manifests)
    rows = [ListedExclusion(**row, game=entry.game, reason=entry.reason) for row, entry in whole.listed(Exclusion)]
    around = study_around(chosen.place) or chosen.place
    stale = LeftSince(around).warnings(models_in(around).items()) if rows else []
    if reason is not None and not chosen.recording:
        others = (path for path, own in manifests_under(around).items() if own.subject == chosen.subject)
        here = {path.resolve() for path in chosen.manifests}
        stale += [f"{path} has the same ID, and is excluded too." for path in others if path.resolve() not in here]
    return {"exclusions": rows, "warnings": unmatched(whole.standing(Exclusion)) + stale}


def _add(chosen: Chosen, reason: str | None, game: str | None) -> None:
    own = chosen.own()
    if not (reason or "").strip():
        raise InputError('An exclusion needs its reason, which the report prints. Give --reason "...".')
    trial = Exclusion.model_construct(game=game)
    if game is not None and not any(map(trial.games, own.values())):
        names = list(dict.fromkeys(block.name for manifest in own.values() for block in manifest.plan.games))
        raise InputError(f"Subject {chosen.subject!r} has no game {game!r}. Give --game one of {listed(names)}.")
    chosen.add(Exclusion, game=game, reason=reason)


def _undo(chosen: Chosen, game: str | None) -> None:
    if chosen.subject is None:
        raise InputError("Give the ID of the subject whose exclusion is to be taken back.")
    standing = chosen.standing(Exclusion)
    meant = [filed for filed in standing if (filed.entry.game or "").casefold() == (game or "").casefold()]
    if not meant:
        games = [filed.entry.game for filed in standing if filed.entry.game]
        hint = f" To take back a game's, give --game {listed(games)}." if games else ""
        raise InputError(f"There is no such exclusion of {chosen.subject!r} to take back.{hint}")
    if len({filed.entry.home for filed in meant} - {None}) > 1:
        chosen.own()  # It asks which of the two people is meant.
    for filed in meant:
        chosen.take_back(filed)
