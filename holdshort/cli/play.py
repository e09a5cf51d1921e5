"""`holdshort play`."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import holdshort
from holdshort.cli.figures import show_games
from holdshort.cli.options import (
    DESIGNS,
    AsJson,
    Assist,
    BvpStream,
    Condition,
    Display,
    EdaStream,
    EdaUnit,
    Language,
    ModelFile,
    Network,
    Pilot,
    RecordingsFolder,
    Trigger,
    Windowed,
    flag,
    option,
)
from holdshort.cli.output import agrees, answer_to, emit, warn
from holdshort.cli.preview import describe

if TYPE_CHECKING:
    from holdshort.commands.play import PlayResult
    from holdshort.lab.amending import Decision
    from holdshort.lab.cautions import Preview

_DECISIONS: "dict[Decision, str]" = {
    "back": "Go back to the files as the last subject had them. Your edits are kept aside.",
    "together": "Analyse together with the earlier subjects, as after mending a typo.",
    "apart": "Analyse apart, as a new version of the study.",
}


def play(
    protocol: Annotated[
        str | None, typer.Argument(help=f"A TOML file, or {DESIGNS}. With --resume, a recording.")
    ] = None,
    subject: Annotated[str | None, option("ID", "Who is playing.")] = None,
    model: ModelFile = None,
    assist: Assist = None,
    trigger: Trigger = None,
    condition: Condition = None,
    out: RecordingsFolder = Path("recordings"),
    seed: Annotated[int | None, option("N", "Fixes the traffic and random orders. Default: a new one.")] = None,
    windowed: Windowed = False,
    size: Annotated[str | None, option("WxH", "Play in a window of this size.")] = None,
    display: Display = 1,
    language: Language = None,
    palette: Annotated[str | None, option("NAME", "standard or accessible. Default: the protocol's.")] = None,
    note: Annotated[str, option("TEXT", "A remark to keep with the recording.")] = "",
    order: Annotated[
        int | None, option("N", "The row of the counterbalanced order, from 1. Default: the next.")
    ] = None,
    yoke: Annotated[
        Path | None, option("RECORDING", "Give this partner's help and order; of a folder, the next free one.")
    ] = None,
    resume: Annotated[bool, flag("--resume", "Go on after a crash or a quit, from the interrupted block.")] = False,
    bvp: BvpStream = None,
    eda: EdaStream = None,
    eda_unit: EdaUnit = None,
    sensor_check: Annotated[bool, flag("--sensor-check/--no-sensor-check", "Require 95% of the samples first.")] = True,
    markers: Annotated[bool, flag("--markers", "Send LSL markers even with no sensor.")] = False,
    network: Network = False,
    pilot: Pilot = False,
    yes: Annotated[bool, flag("--yes", "Start without asking, whatever the cautions.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run a protocol for one subject. Escape pauses; Ctrl+Q ends the session."""
    at_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))
    result = holdshort.play(
        protocol, subject=subject, model=model, assist=assist, out=out, seed=seed, windowed=windowed, size=size,
        display=display, language=language, palette=palette, note=note, order=order, yoke=yoke, resume=resume,
        bvp=bvp, eda=eda, eda_unit=eda_unit, sensor_check=sensor_check, markers=markers, network=network,
        condition=condition, trigger=trigger, on_warning=warn,
        confirm=partial(_confirm, ask=not yes) if at_terminal else None,
        pilot=pilot, decide=_decide if at_terminal and not yes else None,
    )  # fmt: skip
    emit(result, as_json, _show)


def _confirm(session: "Preview", ask: bool) -> bool:
    print(describe(session), file=sys.stderr)
    return not (ask and session["cautions"]) or agrees("Start all the same?")


def _decide(session: "Preview") -> "tuple[Decision, str] | None":
    print("The design has changed since the last subject:", *session["changes"], sep="\n  ", file=sys.stderr)
    offered = {name[0]: name for name in _DECISIONS if name in session["decisions"]}
    print(*(f"[{key}] {_DECISIONS[name]}" for key, name in offered.items()), sep="\n", file=sys.stderr)
    if (decision := offered.get(answer_to("Which? Enter alone decides later.").casefold()[:1])) is None:
        return None
    reason = "" if decision == "back" else answer_to("Why? The report prints this.")
    return (decision, reason) if reason or decision == "back" else None


def _show(result: "PlayResult") -> None:
    source = f", playing {result['protocol_file']}" if "protocol_file" in result else ""
    print(f"Recorded {result['subject']} in {result['recording']}{source}.")
    if result["declined"]:
        print(
            "The subject declined consent, and the analyses only count that. `holdshort withdraw` erases the recording."
        )
    elif not result["complete"]:
        print(f'The session is unfinished. To go on: holdshort play --resume "{result["recording"]}"')
    show_games("Games of a simulated player" if result["simulated"] else "Games", [result])
