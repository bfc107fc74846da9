"""/api/areas and POST /check, and that the command and Python give the same."""

import datetime
import io
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import kijun
from kijun.building.build import build_dataset
from kijun.flat.documents import area_document
from kijun.rdf.iris import DEFAULT_BASE
from tests.editions import AREAS, ETAJIMA, GOTO, table_file
from tests.flat.doubts import CAUSES, WORDS, in_doubt
from tests.readers.synthetic_annex import NO_VALUE, write_annex
from tests.web.queries import client


def storm(document):
    return [each for each in document["criteria"] if each["code"] == "05"]


@pytest.mark.parametrize(
    ("query", "found"),
    [("q=江田島", [ETAJIMA]), ("q=nagasaki", [GOTO]), ("q=那覇", []), ("lat=34.22&lon=132.44", [ETAJIMA]), ("lat=0&lon=0", []), ("", list(AREAS))],
)  # fmt: skip
def test_areas_are_found(endpoint, query, found):
    document = client.get(f"{endpoint.url}api/areas?{query}").json()
    assert [area["code"] for area in document["areas"]] == found
    assert document.get("certain") is (False if "lat" in query else None)


def test_a_point_is_found_by_the_cells_of_an_annex(tmp_path):
    """The synthetic annex puts two cells of Tokyo in 五島市, so only it can give this answer."""
    cells = [(GOTO, "53394611", 30, 24, 16, 10), (GOTO, "53394612", *[NO_VALUE] * 4)]
    build_dataset([table_file(GOTO), write_annex(tmp_path, "1-1", cells)], tmp_path / "dataset")
    dataset = kijun.open_dataset(tmp_path / "dataset")
    found = [dataset.find(lat=35.681, lon=lon) for lon in (139.767, 139.78, 139.79)]
    assert [[area["name"] for area in each["areas"]] for each in found] == [["五島市"], ["五島市"], []]
    assert "1 km cells" in found[0]["note"]


@pytest.mark.parametrize("area", AREAS)
def test_the_three_doors_give_one_small_document(endpoint, cli, area):
    response, printed = client.get(f"{endpoint.url}api/areas/{area}"), cli("show", area, "--json")[1]
    served = json.loads(response.text.replace(endpoint.url, DEFAULT_BASE))
    assert served == json.loads(printed) == kijun.open_dataset().show(area)
    assert len(response.content) < 30_000 and len(printed.encode()) < 30_000


def test_a_document_has_jmas_numbers(endpoint):
    document = client.get(f"{endpoint.url}api/areas/江田島.json?kind=05&kind=融雪&lang=ja").json()
    assert (document["code"], document["name"], document["as_of"]) == (ETAJIMA, "江田島市", "2026-05-28")
    assert [(each["name"], each["status"]) for each in document["criteria"]][1:] == [
        ("暴風警報", "Structured"),
        ("融雪注意報", "Blank"),
    ]
    numbers = [number for each in storm(document) for number in each["thresholds"]]
    assert [(each["zone_class"], each["value"], each["unit"]) for each in numbers] == [
        ("land", 20, "m/s"),
        ("sea", 25, "m/s"),
    ]
    assert (
        openpyxl.load_workbook(io.BytesIO(client.get(f"{endpoint.url}api/areas/{ETAJIMA}.xlsx").content))
        .active["A2"]
        .value
        == ETAJIMA
    )


def test_a_dataset_of_format_1_is_found_and_shown(tmp_path):
    dataset = kijun.open_dataset(
        shutil.copytree(Path(__file__).parents[1] / "dataset/formats/1", tmp_path / "old")
    )
    [area] = dataset.find("etajima-shi")["areas"]
    numbers = [number for each in storm(dataset.show(area["code"])) for number in each["thresholds"]]
    assert [(each["applies_in"], each["value"]) for each in numbers] == [(["land"], 20), (["sea"], 25)]


def test_an_older_edition_says_that_it_is_superseded(two_editions):
    dataset = kijun.open_dataset(two_editions)
    documents = [dataset.show("江田島", as_of=day) for day in (datetime.date(2026, 6, 1), None)]
    assert [(each["superseded"], storm(each)[0]["thresholds"][0]["value"]) for each in documents] == [
        (True, 20),
        (False, 18),
    ]


