"""What keeps the server to its own page: other sites in the same browser can send it requests too."""

from __future__ import annotations

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

ADDRESS = "127.0.0.1"
MOST_BYTES = 7 * 2**20  # of a request: a file that is opened, and the drawing that it replaces
_HEADERS = {
    # Plotly writes its styles inline, and its pictures as data.
    "content-security-policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "cache-control": "no-cache",
}


class Guard:
    """Refuses a request that is for another host, from another origin, or too large, before it is read."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (ADDRESS, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope["method"], Headers(scope=scope))
        await (PlainTextResponse(*refusal) if refusal else self._app)(scope, receive, send_guarded)

    def _refusal(self, method: str, headers: Headers) -> tuple[str, int] | None:
        host = headers.get("host", "").lower()
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return "fibersec answers only requests from its own page on this machine.", 403
        if method in ("GET", "HEAD"):
            return None
        # Another site cannot send this type without asking first, and it is never allowed.
        if headers.get("content-type", "").partition(";")[0].strip() != "application/json":
            return "Send application/json.", 415
        if "transfer-encoding" in headers or not headers.get("content-length", "").isdecimal():
            return "State the request's length.", 411
        if int(headers["content-length"]) > MOST_BYTES:
            return f"The request is over {MOST_BYTES // 2**20} MB.", 413
        return None
