"""The words for each part of a condition, in English and Japanese."""

from decimal import Decimal

from kijun import vocabulary
from kijun.errors import KijunError
from kijun.model.conditions import (
    AnnexReference,
    Comparator,
    KindReference,
    LeadTime,
    MonthDay,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    canonical,
)
from kijun.text import counted

LANGUAGES = ("en", "ja")

# JMA's words for a length with no number, and the names by which a user asserts them.
VAGUE_LENGTHS = {"数日": "several-days", "数時間": "several-hours", "継続": "some-time"}

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_COMPARATORS = {
    Comparator.AT_LEAST: ("at least", "以上"),
    Comparator.AT_MOST: ("at most", "以下"),
    Comparator.ABOVE: ("above", "より高い"),
    Comparator.BELOW: ("below", "未満"),
}


def say(language: str, en: str, ja: str) -> str:
    """The one of two wordings that is in `language`."""
    if language not in LANGUAGES:
        raise KijunError(f"{language!r} is not a language that Kijun writes: use en or ja")
    return ja if language == "ja" else en


def listed(words: tuple[str, ...] | list[str], language: str) -> str:
    return say(language, ", ", "、").join(words)


def aside(text: str, language: str) -> str:
    """`text` in parentheses, to follow other words."""
    return say(language, f" ({text})", f"（{text}）") if text else ""


def kind_name(code: str, language: str) -> str:
    return vocabulary.kinds()[code].label[language]


def kind_heading(code: str, language: str) -> str:
    """JMA's name, in English with its translation, and the code."""
    english = f"  {kind_name(code, language)}" * (language == "en")
    return f"{kind_name(code, 'ja')}{english}{aside(code, language)}"


def annex_name(annex: str, language: str) -> str:
    return say(language, f"Annex {annex}", f"別紙{annex}")


def zone_name(zone: str, language: str) -> str:
    """JMA's word, with its class in English: 陸上 (land)."""
    found = vocabulary.zone_class(zone)
    return f"{zone} ({found.label['en']})" if found and language == "en" else zone


def quantity_name(quantity: str, window_hours: int | None, language: str) -> str:
    label = vocabulary.quantities()[quantity].label[language]
    if window_hours is None:
        return label
    return say(language, f"{window_hours}-hour {label}", f"{window_hours}時間{label}")


def amount(value: Decimal, quantity: str, language: str) -> str:
    """A number with its quantity's unit."""
    symbol = vocabulary.quantities()[quantity].symbol
    if symbol == "yr":
        symbol = say(language, "years", "年")
    return canonical(value) + (f" {symbol}" if language == "en" and symbol not in ("", "%") else symbol)


def limit(leaf: Threshold, language: str) -> str:
    """The comparator and value of a threshold: at least 20 m/s."""
    value = amount(leaf.value, leaf.quantity, language)
    if leaf.vague_to is not None:
        far = amount(leaf.vague_to, leaf.quantity, language)
        value = canonical(leaf.value) + say(language, " to ", "～") + far
    comparator = say(language, *_COMPARATORS[leaf.comparator])
    vague = aside(say(language, "JMA gives a range", "幅のある値"), language) * (leaf.vague_to is not None)
    return say(
        language,
        f"{comparator} {'roughly ' * leaf.approximate}{value}{vague}",
        f"{'おおむね' * leaf.approximate}{value}{comparator}{vague}",
    )


def threshold(leaf: Threshold, language: str) -> str:
    """One comparison, without its exceptions."""
    subject = quantity_name(leaf.quantity, leaf.window_hours, language)
    stations = listed(leaf.stations, language)
    if language == "ja":
        where = f"{leaf.zone}で" * bool(leaf.zone)
        measured = f"（{stations}の値）" * bool(stations)
        return f"{where}{subject}{measured}が{limit(leaf, language)}"
    where = f" in {zone_name(leaf.zone, language)}" * bool(leaf.zone)
    measured = f", measured at {stations}," * bool(stations)
    return f"{subject}{where}{measured} is {limit(leaf, language)}"


