"""The server: on loopback only, behind a token that is new each time."""

import secrets
import socket

import uvicorn

from cli.workbench.api import Api
from cli.workbench.guard import Guard
from cli.workbench.opening import Bench
from evaluation.errors import InputError

_HOST = "127.0.0.1"


class Server(uvicorn.Server):
    """It listens from the start, so a browser may be sent to `address` before `run`."""

    def __init__(self, bench: Bench, port: int = 0) -> None:
        try:
            self.listener = socket.create_server((_HOST, port))
        except OSError as error:
            raise InputError(f"{port} cannot be used: {error.strerror}", "--port") from None
        # Accepted sockets inherit this. Without it, an answer's body waits 40 ms behind its headers.
        self.listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        token, port = secrets.token_urlsafe(24), self.listener.getsockname()[1]
        self.address = f"http://{_HOST}:{port}/{token}/"
        app = Guard(Api(bench).application(token), token, port)
        quiet = {"log_config": None, "access_log": False, "server_header": False, "proxy_headers": False}
        super().__init__(
            uvicorn.Config(app, ws="none", lifespan="off", timeout_graceful_shutdown=2, **quiet)  # type: ignore[arg-type]
        )
