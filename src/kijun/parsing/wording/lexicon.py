r"""Every word that the parser knows, with its type, its value, its endings and whether it governs others.

The words for quantities, clauses, seasons and warning kinds come from the ontology. Names of zones and
stations cannot be listed, so tokens.py finds them by their form. All other words are in `lexemes` below.

A pattern is matched against folded text (spelling.py), which has no white space, ASCII digits and signs, and
、 for a comma. Write a digit as \d, because the digits are masked while words are being found. No pattern
matches free text, so none can hide a negation, a season or a number.
"""

import re
from calendar import monthrange
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from typing import NamedTuple, TypeVar

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator, MonthDay
from kijun.model.spelling import fold

_C = TypeVar("_C", bound=vocabulary.Concept)

MASK_DIGITS = str.maketrans("123456789", "000000000")


@dataclass(frozen=True)
class Inflection:
    """The endings that may follow a stem. Each is a pattern, and becomes a token of its own.

    A `final` ending closes a clause (超える), and is an ENDING. A `continuing` one joins the clause to the
    next (超えて), and is an AND. The stem is a word even with no ending.
    """

    final: str
    continuing: str


ERU_VERB = Inflection("え[るた]", "えて?")
RU_VERB = Inflection("る|った", "り|って")
SURU_NOUN = Inflection("する|した", "し")
ADJECTIVE = Inflection("い|くな(る|った)", "く(なり|て)?")


@dataclass(frozen=True, eq=False)
class Lexeme:
    """One entry of the lexicon. The grammar knows it by its `type`.

    Its token's value is `value`, or else what `read` makes of the text. A word that `governs` may be meant
    for neighbouring conditions as well as for its own, as the verb of 「陸上で200m、海上で600mを下回る」 is.
    """

    type: str
    pattern: str
    value: object = None
    inflection: Inflection | None = None
    read: Callable[[str], object] | None = None
    governs: bool = False


def _any_of(words: Iterable[str]) -> str:
    """A pattern that matches the longest of some words."""
    masked = (word.translate(MASK_DIGITS) for word in words)
    return "|".join(map(re.escape, sorted(masked, key=len, reverse=True)))


# ---- Numbers and their units


class Sign(Enum):
    """How a number's sign is written. A word, unlike a symbol, may be meant for the next number too."""

    NONE = auto()
    PLUS = auto()
    MINUS_SYMBOL = auto()
    MINUS_WORD = auto()
    BELOW_FREEZING = auto()


SIGNS = {
    "+": Sign.PLUS,
    **dict.fromkeys(("-", "△", "▲"), Sign.MINUS_SYMBOL),
    "マイナス": Sign.MINUS_WORD,
    **dict.fromkeys(("氷点下", "零下"), Sign.BELOW_FREEZING),
}
_UNIT_SPELLINGS = {
    "m/s": ("m/sec", "m/秒", "メートル毎秒", "メートル/秒"),
    "m": ("メートル",),
    "km": ("キロメートル",),
    "cm": ("センチメートル", "センチ"),
    "mm": ("ミリメートル", "ミリ"),
    "℃": ("°C", "度C", "度"),
    "℃/日": ("°C/日",),
    "%": ("パーセント",),
    "hPa": ("ヘクトパスカル",),
}
# The symbol of each unit, by each of its spellings.
UNITS = {word: symbol for symbol, words in _UNIT_SPELLINGS.items() for word in (symbol, *words)}

_AMOUNT = rf"(秒速|毎秒)?({_any_of(SIGNS)})?(\d,\d{{3}}(?=m)|\d+(?:\.\d+)?)({_any_of(UNITS)})"
_AMOUNT_PARTS = re.compile(f"(秒速|毎秒)?({_any_of(SIGNS)})?([0-9,.]+)(.*)")
_KANJI_DIGITS = str.maketrans("一二三四五", "12345")


class Amount(NamedTuple):
    """A signed number, the symbol of its unit ("" if it has none), and how its sign was written."""

    number: Decimal
    unit: str
    sign: Sign


