"""The pages, documents and prefixes of data that was built in `--with`. The users' files are synthetic."""

import gzip
import json
from urllib.parse import unquote

import httpx
import lxml.html
import pytest
from pyoxigraph import RdfFormat, parse

import kijun
from kijun import resources
from kijun.building.bundled import open_dataset
from kijun.site.export import export_site
from kijun.vocabulary import notices
from tests.engines.remote import stores
from tests.web.servers import serving

pytestmark = pytest.mark.slow

BASE = "https://example.org/kijun/"
MARKUP = "<script>alert(1)</script>"
TREES = "SELECT (SUM(?n) AS ?trees) { ?row 農園:本数 ?n }"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """1,001 farms in 江田島市, which fill a page and start another, and a note on 藤里町."""
    folder = tmp_path_factory.mktemp("published")
    rows = "".join(f"342157,{MARKUP}{number},2\n" for number in range(1, 1002))
    (folder / "農園.csv").write_text(f"団体コード,<b>名前,本数\n{rows}", encoding="utf-8")
    metadata = {
        "dc:title": f"Farms {MARKUP}",
        "dc:source": "javascript:alert(1)",
        "dc:license": "https://example.org/terms",
    }
    (folder / "農園.csv-metadata.json").write_text(json.dumps(metadata))
    (folder / "notes.ttl").write_text(f'<#first> <#about> <{BASE}id/area/0534600> ; <#says> "{MARKUP}" .')
    (folder / "years.ttl").write_text("<urn:a> <#2020> 5 .")
    tables = [*resources.TABLES.glob("3421500-*"), *resources.TABLES.glob("0534600-*")]
    kijun.build(tables, folder / "dataset", base=BASE, with_data=[folder / "農園.csv", *folder.glob("*.ttl")])
    return open_dataset(folder / "dataset")


@pytest.fixture(scope="module")
def site(published):
    with (
        serving("--dataset", published.path) as server,
        httpx.Client(base_url=server.url, timeout=60) as client,
    ):
        yield client


def page(client, path):
    response = client.get(path, headers={"Accept": "text/html", "Accept-Language": "en"})
    assert response.status_code == 200
    assert MARKUP not in response.text and 'href="javascript' not in response.text
    return lxml.html.document_fromstring(response.text, base_url=str(response.url))


def subjects(body, rdf_format=RdfFormat.TURTLE):
    return {quad.subject.value for quad in parse(body, rdf_format)}


def own_iris(dataset):
    rows = dataset.select(f'SELECT DISTINCT ?s {{ ?s ?p ?o FILTER(STRSTARTS(STR(?s), "{BASE}id/data/")) }}')
    return {row["s"].value for row in rows}


@pytest.mark.parametrize("rdf_format", [RdfFormat.TURTLE, RdfFormat.JSON_LD, RdfFormat.RDF_XML])
def test_every_iri_is_described_by_its_own_document(site, published, rdf_format):
    iris = own_iris(published) - {f"{BASE}id/data/years"}
    assert f"{BASE}id/data/農園/2#row1001" in iris
    for document in {iri.partition("#")[0] for iri in iris}:
        body = site.get(document.removeprefix(BASE), headers={"Accept": rdf_format.media_type}).content
        assert {iri for iri in iris if iri.partition("#")[0] == document} <= subjects(body, rdf_format)


@pytest.mark.parametrize(
    ("path", "anchor", "text"),
    [
        ("農園/2", "row1001", f"{MARKUP}1001"),
        ("農園", "本数", "農園:本数"),
        ("notes", "first", "notes:first"),
    ],
)
def test_a_fragment_is_on_its_page_which_does_not_credit_jma(site, path, anchor, text):
    document = page(site, f"id/data/{path}")
    assert text in document.get_element_by_id(anchor).text_content()
    assert notices.CREDIT["en"] not in document.text_content()


@pytest.mark.parametrize("path", ["", "/none", "/農園/0", "/農園/3", "/農園/01", "/notes/1"])
def test_other_paths_are_not_found(site, path):
    assert site.get(f"id/data{path}").status_code == 404


def test_data_that_xml_cannot_hold_is_refused_as_rdf_xml(site):
    assert site.get("id/data/years.rdf").status_code == 406
    assert "years:2020" in site.get("id/data/years.ttl").text


def test_the_dataset_page_lists_each_with_its_own_terms(site):
    document = page(site, "dataset")
    assert f"Farms {MARKUP}" in document.text_content()
    assert document.xpath("//a[@href='https://example.org/terms']")


@pytest.mark.parametrize(
    ("area", "count", "rows"),
    [("3421500", "1,001 records are in this area", "1,001"), ("0534600", "1 resource links to", "2")],
)
def test_an_area_links_to_a_query_for_its_records(site, area, count, rows):
    document = page(site, f"id/area/{area}")
    document.make_links_absolute()
    [card] = document.xpath("//*[@id='added']/following-sibling::ul[1]/li")
    assert count in card.text_content()
    results = page(site, card.xpath("a/@href")[0]).get_element_by_id("results")
    assert results.find("h2").text.startswith(rows)


def test_the_endpoint_and_the_query_page_know_the_prefix(site):
    assert site.get("sparql", params={"query": TREES, "format": "csv"}).text.split() == ["trees", "2002"]
    wrong = "ASK { ?row 農園:本数量 ?n }"
    assert "Did you mean 農園:本数?" in unquote(
        site.get("sparql", params={"query": wrong}).headers["Kijun-Warning"]
    )
    assert "Did you mean 農園:本数?" in page(site, httpx.URL("query", params={"query": wrong})).text_content()


@pytest.mark.parametrize("compact", [False, True])
def test_an_export_has_every_iri(published, tmp_path, compact):
    export_site(published, tmp_path / "site", compact=compact)
    data = tmp_path / "site/id/data"
    described = {iri for file in data.glob("*.ttl") for iri in subjects(file.read_bytes())} - {"urn:a"}
    for number in (1, 2):
        described |= subjects(gzip.decompress((data / f"農園/{number}.ttl.gz").read_bytes()))
        assert (data / f"農園/{number}/index.html").is_file()
    assert described == own_iris(published)
    assert 'id="row1001"' in (data / "農園/2.en.html").read_text(encoding="utf-8")


def test_an_external_store_has_the_prefix_and_warns_of_other_graphs(published, cli, tmp_path):
    with stores.oxigraph(tmp_path) as store:
        assert cli("push", store.graphs, "--dataset", published.path)[0] == 0
        with (
            serving("--store", store.query) as server,
            httpx.Client(base_url=server.url, timeout=60) as remote,
        ):
            assert remote.get("sparql", params={"query": TREES, "format": "csv"}).text.split()[1] == "2002"
            assert page(remote, "id/data/農園/2").get_element_by_id("row1001") is not None
            served = remote.get(
                "sparql", params={"query": "ASK { GRAPH <id/data/農園> { ?s a kijun:Record } }"}
            )
            assert served.json()["boolean"] and "Kijun-Warning" not in served.headers
            warning = "graph <urn:mine> is not served here"
            hidden = {"query": "ASK { GRAPH <urn:mine> { ?s ?p ?o } }"}
            for parameters in (hidden, {"query": "ASK {}", "default-graph-uri": "urn:mine"}):
                assert warning in unquote(remote.get("sparql", params=parameters).headers["Kijun-Warning"])
            assert warning in page(remote, httpx.URL("query", params=hidden)).text_content()
            assert warning in server.log()
