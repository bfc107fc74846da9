import pytest

from kijun.query.named_graphs import graphs_named_in


@pytest.mark.parametrize(
    ("query", "graphs"),
    [
        ("ASK FROM <urn:a> from named <b> { GRAPH my:c {} }", ["urn:a", "http://base/b", "urn:my:c"]),
        ("BASE <http://other/> PREFIX my: <x/> ASK { GRAPH my:c {} }", ["http://other/x/c"]),
        ("ASK { VALUES ?g { <urn:a> <urn:b> } GRAPH ?g { ?s <urn:p> ?o } }", ["urn:a", "urn:b"]),
        ("ASK { GRAPH ?g {} FILTER(?g = <urn:a>) BIND(<urn:b> AS ?other) }", ["urn:a"]),
        ("ASK { ?s ?p 'GRAPH <urn:a>' } # FROM <urn:b>", []),
    ],
)
def test_the_graphs_that_a_query_names(query, graphs):
    assert graphs_named_in(query, "http://base/", {"my": "urn:my:"}) == graphs