class Days(NamedTuple):
    """A number of days. One that `may_be_date` could also be a day of the month, as in 4月1日~20日."""

    number: int
    may_be_date: bool = False


class ListNumeral(NamedTuple):
    """The number of a list's item. Items of one list have the same `style`, such as ① or (1)."""

    number: int
    style: str


def _decimal(digits: str) -> Decimal:
    # Such digits are probably two numbers that have run together.
    if re.match("0[0-9]", digits) or len(digits) > 7 or re.search(r"\.[0-9]{3}", digits):
        raise NotUnderstood(f"「{digits}」 is not a well-formed number.")
    return Decimal(digits.replace(",", ""))


def _amount(text: str) -> Amount:
    found = _AMOUNT_PARTS.fullmatch(text)
    assert found, "every AMOUNT and NUMBER has these parts"
    per_second, written_sign, digits, written_unit = found.groups()
    unit = UNITS.get(written_unit, "")
    if per_second:
        if unit not in ("m", "m/s"):
            raise NotUnderstood(f"「{text}」 is not a speed.")
        unit = "m/s"
    sign, number = SIGNS.get(written_sign, Sign.NONE), _decimal(digits)
    return Amount(number if sign in (Sign.NONE, Sign.PLUS) else -number, unit, sign)


def count(text: str) -> int:
    """The whole number in a word, which must be above zero.

    >>> count("12時間"), count("丸一日")
    (12, 1)
    """
    found = re.search("[0-9]+", text.translate(_KANJI_DIGITS))
    if not found or not _decimal(found[0]):
        raise NotUnderstood(f"「{text}」 needs a whole number above zero.")
    return int(found[0])


def _days(text: str) -> Days:
    return Days(count(text), may_be_date=True)


def _numeral(text: str) -> ListNumeral:
    return ListNumeral(int(text.strip("().")), re.sub("[0-9]", "1", text))


def _circled(text: str) -> ListNumeral:
    return ListNumeral(ord(text) - ord("①") + 1, "①")


def _return_period(text: str) -> int:
    """The 50 of 50年に一度の."""
    years, _, times = text.partition("年")
    if count(times) != 1:
        raise NotUnderstood(f"「{text}」 is not a return period, which is once in so many years.")
    return count(years)


def _cell_size(text: str) -> int:
    if count(text) != 1:
        raise NotUnderstood(f"The cells of 「{text}」 are not the 1 km cells that JMA's annexes have.")
    return 1


def _area_of_rivers(text: str) -> str:
    """The 藤里町 of 「…のうち、藤里町に関係する河川予報区名…」."""
    return re.sub("^.*?のうち、?|に[関關係][^に]*$", "", text)


# ---- Dates

_ROUGH_DATE = "頃|ごろ|ころ|前後"
_LEAP_YEAR = 2028


class DateRange(NamedTuple):
    """The first and last day of 10月, 8月上旬 or 4月10日. It `is_whole_month` if no part of the month
    is named.

    One that `may_end_in_window` ends like the start of 「1日降水量」, as 3月1日 does.
    """

    first: MonthDay
    last: MonthDay
    is_whole_month: bool
    is_rough: bool
    may_end_in_window: bool


def date_range(text: str) -> DateRange:
    """The days that a date stands for.

    >>> date_range("8月上旬")[:2]
    ((8, 1), (8, 10))
    """
    before, _, part = re.sub(_ROUGH_DATE, "", text).partition("月")
    month = count(before)
    if month <= 12:
        end = monthrange(_LEAP_YEAR, month)[1]
        parts = {"": (1, end), "初旬": (1, 10), "上旬": (1, 10), "中旬": (11, 20), "下旬": (21, end)}
        day = count(part) if part[:1].isdigit() else end
        first, last = parts.get(part, (day, day))
        if last <= end:
            is_rough, is_early = bool(re.search(_ROUGH_DATE, text)), bool(re.search("月[1-7]日$", text))
            return DateRange((month, first), (month, last), not part, is_rough, is_early)
    raise NotUnderstood(f"「{text}」 is not a date.")


