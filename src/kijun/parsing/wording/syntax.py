"""Parses words with grammar.lark, once for each sequence of word types."""

from dataclasses import dataclass
from functools import cache, lru_cache

from kijun.errors import NotUnderstood
from kijun.parsing.wording.chart import MAX_PARSES, Chart, Grammar, Shape
from kijun.parsing.wording.words import Word, compiled

MAX_WORDS = 150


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

    def __str__(self) -> str:
        return "".join(part.text if isinstance(part, Word) else str(part) for part in self.parts)

    @property
    def start(self) -> int:
        return self.parts[0].start

    @property
    def end(self) -> int:
        return self.parts[-1].end


@cache
def grammar() -> Grammar:
    return Grammar(compiled().rules)


@lru_cache(maxsize=8192)
def _parse(types: tuple[str, ...], rule: str) -> tuple[list[Shape], int]:
    chart = Chart(grammar(), types)
    return chart.parses(rule), chart.reached


def _phrase(shape: Shape, words: list[Word]) -> Phrase:
    name, parts = shape
    return Phrase(
        name, tuple(words[part] if isinstance(part, int) else _phrase(part, words) for part in parts)
    )


def fits(words: list[Word], rule: str) -> bool:
    """Whether the words are a `rule` of the grammar."""
    types = tuple(word.type for word in words)
    return 0 < len(types) <= MAX_WORDS and all(types) and bool(_parse(types, rule)[0])


def parse(words: list[Word], rule: str) -> list[Phrase]:
    """Every way in which the words are a `rule` of the grammar."""

    def quote(index: int) -> str:
        return "".join(word.text for word in words[index:])[:12]

    if len(words) > MAX_WORDS:
        raise NotUnderstood(f"more than {MAX_WORDS} words")
    for index, word in enumerate(words):
        if not word.type:
            raise NotUnderstood(f"unknown words at 「{quote(index)}」")
    shapes, reached = _parse(tuple(word.type for word in words), rule)
    if len(shapes) > MAX_PARSES:
        raise NotUnderstood("the words can be grouped in too many ways")
    if shapes:
        return [_phrase(shape, words) for shape in shapes]
    if reached == len(words):
        raise NotUnderstood(f"the text ends too soon, after 「{''.join(word.text for word in words)[-12:]}」")
    raise NotUnderstood(f"unexpected words at 「{quote(reached)}」")
