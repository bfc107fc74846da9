"""Reads what an XML bulletin says of one warning or one river: its numbers, and the words that go with them.

A number means little without its label and time: a storm surge has one 潮位 where it passes the criterion
(高潮基準超過) and another at its peak (高潮ピーク). Whatever is not a number is kept in JMA's words as a
`Detail`, so an element that this module has never seen is quoted and not lost.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from xml.etree.ElementTree import Element

from kijun import folding
from kijun.errors import Refusal
from kijun.model.bulletins import Detail, Forecast, GaugeReport, InForce, TimeSpan, WaterLevel, ZoneLevel

JST = timezone(timedelta(hours=9))

_NO_VALUE = ("無効", "欠測", "未計算")
_DURATION = re.compile("P(?:([0-9]{1,3})D)?(?:T(?:([0-9]{1,3})H)?(?:([0-9]{1,4})M)?)?")
# The children of a warning that say which warning it is or was, and those that hold its values.
_OF_THE_KIND = ("Name", "Code", "Status", "LastKind", "Property")
# The children that say where and when their siblings apply.
_CIRCUMSTANCES = ("AreaName", "Local", "Time", "Duration", "TimeModifier")


def plain(text: str) -> str:
    return folding.plain_width(text)


def japan_time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(JST) if time.tzinfo else time.replace(tzinfo=JST)
    except (ValueError, OverflowError):
        raise Refusal(f"the time {text[:50]!r} is not a date and time") from None


def zone_level(zone: str, code: str) -> ZoneLevel:
    """Reads a code of 危険度. Its first digit is 2 for an advisory, and 5 for an emergency warning."""
    return ZoneLevel(zone, max(int(code[0]) - 1, 0) if re.fullmatch("[0-5][0-9]", code) else None)


def find_all(element: Element, *path: str) -> list[Element]:
    """The elements at a path of names, in any namespace."""
    return element.findall("/".join(f"{{*}}{name}" for name in path))


def find_text(element: Element, *path: str) -> str:
    return next(((found.text or "").strip() for found in find_all(element, *path)), "")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _number(element: Element) -> Decimal | None:
    text = plain(element.text or "").strip()
    if not text or element.get("condition") in _NO_VALUE:
        return None
    if not re.fullmatch(r"[+-]?[0-9]{1,9}([.][0-9]{1,9})?", text):
        raise Refusal(f"the value of {element.get('type', '')[:50]!r}, {text[:50]!r}, is not a number")
    return Decimal(text)


def _words(element: Element) -> str:
    """All that an element and its children say, without JMA's codes."""
    found = []
    for each in element.iter():
        if _name(each) != "Code":
            found += [each.get("description") or each.text or "", each.get("condition", "")]
    return _one_line(" ".join(found))


def _period(start: str, duration: str, words: str = "") -> TimeSpan:
    """Reads a start and a duration. An unknown form is kept as words, and does not refuse the bulletin."""
    try:
        time = japan_time(start)
        length = _DURATION.fullmatch(duration)
        if length:
            days, hours, minutes = (int(part or 0) for part in length.groups())
            return TimeSpan(time, time + timedelta(days=days, hours=hours, minutes=minutes), words)
        return TimeSpan(time, None, _one_line(f"{words} {duration}"))
    except (Refusal, OverflowError):
        return TimeSpan(None, None, _one_line(f"{words} {start} {duration}"))


def _forecast(element: Element, zone: str, label: str, period: TimeSpan) -> Forecast | None:
    """Reads an element with a unit and a number. Returns None for others, such as a wind's direction."""
    unit = plain(element.get("unit", ""))
    if not unit or "方位" in unit or (value := _number(element)) is None:
        return None
    return Forecast(
        zone=zone,
        name=element.get("type", ""),
        value=value,
        unit=unit,
        remark=element.get("condition", ""),
        label=label,
        period=period,
        description=_one_line(element.get("description", "")),
    )


def _statements(part: Element) -> Iterator[tuple[Element, str, TimeSpan]]:
    """Each element of a part (WindSpeedPart, CriteriaPeriod) that says something, with its zone and period.

    Such an element is a child of a Base (or the like), or of a Local inside the Base, which names a zone.
    A Local that gives no time of its own takes the time of its Base.
    """
    if not len(part):
        yield part, "", TimeSpan()
    for base in part:
        if not len(base):
            yield base, "", TimeSpan()
        for holder in (base, *find_all(base, "Local")):
            start, duration, words = (
                find_text(holder, name) or find_text(base, name)
                for name in ("Time", "Duration", "TimeModifier")
            )
            zone, period = find_text(holder, "AreaName"), _period(start, duration, words)
            sentence = find_text(holder, "Sentence")
            for each in holder:
                in_sentence = _name(each) == "CriteriaClass" and _words(each) in sentence
                if _name(each) not in _CIRCUMSTANCES and not in_sentence:
                    yield each, zone, period