# ---- The ontology's words


class QuantityName(NamedTuple):
    """A quantity, and what its spelling shows.

    It `names_day` if it says which day it is of (前日の最高気温). It `may_be_seasonal` if it could be the
    mean or total of a whole season, as in 「1月の平均気温」.
    """

    quantity: vocabulary.Quantity
    names_day: bool
    may_be_seasonal: bool


class SeasonName(NamedTuple):
    """A season's preferred name. It `is_frost` if the word is for the frost itself (晩霜, not 晩霜期)."""

    name: str
    is_frost: bool


class Clause(NamedTuple):
    """A condition with no number, under its preferred spelling.

    One that `continues` is joined to the next condition by its own ending (雪を伴い). One that `comes_later`
    happens after the conditions before it (その後も警報級の降雪). `source` is the type of its token.
    """

    phrase: str
    source: str
    continues: bool
    comes_later: bool


def _by_spelling(concepts: Mapping[str, _C]) -> dict[str, _C]:
    return {fold(word): concept for concept in concepts.values() for word in concept.spellings}


def _listed(name: str, values: Mapping[str, object]) -> Lexeme:
    """A lexeme for the words of a list, each with its own value."""

    def read(text: str) -> object:
        # The digits were masked when the word was found, so 20分間平均風速 passes for 10分間平均風速.
        if text not in values:
            raise NotUnderstood(f"There are unknown words at 「{text}」.")
        return values[text]

    return Lexeme(name, _any_of(values), read=read)


def _quantity_names() -> dict[str, QuantityName]:
    return {
        word: QuantityName(
            quantity, word.startswith("前日"), bool(re.match("平均気温|降[水雨雪]|雨量", word))
        )
        for word, quantity in _by_spelling(vocabulary.quantities()).items()
    }


def _clauses() -> dict[str, Clause]:
    return {
        word: Clause(
            concept.label["ja"],
            "CLAUSE",
            word.endswith(("伴い", "伴って", "除き")),
            word.startswith("その後"),
        )
        for word, concept in _by_spelling(vocabulary.clauses()).items()
    }


def _season_names() -> dict[str, SeasonName]:
    named = _by_spelling(vocabulary.season_names())
    return {word: SeasonName(season.label["ja"], word.endswith("霜")) for word, season in named.items()}


def _open_clause(name: str, pattern: str) -> Lexeme:
    """A lexeme for a clause with too many variants to list. Any that the ontology has gets its spelling."""
    listed = _clauses()

    def read(text: str) -> Clause:
        known = listed.get(text.replace("、", ""))
        return Clause(known.phrase if known else text, name, continues=False, comes_later=False)

    return Lexeme(name, pattern, read=read)


# ---- Long phrases

