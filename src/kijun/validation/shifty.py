"""The quick check that a build runs on everything: the same shapes, on the Shifty engine.

pySHACL is the reference, and has the last word on whatever this refuses. The differential test in
tests/validation shows that the two find the same violations.
"""

from functools import cache
from typing import TYPE_CHECKING

import shifty

from kijun import resources, vocabulary
from kijun.rdf.serialize import ntriples

if TYPE_CHECKING:
    from kijun.validation.shacl import Validation


@cache
def shapes_turtle(*, ontology: bool = True) -> bytes:
    """Every shape as one Turtle document; without those for the ontology itself if so asked."""
    files = sorted(resources.SHAPES.glob("*.ttl"))
    return b"\n".join(file.read_bytes() for file in files if ontology or file.stem != "ontology")


@cache
def _validator(ontology: bool) -> shifty.PreparedValidator:
    return shifty.PreparedValidator(shapes_turtle(ontology=ontology))


@cache
def _ontology() -> bytes:
    return ntriples(vocabulary.ontology_triples())


def suspects(data: bytes, *, ontology: bool = False) -> set[str]:
    """The focus nodes at fault in these N-Triples. With `ontology`, the ontology's own shapes apply too."""
    result = _validator(ontology).validate_algebra(
        _ontology() + data, graph_mode="data", infer=False, on_unsupported="error"
    )
    return {violation.focus_node.strip("<>") for violation in result.violations}


def verdict(data: bytes, *, ontology: bool = False) -> "Validation | None":
    """pySHACL's findings, if the data is at fault."""
    if not suspects(data, ontology=ontology):
        return None
    from kijun.validation.shacl import validate

    validation = validate(data)
    return validation if validation.violations else None
