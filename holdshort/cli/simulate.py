"""`holdshort simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import holdshort
from holdshort.cli.figures import show_games
from holdshort.cli.options import (
    AsJson,
    Assist,
    Condition,
    Jobs,
    Language,
    ModelFile,
    PlayersSeed,
    Protocol,
    RecordingsFolder,
    Trigger,
    flag,
    option,
)
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.commands.simulate import SimulateResult


def simulate(
    protocol: Protocol = "workload",
    subjects: Annotated[int, option("N", "How many players.")] = 12,
    seed: PlayersSeed = 1,
    model: ModelFile = None,
    assist: Assist = None,
    trigger: Trigger = None,
    condition: Condition = None,
    player: Annotated[
        str,
        option("MANNER", "usual, hurried, learning, tiring, resting, leaning, misunderstanding, complacent or blind."),
    ] = "usual",
    out: RecordingsFolder = Path("simulated"),
    sensors: Annotated[bool, flag("--sensors", "Give each player a synthetic pulse and skin conductance.")] = False,
    yoke: Annotated[Path | None, option("DIR", "Recordings whose help is repeated, one for each player.")] = None,
    language: Language = None,
    jobs: Jobs = 0,
    as_json: AsJson = False,
) -> None:
    """Record simulated players, through the real engine."""
    result = holdshort.simulate(
        protocol, subjects=subjects, seed=seed, model=model, assist=assist, out=out, sensors=sensors, yoke=yoke,
        language=language, jobs=jobs, condition=condition, trigger=trigger, player=player,
    )  # fmt: skip
    emit(result, as_json, _show)


def _show(result: "SimulateResult") -> None:
    print(f"Recorded {len(result['recordings'])} simulated players in {result['out']}. {result['note']}")
    show_games("Means over players", result["recordings"])
