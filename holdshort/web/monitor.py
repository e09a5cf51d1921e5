"""The page that can only watch."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.routing import Route

from holdshort.files.arguments import PathLike
from holdshort.lab.subjects import recordings_under
from holdshort.web.server import as_json, serve
from holdshort.web.watch import Watch
from holdshort_base.errors import InputError


def monitor(
    folder: PathLike = "recordings",
    *,
    port: int | None = None,
    on_start: Callable[[dict[str, Any]], None] | None = None,
    stop: threading.Event | None = None,
) -> dict[str, Any]:
    """Follow a recording, or the newest in a folder, on a page at 127.0.0.1, until Ctrl+C or `stop` is set."""
    path = Path(folder)
    if path.is_file():
        raise InputError(f"{path}: this is a file. Give a recording, or a folder of recordings.")
    watch = Watch(path, lambda: recordings_under(path, depth=1))
    warnings = [] if path.exists() else [f"{path} does not exist yet. The page waits for a session there."]
    routes, result = [Route("/state", lambda _: as_json(watch.state()))], {"folder": str(path), "warnings": warnings}
    return serve("monitor.html", routes, result, port=port, on_start=on_start, stop=stop)
