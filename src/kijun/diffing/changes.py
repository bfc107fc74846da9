"""Describes the changes in meaning between two tables.

`table_changes` asks `logic.sameness` which parts differ, and then looks for the shortest true way to say how.
A warning kind is split into its alternatives, and each old one is paired with the most similar new one. If
only a number moved, the change reads "20 → 18 m/s". Otherwise both alternatives are given in full.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from kijun import vocabulary
from kijun.check import names
from kijun.logic import sameness
from kijun.logic.sameness import Meaning, meaning, tree, wording
from kijun.model.conditions import (
    AnyOf,
    Condition,
    Threshold,
    Unread,
    canonical,
    is_floor,
    map_leaves,
    walk,
)
from kijun.model.tables import Criterion, Status, Table
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.phrases import in_parentheses
from kijun.prose.reading import plain_reading
from kijun.prose.rows import absence, criteria_of, printed


class ChangeSubject(StrEnum):
    """What changed. `WORDING` is text that Kijun does not understand, so its meaning may be the same."""

    AREA = "area"
    HEADING = "heading"
    THRESHOLD = "threshold"
    CRITERION = "criterion"
    WORDING = "wording"
    ANNEX_VALUES = "annex-values"
    NOTE = "note"
    TIDE_LEVEL = "tide-level"


@dataclass(frozen=True)
class Change:
    """One change between two editions. `old` is empty for an addition, and `new` for a removal.

    `text` says it all in one line: the kind and zone, then `summary` (old → new), then `detail` in
    parentheses. `code` is the warning kind's code. If a number moved, `quantity` is its name as `check` takes
    it, and `old_value`, `new_value` and `unit` are set.
    """

    subject: ChangeSubject
    text: str
    old: str
    new: str
    code: str = ""
    zone: str = ""
    quantity: str = ""
    old_value: Decimal | None = None
    new_value: Decimal | None = None
    unit: str = ""
    cells: tuple[str, ...] = ()
    old_source_text: str = ""
    new_source_text: str = ""
    summary: str = ""
    detail: str = ""


@dataclass(frozen=True)
class _Alternative:
    """One of the things that meet a kind: a row, or one numbered item of a row."""

    criterion: Criterion
    condition: Condition | None
    meaning: Meaning

    def reading(self, language: str) -> str:
        return plain_reading(self.condition, language) if self.condition else printed(self.criterion)

    @property
    def unread(self) -> bool:
        return not self.condition or any(isinstance(node, Unread) for node in walk(self.condition))

    def topics(self) -> set[object]:
        nodes = walk(self.condition) if self.condition else ()
        return {node.quantity if isinstance(node, Threshold) else node for node in nodes}


def table_changes(old: Table, new: Table, language: str) -> list[Change]:
    """Returns at least one change for each part in which the tables differ, and none for any other."""
    return [change for part in sameness.differences(old, new) for change in _part(old, new, part, language)]


def arrow(old: str, new: str, language: str) -> str:
    """Words a change as "old → new", or as an addition or a removal if one side is empty."""
    if old and new:
        return f"{old} → {new}"
    return message(language, "diff.added" if new else "diff.removed", text=new or old)


def with_text(change: Change, language: str) -> Change:
    """Fills in a change's `text`, such as "暴風警報, 陸上: 20 → 18 m/s (Storm Warning; …)"."""
    where = ", ".join(filter(None, (phrases.kind_name(change.code, "ja"), change.zone)))
    english = phrases.kind_name(change.code, "en") if language == "en" else ""
    more = in_parentheses("; ".join(filter(None, (english, change.detail))), language)
    return replace(change, text=f"{where}: {change.summary}{more}")


def labelled(subject: ChangeSubject, part: str, old: str, new: str, language: str) -> Change:
    """Makes a change that belongs to no one warning kind, such as a new name for the area."""
    text = f"{message(language, f'diff.{part}')}: {arrow(old, new, language)}"
    return Change(subject, text, old, new, summary=text)


def _part(old: Table, new: Table, part: str, language: str) -> Iterator[Change]:
    if part in vocabulary.kinds():
        yield from (with_text(change, language) for change in _kind(old, new, part, language))
    elif part in sameness.names(old):
        yield labelled(
            ChangeSubject.HEADING, part, sameness.names(old)[part], sameness.names(new)[part], language
        )
    else:
        only = (sameness.unparsed_texts(*sides)[part] for sides in ((old, new), (new, old)))
        before, after = (" ".join(" ".join(texts).split()) for texts in only)
        yield labelled(
            ChangeSubject.NOTE if part == "note" else ChangeSubject.WORDING, part, before, after, language
        )


def _kind(old: Table, new: Table, code: str, language: str) -> Iterator[Change]:
    """Yields the changes to one warning kind."""
    before, after = _alternatives(old, code), _alternatives(new, code)
    if not before and not after:
        was, now = (absence(criteria_of(table, code), language) for table in (old, new))
        yield Change(ChangeSubject.CRITERION, "", was, now, code, summary=arrow(was, now, language))
    for one, other in _pairs(_without(before, after), _without(after, before)):
        moved = _moved(one, other) if one and other else {}
        changes = [_threshold(code, leaf, to, language) for leaf, to in moved.items()]
        was, now = _source(old, one), _source(new, other)
        remarks = []
        if any(side and side.criterion.restatement for side in (one, other)):
            remarks.append(message(language, "diff.restated"))
        if was == now:
            remarks.append(message(language, "diff.same_words"))
        for change in changes or [_whole(code, one, other, language)]:
            detail = "; ".join(filter(None, (change.detail, *remarks)))
            yield replace(change, old_source_text=was, new_source_text=now, detail=detail)


