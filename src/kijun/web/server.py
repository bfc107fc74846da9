"""Listens on a socket, and runs the application until a signal stops it."""

import os
import socket
import sys
from importlib.util import find_spec
from typing import Any

import uvicorn
from starlette.types import ASGIApp

from kijun.engine.limits import Limits
from kijun.errors import KijunError
from kijun.web.parameters import request_size

# How long requests in flight may go on after SIGINT or SIGTERM.
_SHUTDOWN_SECONDS = 5


def bind(host: str, port: int) -> socket.socket:
    """Claims the port at once, so that the address is known, and a clash found, before any loading."""
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        # asyncio sets TCP_NODELAY only on a socket that names its protocol.
        listener = socket.socket(family, kind, protocol)
    except (OSError, UnicodeError) as error:
        raise KijunError(f"cannot listen on {host!r}: {error}") from None
    try:
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen(2048)
    except OSError as error:
        listener.close()
        cause = os.strerror(error.errno or 0).lower()
        raise KijunError(
            f"cannot listen on {host} port {port}: {cause}. Choose another with --host or --port."
        ) from None
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(app: ASGIApp, listener: socket.socket, limits: Limits) -> None:
    config = uvicorn.Config(
        app,
        http=_http_protocol(request_size(limits)),
        ws="none",
        lifespan="off",
        log_level="error",
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
        h11_max_incomplete_event_size=request_size(limits),
    )
    uvicorn.Server(config).run([listener])


def _http_protocol(most: int) -> Any:
    """The fast parser where it is installed. Unlike h11, it would keep a request's head of any length."""
    if not find_spec("httptools"):
        return "h11"
    from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

    class Bounded(HttpToolsProtocol):
        _head: int | None = 0

        def data_received(self, data: bytes) -> None:
            if self._head is not None:
                self._head += len(data)
            super().data_received(data)
            if self._head is not None and self._head > most and not self.transport.is_closing():
                self.send_400_response("The request's URL and headers are too long.")

        def on_headers_complete(self) -> None:
            self._head = None
            super().on_headers_complete()

        def on_message_complete(self) -> None:
            self._head = 0
            super().on_message_complete()

    return Bounded
