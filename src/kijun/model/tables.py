"""One area's criteria table, as JMA prints it.

A `Table` keeps all of the file's text. Each value cell is a `Criterion`, whether or not it was understood,
and anything else is a `Footnote`, a `Note` or an `UnreadRow`. Its places are still only names:
`Register.edition` links them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from kijun.model.conditions import Condition, walk

# The line of a note that is not in its table's file.
NO_LINE = 0


class Status(StrEnum):
    """How much of a cell was understood. Each value is the local name in the ontology."""

    STRUCTURED = "Structured"
    TEXT_ONLY = "TextOnly"
    BLANK = "Blank"


class ReviewOutcome(StrEnum):
    """What a person decided. Each value is the local name in the ontology, which defines it."""

    CHECKED = "Checked"
    RESTATED = "Restated"
    CONFIRMED = "Confirmed"
    WITHDRAWN = "Withdrawn"
    SCOPED = "Scoped"


@dataclass(frozen=True)
class Review:
    """A person's decision on a cell, a note or an unread row. `reviewers` are the sorted names, if given."""

    outcome: ReviewOutcome
    reviewers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Source:
    """The file that something was read from. `url` and `retrieved` (ISO 8601, UTC) come from a fetch."""

    name: str
    sha256: str
    url: str = ""
    retrieved: str = ""


@dataclass(frozen=True)
class Footnote:
    """A note under the table. `mark` is its number, without the asterisk."""

    mark: str
    text: str


@dataclass(frozen=True)
class Note:
    """Text of the file that is no row, heading or numbered footnote: a remark, or an addition to the title.

    `kinds` are the sorted codes of the warning kinds whose values it may change. A harmless note has none.
    A note of provisional criteria that JMA announces outside the file has the `url` that it is quoted from.
    """

    text: str
    line: int
    kinds: tuple[str, ...] = ()
    url: str = ""
    review: Review | None = None


@dataclass(frozen=True)
class UnreadRow:
    """A row that found no place. `kinds` are the sorted codes of the warning kinds that it may belong to."""

    text: str
    line: int
    kinds: tuple[str, ...] = ()
    review: Review | None = None


@dataclass(frozen=True)
class Restatement:
    """A person's rewording of a cell that the grammar could not read, or misread."""

    text: str
    reviewer: str = ""


@dataclass(frozen=True)
class Criterion:
    """One value cell of a table: one basis of one warning kind, in one zone if the table has zones.

    - `kind` is the warning kind's code, and `basis` is the row's heading (平均風速), if it has one.
    - `line` is the line of a text file, or the row of any other file.
    - `footnotes` are the marks of the footnotes that apply, in the table's order.
    - Only a Structured criterion has a `condition`. If a person reworded the cell, the condition was read
      from that `restatement`, and not from `source_text`.
    - Only a TextOnly criterion has a `problem`, which says what was not understood. It may also have a
      `partial_condition`, which is its tree with an `Unread` leaf for each such part.
    - `review` says who checked, restated or withdrew the reading, if anyone has.
    - `unwitnessed_rules` name the scope rules that the reading leans on and that no real table bears out.
      Only a build knows them: they are not in the graph.
    """

    kind: str
    status: Status
    source_text: str
    line: int
    condition: Condition | None = None
    basis: str = ""
    zone: str = ""
    footnotes: tuple[str, ...] = ()
    problem: str = ""
    partial_condition: Condition | None = None
    restatement: Restatement | None = None
    review: Review | None = None
    unwitnessed_rules: tuple[str, ...] = field(default=(), compare=False, repr=False)


def tree_of(criterion: Criterion) -> Condition | None:
    """Returns the criterion's condition, or its partial condition if the cell was read only in part."""
    return criterion.condition or criterion.partial_condition


def nodes_of(criteria: Iterable[Criterion]) -> Iterator[Condition]:
    """Every node of every condition."""
    for tree in filter(None, map(tree_of, criteria)):
        yield from walk(tree)


@dataclass(frozen=True)
class Heading:
    """The names at the top of a table, from the forecast region down to the area.

    `group` is empty where the table gives none.
    """

    region: str
    subdivision: str
    group: str
    area: str

    @classmethod
    def from_text(cls, text: str) -> "Heading":
        """The reverse of `str`, which gives "region > subdivision > group > area", perhaps with no group."""
        names = text.split(" > ", 3)
        return cls(names[0], names[1], "".join(names[2:-1]), names[-1])

    def __str__(self) -> str:
        return " > ".join(filter(None, (self.region, self.subdivision, self.group, self.area)))


@dataclass(frozen=True)
class Table:
    """One area's table in one edition. Criteria, notes and unread rows are in the file's order.

    `named_code` is the area code in the file's name (kijun_2810800.pdf), if the file has no other area.
    """

    heading: Heading
    office: str
    as_of: date
    criteria: tuple[Criterion, ...]
    footnotes: tuple[Footnote, ...]
    source: Source
    notes: tuple[Note, ...] = ()
    unread_rows: tuple[UnreadRow, ...] = ()
    named_code: str = field(default="", compare=False)


def loose_footnotes(table: Table) -> list[Footnote]:
    """The footnotes that no row refers to, and that are therefore in no condition."""
    used = {mark for criterion in table.criteria for mark in criterion.footnotes}
    return [note for note in table.footnotes if note.mark not in used]


def reviews_of(table: Table) -> list[Review]:
    """The review of each criterion, note and unread row that has one."""
    parts: tuple[Criterion | Note | UnreadRow, ...] = (*table.criteria, *table.notes, *table.unread_rows)
    return [part.review for part in parts if part.review]
