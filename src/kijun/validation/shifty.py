"""The fast check that a large build runs on all its data: the same shapes, on the Shifty engine.

`suspects` says which nodes Shifty finds at fault. A test in tests/validation shows that it finds the same
violations as pySHACL. Shifty has no wheel for some platforms, so ask `IS_INSTALLED` first.
"""

import re
from collections.abc import Container
from functools import cache
from pathlib import Path

from pyoxigraph import BlankNode, Literal, RdfFormat, parse

from kijun import resources, vocabulary
from kijun.errors import InputError
from kijun.rdf.serialize import ntriples
from kijun.validation.repeats import without_repeats
from kijun.vocabulary.namespaces import SH, XSD

try:
    import shifty
except ImportError:
    IS_INSTALLED = False
else:
    IS_INSTALLED = True

# Every sh: property that a shape may use. Any other is a typing mistake, which an engine would ignore.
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

# Digests of the sections (see `repeats`) that have passed in this process. A country has a few thousand.
_passed: set[bytes] = set()


@cache
def shapes_turtle(*, ontology: bool = True) -> bytes:
    """Every shape as one Turtle document; without those for the ontology itself if so asked."""
    files = sorted(resources.SHAPES.glob("*.ttl"))
    return b"\n".join(_well_formed(file) for file in files if ontology or file.stem != "ontology")


@cache
def _well_formed(file: Path) -> bytes:
    """Reads a file of shapes, and refuses mistakes in it.

    Shifty would silently ignore most of them, and so check less than it seems to.
    """
    data = file.read_bytes()
    try:
        triples = list(parse(data, RdfFormat.TURTLE))
    except SyntaxError as error:
        raise InputError(str(file), f"not valid Turtle: {error.msg}", error.lineno) from None
    with_path = {each.subject for each in triples if each.predicate == SH.path}
    for each in triples:
        if each.predicate.value.startswith(SH.iri):
            name = each.predicate.value.removeprefix(SH.iri)
            if fault := _parameter_fault(name, each.object, with_path):
                raise InputError(str(file), f"a shape is invalid: sh:{name} {fault}")
    return data


def _parameter_fault(name: str, value: object, with_path: Container[object]) -> str:
    """What is wrong with one parameter of a shape, if anything. `with_path` are the shapes with a path."""
    if name not in _PARAMETERS:
        return "is no parameter of SHACL"
    is_integer = isinstance(value, Literal) and value.datatype == XSD.integer
    if name.endswith(("Count", "Length")) and not is_integer:
        return "needs an integer"
    if name == "property" and isinstance(value, BlankNode) and value not in with_path:
        return "needs a shape with a sh:path"
    if name == "pattern":
        try:
            re.compile(getattr(value, "value", ""))
        except re.error as error:
            return f"is no regular expression: {error}"
    return ""


def invalid_shapes(cause: object) -> InputError:
    """The error to raise when an engine cannot load or run the shapes."""
    return InputError(str(resources.SHAPES), f"a shape is invalid: {str(cause).strip().splitlines()[0]}")


@cache
def _validator(ontology: bool) -> "shifty.PreparedValidator":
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
        if len(unseen) == len(data):
            return found
        # A section that was left out may repeat the faulty one, so the whole data is checked.
        return _at_fault(data, ontology)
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
