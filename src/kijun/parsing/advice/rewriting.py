"""The mechanical rewritings from which a suggestion is made.

Each takes a draft, and yields texts that might be read. None needs to be sure that its text parses, because
every text is then tried as a restatement. None chooses between かつ and 又は where JMA wrote neither: the
words give no ground for that choice, and a tired reviewer might accept it.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from kijun import vocabulary
from kijun.parsing.advice.draft import DraftWording
from kijun.parsing.wording.lexicon import GOVERNING_WORDS
from kijun.parsing.wording.spelling import MARK, mark_name
from kijun.parsing.wording.unknown_words import unknown_ranges

# Words that the lexicon lacks, each with a known word of the same meaning. A filler becomes nothing.
_PLAIN_WORDS = {
    "ものとする|であること|(?<=以[上下])のこと|(?<=場合)(です|である)": "",
    "或は|又ハ|ないしは": "又は",
    "[&＆]|しかも|と同時に": "かつ",
    "を(越|こ)え": "を超え",
    "下まわ": "下回",
    "上まわ": "上回",
    "つづ(?=[くいき])": "続",
    "低気温": "低温",
    "だいたい|大体|ほぼ": "おおむね",
}

# A phrase that is put in 「」 grows over these words, so that it is a whole clause.
_PARTICLES = ("OF", "GA", "NI")
_VERBS = ("DIRECTION", "ENDING", "BECOMES", "EXPECTED")
_IN_PHRASES = frozenset(("UNKNOWN", "QUANTITY", "CLAUSE", "DAILY", "OF_RAIN", "DAMAGE", *_PARTICLES, *_VERBS))
# Such words change the value beside them. In 「」 they would pass for a separate condition.
_CHANGES_A_VALUE = re.compile("以[内前後降]|未満|氷点下|な[いく]|ず|瞬間|基準|それぞれ|いずれ|[0-9０-９]")
# A phrase needs evidence that it is a condition, and not a place (多雪地域) or a time (前日).
# It must speak of the weather or its harm. It must also end as a statement does, or with a kind of weather,
# or else give a wind direction.
_ABOUT_WEATHER = re.compile("[雪雨風霧霜氷凍雷波]|気温|日[射照]|寒[気波]|火災|被害|災害")
_ENDS_AS_CONDITION = re.compile(r"(?:[いうくるた雪雨風霧]|おそれ|恐れ|上昇|低下|発達|凍結|不足)$|^風向")

_VALUE = "<AMOUNT>(<TO><AMOUNT>)?<ROUGHLY>?(<COMPARATOR><ENDING>?)?(<DIRECTION><ENDING>?)?"
_DURATION = "(<GA>|<SUCH_DAYS>|<SUCH_STATE>)(<DAYS>|<HOURS>|<SEVERAL>)<ROUGHLY>?<COMPARATOR>?<LASTS>"
_NUMERALS = "①②③④⑤⑥⑦⑧⑨"

# 飛島(アメダス)の観測値は風向が南西~北西の場合17m/sを目安とする。
_STATION_NOTE = re.compile(
    r"(?P<station>.+?)の(観測)?値は、?(?P<value>.+?)を目安と(する|します|しています)。?"
)


def _plain_words(draft: DraftWording) -> Iterator[str]:
    text = draft.text
    for pattern, plain in _PLAIN_WORDS.items():
        text = re.sub(pattern, plain, text)
    yield text


def _footnote_in_cell(draft: DraftWording) -> Iterator[str]:
    """12m/s *3, whose note gives a station its own value, becomes 12m/s(ただし、飛島(アメダス)は17m/s)."""
    for mark in MARK.finditer(draft.text):
        note = draft.footnotes.get(mark_name(mark), "").strip()
        if not note or vocabulary.is_explanatory(note):
            continue
        before, after = draft.text[: mark.start()].rstrip(), draft.text[mark.end() :]
        if found := _STATION_NOTE.fullmatch(note):
            yield f"{before}(ただし、{found['station']}は{found['value']}){after}"
        else:
            yield f"{before}({note.removesuffix('。')}){after}"


def _phrases(draft: DraftWording) -> list[range]:
    """Each clause that has an unknown word. It stops at a number, a place, a season or a connective."""
    tokens, phrases = draft.tokens, list[range]()
    for words in unknown_ranges(tokens):
        start, stop = words.start, words.stop
        while start > 0 and tokens[start - 1].type in _IN_PHRASES and not tokens[start].gap:
            start -= 1
        while stop < len(tokens) and tokens[stop].type in _IN_PHRASES and not tokens[stop].gap:
            stop += 1
        if phrases and start < phrases[-1].stop:
            start = phrases.pop().start
        while tokens[start].type in _PARTICLES:
            start += 1
        while tokens[stop - 1].type in _PARTICLES:
            stop -= 1
        phrases.append(range(start, stop))
    return phrases


def _stands_alone(draft: DraftWording, phrase: range) -> bool:
    """Whether a phrase can be a condition of its own, and is not the name or the ending of a value."""
    text = draft.written(phrase)
    if GOVERNING_WORDS.search(text) or _CHANGES_A_VALUE.search(text):
        return False
    if not (_ABOUT_WEATHER.search(text) and _ENDS_AS_CONDITION.search(text)):
        return False
    if any(dot.start == phrase.stop for dot in draft.find("<DOT>")):
        # 大雪・風雪注意報 shares its ending between two names.
        return False
    values = draft.find(f"(<OF>|<GA>|<NI>)?<ABOUT>?{_VALUE}(<OF>|<GA>|<NI>)?")
    starts_after_space = bool(draft.tokens[phrase.start].gap)
    return not any(
        value.start == phrase.stop or (value.stop == phrase.start and not starts_after_space)
        for value in values
    )


def _quoted(draft: DraftWording) -> Iterator[str]:
    phrases = _phrases(draft)
    if not phrases or not all(_stands_alone(draft, phrase) for phrase in phrases):
        return
    yield _in_quotes(draft, phrases)


def _gloss_quoted(draft: DraftWording) -> Iterator[str]:
    """A known clause and the brackets that explain it become one phrase: 「気温の変化の大きい場合(昇温)」."""
    gloss = "<OPEN>(<DIRECTION>|<BUT><COMMA>?<AMOUNT><COMPARATOR>)<CLOSE>"
    yield _in_quotes(draft, draft.find(f"(<CLAUSE>|<WARMING>)<WHEN>?{gloss}"))


def _in_quotes(draft: DraftWording, phrases: list[range]) -> str:
    return draft.edited(
        (draft.start(each), draft.end(each), f"「{draft.written(each)}」") for each in phrases
    )


def _after_each_value(draft: DraftWording, ending: str) -> Iterator[str]:
    """Writes the one ending of a cell, such as が3日続く, after every value that lacks it."""
    endings = draft.find(ending)
    if len(endings) == 1:
        bare = [value for value in draft.find(_VALUE) if value.stop != endings[0].start]
        words = draft.written(endings[0])
        yield draft.edited((draft.end(value), draft.end(value), words) for value in bare)


def _duration_repeated(draft: DraftWording) -> Iterator[str]:
    """Only within one sentence of alternatives. Another line or season seldom shares a duration."""
    if "\n" not in draft.text and not draft.find("<SEASON>|<DATE>|<HAS>|<CLAUSE>|(<STOP>|<WHEN>)."):
        yield from _after_each_value(draft, _DURATION)


def _clause_repeated(draft: DraftWording) -> Iterator[str]:
    """陸上 12m/s 雪を伴う 海上 15m/s gets 雪を伴う after 15m/s too."""
    if "雪を伴う" in draft.text and not draft.find("<OPEN><CLAUSE>|<HOURS>"):
        yield from _after_each_value(draft, "<CLAUSE>")


def _heading_repeated(draft: DraftWording) -> Iterator[str]:
    """山沿いでA又はB becomes 山沿いでA又は山沿いでB, and ①夏期:A ②B becomes ①夏期:A ②夏期:B."""
    headings = draft.find("(<ZONE>|<STATION>|<SEASON>)(<DE>|<OF>|<COLON>|<AT>|<WA>|<NI>)?")
    if len(headings) == 1:
        joints = [each for each in draft.find("<OR><COMMA>?|<CIRCLED>") if each.start >= headings[0].stop]
        words = draft.written(headings[0])
        yield draft.edited((draft.end(joint), draft.end(joint), words) for joint in joints)


def _zone_before_each_season(draft: DraftWording) -> Iterator[str]:
    """山地 12月~2月:A 3月~4月:B gets 山地 before 3月 too."""
    zones = draft.find("^<ZONE>")
    seasons = draft.find("((<NUMBER>|<DATE>)<TO>)?<DATE>|<SEASON>")
    if zones and len(draft.find("<ZONE>")) == 1:
        words = draft.written(zones[0]) + " "
        yield draft.edited((draft.start(each), draft.start(each), words) for each in seasons[1:])


def _season_first(draft: DraftWording) -> Iterator[str]:
    """最低気温4℃以下 冬期 becomes 冬期:最低気温4℃以下. With one value, the season can only be for that."""
    closing = draft.find("<BUT><COMMA>?(?=<DATE>|<SEASON>)|(?<=<COMPARATOR>)(?=<DATE>|<SEASON>)")
    if len(closing) == 1 and len(draft.find("<AMOUNT>")) == 1 and closing[0].start > 0:
        condition, season = range(closing[0].start), range(closing[0].stop, len(draft.tokens))
        yield f"{draft.written(season)}:{draft.text[: draft.end(condition)]}"


def _window_repeated(draft: DraftWording) -> Iterator[str]:
    """24時間降雪の深さ40cm又は雨量30mm gets 24時間 before 雨量 too."""
    windows = draft.find("<HOURS>(?=<OF>?<QUANTITY>)")
    if len(windows) == 1:
        later = [each for each in draft.find("<QUANTITY>") if each.start > windows[0].stop + 1]
        totals = [each for each in later if re.match("降[水雨雪]|雨量", draft.written(each))]
        words = draft.written(windows[0])
        yield draft.edited((draft.start(each), draft.start(each), words) for each in totals)


def _numbered(draft: DraftWording) -> Iterator[str]:
    """AかつB、又はC becomes ①AかつB ②C. Only a 又は after a comma or a full stop starts an item."""
    joints = draft.find("(<COMMA>|<STOP>)<OR><COMMA>?")
    is_plain = not draft.find("<CIRCLED>|<NUMERAL>|<COLON>|<ZONE>|<SEASON>|<DATE>|<LASTS>")
    if is_plain and 0 < len(joints) < len(_NUMERALS):
        numbered = zip(joints, _NUMERALS[1:], strict=False)
        yield "①" + draft.edited((draft.start(each), draft.end(each), f" {mark}") for each, mark in numbered)


def _own_item(draft: DraftWording) -> Iterator[str]:
    """1.表層なだれ:A。又はB 2.全層なだれ:C becomes ①表層なだれ:A ②表層なだれ:B ③全層なだれ:C."""
    headings = draft.find("(<NUMERAL>|<CIRCLED>)?(<CASE_NAME>|<ZONE>|<SEASON>)(<COLON>|<DE>)")
    starts = sorted([*headings, *draft.find("<STOP><OR><COMMA>?")], key=lambda each: each.start)
    if not headings or starts[0] != headings[0] or len(starts) > len(_NUMERALS):
        return
    edits, heading = [], ""
    for start, numeral in zip(starts, _NUMERALS, strict=False):
        if start in headings:
            heading = draft.written(start[-2:])
        lead = numeral if start in headings else f" {numeral}"
        edits.append((draft.start(start), draft.end(start), lead + heading))
    yield draft.edited(edits)


class Rewriting(NamedTuple):
    """A rewriting is tried if the reason for the refusal matches `answers`. `change` is its message's key."""

    answers: str
    rewrite: Callable[[DraftWording], Iterator[str]]
    change: str


