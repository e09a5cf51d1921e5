"""What commands print: results on standard output, warnings on standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import TypeVar, cast

import typer

Result = TypeVar("Result", bound=Mapping[str, object])


def emit(result: Result, as_json: bool, show: Callable[[Result], None]) -> None:
    """Print a command's result and its `warnings`, and exit with 1 if its `ok` is false."""
    if as_json:
        print(json.dumps(_finite(result), indent=1))
    else:
        show(result)
    for warning in cast(Iterable[str], result.get("warnings", ())):
        warn(warning)
    if not result.get("ok", True):
        raise typer.Exit(1)


@cache
def warn(message: str) -> None:
    """Each warning is printed once, though a command may give it early and again in its result."""
    print(f"Warning: {message}", file=sys.stderr, flush=True)


def answer_to(question: str) -> str:
    """Empty if there is no more input."""
    print(f"{question} ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip() if sys.stdin else ""


def agrees(question: str) -> bool:
    return answer_to(f"{question} [y/N]").casefold() in ("y", "yes", "j", "ja")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns. No cell is ever cut short or read as markup."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(len(row[column]) for row in cells) for column in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    print(f"\n{title}")
    for first, *rest in cells:
        aligned = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        print("  ".join([first.ljust(widths[0]), *aligned]).rstrip())


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _finite(value: object) -> object:
    """JSON has no NaN or infinity: they become null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
