"""Reads JMA's bulletins of the 2026 system: XML (VPWW55 to VPWW61, and VXKO) and the `r8` JSON.

A bulletin says which warnings are in force, and `kijun explain` sets the criteria beside them. This module
reads its structure: the areas and their warnings. `bulletin_values` reads the values that come with each.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from kijun import vocabulary
from kijun.errors import InputError, Refusal, reading
from kijun.model.bulletins import (
    Bulletin,
    Detail,
    Flood,
    InForce,
    Mode,
)
from kijun.model.dates import FIRST_YEAR
from kijun.readers.bulletin_values import (
    find_all,
    find_text,
    japan_time,
    plain,
    read_flood_details,
    read_gauges,
    read_kind,
    read_rainfall,
    without_repeats,
    zone_level,
)

MAX_BYTES = 16 * 2**20

_ROOT = "{http://xml.kishou.go.jp/jmaxml1/}Report"
_TITLE = "気象警報・注意報(R06)"
_FLOOD = "指定河川洪水予報"
_BY_AREA = "気象警報・注意報(市町村等)"
_TYPES = re.compile("VPWW(5[5-9]|6[01])")
_NOT_IN_FORCE = ("解除", "なし")
_CANCELLED = "取消"
_EXPECTED = "expected XML of VPWW55 to VPWW61 or of VXKO, or the r8 JSON"

_MODES = {"通常": Mode.NORMAL, "訓練": Mode.DRILL, "試験": Mode.TEST}

_T = TypeVar("_T")


def read_bulletins(path: Path) -> list[Bulletin]:
    """Reads an XML file's one bulletin, or a JSON file's one for each phenomenon. Raises InputError."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(str(path), f"larger than {MAX_BYTES // 2**20} MB, the limit for a bulletin")
    with reading(path):
        return _parse(data)


def _parse(data: bytes) -> list[Bulletin]:
    # Byte order marks, and the zero bytes of UTF-16, may come before the first character.
    start = data.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1]
    try:
        if start == b"<":
            return [_from_xml(ElementTree.fromstring(data, forbid_dtd=True))]
        if start in (b"[", b"{"):
            return _from_json(json.loads(data))
        raise Refusal(f"not a warning bulletin: {_EXPECTED}" if start else "the file is empty")
    except DefusedXmlException:
        raise Refusal("has a DTD or entities, which no JMA bulletin has; not read") from None
    except ParseError as error:
        raise Refusal(f"damaged or cut-off XML ({error})", error.position[0]) from None
    except json.JSONDecodeError as error:
        raise Refusal(f"damaged or cut-off JSON ({error.msg})", error.lineno) from None
    except RecursionError:
        raise Refusal("nested too deeply to be a bulletin") from None
    except (ValueError, LookupError) as error:
        raise Refusal(f"cannot be decoded ({str(error)[:100]})") from None


def _mode(word: str) -> Mode:
    if word not in _MODES:
        raise Refusal(f"the bulletin's status, {word[:50]!r}, is none of {', '.join(_MODES)}")
    return _MODES[word]


def _area_code(text: str) -> str:
    if not re.fullmatch("[0-9]{7}", text):
        raise Refusal(f"{text[:50]!r} is not the seven-digit code of a warning area")
    return text


def _in_force(area: str, kinds: list[InForce]) -> list[InForce]:
    """Returns the warnings that are in force. A lifted one keeps its code, so only its status shows it."""
    _area_code(area)
    if not kinds or not all(kind.status for kind in kinds):
        raise Refusal(f"the area {area} has no status, so it is not clear what is in force")
    return [kind for kind in kinds if not kind.status.endswith(_NOT_IN_FORCE) and kind.code != "00"]


def _from_xml(root: Element) -> Bulletin:
    if root.tag != _ROOT:
        raise Refusal(f"not a JMA bulletin: {_EXPECTED}")
    kind = find_text(root, "Control", "Title")
    if not plain(kind).startswith((_TITLE, _FLOOD)):
        raise Refusal(f"{kind[:50]!r} is not a warning bulletin of the 2026 system: {_EXPECTED}")
    bulletin = Bulletin(
        title=find_text(root, "Head", "Title") or kind,
        office=find_text(root, "Control", "PublishingOffice"),
        issued=japan_time(find_text(root, "Head", "ReportDateTime")),
        mode=_mode(find_text(root, "Control", "Status")),
        cancelled=find_text(root, "Head", "InfoType") == _CANCELLED,
        warnings=(),
        headline=" ".join(find_text(root, "Head", "Headline", "Text").split()),
    )
    if bulletin.cancelled:
        return bulletin
    if kind.startswith(_FLOOD):
        return _with_flood(bulletin, root)
    parts = [part for part in find_all(root, "Body", "Warning") if plain(part.get("type", "")) == _BY_AREA]
    if not parts:
        raise Refusal(f"the bulletin has no list by warning area ({_BY_AREA})")
    warnings = []
    for item in (item for part in parts for item in find_all(part, "Item")):
        area, name = find_text(item, "Area", "Code"), find_text(item, "Area", "Name")
        warnings += _in_force(area, [read_kind(area, name, each) for each in find_all(item, "Kind")])
    return replace(bulletin, warnings=tuple(warnings))


