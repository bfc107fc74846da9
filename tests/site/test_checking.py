import json

import pytest

from kijun.check.verdicts import NOTICE
from tests.site.sample import CELLS, MARKUP, page, words


def verdicts(client, query):
    response = client.get(f"check?{query}")
    assert response.status_code == 200, response.text
    return {result["code"]: result["verdict"] for result in response.json()["results"]}


@pytest.mark.parametrize(
    ("query", "code", "expected"),
    [
        ("mean-wind-speed=22", "05", "unknown"),
        ("mean-wind-speed=22&zone=陸上", "05", "met"),
        ("mean-wind-speed=22&zone=sea", "05", "not-met"),
        ("mean-wind-speed=19&zone=land", "05", "not-met"),
        ("mean-wind-speed=19&zone=land&as-of=2026-05-27", "05", "met"),
        (f"soil-water-index=120&rainfall-1h=50&mesh={CELLS[0]}", "49", "met"),
        (f"soil-water-index=119&rainfall-1h=50&mesh={CELLS[0]}", "49", "not-met"),
        ("", "17", "no-criterion"),
    ],
)
def test_the_route_gives_the_verdict_that_the_table_does(client, query, code, expected):
    assert verdicts(client, f"area=3421500&{query}")[code] == expected


def test_the_route_answers_as_the_command_does(client, sample, cli):
    arguments = ["五島市", "min-temperature=3", "--date", "2026-11-20", "--lang", "ja", "--json"]
    _, output, _ = cli("check", *arguments, "--dataset", sample.path)
    report = client.get("check?area=五島市&min-temperature=3&date=2026-11-20&lang=ja").json()
    assert report == json.loads(output)
    assert report["notice"] == NOTICE["ja"]


def test_the_openapi_description_names_the_keys_that_the_route_gives(client):
    description = client.get("openapi.json").json()
    schemas = description["components"]["schemas"]
    report = client.get("check?area=3421500").json()
    assert set(report) == set(schemas["CheckReport"]["properties"])
    assert set(report["results"][0]) == set(schemas["KindResult"]["properties"])
    assert "area" in [each["name"] for each in description["paths"]["/check"]["get"]["parameters"]]


@pytest.mark.parametrize(
    ("query", "status", "cause"),
    [
        ("mean-wind-speed=22", 400, "name an area"),
        ("area=Etajma", 404, "江田島市"),
        ("area=3421500&area=3220500", 400, "twice"),
        ("area=3421500&mean-wind-sped=22", 400, "mean-wind-speed"),
        ("area=3421500&mean-wind-speed=22&mean-wind-speed=2", 400, "twice"),
        ("area=3421500&mean-wind-speed=", 400, "no value"),
        ("area=3421500&date=2026-02-30", 400, "not a date"),
        ("area=3421500&lang=fr", 400, "lang"),
        ("area=%FF", 400, "UTF-8"),
    ],
)
def test_the_route_refuses_bad_input_with_the_cause(client, query, status, cause):
    response = client.get(f"check?{query}")
    assert response.status_code == status
    assert cause in response.json()["detail"]


def test_the_form_puts_first_what_the_values_bear_on_and_ignores_empty_fields(client):
    tree = page(client, "id/area/3421500?check=1&snowfall-12h=15&visibility=&with-snow=&date=")
    outcome = tree.get_element_by_id("outcome")
    shown = {each.get("data-code"): each.get("data-verdict") for each in outcome.xpath("./ul/li")}
    assert shown == {"12": "met", "06": "not-met"}
    assert NOTICE["en"] in words(outcome)
    assert tree.xpath("//input[@name='snowfall-12h']/@value") == ["15"]
    twin = outcome.xpath(".//a[contains(., 'JSON')]/@href")[0]
    assert verdicts(client, twin.partition("?")[2])["12"] == "met"


def test_the_form_shows_a_refusal_beside_what_was_typed(client):
    tree = page(client, f"id/area/3421500?check=1&visibility={MARKUP[:20]}")
    assert "visibility needs a plain number" in words(tree.get_element_by_id("outcome"))
    assert tree.xpath("//input[@name='visibility']/@value") == [MARKUP[:20]]


def test_a_strangers_parameters_are_not_values_to_check(client):
    assert not page(client, "id/area/3421500?utm_source=x").xpath("//*[@id='outcome']")


def test_the_form_asks_for_a_cell_only_where_annexes_are_loaded(client):
    assert page(client, "id/area/3421500").xpath("//input[@name='mesh']")
    assert not page(client, "id/area/3220500").xpath("//input[@name='mesh']")


def test_the_form_says_that_a_met_rests_on_a_cell_read_in_part(client, keys):
    found = page(client, f"id/area/{keys['合成村']}?check=1&snow-depth=60&max-temperature=12")
    [result] = found.xpath('//*[@id="outcome"]//li[@data-code="22"]')
    assert result.get("data-verdict") == "met"
    assert "read only in part" in words(result)
    assert "合成の現象" in words(result)
