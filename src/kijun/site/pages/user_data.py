"""The pages of the data that a publisher added with `--with`.

`id/data/NAME` describes one file. A table's columns are fragments of it, as are the resources that an RDF
file names with its own prefix. A table's records are fragments of `id/data/NAME/1`, `…/2` and so on, a
thousand to a page, so that a static host serves 115,000 records from 115 documents.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pyoxigraph import NamedNode, Triple

from kijun.model.areas import Area
from kijun.query.formats import well_formed
from kijun.query.request import RDF_XML
from kijun.rdf.iris import RECORDS_PER_PAGE, key_of
from kijun.rdf.serialize import serialize
from kijun.rdf.user_data import UserDataset, user_dataset_triples
from kijun.site.content import SiteContent
from kijun.site.pages.base import FORMATS, Resource, in_order
from kijun.site.pages.facts import Facts
from kijun.vocabulary.namespaces import KIJUN, RDFS, VOID
from kijun.vocabulary.terms import Index

# An RDF file with more triples is not served as one document. The endpoint and the dump still have it.
_MOST_TRIPLES = 500_000
_MOST_SUBJECTS_SHOWN = 1000
_MOST_COLUMNS_QUERIED = 8


@dataclass(frozen=True)
class RecordColumn:
    """A table's column. `local_name` is what follows the prefix in a query."""

    node: NamedNode
    local_name: str
    heading: str


def _column_triples(content: SiteContent, dataset: UserDataset) -> list[Triple]:
    def read() -> list[Triple]:
        if not dataset.records:
            return []
        links = content.catalog.pointing_at(content.iris.data(dataset.name), [RDFS.isDefinedBy])
        return content.catalog.about(
            NamedNode(link.subject.value) for link in links if isinstance(link.subject, NamedNode)
        )

    return content.keep(("columns", dataset.name), read)


def columns_of(content: SiteContent, dataset: UserDataset) -> list[RecordColumn]:
    """A table's columns, in the order of its file. An RDF file has none."""
    index = Index(_column_triples(content, dataset))
    nodes = index.subjects(RDFS.isDefinedBy, content.iris.data(dataset.name))
    nodes = sorted(nodes, key=lambda node: (index.integer(node, KIJUN.columnNumber) or 0, node.value))
    return [RecordColumn(node, node.value.partition("#")[2], index.text(node, RDFS.label)) for node in nodes]


class UserDataResource(Resource):
    """What the page of a file and the pages of its records share."""

    def __init__(self, content: SiteContent, dataset: UserDataset) -> None:
        self.content = content
        self.dataset = dataset
        self.graph = content.iris.data(dataset.name)
        self.namespace = content.iris.data_namespace(dataset.name)
        self.dataset_path = f"id/data/{dataset.name}"

    @cached_property
    def columns(self) -> list[RecordColumn]:
        return columns_of(self.content, self.dataset)

    def pages(self) -> dict[int, range]:
        """The row numbers on each page of records, by the page's number."""
        end = self.dataset.records + 1
        starts = enumerate(range(1, end, RECORDS_PER_PAGE), 1)
        return {number: range(start, min(start + RECORDS_PER_PAGE, end)) for number, start in starts}

    def _description(self) -> list[Triple]:
        """The file's title, licence and so on. An export has no endpoint, so there it mentions none."""
        triples = user_dataset_triples(self.dataset, self.content.iris)
        return [
            each for each in triples if self.content.has_endpoint or each.predicate != VOID.sparqlEndpoint
        ]

    def rdf(self, suffix: str) -> bytes:
        """Raises NotWritable for RDF/XML if XML cannot hold the data, as for a column named 2020."""
        body = serialize(self.triples, FORMATS[suffix].name, {self.dataset.name: self.namespace})
        return well_formed(body, RDF_XML) if FORMATS[suffix].media_type == RDF_XML else body


class UserDataPage(UserDataResource):
    """One file: its description, and a table's columns or an RDF file's triples."""

    template = "user_data.html"

    def __init__(self, content: SiteContent, dataset: UserDataset) -> None:
        super().__init__(content, dataset)
        self.data_path = self.dataset_path
        self.is_too_large = not dataset.records and dataset.triples > _MOST_TRIPLES

    @cached_property
    def _own_triples(self) -> list[Triple]:
        if self.dataset.records or self.is_too_large:
            return _column_triples(self.content, self.dataset)
        return self.content.catalog.graph(self.graph)

    def read_triples(self) -> Iterator[Triple]:
        yield from self._description()
        for number in self.pages():
            yield Triple(self.graph, RDFS.seeAlso, self.content.iris.record_page(self.dataset.name, number))
        yield from in_order(self._own_triples, self.graph)

    @cached_property
    def facts(self) -> Facts:
        return Facts(in_order(self._own_triples, self.graph))

    def subjects(self) -> list[NamedNode]:
        """The first of the resources that an RDF file describes."""
        nodes = (triple.subject for triple in in_order(self._own_triples, self.graph))
        return list(dict.fromkeys(node for node in nodes if isinstance(node, NamedNode)))[
            :_MOST_SUBJECTS_SHOWN
        ]

    def query(self) -> str:
        """A first query on this data."""
        if self.dataset.records:
            return _records_query(self.content, self.dataset, "?record a kijun:Record") + "LIMIT 100\n"
        return f"SELECT * WHERE {{\n  GRAPH {self.graph} {{ ?subject ?property ?value }}\n}}\nLIMIT 100\n"


