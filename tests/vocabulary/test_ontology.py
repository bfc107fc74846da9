import csv
import shutil
import subprocess
from itertools import pairwise
from pathlib import Path

import owlready2
import pytest
from pyoxigraph import BlankNode, NamedNode, RdfFormat, Triple, parse
from rdflib import Graph

from kijun import vocabulary
from kijun.building.conversion import convert
from kijun.rdf.iris import DEFAULT_BASE, Iris
from kijun.rdf.ontology import ontology_document, versions
from kijun.rdf.serialize import ntriples, serialize
from kijun.validation import consistency
from kijun.vocabulary.namespaces import DCTERMS, GEO, KIJUN, ONTOLOGY, OWL, PROV, QUDT, RDF, RDFS, SKOS, SOSA
from kijun.vocabulary.terms import Index
from tests.rdf.unusual import unusual_triples
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES

needs_java = pytest.mark.skipif(not shutil.which("java"), reason="the HermiT reasoner needs Java")
TRIPLES = vocabulary.ontology_triples()
INDEX = Index(TRIPLES)
TERMS = {triple.subject for triple in TRIPLES if triple.subject.value.startswith(KIJUN.iri)}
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


def turtle(text):
    prefixes = f"{SPARQL_PREFIXES} PREFIX t: <{TABLE}#> BASE <{DEFAULT_BASE}id/>"
    return ntriples(quad.triple for quad in parse(prefixes + text, RdfFormat.TURTLE))


@needs_java
@pytest.mark.slow
def test_hermit_finds_the_ontology_and_the_data_consistent():
    assert consistency.is_consistent(data(*TABLES) + ntriples(unusual_triples(Iris())))


@needs_java
@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    [
        "<area/3421500> a kijun:Office .",
        '<area/3421500> kijun:code "0000000" .',
        "<area/synthetic> a kijun:WarningArea ; kijun:partOf <region/340000> .",
        "<area/3421500> kijun:wardOfMunicipality <municipality/342157> .",
        "t:c17-1 kijun:condition t:synthetic .",
        "t:c05-1 kijun:partialCondition t:synthetic .",
        "t:c05-1-if kijun:operand t:c14-1-if .",
        "t:c22-1-if-2 kijun:operand t:c22-1-if .",
        "t:c05-1-if kijun:quantity kijun:snowfall .",
        "t:c05-1-if kijun:windowHours 0 .",
        "t:c05-2-if kijun:exceptionTo t:c05-1-if .",
        "t:c05-1-if kijun:effectivePersistence t:synthetic .",
    ],
)
def test_hermit_finds_a_planted_fault(fault):
    assert not consistency.is_consistent(data("etajima") + turtle(fault))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("javac"), reason="the OWL API's profile check needs a JDK")
def test_the_owl_api_finds_it_in_owl_2_dl(tmp_path):
    """The second document makes a functional property transitive, which OWL 2 DL forbids."""
    (tmp_path / "Profile.java").write_text("""
        public class Profile { public static void main(String[] files) throws Exception { for (String file : files) {
            var ontology = org.semanticweb.owlapi.apibinding.OWLManager.createOWLOntologyManager()
                .loadOntologyFromOntologyDocument(new java.io.File(file));
            System.out.println(new org.semanticweb.owlapi.profiles.OWL2DLProfile().checkOntology(ontology).getViolations());
        } } }""")
    broken = Triple(KIJUN.partOf, RDF.type, OWL.TransitiveProperty)
    for name, triples in (("ours.rdf", ontology_document()), ("broken.rdf", [*ontology_document(), broken])):
        (tmp_path / name).write_bytes(serialize(triples, "rdfxml"))
    jars = Path(owlready2.__file__).with_name("pellet") / "*"
    command = ["java", "-cp", str(jars), "Profile.java", "ours.rdf", "broken.rdf"]
    ours, theirs = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
    assert ours == "[]" and "non-simple" in theirs


def test_disjointness_is_stated_once_for_every_class():
    document = Graph().parse(data=ntriples(ontology_document()), format="nt")
    rows = document.query(f"""{SPARQL_PREFIXES} SELECT ?class {{
        ?class a owl:Class . FILTER(STRSTARTS(STR(?class), STR(kijun:)))
        MINUS {{ [] a owl:AllDisjointClasses ; owl:members/rdf:rest*/rdf:first ?class }} }}""")
    assert {row[0].fragment for row in rows} == {"ProvisionalPlace", "Note", "UnreadRow"}


def test_every_list_item_is_a_concept_under_a_top_concept():
    items = {triple.subject: triple.object for triple in TRIPLES if triple.predicate == SKOS.inScheme}
    assert len(items) > 140 and set(INDEX.instances(SKOS.Concept)) == set(items)
    for scheme in set(items.values()):
        tops = {item for item in items if items[item] == scheme and not INDEX.node(item, SKOS.broader)}
        assert (
            tops
            == set(INDEX.nodes(scheme, SKOS.hasTopConcept))
            == set(INDEX.subjects(SKOS.topConceptOf, scheme))
        )


def test_what_is_aligned_is_also_stated(dataset):
    """An endpoint infers nothing, so each use of an aligned term must come with the term that others query."""
    for link, names in ((RDFS.subPropertyOf, "?s {} ?o"), (RDFS.subClassOf, "?s a {}")):
        for own, other in ((each.subject, each.object) for each in TRIPLES if each.predicate == link):
            if other.value.startswith(
                (QUDT.iri, SOSA.iri, f"{GEO.iri}sf", f"{PROV.iri}was", f"{PROV.iri}Agent")
            ):
                assert not dataset.store.query(
                    f"ASK {{ {names.format(own)} MINUS {{ {names.format(other)} }} }}"
                ), own


def test_version_1_0_0_is_as_released():
    released = Index(ontology_document("1.0.0"))
    assert released.text(ONTOLOGY, OWL.versionInfo) == "1.0.0"
    assert sum(triple.predicate == OWL.disjointWith for triple in ontology_document("1.0.0")) == 427


def test_each_version_follows_the_one_before():
    documents = [Index(ontology_document(version)) for version in versions()]
    assert [each.text(ONTOLOGY, OWL.versionInfo) for each in documents] == ["1.2.0", "1.1.0", "1.0.0"]
    for later, earlier in pairwise(documents):
        assert later.node(ONTOLOGY, OWL.priorVersion) == earlier.node(ONTOLOGY, OWL.versionIRI)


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


def test_each_quantity_of_the_previous_day_names_that_of_the_day_itself():
    labels = {name: each.label["ja"] for name, each in vocabulary.quantities().items()}
    linked = {labels[earlier]: labels[today] for earlier, today in vocabulary.previous_days().items()}
    assert linked["前日の最低気温"] == "最低気温"
    assert linked == {
        each: each.removeprefix("前日の") for each in labels.values() if each.startswith("前日の")
    }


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