REWRITINGS = (
    Rewriting("unknown words|unexpected words", _plain_words, "advice.plain_words"),
    Rewriting("The footnote .* is not understood", _footnote_in_cell, "advice.footnote_in_cell"),
    Rewriting("unknown words", _quoted, "advice.quoted"),
    Rewriting("unexpected words|What quantity", _gloss_quoted, "advice.quoted"),
    Rewriting("last as long|Repeat it after each value", _duration_repeated, "advice.repeated"),
    Rewriting("More is said of|closes the last alternative", _clause_repeated, "advice.repeated"),
    Rewriting("is written once|cover both alternatives", _heading_repeated, "advice.repeated"),
    Rewriting("for every season after it", _zone_before_each_season, "advice.repeated"),
    Rewriting("ends too soon", _season_first, "advice.season_first"),
    Rewriting("The window of", _window_repeated, "advice.repeated"),
    Rewriting("cover the second sentence", _own_item, "advice.own_item"),
    Rewriting("Which binds first", _numbered, "advice.numbered"),
)


def rewritings(draft: DraftWording) -> Iterator[tuple[str, str]]:
    """Each text that may answer a draft's refusal, with the key of the message that says what changed."""
    for rewriting in REWRITINGS:
        if re.search(rewriting.answers, draft.reason):
            for text in rewriting.rewrite(draft):
                yield text, rewriting.change
