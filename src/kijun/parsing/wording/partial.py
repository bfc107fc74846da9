"""The tree of a cell of which only some items or lines cannot be read.

Words that are not understood could mean anything, even that the other items must last three days. So they are
left as an Unread leaf only if they are a whole section under a heading, their form shows that they speak only
for themselves, and nothing around them could reach across them. Otherwise nothing of the cell is kept.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise, takewhile

from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator, Unread, leaves
from kijun.parsing.wording.footnotes import notes_of
from kijun.parsing.wording.lexicon import GOVERNING_WORDS
from kijun.parsing.wording.lowering import Scoped
from kijun.parsing.wording.outline import PLACES, Modifier, Sort
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope.parts import OutlineSection
from kijun.parsing.wording.scope.whole_cell import scope_cell
from kijun.parsing.wording.spelling import Spelling
from kijun.parsing.wording.syntax.language import UNREAD, Language
from kijun.parsing.wording.tokens import Token
from kijun.vocabulary.zones import lies_within

_HEADINGS = ("CIRCLED", "NUMERAL", "NUMBER", "SEASON", "DATE", "ZONE")
_IN_HEADING = (*_HEADINGS, "TO", "FROM", "UNTIL", "COLON", "COMMA", "DOT", "DE", "WA", "NI")
_SEASONAL = re.compile("[期季月旬春夏秋冬]")

# The forms of an item that speaks for itself. They are patterns of text, since unknown words have no tokens.
#
# Japanese puts the governing word last. So whatever an item says of its neighbours (…が続く, …を前提とする)
# is in its last noun or its verb, and those must be known. The nouns before them may be any, since they only
# narrow the item itself.
_NOUN = "[一-龥々ァ-ヶー]"
_QUALIFIERS = f"(?:同じく?|新たな|強い|激しい|著しい|急激な|顕著な|{_NOUN}+(?:の|に|による))*"
_WEATHER = "雪|雪庇|雨|風|霜|氷|霧|天|日射|日照不足|寒波|寒気|現象|発達|亀裂|融解|凍結|昇温|上昇|低下|水道管"
_STATE = "顕著な|著しい|強い|激しい|多い|少ない|乏しい|ある|降る|吹く|凍る|発生する|予想される"
_MEASURE = "深さ|厚さ|高さ|量|率|温|湿度|速|雪|視程|波高|同"
_VALUE = r"[-+]?[0-9.]+(?:m/s|[ck]?m|mm|°C|度|%|ノット|海里)(?:/[時日])?(?:以上|以下|未満)?"
_CONDITION = (
    f"(?:{_QUALIFIERS}{_NOUN}*(?:{_WEATHER})(?:が(?:{_STATE}))?"
    f"|(?:{_QUALIFIERS}{_NOUN}*(?:{_MEASURE})[がは]?)?{_VALUE})"
)
_ENDING = "(?:の?(?:場合|とき))?。?"
_ONE_CONDITION = re.compile(f"(?:{_CONDITION}|なし|同[上左]|-){_ENDING}")
# What opens a longer item may be meant for the items after it, so only the last item may have these forms.
_LAST_CONDITIONS = re.compile(
    f"(?:[0-9]+時間で?)?{_CONDITION}(?:(?:で|あり|かつ|又は|または){_CONDITION}){{0,2}}{_ENDING}"
)
_LONGEST_ITEM = 40


def partial_tree(
    text: str, spelling: Spelling, tokens: Sequence[Token], row: CellRow, footnotes: Mapping[str, str]
) -> Scoped | None:
    """The tree with an Unread leaf for each section that is not understood, if the rest is certain."""
    language = row.language

    def unread(section: OutlineSection) -> Unread | None:
        if not _stands_alone(section, spelling, tokens, language):
            return None
        heading = section.heading
        start = heading.value.start if heading.sort is Sort.ITEM else heading.span.start
        return Unread(text[spelling.offsets[start] : spelling.offsets[section.statements[-1].end - 1] + 1])

    try:
        patched = tokens if language.fits(tokens, "cell") else list(_with_unread(tokens, spelling, language))
        outlines, notes = language.read(patched, "cell"), notes_of(spelling, footnotes, row)
        trees = [scope_cell(outline, tokens, notes, row, unread).tree for outline in outlines]
    except NotUnderstood:
        return None
    condition, *others = {tree.condition for tree in trees}
    is_partly_read = {isinstance(leaf, Unread) for leaf in leaves(condition)} == {True, False}
    return trees[0] if is_partly_read and not others else None


def _heading_starts(tokens: Sequence[Token]) -> Iterator[int]:
    """The index of each token that starts a later heading: outside brackets, and ① or after white space."""
    depths = accumulate((token.text == "(") - (token.text == ")") for token in tokens)
    for index, (token, depth) in enumerate(zip(tokens, depths, strict=True)):
        if index and not depth and token.type in _HEADINGS and (token.type == "CIRCLED" or token.gap):
            yield index


def _with_unread(tokens: Sequence[Token], spelling: Spelling, language: Language) -> Iterator[Token]:
    """The tokens, with one UNREAD for the words under each heading that the grammar does not fit."""
    # Stand-ins that complete a piece which is only the start of something, such as 「冬期:」.
    numeral, value = Token("NUMBER", "", 0), Token("AMOUNT", "", 0)
    for start, end in pairwise([0, *_heading_starts(tokens), len(tokens)]):
        piece = list(tokens[start:end])
        if not piece or any(language.fits(piece + more, "cell") for more in ([], [value], [numeral, value])):
            yield from piece
            continue
        size = len(list(takewhile(lambda token: token.type in _IN_HEADING, piece[:-1])))
        while size and not language.fits([*piece[:size], value], "cell"):
            size -= 1
        yield from piece[:size]
        first = piece[size]
        yield Token(UNREAD, spelling.text[first.start : piece[-1].end], first.start, gap=first.gap)


def _stands_alone(
    section: OutlineSection, spelling: Spelling, tokens: Sequence[Token], language: Language
) -> bool:
    heading = section.heading
    start, end = heading.span.end, section.statements[-1].end
    # A label follows its words, so nothing shows where they begin.
    if heading.is_label or not _speaks_for_itself(spelling, start, end):
        return False
    words = spelling.text[start:end]
    own = [token for token in tokens if start <= token.start < end]
    others = [token for token in tokens if not heading.span.start <= token.start < end]
    # In 「陸上 100m 海上 0.3海里未満」, 未満 may be for both.
    has_strict_limit = any(token.value in (Comparator.ABOVE, Comparator.BELOW) for token in own)
    return not (
        GOVERNING_WORDS.search(words)
        or any(token.governs for token in own)
        or _SEASONAL.search(words)
        or any(heading.span.start < mark.place <= end for mark in spelling.marks)
        or (heading.sort in PLACES and has_strict_limit)
        or _may_be_exception(heading, others)
        or _names_first_quantity(tokens, start, end)
        or any(token.gap and language.fits(own[:index], "cell") for index, token in enumerate(own))
    )


def _speaks_for_itself(spelling: Spelling, start: int, end: int) -> bool:
    """Whether the words of an item have the form of a condition that is complete in itself.

    That is a kind of weather (雪庇の発達), a plain statement about one (日照不足が著しいとき), or a value
    (30ノット). White space between two words may part the item from words that close the whole cell.
    """
    words = spelling.text[start:end]
    gaps = [place for place in spelling.gaps if start < place < end]
    if len(words) > _LONGEST_ITEM or not all(re.match("[-0-9]", spelling.text[place]) for place in gaps):
        return False
    if not spelling.text[end:].strip("。"):
        return bool(_ONE_CONDITION.fullmatch(words) or _LAST_CONDITIONS.fullmatch(words))
    return bool(_ONE_CONDITION.fullmatch(words)) and "前日" not in words


def _may_be_exception(heading: Modifier, others: list[Token]) -> bool:
    """A line about a part of another line's zone or season may replace that line's value there."""
    if heading.sort is Sort.ZONE:
        zones = [token.value for token in others if token.type == "ZONE"]
        return any(lies_within(name, zone) for name in heading.value.names for zone in zones)
    is_dated = heading.sort is Sort.SEASON and not heading.value.has_name
    return any(token.type == "ALL_YEAR" or (is_dated and token.type == "SEASON") for token in others)


def _names_first_quantity(tokens: Sequence[Token], start: int, end: int) -> bool:
    """Whether the cell's first word for a quantity is in the section, and may be for the values before it."""
    first = next((token.start for token in tokens if token.type in ("QUANTITY", "HOURS")), -1)
    return start <= first < end and any(token.type == "AMOUNT" and token.start < start for token in tokens)
