"""Every constraint is broken once. pySHACL must name it, and the build's quick screen must see it too."""

import random
from contextlib import contextmanager
from itertools import permutations
from pathlib import Path

import pyshacl
import pytest
import shifty
from rdflib import RDF, RDFS, SH, Graph, Literal, URIRef
from rdflib.plugins.stores.auditable import AuditableStore

from kijun import resources
from kijun.errors import InputError
from kijun.rdf.graphs import ontology_graph
from kijun.validation import shifty as screen
from kijun.validation.repeats import without_repeats
from kijun.validation.shacl import shapes_graph, validate
from kijun.vocabulary.zones import lies_within
from tests.editions import row
from tests.rdf.unusual import least, table_of_rows
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES

pytestmark = pytest.mark.slow

SHAPES = shapes_graph()
NODE_SHAPES = sorted(SHAPES.subjects(RDF.type, SH.NodeShape))
STRANGER, OTHER = URIRef("urn:synthetic:1"), URIRef("urn:synthetic:2")
TABLE = "https://w3id.org/kijun/id/table/3421500/2026-05-28"
UNUSUAL = "https://w3id.org/kijun/id/table/4221100/2027-01-01"
PROLOGUE = f"{SPARQL_PREFIXES}PREFIX t: <{TABLE}#> PREFIX u: <{UNUSUAL}#> BASE <https://w3id.org/kijun/id/>"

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
    ("The ontology has no such property", "INSERT DATA { t:c06-1-if kijun:windowHour 12 }"),
    ("The ontology has no such property", "INSERT DATA { <area/3421500> kijun:partof <group/340011> }"),
    ("Only a TextOnly criterion", replaced("u:c22-1", "kijun:status", "kijun:Blank")),
    ("A partial condition must have", "DELETE WHERE { u:c22-1-partly kijun:operand u:c22-1-partly-2 }"),
    ("A restated criterion must", "INSERT DATA { u:c22-1 kijun:restatement u:c26-1-restated }"),
    ("What is checked must", replaced("u:c26-1-review", "kijun:outcome", "kijun:Withdrawn")),
    ("What is checked must", replaced("u:c26-1-review", "kijun:outcome", "kijun:Scoped")),
    ("What is checked must", replaced("u:remark2-review", "kijun:outcome", "kijun:Checked")),
    ("What is checked must", replaced("u:remark2-review", "kijun:outcome", "kijun:Restated")),
    ("A table can only be a revision of an earlier", f"INSERT DATA {{ <{TABLE}> prov:wasRevisionOf <{TABLE}> }}"),
    ("A table can only be a revision of one for", replaced(f"<{UNUSUAL}>", "prov:wasRevisionOf", f"<{TABLE}>")),
    ("A season starts or ends", replaced("u:c23-1-if-season1", "kijun:startDay", '"--13-45"^^xsd:gMonthDay')),
    ("A season starts or ends", replaced("u:c23-1-if-season1", "kijun:endDay", '"--02-30"^^xsd:gMonthDay')),
    ("A season starts or ends", replaced("u:c23-1-if-season1", "kijun:endDay", '"--04-31"^^xsd:gMonthDay')),
    ("A season needs a name", "DELETE WHERE { u:c23-1-if-1-for kijun:days ?days }"),
    ("A condition must have one parent", "INSERT DATA { t:c21-1-if kijun:operand t:c05-1-if }"),
    ("A condition must have one parent", "INSERT DATA { t:c21-1-if kijun:operand t:c21-1-if }"),
    ("A condition must have one parent", "INSERT DATA { t:c22-1-if-2 kijun:operand t:c22-1-if }"),
    ("A condition must have one parent", "INSERT DATA { u:c05-1-if kijun:exceptionTo u:c05-1-if-1 }"),
    ("A condition must be in the tree", "DELETE WHERE { t:c05-1 kijun:condition ?c }"),
    ("A condition must be in the tree", "INSERT DATA { t:x a kijun:AllOf ; kijun:operand t:y . t:y a kijun:AnyOf ; kijun:operand t:x }"),
    ("A condition must be of exactly one sort", "INSERT DATA { t:c21-1-if a kijun:AnyOf }"),
    ("A condition must be of exactly one sort", "DELETE DATA { t:c14-1-if a kijun:QualitativeCondition }"),
    ("Only an AllOf or an AnyOf", "INSERT DATA { t:c05-1-if kijun:operand t:c14-1-if }"),
    ("Only a Threshold has", "INSERT DATA { t:c21-1-if kijun:value 3.0 }"),
    ("Only a Threshold has", "INSERT DATA { t:c06-1 kijun:windowHours 12 }"),
    ("Only an AnnexReference has", "INSERT DATA { t:c05-1-if kijun:minCells 3 }"),
    ("Only a condition has", "INSERT DATA { t:c05-1 kijun:season t:c24-1-if-season1 }"),
    ("A zone or quantity belongs", "INSERT DATA { t:c21-1-if kijun:zone t:zone-land }"),
    ("An unread condition can only", "INSERT DATA { u:c23-1-if kijun:operand u:c22-1-partly-2 }"),
    ("A criterion must list exactly", "DELETE WHERE { t:c05-1 kijun:threshold ?t }"),
    ("A criterion must list exactly", "DELETE WHERE { t:c03-1 kijun:annexReference ?t }"),
    ("A criterion must list exactly", "INSERT DATA { t:c14-1 kijun:threshold t:c05-1-if }"),
    ("A criterion must list exactly", "INSERT DATA { u:c22-1 kijun:threshold u:c22-1-partly-1 }"),
    ("Each criterion of a table must have a series", "DELETE WHERE { t:c14-1 kijun:series ?s }"),
    ("A series must have a label", "DELETE { ?s rdfs:label ?label } WHERE { t:c14-1 kijun:series ?s . ?s rdfs:label ?label }"),
    ("kijun:inDoubt must be one boolean", "INSERT DATA { t:c05-1-if kijun:inDoubt true }"),
    ("The criteria of a series", "DELETE { t:c14-1 kijun:series ?own } INSERT { t:c14-1 kijun:series ?s } WHERE { t:c14-1 kijun:series ?own . t:c21-1 kijun:series ?s }"),
    ("kijun:inDoubt must be one", replaced("t:c05-1-if", "kijun:inDoubt", '"no"')),
    ("A threshold must say whether", "DELETE WHERE { t:c05-1-if kijun:sufficientAlone ?b }"),
    ("Only a threshold of a Structured", "INSERT DATA { u:c22-1-partly-1 kijun:appliesIn kijun:Upland }"),
    ("kijun:effectiveSeason must", "DELETE WHERE { u:c23-1-if-2 kijun:effectiveSeason ?s }"),
    ("kijun:effectiveSeason must", "INSERT DATA { t:c05-1-if kijun:effectiveSeason t:c24-1-if-season1 }"),
    ("kijun:effectivePersistence must", "DELETE WHERE { u:c23-1-if-1 kijun:effectivePersistence ?s }"),
    ("kijun:sufficientAlone must be false", replaced("t:c21-1-if-1", "kijun:sufficientAlone", "true")),
    ("kijun:sufficientAlone must be false", replaced("u:c23-1-if-1", "kijun:sufficientAlone", "true")),
    ("kijun:sufficientAlone must be false", replaced("t:c05-1-if", "kijun:sufficientAlone", "false")),
    ("An exception is no area's", "INSERT DATA { u:c05-1-if-1 kijun:appliesIn kijun:Sea }"),
    ("A threshold with no zone must", "DELETE DATA { t:c06-1-if kijun:appliesIn kijun:Lowland }"),
    ("A threshold with no zone must", "INSERT DATA { t:c06-1-if kijun:appliesIn kijun:Sea }"),
    ("kijun:appliesIn does not fit", "INSERT DATA { t:c05-1-if kijun:appliesIn kijun:Sea }"),
    ("kijun:appliesIn does not fit", "DELETE WHERE { t:c05-1-if kijun:appliesIn ?class }"),
    ("A case and the leaves", "INSERT DATA { t:c05-1-case1 kijun:requires t:c21-1-if-1 }"),
    ("A case can require only", "INSERT DATA { t:c21-1-case1 kijun:requires t:c21-1-if }"),
    ("kijun:inZone must", "DELETE WHERE { t:c05-1-case1 kijun:inZone ?zone }"),
    ("kijun:lasting must", "DELETE WHERE { u:c23-1-case1 kijun:lasting ?length }"),
    ("A threshold must be required", "DELETE WHERE { t:c05-1 kijun:case ?case }"),
    ("A case must have every", "DELETE DATA { t:c21-1-case1 kijun:requires t:c21-1-if-2 }"),
    ("The case of a station", "DELETE WHERE { u:c05-1-if kijun:station ?s } ; INSERT DATA { u:c05-1-if-1 kijun:station t:x }"),
    ("A case must have every", "DELETE WHERE { t:c24-1-case1 kijun:during ?season }"),
    ("A case and the leaves", "INSERT DATA { t:c05-1-case1 kijun:during t:c24-1-if-season1 }"),
    ("A case must have every", "DELETE WHERE { u:c05-1-case1 kijun:unless ?exception }"),
    ("No value can meet both", replaced("u:c26-1-if-1", "kijun:value", "1.0")),
    ("The same quantity is required", "INSERT DATA { u:c26-1-if-1 kijun:station t:x . u:c26-1-if-2 kijun:station t:y }"),
    ("Conditions for zones that exclude", "INSERT DATA { t:c21-1-if-1 kijun:zone t:zone-land . t:c21-1-if-2 kijun:zone t:zone-sea }"),
    ("A season lies within its opposite", "INSERT DATA { u:c23-1-if-2 kijun:season t:x . t:x a kijun:Season ; kijun:namedSeason kijun:Summer }"),
    ("Of two alternatives", replaced("t:c35-1-if-1-2", "kijun:quantity", "kijun:central-pressure") + ";" + replaced("t:c35-1-if-1-2", "kijun:comparator", "kijun:atMost")),
    ("An exception must have its rule's quantity", replaced("u:c05-1-if-1", "kijun:quantity", "kijun:max-wind-speed")),
    ("An exception must have its rule's window", "INSERT DATA { u:c05-1-if-1 kijun:windowHours 3 }"),
    ("An exception must have its rule's comparator", replaced("u:c05-1-if-1", "kijun:comparator", "kijun:atMost")),
    ("An exception lies outside", replaced("u:c05-1-if-1", "kijun:zone", "u:zone-land")),
    ("The range is too wide", replaced("u:c23-1-if-1", "kijun:vagueTo", '"-7"^^xsd:decimal')),
    ("The range is too wide", "INSERT DATA { t:c06-1-if kijun:vagueTo 40.0 }"),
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
    found = set(SHAPES.objects(shape, SH.targetNode))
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


