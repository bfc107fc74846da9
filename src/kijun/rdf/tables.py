"""Writes a table as the triples of its named graph (`table_triples`), and reads it back (`read_edition`).

The triples come in the order of the printed table,
so that someone who knows the table can follow its Turtle.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Triple

from kijun import vocabulary
from kijun.logic.cases import Cases, cases_of
from kijun.logic.caveats import doubted_kinds
from kijun.logic.leaves import applies_in, series_keys
from kijun.logic.zone_evidence import class_of, classes_in, zones_of
from kijun.model.areas import Edition
from kijun.model.conditions import AnnexReference, Threshold, walk
from kijun.model.tables import (
    Criterion,
    Footnote,
    Heading,
    Note,
    Source,
    Status,
    Table,
    UnreadRow,
)
from kijun.rdf.cases import case_links, case_triples
from kijun.rdf.conditions import ConditionWriter, descendants, read_condition
from kijun.rdf.hierarchy import types
from kijun.rdf.iris import Iris, fragment
from kijun.rdf.places import read_area, read_place, read_station
from kijun.rdf.reviews import read_restatement, read_review, restatement_triples, review_triples
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import DCTERMS, KIJUN, PROV, RDF, RDFS, SKOS, XSD
from kijun.vocabulary.terms import Index, Value, describe, english, japanese


class _TableZone(NamedTuple):
    """One sense of a zone's word in one table."""

    node: NamedNode
    word: str
    zone_class: vocabulary.ZoneClass | None


def criterion_nodes(edition: Edition, iris: Iris) -> list[tuple[NamedNode, Criterion]]:
    """Each criterion with its IRI: `…#c05-2` is the table's second criterion for kind 05."""
    table = iris.table(edition.area.key, edition.table.as_of)
    seen: Counter[str] = Counter()
    nodes = []
    for criterion in edition.table.criteria:
        seen[criterion.kind] += 1
        nodes.append((fragment(table, f"c{criterion.kind}-{seen[criterion.kind]}"), criterion))
    return nodes


def annex_links(edition: Edition, iris: Iris) -> list[tuple[NamedNode, AnnexReference]]:
    """Each annex reference, with the IRI of the criterion that makes it."""
    return [
        (node, leaf)
        for node, criterion in criterion_nodes(edition, iris)
        if criterion.condition
        for leaf in walk(criterion.condition)
        if isinstance(leaf, AnnexReference)
    ]


