"""Leaving a subject or a game out of every analysis, and taking that back."""

from pathlib import Path
from typing import Any

from holdshort.files.arguments import PathLike
from holdshort.files.tables.cells import listed
from holdshort.study.choosing import Chosen
from holdshort.study.entries import withdraw
from holdshort.study.exclusions import Exclusion, unmatched
from holdshort_base.errors import InputError


def exclude(
    study: PathLike = ".",
    subject: str | None = None,
    *,
    reason: str | None = None,
    game: str | None = None,
    undo: bool = False,
) -> dict[str, Any]:
    """Exclude a subject, or one `game` of theirs, and return the exclusions in force. With no subject, only list.

    `study` is the study's folder, a folder of recordings, or one recording, which then needs no subject.
    """
    place = Path(study)
    chosen, game = Chosen.of(place, subject), game and game.strip()
    if undo:
        _undo(chosen, game)
    elif subject is not None or reason is not None or game is not None:
        _add(chosen, reason, game)
    whole = chosen if chosen.recording else Chosen(chosen.place, None, None, chosen.manifests)
    return {"exclusions": whole.rows(Exclusion), "warnings": unmatched(whole.standing(Exclusion))}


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
    for filed in meant:
        withdraw(filed)
