"""Writes JSON-LD that also reads as plain JSON: nested, with short keys and an inline context.

This lets a web developer write `area.latestTable.criteria[0].threshold` with no RDF library. `framed` is
the only entry point.

A key has the same JSON type in every document. A decimal is a string, because JSON-LD would turn the
number 2.5 into the double 2.5E0. A value that does not fit its key goes under the property's full IRI
instead, so the document always holds exactly the triples that it was given.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from pyoxigraph import Literal, NamedNode, Triple

from kijun import vocabulary
from kijun.rdf.hierarchy import most_specific
from kijun.vocabulary.namespaces import DCTERMS, FOAF, GEO, KIJUN, OWL, PROV, QUDT, RDF, RDFS, SKOS, WGS, XSD
from kijun.vocabulary.terms import Index

_Json = dict[str, Any]


@dataclass(frozen=True)
class _Key:
    """The short JSON key of a property. Its value is an array if `many` is true.

    `form` says how each value is written:

    - "object": nested, with its own properties.
    - "link": an IRI, as a string.
    - "name": a term of Kijun's vocabulary, without the namespace, such as "atLeast".
    - "languages": an object that holds the text in each language.
    - "japanese": a string that is known to be Japanese.
    - The IRI of a datatype: a literal of that type.
    """

    name: str
    form: str
    many: bool = False

    def definition(self, predicate: NamedNode) -> _Json:
        """This key's entry in the @context."""
        forms: dict[str, _Json] = {
            "object": {},
            "link": {"@type": "@id"},
            "name": {"@type": "@vocab"},
            "languages": {"@container": "@language"},
            "japanese": {"@language": "ja"},
            XSD.string.value: {},
        }
        coercion = forms.get(self.form, {"@type": self.form})
        definition: _Json = {"@id": predicate.value}
        if self.many:
            definition["@container"] = "@set"
        return definition | coercion


# A property's form usually follows from its range in the ontology. These are the exceptions, by form.
_FORMS = {
    "link": "area table edition exceptionTo unit standardArea wikidata amedasPage grid coversMunicipality "
    "partOfMunicipality wardOfMunicipality series sameMeaningAs",
    "name": "status comparator appliesIn mayAffect successorAffects",
    "japanese": "heading basis sourceText phrase remark vagueWord riverName note unreadRow",
    "languages": "problem",
    XSD.date.value: "asOf",
    XSD.gMonthDay.value: "startDay endDay",
}
# The keys of properties from other vocabularies, which Kijun's ontology does not describe.
_REUSED = {
    RDFS.label: _Key("label", "languages"),
    SKOS.altLabel: _Key("altLabel", "languages", many=True),
    SKOS.notation: _Key("notation", XSD.string.value),
    SKOS.broader: _Key("broader", "object"),
    GEO.hasGeometry: _Key("geometry", "object"),
    GEO.hasCentroid: _Key("centroid", "object"),
    GEO.asWKT: _Key("wkt", GEO.wktLiteral.value),
    GEO.sfWithin: _Key("within", "link", many=True),
    WGS.lat: _Key("lat", XSD.decimal.value),
    WGS.long: _Key("long", XSD.decimal.value),
    PROV.wasDerivedFrom: _Key("derivedFrom", "object", many=True),
    PROV.wasRevisionOf: _Key("revisionOf", "link"),
    PROV.wasAttributedTo: _Key("attributedTo", "object"),
    PROV.wasAssociatedWith: _Key("associatedWith", "object", many=True),
    PROV.wasGeneratedBy: _Key("generatedBy", "link"),
    PROV.value: _Key("text", "japanese"),
    FOAF.name: _Key("name", XSD.string.value),
    QUDT.hasUnit: _Key("hasUnit", "link"),
    DCTERMS.source: _Key("source", "link", many=True),
    DCTERMS.license: _Key("license", "link"),
    DCTERMS.rights: _Key("rights", "languages"),
}
# In the graph a child points to its parent, but in the JSON it is nested under the parent.
# Each row holds the parent's class, the key to nest under, the child's link, and the child's class.
_CHILDREN = (
    (KIJUN.WarningArea, _Key("latestTable", "object"), KIJUN.area, KIJUN.CriteriaTable),
    (KIJUN.CriteriaTable, _Key("criteria", "object", many=True), KIJUN.table, KIJUN.Criterion),
    (KIJUN.Threshold, _Key("exceptions", "object", many=True), KIJUN.exceptionTo, KIJUN.Threshold),
)
# These arrays are written even when they are empty, so that a program can loop over them without a test.
_ALWAYS_LISTED = {
    KIJUN.Criterion: (KIJUN.threshold, KIJUN.annexReference, KIJUN.footnote),
    KIJUN.CriteriaTable: (KIJUN.footnote,),
}