def table_triples(edition: Edition, iris: Iris, previous: date | None = None) -> Iterator[Triple]:
    """The table's named graph, in the order in which a person would read it.

    `previous` is the date of the edition before this one.
    """
    table, area = edition.table, edition.area
    node = iris.table(area.key, table.as_of)
    footnotes = {note.mark: fragment(node, f"note{n}") for n, note in enumerate(table.footnotes, 1)}
    zones = _zones(node, table)
    area_node, office = iris.area(area.key), iris.place("office", edition.office.key)
    passages: list[tuple[NamedNode, Note | UnreadRow]] = [
        *((fragment(node, f"remark{n}"), note) for n, note in enumerate(table.notes, 1)),
        *((fragment(node, f"unread{n}"), row) for n, row in enumerate(table.unread_rows, 1)),
    ]
    yield from describe(
        node,
        (RDF.type, KIJUN.CriteriaTable),
        (RDFS.label, japanese(f"{area.name}の警報・注意報発表基準（{table.as_of}）")),
        (RDFS.label, english(f"Warning criteria for {area.name_en or area.name} ({table.as_of})")),
        (KIJUN.area, area_node),
        (KIJUN.issuedBy, office),
        (PROV.wasAttributedTo, office),
        (KIJUN.asOf, table.as_of),
        (PROV.wasRevisionOf, iris.table(area.key, previous) if previous else None),
        *[(KIJUN.unreadSuccessor, name) for name in edition.unread_successors],
        *[(KIJUN.successorAffects, vocabulary.kinds()[code].node) for code in edition.successor_kinds],
        (KIJUN.heading, japanese(str(table.heading))),
        *[(KIJUN.footnote, footnote) for footnote in footnotes.values()],
        *[(KIJUN.note, japanese(note.text)) for note in table.notes],
        *[(KIJUN.unreadRow, japanese(row.text)) for row in table.unread_rows],
        *[(KIJUN.passage, passage) for passage, _ in passages],
        (PROV.wasDerivedFrom, fragment(node, "source")),
        (DCTERMS.source, NamedNode(notices.JMA_INDEX)),
        (DCTERMS.license, NamedNode(notices.DATA_LICENCE)),
        (DCTERMS.rights, english(f"{notices.CREDIT['en']} {notices.DISCLAIMER['en']}")),
    )
    yield from source_triples(fragment(node, "source"), table.source)
    for position, (passage_node, passage) in enumerate(passages, 1):
        yield from _passage(passage_node, passage, position)
    plain = ConditionWriter(lambda _: None, lambda name: iris.station(area.region.key, name))
    rows = zip(criterion_nodes(edition, iris), series_keys(table.criteria), strict=True)
    doubted = doubted_kinds(edition)
    for position, ((subject, criterion), series) in enumerate(rows, 1):
        writer = replace(
            plain,
            zone={word: each.node for word, each in zones[criterion.kind].items()}.get,
            applies_in=partial(applies_in, criterion=criterion, criteria=table.criteria),
            in_doubt=criterion.kind in doubted,
        )
        yield from _criterion(
            subject,
            criterion,
            cases_of(criterion, table.criteria),
            writer,
            footnotes,
            (KIJUN.series, iris.series(area.key, series)),
            (KIJUN.table, node),
            (KIJUN.area, area_node),
            (KIJUN.position, position),
        )
    for position, note in enumerate(table.footnotes, 1):
        yield from _footnote(footnotes[note.mark], note, position)
    for zone in dict.fromkeys(zone for by_word in zones.values() for zone in by_word.values()):
        yield from _zone(zone)


def _passage(node: NamedNode, passage: Note | UnreadRow, position: int) -> Iterator[Triple]:
    """Describes a note or an unread row, with the warning kinds that it may affect."""
    url = passage.url if isinstance(passage, Note) else ""
    yield from describe(
        node,
        *types(KIJUN.Note if isinstance(passage, Note) else KIJUN.UnreadRow),
        (KIJUN.sourceText, japanese(passage.text)),
        *[(KIJUN.mayAffect, vocabulary.kinds()[code].node) for code in passage.kinds],
        (KIJUN.position, position),
        (KIJUN.sourceLine, passage.line),
        (DCTERMS.source, NamedNode(url) if url else None),
    )
    if passage.review:
        yield from review_triples(node, passage.review)


def _footnote(node: NamedNode, footnote: Footnote, position: int) -> Iterator[Triple]:
    return describe(
        node,
        (RDF.type, KIJUN.Footnote),
        (KIJUN.mark, footnote.mark),
        (KIJUN.sourceText, japanese(footnote.text)),
        (KIJUN.position, position),
    )


def _zone(zone: _TableZone) -> Iterator[Triple]:
    """Describes a zone. It gets its class's English label only if JMA's word is the class's own name."""
    node, word, found = zone
    return describe(
        node,
        (RDF.type, KIJUN.Zone),
        (RDFS.label, japanese(word)),
        (RDFS.label, english(found.label["en"]) if found and found.label["ja"] == word else None),
        (SKOS.broader, found.node if found else None),
    )