_AND_SO_ON = "(等|など)?"
_CAUSE = (
    r"(著しい)?(低温|(早霜[・、や])?[早晩遅降]?霜|融雪|濃霧|なだれ|着[氷雪](\(着?[氷雪]\)|[・や]着[氷雪])?|落雷|乾燥"
    f"|大雪|[強暴]風|風雪){_AND_SO_ON}(のために?|により|によって|による)、?"
)
_VICTIM = (
    "((農作物|交通機関|通信線|送電線|電線|樹木|船体|水道管の?(凍結|破裂)?|浸水|洪水|土砂災害)[や・、]?){1,3}"
    f"{_AND_SO_ON}(に|の|への|による)"
)
_HARM = (
    "(著しい|重大な|大きな)?(被害|災害|障害)(の発生)?(が予想される|の(おそれ|恐れ)がある"
    "|が(起こる|発生する|生じる)(と予想される|(おそれ|恐れ)がある(と予想される)?))"
)
_DANGER = (
    "((水道管の?(凍結|破裂)|(?<=凍結[や・、])破裂|浸水|洪水|土砂災害)[や・、]?){1,3}"
    f"{_AND_SO_ON}の(おそれ|恐れ)がある"
)
_WEIGHING = (
    "(この|その)(ほか|他)(県内気象官署の)?((風速|最小湿度|実効湿度)[、・]?){1,3}(など|等)[をも]?考慮する"
)
_FROST_REMARK = f"早霜期?は、?農作物の生育(状況|状態)?{_AND_SO_ON}を考慮((して?|の上)、?(実施|発表))?する"
_RIVERS = (
    "の発表対象となる河川予報区のうち、?.{1,30}?に([関關]係?する|係わ?る|関わる)"
    "河川予報区名(及び|および)基準観測所名"
)
# 以下の is "the following" unless it comes after a unit, where it is "at most".
_FOLLOWING = "(次|(?<![Cms%度])以下|下記)の"
_BECOMES = (
    "[にと]な(る|った)|[がでにの]?あ(る|った)|の([暴強]?風|強い風|高?波|濃?霧)(?=[がと])|の風を伴う"
    "|に(達|到達)(する|した)|が降(る|った)|(の風)?が吹く|(に|まで)(下がる|低下する)"
)
_EXPECTED = (
    "(と|が|ことが|事が)(予想|予測|見込ま)さ?れ[るた]|と予[想測](する|した)"
    "|の?(見込み|おそれ|恐れ)([がの]ある)?|可能性[がの]ある"
)
_LASTS = "(にわた(って|り))?((継続|持続|連続)(する|した)?|(連続して|継続して|降り)?続(く|いた|(?=き)))"

# Words that the grammar cannot read, but that are known to qualify the conditions around them.
GOVERNING_WORDS = re.compile(
    "除|以外|限|尚|注(?!意報)|上記|前記|下記|以下の|全て|両方|共[に通]|同時|同様|前提|必須|適用|発表|暫定|当面|倍"
)


