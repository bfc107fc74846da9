"""Writes what a person did to a criterion, a note or an unread row, in PROV's terms, and reads it back.

A review is an activity with an outcome. If the person restated the cell, the activity generated a
restatement, from which the criterion is derived:

    <#c21-1> kijun:review <#c21-1-review> ; kijun:restatement <#c21-1-restated> .
    <#c21-1-review> kijun:outcome kijun:Restated ; prov:wasAssociatedWith <#c21-1-restated-by> .
    <#c21-1-restated> prov:wasGeneratedBy <#c21-1-review> ; prov:wasAttributedTo <#c21-1-restated-by> .

A review has no date, since the same files must always give the same dataset.
"""

from collections.abc import Iterator

from pyoxigraph import NamedNode, Triple

from kijun.model.tables import Restatement, Review, ReviewOutcome
from kijun.rdf.iris import fragment
from kijun.vocabulary.namespaces import FOAF, KIJUN, PROV, RDF
from kijun.vocabulary.terms import Index, describe, japanese


def restatement_triples(node: NamedNode, restatement: Restatement) -> Iterator[Triple]:
    reviewer = fragment(node, "by") if restatement.reviewer else None
    yield from describe(
        node,
        (RDF.type, KIJUN.Restatement),
        (RDF.type, PROV.Entity),
        (PROV.value, japanese(restatement.text)),
        (PROV.wasAttributedTo, reviewer),
    )
    if reviewer:
        yield from _agent(reviewer, restatement.reviewer)


def review_triples(
    subject: NamedNode, review: Review, restatement: NamedNode | None = None
) -> Iterator[Triple]:
    """Describes the review of `subject`. A restatement has one author, whom its own triples describe."""
    node = fragment(subject, "review")
    if restatement:
        agents = {fragment(restatement, "by"): name for name in review.reviewers}
    else:
        agents = {fragment(node, f"by{number}"): name for number, name in enumerate(review.reviewers, 1)}
    yield Triple(subject, KIJUN.review, node)
    yield from describe(
        node,
        (RDF.type, KIJUN.Review),
        (RDF.type, PROV.Activity),
        (KIJUN.outcome, getattr(KIJUN, review.outcome)),
        *[(PROV.wasAssociatedWith, agent) for agent in agents],
    )
    if restatement:
        yield Triple(restatement, PROV.wasGeneratedBy, node)
    else:
        for agent, name in agents.items():
            yield from _agent(agent, name)


def _agent(node: NamedNode, name: str) -> Iterator[Triple]:
    return describe(node, (RDF.type, PROV.Agent), (FOAF.name, name))


def read_restatement(index: Index, node: NamedNode) -> Restatement:
    reviewer = index.node(node, PROV.wasAttributedTo)
    return Restatement(index.text(node, PROV.value), index.text(reviewer, FOAF.name) if reviewer else "")


def read_review(index: Index, subject: NamedNode) -> Review | None:
    node = index.node(subject, KIJUN.review)
    if node is None:
        return None
    outcome = index.link(node, KIJUN.outcome).value.rpartition("#")[2]
    names = (index.text(agent, FOAF.name) for agent in index.nodes(node, PROV.wasAssociatedWith))
    return Review(ReviewOutcome(outcome), tuple(sorted(names)))
