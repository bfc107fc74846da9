"""The two keys that give a JSON-LD node's classes."""

import json

import pytest
from pyoxigraph import NamedNode, RdfFormat, Triple, parse
from rdflib import Graph

from kijun.site.framing import framed
from kijun.vocabulary.namespaces import KIJUN, PROV, RDF

NODE = NamedNode("https://example.org/synthetic")


@pytest.mark.parametrize(
    ("classes", "every", "specific"),
    [
        ([KIJUN.WarningArea, KIJUN.Area], ["Area", "WarningArea"], ["WarningArea"]),
        ([KIJUN.Threshold, KIJUN.Condition], ["Condition", "Threshold"], ["Threshold"]),
        ([KIJUN.Office, PROV.Agent], ["Office", PROV.Agent.value], ["Office", PROV.Agent.value]),
    ],
)
def test_type_leaves_out_the_superclasses_that_at_type_has(classes, every, specific):
    triples = {Triple(NODE, RDF.type, cls) for cls in classes}
    document = framed(triples, NODE)
    assert (json.loads(document)["@type"], json.loads(document)["type"]) == (every, specific)
    assert {quad.triple for quad in parse(document, RdfFormat.JSON_LD)} == triples
    in_rdflib = Graph().parse(data=document, format="json-ld").serialize(format="nt")
    assert {quad.triple for quad in parse(in_rdflib, RdfFormat.N_TRIPLES)} == triples
