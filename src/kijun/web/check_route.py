"""/check: `kijun check` as JSON."""

import json
from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import Field, WithJsonSchema

from kijun.check import verdicts
from kijun.check.verdicts import NOTICE, CheckReport, collect
from kijun.site.checking import Parameters, single
from kijun.web import area_routes
from kijun.web.parameters import decode_form, read_body, text_of
from kijun.web.problems import Problem
from kijun.web.snapshot import CurrentSnapshot, Snapshot, current_snapshot
from kijun.web.typed_routes import Day, Language, RouteParameters, StrictRoute

router = APIRouter(route_class=StrictRoute)
router.include_router(area_routes.router)

_FORM = "application/x-www-form-urlencoded"
_LONGEST_BODY = 65_536
# A JSON body may use the names of Python's `check`.
_PYTHON_NAMES = {"zones": "zone", "as_of": "as-of", "language": "lang"}

# A number or a boolean reaches the model as text, so that no number is rounded on the way.
_Value = Annotated[
    str, WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number"}, {"type": "boolean"}]})
]


class CheckParameters(RouteParameters):
    """An area, and the values to compare with its criteria."""

    area: str = Field(
        min_length=1, description="An area's seven-digit code, or its name", examples=["3421500"]
    )
    values: dict[str, _Value] = Field(
        {},
        description="Named as for `kijun check`. In a URL or a form, each is a parameter: `snowfall-12h=25`",
        examples=[{"mean-wind-speed": "22"}],
    )
    zone: list[str] = Field(
        [],
        description="Where the values are from: JMA's word (陸上), or land, sea, lowland or upland",
        examples=[["land"]],
    )
    date: Day = Field(
        None, description="The day of the values. It chooses the edition in force, and decides seasons"
    )
    as_of: Day = Field(
        None,
        alias="as-of",
        description="Chooses the edition in force on that day, in place of `date` or today",
    )
    lang: Language = "en"

    @classmethod
    async def read(cls, request: Request) -> Parameters:
        posted = await _posted_pairs(request) if request.method == "POST" else []
        given = decode_form(request.scope["query_string"])
        for name, value in posted:
            given.setdefault(name, []).append(value)
        return given

    @classmethod
    def to_fields(cls, given: Parameters) -> dict[str, Any]:
        """Takes every parameter that is not one of the other fields as a value to check."""
        if not single(given, "area"):
            raise Problem(400, "name an area, as in check?area=3421500&mean-wind-speed=22")
        options = {name: given[name] for name in cls.names() if name in given and name != "values"}
        values = collect((name, value) for name in given if name not in options for value in given[name])
        return super().to_fields(options) | {"values": values}


@router.get(
    "/check",
    summary="Compare values with an area's criteria",
    description=NOTICE["en"],
    response_model=CheckReport,
)
def check(snapshot: CurrentSnapshot, parameters: Annotated[CheckParameters, Query()]) -> Response:
    return _check_response(parameters, snapshot)


@router.post(
    "/check",
    summary="Compare values, sent as JSON or as a form, with an area's criteria",
    description=f"A form has the parameters of GET. {NOTICE['en']}",
    response_model=CheckReport,
)
def check_body(snapshot: CurrentSnapshot, parameters: Annotated[CheckParameters, Body()]) -> Response:
    return _check_response(parameters, snapshot)


async def _posted_pairs(request: Request) -> list[tuple[str, str]]:
    media_type = request.headers.get("content-type", _FORM).partition(";")[0].strip().lower()
    if media_type not in (_FORM, "application/json"):
        raise Problem(415, f"send application/json or {_FORM}")
    snapshot = await current_snapshot(request)
    body = await read_body(request, snapshot.limits)
    if len(body) > _LONGEST_BODY:
        raise Problem(413, f"the request is too long: it may have {_LONGEST_BODY:,} bytes")
    # `curl -d` labels its body as a form even when it is JSON.
    if media_type == _FORM and not body.lstrip().startswith(b"{"):
        return [(name, value) for name, values in decode_form(body).items() for value in values]
    return _json_pairs(text_of(body))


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
        if options := [key for key, _ in value if key in CheckParameters.names()]:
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


def _check_response(parameters: CheckParameters, snapshot: Snapshot) -> Response:
    report = verdicts.check(
        snapshot.catalog,
        parameters.area,
        parameters.values,
        zones=parameters.zone,
        date=parameters.date,
        as_of=parameters.as_of,
        language=parameters.lang,
    )
    return JSONResponse(report.to_json())