def _with_flood(bulletin: Bulletin, root: Element) -> Bulletin:
    """Adds what a flood bulletin says: its river, its gauges, and a warning for each town named."""
    headlines = find_all(root, "Head", "Headline", "Information")
    items = [
        item for each in headlines if "予報区域" in each.get("type", "") for item in find_all(each, "Item")
    ]
    if len(items) != 1:
        raise Refusal("the flood bulletin does not name one forecast district (予報区域)")
    name = find_text(items[0], "Kind", "Name")
    if "レベル" not in name and bulletin.issued.year < FIRST_YEAR:
        raise Refusal(f"{name[:50]!r} is not a flood bulletin of the 2026 system")
    code = _flood_kind(name, find_text(items[0], "Kind", "Code"))
    district = (find_text(items[0], "Areas", "Area", field) for field in ("Code", "Name"))
    towns = {
        _area_code(find_text(town, "CityCode")): find_text(town, "City")
        for town in find_all(root, "Body", "Warning", "Item", "Areas", "Area")
        if find_text(town, "CityCode")
    }
    status = find_text(root, "Head", "InfoType")
    warnings = tuple(InForce(town, city, code, name, status) for town, city in towns.items() if code)
    flood = Flood(
        next(district),
        next(district),
        code,
        name,
        tuple(read_gauges(root)),
        tuple(read_rainfall(root)),
        without_repeats([*read_flood_details(root)]),
    )
    return replace(bulletin, warnings=warnings, flood=flood)


def _flood_kind(name: str, code: str) -> str:
    """Returns the code of a flood warning's kind, or "" if the warning is lifted.

    The name is trusted before the code, since we know the codes only from secondary sources.
    """
    if name.endswith("解除") or (code == "10" and not name):
        return ""
    kinds = [kind for kind in vocabulary.kinds().values() if kind.phenomenon.notation == "flood"]
    named = [kind for kind in kinds if plain(name).startswith(plain(kind.label["ja"]))]
    if found := named or [kind for kind in kinds if re.fullmatch(f"{kind.alert_level}[0-9]", code)]:
        return found[0].code
    raise Refusal(f"{name[:50]!r} ({code[:10]!r}) is not a kind of flood warning")


def _field(holder: Any, key: str, shape: type[_T], default: _T | None = None) -> _T:
    """Returns `holder[key]`, or `default` if it is absent. Refuses a value that is not of type `shape`."""
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if not isinstance(value, shape):
        raise Refusal(f"not a warning bulletin: {key!r} is missing or has the wrong type; {_EXPECTED}")
    return value


def _from_json(document: Any) -> list[Bulletin]:
    """Reads a list of reports, in which a later report replaces an earlier one area by area.

    The reports are visited from the newest to the oldest. Each keeps only the areas that no newer report of
    the same type has covered, and none at all if its office has since cancelled that type.
    """
    reports = document if isinstance(document, list) else [document]
    if not reports:
        raise Refusal("the list holds no bulletin")
    read = [_json_bulletin(report) for report in reports]
    # A correction has the time of issue of the report that it corrects, and was sent later.
    sent = [
        japan_time(_field(each, "controlDatetime", str, "") or each["reportDatetime"]) for each in reports
    ]
    covered: dict[tuple[str, Mode], set[str]] = {}
    withdrawn = set()
    kept = {}
    for at in sorted(range(len(read)), key=lambda at: (read[at][0].issued, sent[at], at), reverse=True):
        bulletin, areas = read[at]
        series = (bulletin.title, bulletin.mode)
        later = covered.setdefault(series, set())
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
        zone_level(
            _field(local, "areaName", str, "") or _field(local, "name", str, ""),
            _field(local, "code", str, ""),
        )
        for each in _field(kind, "properties", list, [])
        for local in _field(_field(each, "significancyPart", dict, {}), "locals", list, [])
    )
    return InForce(area, "", code, name, status, tuple(levels), details=_json_details(kind))


def _json_details(kind: dict[str, Any]) -> tuple[Detail, ...]:
    """All that a kind says besides its levels. No real file with values is known, so they are only quoted."""
    details = [Detail(" ".join(_json_words(kind.get("additions"))))]
    for subject in _field(kind, "properties", list, []):
        label = _field(subject, "type", str, "")
        for local in _field(_field(subject, "significancyPart", dict, {}), "locals", list, []):
            zone = _field(local, "areaName", str, "") or _field(local, "name", str, "")
            details.append(Detail(" ".join(_json_words(local.get("additions"))), label, zone))
        parts = [part for key, part in subject.items() if key not in ("type", "significancyPart")]
        details += (Detail(" ".join(_json_words(part)), label) for part in parts)
    return without_repeats(details)


def _json_words(value: Any) -> Iterator[str]:
    """The words of any JSON value, with each plain value of an object as key=value."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _json_words(each) if isinstance(each, dict | list) else [f"{key}={each}"]
    elif isinstance(value, list):
        for each in value:
            yield from _json_words(each)
    elif value is not None:
        yield from str(value).split()


def _json_bulletin(report: Any) -> tuple[Bulletin, set[str]]:
    """Returns a report's bulletin, and every area that it covers, with or without a warning."""
    if isinstance(report, dict) and "areaTypes" in report:
        raise Refusal(f"a bulletin in the format from before the 2026 system: {_EXPECTED}")
    kind = _field(report, "dataTypeCode", str)
    if not _TYPES.fullmatch(kind):
        raise Refusal(f"{kind[:50]!r} is not a warning bulletin of the 2026 system: {_EXPECTED}")
    cancelled = _field(report, "infoType", str, "") == _CANCELLED
    warnings, areas = [], set()
    for item in () if cancelled else _field(_field(report, "warning", dict), "class20Items", list):
        areas.add(area := _field(item, "areaCode", str))
        warnings += _in_force(area, [_json_kind(area, each) for each in _field(item, "kinds", list)])
    bulletin = Bulletin(
        title=kind,
        office=_field(report, "publishingOffice", str, ""),
        issued=japan_time(_field(report, "reportDatetime", str)),
        mode=_mode(_field(report, "controlStatus", str, "通常")),
        cancelled=cancelled,
        warnings=tuple(warnings),
        headline=" ".join(_json_words(report.get("headlineText"))),
    )
    return bulletin, areas
