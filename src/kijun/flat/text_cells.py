"""Writes a text into a cell of a workbook, so that it is read back as that same text."""

from typing import Any

# Excel's own limit on the characters in one cell.
LONGEST_CELL = 32_767


def write_text_cell(sheet: Any, row: int, column: int, text: str, cell_format: Any) -> None:
    """Writes to an XlsxWriter worksheet. The text is never taken for a formula, a link or markup."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup. Given in pieces, it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
    else:
        sheet.write_string(row, column, text, cell_format)
