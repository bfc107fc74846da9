"""Uvicorn's fast HTTP parser, with the bounds that it lacks."""

import asyncio
import re
from typing import ClassVar

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from kijun.query.limits import MEBIBYTE

# httptools cannot parse a URL of over 64 KiB.
_MOST_HEAD_BYTES = 128 * 1024

_UPGRADE = re.compile(rb"\r\nupgrade:[^\r]*(?=\r)", re.IGNORECASE)


class BoundedProtocol(HttpToolsProtocol):
    """Hangs up on a client whose headers are too long or too slow, or who does not read its answer."""

    head_seconds = 30.0
    stall_seconds = 60.0
    most_unsent_bytes = 1024 * MEBIBYTE

    # The bytes that each slow reader is keeping in memory, the oldest first.
    _unsent: ClassVar[dict["BoundedProtocol", int]] = {}

    # The bytes of the head so far, or None while a body is being read.
    _head: int | None = 0
    _timer: asyncio.TimerHandle | None = None
    _stall_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._timer = self.loop.call_later(self.head_seconds, transport.close)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_timer()
        self._forget_unsent()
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

    def pause_writing(self) -> None:
        super().pause_writing()
        self._unsent[self] = self.transport.get_write_buffer_size()
        self._expect_progress(self._unsent[self] + 1)
        while sum(self._unsent.values()) > self.most_unsent_bytes and len(self._unsent) > 1:
            oldest = next(iter(self._unsent))
            oldest._forget_unsent()
            oldest.transport.abort()

    def resume_writing(self) -> None:
        self._forget_unsent()
        super().resume_writing()

    def _expect_progress(self, before: int) -> None:
        if (unsent := self.transport.get_write_buffer_size()) < before:
            self._stall_timer = self.loop.call_later(self.stall_seconds, self._expect_progress, unsent)
        else:
            self.transport.abort()

    def _forget_unsent(self) -> None:
        self._unsent.pop(self, None)
        if self._stall_timer:
            self._stall_timer.cancel()

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
