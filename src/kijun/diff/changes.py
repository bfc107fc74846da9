"""The changes in meaning between two tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from kijun import vocabulary
from kijun.check import names
from kijun.logic import sameness
from kijun.logic.sameness import Meaning, meaning, tree, wording
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    Threshold,
    Unread,
    canonical,
    is_floor,
    walk,
)
from kijun.model.tables import Criterion, Status, Table
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.phrases import aside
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
    """`text` says it in a line. `old` is empty for what was added, and `new` for what was removed.

    `code` is the warning kind's. `quantity` is a name that `check` takes, and goes with the two values.
    `text` is the kind and zone, then `summary` (old to new), then `detail` in parentheses.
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
    """At least one change for each part that differs, and none for any other."""
    return [change for part in sameness.differences(old, new) for change in _part(old, new, part, language)]


def arrow(old: str, new: str, language: str) -> str:
    if old and new:
        return f"{old} → {new}"
    return message(language, "diff.added" if new else "diff.removed", text=new or old)


def told(change: Change, language: str) -> Change:
    """With its `text`: 暴風警報, 陸上: 20 → 18 m/s, then the kind's English name and the detail."""
    where = ", ".join(filter(None, (phrases.kind_name(change.code, "ja"), change.zone)))
    english = phrases.kind_name(change.code, "en") * (language == "en")
    more = aside("; ".join(filter(None, (english, change.detail))), language)
    return replace(change, text=f"{where}: {change.summary}{more}")


def labelled(subject: ChangeSubject, part: str, old: str, new: str, language: str) -> Change:
    """A change that belongs to no one warning kind."""
    text = f"{message(language, f'diff.{part}')}: {arrow(old, new, language)}"
    return Change(subject, text, old, new, summary=text)


def _part(old: Table, new: Table, part: str, language: str) -> Iterator[Change]:
    if part in vocabulary.kinds():
        yield from (told(change, language) for change in _kind(old, new, part, language))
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
    before, after = _alternatives(old, code), _alternatives(new, code)
    if not before and not after:
        was, now = (absence(criteria_of(table, code), language) for table in (old, new))
        yield Change(ChangeSubject.CRITERION, "", was, now, code, summary=arrow(was, now, language))
    for one, other in _pairs(_without(before, after), _without(after, before)):
        moved = _moved(one, other) if one and other else {}
        changes = [_threshold(code, leaf, to, language) for leaf, to in moved.items()]
        was, now = _source(old, one), _source(new, other)
        restated = any(side and side.criterion.restatement for side in (one, other))
        remarks = [
            message(language, "diff.restated") * restated,
            message(language, "diff.same_words") * (was == now),
        ]
        for change in changes or [_whole(code, one, other, language)]:
            detail = "; ".join(filter(None, (change.detail, *remarks)))
            yield replace(change, old_source_text=was, new_source_text=now, detail=detail)


def _alternatives(table: Table, code: str) -> list[_Alternative]:
    found = []
    for criterion in criteria_of(table, code):
        if root := tree(criterion, table.footnotes):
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
    """Each old alternative with the new one that is most like it. This decides only how a change is told."""

    def likeness(one: _Alternative, other: _Alternative) -> tuple[bool, bool, int]:
        same_row = (one.criterion.zone, one.criterion.basis) == (other.criterion.zone, other.criterion.basis)
        shared = len(one.topics() & other.topics())
        unread = one.unread or other.unread
        return bool(_moved(one, other)), same_row and (unread or shared > 0), shared * same_row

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
    """The thresholds whose new values turn one alternative into the other, if that is all that it takes."""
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
    def limit(leaf: Threshold) -> Threshold:
        now = moved.get(replace(leaf, exceptions=()), leaf)
        return replace(now, exceptions=tuple(map(limit, leaf.exceptions)))

    if isinstance(node, AllOf | AnyOf):
        return replace(node, operands=tuple(_substituted(operand, moved) for operand in node.operands))
    return limit(node) if isinstance(node, Threshold) else node


def _threshold(code: str, old: Threshold, new: Threshold, language: str) -> Change:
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
    sides = [side for side in (old, new) if side]
    before, after = (side.reading(language) if side else "" for side in (old, new))
    zones = {side.criterion.zone for side in sides}
    zone = zones.pop() if len(zones) == 1 else ""
    unread = any(side.unread for side in sides)
    about = message(language, "diff.unread") * unread
    subject = ChangeSubject.WORDING if unread else ChangeSubject.CRITERION
    return Change(
        subject, "", before, after, code, zone, summary=arrow(before, after, language), detail=about
    )
