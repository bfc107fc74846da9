"""Grids as triples, and the shapes of shapes/grids.ttl. All annex rows are synthetic."""

import random

import pyshacl
import pytest
from pyoxigraph import Literal, NamedNode, Triple
from rdflib import SH, Graph

from kijun import resources, vocabulary
from kijun.model.grids import RunoffScale
from kijun.parsing.annex_grids import assemble
from kijun.parsing.files import read_tables
from kijun.rdf.graphs import from_ntriples, from_triples
from kijun.rdf.grids import cell_codes, cell_triples, grid_triples, read_grids
from kijun.rdf.iris import Iris
from kijun.rdf.places import place_triples
from kijun.rdf.serialize import ntriples
from kijun.readers.annex import read_annex
from kijun.readers.reference import read_register
from kijun.validation.shacl import validate
from kijun.validation.shifty import suspects
from kijun.vocabulary.namespaces import GEO, KIJUN, PROV, RDF, XSD
from tests.readers.synthetic_annex import AS_OF, NO_VALUE, cell_block, curve, write_annex, write_annexes

AREA = "3421500"
IRIS = Iris()


def load(paths):
    return assemble([read_annex(path, RunoffScale.TENTHS).areas[AREA] for path in paths])


@pytest.mark.parametrize("seed", range(3))
def test_grids_survive_a_round_trip_in_any_order(tmp_path, seed):
    grids = load(write_annexes(tmp_path, {AREA: cell_block(60)}, seed=seed).values())
    triples = grid_triples(grids, AREA, AS_OF, [], IRIS)
    assert (len(grids), len(set(triples))) == (13, len(triples))
    random.Random(seed).shuffle(triples)
    assert read_grids(triples) == grids


def test_a_curve_with_gaps_is_one_literal_of_even_fields(tmp_path):
    grids = load([write_annex(tmp_path, "2-2", [(AREA, "51322348", 206, NO_VALUE, 7, *[0] * 148)])])
    triples = grid_triples(grids, AREA, AS_OF, [], IRIS)
    [text] = [triple.object.value for triple in triples if triple.predicate == KIJUN.curve]
    assert text == "0206 ---- 0007" + " 0000" * 148
    assert read_grids(triples) == grids


def test_a_cell_has_its_outline_longitude_first():
    assert cell_triples("53394611", IRIS)[-1].object == Literal(
        "POLYGON((139.7625 35.675, 139.775 35.675, 139.775 35.683333, 139.7625 35.683333, 139.7625 35.675))",
        datatype=GEO.wktLiteral,
    )


@pytest.fixture(scope="module")
def valid(tmp_path_factory):
    folder = tmp_path_factory.mktemp("annexes")
    a, b = cell_block(2)
    grids = load(
        [
            write_annex(
                folder, "1-2", [(AREA, a, "87340001", "合成川", *[NO_VALUE] * 4, 180, 9, NO_VALUE, NO_VALUE)]
            ),
            write_annex(folder, "2-2", [(AREA, a, *curve(200, 120)), (AREA, b, *[NO_VALUE] * 151)]),
        ]
    )
    [table] = read_tables(next(resources.TABLES.glob(f"{AREA}-*")))
    cells = [triple for code in cell_codes(grids) for triple in cell_triples(code, IRIS)]
    return [
        *place_triples(read_register().edition(table), IRIS),
        *grid_triples(grids, AREA, AS_OF, [], IRIS),
        *cells,
    ]


@pytest.fixture(scope="module")
def shapes():
    return Graph().parse(resources.SHAPES / "grids.ttl")


@pytest.fixture(scope="module")
def vocabulary_types():
    """All that these shapes ask of the ontology. The whole of it would take a second a test."""
    return from_triples(
        triple
        for triple in vocabulary.ontology_triples()
        if triple.predicate == RDF.type and triple.object.value.startswith(KIJUN.iri)
    )


def decimal(text):
    return Literal(text, datatype=XSD.decimal)


STRANGER = NamedNode("https://example.org/stranger")
FLAT = " ".join(["0100"] * 151)

