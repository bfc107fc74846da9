"""A SHACL report in plain words, traced back to the file, line and text that JMA published."""

from collections.abc import Iterator
from dataclasses import dataclass

from rdflib import PROV, RDFS, SH, Graph, Literal, Namespace, URIRef
from rdflib.term import Node

from kijun.vocabulary import namespaces

KIJUN = Namespace(namespaces.KIJUN.iri)

# The sentence for a failed SHACL Core constraint, by its parameter, where the shape has no sh:message.
_SENTENCES = {
    "minCount": "{path} is missing.",
    "maxCount": "{path} has more than one value.",
    "datatype": "{path} is {value}, which is not a valid {limit}.",
    "class": "{path} is {value}, which is not a {limit}.",
    "nodeKind": "{path} is {value}, which is not an IRI.",
    "pattern": "{path} is {value}, which does not have the form {limit}.",
    "minInclusive": "{path} is {value}, and should be at least {limit}.",
    "maxInclusive": "{path} is {value}, and should be at most {limit}.",
    "minLength": "{path} is shorter than {limit} characters.",
    "maxLength": "{path} is longer than {limit} characters.",
    "uniqueLang": "{path} has two values in one language.",
}
# The properties that lead from a criterion down to its parts. `_criterion` follows them upwards.
_PARENTS = (
    KIJUN.condition,
    KIJUN.partialCondition,
    KIJUN.threshold,
    KIJUN.restatement,
    KIJUN.operand,
    KIJUN.season,
    KIJUN.persistence,
    KIJUN.leadTime,
)


@dataclass(frozen=True, order=True)
class Violation:
    """One broken rule. `file` is the table's source.

    A fault in a criterion also has its `line` and `text`.
    """

    file: str
    line: int
    message: str
    subject: str
    text: str = ""

    def __str__(self) -> str:
        sentence = f"{self.subject}: {self.message}"
        if self.text:
            sentence += f" JMA's text: 「{' '.join(self.text.split())}」"
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{place}: {sentence}" if place else sentence


def plain_violations(report: Graph, data: Graph, shapes: Graph) -> Iterator[Violation]:
    """A Violation for each result in a SHACL report on `data`."""
    for result in report.objects(None, SH.result):
        focus, value = report.value(result, SH.focusNode), report.value(result, SH.value)
        assert focus is not None
        component = report.value(result, SH.sourceConstraintComponent)
        # A SPARQL rule whose focus is a whole table gives the part that is at fault as the result's value.
        at_fault = value if component == SH.SPARQLConstraintComponent and value else focus
        criterion = _criterion(data, at_fault)
        table = data.value(criterion, KIJUN.table) if criterion else at_fault
        source = data.value(table, PROV.wasDerivedFrom) if table else None
        line = _text(data, criterion, KIJUN.sourceLine)
        yield Violation(
            file=_text(data, source, KIJUN.fileName),
            line=int(line) if line.isdecimal() else 0,
            message=_message(report, result, shapes),
            subject=_subject(data, at_fault, criterion),
            text=_text(data, criterion, KIJUN.sourceText),
        )


def _message(report: Graph, result: Node, shapes: Graph) -> str:
    name = str(report.value(result, SH.sourceConstraintComponent)).removeprefix(str(SH))
    parameter = name[0].lower() + name[1:].removesuffix("ConstraintComponent")
    shape = report.value(result, SH.sourceShape)
    if parameter not in _SENTENCES or (shape, SH.message, None) in shapes:
        path = report.value(result, SH.resultPath) if name.startswith("SPARQL") else None
        return f"{report.value(result, SH.resultMessage)} {_short(path) if path else ''}".rstrip()
    return _SENTENCES[parameter].format(
        path=_short(report.value(result, SH.resultPath)),
        value=_short(report.value(result, SH.value)),
        limit=_short(shapes.value(shape, SH[parameter])),
    )


def _criterion(data: Graph, node: Node) -> Node | None:
    """The criterion that a node is, or is a part of."""
    queue = [node]
    for current in queue:
        if (current, KIJUN.table, None) in data or (current, KIJUN.warningKind, None) in data:
            return current
        queue += [
            parent for link in _PARENTS for parent in data.subjects(link, current) if parent not in queue
        ]
    return None


def _subject(data: Graph, node: Node, criterion: Node | None) -> str:
    """Names what is at fault as a reader of the table would, such as "暴風警報, 陸上, 平均風速 20"."""
    kind = _label(data, data.value(criterion, KIJUN.warningKind)) if criterion else ""
    if not kind:
        return f"{_label(data, node)} {_short(node)}".strip()
    quantity = data.value(node, KIJUN.quantity)
    number = _text(data, node, KIJUN.value)
    details = [
        _label(data, data.value(node, KIJUN.zone)),
        number and f"{_label(data, quantity)} {number}".strip(),
    ]
    return ", ".join(filter(None, [kind, *details]))


def _label(data: Graph, node: Node | None) -> str:
    labels = data.objects(node, RDFS.label) if node else ()
    return next((str(label) for label in labels if isinstance(label, Literal) and label.language == "ja"), "")


def _text(data: Graph, node: Node | None, predicate: URIRef) -> str:
    value = data.value(node, predicate) if node else None
    return "" if value is None else str(value)


def _short(term: Node | None) -> str:
    """An IRI with its prefix, or the start of a literal."""
    if not isinstance(term, URIRef):
        return str(term)[:80]
    for prefix, iri in namespaces.PREFIXES.items():
        if term.startswith(iri):
            return f"{prefix}:{term.removeprefix(iri)}"
    return f"<{term}>"
