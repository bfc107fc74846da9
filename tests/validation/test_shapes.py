"""Every constraint is broken once. pySHACL must name it, and the build's quick screen must see it too."""

import random
from contextlib import contextmanager

import pyshacl
import pytest
import shifty
from rdflib import RDF, RDFS, SH, Graph, Literal, URIRef

from kijun import resources
from kijun.validation import shifty as screen
from kijun.validation.shacl import shapes_graph, validate
from tests.sparql import SPARQL_PREFIXES

SHAPES = shapes_graph()
NODE_SHAPES = sorted(SHAPES.subjects(RDF.type, SH.NodeShape))
STRANGER, OTHER = URIRef("urn:synthetic:1"), URIRef("urn:synthetic:2")
TABLE = "https://w3id.org/kijun/id/table/3421500/2026-05-28"
PROLOGUE = f"{SPARQL_PREFIXES}PREFIX t: <{TABLE}#> BASE <https://w3id.org/kijun/id/>"

# Values that break each simple constraint, given its parameter.
WRONG = {
    "minCount": lambda limit: [],
    "maxCount": lambda limit: [STRANGER, OTHER],
    "datatype": lambda limit: [STRANGER],
    "class": lambda limit: [STRANGER],
    "nodeKind": lambda limit: [Literal("text")],
    "pattern": lambda limit: [Literal("x!")],
    "minInclusive": lambda limit: [Literal(limit.toPython() - 1)],
    "maxInclusive": lambda limit: [Literal(limit.toPython() + 1)],
    "minLength": lambda limit: [Literal("0" * (int(limit) - 1))],
    "maxLength": lambda limit: [Literal("0" * (int(limit) + 1))],
    "uniqueLang": lambda limit: [Literal("一", lang="ja"), Literal("二", lang="ja")],
}


def replaced(subject, predicate, value):
    return f"DELETE WHERE {{ {subject} {predicate} ?old }} ; INSERT DATA {{ {subject} {predicate} {value} }}"


def without_tier(tier):
    return f"DELETE {{ ?c kijun:table <{TABLE}> }} WHERE {{ ?c kijun:warningKind/kijun:tier kijun:{tier} }}"


def without_text(predicate, language):
    return f'DELETE {{ kijun:Zone {predicate} ?o }} WHERE {{ kijun:Zone {predicate} ?o FILTER(LANG(?o) = "{language}") }}'


# (the start of a rule's message, a change that breaks it). In JMA's table, c05-1 is 暴風警報 陸上 20m/s.
RULES = [
    ("The table has no row for the advisory", without_tier("Advisory")),
    ("The table has no row for the warning", without_tier("Warning")),
    ("The table has no row for the urgent", without_tier("UrgentWarning")),
    ("The table has no row for the emergency", without_tier("EmergencyWarning")),
    ("The criterion is for another area", replaced("t:c05-1", "kijun:area", "<area/4221100>")),
    ("A criterion has a condition exactly", replaced("t:c05-1", "kijun:status", "kijun:TextOnly")),
    ("A criterion has a condition exactly", "DELETE WHERE { t:c14-1 kijun:condition ?c }"),
    ("A criterion has JMA's text exactly", "DELETE WHERE { t:c05-1 kijun:sourceText ?text }"),
    ("A criterion has JMA's text exactly", 'INSERT DATA { t:c17-1 kijun:sourceText "合成"@ja }'),
    ("A threshold must be in the condition", "DELETE WHERE { t:c05-1 kijun:condition ?c }"),
    ("A threshold must be in the condition", "INSERT DATA { t:c21-1-if kijun:operand t:c05-1-if }"),
    ("The threshold is missing from", "DELETE WHERE { t:c05-1 kijun:threshold ?t }"),
    ("A criterion lists this threshold", "INSERT DATA { t:c14-1 kijun:threshold t:c05-1-if }"),
    ("The unit does not fit", replaced("t:c05-1-if", "kijun:unit", "unit:CentiM")),
    ("The value is implausibly low", replaced("t:c15-1-if", "kijun:value", "0.2")),
    ("The value is implausibly high", replaced("t:c05-1-if", "kijun:value", "200.0")),
    ("The lead time's minimum", replaced("t:c09-1-if-lead", "kijun:minHours", "7")),
    ("The criterion refers to an annex", replaced("t:c03-1-if", "kijun:annex", "kijun:annex-2-2")),
    ("The criterion refers to an annex", replaced("t:c03-1-if", "kijun:valueOf", "kijun:kind-49")),
    ("This threshold is easier", replaced("t:c05-1-if", "kijun:value", "11.0")),
    ("This threshold is easier", replaced("t:c06-1-if", "kijun:value", "9.0")),
    ("An area must have a code", "DELETE WHERE { <area/3421500> kijun:code ?code }"),
    ("An area must have a code", "INSERT DATA { <group/340011> a kijun:ProvisionalPlace }"),
    ("Another warning area has", replaced("<area/4221100>", "kijun:code", '"3421500"')),
    ("Another table has", replaced("<table/4221100/2026-05-28>", "kijun:area", "<area/3421500>")),
    *[("Each of Kijun's terms", without_text(link, language)) for link in ("rdfs:label", "skos:definition") for language in ("ja", "en")],
]  # fmt: skip


def name(node):
    return node.rpartition("#")[2]


def simple_constraints():
    for shape in NODE_SHAPES:
        for inner in SHAPES.objects(shape, SH.property):
            path = SHAPES.value(inner, SH.path)
            for parameter, limit in SHAPES.predicate_objects(inner) if isinstance(path, URIRef) else ():
                if name(parameter) in WRONG:
                    yield pytest.param(
                        shape,
                        inner,
                        name(parameter),
                        limit,
                        id=f"{name(shape)}-{name(path)}-{name(parameter)}",
                    )


