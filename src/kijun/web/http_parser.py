"""Adds limits to Uvicorn's httptools parser, which by itself lets one client use unlimited memory.

It also accepts two things that real clients send: raw UTF-8 in a URL, and an offer to upgrade to HTTP/2.
"""

import asyncio
import re
from typing import ClassVar

from uvicorn.protocols.http.httptools_impl import STATUS_LINE, HttpToolsProtocol

from kijun.query.limits import MEBIBYTE
from kijun.web.middleware import with_defaults
from kijun.web.problems import problem_response

# httptools cannot parse a longer URL.
_MOST_URL_BYTES = 64 * 1024 - 1
_MOST_HEAD_BYTES = 128 * 1024
_MOST_DISCARDED_BYTES = 8 * MEBIBYTE

_UPGRADE = re.compile(rb"\r\nupgrade:[^\r]*(?=\r)", re.IGNORECASE)
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_TOO_LONG = "post a query that is too long for a URL, as application/sparql-query or as a form"


class BoundedProtocol(HttpToolsProtocol):
    """Hangs up on a client whose headers are too long or too slow, or who does not read its answer."""

    head_seconds = 30.0
    linger_seconds = 2.0
    stall_seconds = 60.0
    most_unsent_bytes = 1024 * MEBIBYTE

    # For each client that is slow to read, the bytes waiting in memory for it. The oldest comes first.
    _unsent: ClassVar[dict["BoundedProtocol", int]] = {}

    # How many bytes of the request line and headers have arrived. It is None while a body is being read.
    _head: int | None = 0
    _in_request_line = True
    _refused = False
    _discarded = 0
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
        if self._refused:
            self._discarded += len(data)
            if self._discarded > _MOST_DISCARDED_BYTES:
                self.transport.close()
            return
        if self._in_request_line:
            # curl sends Japanese as it was typed.
            line, end, rest = data.partition(b"\r\n")
            data = _NOT_ASCII.sub(lambda byte: b"%%%02X" % byte[0][0], line) + end + rest
            self._in_request_line = not end
        if self._head is not None:
            # Java's HttpClient offers HTTP/2 with every request, and httptools would then skip the body.
            head, gap, rest = data.partition(b"\r\n\r\n")
            data = _UPGRADE.sub(b"", head + gap) + rest
            self._head += len(data)
        super().data_received(data)
        if not self._head or self._refused or self.transport.is_closing():
            return
        if self._head > _MOST_HEAD_BYTES:
            self._refuse(431, f"the request's URL and headers are over {_MOST_HEAD_BYTES // 1024} KiB")
        elif not self._timer:
            self._timer = self.loop.call_later(self.head_seconds, self.transport.close)

    def on_url(self, url: bytes) -> None:
        super().on_url(url)
        if len(self.url) > _MOST_URL_BYTES:
            raise ValueError(_TOO_LONG)

    def send_400_response(self, msg: str) -> None:
        if len(getattr(self, "url", b"")) > _MOST_URL_BYTES:
            self._refuse(414, f"the URL is over 64 KiB: {_TOO_LONG}")
        else:
            self._refuse(400, "the request is not valid HTTP: percent-encode each space in its URL")

    def _refuse(self, status: int, detail: str) -> None:
        """Sends an error in the application's format, and closes the connection a little later.

        Closing while the client is still sending would reset the connection,
        and it might never see the error.
        """
        response = problem_response(status, detail, {"Connection": "close"})
        head = [b"%s: %s\r\n" % header for header in with_defaults(response.raw_headers).raw]
        self.transport.write(b"".join([STATUS_LINE[status], *head, b"\r\n", response.body]))
        self.transport.write_eof()
        self._refused = True
        self._stop_timer()
        self._timer = self.loop.call_later(self.linger_seconds, self.transport.close)

    def on_headers_complete(self) -> None:
        self._head = None
        self._in_request_line = False
        self._stop_timer()
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self._head = 0
        self._in_request_line = True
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
        """Drops the client if it has read nothing since `before` bytes were waiting. Otherwise checks
        again later.
        """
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
