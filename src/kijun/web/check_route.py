"""/check: `kijun check` as JSON."""

from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from kijun.check.verdicts import NOTICE, CheckReport
from kijun.site.checking import compare, single
from kijun.site.links import LANGUAGES
from kijun.web.parameters import decode_form
from kijun.web.problems import Problem
from kijun.web.snapshot import CurrentSnapshot

router = APIRouter()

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
        "description": "Decides seasons that have dates",
        "schema": {"type": "string", "format": "date"},
    },
    {
        "name": "as-of",
        "description": "Chooses the edition in force on that day, in place of the latest",
        "schema": {"type": "string", "format": "date"},
    },
    {
        "name": "lang",
        "description": "The language of the reasons",
        "schema": {"type": "string", "enum": [*LANGUAGES], "default": "en"},
    },
]


@router.get(
    "/check",
    summary="Compare values with an area's criteria",
    description=NOTICE["en"],
    response_model=CheckReport,
    openapi_extra={"parameters": [{"in": "query", **parameter} for parameter in _PARAMETERS]},
)
def check(request: Request, snapshot: CurrentSnapshot) -> Response:
    parameters = decode_form(request.scope["query_string"])
    area, language = single(parameters, "area"), single(parameters, "lang") or "en"
    if not area:
        raise Problem(400, "name an area, as in check?area=3421500&mean-wind-speed=22")
    if language not in LANGUAGES:
        raise Problem(400, f"lang must be {' or '.join(LANGUAGES)}")
    given = {name: values for name, values in parameters.items() if name not in ("area", "lang")}
    return JSONResponse(compare(snapshot.catalog, area, given, language).to_json())
