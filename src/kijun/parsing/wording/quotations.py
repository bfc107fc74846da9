"""Reads the phrases in 「」 that a restatement may have, and that a cell of JMA's may not.

Such a phrase is JMA's own words, kept as a judgement that only a person can settle. It stands wherever a
clause can: 「積雪60cm以上かつ「雪庇の張り出しが顕著」」. It can also be the proviso of an exception, between
the place and the value: 「12m/s(飛島(アメダス)は「風向が南西~北西」の場合17m/s)」.

The model has no proviso, and needs none. That example means "12m/s, but 17m/s at 飛島; or else 12m/s, when
the wind is not from there". `spelled_out` writes this tree, so every reader of the graph gets it right.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from kijun.errors import Bilingual, NotUnderstood
from kijun.model.conditions import (
    AllOf,
    Condition,
    Qualitative,
    Threshold,
    is_floor,
    map_leaves,
    thresholds,
)
from kijun.model.spelling import VARIANTS, fold
from kijun.parsing.wording.cell import MAX_CELL_LENGTH, Reading, read_cell, read_in_row
from kijun.parsing.wording.lexicon import Clause, Lexeme, lexemes
from kijun.parsing.wording.lowering import any_of
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.spelling import loose_spelling
from kijun.parsing.wording.syntax.grammar import grammar
from kijun.parsing.wording.syntax.language import Language, jma_language
from kijun.parsing.wording.tokens import Token
from kijun.vocabulary import Kind

# Each proviso doubles the size of its threshold's tree.
MAX_PROVISOS = 4

# A phrase may have JMA's own 「」 inside it.
_QUOTED = "「((?:[^「」]|「[^「」]*」)+)」"
_WHEN = "の?(?:場合|とき|時)"
_PLACES = ("ZONE", "STATION", "LISTED_NAME")
_BETWEEN_PLACES = ("COMMA", "DOT", "WITH", "OR")


class QuotedProviso(NamedTuple):
    """A phrase that must hold for some places to have their own value."""

    phrase: str
    places: frozenset[str]
    value: Decimal

    def qualifies(self, exception: Threshold) -> bool:
        return exception.value == self.value and bool(self.places & {exception.zone, *exception.stations})


def phrases_in(text: str) -> list[str]:
    """The phrases in 「」, folded.

    >>> phrases_in("１２m/s かつ「南西の 風」")
    ['南西の風']
    """
    return re.findall(_QUOTED, loose_spelling(text).text)


def as_published(phrase: str) -> str:
    """A folded phrase as the graph has it."""
    return phrase.replace("°C", "℃")


@cache
def _language() -> Language:
    """JMA's language with two more words: a phrase, which is a clause, and a は that has a proviso."""

    def clause(text: str) -> Clause:
        return Clause(as_published(text[1:-1]), "CLAUSE", continues=False, comes_later=False)

    def proviso(text: str) -> str:
        return text[text.index("「") + 1 : text.rindex("」")]

    before_value = r"(?=[-+\d]|氷点下|マイナス)"
    words = (
        Lexeme("CLAUSE", _QUOTED, read=clause),
        Lexeme("WA", f"で?は、?{_QUOTED}(?:{_WHEN})?に?は?、?{before_value}", read=proviso),
    )
    return Language((*lexemes(), *words), grammar)


def listed_names(text: str, stations: Collection[str]) -> frozenset[str]:
    """The region's stations that a text names, as the text spells them."""
    folded = loose_spelling(text).text
    plain = folded.translate(VARIANTS)
    names = (fold(name).translate(VARIANTS) for name in stations)
    return frozenset(folded[plain.index(name) :][: len(name)] for name in names if name and name in plain)


def original_tokens(text: str, stations: Collection[str]) -> list[Token]:
    """As tokens_of, but even for a text whose dashes or line breaks are in doubt."""
    return jma_language().lexicon.tokens(loose_spelling(text), listed_names(text, stations))


def restated_tokens(text: str, stations: Collection[str]) -> list[Token]:
    """The words of a restatement, in which each phrase is one word."""
    return _language().lexicon.tokens(loose_spelling(text), listed_names(text, stations))