def annex_reference(leaf: AnnexReference, language: str) -> str:
    annex = annex_name(leaf.annex, language)
    if not leaf.quantities:
        if leaf.value_of:
            subject = say(language, "the level", "値")
        else:
            return say(
                language,
                f"issued for the river forecast sections and gauges that {annex} lists",
                f"{annex}に掲げる河川予報区と基準観測所を対象に発表",
            )
    else:
        # Storm surge is judged on the water level or the tide level; every other pair counts together.
        either = "tide-level" in leaf.quantities
        names = [quantity_name(name, annex_window(name), language) for name in leaf.quantities]
        subject = (say(language, " or ", "又は") if either else say(language, " with ", "と")).join(names)
    kind = kind_name(leaf.value_of, language) if leaf.value_of else ""
    within = annex_name(leaf.within, language) if leaf.within else ""
    if language == "ja":
        text = (
            f"{within}の対象格子で" * bool(within)
            + f"{subject}が{annex}の{kind}{'の' * bool(kind)}基準値に到達"
        )
        cells = f"する1km格子が{'おおむね' * leaf.approximate}{leaf.min_cells}個以上まとまって出現"
    else:
        text = f"{subject} reaches the value in {annex}" + f" for the {kind}" * bool(kind)
        text += f", in a cell that {within} lists" * bool(within)
        cells = f", in a cluster of {'roughly ' * leaf.approximate}{leaf.min_cells} or more 1 km cells"
    text += cells * (leaf.min_cells is not None)
    return text + (aside(lead_time(leaf.lead_time, language), language) if leaf.lead_time else "")


def annex_window(quantity: str) -> int | None:
    """The rainfall of the landslide annexes is always that of 60 minutes."""
    return 1 if quantity == "rainfall" else None


def lead_time(lead: LeadTime, language: str) -> str:
    low, high = lead.min_hours, lead.max_hours
    if low is None:
        en, ja = f"up to {high} hours", f"{high}時間先までに到達が予想されるとき"
    elif high is None:
        en, ja = f"{low} hours or more", f"{low}時間前まで"
    elif low == high:
        en, ja = f"{low} hours", f"{low}時間先に到達が予想されるとき"
    else:
        en, ja = f"{low} to {high} hours", f"{low}～{high}時間先に到達が予想されるとき"
    return say(
        language,
        f"issued {'roughly ' * lead.approximate}{en} ahead",
        f"{'おおむね' * lead.approximate}{ja}に発表",
    )


def qualitative(leaf: Qualitative, language: str) -> str:
    """The clause in English where it has a translation, and otherwise in JMA's words."""
    if language == "ja":
        return f"{leaf.zone}で" * bool(leaf.zone) + f"「{leaf.phrase}」"
    clause = vocabulary.clauses().get(leaf.phrase)
    text = clause.label["en"] if clause else f"“{leaf.phrase}”"
    return text + f" in {zone_name(leaf.zone, language)}" * bool(leaf.zone) + " (a forecaster's judgement)"


def kind_reference(leaf: KindReference, language: str) -> str:
    names = [kind_name(code, language) for code in leaf.kinds]
    return say(
        language,
        f"the criteria for the {' or the '.join(names)} hold",
        f"{'又は'.join(names)}の基準を満たす",
    )


def _day(day: MonthDay | None, language: str) -> str:
    return say(language, f"{day[1]} {_MONTHS[day[0] - 1]}", f"{day[0]}月{day[1]}日") if day else ""


def season(part: Season, language: str) -> str:
    start, end = _day(part.start, language), _day(part.end, language)
    if language == "ja":
        dates = f"{start}～{end}" if start and end else f"{start}以降" if start else f"{end}まで" * bool(end)
        return part.name + aside(dates, language) if part.name else dates
    dates = " ".join(filter(None, (f"from {start}" * bool(start), f"until {end}" * bool(end))))
    named = vocabulary.season_names().get(part.name)
    name = named.label["en"] if named else part.name
    return f"in {name}{aside(dates, language)}" if name else dates


def seasons(parts: tuple[Season, ...], language: str) -> str:
    return say(language, " or ", "又は").join(season(part, language) for part in parts)


def persistence(length: Persistence, language: str) -> str:
    roughly = say(language, "roughly ", "おおむね") * length.approximate
    if length.days is not None:
        text = say(
            language,
            f"for {roughly}{counted(length.days, 'day')} or more",
            f"{roughly}{length.days}日以上続く",
        )
    elif length.hours is not None:
        hours = counted(length.hours, "hour")
        text = say(language, f"for {roughly}{hours} or more", f"{roughly}{length.hours}時間以上続く")
    else:
        word = length.vague_word
        english = VAGUE_LENGTHS.get(word, "some-time").replace("-", " ")
        text = say(
            language, f"for {english} (“{word}”: JMA gives no number)", f"続く（「{word}」：数値の定めなし）"
        )
    if length.further_days is not None:
        text += say(
            language,
            f" and expected for {counted(length.further_days, 'day')} more",
            f"うえ、さらに{length.further_days}日以上続くと予想される",
        )
    return text
