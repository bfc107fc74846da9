"""Reads JMA's warning bulletins of the 2026 system: XML (VPWW55 to VPWW61) and the `r8` JSON."""

import json
import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from kijun.errors import InputError

MAX_BYTES = 16 * 2**20
JST = timezone(timedelta(hours=9))

_ROOT = "{http://xml.kishou.go.jp/jmaxml1/}Report"
_TITLE = "気象警報・注意報(R06)"
_BY_AREA = "気象警報・注意報(市町村等)"
_TYPES = re.compile("VPWW(5[5-9]|6[01])")
_NOT_IN_FORCE = ("解除", "なし")
_CANCELLED = "取消"
_EXPECTED = "expected XML of VPWW55 to VPWW61, or the r8 JSON"

_T = TypeVar("_T")


class Mode(StrEnum):
    """Whether a bulletin is meant (通常), a drill (訓練) or a test (試験)."""

    NORMAL = "normal"
    DRILL = "drill"
    TEST = "test"


_MODES = {"通常": Mode.NORMAL, "訓練": Mode.DRILL, "試験": Mode.TEST}


@dataclass(frozen=True)
class InForce:
    """One warning in force in one area. `status` is JMA's word (発表, 継続, 警報から注意報).

    The JSON has no names, and a kind may come without a code.
    """

    area: str
    area_name: str
    code: str
    name: str
    status: str


@dataclass(frozen=True)
class Bulletin:
    """`issued` is in Japan's time. A `cancelled` bulletin withdraws an earlier one, and has no warnings."""

    title: str
    office: str
    issued: datetime
    mode: Mode
    cancelled: bool
    warnings: tuple[InForce, ...]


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
        raise _Unusable(f"the time of issue, {text[:50]!r}, is not a date and time") from None


def _mode(word: str) -> Mode:
    if word not in _MODES:
        raise _Unusable(f"the bulletin's status, {word[:50]!r}, is none of {', '.join(_MODES)}")
    return _MODES[word]


def _in_force(area: str, area_name: str, kinds: list[tuple[str, str, str]]) -> list[InForce]:
    """Kinds are (code, name, status). A lifted warning keeps its code, so the status decides."""
    if not re.fullmatch("[0-9]{7}", area):
        raise _Unusable(f"{area[:50]!r} is not the seven-digit code of a warning area")
    if not kinds or not all(status for _, _, status in kinds):
        raise _Unusable(f"the area {area} has no status, so it is not clear what is in force")
    return [
        InForce(area, area_name, code, name, status)
        for code, name, status in kinds
        if not status.endswith(_NOT_IN_FORCE) and code != "00"
    ]


def _text(element: Element, *path: str) -> str:
    return element.findtext("/".join(f"{{*}}{name}" for name in path), "").strip()


def _from_xml(root: Element) -> Bulletin:
    if root.tag != _ROOT:
        raise _Unusable(f"not a JMA bulletin: {_EXPECTED}")
    kind = _text(root, "Control", "Title")
    if not _plain(kind).startswith(_TITLE):
        raise _Unusable(f"{kind[:50]!r} is not a warning bulletin of the 2026 system: {_EXPECTED}")
    cancelled = _text(root, "Head", "InfoType") == _CANCELLED
    parts = [part for part in root.findall("{*}Body/{*}Warning") if _plain(part.get("type", "")) == _BY_AREA]
    if not parts and not cancelled:
        raise _Unusable(f"the bulletin has no list by warning area ({_BY_AREA})")
    warnings = []
    for item in () if cancelled else (item for part in parts for item in part.findall("{*}Item")):
        kinds = [
            (_text(each, "Code"), _text(each, "Name"), _text(each, "Status"))
            for each in item.findall("{*}Kind")
        ]
        warnings += _in_force(_text(item, "Area", "Code"), _text(item, "Area", "Name"), kinds)
    return Bulletin(
        title=_text(root, "Head", "Title") or kind,
        office=_text(root, "Control", "PublishingOffice"),
        issued=_time(_text(root, "Head", "ReportDateTime")),
        mode=_mode(_text(root, "Control", "Status")),
        cancelled=cancelled,
        warnings=tuple(warnings),
    )


def _field(holder: Any, key: str, shape: type[_T], default: _T | None = None) -> _T:
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if not isinstance(value, shape):
        raise _Unusable(f"not a warning bulletin: {key!r} is missing or has the wrong type; {_EXPECTED}")
    return value


def _from_json(document: Any) -> list[Bulletin]:
    reports = document if isinstance(document, list) else [document]
    if not reports:
        raise _Unusable("the list holds no bulletin")
    return [_json_bulletin(report) for report in reports]


def _json_bulletin(report: Any) -> Bulletin:
    if isinstance(report, dict) and "areaTypes" in report:
        raise _Unusable(f"a bulletin in the format from before the 2026 system: {_EXPECTED}")
    kind = _field(report, "dataTypeCode", str)
    if not _TYPES.fullmatch(kind):
        raise _Unusable(f"{kind[:50]!r} is not a warning bulletin of the 2026 system: {_EXPECTED}")
    cancelled = _field(report, "infoType", str, "") == _CANCELLED
    warnings = []
    for item in () if cancelled else _field(_field(report, "warning", dict), "class20Items", list):
        kinds = [
            (_field(each, "code", str, ""), _field(each, "name", str, ""), _field(each, "status", str, ""))
            for each in _field(item, "kinds", list)
        ]
        warnings += _in_force(_field(item, "areaCode", str), "", kinds)
    return Bulletin(
        title=kind,
        office=_field(report, "publishingOffice", str, ""),
        issued=_time(_field(report, "reportDatetime", str)),
        mode=_mode(_field(report, "controlStatus", str, "通常")),
        cancelled=cancelled,
        warnings=tuple(warnings),
    )
