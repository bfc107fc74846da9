"""The base classes of pages: `Page` for any page, and `Resource` for one that is also served as RDF."""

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


# The RDF formats that a resource is offered in, by the suffix of their URLs.
FORMATS = {
    "ttl": Format("turtle", TURTLE, "Turtle"),
    "jsonld": Format("jsonld", JSON_LD, "JSON-LD"),
    "nt": Format("nt", N_TRIPLES, "N-Triples"),
    "rdf": Format("rdfxml", RDF_XML, "RDF/XML"),
}


class Page:
    """A page of the site. `template` is the name of its file in the templates folder."""

    template: str

    def paths_below(self) -> Iterable[str]:
        """More pages for an export to write, which this page can list cheaply and `all_paths` cannot."""
        return ()


@dataclass
class ErrorPage(Page):
    status: int
    error: KijunError
    template = "error.html"


class Resource(Page, ABC):
    """A page that is also served as RDF, at `data_path` plus a suffix such as .ttl.

    `usual` is the suffix of the format for a client that states no preference. If `root` is set, the
    JSON-LD is nested under that node.
    """

    data_path: str
    usual = "ttl"
    root: NamedNode | None = None

    @abstractmethod
    def read_triples(self) -> Iterable[Triple]:
        """The resource's triples, in an order that is the same whichever store they come from."""

    @cached_property
    def triples(self) -> list[Triple]:
        return list(dict.fromkeys(self.read_triples()))

    def rdf(self, suffix: str) -> bytes:
        if suffix == "jsonld" and self.root:
            return framed(self.triples, self.root)
        return serialize(self.triples, FORMATS[suffix].name)


def place_name(place: Place | Prefecture, language: str) -> str:
    """A place's name in `language`. It falls back on the Japanese name, and then on the code."""
    return (place.name_en if language == "en" else "") or place.name or place.code


def in_order(triples: Iterable[Triple], first: NamedNode) -> list[Triple]:
    """Sorts triples by subject. `first` and its fragments come first, and rdf:type leads each subject."""

    def place(triple: Triple) -> tuple[bool, str, bool, str]:
        subject = str(triple.subject).strip("<>")
        return subject.partition("#")[0] != first.value, subject, triple.predicate != RDF.type, str(triple)

    return sorted(triples, key=place)