def lines(triples):
    graph = Graph()
    graph += triples
    return set(nt(graph).splitlines(keepends=True))


def nt(graph):
    return graph.serialize(format="nt", encoding="utf-8")


@pytest.fixture(scope="module")
def screened(valid):
    """The screen's suspects after a change to the valid graph, or to the ontology in it.

    The screen has seen the valid graph, so it will skip whatever it takes for a repeat of that.
    """
    ontology, before = lines(ontology_graph()), lines(valid)

    def suspects(removed=(), added=()):
        after = before - lines(removed) | lines(added)
        with pytest.MonkeyPatch.context() as patch:
            if ontology <= after:
                after -= ontology
            else:
                patch.setattr(screen, "_ontology", bytes)
            return screen.suspects(b"".join(sorted(after)), ontology=True)

    assert suspects() == set()
    return suspects


def own_shapes(shape):
    """One shape alone, for speed."""
    graph = SHAPES.cbd(shape)
    for needed in ("https://w3id.org/kijun/shapes", "https://w3id.org/kijun/shapes#Bilingual"):
        graph += SHAPES.cbd(URIRef(needed))
    return graph


def test_the_real_tables_conform_on_both_engines(valid, screened):
    assert validate(nt(valid)).violations == ()
    assert screened() == set()


@pytest.mark.parametrize("shape", NODE_SHAPES, ids=name)
def test_no_shape_passes_for_want_of_focus_nodes(valid, shape):
    assert focus_nodes(valid, shape) or (None, SH.node, shape) in SHAPES


