"""Checks OWL 2 DL consistency with the HermiT reasoner, which comes with owlready2 and needs Java.

SHACL checks the form of the data.
A reasoner finds contradictions, such as a node in two disjoint classes.
"""

import io
import shutil

import owlready2
from pyoxigraph import RdfFormat, parse

from kijun.errors import KijunError
from kijun.rdf.ontology import ontology_document
from kijun.rdf.serialize import serialize
from kijun.vocabulary.namespaces import KIJUN, OWL


def load(data: bytes = b"") -> owlready2.Ontology:
    """The ontology and these N-Triples, in an owlready2 world of their own. Nothing is fetched."""
    quads = parse(data, RdfFormat.N_TRIPLES, rename_blank_nodes=True)
    triples = (quad.triple for quad in quads if quad.predicate != OWL.imports)
    document = serialize([*ontology_document(), *triples], "rdfxml")
    ontology = owlready2.World().get_ontology(KIJUN.iri)
    return ontology.load(fileobj=io.BytesIO(document), format="rdfxml")


def require_java() -> None:
    if not shutil.which(owlready2.JAVA_EXE):
        raise KijunError(
            "the OWL reasoner needs Java, and `java` is not on the PATH. Install Java, or leave out --reason"
        )


def is_consistent(data: bytes) -> bool:
    """Whether the ontology and these N-Triples can be true together."""
    require_java()
    ontology = load(data)
    try:
        owlready2.sync_reasoner_hermit(ontology.world, debug=0, ignore_unsupported_datatypes=True)
    except owlready2.OwlReadyInconsistentOntologyError:
        return False
    except owlready2.OwlReadyJavaError as error:
        cause = next((line for line in str(error).splitlines() if "Exception" in line), str(error)[:300])
        raise KijunError(f"the OWL reasoner failed: {cause}") from None
    return not any(ontology.world.inconsistent_classes())
