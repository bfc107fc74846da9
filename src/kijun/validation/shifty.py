"""The quick check that a build runs on everything: the same shapes, on the Shifty engine.

pySHACL is the reference, and has the last word on whatever this refuses. The differential test in
tests/validation shows that the two find the same violations.
"""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import shifty
from pyoxigraph import BlankNode, Literal, RdfFormat, parse

from kijun import resources, vocabulary
from kijun.errors import InputError
from kijun.rdf.serialize import ntriples
from kijun.validation.repeats import without_repeats
from kijun.vocabulary.namespaces import SH, XSD

if TYPE_CHECKING:
    from kijun.validation.shacl import Validation

_PARAMETERS = frozenset(
    """
    targetClass targetNode targetSubjectsOf targetObjectsOf deactivated message severity name description
    order group defaultValue path inversePath alternativePath zeroOrMorePath oneOrMorePath zeroOrOnePath
    class datatype nodeKind minCount maxCount minExclusive minInclusive maxExclusive maxInclusive minLength
    maxLength pattern flags languageIn uniqueLang equals disjoint lessThan lessThanOrEquals not and or xone
    node property qualifiedValueShape qualifiedValueShapesDisjoint qualifiedMinCount qualifiedMaxCount closed
    ignoredProperties hasValue in sparql select ask prefixes declare prefix namespace
    """.split()  # noqa: SIM905
)

# The sections of tables that have conformed in this process: a few thousand digests for a country.
_passed: set[bytes] = set()


@cache
def shapes_turtle(*, ontology: bool = True) -> bytes:
    """Every shape as one Turtle document; without those for the ontology itself if so asked."""
    files = sorted(resources.SHAPES.glob("*.ttl"))
    return b"\n".join(_well_formed(file) for file in files if ontology or file.stem != "ontology")


@cache
def _well_formed(file: Path) -> bytes:
    """A file of shapes. Shifty would pass over most of these faults, and so check less than it seems to."""
    data = file.read_bytes()
    try:
        triples = list(parse(data, RdfFormat.TURTLE))
    except SyntaxError as error:
        raise InputError(str(file), f"not valid Turtle: {error.msg}", error.lineno) from None
    with_path = {each.subject for each in triples if each.predicate == SH.path}
    for each in (each for each in triples if each.predicate.value.startswith(SH.iri)):
        name, value = each.predicate.value.removeprefix(SH.iri), each.object
        fault = ""
        if name not in _PARAMETERS:
            fault = "is no parameter of SHACL"
        elif name.endswith(("Count", "Length")):
            fault = "" if isinstance(value, Literal) and value.datatype == XSD.integer else "needs an integer"
        elif name == "property" and value not in with_path and isinstance(value, BlankNode):
            fault = "needs a shape with a sh:path"
        elif name == "pattern":
            try:
                re.compile(getattr(value, "value", ""))
            except re.error as error:
                fault = f"is no regular expression: {error}"
        if fault:
            raise InputError(str(file), f"a shape is invalid: sh:{name} {fault}")
    return data


def invalid_shapes(cause: object) -> InputError:
    """For what an engine says of shapes that it cannot load or run."""
    return InputError(str(resources.SHAPES), f"a shape is invalid: {str(cause).strip().splitlines()[0]}")


@cache
def _validator(ontology: bool) -> shifty.PreparedValidator:
    try:
        return shifty.PreparedValidator(shapes_turtle(ontology=ontology))
    except ValueError as error:
        raise invalid_shapes(error) from None


@cache
def _ontology() -> bytes:
    return ntriples(vocabulary.ontology_triples())


def suspects(data: bytes, *, ontology: bool = False) -> set[str]:
    """The focus nodes at fault in these N-Triples. With `ontology`, the ontology's own shapes apply too."""
    unseen, digests = without_repeats(data, _passed)
    if found := _at_fault(unseen, ontology):
        return found if len(unseen) == len(data) else _at_fault(data, ontology)
    _passed.update(digests)
    return set()


def _at_fault(data: bytes, ontology: bool) -> set[str]:
    try:
        result = _validator(ontology).validate_algebra(
            _ontology() + data, graph_mode="data", infer=False, on_unsupported="error"
        )
    except ValueError as error:
        raise invalid_shapes(error) from None
    return {violation.focus_node.strip("<>") for violation in result.violations}


def verdict(data: bytes, *, ontology: bool = False) -> "Validation | None":
    """pySHACL's findings, if the data is at fault."""
    if not suspects(data, ontology=ontology):
        return None
    from kijun.validation.shacl import validate

    validation = validate(data)
    return validation if validation.violations else None
