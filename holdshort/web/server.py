"""The web server of the console and the monitor, on 127.0.0.1 alone."""

import asyncio
import secrets
import socket
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

import uvicorn
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from game.ui import theme
from holdshort.web.guard import Guard
from holdshort_base.errors import InputError, in_words

USUAL_PORT = 8765
PAGE = Path(__file__).with_name("page")
# Stated here, since Windows looks types up in its registry, where a script is often plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".otf": "font/otf"}


class Served(TypedDict):
    """What `console` and `monitor` return."""

    url: str
    folder: str
    warnings: list[str]


def as_json(content: object, status: int = 200) -> Response:
    return Response(to_json(content, inf_nan_mode="null"), status, media_type="application/json")


def serve(
    page: str,
    routes: Sequence[Route],
    folder: Path,
    *,
    warnings: Sequence[str] = (),
    port: int | None,
    on_start: Callable[[Served], None] | None,
    stop: threading.Event | None,
) -> Served:
    """Serve until Ctrl+C or `stop`. `on_start` hears the result, with its `url`, once the port is listening."""
    token = secrets.token_urlsafe(24)
    files = {"/": PAGE / page, "/regular.otf": theme.REGULAR, "/bold.otf": theme.BOLD}
    files |= {f"/{path.name}": path for path in PAGE.rglob("*") if path.suffix in (".css", ".js")}

    async def own_file(request: Request) -> Response:
        path = files[request.scope["path"]]
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    app = Starlette(
        routes=[*(Route(address, own_file) for address in files), *routes],
        exception_handlers={InputError: _refuse, OSError: _refuse, Exception: _apologise},
    )
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        url = f"http://127.0.0.1:{port}/?token={token}"
        told = Served(url=url, folder=str(folder), warnings=list(warnings))
        config = uvicorn.Config(
            Guard(app, port, token, files),
            interface="asgi3",
            ws="none",
            lifespan="off",
            proxy_headers=False,
            access_log=False,
            log_config=None,
            timeout_graceful_shutdown=2,
        )
        with suppress(KeyboardInterrupt):
            if on_start:
                on_start(told)
            # In a thread of its own, as the caller's may already run an event loop: a notebook's does.
            server = uvicorn.Server(config)
            thread = threading.Thread(target=asyncio.run, args=[server.serve([listener])], daemon=True)
            thread.start()
            try:
                while thread.is_alive() and not (stop or threading.Event()).wait(0.2):
                    pass
            finally:
                server.should_exit = True
                thread.join()
    return told


def _listen(port: int | None) -> socket.socket:
    if not 0 <= (port or 0) <= 65535:
        raise InputError(f"--port must lie between 0 and 65535; {port} does not.")
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(
            f"Port {port} cannot be used ({error.strerror}). Choose another, or leave --port out."
        ) from None


def _refuse(_: Request, error: Exception) -> Response:
    assert isinstance(error, InputError | OSError)
    return as_json({"error": in_words(error)}, 400)


def _apologise(_: Request, error: Exception) -> Response:
    return as_json({"error": f"Holdshort itself failed ({error!r}). The window that started it has the details."}, 500)
