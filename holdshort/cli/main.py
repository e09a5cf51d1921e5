"""The `holdshort` program: its commands, and how errors become messages and exit statuses."""

import io
import os
import sys
from functools import cache
from importlib import import_module
from typing import Annotated

import typer

from holdshort.cli.options import (
    Windowed,
)
from holdshort.version import __version__
from holdshort_base.errors import CheckFailed, InputError, in_words
from holdshort_base.parts import trust

# In the order of a study. Each module imports its command's work only when it runs, so that --help is quick.
COMMANDS = (
    "console", "demo", "init", "check", "power", "doctor", "preview", "play", "monitor", "control", "roster",
    "simulate", "amend", "exclude", "note", "withdraw", "calibrate", "replay", "explain", "report", "export", "stats",
    "regress", "physio", "classify", "attach", "streams", "stream", "detect",
)  # fmt: skip

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for _name in COMMANDS:
    app.command(_name)(getattr(import_module(f"holdshort.cli.{_name}"), _name))


@app.callback(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
def root(
    context: typer.Context,
    windowed: Windowed = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """An adaptive air-traffic touch game for human-factors research. With no command, play a short demo."""
    if version:
        print(f"holdshort {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        from holdshort.cli.play import play

        play(windowed=windowed)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy Windows code page lacks many letters.
    if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty():
        os.environ[trust.TERMINAL] = "1"
        trust.askers.append(cache(lambda question: typer.confirm(question, err=True)))  # A no holds for this run.
    try:
        app(prog_name="holdshort", windows_expand_args=False)  # Or a subject ID could be taken for a pattern.
    except (InputError, OSError) as error:
        print(f"Error: {in_words(error)}", file=sys.stderr)
        sys.exit(1 if isinstance(error, CheckFailed) else 2)
