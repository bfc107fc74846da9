"""Gives every route CORS, security headers, an ETag, compression and HEAD.

It is written as plain ASGI, because Starlette's middleware classes would take longer than a small query.
"""

import asyncio
import gzip
import hashlib
import logging

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kijun.web.negotiation import weighted
from kijun.web.problems import problem_response

_log = logging.getLogger("kijun")

# Each of these is added unless the route has set that header itself.
_DEFAULT_HEADERS = (
    (b"access-control-allow-origin", b"*"),
    (b"access-control-expose-headers", b"*"),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
    (b"content-security-policy", b"object-src 'none'; base-uri 'none'"),
    (b"cache-control", b"no-cache"),
    (b"vary", b"Accept, Accept-Encoding"),
)
_PREFLIGHT = {
    "Allow": "GET, HEAD, POST, OPTIONS",
    "Access-Control-Allow-Methods": "GET, HEAD, POST, OPTIONS",
    "Access-Control-Allow-Headers": "*, Authorization",
    "Access-Control-Max-Age": "86400",
}
_TEXTUAL = ("text/", "json", "xml", "javascript", "n-triples")
_WORTH_COMPRESSING = 1024
# Work on a larger body leaves the event loop, so that it holds up no other request.
_WORTH_A_THREAD = 256 * 1024


class CommonHttpBehaviour:
    """Answers OPTIONS, runs HEAD as GET, completes each response, and turns a crash into a 500."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        reply = _HeldResponse(scope, send)
        app = Response(status_code=204, headers=_PREFLIGHT) if scope["method"] == "OPTIONS" else self._app
        if scope["method"] == "HEAD":
            scope = {**scope, "method": "GET"}
        try:
            await app(scope, receive, reply.send)
        except ClientDisconnect:
            return
        except asyncio.CancelledError:
            # Uvicorn cancels what is still running when the time allowed for a shutdown is up.
            if not reply.started:
                await problem_response(503, "the server is shutting down")(scope, receive, reply.send)
        except Exception:
            if reply.cut_short:
                return
            if reply.started:
                raise
            _log.exception("failed to answer %r", scope["path"])
            await problem_response(500, "the server failed; its log says why")(scope, receive, reply.send)


class _BodyNotWanted(Exception):
    """Stops a route from reading a whole file for a HEAD or a 304."""


class _HeldResponse:
    """Holds a response's headers back until its body starts, since the ETag and the encoding depend on it."""

    def __init__(self, scope: Scope, send: Send) -> None:
        self._method = scope["method"]
        self._request = Headers(scope=scope)
        self._send = send
        self._start: Message = {}
        self.started = False
        self.cut_short = False

    async def send(self, message: Message) -> None:
        if self.started:
            await self._send(message)
        elif message["type"] == "http.response.start":
            self._start = message
        else:
            await self._begin(message.get("body", b""), message.get("more_body", False))

    async def _begin(self, body: bytes, more: bool) -> None:
        status = self._start["status"]
        headers = with_defaults(self._start.get("headers", []))
        if status == 200 and not more:
            if len(body) > _WORTH_A_THREAD:
                body = await run_in_threadpool(self._add_etag_and_compress, headers, body)
            else:
                body = self._add_etag_and_compress(headers, body)
        if status == 200 and self._is_unchanged(headers):
            status = 304
            for name in ("content-length", "content-type", "content-encoding"):
                del headers[name]
        wanted = status != 304 and self._method != "HEAD"
        self.started = True
        await self._send({"type": "http.response.start", "status": status, "headers": headers.raw})
        await self._send(
            {"type": "http.response.body", "body": body if wanted else b"", "more_body": more and wanted}
        )
        if more and not wanted:
            self.cut_short = True
            raise _BodyNotWanted

    def _add_etag_and_compress(self, headers: MutableHeaders, body: bytes) -> bytes:
        if self._method != "POST" and "etag" not in headers:
            # Weak, because the compressed and the plain body share it.
            headers["etag"] = f'W/"{hashlib.sha256(body).hexdigest()[:32]}"'
        if len(body) >= _WORTH_COMPRESSING and self._may_compress(headers):
            body = gzip.compress(body, compresslevel=1, mtime=0)
            headers["content-encoding"] = "gzip"
            headers["content-length"] = str(len(body))
        return body

    def _may_compress(self, headers: MutableHeaders) -> bool:
        # A range counts bytes of the plain file, so what offers ranges stays plain.
        if "content-encoding" in headers or "accept-ranges" in headers:
            return False
        media_type = headers.get("content-type", "")
        codings = dict(weighted(",".join(self._request.getlist("accept-encoding"))))
        return codings.get("gzip", codings.get("*", 0)) > 0 and any(mark in media_type for mark in _TEXTUAL)

    def _is_unchanged(self, headers: MutableHeaders) -> bool:
        """RFC 9110, section 13.1.2: If-None-Match compares weakly."""
        known = ",".join(self._request.getlist("if-none-match"))
        if not known or self._method == "POST" or "etag" not in headers:
            return False
        tags = {tag.strip().removeprefix("W/") for tag in known.split(",")}
        return "*" in tags or headers["etag"].removeprefix("W/") in tags


def with_defaults(raw: list[tuple[bytes, bytes]]) -> MutableHeaders:
    """Adds the default headers to a route's own, and merges its Vary with the default one."""
    given = {name for name, _ in raw}
    headers = MutableHeaders(raw=[*raw, *(pair for pair in _DEFAULT_HEADERS if pair[0] not in given)])
    if b"vary" in given:
        varies = (name.strip() for line in headers.getlist("vary") for name in line.split(","))
        headers["vary"] = ", ".join(dict.fromkeys(["Accept", "Accept-Encoding", *varies]))
    return headers