def _alternatives(table: Table, code: str) -> list[_Alternative]:
    found = []
    for criterion in criteria_of(table, code):
        if root := tree(criterion, table.footnotes):
            # An any-of is split into its items only if it has no season, duration or remark of its own.
            items = root.operands if isinstance(root, AnyOf) and root == AnyOf(root.operands) else (root,)
            found += [_Alternative(criterion, item, meaning(item)) for item in items]
        elif criterion.status is not Status.BLANK:
            found.append(_Alternative(criterion, None, wording(criterion, table.footnotes)))
    return found


def _source(table: Table, alternative: _Alternative | None) -> str:
    if alternative is None:
        return ""
    row = alternative.criterion
    notes = (f"(*{note.mark} {note.text})" for note in table.footnotes if note.mark in row.footnotes)
    return " ".join(" ".join((printed(row), *notes)).split())


def _without(own: Sequence[_Alternative], others: Sequence[_Alternative]) -> list[_Alternative]:
    shared = {other.meaning for other in others}
    return [each for each in own if each.meaning not in shared]


def _pairs(
    removed: Sequence[_Alternative], added: Sequence[_Alternative]
) -> list[tuple[_Alternative | None, _Alternative | None]]:
    """Pairs each removed alternative with the added one that is most like it, or with None.

    A poor pairing makes a change harder to read, but cannot hide it.
    """

    def likeness(one: _Alternative, other: _Alternative) -> tuple[bool, bool, int]:
        same_row = (one.criterion.zone, one.criterion.basis) == (other.criterion.zone, other.criterion.basis)
        shared = len(one.topics() & other.topics())
        unread = one.unread or other.unread
        only_numbers_moved = bool(_moved(one, other))
        if not same_row:
            return only_numbers_moved, False, 0
        return only_numbers_moved, unread or shared > 0, shared

    scores = {(i, j): likeness(one, other) for i, one in enumerate(removed) for j, other in enumerate(added)}
    partner: dict[int, int] = {}
    for i, j in sorted(scores, key=scores.__getitem__, reverse=True):
        if (any(scores[i, j]) or len(scores) == 1) and i not in partner and j not in partner.values():
            partner[i] = j
    return [
        *((one, added[partner[i]] if i in partner else None) for i, one in enumerate(removed)),
        *((None, other) for j, other in enumerate(added) if j not in partner.values()),
    ]


def _limits(condition: Condition) -> list[Threshold]:
    found = (replace(node, exceptions=()) for node in walk(condition) if isinstance(node, Threshold))
    return list(dict.fromkeys(found))


def _moved(one: _Alternative, other: _Alternative) -> dict[Threshold, Threshold]:
    """Maps old thresholds to new ones, if new values alone turn one alternative into the other.

    If anything else changed too, the result is empty.
    """
    if not (one.condition and other.condition):
        return {}
    before, after = _limits(one.condition), _limits(other.condition)
    kept = set(map(meaning, before)) & set(map(meaning, after))
    spare = [leaf for leaf in after if meaning(leaf) not in kept]
    moved = {}
    for leaf in (leaf for leaf in before if meaning(leaf) not in kept):
        if to := next((each for each in spare if _is_same_limit(leaf, each)), None):
            spare.remove(to)
            moved[leaf] = to
    return moved if meaning(_substituted(one.condition, moved)) == other.meaning else {}


def _is_same_limit(leaf: Threshold, other: Threshold) -> bool:
    """Says whether two thresholds differ in nothing but their value and how exactly it is meant."""
    valued = replace(
        leaf,
        value=other.value,
        comparator=other.comparator,
        approximate=other.approximate,
        vague_to=other.vague_to,
        near=other.near,
    )
    return is_floor(leaf) == is_floor(other) and meaning(valued) == meaning(other)


def _substituted(node: Condition, moved: Mapping[Threshold, Threshold]) -> Condition:
    """Returns a copy of a tree in which each threshold in `moved` has its new value, exceptions included."""

    def limit(leaf: Threshold) -> Threshold:
        now = moved.get(replace(leaf, exceptions=()), leaf)
        return replace(now, exceptions=tuple(map(limit, leaf.exceptions)))

    return map_leaves(node, lambda leaf: limit(leaf) if isinstance(leaf, Threshold) else leaf)


def _threshold(code: str, old: Threshold, new: Threshold, language: str) -> Change:
    """Describes a change to one number."""
    before, after = phrases.limit(old, language), phrases.limit(new, language)
    what = f"{before} → {after}"
    if old.vague_to is None and phrases.limit(replace(old, value=new.value), language) == after:
        what = f"{canonical(old.value)} → {phrases.amount(new.value, new.quantity, 'en')}"
    about = message(language, "diff.now", text=plain_reading(replace(new, zone=""), language))
    return Change(
        ChangeSubject.THRESHOLD,
        "",
        before,
        after,
        code,
        new.zone,
        quantity=names.value_name(new.quantity, new.window_hours),
        old_value=old.value,
        new_value=new.value,
        unit=vocabulary.quantities()[new.quantity].symbol,
        summary=what,
        detail=about,
    )


def _whole(code: str, old: _Alternative | None, new: _Alternative | None, language: str) -> Change:
    """Describes a change by giving the old and the new alternative in full."""
    sides = [side for side in (old, new) if side]
    before, after = (side.reading(language) if side else "" for side in (old, new))
    zones = {side.criterion.zone for side in sides}
    zone = zones.pop() if len(zones) == 1 else ""
    unread = any(side.unread for side in sides)
    about = message(language, "diff.unread") if unread else ""
    subject = ChangeSubject.WORDING if unread else ChangeSubject.CRITERION
    return Change(
        subject, "", before, after, code, zone, summary=arrow(before, after, language), detail=about
    )
