"""Lets in only requests that come from this server's own page."""

from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_UPLOAD_BYTES = 50_000_000
MOST_REQUEST_BYTES = 2_000_000
_HEADERS = {
    "cache-control": "no-store",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "cross-origin-resource-policy": "same-origin",
}


class Guard:
    """The token is the first part of every path. The Host check defeats a name that resolves to loopback."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{host}:{port}".removesuffix(":80") for host in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if refusal := self._refusal(scope):
            app = JSONResponse({"error": refusal[1]}, refusal[0], {"connection": "close"})
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers, path = Headers(scope=scope), scope["path"]
        if (host := headers.get("host")) not in self._hosts:
            return 403, "this server answers only at 127.0.0.1"
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "this server answers only its own page"
        if not compare_digest(path[1:].partition("/")[0].encode(errors="replace"), self._token):
            return 403, "open the whole address that mmal edit printed"
        if "transfer-encoding" in headers:
            return 411, "a request must state its length"
        most = MOST_UPLOAD_BYTES if path.endswith("/api/upload") else MOST_REQUEST_BYTES
        if int(headers.get("content-length", 0)) > most:
            return 413, f"that is larger than the limit of {most // 1_000_000} MB"
        return None
