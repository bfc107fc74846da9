"""/api/areas: `kijun find` and `kijun show` as JSON."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response

from kijun.dataset.in_force import choose_edition
from kijun.dataset.resolver import LONGEST_NAME
from kijun.errors import KijunError
from kijun.flat import documents, workbook
from kijun.prose.phrases import LANGUAGES
from kijun.site.checking import Parameters, iso_day, single
from kijun.vocabulary import notices
from kijun.web.parameters import decode_form
from kijun.web.problems import Problem, status_of
from kijun.web.snapshot import CurrentSnapshot

router = APIRouter()

LANG = {
    "name": "lang",
    "description": "The language of plain words and of errors",
    "schema": {"type": "string", "enum": [*LANGUAGES], "default": "en"},
}
AS_OF = {
    "name": "as-of",
    "description": "Chooses the edition in force on that day, in place of today's",
    "schema": {"type": "string", "format": "date"},
}
_SEARCH: list[dict[str, Any]] = [
    {
        "name": "q",
        "description": "A code, a name in kanji, kana or romaji, or a prefecture",
        "schema": {"type": "string", "minLength": 1, "maxLength": LONGEST_NAME, "examples": ["江田島"]},
    },
    *(
        {
            "name": name,
            "description": "`lat` and `lon` together give a point, in degrees, in place of `q`",
            "schema": {"type": "number", "minimum": -most, "maximum": most},
        }
        for name, most in (("lat", 90), ("lon", 180))
    ),
    LANG,
]
_AREA: list[dict[str, Any]] = [
    {
        "name": "kind",
        "description": "Only these warning kinds (05), phenomena (wind) or tiers (advisory)",
        "schema": {"type": "array", "items": {"type": "string"}, "examples": [["05"]]},
    },
    AS_OF,
    LANG,
]


def in_query(parameters: list[dict[str, Any]]) -> dict[str, Any]:
    """Describes in OpenAPI the parameters that a route reads itself, more strictly than FastAPI would."""
    return {"parameters": [{"in": "query", **parameter} for parameter in parameters]}


@contextmanager
def in_language(parameters: Parameters) -> Iterator[str]:
    """Yields the language that `lang` asks for, and reports any error in the block in that language."""
    language = single(parameters, "lang") or "en"
    if language not in LANGUAGES:
        raise Problem(400, f"lang must be {' or '.join(sorted(LANGUAGES, reverse=True))}")
    try:
        yield language
    except KijunError as error:
        if error.text(language) == str(error):
            raise
        raise Problem(status_of(error), error.text(language)) from None


def _parameters(request: Request, known: list[dict[str, Any]]) -> Parameters:
    """Reads the URL's parameters. An unknown one is refused: ignoring it would answer another question."""
    parameters, names = decode_form(request.scope["query_string"]), [each["name"] for each in known]
    for name in parameters:
        if name not in names:
            raise Problem(400, f"there is no parameter {name[:50]!r} here: use {', '.join(names)}")
    return parameters


def _json(document: documents.AreaList | documents.AreaCriteria) -> Response:
    return Response(documents.json_text(document) + "\n", media_type="application/json")


@router.get("/api/areas.json", include_in_schema=False)
@router.get(
    "/api/areas",
    summary="Find areas by a text or a point; with neither, list all",
    response_model=documents.AreaList,
    openapi_extra=in_query(_SEARCH),
)
def areas(request: Request, snapshot: CurrentSnapshot) -> Response:
    parameters = _parameters(request, _SEARCH)
    with in_language(parameters) as language:
        text, lat, lon = (
            single(parameters, name) if name in parameters else None for name in ("q", "lat", "lon")
        )
        if text is None and lat is None and lon is None:
            return _json(documents.area_list(snapshot.catalog.areas()))
        return _json(documents.find(snapshot.catalog, text, lat, lon, language))


@router.get(
    "/api/areas/{code}",
    summary="An area's criteria",
    description=f"With `.xlsx` after the code, an Excel workbook of them all. {notices.DISCLAIMER['en']}",
    response_model=documents.AreaCriteria,
    openapi_extra=in_query(_AREA),
)
def area(
    request: Request,
    snapshot: CurrentSnapshot,
    code: Annotated[str, Path(description="The area's code, or its name", examples=["3421500"])],
) -> Response:
    parameters, catalog = _parameters(request, _AREA), snapshot.catalog
    with in_language(parameters) as language:
        kinds, as_of = (
            documents.chosen_kinds(parameters.get("kind", [])),
            iso_day(single(parameters, "as-of")),
        )
        found = catalog.find_area(code.removesuffix(".json").removesuffix(".xlsx"))
        chosen = choose_edition(catalog, found, as_of=as_of)
    edition = chosen.edition
    if code.endswith(".xlsx"):
        name = {"Content-Disposition": f'attachment; filename="kijun-{edition.area.key}.xlsx"'}
        return Response(workbook.area_workbook(edition, catalog.iris), 200, name, workbook.MEDIA_TYPE)
    return _json(documents.area_document(catalog, edition, language, kinds, chosen))