@cache
def lexemes() -> tuple[Lexeme, ...]:
    """The lexicon. At each place in a text the longest word wins, and of two as long, the earlier here."""
    quantities = _quantity_names()
    # fmt: off
    return (
        _listed("QUANTITY", quantities),
        _listed("CLAUSE", _clauses()),
        _listed("SEASON", _season_names()),
        _listed("KIND", _by_spelling(vocabulary.kinds())),
        _listed("TIER", _by_spelling(vocabulary.tiers())),

        # Numbers. A NUMBER has no unit: it starts a range (3~5℃, 5~9月), or numbers an item of a list.
        Lexeme("AMOUNT", _AMOUNT, read=_amount),
        Lexeme("NUMBER", r"(-|(氷点下|マイナス)(?=[\d.]+~))?\d+(\.\d+(?=~))?", read=_amount),
        Lexeme("NUMERAL", r"\d[.)]|\(\d\)", read=_numeral),
        Lexeme("CIRCLED", "[①-⑨]", read=_circled),
        Lexeme("RETURN_PERIOD", r"\d+年に[一\d]度の", read=_return_period),
        Lexeme("WARMING", r"昇温率\(\+?\d+°C/日\)が大きい", read=count),

        # What is said of a number.
        Lexeme("COMPARATOR", "以上", Comparator.AT_LEAST),
        Lexeme("COMPARATOR", "以下", Comparator.AT_MOST),
        Lexeme("COMPARATOR", "超", Comparator.ABOVE, ERU_VERB),
        Lexeme("COMPARATOR", "より大きい", Comparator.ABOVE),
        Lexeme("COMPARATOR", "より高", Comparator.ABOVE, ADJECTIVE),
        Lexeme("COMPARATOR", "を[超越]", Comparator.ABOVE, ERU_VERB, governs=True),
        Lexeme("COMPARATOR", "を上回", Comparator.ABOVE, RU_VERB, governs=True),
        Lexeme("COMPARATOR", "より小さい|に満たない|未満", Comparator.BELOW),
        Lexeme("COMPARATOR", "より低", Comparator.BELOW, ADJECTIVE),
        Lexeme("COMPARATOR", "を下回", Comparator.BELOW, RU_VERB, governs=True),
        Lexeme("ABOUT", "おおむね|およそ|概ね|約"),
        Lexeme("ROUGHLY", "くらい|ぐらい|程度|前後|付近|位"),
        Lexeme("RANGE", "の範囲内?"),

        # A difference from the normal or from the day before. A DIRECTION's value is its sign.
        Lexeme("NORMAL", "平年値?(より|に比べて?|と比べて?)も?|平年値?を"),
        Lexeme("SINCE_YESTERDAY", "前日(より|に比べて?|と比べて?)も?"),
        Lexeme("DIRECTION", "低(?=[いく])", -1, ADJECTIVE),
        Lexeme("DIRECTION", "下回", -1, RU_VERB),
        Lexeme("DIRECTION", "高(?=[いく])", +1, ADJECTIVE),
        Lexeme("DIRECTION", "上回|上が(?=[るり])", +1, RU_VERB),
        Lexeme("DIRECTION", "(の割合で)?(上昇|昇温)", +1, SURU_NOUN),
        Lexeme("RISING", r"の昇温率|の(上昇|昇温)[量幅率]?(?=[がは]、?([\d一]日|前日|[+\d.]+°C/日))"),

        # Words around a quantity. DAILY's value says whether it names the day.
        Lexeme("DAILY", "日", value=False),
        Lexeme("DAILY", "当日の日?(?=最[高低小]|実効|平均気温|降[水雪]|雨量)", value=True),
        Lexeme("STEM", "(最高|最低|平均)(?=[・、]|又は|または)", read=lambda text: quantities[text + "気温"]),
        Lexeme("PER", "あたり|当たり"),
        Lexeme("OF_RAIN", "の(降雨|降水|雨)(?!量)"),
        Lexeme("IN_FOG", "濃?霧(により|のため)、?(?=視程)"),
        Lexeme("TOTAL", "(?<=深さ|[雪水雨]量)の合計"),

        # Connectives.
        Lexeme("BOTH", "なおかつ|かつ|且つ"),
        Lexeme("AND", "のところ[へに]|であって|となって|をもって|であり|となり|になり|に達し|が降り"),
        Lexeme("AND", "((?<=あり、|って、)|(?<=で、))(さらに|更に)"),
        Lexeme("DE", "で"),
        Lexeme("HAS", "が?あ(り|って)"),
        Lexeme("OR", "あるいは|もしくは|若しくは|または|或いは|又は"),
        Lexeme("KA", "か"),
        Lexeme("BUT", "ただし|但し", governs=True),
        Lexeme("WITH", "および|並びに|及び|と"),
        Lexeme("NAMELY", "具体的には"),
        Lexeme("EACH", "(いずれも|ともに|共に)(?=雪|[^、。]{1,10}(気象台|観測所|測候所))", governs=True),
        Lexeme("ALIKE", "(ともに?|共に)(?!に?雪)", governs=True),
        Lexeme("ANY_ONE", "の(うち、?)?(いずれか|何れか|どちらか)", governs=True),
        Lexeme("ANY_FOLLOWING", f"{_FOLLOWING}(条件の)?(いずれか|何れか)(の条件)?(に該当する|を満たす)?",
               governs=True),
        Lexeme("ALL_FOLLOWING", f"{_FOLLOWING}(条件[をの])?(すべて|全て)(の条件)?(に該当する|を?満たす)?",
               governs=True),

        # Particles and punctuation.
        Lexeme("OF", "の"),
        Lexeme("GA", "が"),
        Lexeme("WA", "は"),
        Lexeme("NI", "に"),
        Lexeme("AT", "では|における|においては?|については"),
        Lexeme("COMMA", "、"),
        Lexeme("STOP", "。"),
        Lexeme("DOT", "・"),
        Lexeme("COLON", ":"),
        Lexeme("TO", "~"),
        Lexeme("OPEN", r"\("),
        Lexeme("CLOSE", r"\)"),
        Lexeme("OPEN_TITLE", "【"),
        Lexeme("CLOSE_TITLE", "】"),

        # The ends of sentences. UNDER's value says whether it ends by naming a state (状況).
        Lexeme("BECOMES", _BECOMES),
        Lexeme("ENDING", "とする"),
        Lexeme("EXPECTED", _EXPECTED),
        Lexeme("WHEN", "の?(場合|とき|時(?!間))"),
        Lexeme("UNDER", "の条件下?|(?<=報)の?(発表)?基準(を満たす|に達する)(状況|条件)下?",
               read=lambda text: text.endswith("状況")),

        # Seasons. ISSUED_IN's value says whether the period is surely that of the whole warning.
        Lexeme("DATE", rf"(翌年?の?)?\d+月(\d+日|[初上中下]旬|末日?)?({_ROUGH_DATE})?", read=date_range),
        Lexeme("ALL_YEAR", "通年"),
        Lexeme("FROM", "から|以降|以後"),
        Lexeme("UNTIL", "にかけて|まで|以前"),
        Lexeme("AS_A_RULE", "原則(として)?"),
        Lexeme("DURING", "の期間|の間"),
        Lexeme("ONLY", "に限る|のみ", governs=True),
        Lexeme("ISSUED_IN", "(発表|実施|対象)期間[は:]、?", value=True, governs=True),
        Lexeme("ISSUED_IN", "期間[は:]、?", value=False, governs=True),

        # Lengths of time.
        Lexeme("HOURS", r"前?\d+時間", read=count),
        Lexeme("DAYS", r"\d+日間?|丸?[一二三四五]日(?![市町月])間?|丸\d日", read=_days),
        Lexeme("SEVERAL", "数日間?", "数日"),
        Lexeme("SEVERAL", "数時間", "数時間"),
        Lexeme("SUCH_DAYS", "の?日が"),
        Lexeme("SUCH_STATE", "の?(状態|状況)が"),
        Lexeme("LASTS", _LASTS, inflection=Inflection("", "(?<=続)[しき]"), governs=True),
        Lexeme("THEN", "((後|あと|のち)に?|(?<=続)[きし])、?(さらに|更に)"),
        Lexeme("WITHIN_NEXT", "先までに"),
        Lexeme("AT_LEAST_BEFORE", "前までに"),
        Lexeme("AHEAD", "先に"),
        Lexeme("ISSUED", "発表(する|します)?"),

        # References to annexes.
        Lexeme("ANNEX", r"別紙\d(-\d)?", read=lambda text: text.removeprefix("別紙")),
        Lexeme("LISTED_CELLS", "の対象(河川の)?格子において"),
        Lexeme("REACHED", "基準値に(到達|達)する"),
        Lexeme("CELLS_REACHING", r"基準値以上となる\dkm格子が", read=_cell_size),
        Lexeme("COUNT", r"\d+個", read=count),
        Lexeme("TOGETHER", "以上まとまって出現", inflection=Inflection("", "し")),
        Lexeme("RIVERS", _RIVERS, read=_area_of_rivers),

        # Set phrases.
        Lexeme("STORM", "の台風[やと]同程度の温帯低気圧により"),
        _open_clause("DAMAGE", f"({_CAUSE})?(({_VICTIM})?{_HARM}|{_DANGER})"),
        _open_clause("WEIGHING", _WEIGHING),
        Lexeme("CASE_NAME", "(表層|全層)(なだれ|雪崩)|船体着氷", read=str),
        Lexeme("REMARK", _FROST_REMARK, read=str),

        # The words of footnotes.
        Lexeme("MEANS", "を(いう|言う|指す|示す)"),
        Lexeme("VALUE_OF", "(で?の|における|で観測(した|された))(観測)?値(とする|です|による|を用いる)?"),
        Lexeme("AS_GUIDE", "を目安と(する|します|しています)"),
        Lexeme("IF_GUIDE", "を目安[にと]する場合は?、?"),
    )
    # fmt: on
