"""Reads parameters and bodies strictly: decoded once, as UTF-8, and never more than the limit."""

import asyncio
from urllib.parse import unquote_to_bytes

from starlette.requests import Request

from kijun.query.limits import QueryLimits
from kijun.web.problems import Problem

_BODY_SECONDS = 30
_MOST_PARAMETERS = 5000


def _body_size(limits: QueryLimits) -> int:
    """The most bytes that a form needs: percent-encoding triples a query."""
    return 3 * limits.max_query_size + 16_384


def decode_form(data: bytes) -> dict[str, list[str]]:
    if data.count(b"&") >= _MOST_PARAMETERS:
        raise Problem(400, f"there are more than {_MOST_PARAMETERS:,} parameters")
    parameters: dict[str, list[str]] = {}
    for field in filter(None, data.split(b"&")):
        name, _, value = field.replace(b"+", b" ").partition(b"=")
        parameters.setdefault(text_of(_unquoted(name)), []).append(text_of(_unquoted(value)))
    return parameters


def _unquoted(data: bytes) -> bytes:
    """Decodes percent escapes, faster than urllib, whose loop takes longer than a small query.

    Each `%41` is rewritten as Python's own escape for that byte, so that a codec written in C decodes them
    all. urllib is left to handle a stray `%`.
    """
    try:
        return data.replace(b"\\", b"\\\\").replace(b"%", b"\\x").decode("unicode_escape").encode("latin-1")
    except UnicodeDecodeError:
        return unquote_to_bytes(data)


def text_of(data: bytes) -> str:
    try:
        return data.decode().removeprefix("\ufeff")
    except UnicodeDecodeError:
        raise Problem(400, "the request is not UTF-8") from None


async def read_body(request: Request, limits: QueryLimits) -> bytes:
    body = bytearray()
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > _body_size(limits):
                    raise Problem(
                        413, f"the request is too long: a query may have {limits.max_query_size:,} bytes"
                    )
    except TimeoutError:
        raise Problem(408, f"the request's body took more than {_BODY_SECONDS} seconds to arrive") from None
    return bytes(body)