@pytest.mark.parametrize("cause", CAUSES)
def test_a_number_in_doubt_says_so_itself(dataset, cause):
    document = area_document(dataset.catalog, in_doubt(cause))
    [caveat] = document["caveats"]
    assert caveat["cause"] == cause and WORDS in caveat["text"] and "05" in caveat["kinds"]
    assert [(each["in_doubt"], each["thresholds"][0]["in_doubt"]) for each in storm(document)] == [
        (True, True)
    ] * 2


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("api/areas?q=", 400, "give either"),
        ("api/areas?lat=34", 400, "both lat and lon"),
        ("api/areas?q=a&lat=34&lon=132", 400, "give either"),
        ("api/areas?lat=132&lon=34", 400, "from -90 to 90"),
        ("api/areas?lat=nan&lon=34&lang=ja", 400, "度数"),
        ("api/areas?name=a", 400, "no parameter 'name'"),
        ("api/areas?q=a&q=b", 400, "q"),
        ("api/areas?q=%ff", 400, "UTF-8"),
        ("api/areas?q=" + "a" * 101, 400, "100 characters"),
        ("api/areas?q=a&lang=fr", 400, "lang"),
        ("api/areas/9999999", 404, "no table"),
        ("api/areas/広島県?lang=ja", 404, "コードで一つ"),
        ("api/areas/3421500?kind=99", 400, "no warning kind"),
        ("api/areas/3421500?as-of=soon", 400, "not a date"),
        ("api/areas/3421500?as-of=2020-01-01", 404, "2026-05-28"),
    ],
)
def test_bad_input_is_told_its_fault(endpoint, address, status, words):
    response = client.get(endpoint.url + address)
    assert response.status_code == status and words in response.json()["detail"]


def test_the_schemas_are_typed(endpoint):
    description = client.get(endpoint.url + "openapi.json").json()
    schemas = description["components"]["schemas"]
    assert schemas["FlatThreshold"]["properties"]["value"]["type"] == "number"
    assert set(schemas["AreaCriteria"]["required"]) == set(
        client.get(f"{endpoint.url}api/areas/{GOTO}").json()
    )
    assert set(description["paths"]["/check"]) == {"get", "post"}


@pytest.mark.parametrize(
    "body",
    [
        {"json": {"area": ETAJIMA, "values": {"mean-wind-speed": 22.5, "with-snow": False}, "zone": ["land"]}},
        {"json": {"area": 3421500, "mean-wind-speed": "22.5", "with-snow": "no", "zones": "land", "date": None}},
        {"data": {"area": ETAJIMA, "mean-wind-speed": "22.5", "with-snow": "no", "zone": "land"}},
        {"content": '{"values": {"mean-wind-speed": 22.5, "with-snow": false}}', "params": {"area": ETAJIMA, "zone": "land"}},
    ],
)  # fmt: skip
def test_post_checks_as_get_does(endpoint, body):
    report = client.post(endpoint.url + "check", **body).json()
    assert (
        report
        == client.get(
            f"{endpoint.url}check?area={ETAJIMA}&mean-wind-speed=22.5&with-snow=no&zone=land"
        ).json()
    )
    verdicts = {each["code"]: each["verdict"] for each in report["results"]}
    assert (verdicts["05"], verdicts["02"]) == ("met", "not-met")


@pytest.mark.parametrize(
    ("body", "status"),
    [
        *((text, 400) for text in ("", "{", "[]", "null", "{}", "[" * 5000, b"\xff", '{"area": "\\ud800"}')),
        *(
            ('{"area": "3421500", ' + rest + "}", 400)
            for rest in (
                '"values": [1]',
                '"values": {"visibility": null}',
                '"values": {"visibility": NaN}',
                '"values": {"visibility": {}}',
                '"values": {"visibility": 1, "visibility": 2}',
                '"values": {"lang": "ja"}',
                '"zone": [["land"]]',
                '"date": 5',
            )
        ),
        ('{"area": "9999999"}', 404),
        pytest.param(" " * 70_000, 413, id="long"),
    ],
    ids=lambda value: str(value)[-40:],
)
def test_a_bad_body_is_refused(endpoint, body, status):
    response = client.post(endpoint.url + "check", content=body, headers={"Content-Type": "application/json"})
    assert response.status_code == status and response.json()["detail"]


def test_another_media_type_is_refused(endpoint):
    assert (
        client.post(endpoint.url + "check", content="a", headers={"Content-Type": "text/csv"}).status_code
        == 415
    )
