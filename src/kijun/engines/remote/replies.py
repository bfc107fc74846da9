"""Reads a store's replies, and undoes the changes that the store made to literals.

Virtuoso, for example, gives `true` back as `1`, and a geometry under a datatype of its own. A client
should get the same answer from any store as from a dataset folder.
"""

import json
import math
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyoxigraph
from pyoxigraph import Literal, NamedNode, QueryResultsFormat, QuerySolutions, RdfFormat, Store, Triple

from kijun.errors import StoreError
from kijun.query import evaluation
from kijun.query.formats import written
from kijun.query.limits import QueryLimits
from kijun.query.request import GRAPH_TYPES, Query, Row
from kijun.vocabulary.namespaces import GEO, XSD

_VIRTUOSO_GEOMETRY = "http://www.openlinksw.com/schemas/virtrdf#Geometry"


def converted(_: Store, body: bytes, query: Query, limits: QueryLimits) -> tuple[bytes, int]:
    """Returns the reply in the client's format, and its number of rows or triples. It runs in a worker."""
    with _reporting_bad_reply():
        if query.media_type in GRAPH_TYPES:
            graph = triples(body)
            return written(graph, query, limits), len(graph)
        data, count = _standard_json(body)
        result = pyoxigraph.parse_query_results(data, format=QueryResultsFormat.JSON)
        return written(result, query, limits), count


def rows(body: bytes) -> list[Row]:
    with _reporting_bad_reply():
        solutions = pyoxigraph.parse_query_results(_standard_json(body)[0], format=QueryResultsFormat.JSON)
        if not isinstance(solutions, QuerySolutions):
            raise ValueError("it has no rows")
        return evaluation.rows_of(solutions)


def triples(body: bytes) -> list[Triple]:
    with _reporting_bad_reply():
        quads = pyoxigraph.parse(body, RdfFormat.TURTLE)
        return [Triple(quad.subject, quad.predicate, _standard_term(quad.object)) for quad in quads]


def whole_number(row: Row, name: str) -> int:
    with _reporting_bad_reply():
        return int(row[name].value)


@contextmanager
def _reporting_bad_reply() -> Iterator[None]:
    try:
        yield
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise StoreError(f"the store's answer is cut off or is not what was asked for ({error})") from None


def _standard_json(body: bytes) -> tuple[bytes, int]:
    """Rewrites a store's JSON result in the standard form, and counts its rows."""
    document = json.loads(body)
    if "boolean" in document:
        return json.dumps({"head": {}, "boolean": document["boolean"]}).encode(), 0
    bindings = document["results"]["bindings"]
    for binding in bindings:
        for term in binding.values():
            if "datatype" in term:
                term["type"] = "literal"
                term["value"], term["datatype"] = _standard_literal(term["value"], term["datatype"])
            elif term["type"] == "bnode":
                # Virtuoso's labels (nodeID://b1) are not ones that RDF's formats can write.
                term["value"] = "b" + term["value"].encode().hex()
    standard = {"head": {"vars": document["head"]["vars"]}, "results": {"bindings": bindings}}
    return json.dumps(standard).encode(), len(bindings)


def _standard_term(term: Any) -> Any:
    if not isinstance(term, Literal) or term.language:
        return term
    value, datatype = _standard_literal(term.value, term.datatype.value)
    return Literal(value, datatype=NamedNode(datatype))


def _standard_literal(value: str, datatype: str) -> tuple[str, str]:
    """Returns the value and the datatype that a literal had when it was pushed."""
    if datatype == _VIRTUOSO_GEOMETRY:
        return re.sub(r"\d+\.\d{8,}", _before_rounding, re.sub(", ?", ", ", value)), GEO.wktLiteral.value
    if datatype == XSD.boolean.value:
        return {"1": "true", "0": "false"}.get(value, value), datatype
    if datatype == XSD.decimal.value and re.fullmatch(r"-?\d+\.\d*0", value):
        return value.rstrip("0").removesuffix("."), datatype
    return value, datatype


def _before_rounding(coordinate: re.Match[str]) -> str:
    """Virtuoso keeps a short coordinate in single precision, and gives 135.207 back as 135.20700073242."""
    single = struct.pack("f", float(coordinate[0]))
    if not math.isclose(struct.unpack("f", single)[0], float(coordinate[0]), rel_tol=1e-13):
        return coordinate[0]
    shorter = (f"{float(coordinate[0]):.{places}f}" for places in range(1, 8))
    return next((text for text in shorter if struct.pack("f", float(text)) == single), coordinate[0])