@cache
def _keys() -> dict[NamedNode, _Key]:
    """The key of every property that has a short one."""
    ontology = vocabulary.index()
    forms = {KIJUN[name]: form for form, names in _FORMS.items() for name in names.split()}
    keys = {}
    for cls in (OWL.ObjectProperty, OWL.DatatypeProperty):
        for node in ontology.instances(cls):
            if node.value.startswith(KIJUN.iri):
                datatype = ontology.node(node, RDFS.range) or XSD.string
                form = forms.get(node, "object" if cls == OWL.ObjectProperty else datatype.value)
                many = not ontology.is_a(node, OWL.FunctionalProperty)
                keys[node] = _Key(node.value.removeprefix(KIJUN.iri), form, many)
    return keys | _REUSED


def framed(triples: Iterable[Triple], root: NamedNode) -> bytes:
    """The triples as one JSON object about `root`. What `root` does not lead to is under "included"."""
    return json.dumps(_Framer(triples).document(root), ensure_ascii=False, indent=1).encode() + b"\n"


class _Framer:
    """Writes one document, and collects the @context of the keys that it used on the way."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        unique = list(dict.fromkeys(triples))
        self._index = Index(unique)
        self._properties: dict[Any, dict[NamedNode, list[Any]]] = defaultdict(lambda: defaultdict(list))
        self._inbound: dict[tuple[NamedNode, object], list[Any]] = defaultdict(list)
        for triple in unique:
            self._properties[triple.subject][triple.predicate].append(triple.object)
            self._inbound[triple.predicate, triple.object].append(triple.subject)
        self._context: _Json = {}
        self._written: set[NamedNode] = set()

    def document(self, root: NamedNode) -> _Json:
        body = self._node(root, ())
        rest = [self._node(node, ()) for node in self._properties if node not in self._written]
        context = {"@version": 1.1, "@vocab": KIJUN.iri, "id": "@id", "included": "@included"}
        types = {"type": {"@id": "@type", "@container": "@set"}}
        context |= types | dict(sorted(self._context.items()))
        return {"@context": context} | body | ({"included": rest} if rest else {})

    def _node(self, node: NamedNode, ancestors: tuple[NamedNode, ...]) -> _Json:
        """A node with all that it leads to. One that is among its own `ancestors` is only named."""
        result: _Json = {"id": node.value}
        if node in ancestors or node not in self._properties:
            return result
        self._written.add(node)
        ancestors = (*ancestors, node)
        properties = dict(self._properties[node])
        classes = properties.pop(RDF.type, [])
        if classes:
            # JSON-LD 1.1 lets a node have both @type and an alias of it, and joins their values.
            result["@type"] = sorted(_name(cls) for cls in classes)
            result["type"] = sorted(_name(cls) for cls in most_specific(classes))
        for cls in classes:
            for predicate in _ALWAYS_LISTED.get(cls, ()):
                properties.setdefault(predicate, [])
        for predicate in sorted(properties, key=_plain_values_first):
            self._add(result, predicate, self._in_order(properties[predicate]), ancestors)
        self._add_children(result, node, classes, ancestors)
        return result

    def _add_children(
        self, result: _Json, node: NamedNode, classes: list[Any], ancestors: tuple[NamedNode, ...]
    ) -> None:
        for parent, key, link, cls in _CHILDREN:
            found = [child for child in self._inbound.get((link, node), ()) if self._index.is_a(child, cls)]
            # A table's own document includes its area, and must not call itself that area's latest.
            if parent in classes and found and (key.many or found[0] not in self._written):
                self._context[key.name] = {"@reverse": link.value}
                children = [self._node(child, ancestors) for child in self._in_order(found)[: _limit(key)]]
                result[key.name] = children if key.many else children[0]

    def _in_order(self, terms: list[Any]) -> list[Any]:
        """Sorts by kijun:position if each term has a different one, and otherwise by IRI or text.

        Thresholds from several branches of a condition may share a position.
        Their IRIs sort in reading order.
        """
        nodes = [term for term in terms if isinstance(term, NamedNode)]
        positions = {node: self._index.integer(node, KIJUN.position) for node in nodes}
        if len(set(positions.values()) - {None}) == len(terms):
            return sorted(nodes, key=lambda node: positions[node] or 0)
        return sorted(terms, key=str)

    def _add(
        self, result: _Json, predicate: NamedNode, terms: list[Any], ancestors: tuple[NamedNode, ...]
    ) -> None:
        """Writes a property's values under its short key, and any that do not fit under its full IRI."""
        written: list[Any] = []
        if key := _keys().get(predicate):
            fitting = [term for term in terms if _fits(term, key.form)]
            if key.form == "languages" and fitting:
                result[key.name], written = _language_map(fitting, key)
            elif fitting or not terms:
                written = fitting[: _limit(key)]
                values = [self._value(term, key.form, ancestors) for term in written]
                result[key.name] = values if key.many else values[0]
            if key.name in result:
                self._context[key.name] = key.definition(predicate)
        if others := [term for term in terms if term not in written]:
            result[predicate.value] = [_expanded(term) for term in others]

    def _value(self, term: Any, form: str, ancestors: tuple[NamedNode, ...]) -> object:
        if form == "object":
            return self._node(term, ancestors)
        if form == "name":
            return _name(term)
        if form == XSD.integer.value:
            return int(term.value)
        return term.value == "true" if form == XSD.boolean.value else term.value


