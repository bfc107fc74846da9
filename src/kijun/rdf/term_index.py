"""An index of the ontology's terms, which makes `pyshacl -e def.ttl` see the whole ontology.

The shapes read the ontology's lists: a kind's tier, a quantity's unit and plausible range. But from a file
given with `-e`, pySHACL takes only RDFS and OWL axioms, and whatever is within ten links of an
owl:NamedIndividual. Declaring each list member as one does not work: pySHACL follows every route anew, and
our lists link to their members and back, so it would copy over 500,000 million triples.

The index is therefore a chain of rdfs:seeAlso links. It starts at one named individual, and reaches every
term at the last step that pySHACL takes, so each term is copied once. The links are annotations and mean
nothing to a reasoner. They are in the ontology's document only, and not in any dataset.
"""

from collections.abc import Iterator
from itertools import pairwise

from pyoxigraph import Literal, NamedNode, Triple

from kijun import vocabulary
from kijun.vocabulary.namespaces import KIJUN, ONTOLOGY, OWL, RDF, RDFS

# pySHACL describes ten nodes along a route: these, and then the term. tests/validation/test_recipes.py
# fails if a release of pySHACL changes that.
_STEPS = 9
_COMMENT = "The start of an index of this ontology's terms. It lets pySHACL's option -e load all of them."


def term_index() -> Iterator[Triple]:
    """The chain, whose nodes are fragments of the current version's document."""
    [version] = vocabulary.index().nodes(ONTOLOGY, OWL.versionIRI)
    steps = [NamedNode(f"{version.value}#index-{number}") for number in range(1, _STEPS + 1)]
    yield Triple(steps[0], RDF.type, OWL.NamedIndividual)
    yield Triple(steps[0], RDFS.comment, Literal(_COMMENT, language="en"))
    for step, following in pairwise(steps):
        yield Triple(step, RDFS.seeAlso, following)
    for term in dict.fromkeys(triple.subject for triple in vocabulary.ontology_triples()):
        if isinstance(term, NamedNode) and term.value.startswith(KIJUN.iri):
            yield Triple(steps[-1], RDFS.seeAlso, term)
