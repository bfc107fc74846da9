"""A wording that is being rewritten, with the means to find its words in the text as it was written."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from kijun.errors import NotUnderstood
from kijun.parsing.wording import Token, tokens_of
from kijun.parsing.wording.spelling import spellings
from kijun.parsing.wording.unknown_words import unknown_ranges

_PHRASE = re.compile("「[^「」]*」")


@dataclass(frozen=True)
class DraftWording:
    """`reason` says why the text is refused. `changes` are the message keys of what was done to it so far."""

    text: str
    footnotes: Mapping[str, str]
    stations: Collection[str]
    reason: str = ""
    changes: tuple[str, ...] = ()

    def changed(self, text: str, change: str, reason: str = "") -> "DraftWording":
        return replace(self, text=text, reason=reason, changes=(*self.changes, change))

    @cached_property
    def tokens(self) -> list[Token]:
        """The words, or none if the text cannot be spelled. Those in 「」 are of the type QUOTED."""
        try:
            tokens = tokens_of(self.text, self.stations)
        except NotUnderstood:
            return []
        quoted = {place for found in _PHRASE.finditer(self.text) for place in range(*found.span())}
        return [
            token._replace(type="QUOTED") if self._offsets[token.start] in quoted else token
            for token in tokens
        ]

    @cached_property
    def _offsets(self) -> tuple[int, ...]:
        return spellings(self.text)[0].offsets

    def start(self, words: range) -> int:
        """Where some tokens start in the text."""
        return self._offsets[self.tokens[words.start].start]

    def end(self, words: range) -> int:
        """Where some tokens end in the text. Half-width kana end after their voicing mark."""
        end = self._offsets[self.tokens[words.stop - 1].end - 1] + 1
        return end + 1 if self.text.startswith(("ﾞ", "ﾟ"), end) else end

    def written(self, words: range) -> str:
        return self.text[self.start(words) : self.end(words)]

    def unknown_words(self) -> list[str]:
        return [self.written(words) for words in unknown_ranges(self.tokens)]

    def find(self, pattern: str) -> list[range]:
        """The runs of tokens whose types match a pattern, in which each type is written as <TYPE>."""
        types = "".join(f"<{token.type}>" for token in self.tokens)
        return [
            range(types.count("<", 0, found.start()), types.count("<", 0, found.end()))
            for found in re.finditer(re.sub("<[A-Z_]+>", r"(?:\g<0>)", pattern), types)
        ]

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> str:
        """The text after some edits. Each gives the start and end of a stretch, and what replaces it."""
        text = self.text
        for start, end, replacement in sorted(edits, reverse=True):
            text = text[:start] + replacement + text[end:]
        return text
