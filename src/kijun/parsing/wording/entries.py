"""A parsed cell as a flat list of entries: each a term, with the headings and the connective before it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from kijun.errors import NotUnderstood
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.spelling import Spelling
from kijun.parsing.wording.syntax import Phrase
from kijun.parsing.wording.words import Word
from kijun.vocabulary.zones import are_disjoint

PLACES = ("zones", "stations")


class Join(Enum):
    AND = auto()
    OR = auto()
    NONE = auto()  # A comma, a bullet, white space or nothing.


@dataclass(frozen=True)
class Link:
    """What stands before a term: the types of its words, and whether a line starts with them."""

    words: frozenset[str] = frozenset()
    new_line: bool = False

    @property
    def join(self) -> Join:
        if self.words & {"BOTH", "AND", "DE", "HAS", "NAMELY"}:
            return Join.AND
        return Join.OR if self.words & {"OR", "KA"} else Join.NONE

    @property
    def pause(self) -> int:
        """0, or 1 with a comma, or 2 with a full stop."""
        return 2 if "STOP" in self.words else int("COMMA" in self.words)

    @property
    def has_break(self) -> bool:
        """A new line may be meant as a pause, or be a mere wrap. So it can raise a doubt, but settle none."""
        return self.new_line or bool(self.pause)


AND = Link(frozenset(["AND"]))


@dataclass(frozen=True)
class Head:
    """Words before a term. One that `opens` a section covers it, and any other is about its term alone.

    `sort` is seasons, zones, stations, label, subject, ABOUT, NORMAL, or the shape of a numeral: ①, 1., (1).
    """

    sort: str
    phrase: Phrase
    opens: bool
    roughly: bool = False

    @property
    def is_numeral(self) -> bool:
        return self.phrase.type == "numeral"

    @property
    def content(self) -> Phrase:
        return self.phrase.phrases()[0]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(word.text for word in self.content.words("ZONE", "STATION", "PLACE"))

    @property
    def is_in_sentence(self) -> bool:
        """Whether a particle makes it a part of the sentence (山沿いで), and not a title (山沿い:)."""
        return bool(self.phrase.text("DE", "NI", "OF", "AT")) and not self.phrase.text("COLON")


@dataclass(frozen=True)
class Entry:
    """`tags` label the term from behind, and `asides` are its other brackets."""

    link: Link
    heads: tuple[Head, ...]
    term: Phrase
    start: int
    end: int
    tags: tuple[Head, ...] = ()
    asides: tuple[tuple["Entry", ...], ...] = ()
    ends_apart: bool = False  # Its brackets start a line, or white space sets off its duration.

    @property
    def opener(self) -> Head | None:
        """The heading that the entry starts with, if it opens a section."""
        return self.heads[0] if self.heads and self.heads[0].opens else None

    @property
    def has_heading(self) -> bool:
        return any(head.opens for head in self.heads)

    @property
    def value(self) -> Phrase | None:
        measure = self.term.phrase("measure")
        return measure.phrase("value") if measure else None

    @property
    def subjects(self) -> list[Phrase]:
        """Where the entry names its quantity: before the value, after it, or in brackets."""
        after = [word for measure in self.term.phrases("measure") for word in measure.phrases("afterword")]
        return [head.phrase for head in (*self.heads, *self.tags) if head.sort == "subject"] + after

    @property
    def is_bare_value(self) -> bool:
        return bool(self.value) and not self.subjects

    @property
    def is_closed(self) -> bool:
        """Whether it ends a sentence with 場合 or とき."""
        return bool(self.term.text("WHEN"))

    @property
    def lasts(self) -> bool:
        return bool(self.term.phrase("persistence"))

    @property
    def ends_choice(self) -> bool:
        """Whether it ends 「A、B、Cのいずれか」."""
        return bool(self.term.text("ANY_ONE"))

    def has(self, sort: str) -> bool:
        return any(head.sort == sort for head in self.heads)

    def without(self, count: int = 1) -> "Entry":
        return replace(self, heads=self.heads[count:])


def _head(part: Phrase | Word) -> Head:
    if isinstance(part, Word):
        return Head(part.type, Phrase(part.type, (part,)), opens=False)
    if part.type == "numeral":
        shape = re.sub("[①-⑨]", "①", re.sub("[0-9]+", "1", part.words()[-1].text))
        return Head(shape, part, opens=True)
    if part.type == "label":
        return Head("label", part, opens=True)
    sort = part.phrases()[0].type
    if sort in ("quantity", "either"):
        return Head("subject", part, opens=False)
    return Head(sort, part, opens=sort == "seasons" or not part.text("OF"), roughly=bool(part.text("ABOUT")))


def _heads(parts: Sequence[Phrase | Word]) -> tuple[Head, ...]:
    heads: list[Head] = []
    for head in map(_head, parts):
        if heads and heads[-1].sort == "ABOUT" and head.sort == "seasons":
            heads[-1] = replace(head, roughly=True)
        elif head.sort in PLACES and any(other.sort == head.sort for other in heads):
            raise NotUnderstood("one value has two places")
        else:
            heads.append(head)
    return tuple(heads)


def entries_of(phrase: Phrase, spelling: Spelling, row: Row) -> list[Entry]:
    """The entries of a cell, or of an aside."""
    found: list[Entry] = []
    words: list[Word] = []
    for part in phrase.parts:
        if isinstance(part, Word):
            words += [part] if part.type in ("DOT", "BUT") else []
        elif part.type == "link":
            words = part.words()
        elif part.type == "entry":
            types = {word.type for word in words}
            if found and found[-1].term.phrase("lying"):
                types |= {word.type for word in found[-1].term.phrases()[0].words("HAS", "COMMA")}
            elif found and str(found[-1].term).endswith(("伴い", "伴って", "除き")):
                types.add("AND")
            starts = [part.start, *(word.start for word in words)]
            link = Link(frozenset(types), any(spelling.gaps.get(start) == "\n" for start in starts))
            if (link.join is Join.AND and types & {"OR", "KA", "BUT"}) or (
                link.join is Join.OR and "BUT" in types
            ):
                raise unclear(f"how 「{''.join(word.text for word in words)}」 joins the conditions")
            found += _entry(part, link, spelling, row)
            words = []
    return found


def _entry(phrase: Phrase, link: Link, spelling: Spelling, row: Row) -> Iterator[Entry]:
    term = phrase.phrases("term")[0]
    asides = [tuple(entries_of(aside, spelling, row)) for aside in term.phrases("aside")]
    # Only of 「(雪を伴う)」 is it clear that the brackets add a condition, and do not give an example.
    snow = [aside for aside in asides if row.phenomenon == "snowstorm" and is_clause(aside)]
    tags = tuple(map(_head, term.phrases("tag")))
    loose = term.phrases("aside", "tag", "persistence")
    gaps = spelling.gaps
    # In text that is spaced out letter by letter, a space sets nothing off.
    apart = any(gaps.get(each.start) == "\n" for each in loose) or any(
        each.start in gaps and each.start + 1 not in gaps for each in term.phrases("persistence")
    )
    kept = tuple(aside for aside in asides if aside not in snow)
    yield Entry(link, _heads(phrase.parts[:-1]), term, phrase.start, phrase.end, tags, kept, apart)
    yield from (replace(aside[0], link=AND, end=phrase.end) for aside in snow)


def is_clause(entries: Sequence[Entry]) -> bool:
    """Whether the entries are one clause and no more."""
    return len(entries) == 1 and not entries[0].heads and bool(entries[0].term.phrase("clause"))


def are_places(entries: Sequence[Entry]) -> bool:
    """Whether each of the entries starts with a zone or a station."""
    return all(entry.heads and entry.heads[0].sort in PLACES for entry in entries)


def with_labels_first(entries: list[Entry], row: Row) -> list[Entry]:
    """「A(平地) B(山地)」 as 「平地 A 山地 B」."""
    sorts = {tag.sort for entry in entries for tag in entry.tags} & {"seasons", "zones"}
    if not sorts:
        return entries
    sort, *others = sorts
    ends = [index + 1 for index, entry in enumerate(entries) for tag in entry.tags if tag.sort == sort]
    stretches = [entries[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    tail = entries[ends[-1] :]
    lengths = {len(stretch) for stretch in stretches}
    is_clear = (
        not others
        and 0 not in lengths
        and not any(entry.has_heading or entry.has(sort) for entry in entries)
        and not any(entry.link.join is Join.OR for stretch in stretches for entry in stretch[1:])
        and (lengths == {1} or (len(lengths) == 1 and (sort == "seasons" or len(stretches) > 1)))
        and (not tail or is_clause(tail) or (row.is_accretion and all(entry.subjects for entry in tail)))
        and (not tail or row.is_accretion or row.phenomenon == "snowstorm")
    )
    row.proof.need("which conditions the words in brackets are for", {Rule.CLOSING_LABEL: is_clear})
    # A subject that only the first value names is over them all.
    shared = sort == "zones" and all(stretch[0].is_bare_value for stretch in stretches[1:]) and lengths == {1}
    moved: list[Entry] = []
    for stretch in stretches:
        (tag,) = (tag for tag in stretch[-1].tags if tag.sort == sort)
        stretch[-1] = replace(
            stretch[-1], tags=tuple(other for other in stretch[-1].tags if other is not tag)
        )
        heads = stretch[0].heads
        moved += [
            replace(stretch[0], heads=(*heads, tag) if shared and not moved else (tag, *heads)),
            *stretch[1:],
        ]
    return moved + tail


def with_places_first(entries: list[Entry]) -> list[Entry]:
    """「平地のA、山地のB」 as 「平地 A 山地 B」. One place with の is about its own value only."""
    sort = entries[0].heads[0].sort if entries[0].heads else ""
    starts = [entry for entry in entries if entry.heads and entry.heads[0].sort == sort]
    if sort not in PLACES or len(starts) < 2 or any(entry.link.join is Join.AND for entry in starts[1:]):
        return entries
    return [
        replace(entry, heads=(replace(entry.heads[0], opens=True), *entry.heads[1:]))
        if entry in starts
        else entry
        for entry in entries
    ]


def with_zones_beside(entries: list[Entry]) -> Iterator[Entry]:
    """「陸上 12m/s(海上 15m/s)」 as 「陸上 12m/s 海上 15m/s」, since the sea is no part of the land."""
    zones: tuple[str, ...] = ()
    for entry in entries:
        if entry.opener and entry.opener.sort == "zones":
            zones = entry.opener.names
        aside = entry.asides[0] if len(entry.asides) == 1 and entry.term.parts[-1].type == "aside" else ()
        named = [each.opener.names if each.opener and each.opener.sort == "zones" else () for each in aside]
        is_plain = aside and "BUT" not in aside[0].link.words and not entry.lasts
        if (
            is_plain
            and all(named)
            and all(are_disjoint(a, b) for names in named for a in names for b in zones)
        ):
            yield replace(entry, asides=(), end=aside[0].start)
            yield from (replace(each, link=Link()) for each in aside)
        else:
            yield entry
