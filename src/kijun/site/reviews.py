"""Counts what people have checked, for an area's page and for the dataset's page.

It all comes from the reviews in the graph. A dataset that has none, as no older one does, gets "No check is
recorded", which is true whatever its publisher did. An older dataset's restatements count as checks.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from kijun.dataset.catalog import Catalog
from kijun.model.tables import Criterion, Review, ReviewOutcome, Status, Table
from kijun.vocabulary.namespaces import FOAF, KIJUN, PROV


class OutcomeCount(NamedTuple):
    """How many decisions had this outcome, and the sorted names of those who made them."""

    outcome: ReviewOutcome
    number: int
    reviewers: list[str]


@dataclass(frozen=True)
class ReviewSummary:
    """`total` counts the criteria that are not blank, since a blank one has no reading to check."""

    total: int
    outcomes: list[OutcomeCount]

    @property
    def reviewed(self) -> int:
        """How many criteria a person has decided on. Scoping is of notes, so it is not counted."""
        return sum(each.number for each in self.outcomes if each.outcome is not ReviewOutcome.SCOPED)


def table_summary(table: Table) -> ReviewSummary:
    reviews = [
        *map(_review_of, table.criteria),
        *(note.review for note in table.notes),
        *(row.review for row in table.unread_rows),
    ]
    numbers = Counter(review.outcome for review in reviews if review)
    names = [(review.outcome, name) for review in reviews if review for name in review.reviewers]
    return _summary(sum(each.status is not Status.BLANK for each in table.criteria), numbers, names)


def _review_of(criterion: Criterion) -> Review | None:
    """A criterion's review. Formats 1 and 2 record only the restatement, and its author if any."""
    if criterion.review or not criterion.restatement:
        return criterion.review
    author = criterion.restatement.reviewer
    return Review(ReviewOutcome.RESTATED, (author,) if author else ())


# Both bind ?made, which is what a person made, and its ?outcome. The second is for formats 1 and 2.
_REVIEWS = f"?made {KIJUN.outcome} ?outcome ."
_RESTATEMENTS = f"?criterion {KIJUN.restatement} ?made . BIND({KIJUN.Restated} AS ?outcome)"


def dataset_summary(catalog: Catalog) -> ReviewSummary:
    """The checks on the latest table of every area, which is what the default graph holds."""
    select = catalog.source.select
    for pattern, link in ((_REVIEWS, PROV.wasAssociatedWith), (_RESTATEMENTS, PROV.wasAttributedTo)):
        counts = select(f"SELECT ?outcome (COUNT(DISTINCT ?made) AS ?n) {{ {pattern} }} GROUP BY ?outcome")
        numbers = Counter({_outcome(row["outcome"].value): int(row["n"].value) for row in counts})
        if not numbers:
            continue
        named = select(f"SELECT DISTINCT ?outcome ?name {{ {pattern} ?made {link}/{FOAF.name} ?name }}")
        names = [(_outcome(row["outcome"].value), row["name"].value) for row in named]
        written = (
            f"VALUES ?status {{ {KIJUN.Structured} {KIJUN.TextOnly} }} ?criterion {KIJUN.status} ?status"
        )
        [total] = select(f"SELECT (COUNT(DISTINCT ?criterion) AS ?n) {{ {written} }}")
        return _summary(int(total["n"].value), numbers, names)
    return ReviewSummary(0, [])


def _outcome(iri: str) -> ReviewOutcome:
    return ReviewOutcome(iri.rpartition("#")[2])


def _summary(
    total: int, numbers: Counter[ReviewOutcome], names: Iterable[tuple[ReviewOutcome, str]]
) -> ReviewSummary:
    reviewers = defaultdict(set)
    for outcome, name in names:
        reviewers[outcome].add(name)
    found = [
        OutcomeCount(each, numbers[each], sorted(reviewers[each])) for each in ReviewOutcome if numbers[each]
    ]
    return ReviewSummary(total, found)
