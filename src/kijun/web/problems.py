"""Reports every error as RFC 9457 problem details. A route just raises a `Problem` or a KijunError."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from kijun.errors import AreaError, DatasetError, KijunError, StoreError
from kijun.query.limits import NotWritable, QueryTooCostly, QueryTooLong, TimedOut, Unavailable

PROBLEM_JSON = "application/problem+json"
RETRY_AFTER_SECONDS = 2

# The first that fits applies. Any other KijunError is the request's fault.
_STATUSES = (
    (QueryTooLong, 413),
    (QueryTooCostly, 422),
    (NotWritable, 406),
    (AreaError, 404),
    (TimedOut, 504),
    (Unavailable, 503),
    (StoreError, 502),
    (DatasetError, 503),
)


class ProblemDetails(BaseModel):
    """The body of every error."""

    title: str
    status: int
    detail: str


_SCHEMA = ProblemDetails.model_json_schema()
# For the OpenAPI description of every route.
PROBLEM_RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {"description": description, "content": {PROBLEM_JSON: {"schema": _SCHEMA}}}
    for status, description in (("4XX", "The request is refused"), ("5XX", "No whole answer can be given"))
}


class Problem(HTTPException):
    """`Problem(404, "no such area")` ends a request with that status and sentence."""


def status_of(error: KijunError) -> int:
    return next((status for kind, status in _STATUSES if isinstance(error, kind)), 400)


def problem_response(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    fields = dict(ProblemDetails(title=HTTPStatus(status).phrase, status=status, detail=detail))
    body = json.dumps(fields, ensure_ascii=False).encode(errors="replace") + b"\n"
    response = Response(body, status, headers, PROBLEM_JSON)
    response.headers["Cache-Control"] = "no-store"
    if status == 503:
        response.headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
    return response


def error_response(error: HTTPException | KijunError) -> Response:
    if isinstance(error, HTTPException):
        if error.status_code == 405 and not isinstance(error, Problem):
            # The router's own refusal, which does not know that every route takes HEAD and OPTIONS.
            return problem_response(
                405, "this address is read-only: use GET", {"Allow": "GET, HEAD, OPTIONS"}
            )
        return problem_response(error.status_code, error.detail, error.headers)
    return problem_response(status_of(error), str(error))


def install_handlers(app: FastAPI) -> None:
    @app.exception_handler(HTTPException)
    @app.exception_handler(KijunError)
    async def expected(request: Request, error: HTTPException | KijunError) -> Response:
        return error_response(error)

    @app.exception_handler(RequestValidationError)
    async def invalid(request: Request, error: RequestValidationError) -> Response:
        causes = (f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
        return problem_response(400, "; ".join(causes))
