"""Says which page is at which path. A path has no leading slash and no suffix: "id/area/3421500".

The server calls `find_page` for each request. An export calls it for each of `all_paths`.
"""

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
from kijun.site.pages.register import REGISTER_PATH, NoTablePage, RegisterPage
from kijun.site.pages.rivers import RIVER_CLASSES, RiverPage
from kijun.site.pages.user_data import find_user_page, user_paths
from kijun.site.pages.vocabulary import OntologyPage, ShapesPage, version_paths
from kijun.vocabulary.namespaces import KIJUN

WELL_KNOWN = ".well-known/void"
BACKDROP = "map.svg"

_NO_PARAMETERS: Parameters = {}
# The class of each kind of place, by the word after `id/` in its IRI.
_PLACES = {
    "region": KIJUN.ForecastRegion,
    "subdivision": KIJUN.PrimarySubdivision,
    "group": KIJUN.MunicipalityGroup,
    "office": KIJUN.Office,
    "municipality": KIJUN.Municipality,
    "prefecture": KIJUN.Prefecture,
    "station": KIJUN.Station,
}
# A resource's path becomes an IRI inside a SPARQL query, so it may hold only these harmless characters.
_RESOURCE = re.compile("id(?:/[0-9a-z-]{1,60}){2,3}")


def find_page(content: SiteContent, path: str, parameters: Parameters = _NO_PARAMETERS) -> Page | None:
    """The page at a path, or None if there is none. `parameters` are those of the query string."""
    match path.split("/"):
        case ["kinds", *words]:
            return _kinds_page(content, words, parameters)
        case ["compare", *words]:
            return _compare_page(content, words, parameters)
        case ["changes", *words]:
            return ChangesPage.find(content, words)
        case ["query", *words]:
            return _query_page(content, words)
        case ["id", "data", *words]:
            return find_user_page(content, words)
        case ["id", *words] if _RESOURCE.fullmatch(path):
            return _resource(content, words)
    return _single_page(content, path)


def _single_page(content: SiteContent, path: str) -> Page | None:
    if path == "":
        return HomePage(content)
    if path in ("dataset", WELL_KNOWN):
        return DatasetPage(content)
    if path == "areas":
        return AreasPage(content)
    if path == REGISTER_PATH:
        return RegisterPage.find(content)
    if path == "shapes":
        return ShapesPage()
    if path == "def" or path in version_paths():
        return OntologyPage(content, path)
    return None


def _kinds_page(content: SiteContent, words: list[str], parameters: Parameters) -> Page | None:
    if not words:
        return KindsPage()
    kind = vocabulary.kinds().get(words[0])
    if kind is None:
        return None
    return KindPage.find(content, kind, [*chosen_prefecture(parameters), *words[1:]])


def _compare_page(content: SiteContent, words: list[str], parameters: Parameters) -> Page | None:
    """Compares the areas that `?area=` names, or those of the municipality group in the path."""
    if not words:
        return ComparePage.of_names(content, parameters.get("area", []))
    group = [area for area in content.areas().values() if [area.group.key] == words]
    return ComparePage(content, group) if group else None


def _query_page(content: SiteContent, words: list[str]) -> Page | None:
    match words:
        case []:
            return QueryPage(content.format)
        case [name] if example := content.examples.get(name, named_queries().get(name)):
            return QueryPage(content.format, example.text)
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
            return PlacePage.find(content, level, key) or NoTablePage.find(content, level, key)
        case ["area", key]:
            return NoTablePage.find(content, "area", key)
    return None


def all_paths(content: SiteContent) -> Iterator[str]:
    """The path of every page, except those that a page lists itself in `paths_below`."""
    yield from ("", "areas", "kinds", "query", "dataset", "def", *version_paths(), "shapes")
    yield from (f"kinds/{code}" for code in vocabulary.kinds())
    yield from (f"compare/{key}" for key in sorted({area.group.key for area in content.areas().values()}))
    yield from (f"query/{name}" for name in content.examples)
    yield from changes_paths(content)
    if content.catalog.areas_without_table():
        yield REGISTER_PATH
    yield from user_paths(content)
    for cls in (KIJUN.WarningArea, *_PLACES.values(), *RIVER_CLASSES.values(), KIJUN.GridCell):
        # A place with no table is in the register's graph. One above areas of both sorts is in both.
        in_register = f"GRAPH {content.iris.register()} {{ ?node a {cls} }}"
        yield from _paths_of(content, f"{{ ?node a {cls} }} UNION {{ {in_register} }}")
    # Each edition of a table, and each set of annex values, is a named graph.
    for cls in (KIJUN.CriteriaTable, KIJUN.GridSet):
        yield from _paths_of(content, f"GRAPH ?node {{ ?node a {cls} }}")


def _paths_of(content: SiteContent, pattern: str) -> list[str]:
    """The pages that describe each ?node of a SPARQL pattern. Nodes that differ in fragment share one."""
    rows = content.catalog.source.select(f"SELECT ?node WHERE {{ {pattern} }}")
    return sorted({row["node"].value.removeprefix(content.iris.base).partition("#")[0] for row in rows})
