"""Cuts a folded text into words. A name is a word only where there is evidence for it.

Tables differ far more in their numbers than in their wording, so words are found once for each text with
its digits masked.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from lark import Lark

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.spelling import fold
from kijun.parsing.wording.spelling import COMPARATORS, UNITS, Spelling
from kijun.vocabulary.zones import NAME, NOT_IN_NAME, is_one_zone

_MASK = str.maketrans("123456789", "000000000")
_LONGEST_ZONE = 24
_FACILITY = r"(?:地方|管区|海洋|(?<=沖縄))気象台|(?:特別地域|航空|地域)?気象観測所|測候所|\(アメダス\)"
_STATION = re.compile(rf"({NAME}(?:島(?=地方)|空港)?|(?<![^は、])[ぁ-ゖ]{{2,4}}[岬島]?)(?:{_FACILITY})")
_TERM_ENDS = frozenset(
    ("AMOUNT", "COMPARATOR", "ROUGHLY", "WHEN", "CLAUSE", "DAMAGE", "RAIN", "_BECOMES", "_LASTS", "_EXPECTED")
)
_LABELS = {"SEASON": "season", "DATE": "season", "ZONE": "zone", "QUANTITY": "quantity"}


class Word(NamedTuple):
    """`start` is the word's place in the folded text. A character that starts no word has the type ""."""

    type: str
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def grammar_text() -> str:
    rules = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    for name, words in (("_UNIT", UNITS), ("COMPARATOR", COMPARATORS)):
        rules += f"{name}: " + " | ".join(f'"{word}"' for word in words) + "\n"
    return rules + "%declare QUANTITY CLAUSE SEASON KIND TIER ZONE STATION PLACE TAG UNREAD\n"


@cache
def compiled() -> Lark:
    return Lark(grammar_text(), start=["cell", "note"], parser=None, lexer="basic", maybe_placeholders=False)


@cache
def known_words() -> Mapping[str, Mapping[str, vocabulary.Concept]]:
    """The ontology's concepts, by terminal and then by folded spelling."""
    lists = {
        "QUANTITY": vocabulary.quantities(),
        "CLAUSE": vocabulary.clauses(),
        "SEASON": vocabulary.season_names(),
        "KIND": vocabulary.kinds(),
        "TIER": vocabulary.tiers(),
    }
    return {
        name: {fold(word): concept for concept in concepts.values() for word in concept.spellings}
        for name, concepts in lists.items()
    }


def concept(word: Word) -> vocabulary.Concept:
    """The concept that a word names. Words are found with their digits masked, so there may be none."""
    if found := known_words()[word.type].get(word.text):
        return found
    raise NotUnderstood(f"unknown words 「{word.text}」")


@cache
def _terminals() -> list[tuple[str, re.Pattern[str]]]:
    used = {symbol.name for rule in compiled().rules for symbol in rule.expansion}
    listed = [
        (name, "|".join(re.escape(word.translate(_MASK)) for word in sorted(words, key=len, reverse=True)))
        for name, words in known_words().items()
    ]
    written = [(each.name, each.pattern.to_regexp()) for each in compiled().terminals if each.name in used]
    return [(name, re.compile(pattern, re.ASCII)) for name, pattern in (*listed, *written)]


def _longest_known(text: str, start: int) -> tuple[str, int]:
    best = "", start
    for name, pattern in _terminals():
        if (found := pattern.match(text, start)) and found.end() > best[1]:
            best = name, found.end()
    return best


def _names(text: str, start: int, stations: frozenset[str], starts_word: bool) -> Iterator[tuple[str, int]]:
    """Each name at `start`: a zone by the ontology or its form, a station by its form or the list."""
    for end in range(min(len(text), start + _LONGEST_ZONE), start + 1, -1):
        if is_one_zone(text[start:end]):
            if not starts_word or text[start:end] in vocabulary.zone_classes()["snow-covered"].spellings:
                yield "ZONE", end
            break
    for name in stations:
        if text.startswith(name, start):
            facility = re.compile(_FACILITY).match(text, start + len(name))
            yield ("STATION", facility.end()) if facility else ("PLACE", start + len(name))
    if (found := _STATION.match(text, start)) and not starts_word and not NOT_IN_NAME.search(found[1]):
        yield "STATION", found.end()


@lru_cache(maxsize=8192)
def _spans(masked: str, stations: frozenset[str]) -> tuple[tuple[str, int, int], ...]:
    spans, start = [], 0
    while start < len(masked):
        known = _longest_known(masked, start)
        names = _names(masked, start, stations, starts_word=known[1] > start + 1)
        name, end = max(known, *names, known, key=lambda each: each[1])
        end = max(end, start + 1)
        if masked[start] != " ":
            spans.append((name, start, end))
        start = end
    return tuple(spans)


def cut(spelling: Spelling, stations: frozenset[str] = frozenset()) -> list[Word]:
    """The words of a text. `stations` are bare names from the AMeDAS list of the table's region."""
    text = spelling.text
    words = [
        Word(name, text[start:end], start) for name, start, end in _spans(text.translate(_MASK), stations)
    ]
    return _with_tags([word._replace(type="") if _is_two(word, spelling) else word for word in words])


def _is_two(word: Word, spelling: Spelling) -> bool:
    """Whether a name is really a word, a space and a shorter name (「北部 平地」, 「当初 津地方気象台」)."""
    gaps = [place for place in range(word.start + 1, word.end) if spelling.gaps.get(place) == " "]
    if word.type not in ("ZONE", "STATION") or len(gaps) != 1:
        return False
    rest = word.text[gaps[0] - word.start :]
    return word.text[gaps[0] - word.start - 1] not in "、の" and bool(
        is_one_zone(rest) or _STATION.fullmatch(rest)
    )


def _with_tags(words: list[Word]) -> list[Word]:
    """Brackets with only a season, zone or quantity in them all label what follows, or all what went before.

    The first of its sort shows which. Stations in brackets always label what went before.
    """
    follows: dict[str, bool] = {}
    opened = 0
    for index, word in enumerate(words):
        if word.text == "(":
            opened = index
        elif word.text == ")" and words[opened].text == "(":
            inside = {each.type for each in words[opened:index]}
            before = words[opened - 1] if opened else word._replace(text="")
            after_term = before.type in _TERM_ENDS or before.text == ")"
            dates_a_season = before.type in ("SEASON", "DATE", "FROM", "UNTIL") and inside & {
                "SEASON",
                "DATE",
            }
            if inside & {"AMOUNT", "CLAUSE"} or dates_a_season:
                continue
            sorts = sorted(_LABELS[name] for name in inside & _LABELS.keys())
            if (
                follows.setdefault(sorts[0], after_term)
                if sorts
                else after_term and inside & {"STATION", "PLACE"}
            ):
                words[opened] = words[opened]._replace(type="TAG")
    return words
