"""`kijun fetch` as a user runs it, always with every address on the mock site."""

import re
from dataclasses import fields
from datetime import date
from pathlib import Path

import pytest

from kijun import resources
from kijun.building.bundled import open_dataset
from kijun.cli.main import command_parser
from kijun.fetch.client import FetchLimits
from kijun.parsing.files import read_tables
from kijun.readers.ledger import read_ledger
from tests.fetch.mock_site import (
    ANNEX,
    ETAJIMA,
    INDEX,
    OHDA,
    ROOT,
    SPARQL,
    Reply,
    complete,
    landslide_annex,
    page,
)
from tests.readers import renderers

pytestmark = pytest.mark.slow

PREFIXES = """PREFIX kijun: <https://w3id.org/kijun/def#> PREFIX prov: <http://www.w3.org/ns/prov#>
PREFIX dcterms: <http://purl.org/dc/terms/> """


@pytest.fixture
def fetch(cli, site, folder):
    complete(site.files)
    return lambda *words: cli("fetch", folder, "--delay", "0", *site.flags, *words)


@pytest.fixture
def build(cli, folder, tmp_path):
    """Builds the fetched folder, and gives a function that queries the result."""

    def built():
        status, _, errors = cli("build", folder, "-o", tmp_path / "dataset")
        assert status == 0, errors
        dataset = open_dataset(tmp_path / "dataset")
        return lambda query: {
            tuple(term.value for term in row.values()) for row in dataset.select(PREFIXES + query)
        }

    return built


def test_a_fetched_folder_builds_with_its_register_and_provenance(site, folder, fetch, build):
    assert fetch()[:2] == (
        0,
        "table files: 2 (2 new or changed)\nannexes: 16 (16 new or changed)\n"
        "reference files: 14 (14 new or changed)\nother files: 0 (0 new or changed)\n"
        "areas: 2 of the 2 that JMA lists have a table\n",
    )
    select = build()
    assert select("SELECT ?code { [] a kijun:WarningArea ; kijun:code ?code }") == {
        ("3220500",),
        ("3421500",),
    }
    assert select("SELECT ?p { [] ?p <http://www.wikidata.org/entity/Q900000002> }")
    expected = {
        (entry.url, entry.retrieved, entry.sha256)
        for entry in read_ledger(folder).values()
        if entry.url.endswith((ETAJIMA, OHDA, ANNEX))
    }
    assert len(expected) == 3
    assert (
        select(
            "SELECT ?url ?time ?hash { [] dcterms:source ?url ; kijun:retrievedAt ?time ; kijun:sha256 ?hash }"
        )
        >= expected
    )


def test_a_revision_builds_as_a_second_edition_with_its_own_annex(site, fetch, build):
    site.files[ANNEX] = landslide_annex()
    fetch()
    site.files[ETAJIMA] = site.files[ETAJIMA].replace("令和8年5月28日".encode(), "令和9年6月1日".encode())
    site.files[ANNEX] = landslide_annex(190, as_of=date(2027, 6, 1))
    fetch()
    found = build()("SELECT ?graph (SUBSTR(?curve, 1, 4) AS ?dry) { GRAPH ?graph { [] kijun:curve ?curve } }")
    found = {(graph, dry) for graph, dry in found if "3421500" in graph and dry in ("0200", "0190")}
    assert {(graph[-10:], dry) for graph, dry in found} == {("2026-05-28", "0200"), ("2027-06-01", "0190")}


def test_a_table_that_is_linked_twice_builds_once(site, fetch, build):
    site.files[ROOT + "shimane.html"] += page(("all.txt", "全市町村"))
    site.files[ROOT + "all.txt"] = site.files[OHDA] + b"\n\n" + site.files[ETAJIMA]
    assert "table files: 3" in fetch()[1]
    assert len(build()("SELECT ?table { ?table a kijun:CriteriaTable }")) == 2


