"""Each example query, against values read from JMA's tables."""

import csv
import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qs

import pytest
from pyoxigraph import QueryResultsFormat, RdfFormat, Store

import kijun
from benchmarks.country import Town, write_register, write_tables
from kijun import resources
from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from kijun.model.areas import local_government_code
from kijun.query.examples import named_queries
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES, synthetic
from tests.web.mocks import mock

FUJISATO, HIROGAWA, OHDA, ETAJIMA, GOTO = "0534600", "3036200", "3220500", "3421500", "4221100"
SAC, WD = "http://data.e-stat.go.jp/lod/sac/", "http://www.wikidata.org/entity/"
HIROSHIMA = [
    ("呉特別地域気象観測所", "67511"),
    ("広島地方気象台", "67437"),
    ("福山特別地域気象観測所", "67401"),
]

# fmt: off
EXPECTED = {
    "storm-warning-wind": ("zone value", [("陸上", "20"), ("海上", "25")]),
    "lowest-snow-thresholds": ("name zone cm", [
        ("五島市", None, "10"), ("広川町", "平地", "15"), ("江田島市", None, "20"), ("大田市", "平地", "25"),
        ("広川町", "山地", "30"), ("藤里町", "平野部", "35"), ("大田市", "山沿い", "35"), ("藤里町", "山沿い", "50"),
    ]),
    "land-and-sea-wind": ("code land sea", [
        (FUJISATO, "18", None), (HIROGAWA, "20", "25"), (OHDA, "20", "25"), (ETAJIMA, "20", "25"), (GOTO, "20", "20"),
    ]),
    "advisory-to-warning-gap": ("code advisory warning gap", [
        (GOTO, "2.5", "6", "3.5"), (HIROGAWA, "3", "6", "3"), (OHDA, "3", "6", "3"), (ETAJIMA, "1.5", "2.5", "1"),
    ]),
    "lead-times": ("kind minHours maxHours areas", [
        ("レベル４土砂災害危険警報", None, "2", "5"), ("レベル３土砂災害警報", "3", "6", "5"),
        ("レベル４高潮危険警報", "6", None, "4"), ("レベル３高潮警報", "12", None, "4"), ("レベル２高潮注意報", "18", None, "4"),
    ]),
    "blank-criteria": ("kind areas", [
        ("融雪注意報", "4"), ("着氷注意報", "3"), ("波浪警報", "1"), ("レベル３高潮警報", "1"), ("波浪注意報", "1"),
        ("レベル２高潮注意報", "1"), ("なだれ注意報", "1"), ("波浪特別警報", "1"), ("レベル５高潮特別警報", "1"),
        ("レベル４高潮危険警報", "1"),
    ]),
    "station-criteria": ("code kind value station amedas", [
        (FUJISATO, "低温注意報", "-7", "秋田地方気象台", "32402"), (FUJISATO, "低温注意報", "-5", "秋田地方気象台", "32402"),
        (HIROGAWA, "なだれ注意報", "10", "高野山(アメダス)", "65061"),
        (OHDA, "なだれ注意報", "8", "浜田特別地域気象観測所", "68376"), (OHDA, "低温注意報", "-4", "浜田特別地域気象観測所", "68376"),
        *[(ETAJIMA, *row, *station) for row in (("なだれ注意報", "10"), ("低温注意報", "-4"), ("霜注意報", "4")) for station in HIROSHIMA],
    ]),
    "areas-per-office": ("office areas", [(f"{city}地方気象台", "1") for city in ("和歌山", "広島", "松江", "秋田", "長崎")]),
    "frost-temperatures": ("code celsius", [(FUJISATO, "2"), (HIROGAWA, "3"), (OHDA, "3"), (ETAJIMA, "4"), (GOTO, "4")]),
    "snow-by-zone-class": ("class thresholds least most", [("lowland", "3", "15", "35"), ("upland", "3", "30", "50")]),
    "government-links": ("localGovernmentCode wholeMunicipality eStat wikidata", [
        ("053465", "yes", f"{SAC}C05346", f"{WD}Q1206039"), ("303623", "yes", f"{SAC}C30362", f"{WD}Q1345650"),
        ("322059", "yes", f"{SAC}C32205", f"{WD}Q384796"), ("342157", "yes", f"{SAC}C34215", f"{WD}Q865506"),
        ("422118", "yes", f"{SAC}C42211", f"{WD}Q201659"),
    ]),
    "vague-thresholds": ("code quantity value vagueTo", [
        *[(FUJISATO, f"{which}-temperature-anomaly", "-4", "-5") for which in ("max", "mean", "min")],
        (FUJISATO, "min-temperature", "2", None),
    ]),
    "editions": ("code asOf", [(code, "2026-05-28") for code in (FUJISATO, HIROGAWA, OHDA, ETAJIMA, GOTO)]),
    "winter-cold": ("code value sufficientAlone", [
        (FUJISATO, "-7", "true"), (FUJISATO, "-5", "false"), (ETAJIMA, "-4", "true"), (GOTO, "-3", "true"),
    ]),
    "prefecture-average": ("prefecture areas average", [
        ("秋田県", "1", "18"), *[(name, "1", "20") for name in ("和歌山県", "島根県", "広島県", "長崎県")],
    ]),
    "criterion-history": ("asOf text value", [("2026-05-28", "海上 25m/s", "25"), ("2026-05-28", "陸上 20m/s", "20")]),
    "criteria-met": ("kind", [("暴風警報",), ("強風注意報",), ("低温注意報",)]),
    "area-at-point": ("code inOutline", [(ETAJIMA, "false")]),
    "e-stat-municipalities": ("eStat areas least", [
        (f"{SAC}C05346", "1", "18"), *[(f"{SAC}C{code[:5]}", "1", "20") for code in (HIROGAWA, OHDA, ETAJIMA, GOTO)],
    ]),
}
# fmt: on


