"""Seasons, persistence and lead times."""

import re
from calendar import monthrange
from dataclasses import replace

from kijun.errors import NotUnderstood
from kijun.model.conditions import LeadTime, MonthDay, Persistence, Season
from kijun.parsing.wording.amounts import count
from kijun.parsing.wording.syntax import Phrase
from kijun.parsing.wording.words import concept

_LEAP_YEAR = 2028
_ROUGHLY = "頃|ごろ|ころ|前後"


def _days(date: str) -> tuple[MonthDay, MonthDay]:
    """The first and last day of 4月10日, 8月上旬, 10月, or the 5 of 5~9月."""
    number, _, rest = re.sub(_ROUGHLY, "", date).partition("月")
    month = count(number)
    if month <= 12:
        end = monthrange(_LEAP_YEAR, month)[1]
        parts = {"": (1, end), "初旬": (1, 10), "上旬": (1, 10), "中旬": (11, 20), "下旬": (21, end)}
        day = count(rest) if re.match("[0-9]", rest) else end
        first, last = parts.get(rest, (day, day))
        if last <= end:
            return (month, first), (month, last)
    raise NotUnderstood(f"「{date}」 is not a date")


def _season(phrase: Phrase) -> Season:
    if phrase.type == "named":
        dates = next(map(_season, phrase.phrases()), Season())
        name = concept(phrase.words("SEASON")[0]).label["ja"]
        return replace(
            dates, name=name, approximate=dates.approximate or bool(phrase.text("ABOUT", "AS_A_RULE"))
        )
    if phrase.text("NUMBER") and re.search("[日旬末]", phrase.text("DATE")):
        raise NotUnderstood(f"「{phrase.text('NUMBER')}」 may be a month or a day")
    bounds = [_days(word.text) for word in phrase.words("DATE", "NUMBER")]
    if day := phrase.text("DAYS"):
        bounds.append(_days(f"{bounds[0][0][0]}月{count(day)}日"))
    start, end = bounds[0][0], bounds[-1][1]
    rough = bool(re.search(_ROUGHLY, str(phrase)))
    if phrase.type == "open_dates":
        return Season("", start, None, rough) if phrase.text("FROM") else Season("", None, end, rough)
    if start == end:
        raise NotUnderstood(f"「{phrase.text('DATE')}」 is one day, not a season")
    if start > end and start[0] == end[0]:
        raise NotUnderstood(f"「{phrase}」 ends before it starts")
    return Season("", start, end, rough)


def seasons(phrase: Phrase, *, roughly: bool = False) -> tuple[Season, ...]:
    """The seasons of a list, which are alternatives. 通年 is no season at all."""
    found = tuple(map(_season, phrase.phrases()))
    if phrase.phrase("month") and re.search("[日旬末]", str(phrase)):
        raise NotUnderstood(f"a number of 「{phrase}」 may be a month or a day")
    # 「4月1日以降、5月31日まで」 may be one season.
    if sum(not (each.name or (each.start and each.end)) for each in found) > 1:
        raise NotUnderstood(f"「{phrase}」 may be one season or two")
    named = phrase.phrases("named")
    is_partly_dated = len(named) > 1 and not all(each.start or each.end for each in found)
    if is_partly_dated and (named[0].text("OF") or str(named[-1]).endswith(")")):
        raise NotUnderstood(f"it is unclear which seasons of 「{phrase}」 the dates are for")
    if not (roughly or phrase.text("AS_A_RULE")):
        return found
    if not found or not all(each.start or each.end for each in found):
        raise NotUnderstood(f"「{phrase}」 has no dates to be approximate")
    return tuple(replace(each, approximate=True) for each in found)


def persistence(phrase: Phrase) -> Persistence:
    lengths = phrase.phrases("length")
    if not lengths:
        return Persistence(vague_word="継続")
    for length in lengths:
        if length.text("COMPARATOR") not in ("", "以上"):
            raise NotUnderstood(f"a length of time cannot be 「{length.text('COMPARATOR')}」")
    first, further = lengths[0], lengths[1:]
    if (further or phrase.text("THEN")) and not (further and first.text("DAYS") and further[0].text("DAYS")):
        raise NotUnderstood("「さらに」 needs a number of days before and after it")
    return Persistence(
        days=count(first.text("DAYS")) if first.text("DAYS") else None,
        hours=count(first.text("HOURS")) if first.text("HOURS") else None,
        further_days=count(further[0].text("DAYS")) if further else None,
        vague_word=first.text("SEVERAL").replace("日間", "日"),
        approximate=any(length.text("ABOUT", "ROUGHLY") for length in lengths),
    )


def lead_time(phrase: Phrase) -> LeadTime:
    hours = [count(word.text) for word in phrase.words("NUMBER", "HOURS")]
    approximate = bool(phrase.text("ABOUT"))
    match phrase.text("LEAD"), hours:
        case "先までに", [most]:
            return LeadTime(None, most, approximate)
        case "前までに", [least]:
            return LeadTime(least, None, approximate)
        case "先に", [least, most] if least < most:
            return LeadTime(least, most, approximate)
        case "先に", [exactly]:
            return LeadTime(exactly, exactly, approximate)
    raise NotUnderstood(f"the lead time 「{'~'.join(map(str, hours))}時間{phrase.text('LEAD')}」 is unclear")
