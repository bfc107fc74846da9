"""The CSV files as an Excel workbook, in which codes stay text.

It writes SpreadsheetML (ECMA-376) itself: openpyxl is too slow for the country's millions of cells.
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from html import escape
from itertools import islice
from operator import call

from kijun.flat import rows
from kijun.model.areas import Edition
from kijun.rdf.iris import Iris
from kijun.text import spreadsheet_text
from kijun.vocabulary import notices

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_SHEETS = ("thresholds", "not-thresholds", "about")
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_PART_TYPE = MEDIA_TYPE.removesuffix("sheet")
# What XML cannot hold, and text that only looks like the escape for it.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_CELL = 32_767
_WIDTHS = {"kind": 26, "kind_en": 34, "quantity": 24, "source_text": 60, "criterion": 24, "caveat": 60}
# The second cell format is text ("@"), so that a code stays text when it is edited.
_STYLES = (
    f"<styleSheet {_MAIN}><fonts><font/></fonts>"
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    "</fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
    '<cellXfs><xf xfId="0"/><xf xfId="0" numFmtId="49" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def area_workbook(edition: Edition, iris: Iris) -> bytes:
    return workbook(
        rows.header() + rows.threshold_rows(edition, iris),
        rows.header(rows.OTHER_COLUMNS) + rows.other_rows(edition, iris),
    )


def workbook(thresholds: bytes, others: bytes) -> bytes:
    """From the two whole CSV files. The same files give the same bytes."""
    strings: dict[str, int] = {}
    about = dict.fromkeys(("column", "source_text"), rows.CsvColumn("string", ""))
    parts: dict[str, Iterable[str]] = {
        **{name: [text] for name, text in _package().items()},
        "xl/worksheets/sheet1.xml": _sheet(_read(thresholds), rows.COLUMNS, strings),
        "xl/worksheets/sheet2.xml": _sheet(_read(others), rows.OTHER_COLUMNS, strings),
        "xl/worksheets/sheet3.xml": _sheet(_about(), about, strings),
        "xl/sharedStrings.xml": _shared(strings),
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, pieces in parts.items():
            # A ZipInfo made by hand has a fixed date.
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            text = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + "".join(pieces)
            archive.writestr(member, text, zipfile.ZIP_DEFLATED, compresslevel=2)
    return file.getvalue()


def _read(table: bytes) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), len(table)))
    return csv.reader(io.TextIOWrapper(io.BytesIO(table), "utf-8-sig", newline=""))


def _about() -> Iterator[list[str]]:
    yield ["column", "description"]
    yield from (["", text] for texts in (notices.DISCLAIMER, notices.CREDIT) for text in texts.values())
    yield ["", notices.JMA_INDEX]
    yield from ([name, column.description] for name, column in (rows.COLUMNS | rows.OTHER_COLUMNS).items())


def _sheet(
    lines: Iterator[Sequence[str]], columns: Mapping[str, rows.CsvColumn], strings: dict[str, int]
) -> Iterator[str]:
    """Cells without addresses follow one another, so equal values are equal XML, which is made once."""
    writers = [cache(partial(_cell, strings, column.datatype)) for column in columns.values()]
    body = ["".join(_cell(strings, "string", name) for line in islice(lines, 1) for name in line)]
    body += ("".join(map(call, writers, line)) for line in lines)
    first, last = divmod(len(columns) - 1, 26)
    extent = f"A1:{chr(64 + first) * bool(first)}{chr(65 + last)}{len(body)}"
    yield f'<worksheet {_MAIN}><dimension ref="{extent}"/><sheetViews><sheetView workbookViewId="0">'
    yield '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    yield "</sheetView></sheetViews><cols>"
    for place, name in enumerate(columns, 1):
        width = _WIDTHS.get(name, max(14, len(name) + 4))
        yield f'<col min="{place}" max="{place}" width="{width}" customWidth="1"/>'
    yield "</cols><sheetData>"
    yield from (f'<row r="{place}">{cells}</row>' for place, cells in enumerate(body, 1))
    yield f'</sheetData><autoFilter ref="{extent}"/></worksheet>'


def _cell(strings: dict[str, int], datatype: str, text: str) -> str:
    if not text:
        return "<c/>"
    if datatype == "boolean":
        return f'<c t="b"><v>{int(text == "true")}</v></c>'
    if datatype in ("integer", "decimal"):
        return f"<c><v>{text}</v></c>"
    # A workbook's text is never a formula, so it needs none of the CSV's protective quotes.
    text = text[1:] if spreadsheet_text(text[1:]) == text else text
    return f'<c s="1" t="s"><v>{strings.setdefault(text, len(strings))}</v></c>'


def _shared(strings: Iterable[str]) -> Iterator[str]:
    yield f"<sst {_MAIN}>"
    for text in strings:
        fitting = text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
        written = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(fitting, quote=False))
        yield f'<si><t xml:space="preserve">{written}</t></si>'
    yield "</sst>"


def _package() -> dict[str, str]:
    """The parts that are the same in every workbook."""
    kinds = {f"worksheets/sheet{place}.xml": "worksheet" for place in range(1, len(_SHEETS) + 1)}
    kinds |= {"sharedStrings.xml": "sharedStrings", "styles.xml": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_PART_TYPE}{kind}+xml"/>'
        for part, kind in (kinds | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(
        f'<sheet name="{name}" sheetId="{place}" r:id="r{place}"/>' for place, name in enumerate(_SHEETS, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(kinds),
        "xl/styles.xml": _STYLES,
    }


def _relationships(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="r{place}" Type="{_RELATIONS}/{kind}" Target="{part}"/>'
        for place, (part, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'
