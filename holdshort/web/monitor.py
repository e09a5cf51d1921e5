"""The page that can only watch."""

import threading
from collections.abc import Callable
from pathlib import Path

from starlette.routing import Route

from holdshort.files.arguments import PathLike
from holdshort.study.folder import recordings_in
from holdshort.web.server import Served, as_json, serve
from holdshort.web.watch import Watch
from holdshort_base.errors import InputError


def monitor(
    folder: PathLike = "recordings",
    *,
    port: int | None = None,
    on_start: Callable[[Served], None] | None = None,
    stop: threading.Event | None = None,
) -> Served:
    """Follow a recording, or the newest in a folder, on a page at 127.0.0.1, until Ctrl+C or `stop` is set.

    Args:
        folder: A recording, or the folder that `play` records in. It need not exist yet.
        port: The port to listen on; 0 takes any free one. By default 8765, or any free one if that is taken.
        on_start: Is given the result as soon as the page can be opened.
        stop: Ends the serving when it is set.

    Returns:
        url: The page's address, which holds its secret.
        folder: The folder that was followed.
        warnings: Says so if the folder did not exist at the start.
    """
    path = Path(folder)
    if path.is_file():
        raise InputError(f"{path}: this is a file. Give a recording, or a folder of recordings.")
    watch = Watch(path, lambda: recordings_in(path))
    warnings = [] if path.exists() else [f"{path} does not exist yet. The page waits for a session there."]
    routes = [Route("/state", lambda _: as_json(watch.state()))]
    return serve("monitor.html", routes, path, warnings=warnings, port=port, on_start=on_start, stop=stop)