@pytest.mark.parametrize(("shape", "inner", "parameter", "limit"), SIMPLE)
def test_simple_constraint(valid, screened, shape, inner, parameter, limit):
    node = focus_nodes(valid, shape)[0]
    damage = breaking(valid, node, inner, parameter, limit)
    assert str(node) in screened(*damage)
    with changed(valid, *damage):
        _, report, _ = pyshacl.validate(
            valid, shacl_graph=own_shapes(shape), focus_nodes=[node], inplace=True
        )
    broken = {
        report.value(result, SH.sourceConstraintComponent)
        for result in report.subjects(SH.sourceShape, inner)
    }
    assert SH[f"{parameter[0].upper()}{parameter[1:]}ConstraintComponent"] in broken


def holder(message):
    [part] = {node for node, text in SHAPES.subject_objects(SH.message) if text.startswith(message)}
    return next(SHAPES.subjects(SH.property | SH.sparql, part), part)


def change(graph, update):
    """The triples that an update would remove and add."""
    store = AuditableStore(graph.store)
    Graph(store, graph.identifier).update(PROLOGUE + update)
    undo = list(store.reverseOps)
    store.rollback()
    assert undo
    return [[step[:3] for step in undo if step[4] == action] for action in ("add", "remove")]


@pytest.mark.parametrize(("message", "update"), RULES, ids=[message for message, _ in RULES])
def test_rule(valid, screened, message, update):
    damage = change(valid, update)
    with changed(valid, *damage):
        _, report, _ = pyshacl.validate(valid, shacl_graph=own_shapes(holder(message)), inplace=True)
    results = [
        result for result, text in report.subject_objects(SH.resultMessage) if text.startswith(message)
    ]
    assert results
    assert {str(report.value(result, SH.focusNode)) for result in results} <= screened(*damage)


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
    assert screened(*change(valid, replaced("t:c05-1-if", "kijun:value", "13.0"))) == set()


