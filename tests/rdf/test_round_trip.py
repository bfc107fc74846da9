import re

import pytest
from pyoxigraph import Quad, RdfFormat, Store, parse
from rdflib import Graph
from rdflib.compare import isomorphic

from kijun.building.conversion import read_file
from kijun.building.rendering import edition_document
from kijun.errors import KijunError
from kijun.rdf.description import DatasetStatistics, description_triples
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import FORMATS
from kijun.rdf.tables import read_edition
from kijun.site.framing import framed
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.terms import Index
from tests.rdf.unusual import DAY, unusual_edition, unusual_triples
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES, synthetic

IRIS = Iris("https://example.org/k/")


def round_trip(edition, format_name):
    triples = parse(edition_document([edition], IRIS, format_name), FORMATS[format_name])
    return read_edition(Index(triples), IRIS.table(edition.area.key, edition.table.as_of))


@pytest.mark.parametrize("format_name", FORMATS)
@pytest.mark.parametrize("town", TABLES)
def test_the_model_survives(town, format_name):
    [edition] = read_file(TABLES[town], None)
    assert round_trip(edition, format_name) == edition


@pytest.mark.parametrize("town", TABLES)
def test_the_model_survives_the_store(dataset, town):
    [edition] = read_file(TABLES[town], None)
    assert dataset.catalog.edition(edition.area) == edition


@pytest.mark.parametrize("format_name", FORMATS)
def test_text_that_looks_like_rdf_stays_text(tmp_path, format_name):
    trap = '7個 " . <urn:a> <urn:b> </x> & \\ """ . # @prefix kijun: <urn:c> .'
    changes = ("最小湿度40%で実効湿度60%", trap), ("大田市\t", '合成"市<\t'), ("大田市に", '合成"市<に')
    [edition] = read_file(synthetic(tmp_path, "ohda", *changes, name='synthetic " . .txt'), None)
    assert not edition.area.code
    assert round_trip(edition, format_name) == edition


def test_rdflib_reads_one_graph_from_every_format():
    editions = read_file(TABLES["goto"], None)
    names = {"turtle": "turtle", "nt": "nt", "jsonld": "json-ld", "rdfxml": "xml"}
    first, *others = (
        Graph().parse(data=edition_document(editions, IRIS, ours), format=theirs)
        for ours, theirs in names.items()
    )
    assert len(first) > 500 and all(isomorphic(first, other) for other in others)


@pytest.mark.parametrize("town", TABLES)
def test_the_store_rewrites_no_literal(town):
    document = edition_document(read_file(TABLES[town], None), IRIS, "nt")
    store = Store()
    store.load(document, RdfFormat.N_TRIPLES)
    assert {str(quad) for quad in store} == {str(quad) for quad in parse(document, RdfFormat.N_TRIPLES)}


@pytest.fixture
def unusual():
    store = Store()
    store.extend(Quad(*triple) for triple in unusual_triples(IRIS))
    return store


def values(store, pattern):
    return sorted(row[0].value for row in store.query(f"{SPARQL_PREFIXES} SELECT ?x {{ {pattern} }}"))


def test_what_no_real_table_has_survives_the_store(unusual):
    assert read_edition(Index(unusual), IRIS.table("4221100", DAY)) == unusual_edition()


def test_what_was_not_read_is_one_pattern_away(unusual):
    assert values(unusual, "?table kijun:note ?x") == ["合成の\n付記", "合成の暫定基準"]
    assert values(unusual, "?table kijun:unreadRow ?x") == ["合成の行"]
    assert values(
        unusual, "?c kijun:partialCondition/kijun:operand [ a kijun:UnreadCondition ; kijun:sourceText ?x ]"
    ) == ["合成"]
    assert values(unusual, "?c prov:wasDerivedFrom/prov:wasAttributedTo/foaf:name ?x") == [
        "Synthetic Reviewer"
    ]
    assert values(unusual, "?table prov:wasRevisionOf ?x") == [f"{IRIS.base}id/table/4221100/2026-05-28"]
    assert values(unusual, "?t kijun:near true ; kijun:value ?x") == ["0", "0"]


def test_a_partial_trees_number_is_in_no_shortcut(unusual):
    links = values(unusual, "?t kijun:value 77.0 . { ?t ?x ?o } UNION { ?s ?x ?t }")
    shortcuts = {"threshold", "condition", "appliesIn", "sufficientAlone", "effectiveSeason"}
    assert KIJUN.season.value in links and not {KIJUN[name].value for name in shortcuts} & set(links)


def test_json_ld_has_a_short_key_for_everything():
    triples = unusual_triples(IRIS)
    document = framed(triples, IRIS.table("4221100", DAY))
    assert {quad.triple for quad in parse(document, RdfFormat.JSON_LD)} == set(triples)
    assert not re.search(rb'"http[^"]*": ', document)


def test_the_description_names_its_publisher_software_and_skipped_files():
    def described(**more):
        store = Store()
        contents = DatasetStatistics(3, 1, 1, DAY, DAY, "1", {}, **more)
        store.extend(Quad(*triple) for triple in description_triples(contents, IRIS))
        return store

    store = described(publisher="合成町", skipped=[("a.pdf", "cut off")], provisional=1)
    assert values(store, "?d dcterms:publisher/foaf:name ?x") == ["合成町"]
    assert values(store, "?d kijun:skippedFile/(kijun:fileName|kijun:problem) ?x") == ["a.pdf", "cut off"]
    assert values(store, "?d prov:wasGeneratedBy/prov:wasAssociatedWith/rdfs:label ?x")[0].startswith(
        "Kijun "
    )
    assert "2 of JMA's 1,805" in values(store, "?d dcterms:description ?x")[0]
    assert values(described(publisher="https://example.org/"), "?d dcterms:publisher ?x") == [
        "https://example.org/"
    ]
    assert values(described(), "?d dcterms:publisher ?x") == []
    with pytest.raises(KijunError, match="publisher's address"):
        described(publisher="https://exa mple")
