"""Cuts a text into words and parses them with grammar.lark.

Tables differ far more in their numbers than in their wording. So words are found once for each text with
its digits masked, and the parser runs once for each sequence of word types.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import islice, product
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Tree, UnexpectedInput
from lark.lexer import Lexer

from kijun import vocabulary
from kijun.parsing.wording.refusal import NotUnderstood
from kijun.parsing.wording.spelling import Spelling, fold

MAX_WORDS = 150
MAX_PARSES = 16

_MASK = str.maketrans("123456789", "000000000")
_NAMES = ("STATION", "ZONE", "PLACE")

# A parse whose leaves are the words' indexes.
_Shape: TypeAlias = tuple[str, tuple["_Shape | int", ...]]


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


class _Given(Lexer):
    """Hands the parser word types that are already known."""

    def __init__(self, _configuration: object) -> None:
        pass

    def lex(self, types: str) -> Iterator[Token]:  # type: ignore[override]
        for index, name in enumerate(types.split()):
            yield Token(name, str(index))


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(
        grammar + "%declare QUANTITY CLAUSE SEASON KIND TIER\n",
        start=["cell", "note", "quantity"],
        lexer=_Given,
        ambiguity="explicit",
        maybe_placeholders=False,
    )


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
        patterns = {
            found.name: re.compile(found.pattern.to_regexp(), re.ASCII) for found in _parser().terminals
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


def _shapes(tree: Any) -> list[_Shape | int]:
    if not isinstance(tree, Tree):
        return [int(tree)]
    if tree.data == "_ambig":
        shapes = (shape for child in tree.children for shape in _shapes(child))
    else:
        shapes = ((str(tree.data), parts) for parts in product(*map(_shapes, tree.children)))
    found = list(islice(shapes, MAX_PARSES + 1))
    if len(found) > MAX_PARSES:
        raise NotUnderstood("the words can be grouped in too many ways")
    return found


@lru_cache(maxsize=8192)
def _parse(types: str, rule: str) -> list[_Shape | int] | int:
    """Every parse, or else the index of the first word that fits no rule."""
    try:
        return _shapes(_parser().parse(types, start=rule))
    except UnexpectedInput as error:
        index = str(getattr(error, "token", ""))
        return int(index) if index else len(types.split())


def _phrase(shape: _Shape, words: list[Word]) -> Phrase:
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
    shapes = _parse(" ".join(word.type for word in words), rule)
    if not isinstance(shapes, int):
        return [_phrase(shape, words) for shape in shapes if not isinstance(shape, int)]
    if shapes == len(words):
        raise NotUnderstood(f"the text ends too soon, after 「{text[-12:]}」")
    start = words[shapes].start
    raise NotUnderstood(f"unexpected words at 「{text[start : start + 12]}」")
