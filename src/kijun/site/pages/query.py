"""The query page: a form, the examples, and a result as a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate, islice

from pyoxigraph import NamedNode, QueryBoolean, QueryResultsFormat, RdfFormat, parse, parse_query_results

from kijun import vocabulary
from kijun.errors import Bilingual, KijunError
from kijun.query.examples import NamedQuery, named_queries
from kijun.query.hints import term_warnings
from kijun.query.request import N_TRIPLES, RESULTS_JSON
from kijun.query.user_terms import NO_USER_TERMS, UserTerms
from kijun.site.pages.base import Page
from kijun.site.pages.facts import ShownTerm, shown
from kijun.vocabulary.namespaces import KIJUN

ACCEPT = f"{RESULTS_JSON},{N_TRIPLES}"
MOST_ROWS = 1000
# The most text that a result's cells may hold together. It keeps the page under 500 kB as sent.
_MOST_BYTES = 300_000

_FIRST_QUERY = """SELECT ?area ?name WHERE {
  ?area a kijun:WarningArea ; rdfs:label ?name .
  FILTER(LANG(?name) = "ja")
}
ORDER BY ?area
LIMIT 20
"""

YASGUI_ORIGIN = "https://cdn.jsdelivr.net"
_YASGUI = f"{YASGUI_ORIGIN}/npm/@zazuko/yasgui@4.6.2/build/yasgui.min"
# The data attributes that static/query.js reads.
YASGUI = {
    "script": f"{_YASGUI}.js",
    "script-hash": "sha384-PHnh6NwOkxapuqrOSGWoU3gL5yzpM3UyH8b61pBZa2CGVBIx3zaMRua0OjVzxTE5",
    "style": f"{_YASGUI}.css",
    "style-hash": "sha384-XrXS+j7Q5QPO5/8oDm3teEl9OpxieOPoG+28Qw1GpFjZcEGvZw++uYGBsSy/E3df",
}


@dataclass(frozen=True)
class Result:
    """A query's result as the page shows it.

    `rows` are the first of `total` rows. An ASK query has an `answer` instead. `downloads` names the
    formats in which the page offers the whole result.
    """

    columns: list[str] = field(default_factory=list)
    rows: list[list[ShownTerm | None]] = field(default_factory=list)
    total: int = 0
    answer: bool | None = None
    downloads: tuple[str, ...] = ("json", "xml")


def read_result(media_type: str, body: bytes) -> Result:
    """Reads the endpoint's answer, which is in one of the media types of `ACCEPT`."""
    rows: list[list[ShownTerm | None]]
    if media_type == N_TRIPLES:
        quads = parse(body, RdfFormat.N_TRIPLES, lenient=True)
        rows = [[shown(term) for term in quad.triple] for quad in islice(quads, MOST_ROWS)]
        total = len(rows) + sum(1 for _ in quads)
        return Result(
            ["subject", "predicate", "object"], _fitting(rows), total, downloads=("turtle", "jsonld")
        )
    solutions = parse_query_results(body, QueryResultsFormat.JSON)
    if isinstance(solutions, QueryBoolean):
        return Result(answer=bool(solutions))
    columns = [variable.value for variable in solutions.variables]
    rows = [[None if term is None else shown(term) for term in row] for row in islice(solutions, MOST_ROWS)]
    total = len(rows) + sum(1 for _ in solutions)
    return Result(columns, _fitting(rows), total, downloads=("csv", "tsv", "json"))


def _fitting(rows: list[list[ShownTerm | None]]) -> list[list[ShownTerm | None]]:
    """The first rows, as many as fit in `_MOST_BYTES`."""
    sizes = accumulate(sum(len(cell.text.encode()) for cell in row if cell) for row in rows)
    return [row for row, size in zip(rows, sizes, strict=True) if size <= _MOST_BYTES]


@dataclass
class QueryPage(Page):
    """Whoever serves the page runs `text`, if there is any, and sets `result` or `error`.

    A server also sets `user_terms`, and `graph_warnings` for any graph that it does not serve.
    """

    format: int
    text: str = ""
    result: Result | None = None
    error: KijunError | None = None
    user_terms: UserTerms = NO_USER_TERMS
    graph_warnings: list[Bilingual] = field(default_factory=list)
    template = "query.html"
    yasgui = YASGUI
    first_query = _FIRST_QUERY

    @property
    def examples(self) -> Mapping[str, NamedQuery]:
        return named_queries(self.format)

    @property
    def example(self) -> NamedQuery | None:
        """The example that `text` is. A form changes line breaks, so spacing does not count."""
        return next((each for each in self.examples.values() if each.text.split() == self.text.split()), None)

    def warnings(self, language: str) -> list[str]:
        warnings = term_warnings(self.text, language, self.format, self.user_terms)
        return warnings + [each.text(language) for each in self.graph_warnings]

    @property
    def terms(self) -> list[str]:
        """The prefixed names of the ontology and of users' columns, for the editor to complete."""
        subjects = (each.subject for each in vocabulary.ontology_triples())
        iris = {each.value for each in subjects if isinstance(each, NamedNode)}
        terms = [f"kijun:{iri.removeprefix(KIJUN.iri)}" for iri in iris if iri.startswith(KIJUN.iri)]
        for name, columns in self.user_terms.columns.items():
            terms += (f"{name}:{column}" for column in columns)
        return sorted(terms)
