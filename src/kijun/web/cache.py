"""Repeats a response that was made before.

A build never changes, but the edition in force can change at midnight in Japan. So a response is repeated
only for the same build on the same day.
"""

from collections import OrderedDict
from collections.abc import Hashable

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kijun.dataset.in_force import today
from kijun.query.limits import MEBIBYTE
from kijun.web.snapshot import SNAPSHOT

# A query may call NOW() or RAND(), a download is already a file, and /health must really ask the store.
_UNCACHED_PATHS = ("/sparql", "/query", "/dumps/", "/health")
_HEADERS_IN_KEY = (b"accept", b"accept-language", b"host")
_OVERHEAD_BYTES = 2048


class ResponseCache:
    """Holds whole answers to GET, up to `mebibytes` in all, and drops the least recently used."""

    def __init__(self, app: ASGIApp, mebibytes: int) -> None:
        self._app = app
        self._capacity = mebibytes * MEBIBYTE
        self._used = 0
        self._kept: OrderedDict[Hashable, tuple[Message, Message, int]] = OrderedDict()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Nothing from an external store is cached, since it may go down or be reloaded at any time.
        if (
            scope["method"] != "GET"
            or scope["path"].startswith(_UNCACHED_PATHS)
            or not scope[SNAPSHOT]().files
        ):
            await self._app(scope, receive, send)
            return
        headers = tuple(header for header in scope["headers"] if header[0] in _HEADERS_IN_KEY)
        key = (scope[SNAPSHOT]().files, today(), scope["path"], scope["query_string"], headers)
        if kept := self._kept.get(key):
            self._kept.move_to_end(key)
            await send(kept[0])
            await send(kept[1])
            return
        sent: list[Message] = []

        async def record(message: Message) -> None:
            if len(sent) < 2:
                sent.append(message)
            await send(message)

        await self._app(scope, receive, record)
        if len(sent) == 2 and sent[0]["status"] == 200 and not sent[1].get("more_body"):
            self._keep(key, *sent)

    def _keep(self, key: Hashable, start: Message, body: Message) -> None:
        size = len(body.get("body", b"")) + len(repr(key)) + _OVERHEAD_BYTES
        if size > self._capacity // 8 or key in self._kept:
            return
        self._kept[key] = start, body, size
        self._used += size
        while self._used > self._capacity:
            self._used -= self._kept.popitem(last=False)[1][2]