def answer(dataset, name, columns):
    rows = dataset.select(named_queries()[name].text)
    return [tuple(row[column].value if column in row else None for column in columns.split()) for row in rows]


@pytest.mark.parametrize("name", EXPECTED)
def test_answer(dataset, name):
    columns, rows = EXPECTED[name]
    assert answer(dataset, name, columns) == rows


def test_town_criteria_follow_the_table(dataset):
    rows = answer(dataset, "town-criteria", "kind status text")
    assert rows[0][0] == "レベル５大雨特別警報"
    assert ("乾燥注意報", "Structured", "最小湿度35%で実効湿度65%") in rows
    assert [kind for kind, status, _ in rows if status == "Blank"] == ["融雪注意報", "着氷注意報"]
    assert all("氾濫" in kind and text.endswith("別紙3") for kind, _, text in rows[-4:])
    assert len({kind for kind, _, _ in rows}) == 37


def test_every_query_is_tested_and_asks_its_question_in_both_languages():
    assert set(named_queries()) == {*EXPECTED, "town-criteria"}
    for query in named_queries().values():
        assert query.question["en"].endswith("?") and query.question["ja"].endswith("。")


LAND_WIND = """SELECT ?area ?value { ?c kijun:area ?area ; kijun:warningKind/kijun:code "05" ;
    kijun:threshold [ kijun:appliesIn kijun:Land ; kijun:value ?value ] }"""


@pytest.mark.parametrize(
    ("query", "values"),
    [
        (LAND_WIND, {FUJISATO: 18, HIROGAWA: 20, OHDA: 20, ETAJIMA: 20, GOTO: 20}),
        (LAND_WIND.replace("Land", "Sea"), {HIROGAWA: 25, OHDA: 25, ETAJIMA: 25, GOTO: 20}),
        (
            LAND_WIND.replace("Land", "Lowland").replace("05", "06"),
            {FUJISATO: 35, HIROGAWA: 15, OHDA: 25, ETAJIMA: 20, GOTO: 10},
        ),
        (LAND_WIND.replace("Land", "Sea").replace("05", "07"), {HIROGAWA: 6, OHDA: 6, ETAJIMA: 2.5, GOTO: 6}),
    ],
)
def test_the_obvious_query_gives_each_town_once(dataset, query, values):
    rows = kijun.open_dataset(dataset.path).query(query)
    assert sorted((row.area[-7:], float(row.value)) for row in rows) == sorted(values.items())


def test_a_dataset_of_format_1_answers_every_released_example(tmp_path):
    old = open_dataset(shutil.copytree(Path(__file__).parents[1] / "dataset/formats/1", tmp_path / "old"))
    build_dataset([TABLES["etajima"]], tmp_path / "new")
    new = open_dataset(tmp_path / "new")
    assert len(named_queries(1)) == 15
    for name, example in named_queries(1).items():
        rows = new.select(named_queries()[name].text)
        without_doubt = [{key: row[key] for key in row if key != "inDoubt"} for row in rows]
        assert old.select(example.text) == without_doubt, name


