"""Cuts a text into words and parses them with grammar.lark.

Tables differ far more in their numbers than in their wording. So words are found once for each text with
its digits masked, and the parser runs once for each sequence of word types.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from lark import Lark

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.spelling import fold
from kijun.parsing.wording.chart import MAX_PARSES, Chart, Grammar, Shape
from kijun.parsing.wording.spelling import COMPARATORS, UNITS, Spelling

MAX_WORDS = 150

_MASK = str.maketrans("123456789", "000000000")
_NAMES = ("STATION", "ZONE", "PLACE")


class Word(NamedTuple):
    """`start` is the word's place in the folded text."""

    type: str
    text: str
    start: int


@dataclass(frozen=True)
class Phrase:
    """What a rule of the grammar matched. A part is found by the name of its rule or terminal."""

    type: str
    parts: tuple["Phrase | Word", ...]

    def phrases(self, *types: str) -> list["Phrase"]:
        return [part for part in self.parts if isinstance(part, Phrase) and (not types or part.type in types)]

    def phrase(self, *types: str) -> "Phrase | None":
        return next(iter(self.phrases(*types)), None)

    def words(self, *types: str) -> list[Word]:
        return [part for part in self.parts if isinstance(part, Word) and (not types or part.type in types)]

    def text(self, *types: str) -> str:
        """The first word of one of these types, or ""."""
        return next((word.text for word in self.words(*types)), "")

    @property
    def start(self) -> int:
        return self.parts[0].start

    @property
    def last(self) -> Word:
        part = self.parts[-1]
        return part if isinstance(part, Word) else part.last


def grammar_text() -> str:
    rules = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    for name, words in (("_UNIT", UNITS), ("COMPARATOR", COMPARATORS)):
        rules += f"{name}: " + " | ".join(f'"{word}"' for word in words) + "\n"
    return rules + "%declare QUANTITY CLAUSE SEASON KIND TIER\n"


@cache
def _lark() -> Lark:
    return Lark(
        grammar_text(),
        start=["cell", "note", "seasons"],
        parser=None,
        lexer="basic",
        maybe_placeholders=False,
    )


@cache
def grammar() -> Grammar:
    return Grammar(_lark().rules)


@cache
def known_words() -> Mapping[str, Mapping[str, vocabulary.Concept]]:
    """The ontology's concepts, by terminal and then by folded spelling."""
    lists = {
        "QUANTITY": vocabulary.quantities(),
        "CLAUSE": vocabulary.clauses(),
        "SEASON": vocabulary.season_names(),
        "ZONE": vocabulary.zone_classes(),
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


class _Lexicon:
    def __init__(self) -> None:
        used = {symbol.name for rule in _lark().rules for symbol in rule.expansion} | {"NOT_A_NAME"}
        patterns = {
            terminal.name: re.compile(terminal.pattern.to_regexp(), re.ASCII)
            for terminal in _lark().terminals
            if terminal.name in used
        }
        self._not_a_name = patterns.pop("NOT_A_NAME")
        self._names = [(name, patterns.pop(name)) for name in _NAMES]
        self._words = [
            (
                name,
                re.compile(
                    "|".join(re.escape(word.translate(_MASK)) for word in sorted(words, key=len)[::-1])
                ),
            )
            for name, words in known_words().items()
        ] + list(patterns.items())

    def longest(self, text: str, start: int) -> tuple[str, int]:
        """The type and end of the longest word at `start`. Any other word comes before a bare place name."""
        best = self._longest_word(text, start)
        for name, pattern in self._names:
            if (name == "PLACE" and best[1] > start + 1) or not (found := pattern.match(text, start)):
                continue
            end = found.end()
            while end > best[1] and not (
                pattern.fullmatch(text, start, end) and self._is_name(text, start, end)
            ):
                end -= 1
            if end > best[1]:
                best = name, end
        return best

    def _longest_word(self, text: str, start: int) -> tuple[str, int]:
        best = "", start
        for name, pattern in self._words:
            if (found := pattern.match(text, start)) and found.end() > best[1]:
                best = name, found.end()
        return best

    def _is_name(self, text: str, start: int, end: int) -> bool:
        """A name neither holds nor cuts into another word, unless that is one letter or a zone."""
        for place in range(start, end):
            name, stop = self._longest_word(text, place)
            if stop > place + 1 and name != "ZONE":
                return False
        return not self._not_a_name.search(text[start:end])


_lexicon = cache(_Lexicon)


@lru_cache(maxsize=8192)
def _spans(masked: str) -> tuple[tuple[str, int, int], ...]:
    """Each word's type, start and end. A character that starts no word has the type ""."""
    spans, start = [], 0
    while start < len(masked):
        name, end = _lexicon().longest(masked, start)
        end = max(end, start + 1)
        if masked[start] != " ":
            spans.append((name, start, end))
        start = end
    return tuple(spans)


def cut(text: str) -> list[Word]:
    """The words of a folded text."""
    return [Word(name, text[start:end], start) for name, start, end in _spans(text.translate(_MASK))]


@lru_cache(maxsize=8192)
def _parse(types: tuple[str, ...], rule: str) -> tuple[list[Shape], int]:
    chart = Chart(grammar(), types)
    return chart.parses(rule), chart.reached


def _phrase(shape: Shape, words: list[Word]) -> Phrase:
    name, parts = shape
    return Phrase(
        name, tuple(words[part] if isinstance(part, int) else _phrase(part, words) for part in parts)
    )


def parse(spelling: Spelling, rule: str) -> list[Phrase]:
    """Every way in which the whole text is a `rule` of the grammar."""
    text, words = spelling.text, cut(spelling.text)
    if len(words) > MAX_WORDS:
        raise NotUnderstood(f"more than {MAX_WORDS} words")
    for index, word in enumerate(words):
        if not word.type:
            while index and words[index - 1].type == "PLACE":
                index -= 1
            raise NotUnderstood(f"unknown words at 「{text[words[index].start : word.start + 12]}」")
    shapes, reached = _parse(tuple(word.type for word in words), rule)
    if len(shapes) > MAX_PARSES:
        raise NotUnderstood("the words can be grouped in too many ways")
    if shapes:
        return [_phrase(shape, words) for shape in shapes]
    if reached == len(words):
        raise NotUnderstood(f"the text ends too soon, after 「{text[-12:]}」")
    start = words[reached].start
    raise NotUnderstood(f"unexpected words at 「{text[start : start + 12]}」")
