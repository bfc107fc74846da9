import csv
import hashlib
import io
import json
from urllib.parse import urldefrag, urljoin

import httpx
import owlready2
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import NamedNode, RdfFormat, parse

from kijun import vocabulary
from kijun.site.pages.vocabulary import ShapesPage
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import KIJUN
from tests.site.sample import BASE, HTML, page

pytestmark = pytest.mark.slow

TYPES = {
    "ttl": "text/turtle",
    "nt": "application/n-triples",
    "jsonld": "application/ld+json",
    "rdf": "application/rdf+xml",
}


def triples(response):
    assert response.status_code == 200, f"{response.url}: {response.text}"
    rdf_format = RdfFormat.from_media_type(response.headers["content-type"])
    return {quad.triple for quad in parse(response.content, rdf_format)}


def own_iris(found, base):
    terms = (term for each in found for term in (each.subject, each.object))
    return {term.value for term in terms if isinstance(term, NamedNode) and term.value.startswith(base)}


def test_every_iri_resolves_under_a_prefix_to_what_the_store_says_of_it(client, sample):
    stored = {quad.triple for quad in sample.store}
    documents = {urldefrag(iri).url for iri in own_iris(stored, BASE)} - {BASE + "sparql"}
    levels = {iri.removeprefix(BASE + "id/").partition("/")[0] for iri in documents}
    assert levels >= {*["area", "group", "subdivision", "region", "office", "municipality", "prefecture", "station", "table", "grid", "mesh"]}  # fmt: skip
    served = {}
    for iri in documents:
        served[iri] = triples(client.get(iri, headers={"Accept": TYPES["ttl"]}))
        assert client.get(iri, headers=HTML).status_code == 200
    for triple in stored:
        document = urldefrag(triple.subject.value).url
        if document in served and triple.predicate != KIJUN.grid:
            assert triple in served[document]
    for iri, found in served.items():
        if iri.startswith(BASE + "id/"):
            assert found <= stored


def test_every_iri_of_the_default_server_resolves_where_it_runs(endpoint):
    with httpx.Client(trust_env=False, timeout=120) as client:
        graph = triples(client.get(endpoint.url + "graphs?default"))
        graph |= triples(client.get(endpoint.url + ".well-known/void"))
        documents = {urldefrag(iri).url for iri in own_iris(graph, endpoint.url)}
        assert endpoint.url + "id/area/3421500" in documents
        assert {iri for iri in documents if client.get(iri).status_code != 200} == set()


@pytest.mark.parametrize(
    "path",
    [
        "id/area/3421500",
        "id/area/4221100",
        "id/table/3421500/2026-05-27",
        "id/grid/3421500/2026-05-28",
        "id/mesh/513223",
        "id/region/340000",
        "id/office/340000",
        "id/municipality/342157",
        "dataset",
        "def",
        "def/1.0.0",
    ],
)
def test_every_format_holds_the_same_triples_by_accept_and_by_suffix(client, path):
    expected = triples(client.get(f"{path}.nt"))
    for suffix, media_type in TYPES.items():
        negotiated = client.get(path, headers={"Accept": media_type})
        by_suffix = client.get(f"{path}.{suffix}", headers=HTML)
        assert negotiated.headers["content-type"].startswith(media_type)
        assert urljoin(BASE + path, negotiated.headers["content-location"]) == f"{BASE}{path}.{suffix}"
        assert negotiated.content == by_suffix.content
        assert triples(by_suffix) == expected
    assert client.get(f"{path}.html").content == client.get(path, headers=HTML).content


def test_each_part_of_a_table_and_each_term_has_a_place_on_its_page(client, sample):
    table = f"{BASE}id/table/3421500/2026-05-28"
    parts = own_iris(sample.catalog.graph(NamedNode(table)), table + "#")
    terms = own_iris(vocabulary.ontology_triples(), KIJUN.iri)
    for path, iris in ((table, parts), ("def", terms)):
        anchors = page(client, path).xpath("//@id")
        assert len(anchors) == len(set(anchors))
        assert len(iris) > 100
        assert {urldefrag(iri).fragment for iri in iris} <= set(anchors)