def test_history_follows_a_series_through_reordered_rows(tmp_path):
    later = ("5月28日", "11月18日"), ("陸上 20m/s<br>海上 25m/s", "海上 25m/s<br>陸上 18m/s")
    files = [
        synthetic(tmp_path, "etajima"),
        synthetic(tmp_path, "etajima", *later, name="synthetic-later.txt"),
    ]
    build_dataset(files, tmp_path / "dataset")
    dataset = open_dataset(tmp_path / "dataset")
    history = {}
    for series, value in answer(dataset, "criterion-history", "series value"):
        history.setdefault(series, []).append(value)
    assert sorted(history.values()) == [["20", "18"], ["25", "25"]]


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """Synthetic: a city of eight wards, as 広島市 is, and a town. Only the town's outline holds the point."""
    folder = tmp_path_factory.mktemp("city")
    areas = [Town(f"348{number:02}00", 1, number) for number in (*range(1, 9), 20)]
    write_register(folder / "reference", areas)
    with (folder / "reference/areas.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    for row in rows[:8]:
        row |= {
            "extent": "ward",
            "municipality": "合成市",
            "local_government_code": local_government_code("34800"),
        }
    with (folder / "reference/areas.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([rows[0], *(row.values() for row in rows)])

    def square(code, west):
        ring = [[west, 34], [west + 0.4, 34], [west + 0.4, 34.4], [west, 34.4], [west, 34]]
        return {
            "type": "Feature",
            "properties": {"code": code},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }

    outlines = {
        "type": "FeatureCollection",
        "features": [square("3480100", 132.45), square("3482000", 132.05)],
    }
    (folder / "reference/boundaries.geojson").write_text(json.dumps(outlines))
    build_dataset(write_tables(folder / "tables", areas), folder / "dataset", reference=folder / "reference")
    return open_dataset(folder / "dataset")


@pytest.mark.slow
def test_a_point_finds_the_outline_that_holds_it(city):
    assert answer(city, "area-at-point", "code inOutline") == [("3482000", "true")]


def test_the_join_with_e_stat_counts_a_city_of_eight_wards_once(city, cli):
    """The stand-in has e-Stat's vocabulary and synthetic figures, with decoys for one sex and for a ward."""
    text = (resources.QUERIES / "federated/e-stat-population.rq").read_text(encoding="utf-8")
    census = "".join(re.findall("^PREFIX .*\n", text, re.MULTILINE))
    for code, sex, people in (
        ("34800", "all", 1000),
        ("34800", "male", 490),
        ("34801", "all", 90),
        ("34820", "all", 7),
    ):
        census += f"""[] qb:dataSet <http://data.e-stat.go.jp/lod/dataset/g00200521/d0003041389> ;
            sdmx-dimension:refArea [ dcterms:identifier "{code}" ] ; estat-measure:population {people} ;
            cd-dimension:sex cd-code:sex-{sex} ; cd-dimension:age cd-code:age-all ;
            cd-dimension:nationality cd-code:nationality-all ; census-dimension:area census-code:area-all ."""
    e_stat = Store()
    e_stat.load(census, RdfFormat.TURTLE)

    def reply(exchange):
        [query] = parse_qs(exchange.body.decode())["query"]
        exchange.reply(body=e_stat.query(query).serialize(format=QueryResultsFormat.JSON))

    def totals():
        with mock(reply) as theirs:
            query = text.replace("https://data.e-stat.go.jp/lod/sparql/alldata/query", theirs.url)
            options = ("--dataset", city.path, "--allow-service", theirs.url, "--format", "csv")
            rows = list(csv.DictReader(cli("query", query, *options)[1].splitlines()))
        assert theirs.hits == 1
        municipalities = sum(int(row["municipalities"]) for row in rows)
        return (
            municipalities,
            sum(int(row["people2010"]) for row in rows),
            "".join(row["unmatched"] for row in rows),
        )

    assert totals() == (2, 1007, "")
    e_stat.update('DELETE WHERE { ?area ?identifier "34820" }')
    assert totals() == (2, 1000, "34820")
    assert answer(city, "e-stat-municipalities", "eStat areas") == [
        (f"{SAC}C34800", "8"),
        (f"{SAC}C34820", "1"),
    ]


@pytest.mark.parametrize(
    ("trap", "remedy"),
    [
        ("?x { ?x kijun:value 20 }", "?x { ?x kijun:value ?value FILTER(?value = 20) }"),
        (
            "(GROUP_CONCAT(?v) AS ?x) { ?t kijun:value ?v }",
            "(GROUP_CONCAT(STR(?v)) AS ?x) { ?t kijun:value ?v }",
        ),
        ('?x { ?x rdfs:label "江田島市" }', '?x { ?x rdfs:label "江田島市"@ja }'),
        ("?x { ?x kijun:code 3421500 }", '?x { ?x kijun:code "3421500" }'),
    ],
)
def test_the_manuals_traps_are_real_and_so_are_their_remedies(dataset, trap, remedy):
    found = [any(dataset.select(f"{SPARQL_PREFIXES} SELECT {query}")) for query in (trap, remedy)]
    assert found == [False, True]