def test_a_failure_is_named_and_the_rest_builds(site, fetch, build):
    del site.files[OHDA]
    status, _, errors = fetch()
    assert status == 1
    assert f"error: {site.origin}{OHDA}: the server answered 404 Not Found" in errors
    assert build()("SELECT ?code { [] a kijun:WarningArea ; kijun:code ?code }") == {("3421500",)}


def test_what_is_not_even_linked_is_an_error(site, fetch):
    site.files[ROOT + "shimane.html"] = page((OHDA, "大田市"))
    status, _, errors = fetch()
    assert (status, "error: 島根県: no 別紙1-1, " in errors) == (1, True)


def test_an_unreadable_revision_reaches_the_build(cli, site, folder, fetch, tmp_path):
    fetch()
    site.files[OHDA] = site.files[OHDA].replace("8年5月".encode(), "9年5月".encode())[:3000]
    assert fetch()[0] == 1
    status, _, errors = cli("build", folder, "-o", tmp_path / "dataset")
    assert (status, "unread/shimane/kijun_3220500.txt" in errors) == (1, True)


def test_a_prefecture_is_given_by_name(site, fetch):
    assert fetch("--prefecture", "島根県")[0] == 0
    assert OHDA in site.paths() and ETAJIMA not in site.paths()


def test_a_missing_index_is_one_plain_error(site, fetch):
    site.replies[INDEX] = [Reply(status=404)]
    assert fetch() == (1, "", f"error: {site.origin}{INDEX}: the server answered 404 Not Found\n")


def test_wikidata_is_named_without_its_query(site, fetch):
    site.replies[SPARQL] = [Reply(b'{"results": {"bindings": []}}')]
    assert f"error: {site.origin}{SPARQL}: the answer has no local government code\n" in fetch()[2]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--prefecture", "江田島"], "not a prefecture"),
        (["--delay", "-1"], "from 0 to"),
        (["--delay", "nan"], "from 0 to"),
        (["--from", "index.html"], "not a plain http or https address"),
    ],
)
def test_bad_usage_makes_no_request_and_no_folder(site, folder, fetch, words, cause):
    status, _, errors = fetch(*words)
    assert (status, site.requests, folder.exists()) == (2, [], False)
    assert cause in errors


def test_unusable_certificate_settings_are_a_plain_error(fetch, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "missing.pem"))
    status, _, errors = fetch()
    assert status == 1
    assert "certificate settings" in errors


def test_a_file_in_place_of_the_folder_is_left_alone(folder, fetch):
    folder.write_text("mine")
    status, _, errors = fetch()
    assert (status, folder.read_text()) == (1, "mine")
    assert str(folder) in errors


def test_the_manual_has_every_option_and_limit():
    manual = (Path(__file__).parents[2] / "docs/fetch.md").read_text(encoding="utf-8")
    options = set(re.findall("--[a-z-]+", command_parser("fetch").format_usage()))
    assert options == set(re.findall("^[|] `(--[a-z-]+)", manual, re.MULTILINE))
    limits = manual.partition("| Limit |")[2].partition("\n\n")[0]
    for limit in fields(FetchLimits):
        value = f"{limit.default // 10**6} MB" if limit.name.endswith("bytes") else f"| {limit.default:,} "
        assert value in limits, limit.name


def test_a_pdf_and_a_workbook_are_fetched_and_built(site, folder, fetch, build, tmp_path):
    if not renderers.find_libreoffice():
        pytest.skip("install LibreOffice to make a test PDF")
    workbooks = [tmp_path / "kijun_0534600.xlsx", tmp_path / "kijun_4221100.xlsx"]
    for path in workbooks:
        renderers.to_workbook(read_tables(next(resources.TABLES.glob(f"{path.stem[6:]}-*")))).save(path)
    for path in (workbooks[0], *renderers.pdfs_by_libreoffice(workbooks[1:])):
        site.files[ROOT + path.name] = path.read_bytes()
        site.files[INDEX] += page((path.name, "表"))
    assert fetch()[0] == 0
    assert {("kijun_0534600.xlsx",), ("kijun_4221100.pdf",)} < build()(
        "SELECT ?name { [] kijun:fileName ?name }"
    )
