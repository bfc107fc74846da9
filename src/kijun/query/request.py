"""The interface between the web layer and the engines: a `Query`, and the `Engine` that answers it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

from kijun.vocabulary.namespaces import PREFIXES
from kijun.vocabulary.terms import Term

Row: TypeAlias = dict[str, Term]

RESULTS_JSON = "application/sparql-results+json"
RESULTS_XML = "application/sparql-results+xml"
CSV = "text/csv"
TSV = "text/tab-separated-values"
TURTLE = "text/turtle"
N_TRIPLES = "application/n-triples"
JSON_LD = "application/ld+json"
RDF_XML = "application/rdf+xml"

# In order of preference.
RESULT_TYPES = (RESULTS_JSON, RESULTS_XML, CSV, TSV)
GRAPH_TYPES = (TURTLE, N_TRIPLES, JSON_LD, RDF_XML)


@dataclass(frozen=True)
class Query:
    """A query from the public, with the format to answer in and the base for its relative IRIs.

    If either list of graphs is given, the two replace the query's own FROM and FROM NAMED.
    `for_spreadsheet` keeps the text in a CSV or TSV result from running as a formula. `prefixes` need no
    PREFIX line.
    """

    text: str
    media_type: str
    base: str
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    for_spreadsheet: bool = False
    prefixes: Mapping[str, str] = field(default_factory=PREFIXES.copy)


class QuerySource(Protocol):
    def select(self, query: str) -> list[Row]:
        """Every row of a SELECT query that Kijun itself wrote, without unbound variables. Thread-safe.

        Raises StoreError rather than give a short answer.
        """


class Engine(QuerySource, Protocol):
    """One build of a dataset. `select` is for Kijun's own queries, and never waits behind `answer`."""

    async def answer(self, query: Query) -> bytes:
        """The whole result of a stranger's query, within the limits. Raises QueryError or StoreError."""

    def close(self) -> None: ...
