"""The tree of a cell of which only some items or lines cannot be read.

Unknown words can govern their neighbours. So a part is left unread only if it is a whole section under a
heading, its form shows that it speaks only for itself, and nothing around it could reach across it.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise, takewhile

from kijun.errors import NotUnderstood
from kijun.model.conditions import Condition, Unread, leaves
from kijun.parsing.wording.entries import Head
from kijun.parsing.wording.meaning import meaning
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.sections import Section
from kijun.parsing.wording.spelling import Spelling
from kijun.parsing.wording.syntax import fits, parse
from kijun.parsing.wording.words import Word, cut
from kijun.vocabulary.zones import lies_within

_NUMERALS = ("CIRCLED", "NUMERAL", "NUMBER")
_HEADINGS = (*_NUMERALS, "SEASON", "DATE", "ZONE")
_IN_HEADING = (*_HEADINGS, "TO", "FROM", "UNTIL", "COLON", "COMMA", "DOT", "DE", "WA", "NI")
_GOVERNS = re.compile(
    "ただし|但し|除|以外|限|のみ|なお(?!かつ)|尚|注(?!意報)|上記|前記|下記|以下の|いずれ[もの]|すべて|全て|両方|とも|共[に通]|同時|同様"
    "|前提|必須"
    "|加え|併せ|合わせ|満た|適用|発表|暫定|当面|[0-9]割|倍|読み替|こと$|[①-⑨]|。.|^(かつ|且つ)|(かつ|且つ|で|は|、|:)$"
)
# What could close a line about one zone or season and be meant for all of them.
_CLOSES = re.compile("続|伴|未満|[超越]え|[上下]回")
_SEASONAL = re.compile("[期季月旬春夏秋冬]")

# Japanese puts the governing word last. So whatever an item says of its neighbours (…が続く, …を前提とする)
# is in its last noun or its verb. Those must be known. The nouns before them may be any, since they only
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
_ENDING = "(?:の?(?:場合|とき))?[、。]?"
_ONE_CONDITION = re.compile(f"(?:{_CONDITION}|なし|同[上左]|-){_ENDING}")
# What opens a longer item may be meant for the items after it, so only the last item may have these forms.
_LAST_CONDITIONS = re.compile(
    f"(?:[0-9]+時間で?)?{_CONDITION}(?:(?:で|あり|かつ|又は|または){_CONDITION}){{0,2}}{_ENDING}"
)
_LONGEST_ITEM = 40


def _cuts(words: list[Word], spelling: Spelling) -> Iterator[int]:
    """Where a heading starts: outside brackets, and but for ①, after white space."""
    depths = accumulate((word.text == "(") - (word.text == ")") for word in words)
    for index, (word, depth) in enumerate(zip(words, depths, strict=True)):
        if (
            index
            and not depth
            and word.type in _HEADINGS
            and (word.type == "CIRCLED" or word.start in spelling.gaps)
        ):
            yield index


def _with_unread(words: list[Word], spelling: Spelling) -> Iterator[Word]:
    """The words, with one UNREAD for each stretch under a heading that the grammar does not fit."""
    numeral, value = Word("NUMBER", "1", 0), Word("AMOUNT", "", 0)
    for start, end in pairwise([0, *_cuts(words, spelling), len(words)]):
        part = words[start:end]
        if any(fits(part + more, "cell") for more in ([], [value], [numeral, value])):
            yield from part
            continue
        size = len(list(takewhile(lambda word: word.type in _IN_HEADING, part[:-1])))
        while size and not fits([*part[:size], value], "cell"):
            size -= 1
        yield from part[:size]
        yield Word("UNREAD", spelling.text[part[size].start : part[-1].end], part[size].start)


def _may_be_exception(head: Head, others: list[Word]) -> bool:
    """A line about a part of another line's zone or season may replace that line's value there."""
    if head.sort == "zones":
        return any(
            lies_within(name, word.text) for name in head.names for word in others if word.type == "ZONE"
        )
    is_dated = head.sort == "seasons" and not head.content.phrase("named")
    return any(word.type == "ALL_YEAR" or (is_dated and word.type == "SEASON") for word in others)


def _speaks_for_itself(spelling: Spelling, start: int, end: int) -> bool:
    """Whether the words of an item have the form of a condition that is complete in itself.

    That is a kind of weather (雪庇の発達), a plain statement about one (日照不足が著しいとき), or a value
    (30ノット). White space between two words may part the item from words that close the whole cell.
    """
    body = spelling.text[start:end]
    gaps = [place for place in spelling.gaps if start < place < end]
    if len(body) > _LONGEST_ITEM or not all(re.match("[-0-9]", spelling.text[place]) for place in gaps):
        return False
    if not spelling.text[end:].strip("。"):
        return bool(_ONE_CONDITION.fullmatch(body) or _LAST_CONDITIONS.fullmatch(body))
    return bool(_ONE_CONDITION.fullmatch(body)) and "前日" not in body


def _stands_alone(section: Section, words: list[Word], spelling: Spelling) -> bool:
    start, end = section.head.phrase.end, section.entries[-1].end
    body, own = spelling.text[start:end], [word for word in words if start <= word.start < end]
    if start > section.entries[0].term.start:  # A label in brackets follows its words, and bounds nothing.
        return False
    if not _speaks_for_itself(spelling, start, end):
        return False
    if any(section.head.phrase.start < place <= end for place, _ in spelling.marks) or _GOVERNS.search(body):
        return False
    if _may_be_exception(
        section.head, [word for word in words if not section.head.phrase.start <= word.start < end]
    ):
        return False
    # The first words for a quantity may be meant for the values before them too.
    subjects = [word.start for word in words if word.type in ("QUANTITY", "HOURS")]
    if subjects and start <= subjects[0] < end and any(w.type == "AMOUNT" and w.start < start for w in words):
        return False
    is_last = not any(word.type in _NUMERALS for word in words if word.start >= end)
    if section.head.is_numeral and not is_last:
        return not _SEASONAL.search(body)
    if _SEASONAL.search(body) or body.rstrip("。").endswith(")"):
        return False
    if section.head.sort in ("zones", "stations") and _CLOSES.search(body):
        return False
    # A whole condition, a break and then more words: those may be a closing clause, or a heading.
    return not any(
        (word.start in spelling.gaps or word.text == "(" or own[index - 1].type in ("WHEN", "COMMA"))
        and fits(own[:index], "cell")
        for index, word in enumerate(own)
        if index
    )


def partial_tree(text: str, spelling: Spelling, row: Row, footnotes: Mapping[str, str]) -> Condition | None:
    """The tree with an Unread leaf for each part that is not understood, if the rest is certain."""
    words = cut(spelling, row.stations)

    def unread(section: Section) -> Unread | None:
        if not _stands_alone(section, words, spelling):
            return None
        heading = section.head.phrase
        start = heading.words()[-1].start if section.head.is_numeral else heading.start
        end = section.entries[-1].end
        return Unread(text[spelling.offsets[start] : spelling.offsets[end - 1] + 1])

    try:
        cells = parse(words if fits(words, "cell") else list(_with_unread(words, spelling)), "cell")
        found, *others = {meaning(cell, spelling, row, footnotes, unread) for cell in cells}
    except NotUnderstood:
        return None
    is_mixed = len({isinstance(leaf, Unread) for leaf in leaves(found)}) > 1
    return found if is_mixed and not others else None
