"""What all pages share, and what a page that is also RDF adds."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pyoxigraph import NamedNode, Triple

from kijun.errors import KijunError
from kijun.model.areas import Place, Prefecture
from kijun.query.request import JSON_LD, N_TRIPLES, RDF_XML, TURTLE
from kijun.rdf.serialize import serialize
from kijun.site.framing import framed
from kijun.vocabulary.namespaces import RDF


class Format(NamedTuple):
    name: str
    media_type: str
    title: str


# By suffix.
FORMATS = {
    "ttl": Format("turtle", TURTLE, "Turtle"),
    "jsonld": Format("jsonld", JSON_LD, "JSON-LD"),
    "nt": Format("nt", N_TRIPLES, "N-Triples"),
    "rdf": Format("rdfxml", RDF_XML, "RDF/XML"),
}


class Page:
    template: str

    def paths_below(self) -> Iterable[str]:
        """Pages that take as much reading to list as this one takes to make."""
        return ()


@dataclass
class ErrorPage(Page):
    status: int
    error: KijunError
    template = "error.html"


class Resource(Page, ABC):
    """A page with an RDF twin at `data_path` plus a suffix.

    `usual` is the suffix for a client that states no preference. With `root`, the JSON-LD is nested under it.
    """

    data_path: str
    usual = "ttl"
    root: NamedNode | None = None

    @abstractmethod
    def read_triples(self) -> Iterable[Triple]:
        """In an order that does not depend on the store."""

    @cached_property
    def triples(self) -> list[Triple]:
        return list(dict.fromkeys(self.read_triples()))

    def rdf(self, suffix: str) -> bytes:
        if suffix == "jsonld" and self.root:
            return framed(self.triples, self.root)
        return serialize(self.triples, FORMATS[suffix].name)


def place_name(place: Place | Prefecture, language: str) -> str:
    return (place.name_en if language == "en" else "") or place.name or place.code


def in_order(triples: Iterable[Triple], first: NamedNode) -> list[Triple]:
    """By subject, from `first` and its parts on, and with each subject's classes before the rest."""

    def place(triple: Triple) -> tuple[bool, str, bool, str]:
        subject = str(triple.subject).strip("<>")
        return subject.partition("#")[0] != first.value, subject, triple.predicate != RDF.type, str(triple)

    return sorted(triples, key=place)
