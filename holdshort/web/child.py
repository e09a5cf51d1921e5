"""One job of the console, in a process that outlives it.

The request comes as a line on standard input. From then on the job speaks only to the files in its folder, whose lock
it holds for as long as it lives. So any console can follow it, and no two can run it at once.
"""

import json
import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypedDict

import holdshort
from game.recording.lock import lock
from holdshort.lab.priority import give_way
from holdshort_base.errors import InputError, in_words
from holdshort_base.parts.trust import CONSOLE

NEWS, OUTPUT = "news.jsonl", "output.txt"
STARTED, BUSY = "started", "busy"
ON_SCREEN = ("play", "doctor", "trial")


class Request(TypedDict):
    id: str
    function: str
    arguments: dict[str, object]
    about: Mapping[str, object]
    leave_out: Sequence[str]  # Keys of the result that the page does not need.


def main(folder: Path, request: Request) -> None:
    try:
        held = lock(folder)
    except InputError:
        print(BUSY)
        return
    with held, (folder / NEWS).open("w", encoding="utf-8", buffering=1) as news, (folder / OUTPUT).open("wb") as output:

        def tell(**content: object) -> None:
            news.write(json.dumps(content) + "\n")

        tell(id=request["id"], about=request["about"], began_unix_s=time.time())
        try:
            print(STARTED, flush=True)
        finally:  # The pipes close when the console dies, and writing to them would then be an error.
            os.dup2(output.fileno(), 1)
            os.dup2(output.fileno(), 2)
        try:
            result = _call(request["function"], request["arguments"], tell)
            tell(result={key: value for key, value in result.items() if key not in request["leave_out"]})
        except (InputError, OSError) as error:
            tell(error=in_words(error))


def _call(name: str, arguments: dict[str, object], tell: Callable[..., None]) -> Mapping[str, object]:
    from holdshort.parallel import listeners

    os.environ[CONSOLE] = str(Path.cwd())
    if name not in ON_SCREEN:
        give_way()
    if name == "play":
        arguments["on_warning"] = lambda warning: tell(warning=warning)
    listeners.append(lambda *progress: tell(progress=progress))
    function: Callable[..., Mapping[str, object]] = _OWN.get(name) or getattr(holdshort, name)
    return function(**arguments)


def _displays() -> dict[str, object]:
    """What `doctor` lists, without taking the screen."""
    from game.ui.window import start_video

    return {"displays": start_video()}


def _trial(
    protocol: str, block: str, condition: str | None, language: str, display: int, windowed: bool
) -> Mapping[str, object]:
    from holdshort.lab.trial import trial

    return trial(protocol, block, condition, language, display, windowed)


_OWN: dict[str, Callable[..., Mapping[str, object]]] = {"displays": _displays, "trial": _trial}

if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.stdin.readline()))
