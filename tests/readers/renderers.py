"""Lays a table out as JMA does, and renders it as CSV, HTML, xlsx and PDF. For tests and benchmarks."""

import csv
import html
import io
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.worksheet.pagebreak import Break

from kijun import vocabulary
from kijun.model.tables import Criterion, Table

TITLE = "特別警報の指標及び危険警報・警報・注意報発表基準一覧表"
COLUMNS = 5
FONT = "Noto Sans CJK JP"
MARK = re.compile(r" (\*\d+)")


@dataclass
class Cell:
    row: int
    column: int
    text: str
    height: int = 1
    width: int = 1


def lines_above(table: Table) -> list[str]:
    day = table.as_of
    return [TITLE, f"令和{day.year - 2018}年{day.month}月{day.day}日現在", f"発表官署 {table.office}"]


def lines_below(table: Table) -> list[str]:
    return [f"*{note.mark} {note.text}" for note in table.footnotes]


def lay_out(table: Table) -> list[Cell]:
    """The merged cells of five columns: tier, row name, basis, zone and value."""
    heading = table.heading
    cells = [Cell(0, 0, heading.area, height=3)]
    levels = {
        "府県予報区": heading.region,
        "一次細分区域": heading.subdivision,
        "市町村等をまとめた地域": heading.group,
    }
    for row, (label, name) in enumerate(levels.items()):
        cells += [Cell(row, 1, label), Cell(row, 2, name, width=3)]
    floods = [criterion for criterion in table.criteria if criterion.kind.startswith("VXKO")]
    rows = _rows([criterion for criterion in table.criteria if criterion not in floods])
    for column in range(3):
        top = 3
        for labels, group in groupby(rows, key=lambda row: row[: column + 1]):
            height = len(list(group))
            if labels[-1]:
                cells.append(Cell(top, column, labels[-1], height=height))
            top += height
    for row, (_, _, basis, zone, value) in enumerate(rows, 3):
        column = 4 if zone else 3 if basis else 2
        cells += [Cell(row, 3, zone)] * bool(zone) + [Cell(row, column, value, width=COLUMNS - column)]
    if floods:
        label, _, value = floods[0].source_text.rpartition("\n")
        cells += [Cell(len(rows) + 3, 0, label, width=3), Cell(len(rows) + 3, 3, value, width=2)]
    return sorted(cells, key=lambda cell: (cell.row, cell.column))


def _rows(criteria: list[Criterion]) -> list[tuple[str, ...]]:
    rows = []
    for (_, zone), group in groupby(criteria, key=lambda criterion: (criterion.line, criterion.zone)):
        first, *others = group
        kinds = [vocabulary.kinds()[criterion.kind] for criterion in (first, *others)]
        marks = "".join(f" *{mark}" for mark in first.footnotes if f"*{mark}" not in first.source_text)
        name = "・".join(kind.row for kind in kinds)
        name, basis = (name, first.basis + marks) if first.basis else (name + marks, "")
        labels, text = (kinds[0].tier.label["ja"], name, basis), first.source_text
        if zone and text.startswith(zone):  # The zones share a cell.
            zone = ""
            if rows and rows[-1][:4] == (*labels, ""):
                text = f"{rows.pop()[4]}\n{text}"
        rows.append((*labels, zone, text))
    return rows


