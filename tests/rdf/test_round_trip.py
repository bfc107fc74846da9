import pytest
from pyoxigraph import RdfFormat, Store, parse
from rdflib import Graph
from rdflib.compare import isomorphic

from kijun.building.conversion import read_file
from kijun.building.rendering import edition_document
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import FORMATS
from kijun.rdf.tables import read_edition
from kijun.vocabulary.terms import Index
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