def _criterion(
    node: NamedNode,
    criterion: Criterion,
    cases: Cases,
    writer: ConditionWriter,
    footnotes: Mapping[str, NamedNode],
    *context: tuple[NamedNode, Value],
) -> Iterator[Triple]:
    """Describes a criterion, its tree and its cases. `context` has further (predicate, value) pairs."""
    root = fragment(node, "if")
    tree = list(descendants(root, criterion.condition)) if criterion.condition else []
    partial_root = fragment(node, "partly") if criterion.partial_condition else None
    restated = fragment(node, "restated") if criterion.restatement else None
    yield from describe(
        node,
        (RDF.type, KIJUN.Criterion),
        (KIJUN.warningKind, vocabulary.kinds()[criterion.kind].node),
        (KIJUN.basis, japanese(criterion.basis)),
        (KIJUN.zone, writer.zone(criterion.zone)),
        (KIJUN.sourceText, japanese(criterion.source_text)),
        *[(KIJUN.footnote, footnotes[mark]) for mark in criterion.footnotes],
        (KIJUN.status, getattr(KIJUN, criterion.status)),
        (KIJUN.problem, english(criterion.problem)),
        (KIJUN.restatement, restated),
        (PROV.wasDerivedFrom, restated),
        (KIJUN.condition, root if tree else None),
        (KIJUN.partialCondition, partial_root),
        *[(KIJUN.threshold, leaf) for leaf, part in tree if isinstance(part, Threshold)],
        *[(KIJUN.annexReference, leaf) for leaf, part in tree if isinstance(part, AnnexReference)],
        *case_links(node, cases),
        *context,
        (KIJUN.sourceLine, criterion.line),
    )
    if restated and criterion.restatement:
        yield from restatement_triples(restated, criterion.restatement)
    if criterion.review:
        yield from review_triples(node, criterion.review, restated)
    if criterion.condition:
        yield from writer.triples(root, criterion.condition)
        yield from case_triples(node, root, cases, writer)
    if partial_root and criterion.partial_condition:
        # The words that were not read may change any number beside them.
        partial_writer = replace(writer, applies_in=None, in_doubt=True)
        yield from partial_writer.triples(partial_root, criterion.partial_condition)


def _zones(node: NamedNode, table: Table) -> dict[str, dict[str, _TableZone]]:
    """Returns the zones of each warning kind, by its code and then by JMA's word.

    A word that has one class in the snow rows and another in the wave rows is two zones. The second one's
    IRI adds its class to that of the first: #zone-other, #zone-other-sea.
    """
    nodes = _zone_nodes(node, table)
    first_class: dict[str, vocabulary.ZoneClass | None] = {}
    zones: dict[str, dict[str, _TableZone]] = {criterion.kind: {} for criterion in table.criteria}
    for criterion in table.criteria:
        for word in zones_of(criterion):
            found = class_of(word, classes_in(criterion.kind, table.criteria))
            iri = nodes[word]
            if first_class.setdefault(word, found) is not found:
                iri = fragment(iri, found.notation if found else "other")
            zones[criterion.kind][word] = _TableZone(iri, word, found)
    return zones


def _zone_nodes(node: NamedNode, table: Table) -> dict[str, NamedNode]:
    """Returns an IRI for each zone word in the table, named after the word's class: #zone-sea, #zone-sea2.

    A zone belongs to its table, since each office draws its own.
    """
    words = [word for criterion in table.criteria for word in zones_of(criterion)]
    seen: Counter[str] = Counter()
    zones = {}
    for word in dict.fromkeys(words):
        found = vocabulary.zone_class(word)
        name = found.notation if found else "other"
        seen[name] += 1
        if seen[name] > 1:
            name += str(seen[name])
        zones[word] = fragment(node, f"zone-{name}")
    return zones


