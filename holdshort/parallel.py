"""Long work: a progress bar, and several processes where they pay."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from holdshort_base.parts import trust

Result = TypeVar("Result")
listeners: list[Callable[[str, int, int], None]] = []  # Each hears the work's title, the calls done, and all.
_WORTH_PROCESSES_S = 8.0  # Starting them, with their imports, costs a few seconds.
_FIRST_LOOK_S = 1.0


def run_all(
    function: Callable[..., Result], calls: Sequence[tuple[Any, ...]], title: str, jobs: int = 0
) -> list[Result]:
    """The result of each call, in order. `jobs` 0 starts alone, and brings in every core if much is left."""
    results = _told(_results(function, calls, jobs), title, len(calls))
    if len(calls) < 2 or not (sys.stderr and sys.stderr.isatty()):
        return list(results)
    from rich.console import Console
    from rich.progress import track

    console = Console(stderr=True)  # It is drawn only between calls, or it would wipe the answer to a question.
    return list(track(results, title, total=len(calls), console=console, transient=True, auto_refresh=False))


def _told(results: Iterator[Result], title: str, total: int) -> Iterator[Result]:
    for done in range(total + 1):
        for listener in listeners:
            listener(title, done, total)
        yield from islice(results, 1)


def _results(function: Callable[..., Result], calls: Sequence[tuple[Any, ...]], jobs: int) -> Iterator[Result]:
    start_s, done = time.perf_counter(), 0
    while done < len(calls) and (jobs <= 1 or len(calls) == 1):
        spent_s, left = time.perf_counter() - start_s, len(calls) - done
        if not jobs and done and left > 1 and spent_s > _FIRST_LOOK_S and spent_s / done * left > _WORTH_PROCESSES_S:
            break
        yield function(*calls[done])
        done += 1
    if done < len(calls):
        from joblib import Parallel, delayed, parallel_config

        with parallel_config("loky", inner_max_num_threads=1):
            parallel = Parallel(jobs or -1, return_as="generator", max_nbytes=None)
            for result, unasked in parallel(delayed(_in_a_worker)(function, call) for call in calls[done:]):
                trust.unasked.extend(unasked)
                yield result


def _in_a_worker(function: Callable[..., Result], call: tuple[object, ...]) -> tuple[Result, list[str]]:
    trust.unasked.clear()
    return function(*call), trust.unasked
