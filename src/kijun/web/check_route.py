"""/check: `kijun check` as JSON."""

import json
from collections.abc import Iterator
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from kijun.check.verdicts import NOTICE, CheckReport
from kijun.site.checking import Parameters, compare, single
from kijun.web import area_routes
from kijun.web.area_routes import AS_OF, LANG, in_language, in_query
from kijun.web.parameters import decode_form, read_body, text_of
from kijun.web.problems import Problem
from kijun.web.snapshot import CurrentSnapshot, Snapshot

router = APIRouter()
router.include_router(area_routes.router)

_FORM = "application/x-www-form-urlencoded"
_LONGEST_BODY = 65_536
# A JSON body may use the names of Python's `check`.
_PYTHON_NAMES = {"zones": "zone", "as_of": "as-of", "language": "lang"}

_PARAMETERS: list[dict[str, Any]] = [
    {
        "name": "area",
        "required": True,
        "description": "An area's seven-digit code, or its name",
        "schema": {"type": "string", "minLength": 1, "examples": ["3421500"]},
    },
    {
        "name": "values",
        "description": "One parameter for each value, named as for `kijun check`: `snowfall-12h=25`",
        "style": "form",
        "explode": True,
        "schema": {
            "type": "object",
            "additionalProperties": {"type": "string"},
            "examples": [{"mean-wind-speed": "22"}],
        },
    },
    {
        "name": "zone",
        "description": "Where the values are from: JMA's word (陸上), or land, sea, lowland or upland",
        "schema": {"type": "array", "items": {"type": "string"}, "examples": [["land"]]},
    },
    {
        "name": "date",
        "description": "The day of the values. It chooses the edition in force, and decides seasons",
        "schema": {"type": "string", "format": "date"},
    },
    {**AS_OF, "description": "Chooses the edition in force on that day, in place of `date` or today"},
    LANG,
]
_OPTIONS = [each["name"] for each in _PARAMETERS]
_BODY = {
    "type": "object",
    "required": ["area"],
    "properties": {
        each["name"]: {**each["schema"], "description": each["description"]} for each in _PARAMETERS
    }
    | {
        "values": {
            "type": "object",
            "description": "Named as for `kijun check`",
            "additionalProperties": {"type": ["string", "number", "boolean"]},
        }
    },
    "examples": [{"area": "3421500", "values": {"mean-wind-speed": 22}, "zone": ["land"]}],
}


@router.get(
    "/check",
    summary="Compare values with an area's criteria",
    description=NOTICE["en"],
    response_model=CheckReport,
    openapi_extra=in_query(_PARAMETERS),
)
def check(request: Request, snapshot: CurrentSnapshot) -> Response:
    return _check_response(decode_form(request.scope["query_string"]), snapshot)


@router.post(
    "/check",
    summary="Compare values, sent as JSON or as a form, with an area's criteria",
    description=f"A form has the parameters of GET. {NOTICE['en']}",
    response_model=CheckReport,
    openapi_extra={"requestBody": {"required": True, "content": {"application/json": {"schema": _BODY}}}},
)
async def check_body(request: Request, snapshot: CurrentSnapshot) -> Response:
    media_type = request.headers.get("content-type", _FORM).partition(";")[0].strip().lower()
    if media_type not in (_FORM, "application/json"):
        raise Problem(415, f"send application/json or {_FORM}")
    body = await read_body(request, snapshot.limits)
    if len(body) > _LONGEST_BODY:
        raise Problem(413, f"the request is too long: it may have {_LONGEST_BODY:,} bytes")
    # `curl -d` labels its body as a form even when it is JSON.
    if media_type == _FORM and not body.lstrip().startswith(b"{"):
        pairs = [(name, value) for name, values in decode_form(body).items() for value in values]
    else:
        pairs = _json_pairs(text_of(body))
    parameters = decode_form(request.scope["query_string"])
    for name, value in pairs:
        parameters.setdefault(name, []).append(value)
    return await run_in_threadpool(_check_response, parameters, snapshot)


def _json_pairs(text: str) -> list[tuple[str, str]]:
    """Turns a JSON body into the (name, value) pairs that a form would give.

    Numbers are kept as text, so that none is rounded. Objects are read as tuples of pairs, so that a name
    which is given twice is not silently reduced to its last value.
    """
    try:
        document = json.loads(
            text, object_pairs_hook=tuple, parse_float=str, parse_int=str, parse_constant=str
        )
        # This fails on half of a surrogate pair, which JSON allows and UTF-8 cannot hold.
        json.dumps(document, ensure_ascii=False).encode()
    except (ValueError, RecursionError) as error:
        raise Problem(400, f"the body is not JSON: {error}") from None
    if not isinstance(document, tuple):
        raise Problem(
            400, 'the body must be an object, as in {"area": "3421500", "values": {"visibility": 80}}'
        )
    return [pair for name, value in document if value is not None for pair in _pairs_of_member(name, value)]


def _pairs_of_member(name: str, value: object) -> Iterator[tuple[str, str]]:
    name = _PYTHON_NAMES.get(name, name)
    if name == "values":
        if not isinstance(value, tuple):
            raise Problem(400, 'values must be an object, as in {"visibility": 80}')
        if options := [key for key, _ in value if key in _OPTIONS]:
            raise Problem(400, f"{options[0]} is no value: give it beside values")
        yield from ((key, _as_form_value(key, each)) for key, each in value)
    else:
        yield from (
            (name, _as_form_value(name, each)) for each in (value if isinstance(value, list) else [value])
        )


def _as_form_value(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str):
        raise Problem(400, f"{name[:50]!r} must be a text, a number, true or false")
    return value


def _check_response(parameters: Parameters, snapshot: Snapshot) -> Response:
    with in_language(parameters) as language:
        if not (area := single(parameters, "area")):
            raise Problem(400, "name an area, as in check?area=3421500&mean-wind-speed=22")
        given = {name: values for name, values in parameters.items() if name not in ("area", "lang")}
        return JSONResponse(compare(snapshot.catalog, area, given, language).to_json())
