"""Finds what a sentence of a note is about, and which warning kinds use that.

「土壌雨量指数基準は8割」 is about an index that only the landslide kinds use. A scope that is too narrow
would publish a wrong number as certain, so `kinds_spoken_of` narrows only if the sentence is about a known
name, and nothing else in the sentence could be a second subject.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from kijun import folding, vocabulary
from kijun.model.conditions import Threshold
from kijun.model.tables import Criterion, nodes_of


class _Measure(NamedTuple):
    """A family of quantities. `words` is a pattern for its names, and `signs` for its other traces in a cell.

    The kinds of `phenomena` use it everywhere. If it `is_shared`, some offices use it for other kinds too,
    as with a wind speed in 乾燥注意報, so only the table can tell which kinds use it.
    """

    words: str
    phenomena: tuple[str, ...]
    is_shared: bool = False
    signs: str = "(?!)"


_MEASURES = (
    _Measure("土壌雨量指数", ("landslide",)),
    _Measure("(?:表面|流域)雨量指数|複合(?=基準)", ("heavy-rain",)),
    _Measure("潮位", ("storm-surge",)),
    _Measure("水位", ("storm-surge", "flood")),
    _Measure("(?:有義)?波高|波の高さ", ("high-waves",)),
    _Measure("視程", ("dense-fog",), True),
    _Measure("(?:日?平均|最大)?風速", ("wind", "snowstorm"), True, "m/s|風が"),
    _Measure("(?:最[小少]|実効|相対)?湿度", ("dry-air",), True),
    _Measure("日?(?:最[高低]|平均)?気温", ("low-temperature", "frost"), True, "℃|°|昇温"),
    _Measure("[降積]雪(?:の深さ|[量深])?", ("heavy-snow",), True, "新雪"),
    _Measure("雨量(?!指数)|降[水雨]量", ("heavy-rain", "landslide"), True, "降[水雨]|mm"),
)
# A note may still use the words of the warning system before 2026, in which 大雨 included landslides and
# 洪水 was a kind. Each word is mapped to the phenomena that it may mean today.
_FORMER_WORDS = {
    "大雨": ("landslide",),
    "洪水": ("heavy-rain", "flood"),
    "浸水": ("heavy-rain",),
    "土砂": ("landslide",),
    "雪崩": ("avalanche",),
    "高波": ("high-waves",),
}

# Words such as 等 (and so on), which show that a sentence may cover more kinds than it names.
OPEN_LIST = re.compile(
    "(?<!市町村)等|など|以外|除|他|ほか|全て|すべて|[各全](?:種|警報|注意報|基準)|同様|[報準]も|含"
    "|はじめ|始め|初め|ならず|限らず|だけで|加え|[併合あ]わ?せて|ともに|共に|準じ|連動|関連"
    "|残り|全般|全体|例えば|特に|主に|(?:通常|従来)の?(?:どおり|通り|まま)"
)

# The patterns below are matched against an outline of the sentence, in which each known name is ◆, and each
# list of names with its 基準 or 警報 is ■. So 「大雨・洪水警報の基準は8割」 becomes 「■は8割」.
_AND = "(?:[・、,と/や]|及び|および|並びに|ならびに|又は|または)"
_CRITERIA = "(?:(?:の|に(?:関する|係る|よる))?(?:(?:特別|危険)?警報|注意報|(?:暫定|発表)?基準[値面]?))"
_LIST_OF_CRITERIA = re.compile(rf"◆(?:{_AND}?◆)*+{_CRITERIA}(?:{_AND}?(?:◆|{_CRITERIA}))*+")
_LIST_OF_NAMES = re.compile(rf"◆(?:{_AND}?◆)++")
_TOPIC = re.compile("[◆■](?:の値)?(?:については?|に関しては?|では|は|:|を(?=[^、]*[下上]げ))")
# A disaster that is given as the reason for a change. It is no clause about anything else.
_REASON = re.compile("(?:地震|噴火|被災|影響|沈下)(?:のため|により|に伴い)、?")
# Provisional criteria that are announced in a clause of their own, before anything is named.
_ANNOUNCED_FIRST = re.compile("[^◆■]*(?:暫定|[下上]げ)[^◆■]*(?:おり|中|ますが|いるが|し、|げ、)")
# After a bare name, these may end a reason: 「潮位は高く、暫定基準で運用」 does not say what is provisional.
_NEXT_CLAUSE = re.compile("ため|ので|から|により|伴|[りしくてがでず]、")
# Something with no known name that is listed beside a name, or is a subject of its own, or has criteria.
_OTHER_SUBJECT = re.compile(
    rf"(?:[・と/や]|及び|および|並びに|ならびに|又は|または)、?[◆■]|[^\Wぁ-ん][、,][◆■]|[◆■](?![、,][◆■]){_AND}"
    "|(?<![でてにと合き際間時期])は|(?<![でてり])も(?![のと])|警報|注意報|指数"
    "|(?<!■-)(?<!■-、)基準値?(?:を|が|について)|(?<!通常)(?<!従来)(?<![こ表])の基準"
)
_TIME_OR_COMMON_WORD = re.compile("現在[は、]|当[面分](?:の間)?[は、]|(?:通常の?|暫定|[低高]い|げた)基準値?")


def kinds_spoken_of(sentence: str, criteria: Sequence[Criterion] | None = None) -> set[str]:
    """Returns the kinds that a sentence is about, or every kind if that is not clear.

    The sentence has its width folded and no spaces. `criteria` are the rows of its table, if they are known.
    """
    if OPEN_LIST.search(sentence) or not _is_only_about_its_names(sentence):
        return set(vocabulary.kinds())
    kinds = kinds_of_phenomena(sentence)
    for measure in _MEASURES:
        if re.search(measure.words, sentence):
            if measure.is_shared and criteria is None:
                return set(vocabulary.kinds())
            kinds |= _kinds_of(measure.phenomena)
            kinds |= {row.kind for row in criteria or () if _uses(row, measure)}
    return kinds


def _is_only_about_its_names(sentence: str) -> bool:
    """大雨警報 and 大雨は say what is changed. In 大雨のため, 大雨 is only the reason for a change."""
    outline = _names().sub("◆", re.sub("[◆■「」]", "", sentence))
    outline = _LIST_OF_NAMES.sub("◆", _LIST_OF_CRITERIA.sub("■", re.sub(r"レベル\d", "", outline)))
    # The former system wrote 大雨警報(土砂災害) and 大雨警報(浸水害).
    outline = _REASON.sub("", re.sub(r"■\(◆害?\)", "■", outline))
    if _ANNOUNCED_FIRST.match(outline):
        return False
    if "■" not in outline:
        topic = _TOPIC.search(outline)
        if topic is None or _NEXT_CLAUSE.search(outline, topic.end()):
            return False
    # A name that has been seen to be a topic keeps its mark, with a hyphen in place of its particle.
    rest = _TIME_OR_COMMON_WORD.sub("-", _TOPIC.sub("■-", outline))
    return not _OTHER_SUBJECT.search(rest) and not quantity_words().search(rest)


def _uses(row: Criterion, measure: _Measure) -> bool:
    """Whether a row mentions a measure: in JMA's words, or in its condition, which includes its footnotes."""
    thresholds = [node for node in nodes_of([row]) if isinstance(node, Threshold)]
    labels = [vocabulary.quantities()[each.quantity].label["ja"] for each in thresholds]
    text = "".join(folding.plain_width("/".join([row.basis, row.source_text, *labels])).split())
    return re.search(f"{measure.words}|{measure.signs}", text) is not None