SIMPLE = sorted(simple_constraints(), key=lambda case: case.id)


def focus_nodes(graph, shape):
    found = set()
    for cls in SHAPES.objects(shape, SH.targetClass):
        found.update(
            node
            for each in graph.transitive_subjects(RDFS.subClassOf, cls)
            for node in graph.subjects(RDF.type, each)
        )
    for link in SHAPES.objects(shape, SH.targetSubjectsOf):
        found.update(graph.subjects(link))
    for link in SHAPES.objects(shape, SH.targetObjectsOf):
        found.update(graph.objects(None, link))
    return sorted(found)


@contextmanager
def changed(graph, removed, added):
    for triple in removed:
        graph.remove(triple)
    for triple in added:
        graph.add(triple)
    try:
        yield graph
    finally:
        for triple in added:
            graph.remove(triple)
        for triple in removed:
            graph.add(triple)


def breaking(graph, node, inner, parameter, limit):
    path = SHAPES.value(inner, SH.path)
    return list(graph.triples((node, path, None))), [(node, path, value) for value in WRONG[parameter](limit)]


def nt(graph):
    return graph.serialize(format="nt", encoding="utf-8")


@pytest.fixture
def screened(monkeypatch):
    """The screen's suspects in a graph that holds the ontology already, and may have changed it."""
    monkeypatch.setattr(screen, "_ontology", bytes)
    return lambda graph: screen.suspects(nt(graph), ontology=True)


def own_shapes(shape):
    """One shape alone, for speed."""
    graph = SHAPES.cbd(shape)
    for needed in ("https://w3id.org/kijun/shapes", "https://w3id.org/kijun/shapes#Bilingual"):
        graph += SHAPES.cbd(URIRef(needed))
    return graph


def test_the_real_tables_conform_on_both_engines(valid, screened):
    assert validate(nt(valid)).violations == ()
    assert screened(valid) == set()


@pytest.mark.parametrize("shape", NODE_SHAPES, ids=name)
def test_no_shape_passes_for_want_of_focus_nodes(valid, shape):
    assert focus_nodes(valid, shape) or (None, SH.node, shape) in SHAPES


@pytest.mark.parametrize(("shape", "inner", "parameter", "limit"), SIMPLE)
def test_simple_constraint(valid, screened, shape, inner, parameter, limit):
    node = focus_nodes(valid, shape)[0]
    with changed(valid, *breaking(valid, node, inner, parameter, limit)):
        _, report, _ = pyshacl.validate(
            valid, shacl_graph=own_shapes(shape), focus_nodes=[node], inplace=True
        )
        assert str(node) in screened(valid)
    broken = {
        report.value(result, SH.sourceConstraintComponent)
        for result in report.subjects(SH.sourceShape, inner)
    }
    assert SH[f"{parameter[0].upper()}{parameter[1:]}ConstraintComponent"] in broken


def holder(message):
    [part] = {node for node, text in SHAPES.subject_objects(SH.message) if text.startswith(message)}
    return next(SHAPES.subjects(SH.property | SH.sparql, part), part)


def updated(graph, update):
    copy = Graph()
    copy += graph
    copy.update(PROLOGUE + update)
    assert set(copy) != set(graph)
    return copy


@pytest.mark.parametrize(("message", "update"), RULES, ids=[message for message, _ in RULES])
def test_rule(valid, screened, message, update):
    graph = updated(valid, update)
    _, report, _ = pyshacl.validate(graph, shacl_graph=own_shapes(holder(message)), inplace=True)
    results = [
        result for result, text in report.subject_objects(SH.resultMessage) if text.startswith(message)
    ]
    assert results
    assert {str(report.value(result, SH.focusNode)) for result in results} <= screened(graph)


def test_every_rule_is_broken_somewhere():
    """The rules for annex values are broken in tests/rdf/test_grids.py."""
    of_grids = set(
        Graph().parse(data=(resources.SHAPES / "grids.ttl").read_bytes()).objects(None, SH.message)
    )
    starts = tuple(message for message, _ in RULES)
    assert [
        text for text in set(SHAPES.objects(None, SH.message)) - of_grids if not str(text).startswith(starts)
    ] == []


def test_tiers_are_compared_only_zone_by_zone(valid, screened):
    """The warning's 陸上 13m/s is under the advisory's 海上 15m/s, and over its 陸上 12m/s."""
    assert screened(updated(valid, replaced("t:c05-1-if", "kijun:value", "13.0"))) == set()


def results(report):
    def part(result, link):
        value = report.value(result, link)
        return value if isinstance(value, URIRef) else None

    links = (SH.focusNode, SH.resultPath, SH.sourceConstraintComponent)
    return {tuple(part(result, link) for link in links) for result in report.objects(None, SH.result)}


@pytest.mark.parametrize("seed", range(8))
def test_both_engines_find_the_same_violations(valid, screened, seed):
    rng = random.Random(seed)
    graph = updated(valid, RULES[rng.randrange(len(RULES))][1])
    for case in rng.sample(SIMPLE, 12):
        shape, *constraint = case.values
        removed, added = breaking(graph, rng.choice(focus_nodes(valid, shape)), *constraint)
        graph -= removed
        graph += added
    for triple in rng.sample(sorted(graph), 15):
        graph.remove(triple)
    _, reference, _ = pyshacl.validate(graph, shacl_graph=SHAPES)
    assert len(results(reference)) >= 10
    assert screened(graph) == {str(node) for node, _, _ in results(reference)}
    _, report, _ = shifty.validate(nt(graph), screen.shapes_turtle(), graph_mode="data", infer=False)
    assert results(report) == results(reference)