def read_kind(area: str, area_name: str, kind: Element) -> InForce:
    """Reads one `Kind` element, which is one warning in an area's list."""
    levels = [
        zone_level(zone, find_text(element, "Code"))
        for part in find_all(kind, "Property", "SignificancyPart")
        for element, zone, _ in _statements(part)
        if _name(element) == "Significancy"
    ]
    forecasts = []
    details = [Detail(_words(each)) for each in kind if _name(each) not in _OF_THE_KIND]
    for subject in find_all(kind, "Property"):
        label = find_text(subject, "Type")
        parts = (part for part in subject if _name(part) != "Type")
        for element, zone, period in (each for part in parts for each in _statements(part)):
            if forecast := _forecast(element, zone, label, period):
                forecasts.append(forecast)
            else:
                labels = dict.fromkeys(filter(None, (label, element.get("type"))))
                details.append(Detail(_words(element), " ".join(labels), zone, period))
    return InForce(
        area=area,
        area_name=area_name,
        code=find_text(kind, "Code"),
        name=find_text(kind, "Name"),
        status=find_text(kind, "Status"),
        levels=tuple(levels),
        forecasts=tuple(dict.fromkeys(forecasts)),
        details=without_repeats(details),
    )


def without_repeats(details: list[Detail]) -> tuple[Detail, ...]:
    """Leaves out each detail that a labelled one repeats: JMA gives うねり for a warning and for its zone."""
    unique = list(dict.fromkeys(each for each in details if each.text))
    labelled = {each.text for each in unique if each.label}
    return tuple(each for each in unique if each.label or each.text not in labelled)


def _series(root: Element) -> Iterator[tuple[Element, dict[str | None, TimeSpan]]]:
    """Each item of a flood bulletin's time series, with the periods that its values refer to by `refID`."""
    for series in find_all(root, "Body", "MeteorologicalInfos", "TimeSeriesInfo"):
        periods = {
            each.get("timeId"): _period(*(find_text(each, name) for name in ("DateTime", "Duration", "Name")))
            for each in find_all(series, "TimeDefines", "TimeDefine")
        }
        yield from ((item, periods) for item in find_all(series, "Item"))


def _readings(item: Element, periods: dict[str | None, TimeSpan]) -> list[WaterLevel]:
    """A gauge's values. JMA's level (レベル) is an element of its own, which has its value's `refID`."""
    readings: list[WaterLevel] = []
    latest: dict[str | None, int] = {}
    for each in find_all(item, "Kind", "Property", "*", "*"):
        reference, unit = each.get("refID"), each.get("unit", "")
        period = periods.get(reference, TimeSpan())
        blank = WaterLevel(period.words, None, unit, period.start, condition=each.get("condition", ""))
        if not unit and each.get("type") != "レベル":
            continue
        at = latest.get(reference)
        # A value and its level come in either order, and either may come alone.
        if at is None or (readings[at].unit if unit else readings[at].level is not None):
            at = latest[reference] = len(readings)
            readings.append(blank)
        if unit:
            measure = each.get("type", "")
            readings[at] = replace(blank, value=_number(each), measure=measure, level=readings[at].level)
        elif re.fullmatch("[0-9]", level := plain(each.text or "").strip()):
            readings[at] = replace(readings[at], level=int(level))
    return readings


def read_gauges(root: Element) -> list[GaugeReport]:
    """A flood bulletin's gauges, each with its set levels and its readings."""
    gauges: dict[str, GaugeReport] = {}

    def gauge_at(place: Element) -> GaugeReport:
        code, name, location = (find_text(place, field) for field in ("Code", "Name", "Location"))
        return gauges.get(code) or GaugeReport(code, name, (), (), location)

    for part in find_all(root, "Body", "AdditionalInfo", "FloodForecastAddition", "HydrometricStationPart"):
        gauge = gauge_at(next(iter(find_all(part, "Area")), part))
        levels = (
            WaterLevel(
                each.get("type", ""), _number(each), each.get("unit", ""), condition=each.get("condition", "")
            )
            for each in find_all(part, "Criteria", "*")
        )
        sections = (_words(each) for each in find_all(part, "ChargeSection"))
        gauges[gauge.code] = replace(
            gauge, levels=(*gauge.levels, *levels), sections=(*gauge.sections, *sections)
        )
    for item, periods in _series(root):
        for station in find_all(item, "Station"):
            gauge = gauge_at(station)
            gauges[gauge.code] = replace(gauge, readings=(*gauge.readings, *_readings(item, periods)))
    return list(gauges.values())


def read_rainfall(root: Element) -> Iterator[Forecast]:
    """A flood bulletin's values for a basin and not a gauge: the rain that has fallen, and is expected."""
    for item, periods in _series(root):
        if find_all(item, "Station"):
            continue
        basin = find_text(item, "Area", "Name")
        for each in find_all(item, "Kind", "Property", "*", "*"):
            if forecast := _forecast(each, basin, "", periods.get(each.get("refID"), TimeSpan())):
                yield forecast


def read_flood_details(root: Element) -> Iterator[Detail]:
    """A flood bulletin's sentences about each gauge and the rain, and the districts that could be flooded."""
    items = find_all(root, "Body", "Warning", "Item")
    items += find_all(root, "Body", "MeteorologicalInfos", "MeteorologicalInfo", "Item")
    for item in items:
        gauges = " ".join(find_text(each, "Name") for each in find_all(item, "Stations", "Station"))
        towns = [town for town in find_all(item, "Areas", "Area") if find_text(town, "City")]
        for subject in find_all(item, "Kind", "Property"):
            label = find_text(subject, "Type")
            for town in towns:
                districts = _one_line(f"{find_text(town, 'City')} {find_text(town, 'SubCityList')}")
                yield Detail(districts, label, find_text(town, "Name"))
            if not towns:
                yield from (Detail(_words(each), label, gauges) for each in subject if _name(each) != "Type")