def results(report):
    def part(result, link):
        value = report.value(result, link)
        return value if isinstance(value, URIRef) else None

    links = (SH.focusNode, SH.resultPath, SH.sourceConstraintComponent)
    return {tuple(part(result, link) for link in links) for result in report.objects(None, SH.result)}


@pytest.mark.parametrize("seed", range(4))
def test_both_engines_find_the_same_violations(valid, screened, seed):
    rng = random.Random(seed)
    graph = Graph()
    graph += valid
    graph.update(PROLOGUE + rng.choice(RULES)[1])
    for case in rng.sample(SIMPLE, 12):
        shape, *constraint = case.values
        removed, added = breaking(graph, rng.choice(focus_nodes(valid, shape)), *constraint)
        graph -= removed
        graph += added
    for triple in rng.sample(sorted(graph), 15):
        graph.remove(triple)
    _, reference, _ = pyshacl.validate(graph, shacl_graph=SHAPES)
    assert len(results(reference)) >= 10
    assert screened(valid - graph, graph - valid) == {str(node) for node, _, _ in results(reference)}
    _, report, _ = shifty.validate(nt(graph), screen.shapes_turtle(), graph_mode="data", infer=False)
    assert results(report) == results(reference)


def test_the_screen_skips_only_what_has_passed(valid):
    data = b"".join(sorted(lines(valid) - lines(ontology_graph())))
    first, passed = without_repeats(data, ())
    again, _ = without_repeats(data, passed)
    thunder = b"#c14-1> <https://w3id.org/kijun/def#warningKind>"
    assert [each.count(thunder) for each in (data, first, again)] == [3, 1, 0]
    # The same section is another where its zone has another class.
    moved = data.replace(b"core#broader> <https://w3id.org/kijun/def#Land>", b"core#broader> <urn:synthetic>")
    assert b"#c20-1> " not in again and b"#c20-1> " in without_repeats(moved, passed)[0]


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ("sh:property [ sh:path kijun:value ", "broken.ttl:1: not valid Turtle"),
        (
            'sh:property [ sh:path kijun:value ; sh:minCount "one" ] .',
            "broken.ttl: .* sh:minCount needs an integer",
        ),
        ("sh:property [ sh:path kijun:value ; sh:minCont 1 ] .", "sh:minCont is no parameter"),
        ("sh:property [ sh:minCount 1 ] .", "needs a shape with a sh:path"),
        ('sh:pattern "(" .', "no regular expression"),
        ('sh:sparql [ sh:select "SELEC" ] .', "a shape is invalid: .*SPARQL"),
    ],
)
def test_an_invalid_shape_is_a_clear_error(tmp_path, monkeypatch, shape, cause):
    prefixes = f"@prefix sh: <{SH}> . @prefix kijun: <https://w3id.org/kijun/def#> ."
    (tmp_path / "broken.ttl").write_text(f"{prefixes} [] sh:targetClass kijun:Threshold ; {shape}")
    monkeypatch.setattr(resources, "SHAPES", tmp_path)
    for name in ("shapes_turtle", "_validator"):
        monkeypatch.setattr(screen, name, getattr(screen, name).__wrapped__)
    for run in (lambda: screen.suspects(b""), shapes_graph.__wrapped__):
        with pytest.raises(InputError, match=cause):
            run()


