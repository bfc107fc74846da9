"""Which page is at which path. A path has no leading slash and no suffix."""

import re
from collections.abc import Iterator

from kijun import vocabulary
from kijun.query.examples import named_queries
from kijun.site.checking import Parameters
from kijun.site.content import SiteContent
from kijun.site.pages.annexes import GridsPage, MeshPage
from kijun.site.pages.area import AreaPage, TablePage
from kijun.site.pages.base import Page
from kijun.site.pages.changes import ChangesPage, changes_paths
from kijun.site.pages.compare import ComparePage
from kijun.site.pages.dataset import DatasetPage, HomePage
from kijun.site.pages.kinds import KindPage, KindsPage, chosen_prefecture
from kijun.site.pages.places import AreasPage, PlacePage
from kijun.site.pages.query import QueryPage
from kijun.site.pages.rivers import RIVER_CLASSES, RiverPage
from kijun.site.pages.vocabulary import OntologyPage, ShapesPage, version_paths
from kijun.vocabulary.namespaces import KIJUN

WELL_KNOWN = ".well-known/void"
BACKDROP = "map.svg"

_NONE: Parameters = {}
_PLACES = {
    "region": KIJUN.ForecastRegion,
    "subdivision": KIJUN.PrimarySubdivision,
    "group": KIJUN.MunicipalityGroup,
    "office": KIJUN.Office,
    "municipality": KIJUN.Municipality,
    "prefecture": KIJUN.Prefecture,
    "station": KIJUN.Station,
}
# Only these characters reach an IRI, and so a query.
_RESOURCE = re.compile("id(?:/[0-9a-z-]{1,60}){2,3}")


def find_page(content: SiteContent, path: str, parameters: Parameters = _NONE) -> Page | None:
    match path.split("/"):
        case [""]:
            return HomePage(content)
        case ["dataset"] | [".well-known", "void"]:
            return DatasetPage(content)
        case ["areas"]:
            return AreasPage(content)
        case ["kinds"]:
            return KindsPage()
        case ["kinds", code, *words] if code in vocabulary.kinds():
            return KindPage.find(content, vocabulary.kinds()[code], [*chosen_prefecture(parameters), *words])
        case ["compare"]:
            return ComparePage.of_names(content, parameters.get("area", []))
        case ["compare", key] if group := [
            each for each in content.areas().values() if each.group.key == key
        ]:
            return ComparePage(content, group)
        case ["changes", *words]:
            return ChangesPage.find(content, words)
        case ["query"]:
            return QueryPage(content.format)
        case ["query", name] if example := content.examples.get(name, named_queries().get(name)):
            return QueryPage(content.format, example.text)
        case ["def", *_] if path in ("def", *version_paths()):
            return OntologyPage(content, path)
        case ["shapes"]:
            return ShapesPage()
        case ["id", *words] if _RESOURCE.fullmatch(path):
            return _resource(content, words)
    return None


def _resource(content: SiteContent, words: list[str]) -> Page | None:
    catalog = content.catalog
    match words:
        case ["area", key] if area := catalog.area(key):
            return AreaPage(content, content.current_edition(area))
        case ["table" | "grid" as level, key, day] if area := catalog.area(key):
            if as_of := {str(each): each for each in catalog.dates(area)}.get(day):
                if level == "grid":
                    return GridsPage.find(content, area, as_of)
                return TablePage(content, catalog.edition(area, as_of))
        case ["mesh", square] if re.fullmatch("[0-9]{6}", square):
            return MeshPage.find(content, square)
        case [level, key] if level in RIVER_CLASSES:
            return RiverPage.find(content, level, key)
        case [level, key] if level in _PLACES:
            return PlacePage.find(content, level, key)
    return None


def all_paths(content: SiteContent) -> Iterator[str]:
    """Every page of the site, but for each page's own `paths_below`."""
    yield from ("", "areas", "kinds", "query", "dataset", "def", *version_paths(), "shapes")
    yield from (f"kinds/{code}" for code in vocabulary.kinds())
    yield from (f"compare/{key}" for key in sorted({area.group.key for area in content.areas().values()}))
    yield from (f"query/{name}" for name in content.examples)
    yield from changes_paths(content)
    patterns = (
        *(
            f"?node a {cls}"
            for cls in (KIJUN.WarningArea, *(_PLACES | RIVER_CLASSES).values(), KIJUN.GridCell)
        ),
        *(f"GRAPH ?node {{ ?node a {cls} }}" for cls in (KIJUN.CriteriaTable, KIJUN.GridSet)),
    )
    for pattern in patterns:
        rows = content.catalog.source.select(f"SELECT ?node WHERE {{ {pattern} }}")
        yield from sorted(
            {row["node"].value.removeprefix(content.iris.base).partition("#")[0] for row in rows}
        )