def names_something(sentence: str) -> bool:
    """Whether a sentence names any phenomenon or measure."""
    return _names().search(sentence) is not None


def kinds_of_phenomena(text: str) -> set[str]:
    """Returns the kinds of each phenomenon that a folded text names."""
    return {code for word in phenomenon_words().findall(text) for code in _kinds_by_word()[word]}


def _kinds_of(phenomena: Iterable[str]) -> set[str]:
    return {kind.code for kind in vocabulary.kinds().values() if kind.phenomenon.notation in phenomena}


@cache
def _kinds_by_word() -> dict[str, set[str]]:
    phenomena = {word: set(notations) for word, notations in _FORMER_WORDS.items()}
    for kind in vocabulary.kinds().values():
        phenomena.setdefault(re.sub(r"レベル\d", "", kind.row), set()).add(kind.phenomenon.notation)
    return {word: _kinds_of(notations) for word, notations in phenomena.items()}


@cache
def phenomenon_words() -> re.Pattern[str]:
    """Matches the name of a phenomenon, as the tables write it or as the former system did."""
    return re.compile("|".join(sorted(_kinds_by_word(), key=len, reverse=True)))


@cache
def _names() -> re.Pattern[str]:
    return re.compile("|".join([phenomenon_words().pattern, *(measure.words for measure in _MEASURES)]))


@cache
def quantity_words() -> re.Pattern[str]:
    """Matches the name of any quantity, also one that is in no `_Measure`."""
    words = [word for quantity in vocabulary.quantities().values() for word in quantity.spellings]
    return re.compile("|".join([*map(re.escape, words), "風速|波高|気温|湿度|[降積]雪|雨量"]))
