"""Uvicorn's fast HTTP parser, with the bounds that it lacks."""

import asyncio
import re

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

# httptools cannot parse a URL of over 64 KiB.
_MOST_HEAD_BYTES = 128 * 1024

_UPGRADE = re.compile(rb"\r\nupgrade:[^\r]*(?=\r)", re.IGNORECASE)


class BoundedProtocol(HttpToolsProtocol):
    """Hangs up on a request whose URL and headers are too long, or too long in coming."""

    head_seconds = 30.0

    # The bytes of the head so far, or None while a body is being read.
    _head: int | None = 0
    _timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._timer = self.loop.call_later(self.head_seconds, transport.close)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_timer()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._head is not None:
            # Java's HttpClient offers HTTP/2 with every request, and httptools would then skip the body.
            head, gap, rest = data.partition(b"\r\n\r\n")
            data = _UPGRADE.sub(b"", head + gap) + rest
            self._head += len(data)
        super().data_received(data)
        if not self._head or self.transport.is_closing():
            return
        if self._head > _MOST_HEAD_BYTES:
            self.send_400_response("The request's URL and headers are too long: use POST.")
        elif not self._timer:
            self._timer = self.loop.call_later(self.head_seconds, self.transport.close)

    def on_headers_complete(self) -> None:
        self._head = None
        self._stop_timer()
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self._head = 0
        super().on_message_complete()

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
