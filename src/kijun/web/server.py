"""Listens on a socket, and runs the application until a signal stops it."""

import socket
import sys
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

import uvicorn
from starlette.types import ASGIApp

from kijun.errors import KijunError

# How long requests in flight may go on after SIGINT or SIGTERM.
_SHUTDOWN_SECONDS = 5
# WSAEADDRINUSE, which Windows words as "only one usage of each socket address is normally permitted".
_WINDOWS_PORT_TAKEN = 10048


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
        cause = (error.strerror or str(error)).rstrip(".").lower()
        cause = "address already in use" if error.errno == _WINDOWS_PORT_TAKEN else cause
        raise KijunError(
            f"cannot listen on {host} port {port}: {cause}. Choose another with --host or --port."
        ) from None
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def own_addresses(address: str, host: str) -> set[str]:
    """Every way to write the server's own `address`: by number, by the name `host`, or as localhost."""
    parts = urlsplit(address)
    names = {parts.netloc.rpartition(":")[0], host.lower()}
    if parts.hostname in ("127.0.0.1", "::1"):
        names.add("localhost")
    ports = [f":{parts.port}", ""] if parts.port == 80 else [f":{parts.port}"]
    return {f"http://{name}{port}/" for name in names for port in ports}


def run(app: ASGIApp, listener: socket.socket) -> None:
    config = uvicorn.Config(
        app,
        http=_http_protocol(),
        ws="none",
        lifespan="off",
        log_level="error",
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    uvicorn.Server(config).run([listener])


def _http_protocol() -> Any:
    if not find_spec("httptools"):
        return "h11"
    from kijun.web.http_parser import BoundedProtocol

    return BoundedProtocol
