"""Who may ask. Every page in the experimenter's browser, and every user of the machine, can reach a local port."""

import secrets
from collections.abc import Collection
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

FILES = "/files/"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; connect-src 'self'; img-src data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    port: int
    token: str
    public: Collection[str]  # The page's own files, which hold no data.

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await (self._refusal(Request(scope)) or self.app)(scope, receive, send_guarded)

    def _refusal(self, request: Request) -> PlainTextResponse | None:
        # Another site can give this address a name of its own, and so pass for the same origin.
        hosts = [host.lower() for host in request.headers.getlist("host")]
        if hosts not in ([f"127.0.0.1:{self.port}"], [f"localhost:{self.port}"]):
            return PlainTextResponse(f"Open http://127.0.0.1:{self.port}/", 403)
        if request.headers.getlist("origin") not in ([], [f"http://{hosts[0]}"]):
            return PlainTextResponse("Only Holdshort's own page may ask this.", 403)
        if request.method not in ("GET", "POST"):
            return PlainTextResponse("This method is not served.", 501)
        path = request.scope["path"]
        if path in self.public:
            return None
        given = request.headers.get("authorization", "").removeprefix("Bearer ")
        if path.startswith(FILES):  # A link can send no header.
            given = given or request.query_params.get("token", "")
        if not secrets.compare_digest(given.encode(errors="replace"), self.token.encode()):
            return PlainTextResponse("Open this page by its launcher, or by the whole address that was printed.", 403)
        return None