def read_edition(index: Index, node: NamedNode) -> Edition:
    """The edition of the table `node`, from an index of its graph and of the places that it names."""
    office = read_place(index, index.link(node, KIJUN.issuedBy))
    criteria = index.in_order(index.subjects(KIJUN.table, node))
    passages = index.in_order(index.nodes(node, KIJUN.passage))
    table = Table(
        heading=Heading.from_text(index.text(node, KIJUN.heading)),
        office=office.name,
        as_of=date.fromisoformat(index.text(node, KIJUN.asOf)[:10]),
        criteria=tuple(_read_criterion(index, criterion) for criterion in criteria),
        footnotes=_read_footnotes(index, node),
        source=read_source(index, index.link(node, PROV.wasDerivedFrom)),
        notes=tuple(_read_note(index, each) for each in passages if index.is_a(each, KIJUN.Note)),
        unread_rows=tuple(
            UnreadRow(*_read_passage(index, each), read_review(index, each))
            for each in passages
            if index.is_a(each, KIJUN.UnreadRow)
        ),
    )
    thresholds = (
        leaf for leaf in index.instances(KIJUN.Threshold) if leaf.value.startswith(f"{node.value}#")
    )
    named = {found for leaf in thresholds for found in index.nodes(leaf, KIJUN.station)}
    stations = sorted((read_station(index, found) for found in named), key=lambda station: station.name)
    area = read_area(index, index.link(node, KIJUN.area))
    successors = tuple(sorted(index.texts(node, KIJUN.unreadSuccessor)))
    kinds = tuple(sorted(map(vocabulary.notation, index.nodes(node, KIJUN.successorAffects))))
    return Edition(table, area, office, tuple(stations), successors, successor_kinds=kinds)


def _read_note(index: Index, node: NamedNode) -> Note:
    url = index.node(node, DCTERMS.source)
    return Note(*_read_passage(index, node), url=url.value if url else "", review=read_review(index, node))


def _read_passage(index: Index, node: NamedNode) -> tuple[str, int, tuple[str, ...]]:
    kinds = tuple(sorted(map(vocabulary.notation, index.nodes(node, KIJUN.mayAffect))))
    return index.text(node, KIJUN.sourceText), int(index.text(node, KIJUN.sourceLine)), kinds


def _read_footnotes(index: Index, node: NamedNode) -> tuple[Footnote, ...]:
    notes = index.in_order(index.nodes(node, KIJUN.footnote))
    return tuple(Footnote(index.text(note, KIJUN.mark), index.text(note, KIJUN.sourceText)) for note in notes)


def _read_criterion(index: Index, node: NamedNode) -> Criterion:
    root, partial_root = index.node(node, KIJUN.condition), index.node(node, KIJUN.partialCondition)
    restated = index.node(node, KIJUN.restatement)
    return Criterion(
        kind=vocabulary.notation(index.link(node, KIJUN.warningKind)),
        status=Status(vocabulary.notation(index.link(node, KIJUN.status))),
        source_text=index.text(node, KIJUN.sourceText),
        line=int(index.text(node, KIJUN.sourceLine)),
        condition=read_condition(index, root) if root else None,
        basis=index.text(node, KIJUN.basis),
        zone=index.label(index.node(node, KIJUN.zone)),
        footnotes=tuple(note.mark for note in _read_footnotes(index, node)),
        problem=index.text(node, KIJUN.problem),
        partial_condition=read_condition(index, partial_root) if partial_root else None,
        restatement=read_restatement(index, restated) if restated else None,
        review=read_review(index, node),
    )


def source_triples(node: NamedNode, source: Source) -> Iterator[Triple]:
    retrieved = source.retrieved.replace("+00:00", "Z")
    return describe(
        node,
        (RDF.type, KIJUN.SourceFile),
        (KIJUN.fileName, source.name),
        (KIJUN.sha256, source.sha256),
        (DCTERMS.source, NamedNode(source.url) if source.url else None),
        (KIJUN.retrievedAt, Literal(retrieved, datatype=XSD.dateTime) if retrieved else None),
    )


def read_source(index: Index, node: NamedNode) -> Source:
    url = index.node(node, DCTERMS.source)
    return Source(
        name=index.text(node, KIJUN.fileName),
        sha256=index.text(node, KIJUN.sha256),
        url=url.value if url else "",
        retrieved=index.text(node, KIJUN.retrievedAt),
    )