def test_a_misspelt_property_is_named_and_a_users_own_is_allowed(cli, tmp_path):
    text = cli("convert", TABLES["goto"])[1] + "t:c06-1-if <https://example.org/checkedBy> true .\n"
    (tmp_path / "table.ttl").write_text(
        text.replace("kijun:windowHours", "kijun:windowHour", 1), encoding="utf-8"
    )
    status, out, _ = cli("validate", tmp_path / "table.ttl")
    assert status == 1 and "SHACL: 1 violation" in out
    assert "大雪警報, 降雪の深さ 10: The ontology has no such property: kijun:windowHour" in out


def test_a_dataset_of_format_1_still_conforms(cli):
    assert cli("validate", Path(__file__).parents[1] / "dataset/formats/1/dataset.nq.gz")[:2] == (
        0,
        "SHACL: conforms\n",
    )


def test_the_shapes_refuse_no_pair_of_zones_that_the_writer_classifies():
    groups = []
    words = "陸上 海上 外海 平地 平野部 山沿い 陸上・海上 東京湾と陸上 その他の海上 その他 平地以外 北部の山地 瀬戸内側".split()  # noqa: SIM905
    for one, other in permutations(words, 2):
        second = least("snowfall", 5, zone=other)
        groups.append([row("06", least("snowfall", 9, zone=one)), row("06", second)])
        if lies_within(other, one):
            groups.append([row("06", least("snowfall", 9, zone=one, exceptions=(second,)))])
    data = b"".join(table_of_rows(*each) for each in enumerate(groups))
    assert len(groups) > 150 and screen.suspects(data) == set()


@pytest.mark.parametrize("value", ["twelve", "NaN"])
def test_a_value_that_is_no_number_is_reported_without_a_traceback(cli, tmp_path, caplog, value):
    text = cli("convert", TABLES["goto"])[1].replace('kijun:value "12"', f'kijun:value "{value}"', 1)
    (tmp_path / "table.ttl").write_text(text, encoding="utf-8")
    status, out, err = cli("validate", tmp_path / "table.ttl")
    assert status == 1 and "not a valid xsd:decimal" in out + err and not caplog.records
