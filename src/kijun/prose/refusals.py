"""Puts the reason why a cell was not read into Japanese.

The parser words each reason in English, and the graph keeps that as `kijun:problem`. Translating the
finished English, sentence by sentence, serves a reason that comes out of a dataset as well as a fresh one.
The sentences are in refusals.toml. A test fails if the parser has a sentence that is missing there.
"""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from kijun import vocabulary
from kijun.errors import Bilingual, NotUnderstood

# A full stop after a digit may be part of a quoted list numeral, so it does not end a sentence.
_BETWEEN_SENTENCES = re.compile(r"(?<=[^0-9]\.) |(?<=\?) ")
_BLANK = "{}"


def refusal_in_both(reason: str) -> Bilingual:
    """An English reason with its Japanese. A sentence that has no translation stays in English.

    >>> refusal_in_both("The footnote *1 is missing.").ja
    '注 *1 がありません。'
    """
    return Bilingual(reason, "".join(map(_translated, _BETWEEN_SENTENCES.split(reason))))


def reason_of(error: NotUnderstood) -> Bilingual:
    """The reason of a refusal in both languages. Its own Japanese is used, if it was raised with any."""
    japanese = error.text("ja")
    return refusal_in_both(error.reason) if japanese == error.reason else Bilingual(error.reason, japanese)


@cache
def _sentences() -> list[tuple[re.Pattern[str], str]]:
    """A pattern for each English sentence, with its Japanese.

    Those that start with a blank come last, as the blank could swallow the start of another sentence.
    """
    japanese = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [
        (re.compile("(.+?)".join(map(re.escape, english.split(_BLANK))), re.DOTALL), japanese[english])
        for english in sorted(japanese, key=lambda each: (each.startswith(_BLANK), -len(each)))
    ]


@lru_cache(maxsize=4096)
def _translated(english: str) -> str:
    """The Japanese of a sentence. What fills its blanks is translated in turn, as it may be English too."""
    if english in vocabulary.quantities():
        return vocabulary.quantities()[english].label["ja"]
    for pattern, japanese in _sentences():
        if found := pattern.fullmatch(english):
            return japanese.format(*map(_translated, found.groups()))
    return english
