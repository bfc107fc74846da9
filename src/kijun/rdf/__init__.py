"""Turns the model into RDF triples, and reads it back from them.

`tables` writes a table's named graph, using `conditions` for each criterion's tree and `waters` for rivers
and tide levels. `grids` writes the graph of an area's annex values. `places` and `description` write what
the default graph says of places and of the dataset itself, and `series` what it says of each series.

Each module keeps its `read_…` functions beside its writers, because the two must agree: Kijun's commands
get the model by reading the graph, so whatever they know is also open to plain SPARQL.

`iris` mints the IRIs, `serialize` turns triples into bytes, `ontology` gives the ontology as a document,
`hierarchy` gives its superclasses, and `graphs` converts to rdflib.
docs/model.md describes the resulting graph.
"""
