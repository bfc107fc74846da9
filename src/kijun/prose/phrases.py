"""Words each part of a condition in English or Japanese: a threshold, a season, a duration and so on.

The words themselves are the "reading.…" messages in messages/criteria.toml. `reading` joins these parts.
"""

from decimal import Decimal

from kijun import vocabulary
from kijun.model.conditions import (
    AnnexReference,
    KindReference,
    LeadTime,
    MonthDay,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    canonical,
)
from kijun.prose.messages import message

LANGUAGES = ("en", "ja")

# JMA's words for a length with no number, and the names by which a user asserts them.
VAGUE_LENGTHS = {"数日": "several-days", "数時間": "several-hours", "継続": "some-time"}


def listed(words: tuple[str, ...] | list[str], language: str) -> str:
    return message(language, "comma").join(words)


def in_parentheses(text: str, language: str) -> str:
    """Puts `text` in parentheses, ready to follow other words. Empty text gives nothing."""
    return _optional(language, "in_parentheses", text=text)


def _optional(language: str, key: str, **values: object) -> str:
    """Returns the message "reading.<key>", or "" if all the values that it would show are empty."""
    return message(language, f"reading.{key}", **values) if any(values.values()) else ""


def _roughly(approximate: bool, language: str) -> str:
    return message(language, "reading.roughly") if approximate else ""


def kind_name(code: str, language: str) -> str:
    return vocabulary.kinds()[code].label[language]


def kind_heading(code: str, language: str) -> str:
    """Returns a kind's Japanese name and its code. In English, the translation stands between them."""
    heading = kind_name(code, "ja")
    if language == "en":
        heading += f"  {kind_name(code, 'en')}"
    return heading + in_parentheses(code, language)


def annex_name(annex: str, language: str) -> str:
    return _optional(language, "annex", annex=annex)


def zone_name(zone: str, language: str) -> str:
    """JMA's word, with its class in English: 陸上 (land)."""
    found = vocabulary.zone_class(zone)
    return f"{zone} ({found.label['en']})" if found and language == "en" else zone


def quantity_name(quantity: str, window_hours: int | None, language: str) -> str:
    label = vocabulary.quantities()[quantity].label[language]
    if window_hours is None:
        return label
    return message(language, "reading.window", hours=window_hours, quantity=label)


def amount(value: Decimal, quantity: str, language: str) -> str:
    """A number with its quantity's unit."""
    symbol = vocabulary.quantities()[quantity].symbol
    if symbol == "yr":
        symbol = message(language, "reading.years")
    if language == "en" and symbol not in ("", "%"):
        return f"{canonical(value)} {symbol}"
    return f"{canonical(value)}{symbol}"


def limit(leaf: Threshold, language: str) -> str:
    """The comparator and value of a threshold: at least 20 m/s."""
    value, vague = amount(leaf.value, leaf.quantity, language), ""
    if leaf.near:
        return message(language, "reading.near", value=value)
    if leaf.vague_to is not None:
        far = amount(leaf.vague_to, leaf.quantity, language)
        value = message(language, "range", low=canonical(leaf.value), high=far)
        vague = in_parentheses(message(language, "reading.vague"), language)
    value = _roughly(leaf.approximate, language) + value
    return message(language, f"reading.{leaf.comparator}", value=value) + vague


def threshold(leaf: Threshold, language: str) -> str:
    """Puts one threshold into words, without its exceptions."""
    return message(
        language,
        "reading.threshold",
        subject=quantity_name(leaf.quantity, leaf.window_hours, language),
        zone=_optional(language, "zone", zone=zone_name(leaf.zone, language)),
        stations=_optional(language, "stations", stations=listed(leaf.stations, language)),
        limit=limit(leaf, language),
    )


def annex_reference(leaf: AnnexReference, language: str) -> str:
    annex = annex_name(leaf.annex, language)
    if not (leaf.quantities or leaf.value_of):
        return message(language, "reading.rivers", annex=annex)
    # Storm surge is judged on the water level or the tide level; every other pair counts together.
    joint = message(language, "reading.or" if "tide-level" in leaf.quantities else "reading.with")
    names = [quantity_name(name, annex_window(name), language) for name in leaf.quantities]
    text = message(
        language,
        "reading.reaches",
        subject=joint.join(names) or message(language, "reading.level"),
        annex=annex,
        kind=_optional(language, "value_of", kind=leaf.value_of and kind_name(leaf.value_of, language)),
        within=_optional(language, "within", annex=annex_name(leaf.within, language)),
    )
    if leaf.min_cells is not None:
        roughly = _roughly(leaf.approximate, language)
        text += message(language, "reading.cells", roughly=roughly, count=leaf.min_cells)
    return text + (in_parentheses(lead_time(leaf.lead_time, language), language) if leaf.lead_time else "")


def annex_window(quantity: str) -> int | None:
    """Returns the hours over which an annex sums a quantity. Its rainfall is always that of 60 minutes."""
    return 1 if quantity == "rainfall" else None


def lead_time(lead: LeadTime, language: str) -> str:
    low, high = lead.min_hours, lead.max_hours
    if low is None:
        form = "max"
    elif high is None:
        form = "min"
    elif low == high:
        form = "exact"
    else:
        form = "range"
    roughly = _roughly(lead.approximate, language)
    return message(language, f"reading.lead.{form}", roughly=roughly, low=low, high=high)


def qualitative(leaf: Qualitative, language: str) -> str:
    """The clause in English where it has a translation, and otherwise in JMA's words."""
    clause = vocabulary.clauses().get(leaf.phrase) if language == "en" else None
    text = clause.label["en"] if clause else message(language, "reading.quoted", text=leaf.phrase)
    zone = _optional(language, "zone", zone=zone_name(leaf.zone, language))
    return message(language, "reading.judgement", clause=text, zone=zone)


def kind_reference(leaf: KindReference, language: str) -> str:
    names = message(language, "reading.or_kind").join(kind_name(code, language) for code in leaf.kinds)
    return message(language, "reading.kinds", kinds=names)


def _day(day: MonthDay | None, language: str) -> str:
    if day is None:
        return ""
    return message(language, "reading.day", month=message(language, "months").split()[day[0] - 1], day=day[1])


def season(part: Season, language: str) -> str:
    """Words a season as its name with its dates in parentheses, or as whichever of the two it has."""
    dates = _season_dates(part, language)
    named = vocabulary.season_names().get(part.name) if language == "en" else None
    name = _optional(language, "season", name=named.label["en"] if named else part.name)
    return name + in_parentheses(dates, language) if name else dates


def _season_dates(part: Season, language: str) -> str:
    start, end = _day(part.start, language), _day(part.end, language)
    if start and end:
        form = "from_until"
    elif start:
        form = "from"
    else:
        form = "until"
    dates = _optional(language, form, start=start, end=end)
    if part.approximate:
        return _optional(language, "about_dates", dates=dates)
    return dates


def seasons(parts: tuple[Season, ...], language: str) -> str:
    return message(language, "reading.or").join(season(part, language) for part in parts)


def persistence(length: Persistence, language: str) -> str:
    roughly = _roughly(length.approximate, language)
    if length.days is not None:
        text = message(language, "reading.days", roughly=roughly, count=length.days)
    elif length.hours is not None:
        text = message(language, "reading.hours", roughly=roughly, count=length.hours)
    else:
        name = VAGUE_LENGTHS.get(length.vague_word, "some-time")
        text = message(language, f"reading.{name}", word=length.vague_word)
    text += _optional(language, "further", count=length.further_days)
    return message(language, "reading.perhaps", length=text) if length.uncertain else text