@pytest.mark.parametrize(
    ("path", "accept", "expected"),
    [
        ("id/area/3421500", "*/*", "text/turtle"),
        ("id/area/3421500", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("id/area/3421500", "application/json", "application/ld+json"),
        ("", "*/*", "text/html"),
        ("", "text/turtle", "text/turtle"),
        ("def", "*/*", "application/rdf+xml"),
        (".well-known/void", "*/*", "text/turtle"),
    ],
)
def test_the_usual_clients_get_what_they_can_read(client, path, accept, expected):
    response = client.get(path, headers={"Accept": accept})
    assert response.headers["content-type"].startswith(expected)
    assert "Accept" in response.headers["vary"]
    assert len(response.headers["link"].split(",")) == 4


def test_a_type_that_is_not_offered_is_a_406(client):
    assert client.get("id/area/3421500", headers={"Accept": "image/png"}).status_code == 406


@pytest.mark.parametrize(
    "path",
    [
        "id/area/9999999",
        "id/area/3421500/",
        "id/area/3421500.xml",
        "id/area/a%3E%20%7D",
        "id/area/江田島市",
        "id/table/3421500/2026-06-01",
        "id/table/3421500/20260528",
        "id/grid/3220500/2026-05-28",
        "id/mesh/513224",
        "id/town/3421500",
        "def/9.9.9",
        "kinds/99",
        "kinds.ttl",
        ".ttl",
        "dumps/kijun-dataset.json",
        "dumps/..%2Freport.txt",
        "static/..%2Froutes.py",
    ],
)
def test_what_is_not_there_is_a_404_for_programs_and_for_people(client, path):
    assert client.get(path).json()["status"] == 404
    assert page(client, path, status=404).xpath("//form[@role='search']")


@given(
    st.sampled_from(["id/area/", "id/table/3421500/", "id/mesh/", "areas?q=", "query?query=", "check?area=", "id/area/3421500?check=1&days="]),
    st.binary(max_size=12) | st.text(max_size=12).map(str.encode),
)  # fmt: skip
def test_no_address_is_a_server_error(client, start, rest):
    assert client.get(start + "x" + "".join(f"%{byte:02X}" for byte in rest), headers=HTML).status_code < 500


def test_an_area_reads_as_plain_json(client):
    area = client.get("id/area/3421500.jsonld").json()
    assert (area["code"], area["label"]["en"]) == ("3421500", "Etajima City")
    assert area["partOf"]["partOf"]["partOf"]["label"]["ja"] == "広島県"
    assert area["latestTable"]["asOf"] == "2026-05-28"
    storm = [each for each in area["latestTable"]["criteria"] if each["warningKind"]["code"] == "05"]
    assert [
        (leaf["zone"]["label"]["ja"], leaf["comparator"], leaf["value"], leaf["quantity"][0]["unitSymbol"])
        for criterion in storm
        for leaf in criterion["threshold"]
    ] == [("陸上", "atLeast", "20", "m/s"), ("海上", "atLeast", "25", "m/s")]


def test_a_json_key_has_one_type_in_every_area(client, sample):
    types = {}

    def note(pairs):
        for key, value in pairs:
            types.setdefault(key, set()).add(type(value))
        return dict(pairs)

    for area in sample.catalog.areas():
        document = client.get(f"id/area/{area.key}.jsonld").json()
        del document["@context"]
        json.loads(json.dumps(document), object_pairs_hook=note)
    assert {key for key, found in types.items() if len(found) > 1} <= {"ja", "en"}
    assert [key for key in types if ":" in key] == []


def test_a_superseded_table_does_not_call_itself_the_latest(client):
    assert "latestTable" not in client.get("id/table/3421500/2026-05-27.jsonld").text


def test_rdflib_reads_the_nested_json_as_the_same_graph(client):
    nested = rdflib.Graph().parse(data=client.get("id/area/4221100.jsonld").text, format="json-ld")
    flat = rdflib.Graph().parse(data=client.get("id/area/4221100.nt").text, format="nt")
    assert set(nested) == set(flat)


def test_owlready2_loads_the_ontology_from_the_server(sample_server, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    world = owlready2.World()
    world.get_ontology(sample_server.url + "def").load()
    assert world[KIJUN.Threshold.value].label.en == ["Threshold"]


def test_the_shapes_are_served_in_every_format_with_the_same_bytes_by_every_process(client):
    found = [triples(client.get(f"shapes.{suffix}")) for suffix in TYPES]
    assert len({len(each) for each in found}) == 1
    assert NamedNode("https://w3id.org/kijun/shapes#Criterion") in {each.subject for each in found[0]}
    # The server is another process, with its own hash seed and its own random names for blank nodes.
    for suffix in TYPES:
        assert client.get(f"shapes.{suffix}").content == ShapesPage().rdf(suffix)
    assert page(client, "shapes").xpath("//*[@id='Criterion']")


def test_each_download_matches_its_published_checksum(client):
    void = rdflib.Graph().parse(data=client.get(".well-known/void").text, format="turtle")
    spdx = rdflib.Namespace("http://spdx.org/rdf/terms#")
    published = {
        str(url): str(void.value(void.value(node, spdx.checksum), spdx.checksumValue))
        for node, url in void.subject_objects(rdflib.DCAT.downloadURL)
    }
    names = ("dataset.nq.gz", "thresholds.csv", "thresholds.xlsx", "areas.geojson")
    assert set(published) >= {f"{BASE}dumps/{name}" for name in names}
    shown = page(client, "dataset").text_content()
    for url, checksum in published.items():
        assert hashlib.sha256(client.get(url).content).hexdigest() == checksum
        assert checksum in shown
    markup = json.loads(page(client, "").xpath("//script[@type='application/ld+json']")[0].text)
    assert {each["contentUrl"]: each["sha256"] for each in markup["distribution"]} == published


def test_the_csv_is_served_as_a_utf8_download(client):
    response = client.get("dumps/thresholds.csv")
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    assert response.content.startswith(b"\xef\xbb\xbf")
    rows = csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")))
    assert [row["value"] for row in rows if (row["area"], row["kind_code"]) == ("江田島市", "05")] == [
        "20",
        "25",
    ]


def test_the_home_page_describes_the_dataset_in_schema_org(endpoint):
    with httpx.Client(base_url=endpoint.url, trust_env=False, timeout=120) as client:
        markup = json.loads(page(client, "").xpath("//script[@type='application/ld+json']")[0].text)
    assert markup["@type"] == "Dataset"
    assert "5 of JMA's 1,805 areas" in markup["description"]
    assert (markup["license"], markup["dateModified"]) == (notices.DATA_LICENCE, "2026-05-28")
