"""Describes a file that a user publishes beside the criteria with `--with`, and reads that back.

Each such file is a dataset of its own in DCAT and VoID, with its own title, source and licence. It is
`kijun:publishedBeside` the criteria and is not a part of them, so JMA's credit and licence do not reach it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pyoxigraph import Literal, NamedNode, Triple

from kijun.rdf.iris import Iris, key_of
from kijun.vocabulary.namespaces import DCAT, DCTERMS, KIJUN, RDF, VANN, VOID
from kijun.vocabulary.terms import describe

# The fields of a UserDataset that its owner states, each with its property.
STATED = {
    "title": DCTERMS.title,
    "description": DCTERMS.description,
    "source": DCTERMS.source,
    "licence": DCTERMS.license,
    "creator": DCTERMS.creator,
    "publisher": DCTERMS.publisher,
    "rights": DCTERMS.rights,
}


@dataclass(frozen=True)
class UserDataset:
    """What is known of one file. `records` counts a table's rows, and is 0 for an RDF file.

    The fields from `description` on are text or an http(s) IRI, and are empty if the owner stated nothing.
    """

    name: str
    title: str
    file_name: str
    triples: int
    records: int = 0
    description: str = ""
    source: str = ""
    licence: str = ""
    creator: str = ""
    rights: str = ""
    publisher: str = ""


def user_dataset_triples(dataset: UserDataset, iris: Iris) -> Iterator[Triple]:
    """The description, which belongs in the default graph beside that of the criteria."""
    return describe(
        iris.data(dataset.name),
        (RDF.type, DCAT.Dataset),
        (RDF.type, VOID.Dataset),
        *[(link, _address_or_text(getattr(dataset, field))) for field, link in STATED.items()],
        (KIJUN.publishedBeside, iris.dataset()),
        (KIJUN.fileName, dataset.file_name),
        (VANN.preferredNamespacePrefix, dataset.name),
        (VANN.preferredNamespaceUri, iris.data_namespace(dataset.name)),
        (VOID.sparqlEndpoint, iris.endpoint()),
        (VOID.triples, dataset.triples),
        (VOID.entities, dataset.records or None),
        (VOID.exampleResource, iris.record(dataset.name, 1) if dataset.records else None),
    )


def _address_or_text(value: str) -> NamedNode | str:
    if not value.startswith(("http://", "https://")):
        return value
    try:
        return NamedNode(value)
    except ValueError:
        return value


def read_user_datasets(select: Callable[[str], Sequence[Mapping[str, Any]]], iris: Iris) -> list[UserDataset]:
    """The files that were published beside the criteria, in order of name. `select` runs a SELECT query."""
    query = f"SELECT * WHERE {{ ?data {KIJUN.publishedBeside} {iris.dataset()} ; ?property ?value }}"
    found: dict[str, dict[NamedNode, str]] = {}
    # An RDF file may give itself several titles. Sorting makes every store choose the same one.
    for row in sorted(select(query), key=lambda row: str(row["value"])):
        if isinstance(row["value"], NamedNode | Literal):
            found.setdefault(key_of(row["data"]), {}).setdefault(row["property"], row["value"].value)
    return [
        UserDataset(
            name=name,
            file_name=values.get(KIJUN.fileName, ""),
            triples=int(values.get(VOID.triples, 0)),
            records=int(values.get(VOID.entities, 0)),
            **{field: values.get(link, "") for field, link in STATED.items()},
        )
        for name, values in sorted(found.items())
    ]
