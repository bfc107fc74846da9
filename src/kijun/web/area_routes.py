"""/api/areas: `kijun find` and `kijun show` as JSON."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response
from pydantic import Field, WithJsonSchema

from kijun.dataset.in_force import choose_edition
from kijun.dataset.resolver import LONGEST_NAME
from kijun.flat import documents, workbook
from kijun.vocabulary import notices
from kijun.web.snapshot import CurrentSnapshot
from kijun.web.typed_routes import Absent, Day, Language, RouteParameters, StrictRoute

router = APIRouter(route_class=StrictRoute)

# These stay text, so that `documents.find` reads them and words their errors as it does for the command.
_Name = Annotated[str, WithJsonSchema({"type": "string", "minLength": 1, "maxLength": LONGEST_NAME})]
_Latitude = Annotated[str, WithJsonSchema({"type": "number", "minimum": -90, "maximum": 90})]
_Longitude = Annotated[str, WithJsonSchema({"type": "number", "minimum": -180, "maximum": 180})]
_POINT = "`lat` and `lon` together give a point, in degrees, in place of `q`"


class SearchParameters(RouteParameters):
    q: _Name | Absent = Field(
        None, description="A code, a name in kanji, kana or romaji, or a prefecture", examples=["江田島"]
    )
    lat: _Latitude | Absent = Field(None, description=_POINT)
    lon: _Longitude | Absent = Field(None, description=_POINT)
    lang: Language = "en"


class AreaParameters(RouteParameters):
    kind: list[str] = Field(
        [],
        description="Only these warning kinds (05), phenomena (wind) or tiers (advisory)",
        examples=[["05"]],
    )
    as_of: Day = Field(
        None, alias="as-of", description="Chooses the edition in force on that day, in place of today's"
    )
    lang: Language = "en"


def _json(document: documents.AreaList | documents.AreaCriteria) -> Response:
    return Response(documents.json_text(document) + "\n", media_type="application/json")


@router.get("/api/areas.json", include_in_schema=False)
@router.get(
    "/api/areas",
    summary="Find areas by a text or a point; with neither, list all",
    response_model=documents.AreaList,
)
def areas(snapshot: CurrentSnapshot, parameters: Annotated[SearchParameters, Query()]) -> Response:
    if parameters.q is None and parameters.lat is None and parameters.lon is None:
        return _json(documents.area_list(snapshot.catalog.areas()))
    found = documents.find(snapshot.catalog, parameters.q, parameters.lat, parameters.lon, parameters.lang)
    return _json(found)


@router.get(
    "/api/areas/{code}",
    summary="An area's criteria",
    description=f"With `.xlsx` after the code, an Excel workbook of them all. {notices.DISCLAIMER['en']}",
    response_model=documents.AreaCriteria,
)
def area(
    snapshot: CurrentSnapshot,
    code: Annotated[str, Path(description="The area's code, or its name", examples=["3421500"])],
    parameters: Annotated[AreaParameters, Query()],
) -> Response:
    catalog = snapshot.catalog
    kinds = documents.chosen_kinds(parameters.kind)
    found = catalog.find_area(code.removesuffix(".json").removesuffix(".xlsx"))
    chosen = choose_edition(catalog, found, as_of=parameters.as_of)
    edition = chosen.edition
    if code.endswith(".xlsx"):
        name = {"Content-Disposition": f'attachment; filename="kijun-{edition.area.key}.xlsx"'}
        return Response(workbook.area_workbook(edition, catalog.iris), 200, name, workbook.MEDIA_TYPE)
    return _json(documents.area_document(catalog, edition, parameters.lang, kinds, chosen))