# The class of the node to break (or a property that only an entry has), the property, and its new values.
# ... stands for the values that it had.
BREAKS = [
    *(
        (KIJUN.GridSet, KIJUN.area, *each)
        for each in (([], "MinCount"), ([..., STRANGER], "MaxCount"), ([STRANGER], "Class"))
    ),
    (KIJUN.GridSet, KIJUN.grid, [], "MinCount"),
    (KIJUN.GridSet, KIJUN.grid, [STRANGER], "Class"),
    *(
        (KIJUN.Grid, path, [], "MinCount")
        for path in (KIJUN.annex, KIJUN.valueOf, KIJUN.quantity, KIJUN.asOf, PROV.wasDerivedFrom)
    ),
    *((KIJUN.Grid, path, [..., STRANGER], "MaxCount") for path in (KIJUN.annex, KIJUN.valueOf)),
    *(
        (KIJUN.Grid, path, [STRANGER], "Class")
        for path in (KIJUN.annex, KIJUN.valueOf, KIJUN.quantity, PROV.wasDerivedFrom, KIJUN.cellWithoutValue)
    ),
    (KIJUN.Grid, KIJUN.asOf, [..., Literal("2027-01-01", datatype=XSD.date)], "MaxCount"),
    (KIJUN.Grid, KIJUN.asOf, [Literal("2026-05-28")], "Datatype"),
    (KIJUN.runoffScale, KIJUN.runoffScale, [..., Literal(1)], "MaxCount"),
    (KIJUN.runoffScale, KIJUN.runoffScale, [Literal(100)], "In"),
    (KIJUN.Grid, KIJUN.runoffScaleUnknown, [Literal(True), Literal(False)], "MaxCount"),
    (KIJUN.Grid, KIJUN.runoffScaleUnknown, [Literal("yes")], "Datatype"),
    (KIJUN.runoffScale, KIJUN.runoffScaleUnknown, [Literal(True)], "MaxCount"),
    (KIJUN.curve, KIJUN.cell, [], "MinCount"),
    (KIJUN.curve, KIJUN.cell, [STRANGER], "Class"),
    *(
        (index, index, *each)
        for index in (KIJUN.surfaceWaterIndex, KIJUN.runoffIndex)
        for each in (
            ([..., decimal("1")], "MaxCount"),
            ([Literal(9)], "Datatype"),
            ([decimal("-1")], "MinInclusive"),
            ([decimal("1000.1")], "MaxInclusive"),
        )
    ),
    (KIJUN.curve, KIJUN.curve, [..., Literal(FLAT)], "MaxCount"),
    (KIJUN.curve, KIJUN.curve, [Literal(FLAT, language="en")], "Datatype"),
    (KIJUN.curve, KIJUN.curve, [Literal("100 0" + FLAT[5:])], "Pattern"),
    (KIJUN.curve, KIJUN.curve, [Literal(FLAT[5:])], "MinLength"),
    (KIJUN.curve, KIJUN.curve, [Literal(FLAT + " 0100")], "MaxLength"),
    (KIJUN.curve, KIJUN.curve, [], "MinCount"),
    (KIJUN.riverCode, KIJUN.riverCode, [..., Literal("87340002")], "MaxCount"),
    (KIJUN.riverCode, KIJUN.riverCode, [Literal(87340001)], "Datatype"),
    (KIJUN.riverCode, KIJUN.riverCode, [Literal("8734001")], "Pattern"),
    *(
        (KIJUN.GridCell, KIJUN.meshCode, *each)
        for each in (
            ([], "MinCount"),
            ([..., Literal("53394611")], "MaxCount"),
            ([Literal(53394611)], "Datatype"),
            ([Literal("53398611")], "Pattern"),
        )
    ),
    (KIJUN.GridCell, GEO.hasGeometry, [], "MinCount"),
    (KIJUN.GridCell, GEO.hasGeometry, [..., STRANGER], "MaxCount"),
]


@pytest.mark.slow
def test_sound_grids_conform(valid):
    assert validate(ntriples(valid)).violations == ()
    assert suspects(ntriples(valid)) == set()


def name(node):
    return node.value.rpartition("#")[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("marker", "path", "values", "constraint"),
    BREAKS,
    ids=[f"{name(each[0])} {name(each[1])} {each[3]}" for each in BREAKS],
)
def test_both_engines_catch_each_broken_constraint(
    valid, shapes, vocabulary_types, marker, path, values, constraint
):
    focus = next(
        triple.subject
        for triple in valid
        if triple.predicate == marker or (triple.predicate, triple.object) == (RDF.type, marker)
    )
    kept = [
        triple for triple in valid if ... in values or (triple.subject, triple.predicate) != (focus, path)
    ]
    data = ntriples([*kept, *(Triple(focus, path, value) for value in values if value is not ...)])
    _, report, _ = pyshacl.validate(from_ntriples(data) + vocabulary_types, shacl_graph=shapes, inplace=True)
    found = {
        (str(report.value(result, SH.focusNode)), report.value(result, SH.sourceConstraintComponent))
        for result in report.objects(None, SH.result)
    }
    assert (focus.value, SH[f"{constraint}ConstraintComponent"]) in found
    assert focus.value in suspects(data)


def test_every_constraint_has_a_break(shapes):
    constraints = [
        each
        for shape in shapes.objects(None, SH.property)
        for each in shapes.predicates(shape)
        if each not in (SH.path, SH.message)
    ]
    assert len(constraints) == len({(marker, path, constraint) for marker, path, _, constraint in BREAKS})
