"""Reads JMA's bulletins of the 2026 system: XML (VPWW55 to VPWW61, and VXKO) and the `r8` JSON."""

import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from kijun import vocabulary
from kijun.errors import InputError
from kijun.model.bulletins import Bulletin, Flood, Forecast, GaugeReport, InForce, Mode, WaterLevel, ZoneLevel
from kijun.model.dates import FIRST_YEAR

MAX_BYTES = 16 * 2**20
JST = timezone(timedelta(hours=9))

_ROOT = "{http://xml.kishou.go.jp/jmaxml1/}Report"
_TITLE = "気象警報・注意報(R06)"
_FLOOD = "指定河川洪水予報"
_BY_AREA = "気象警報・注意報(市町村等)"
_TYPES = re.compile("VPWW(5[5-9]|6[01])")
_NOT_IN_FORCE = ("解除", "なし")
_CANCELLED = "取消"
_EXPECTED = "expected XML of VPWW55 to VPWW61 or of VXKO, or the r8 JSON"

_MODES = {"通常": Mode.NORMAL, "訓練": Mode.DRILL, "試験": Mode.TEST}
_NO_VALUE = ("無効", "欠測", "未計算")

_T = TypeVar("_T")


class _Unusable(Exception):
    """The cause, to which the file's name is added."""


