"""Links to other government data, with the national register."""

import pytest

from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from kijun.readers.reference import read_register
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES, synthetic

pytestmark = pytest.mark.slow

PART, WARD = "2020201", "3410100"


@pytest.fixture(scope="module")
def ask(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("links")
    areas = {area.key: area for area in read_register(shared / "reference").areas}
    for area in (areas[PART], areas[WARD]):
        names = ("大田市\t", f"{area.name}\t"), ("大田市に", f"{area.name}に"), ("島根県", area.region.name)
        levels = ("区域\t西部", f"区域\t{area.subdivision.name}"), ("大田邑智地区", area.group.name)
        synthetic(folder / "in", "ohda", *names, *levels, name=f"synthetic-{area.key}.txt")
    build_dataset([folder / "in", TABLES["etajima"]], folder / "out", reference=shared / "reference")
    store = open_dataset(folder / "out").store
    return lambda pattern: bool(store.query(f"{SPARQL_PREFIXES} ASK {{ {pattern} }}"))


def test_a_whole_municipality(ask):
    assert ask("""?area kijun:code "3421500" ; kijun:standardArea sac:C34215 ; kijun:coversMunicipality ?town .
        ?town kijun:localGovernmentCode "342157" ; kijun:wikidata wd:Q865506 ; kijun:prefecture ?prefecture .
        ?prefecture kijun:localGovernmentCode "340006" ; kijun:standardArea sac:C34000 ; kijun:wikidata wd:Q617375""")


def test_a_part_is_within_its_municipality_and_is_not_it(ask):
    assert ask(
        f'?area kijun:code "{PART}" ; kijun:withinStandardArea sac:C20202 ; kijun:partOfMunicipality/rdfs:label "松本市"@ja'
    )
    assert not ask(f'?area kijun:code "{PART}" ; kijun:standardArea|kijun:coversMunicipality ?any')


def test_a_ward_has_its_own_code_and_its_citys(ask):
    assert ask(
        f'?area kijun:code "{WARD}" ; kijun:standardArea sac:C34101 ; kijun:wardOfMunicipality/kijun:standardArea sac:C34100'
    )


def test_nothing_is_the_same_as_anything(ask):
    assert not ask("?a owl:sameAs ?b")


def test_areas_have_outlines_and_stations_positions(ask):
    assert ask(
        '?area kijun:code "3421500" ; geo:hasGeometry/geo:asWKT ?wkt FILTER(STRSTARTS(STR(?wkt), "MULTIPOLYGON(((132."))'
    )
    assert ask(
        '?station rdfs:label "呉特別地域気象観測所"@ja ; kijun:amedasId "67511" ; wgs:lat 34.24 ; wgs:long 132.55'
    )


def test_a_station_of_another_region_is_left_unlinked(ask):
    assert ask('?station rdfs:label "浜田特別地域気象観測所"@ja')
    assert not ask('?station rdfs:label "浜田特別地域気象観測所"@ja ; kijun:amedasId ?number')
