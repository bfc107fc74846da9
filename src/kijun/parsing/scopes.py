"""Lets a person say which warning kinds a note or an unread row touches.

Kijun scopes a note cautiously, so one that it cannot make out puts every kind in doubt. In a row of a
corrections file whose `kind` is 注記, `reading` replaces that scope. `read_scope` reads such a cell,
and `with_scopes` applies the decisions to a table.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import TypeAlias, TypeVar

from kijun import folding, vocabulary
from kijun.errors import Bilingual, Refusal
from kijun.logic.notes import codes, with_dependants
from kijun.model.tables import Note, Review, Table, UnreadRow

_NO_KIND = "なし"
_EVERY_KIND = "すべて"

_SEPARATOR = re.compile(r"[\s、,;・/]+|および|及び|ならびに|並びに|と")
_LEVEL = re.compile(r"(?:警戒)?レベル\s*(\d)\s*")
_TIER = re.compile("(?:特別|危険)?警報$|注意報$")
_OTHER_SPELLINGS = {"雪崩": "なだれ", "はん濫": "氾濫", "高波": "波浪"}

# The sorted codes of the kinds that a person listed, and the record of who did so.
ScopeDecision: TypeAlias = tuple[tuple[str, ...], Review]
_NoteOrRow = TypeVar("_NoteOrRow", Note, UnreadRow)


def read_scope(reading: str) -> tuple[str, ...]:
    """Returns the sorted codes of the kinds that a person listed. Raises Refusal for an unknown name.

    A phenomenon stands for all of its tiers, and a kind's name or code for that kind alone.

    >>> read_scope("波浪、暴風警報"), read_scope("大雪警報・注意報"), read_scope("なし")
    (('05', '07', '16', '37'), ('06', '12'), ())
    """
    text = _LEVEL.sub(r"レベル\1", folding.plain_width(reading).upper())
    names = [name for name in _SEPARATOR.split(re.sub("[「」。]", " ", text)) if name]
    if names in ([_NO_KIND], ["無し"]):
        return ()
    if not names:
        raise _unknown(reading)
    kinds: set[str] = set()
    for name in _written_out(names):
        if name not in _kinds_by_name():
            raise _unknown(name)
        kinds |= _kinds_by_name()[name]
    return codes(kinds)


def _written_out(names: Iterable[str]) -> Iterator[str]:
    """Gives each name in full and in its usual spelling: 大雪警報・注意報 is 大雪警報 and 大雪注意報."""
    subject = ""
    for written in names:
        name = written
        for other, usual in _OTHER_SPELLINGS.items():
            name = name.replace(other, usual)
        if _TIER.fullmatch(name):
            yield subject + name
        else:
            subject = _TIER.sub("", _LEVEL.sub("", name))
            yield name


@cache
def _kinds_by_name() -> dict[str, set[str]]:
    by_name: dict[str, set[str]] = defaultdict(set)
    every_kind = vocabulary.kinds().values()
    for kind in every_kind:
        label = folding.plain_width(kind.label["ja"])
        # A spreadsheet drops the zero of a code such as 05.
        for name in (kind.code, kind.code.lstrip("0"), label, _LEVEL.sub("", label), _EVERY_KIND, "全て"):
            by_name[name].add(kind.code)
        if _LEVEL.match(kind.row):
            by_name[kind.row].add(kind.code)
        same_phenomenon = {other.code for other in every_kind if other.phenomenon is kind.phenomenon}
        for name in (_LEVEL.sub("", kind.row), kind.phenomenon.label["ja"]):
            by_name[name] |= same_phenomenon
    return dict(by_name)


def _unknown(name: str) -> Refusal:
    choices = "、".join(dict.fromkeys(_LEVEL.sub("", kind.row) for kind in vocabulary.kinds().values()))
    return Refusal(
        Bilingual(
            f"「{name}」 is not a warning kind. List phenomena ({choices}), kinds (暴風警報) or codes (05), "
            f"or write only {_NO_KIND} or {_EVERY_KIND}",
            f"「{name}」は警報・注意報の種類ではありません。現象（{choices}）、種類（暴風警報）、コード（05）を"
            f"並べるか、「{_NO_KIND}」または「{_EVERY_KIND}」とだけ書いてください",
        )
    )


def scope_names(kinds: Iterable[str]) -> str:
    """Names some kinds as briefly as `read_scope` can read them back.

    >>> scope_names(["05", "07", "16", "37"])
    '波浪、暴風警報'
    """
    wanted = set(kinds)
    if wanted == set(vocabulary.kinds()):
        return _EVERY_KIND
    names = []
    for kind in vocabulary.kinds().values():
        if kind.code in wanted:
            phenomenon = kind.phenomenon.label["ja"]
            names.append(phenomenon if _kinds_by_name()[phenomenon] <= wanted else kind.label["ja"])
    return "、".join(dict.fromkeys(names)) or _NO_KIND


def with_scopes(table: Table, decide: Callable[[str], ScopeDecision | None]) -> Table:
    """Applies a person's decisions. `decide` gives the one for a passage's text, or None if there is none.

    Kinds that refer to a listed kind are added, so call this once the table's cells have been restated.
    """

    def scoped(passage: _NoteOrRow) -> _NoteOrRow:
        decision = decide(passage.text)
        if decision is None:
            return passage
        kinds, review = decision
        return replace(passage, kinds=with_dependants(kinds, table.criteria), review=review)

    return replace(
        table,
        notes=tuple(scoped(note) for note in table.notes),
        unread_rows=tuple(scoped(row) for row in table.unread_rows),
    )
