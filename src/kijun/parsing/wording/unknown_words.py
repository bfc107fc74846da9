"""Finds the whole words that the lexicon lacks, so that a refusal can name them.

The lexicon marks single characters as unknown, and finds known words inside unknown ones. In 最大瞬間風速 it
knows 風速, and in 低気温のため it knows 気温 and の. A person needs to be shown the whole of each.
"""

import re
from collections.abc import Sequence

from kijun.parsing.wording.tokens import UNKNOWN, Span, Token

MOST_QUOTED = 5

# The known words that may be part of a longer compound. A number, a place or a connective never is.
_IN_COMPOUNDS = frozenset(("QUANTITY", "DAILY", "WHEN", "DIRECTION", "CLAUSE", "TIER", "ABOUT", "ROUGHLY"))
# What may stand between two unknown stretches of one phrase, as in 風向が南西~北西.
_LINKS = frozenset("のがにとでかは~・")
_TWO_KANJI = re.compile("[一-鿿々]{2}")


def unknown_ranges(tokens: Sequence[Token]) -> list[range]:
    """The indices of the tokens of each unknown word or phrase, in order."""
    found: list[range] = []
    for index, token in enumerate(tokens):
        if token.type != UNKNOWN:
            continue
        start, stop = index, index + 1
        while start > 0 and tokens[start - 1].type in _IN_COMPOUNDS and _is_compound(tokens, start):
            start -= 1
        while stop < len(tokens) and tokens[stop].type in _IN_COMPOUNDS and _is_compound(tokens, stop):
            stop += 1
        if found and _continues(tokens, found[-1].stop, start):
            start = found.pop().start
        found.append(range(start, stop))
    return found


def quoted_unknown_words(tokens: Sequence[Token]) -> str:
    """The first few unknown words, each in 「」, for a message."""
    quoted = dict.fromkeys(str(Span(tokens[each.start : each.stop])) for each in unknown_ranges(tokens))
    return "".join(list(quoted)[:MOST_QUOTED])


def _is_compound(tokens: Sequence[Token], index: int) -> bool:
    """Whether a token and the one before it meet in two kanji, with no space between."""
    meeting = tokens[index - 1].text[-1] + tokens[index].text[0]
    return not tokens[index].gap and bool(_TWO_KANJI.fullmatch(meeting))


def _continues(tokens: Sequence[Token], stop: int, start: int) -> bool:
    """Whether the stretch that begins at `start` belongs to the one that ended before `stop`."""
    is_spaced = any(token.gap for token in tokens[stop : start + 1])
    return not is_spaced and all(token.text in _LINKS for token in tokens[stop:start])