def _language_map(texts: list[Literal], key: _Key) -> tuple[_Json, list[Literal]]:
    """Returns an object such as {"en": "land", "ja": "陸上"}, and the texts that went into it."""
    by_language: dict[str, list[Literal]] = defaultdict(list)
    for text in texts:
        by_language[text.language or ""].append(text)
    result: _Json = {}
    written: list[Literal] = []
    for language, found in sorted(by_language.items()):
        kept = found[: _limit(key)]
        result[language] = [text.value for text in kept] if key.many else kept[0].value
        written += kept
    return result, written


def _limit(key: _Key) -> int | None:
    """How many values the key can hold, as the end of a slice."""
    return None if key.many else 1


def _plain_values_first(predicate: NamedNode) -> tuple[bool, str]:
    key = _keys().get(predicate)
    return (key is None or key.form == "object", key.name if key else predicate.value)


def _name(node: NamedNode) -> str:
    return node.value.removeprefix(KIJUN.iri)


def _fits(term: object, form: str) -> bool:
    if not isinstance(term, Literal):
        return form in ("object", "link", "name")
    if term.language:
        return form == "languages" or (form == "japanese" and term.language == "ja")
    return term.datatype.value == form


def _expanded(term: NamedNode | Literal) -> _Json:
    """A term in JSON-LD's long form, which needs no context."""
    if isinstance(term, NamedNode):
        return {"id": term.value}
    if term.language:
        return {"@value": term.value, "@language": term.language}
    return {"@value": term.value} | ({} if term.datatype == XSD.string else {"@type": term.datatype.value})
