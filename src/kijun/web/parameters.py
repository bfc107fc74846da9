"""Reads parameters and bodies strictly: decoded once, as UTF-8, and never more than the limit."""

import asyncio
from urllib.parse import parse_qs

from starlette.requests import Request

from kijun.engine.limits import Limits
from kijun.web.problems import Problem

_BODY_SECONDS = 30
_MOST_PARAMETERS = 5000


def request_size(limits: Limits) -> int:
    """The most bytes that a URL or a form needs: percent-encoding triples a query."""
    return 3 * limits.max_query_size + 16_384


def decode_form(data: bytes) -> dict[str, list[str]]:
    try:
        return parse_qs(
            text_of(data), keep_blank_values=True, errors="strict", max_num_fields=_MOST_PARAMETERS
        )
    except UnicodeDecodeError:
        raise Problem(400, "the parameters are not UTF-8") from None
    except ValueError:
        raise Problem(400, f"there are more than {_MOST_PARAMETERS:,} parameters") from None


def text_of(data: bytes) -> str:
    try:
        return data.decode().removeprefix("\ufeff")
    except UnicodeDecodeError:
        raise Problem(400, "the request is not UTF-8") from None


async def read_body(request: Request, limits: Limits) -> bytes:
    body = bytearray()
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > request_size(limits):
                    raise Problem(
                        413, f"the request is too long: a query may have {limits.max_query_size:,} bytes"
                    )
    except TimeoutError:
        raise Problem(408, f"the request's body took more than {_BODY_SECONDS} seconds to arrive") from None
    return bytes(body)