def read_bulletins(path: Path) -> list[Bulletin]:
    """An XML file holds one bulletin, and a JSON file one for each phenomenon. Raises InputError."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(str(path), f"larger than {MAX_BYTES // 2**20} MB, the limit for a bulletin")
    start = data.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1]
    try:
        if start == b"<":
            return [_from_xml(ElementTree.fromstring(data, forbid_dtd=True))]
        if start in (b"[", b"{"):
            return _from_json(json.loads(data))
        raise _Unusable(f"not a warning bulletin: {_EXPECTED}" if start else "the file is empty")
    except _Unusable as error:
        raise InputError(str(path), str(error)) from None
    except DefusedXmlException:
        raise InputError(str(path), "has a DTD or entities, which no JMA bulletin has; not read") from None
    except ParseError as error:
        raise InputError(str(path), f"damaged or cut-off XML ({error})", error.position[0]) from None
    except json.JSONDecodeError as error:
        raise InputError(str(path), f"damaged or cut-off JSON ({error.msg})", error.lineno) from None
    except RecursionError:
        raise InputError(str(path), "nested too deeply to be a bulletin") from None
    except (ValueError, LookupError) as error:
        raise InputError(str(path), f"cannot be decoded ({str(error)[:100]})") from None


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(JST) if time.tzinfo else time.replace(tzinfo=JST)
    except (ValueError, OverflowError):
        raise _Unusable(f"the time {text[:50]!r} is not a date and time") from None


def _mode(word: str) -> Mode:
    if word not in _MODES:
        raise _Unusable(f"the bulletin's status, {word[:50]!r}, is none of {', '.join(_MODES)}")
    return _MODES[word]


def _area_code(text: str) -> str:
    if not re.fullmatch("[0-9]{7}", text):
        raise _Unusable(f"{text[:50]!r} is not the seven-digit code of a warning area")
    return text


def _in_force(area: str, kinds: list[InForce]) -> list[InForce]:
    """A lifted warning keeps its code, so the status decides."""
    _area_code(area)
    if not kinds or not all(kind.status for kind in kinds):
        raise _Unusable(f"the area {area} has no status, so it is not clear what is in force")
    return [kind for kind in kinds if not kind.status.endswith(_NOT_IN_FORCE) and kind.code != "00"]


def _level(zone: str, code: str) -> ZoneLevel:
    """The first digit of a code of 危険度 is 2 for an advisory, and 5 for an emergency warning."""
    return ZoneLevel(zone, max(int(code[0]) - 1, 0) if re.fullmatch("[0-5][0-9]", code) else None)


def _all(element: Element, *path: str) -> list[Element]:
    return element.findall("/".join(f"{{*}}{name}" for name in path))


def _text(element: Element, *path: str) -> str:
    return next(((found.text or "").strip() for found in _all(element, *path)), "")


def _number(element: Element) -> Decimal | None:
    text = _plain(element.text or "").strip()
    if not text or element.get("condition") in _NO_VALUE:
        return None
    if not re.fullmatch(r"[+-]?[0-9]{1,9}([.][0-9]{1,9})?", text):
        raise _Unusable(f"the value of {element.get('type', '')[:50]!r}, {text[:50]!r}, is not a number")
    return Decimal(text)


def _from_xml(root: Element) -> Bulletin:
    if root.tag != _ROOT:
        raise _Unusable(f"not a JMA bulletin: {_EXPECTED}")
    kind = _text(root, "Control", "Title")
    if not _plain(kind).startswith((_TITLE, _FLOOD)):
        raise _Unusable(f"{kind[:50]!r} is not a warning bulletin of the 2026 system: {_EXPECTED}")
    bulletin = Bulletin(
        title=_text(root, "Head", "Title") or kind,
        office=_text(root, "Control", "PublishingOffice"),
        issued=_time(_text(root, "Head", "ReportDateTime")),
        mode=_mode(_text(root, "Control", "Status")),
        cancelled=_text(root, "Head", "InfoType") == _CANCELLED,
        warnings=(),
    )
    if bulletin.cancelled:
        return bulletin
    if kind.startswith(_FLOOD):
        return _with_flood(bulletin, root)
    parts = [part for part in _all(root, "Body", "Warning") if _plain(part.get("type", "")) == _BY_AREA]
    if not parts:
        raise _Unusable(f"the bulletin has no list by warning area ({_BY_AREA})")
    warnings = []
    for item in (item for part in parts for item in _all(part, "Item")):
        area, name = _text(item, "Area", "Code"), _text(item, "Area", "Name")
        warnings += _in_force(area, [_xml_kind(area, name, each) for each in _all(item, "Kind")])
    return replace(bulletin, warnings=tuple(warnings))


def _xml_kind(area: str, area_name: str, kind: Element) -> InForce:
    levels, forecasts = [], []
    for part in _all(kind, "Property", "*"):
        for zone, element in _by_zone(part):
            unit = _plain(element.get("unit", ""))
            if part.tag.endswith("}SignificancyPart") and element.tag.endswith("}Significancy"):
                levels.append(_level(zone, _text(element, "Code")))
            elif unit and "方位" not in unit and (value := _number(element)) is not None:
                forecasts.append(
                    Forecast(zone, element.get("type", ""), value, unit, element.get("condition", ""))
                )
    code, name, status = (_text(kind, field) for field in ("Code", "Name", "Status"))
    return InForce(area, area_name, code, name, status, tuple(levels), tuple(dict.fromkeys(forecasts)))


def _by_zone(part: Element) -> Iterator[tuple[str, Element]]:
    for period in part:
        for holder in (period, *_all(period, "Local")):
            zone = _text(holder, "AreaName")
            yield from ((zone, element) for element in holder)


def _with_flood(bulletin: Bulletin, root: Element) -> Bulletin:
    headlines = _all(root, "Head", "Headline", "Information")
    items = [item for each in headlines if "予報区域" in each.get("type", "") for item in _all(each, "Item")]
    if len(items) != 1:
        raise _Unusable("the flood bulletin does not name one forecast district (予報区域)")
    name = _text(items[0], "Kind", "Name")
    if "レベル" not in name and bulletin.issued.year < FIRST_YEAR:
        raise _Unusable(f"{name[:50]!r} is not a flood bulletin of the 2026 system")
    code = _flood_kind(name, _text(items[0], "Kind", "Code"))
    district = (_text(items[0], "Areas", "Area", field) for field in ("Code", "Name"))
    towns = {
        _area_code(_text(town, "CityCode")): _text(town, "City")
        for town in _all(root, "Body", "Warning", "Item", "Areas", "Area")
        if _text(town, "CityCode")
    }
    status = _text(root, "Head", "InfoType")
    warnings = tuple(InForce(town, city, code, name, status) for town, city in towns.items() if code)
    flood = Flood(next(district), next(district), code, name, tuple(_gauges(root)))
    return replace(bulletin, warnings=warnings, flood=flood)


def _flood_kind(name: str, code: str) -> str:
    """The name decides, since the codes are known only from secondary sources. A lifted one has no kind."""
    if name.endswith("解除") or (code == "10" and not name):
        return ""
    kinds = [kind for kind in vocabulary.kinds().values() if kind.phenomenon.notation == "flood"]
    named = [kind for kind in kinds if _plain(name).startswith(_plain(kind.label["ja"]))]
    if found := named or [kind for kind in kinds if re.fullmatch(f"{kind.alert_level}[0-9]", code)]:
        return found[0].code
    raise _Unusable(f"{name[:50]!r} ({code[:10]!r}) is not a kind of flood warning")


def _gauges(root: Element) -> Iterator[GaugeReport]:
    names: dict[str, str] = {}
    levels: dict[str, list[WaterLevel]] = {}
    readings: dict[str, list[WaterLevel]] = {}
    for part in _all(root, "Body", "AdditionalInfo", "FloodForecastAddition", "HydrometricStationPart"):
        code = _text(part, "Area", "Code")
        names[code] = _text(part, "Area", "Name")
        levels.setdefault(code, []).extend(
            WaterLevel(each.get("type", ""), _number(each), each.get("unit", ""))
            for each in _all(part, "Criteria", "*")
        )
    for series in _all(root, "Body", "MeteorologicalInfos", "TimeSeriesInfo"):
        times = {
            each.get("timeId"): (_text(each, "Name"), _time(_text(each, "DateTime")))
            for each in _all(series, "TimeDefines", "TimeDefine")
        }
        for item in (item for item in _all(series, "Item") if _all(item, "Station")):
            code = _text(item, "Station", "Code")
            names.setdefault(code, _text(item, "Station", "Name"))
            for each in _all(item, "Kind", "Property", "*", "*"):
                if unit := each.get("unit"):
                    name, time = times.get(each.get("refID"), ("", None))
                    readings.setdefault(code, []).append(WaterLevel(name, _number(each), unit, time))
    for code, name in names.items():
        yield GaugeReport(code, name, tuple(levels.get(code, ())), tuple(readings.get(code, ())))


def _field(holder: Any, key: str, shape: type[_T], default: _T | None = None) -> _T:
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if not isinstance(value, shape):
        raise _Unusable(f"not a warning bulletin: {key!r} is missing or has the wrong type; {_EXPECTED}")
    return value


def _from_json(document: Any) -> list[Bulletin]:
    reports = document if isinstance(document, list) else [document]
    if not reports:
        raise _Unusable("the list holds no bulletin")
    read = [_json_bulletin(report) for report in reports]
    # A correction has the time of issue of the report that it corrects, and was sent later.
    sent = [_time(_field(each, "controlDatetime", str, "") or each["reportDatetime"]) for each in reports]
    taken: dict[tuple[str, Mode], set[str]] = {}
    withdrawn = set()
    kept = {}
    for at in sorted(range(len(read)), key=lambda at: (read[at][0].issued, sent[at], at), reverse=True):
        bulletin, areas = read[at]
        series = (bulletin.title, bulletin.mode)
        later = taken.setdefault(series, set())
        own = set() if (series, bulletin.office) in withdrawn else areas - later
        warnings = tuple(warning for warning in bulletin.warnings if warning.area in own)
        kept[at] = replace(bulletin, warnings=warnings, superseded=bool(areas) and not own)
        later |= areas
        if bulletin.cancelled:
            withdrawn.add((series, bulletin.office))
    return [kept[at] for at in sorted(kept)]


def _json_kind(area: str, kind: Any) -> InForce:
    code, name, status = (_field(kind, key, str, "") for key in ("code", "name", "status"))
    levels = (
        _level(
            _field(local, "areaName", str, "") or _field(local, "name", str, ""),
            _field(local, "code", str, ""),
        )
        for each in _field(kind, "properties", list, [])
        for local in _field(_field(each, "significancyPart", dict, {}), "locals", list, [])
    )
    return InForce(area, "", code, name, status, tuple(levels))


def _json_bulletin(report: Any) -> tuple[Bulletin, set[str]]:
    """With the areas that it speaks of, whether or not they have a warning."""
    if isinstance(report, dict) and "areaTypes" in report:
        raise _Unusable(f"a bulletin in the format from before the 2026 system: {_EXPECTED}")
    kind = _field(report, "dataTypeCode", str)
    if not _TYPES.fullmatch(kind):
        raise _Unusable(f"{kind[:50]!r} is not a warning bulletin of the 2026 system: {_EXPECTED}")
    cancelled = _field(report, "infoType", str, "") == _CANCELLED
    warnings, areas = [], set()
    for item in () if cancelled else _field(_field(report, "warning", dict), "class20Items", list):
        areas.add(area := _field(item, "areaCode", str))
        warnings += _in_force(area, [_json_kind(area, each) for each in _field(item, "kinds", list)])
    bulletin = Bulletin(
        title=kind,
        office=_field(report, "publishingOffice", str, ""),
        issued=_time(_field(report, "reportDatetime", str)),
        mode=_mode(_field(report, "controlStatus", str, "通常")),
        cancelled=cancelled,
        warnings=tuple(warnings),
    )
    return bulletin, areas
