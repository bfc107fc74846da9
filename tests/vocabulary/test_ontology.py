import csv
import shutil

import pytest
from pyoxigraph import BlankNode, NamedNode

from kijun import vocabulary
from kijun.building.conversion import convert
from kijun.rdf.iris import DEFAULT_BASE
from kijun.validation import consistency
from kijun.vocabulary.namespaces import DCTERMS, KIJUN, OWL, RDF, RDFS, SKOS
from kijun.vocabulary.terms import Index
from tests.tables import TABLES

needs_java = pytest.mark.skipif(not shutil.which("java"), reason="the HermiT reasoner needs Java")
TRIPLES = vocabulary.ontology_triples()
INDEX = Index(TRIPLES)
TERMS = {triple.subject for triple in TRIPLES if triple.subject.value.startswith(KIJUN.iri)}
AREA = f"<{DEFAULT_BASE}id/area/3421500>"
TABLE = f"{DEFAULT_BASE}id/table/3421500/2026-05-28"


def data(*towns):
    return b"".join(convert(TABLES[town], "nt", DEFAULT_BASE, None)[0] for town in towns)


def test_every_term_has_a_label_and_a_definition_in_both_languages():
    assert len(TERMS) > 200
    wanted = [(link, language) for link in (RDFS.label, SKOS.definition) for language in ("ja", "en")]
    assert [term for term in TERMS if not all(INDEX.text(term, *each) for each in wanted)] == []


def test_it_has_a_version_and_a_licence():
    ontology = NamedNode("https://w3id.org/kijun/def")
    assert INDEX.node(ontology, OWL.versionIRI) and INDEX.node(ontology, DCTERMS.license)


def test_the_data_uses_only_defined_terms_and_no_blank_node(dataset):
    used = {term for quad in dataset.store for term in quad.triple}
    assert not any(isinstance(term, BlankNode) for term in used)
    iris = {term for term in used if isinstance(term, NamedNode)}
    assert {term for term in iris if term.value.startswith(KIJUN.iri)} == TERMS
    assert all(term.value.isascii() for term in iris)


def test_no_property_is_of_two_sorts_as_owl_dl_forbids():
    sorts = [
        set(INDEX.instances(sort))
        for sort in (OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty)
    ]
    assert sum(map(len, sorts)) == len(set.union(*sorts))
    built_in = (RDF.iri, RDFS.iri, OWL.iri)
    used = {triple.predicate for triple in TRIPLES if not triple.predicate.value.startswith(built_in)}
    assert used <= set.union(*sorts)


def test_owlready2_loads_it():
    ontology = consistency.load()
    threshold = ontology.world[KIJUN.Threshold.value]
    assert ontology.world[KIJUN.Condition.value] in threshold.ancestors()
    assert threshold.label.en == ["Threshold"]


@needs_java
def test_hermit_finds_the_ontology_and_the_data_consistent():
    assert consistency.is_consistent(data(*TABLES))


@needs_java
@pytest.mark.parametrize(
    "contradiction",
    [
        f"{AREA} {RDF.type} {KIJUN.Office} .",
        f'{AREA} {KIJUN.code} "0000000" .',
        f"<{TABLE}#c05-1> {KIJUN.area} <{TABLE}> .",
    ],
)
def test_hermit_finds_a_planted_contradiction(contradiction):
    assert not consistency.is_consistent(data("etajima") + contradiction.encode())


def test_warning_kinds_are_jmas(shared):
    with (shared / "jma/warning_codes.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    kinds = vocabulary.kinds()
    by_name = {kind.label["ja"]: kind for kind in kinds.values()}
    # JMA's flood list has further codes for one kind, each with a remark in brackets.
    for row in (row for row in rows if row["code_list"] != "WeatherWarning"):
        assert row["code"] in INDEX.texts(by_name[row["name_ja"].partition("（")[0]].node, KIJUN.floodCode)
    rows = [row for row in rows if "（" not in row["name_ja"]]
    assert set(by_name) == {row["name_ja"] for row in rows}
    for row in rows:
        kind = by_name[row["name_ja"]]
        first = min(each["code"] for each in rows if each["name_ja"] == row["name_ja"])
        assert kind.code == (first if row["code_list"] == "WeatherWarning" else f"VXKO-{first}")
        assert (kind.label["en"], kind.tier.label["ja"]) == (row["name_en"], row["class"])
        assert str(kind.alert_level or "") == row["alert_level"]


def test_tiers_rank_from_advisory_to_emergency():
    ranks = {tier.label["ja"]: tier.rank for tier in vocabulary.tiers().values()}
    assert ranks == {"注意報": 1, "警報": 2, "危険警報": 3, "特別警報": 4}


def test_quantities_are_tied_to_qudt_and_cf():
    quantities = vocabulary.quantities()
    assert all(each.unit.value.startswith("http://qudt.org/vocab/unit/") for each in quantities.values())
    wind = quantities["mean-wind-speed"]
    assert wind.unit.value.endswith("/M-PER-SEC")
    matches = INDEX.nodes(wind.node, SKOS.closeMatch) + INDEX.nodes(wind.node, SKOS.broadMatch)
    assert NamedNode("http://vocab.nerc.ac.uk/standard_name/wind_speed/") in matches


@pytest.mark.parametrize(
    ("zone", "notation"),
    [
        ("山沿い", "upland"),
        ("東京湾", "sea"),
        ("有明海・八代海", "sea"),
        ("陸上・海上", None),
        ("平地及び山沿い", None),
        ("北部", None),
    ],
)
def test_a_zone_has_a_class_only_where_it_is_clear(zone, notation):
    assert getattr(vocabulary.zone_class(zone), "notation", None) == notation
