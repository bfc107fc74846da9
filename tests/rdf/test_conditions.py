"""A condition tree survives being written as triples, stored and read back."""

import hashlib
from pathlib import Path

import pytest
from hypothesis import given
from pyoxigraph import Literal, NamedNode, Quad, Store, Triple

from kijun.errors import DatasetError
from kijun.parsing.files import read_tables
from kijun.rdf.conditions import ConditionWriter, read_condition
from kijun.vocabulary.namespaces import KIJUN, RDF, RDFS
from kijun.vocabulary.terms import Index
from tests.parsing.wording.notation import REFUSED, cases, context, tree
from tests.parsing.wording.rendering import worded_conditions

ROOT = NamedNode("https://example.org/table#if")


def triples_of(condition):
    labels = []

    def named(word):
        if not word:
            return None
        node = NamedNode(f"https://example.org/{hashlib.sha256(word.encode()).hexdigest()}")
        labels.append(Triple(node, RDFS.label, Literal(word, language="ja")))
        return node

    return [*ConditionWriter(named, named).triples(ROOT, condition), *labels]


def through_a_store(triples):
    store = Store()
    store.extend(Quad(*triple) for triple in triples)
    return read_condition(Index(store), ROOT)


def test_the_conditions_of_the_bundled_tables_come_back():
    tables = [
        table
        for path in (Path(__file__).parents[2] / "data" / "tables").glob("*.txt")
        for table in read_tables(path)
    ]
    conditions = {criterion.condition for table in tables for criterion in table.criteria} - {None}
    assert len(conditions) > 50
    for condition in conditions:
        assert through_a_store(triples_of(condition)) == condition


@pytest.mark.parametrize("name", ["published.tsv", "constructed.tsv"])
def test_the_condition_of_each_tested_wording_comes_back(name):
    for case in cases(name):
        if case["tree"] != REFUSED:
            condition = tree(case["row"], case["wording"], **context(case))
            assert through_a_store(triples_of(condition)) == condition, case["wording"]


@given(worded_conditions())
def test_a_synthetic_condition_comes_back(worded):
    assert through_a_store(triples_of(worded[0])) == worded[0]


@pytest.mark.parametrize("lost", [RDF.type, KIJUN.quantity, KIJUN.comparator, KIJUN.value])
def test_an_incomplete_threshold_is_an_error(lost):
    triples = [triple for triple in triples_of(tree("強風", "12m/s")) if triple.predicate != lost]
    with pytest.raises(DatasetError, match="incomplete"):
        through_a_store(triples)
