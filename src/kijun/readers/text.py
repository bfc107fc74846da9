"""Reads criteria tables in text: Markdown, and cells separated by tabs, commas, semicolons or bars.

This is what people get by copying a table out of a browser or a PDF. Unlike a CSV file, such a text mixes
rows with lines of prose and may change its style halfway, so it is not read by `data_sheets`.
"""

import csv
import html
import io
import re
from collections.abc import Iterator

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.sheets import Sheet, make_row, over_limit

# The character after the table's first label shows what separates the cells.
_FIRST_ROW = re.compile(r"府\s*県\s*予\s*報\s*区[^\t|,;]{0,40}([\t|,;])")
# The line under a Markdown table's header, such as |---|:--:|.
_RULE = re.compile(r"^[ |]*+:?-++:? *+\|[ |:-]*+$", re.MULTILINE)
_BAR = re.compile(r"(?<!\\)\|")
_ENTITY = re.compile(r"&#?\w{1,8};")


def read_text(text: str) -> Sheet:
    """Returns each line that is not empty as a row. Markdown and tab-separated tables may share a file."""
    if text.count("\n") > limits.ROWS:
        raise over_limit("the file", limits.ROWS, "rows")
    separator = _separator(text)
    rule = _RULE.search(text) if separator == "|" else None
    markdown = rule is not None
    # Markdown may leave out the bars at the ends of a row, and its rule shows whether it does.
    framed = rule is None or rule[0].lstrip().startswith("|")
    width = len(rule[0].strip(" |").split("|")) if rule else limits.COLUMNS
    rows = []
    for line, cells in _records(text, "\t" if markdown else separator):
        first = cells[0].strip() if cells else ""
        starts_with_bar = first.startswith("|") and separator in "\t|"
        if starts_with_bar or (markdown and "|" in first):
            cells = _markdown_cells(" ".join(cells).strip(), line, framed, width)
        elif len(cells) == 1:
            cells = [first.lstrip("#")]  # The line may be a Markdown heading.
        row = make_row(line, map(_without_entities, cells))
        if any(row.cells):
            rows.append(row)
    if rows and not text.endswith("\n"):
        rows[-1] = rows[-1]._replace(unterminated=True)
    return rows


def _without_entities(cell: str) -> str:
    """Replaces &amp; and the like. `html.unescape` alone would also replace those with no semicolon."""
    if "&" not in cell:
        return cell
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), cell)


def _separator(text: str) -> str:
    found = _FIRST_ROW.search(text)
    return found[1] if found else max("\t|,;", key=text.count)


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each row's cells, with the line on which the row starts."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_rows(cell, separator) for cell in cells):
                raise Refusal('a quotation mark (") opens a cell that takes in the rows below it', line)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise over_limit("a cell or line", limits.CELL_CHARACTERS, "characters", line) from None
    if separator in ",;" and text.count('"') % 2 and text.rpartition('"')[0].endswith((separator, "\n")):
        raise Refusal("the file is cut off inside a quoted cell", reader.line_num)


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether a quoted cell seems to have swallowed other rows, because its closing quote is missing."""
    return "\n" in cell and (f"\n{separator}" in cell or separator * 2 in cell)


def _markdown_cells(text: str, line: int, framed: bool, width: int) -> list[str]:
    """Splits a row of Markdown. `framed` says that rows start and end with |. The rule has no cells."""
    # A dash among empty cells may be a minus sign.
    if _RULE.fullmatch(text) and not re.search(r"\| *\|", text):
        return []
    if not (framed and text.startswith("|")):
        return _BAR.split(text)
    *cells, after_last_bar = _BAR.split(text)[1:]
    if after_last_bar and len(cells) < width:
        raise Refusal("the row is cut off: it does not end with |", line)
    return [*cells, after_last_bar] if after_last_bar else cells