@dataclass(frozen=True)
class ShownRecord:
    """One row of a table. `area_key` is empty unless the row is in exactly one area."""

    number: int
    anchor: str
    outcome: str
    area_key: str
    cells: list[str]


class RecordsPage(UserDataResource):
    """A thousand of a table's records."""

    template = "records.html"

    def __init__(self, content: SiteContent, dataset: UserDataset, number: int) -> None:
        super().__init__(content, dataset)
        self.number = number
        self.data_path = f"{self.dataset_path}/{number}"

    @cached_property
    def _nodes(self) -> dict[int, NamedNode]:
        return {row: self.content.iris.record(self.dataset.name, row) for row in self.pages()[self.number]}

    def read_triples(self) -> Iterator[Triple]:
        # Whoever gets only this document must still learn whose data it is, and on what terms.
        yield from self._description()
        page = self.content.iris.record_page(self.dataset.name, self.number)
        yield from in_order(self.content.catalog.about(self._nodes.values()), page)

    @cached_property
    def records(self) -> list[ShownRecord]:
        index = Index(self.triples)
        records = []
        for number, node in self._nodes.items():
            area = index.node(node, KIJUN.inArea)
            cells = [index.text(node, column.node) for column in self.columns]
            outcome = index.text(node, KIJUN.matchOutcome)
            records.append(
                ShownRecord(
                    number, node.value.partition("#")[2], outcome, key_of(area) if area else "", cells
                )
            )
        return records


def find_user_page(content: SiteContent, words: list[str]) -> UserDataResource | None:
    """The page at `id/data/` and these words."""
    dataset = content.user_datasets().get(words[0]) if words else None
    if dataset is None:
        return None
    page = UserDataPage(content, dataset)
    if len(words) == 1:
        return page
    if len(words) == 2 and words[1] in map(str, page.pages()):
        return RecordsPage(content, dataset, int(words[1]))
    return None


def user_paths(content: SiteContent) -> Iterator[str]:
    for dataset in content.user_datasets().values():
        page = UserDataPage(content, dataset)
        yield page.data_path
        yield from (f"{page.data_path}/{number}" for number in page.pages())


@dataclass(frozen=True)
class RecordsInArea:
    """How many of a file's records are in one area, how many more may be, and a query that lists them all."""

    dataset: UserDataset
    inside: int
    possible: int
    query: str


def records_in(content: SiteContent, area: Area) -> list[RecordsInArea]:
    """An entry for each file that has records in the area."""
    entries = (
        _table_records(content, dataset, area)
        if dataset.records
        else _linked_resources(content, dataset, area)
        for dataset in content.user_datasets().values()
    )
    return [entry for entry in entries if entry.inside or entry.possible]


def _table_records(content: SiteContent, dataset: UserDataset, area: Area) -> RecordsInArea:
    node = content.iris.area(area.key)
    inside = _count(content, dataset, f"?record {KIJUN.inArea} {node}")
    candidates = _count(content, dataset, f"?record {KIJUN.mayBeIn} {node}")
    query = _records_query(content, dataset, f"?record kijun:mayBeIn {node}")
    return RecordsInArea(dataset, inside, candidates - inside, query)


def _linked_resources(content: SiteContent, dataset: UserDataset, area: Area) -> RecordsInArea:
    """An RDF file may link to a place by any property, so Kijun counts whatever points at the area."""
    places = [content.iris.area(area.key)]
    if area.municipality:
        places.append(content.iris.place("municipality", area.municipality.code))
    pattern = f"VALUES ?place {{ {' '.join(map(str, places))} }}\n    ?record ?link ?place"
    graph = content.iris.data(dataset.name)
    query = (
        "SELECT ?record ?property ?value WHERE {\n"
        f"  GRAPH {graph} {{\n    {pattern} ; ?property ?value\n  }}\n"
        "}\nORDER BY ?record\n"
    )
    return RecordsInArea(dataset, 0, _count(content, dataset, pattern), query)


def _count(content: SiteContent, dataset: UserDataset, pattern: str) -> int:
    graph = content.iris.data(dataset.name)
    query = f"SELECT (COUNT(DISTINCT ?record) AS ?count) WHERE {{ GRAPH {graph} {{ {pattern} }} }}"
    return sum(int(row["count"].value) for row in content.catalog.source.select(query))


def _records_query(content: SiteContent, dataset: UserDataset, pattern: str) -> str:
    """A query for the first columns of the records that match a pattern."""
    variables = ["?record", "?match"]
    lines = [f"{pattern} ; kijun:matchOutcome ?match ."]
    for number, column in enumerate(columns_of(content, dataset)[:_MOST_COLUMNS_QUERIED], 1):
        variable = "?" + re.sub(r"[.:%\\-]", "_", column.local_name)
        if variable in variables:
            variable += f"_{number}"
        variables.append(variable)
        lines.append(f"OPTIONAL {{ ?record {dataset.name}:{column.local_name} {variable} }}")
    body = "".join(f"    {line}\n" for line in lines)
    graph = content.iris.data(dataset.name)
    return f"SELECT {' '.join(variables)} WHERE {{\n  GRAPH {graph} {{\n{body}  }}\n}}\n"
