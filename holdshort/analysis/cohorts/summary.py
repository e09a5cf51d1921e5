"""What happened in a recording, game by game."""

from typing import TypedDict, cast

from game.recording.recording import Recording
from holdshort.analysis.measures.games import GAME_MEASURES
from holdshort.analysis.measures.stretches import Game


class GameSummary(TypedDict):
    """The measures are those of `games.csv`, and are given for an unfinished game too."""

    block: str
    label: str
    completed: bool
    strokes: int
    assigned: int
    taken_over: int
    sum_energy: float
    mean_energy: float | None
    mean_delay_s: float | None
    mean_duration_s: float | None
    helped_s: float
    first_help_s: float | None


class RecordingSummary(TypedDict):
    recording: str  # Its folder.
    subject: str
    protocol: str
    condition: str | None
    assist: str
    simulated: bool
    complete: bool
    declined: bool
    resumes: int
    games: list[GameSummary]


def summarise(recording: Recording) -> RecordingSummary:
    manifest, plan = recording.manifest, recording.manifest.plan
    return {
        "recording": str(recording.folder),
        "subject": manifest.subject,
        "protocol": plan.protocol,
        "condition": plan.condition,
        "assist": plan.assist,
        "simulated": manifest.simulated,
        "complete": recording.complete,
        "declined": recording.declined,
        "resumes": sum(played.superseded for played in recording.attempts),
        "games": [_summary(Game(played, plan)) for played in recording.blocks if played.block.kind == "game"],
    }


def _summary(game: Game) -> GameSummary:
    played, wanted = game.played, GameSummary.__annotations__
    measures = {m.name: m.compute(game) for m in GAME_MEASURES if m.compute and m.name in wanted}
    about = {"block": played.block.name, "label": played.block.label, "completed": played.completed}
    return cast(GameSummary, about | measures)