def provisos_in(text: str, stations: Collection[str]) -> list[QuotedProviso]:
    """Each proviso of a restatement that has been read, with the places before it and the value after it."""
    if "「" not in text:
        return []
    tokens = restated_tokens(text, stations)
    found = []
    places: set[str] = set()
    for token, following in pairwise(tokens):
        if token.type == "WA" and token.value:
            found.append(QuotedProviso(token.value, frozenset(places), following.value.number))
        if token.type in _PLACES:
            places.add(token.value)
        elif token.type not in _BETWEEN_PLACES:
            places = set()
    return found


def read_with_phrases(
    text: str,
    *,
    kind: Kind,
    basis: str,
    zone: str,
    area_name: str,
    footnotes: Mapping[str, str],
    stations: Collection[str] = (),
) -> tuple[Reading, ...]:
    """As read_cell, but with phrases. The readings ignore provisos until they have been `spelled_out`."""
    if "「" not in text or len(text) > MAX_CELL_LENGTH:
        return read_cell(
            text,
            kind=kind,
            basis=basis,
            zone=zone,
            area_name=area_name,
            footnotes=footnotes,
            stations=stations,
        )
    with_notes = " ".join([text, *footnotes.values()])
    row = CellRow(kind, fold(basis), fold(area_name), listed_names(with_notes, stations), _language())
    readings = read_in_row(text, row, zone, footnotes)
    for reading in readings:
        _check_provisos(reading.condition, provisos_in(reading.text, stations))
    return readings


def _check_provisos(condition: Condition, provisos: list[QuotedProviso]) -> None:
    """Refuses a proviso unless there is no doubt about which exception it is for."""
    if len(provisos) > MAX_PROVISOS:
        raise NotUnderstood(
            Bilingual(
                f"More than {MAX_PROVISOS} exceptions have a phrase in 「」.",
                f"「」の語句が付いた例外が{MAX_PROVISOS}個を超えています。",
            )
        )
    for proviso in provisos:
        rules = [each for each in thresholds(condition) if any(map(proviso.qualifies, each.exceptions))]
        alike = [other for other in provisos if other == proviso]
        if len(rules) != len(alike):
            phrase = as_published(proviso.phrase)
            raise NotUnderstood(
                Bilingual(
                    f"「{phrase}」 stands before a value, but not in one clear exception. Write an exception "
                    "as 12m/s(○○(アメダス)は「…」の場合17m/s), and join any other phrase with かつ or 又は.",
                    f"「{phrase}」が値の前にありますが、どの例外の条件かが決まりません。例外は "
                    "12m/s(○○(アメダス)は「…」の場合17m/s) の形で書き、それ以外は「かつ」か「又は」で"
                    "つないでください。",
                )
            )


def spelled_out(reading: Reading, stations: Collection[str]) -> Reading:
    """The reading with each exception holding only under its proviso."""
    provisos = list(dict.fromkeys(provisos_in(reading.text, stations)))

    def change(leaf: Condition) -> Condition:
        return _under(leaf, provisos) if isinstance(leaf, Threshold) else leaf

    return replace(reading, condition=map_leaves(reading.condition, change)) if provisos else reading


def _under(general: Threshold, provisos: list[QuotedProviso]) -> Condition:
    """A threshold whose exceptions hold only under their provisos.

    Of the threshold with an exception and the threshold without it, the harder is always enough. The easier
    is enough only if the judgement goes its way.
    """
    if not provisos:
        return general
    proviso, *others = provisos
    if not any(map(proviso.qualifies, general.exceptions)):
        return _under(general, others)
    phrase = as_published(proviso.phrase)
    when = re.sub(f"{_WHEN}$", "", phrase) + "の場合"
    remarked = (
        replace(each, remark=when) if proviso.qualifies(each) else each for each in general.exceptions
    )
    unqualified = (each for each in general.exceptions if not proviso.qualifies(each))
    with_it = _under(replace(general, exceptions=tuple(remarked)), others)
    without_it = _under(replace(general, exceptions=tuple(unqualified)), others)
    if (proviso.value > general.value) == is_floor(general):
        return any_of([with_it, AllOf((without_it, Qualitative(f"{when}を除く", general.zone)))])
    return any_of([without_it, AllOf((with_it, Qualitative(phrase, general.zone)))])
