"""The ontology's class hierarchy, as owlready2 reads it.

An endpoint infers nothing, so a threshold is a `kijun:Condition` only if the graph says so. Writers get
those statements from `types`, and so a new `rdfs:subClassOf` in the ontology needs no change in the code.
"""

import io
from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import cache

from pyoxigraph import NamedNode

from kijun.rdf.ontology import ontology_document
from kijun.rdf.serialize import serialize
from kijun.vocabulary.namespaces import KIJUN, RDF


@cache
def superclasses(version: str = "") -> Mapping[NamedNode, tuple[NamedNode, ...]]:
    """Maps each of Kijun's classes to those of Kijun's that are above it, however far.

    `version` is that of the ontology, by default the current one. Classes of other vocabularies, such as
    geo:Feature, are left out: stating them would cost a triple for each of the country's 1 km cells.
    """
    # Importing owlready2 takes as long as a small query, and most commands never need it.
    import owlready2

    document = io.BytesIO(serialize(ontology_document(version), "rdfxml"))
    found = {}
    with closing(owlready2.World()) as world:
        ontology = world.get_ontology(KIJUN.iri).load(fileobj=document, format="rdfxml")
        own = [cls for cls in ontology.classes() if cls.iri.startswith(KIJUN.iri)]
        for cls in own:
            ancestors = cls.ancestors(include_self=False)
            found[NamedNode(cls.iri)] = tuple(NamedNode(other.iri) for other in own if other in ancestors)
    return found


def subclasses(cls: NamedNode, version: str = "") -> list[NamedNode]:
    """Returns Kijun's classes that are below `cls`, however far, in alphabetical order."""
    return sorted((other for other, above in superclasses(version).items() if cls in above), key=str)


def types(cls: NamedNode) -> list[tuple[NamedNode, NamedNode]]:
    """Returns the (predicate, value) pairs for `describe` that put a node in `cls` and its superclasses."""
    return [(RDF.type, each) for each in (cls, *superclasses()[cls])]


def most_specific(classes: Iterable[NamedNode]) -> list[NamedNode]:
    """Leaves out each class that another implies. Of WarningArea and Area, only WarningArea stays."""
    given = list(classes)
    implied = {above for cls in given for above in superclasses().get(cls, ())}
    return [cls for cls in given if cls not in implied]