def to_csv(tables: Sequence[Table], separator: str = ",", fill: bool = False) -> str:
    """As a spreadsheet saves it or, with `fill`, with a merged cell's text in every cell that it covers."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator, lineterminator="\n")
    for table in tables:
        cells = lay_out(table)
        grid = [[""] * COLUMNS for _ in range(cells[-1].row + 1)]
        for cell in cells:
            for row in range(cell.height if fill else 1):
                for column in range(cell.width if fill else 1):
                    grid[cell.row + row][cell.column + column] = cell.text
        above, below = ([[line] + [""] * 4 for line in lines(table)] for lines in (lines_above, lines_below))
        writer.writerows(above + grid + below)
    return out.getvalue()


def to_html(tables: Sequence[Table], style: str = "") -> str:
    """`style` is more CSS. A blank cell is struck through with a diagonal."""
    parts = [
        f'<!doctype html><html lang="ja"><meta charset="utf-8"><title>{TITLE}</title><style>'
        f"body {{font: 7pt/1.3 '{FONT}'}} p {{margin: 2pt 0}} table {{border-collapse: collapse; width: 100%}}"
        "td {border: 1px solid; padding: 1pt 3pt; position: relative} section + section {break-before: page}"
        f"svg {{position: absolute; inset: 0; width: 100%; height: 100%}} {style}</style>"
    ]
    for table in tables:
        parts += ["<section>", *(f"<p>{_html_text(line)}</p>" for line in lines_above(table)), "<table>"]
        for _, cells in groupby(lay_out(table), key=lambda cell: cell.row):
            parts.append(f"<tr>{''.join(map(_html_cell, cells))}</tr>")
        parts += ["</table>", *(f"<p>{_html_text(line)}</p>" for line in lines_below(table)), "</section>"]
    return "\n".join([*parts, "</html>\n"])


def _html_cell(cell: Cell) -> str:
    text = _html_text(cell.text) or '<svg><line x1="0" y1="0" x2="100%" y2="100%" stroke="black"/></svg>'
    if _is_tier(cell):
        text = f'<span class="tier">{text}</span>'
    return f'<td rowspan="{cell.height}" colspan="{cell.width}">{text}</td>'


def _html_text(text: str) -> str:
    return MARK.sub(r"<sup>\1</sup>", html.escape(text)).replace("\n", "<br>")


def _is_tier(cell: Cell) -> bool:
    return cell.column == 0 and cell.row > 2 and cell.width == 1


def to_workbook(
    tables: Sequence[Table],
    *,
    value_width: int = 44,
    vertical_tiers: bool = False,
    breaks: Sequence[int] = (),
) -> Workbook:
    """A sheet for each table, printed one page wide. `breaks` are the rows that end a page."""
    book = Workbook()
    book.remove(book.active)
    for table in tables:
        sheet = book.create_sheet(table.heading.area)
        widths = (10, 24, 22, 9, value_width)
        for letter, width in zip("ABCDE", widths, strict=True):
            sheet.column_dimensions[letter].width = width
        cells = lay_out(table)
        for row, line in [
            *enumerate(lines_above(table), 1),
            *enumerate(lines_below(table), cells[-1].row + 6),
        ]:
            sheet.cell(row, 1, line).font = Font(name=FONT, size=9)
        for cell in cells:
            _write_cell(sheet, cell, sum(widths[cell.column : cell.column + cell.width]), vertical_tiers)
        sheet.sheet_properties.pageSetUpPr.fitToPage = not breaks
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.scale = 7000 // max(sum(widths) + 10, 100)
        for row in breaks:
            sheet.row_breaks.append(Break(id=row))
        sheet.oddFooter.center.text = "&P / &N"
    return book


def _write_cell(sheet, cell: Cell, width: int, vertical_tiers: bool) -> None:
    row, column = cell.row + 4, cell.column + 1
    runs = [
        TextBlock(InlineFont(rFont=FONT, sz=9, vertAlign="superscript" if index % 2 else None), run)
        for index, run in enumerate(MARK.split(cell.text))
        if run
    ]
    target = sheet.cell(row, column, CellRichText(runs) if len(runs) > 1 else cell.text or None)
    thin = Side("thin")
    target.font = Font(name=FONT, size=9)
    target.border = Border(thin, thin, thin, thin, diagonal=thin, diagonalDown=not cell.text)
    stacked = vertical_tiers and _is_tier(cell)
    target.alignment = Alignment(wrap_text=True, vertical="center", text_rotation=255 if stacked else 0)
    if cell.height * cell.width > 1:
        sheet.merge_cells(None, row, column, row + cell.height - 1, column + cell.width - 1)
    if cell.height == 1:
        # No spreadsheet fits a row's height to a merged cell.
        lines = sum(len(line) * 2 // width + 1 for line in cell.text.split("\n"))
        sheet.row_dimensions[row].height = max(sheet.row_dimensions[row].height or 0, 14 * lines + 3)


def find_libreoffice() -> str | None:
    return shutil.which("soffice") or shutil.which("libreoffice")


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


def pdfs_by_libreoffice(workbooks: Sequence[Path]) -> list[Path]:
    """Prints each workbook to a PDF in the first one's folder."""
    folder = workbooks[0].parent
    with tempfile.TemporaryDirectory() as profile:
        options = [f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--convert-to", "pdf"]
        command = [find_libreoffice(), *options, "--outdir", folder, *workbooks]
        subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [folder / f"{workbook.stem}.pdf" for workbook in workbooks]


def pdf_by_chromium(page: Path, *, page_headers: bool = False) -> Path:
    """Prints an HTML file to a PDF beside it, with or without the date, title and address on each page."""
    pdf = page.with_suffix(".pdf")
    options = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    options += ["--disable-background-networking", "--disable-component-update"]
    options += [] if page_headers else ["--no-pdf-header-footer"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--no-sandbox")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [find_chromium(), *options, f"--user-data-dir={profile}", f"--print-to-pdf={pdf}"]
        subprocess.run([*command, page.resolve().as_uri()], check=True, capture_output=True, timeout=600)
    return pdf
