"""Reads criteria tables in HTML, with the text around them.

The aim is to read what a browser would show. Styles matter where they change a value's meaning: a superscript
is a footnote mark, and crossed-out or hidden text is no threshold. `read_html` is the way in.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from lxml import etree

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.markup import raised, struck
from kijun.readers.sheets import (
    FIRST_LABEL,
    MergedCell,
    Role,
    Sheet,
    make_row,
    outside_rows,
    over_limit,
    unmerge,
    without_advice,
)

Element = Any

# Elements whose text is not shown in the body of the page.
_OUTSIDE_FLOW = {"title", "script", "style", "template", "noscript", "svg", "rp", "nav"}
# Elements that put something other than text in a cell. They are read as [image] or the like.
_EMBEDDED = {"img", "canvas", "iframe", "object", "embed", "input", "select", "nav", "noscript"}
_ROW_GROUPS = ("thead/tr", "tr|tbody/tr|form/tr", "tfoot/tr")
_TEXT_OUTSIDE_BODY = {
    Role.LABEL: "//title | //nav | //noscript | //template | //@title",
    Role.MARGIN: "//svg//text | //img[not(ancestor::td or ancestor::th)]/@alt | //td/@title | //th/@title"
    " | //td//*[not(self::a)]/@title",
}
_BLOCK = re.compile(
    r"p|div|br|hr|h[1-6]|li|ul|ol|dl|dd|pre|tr|table|caption|section|header|footer|blockquote"
    r"|center|figure|figcaption|article|aside|main|address|details|summary|fieldset|legend|form"
)
# A browser shows what follows these tags, and libxml2 does not.
_END = re.compile(r"</(?:body|html)\s*>", re.IGNORECASE)
_RAISED_STYLE = re.compile(r"vertical-align\s*:\s*(?:super|text-top|top)", re.IGNORECASE)
_STRUCK_STYLE = re.compile(r"line-through", re.IGNORECASE)
_HIDDEN_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_ADDED_TEXT = re.compile(r"""(?<![\w-])content\s*:\s*["']([^"']*[^"'\s])""", re.IGNORECASE)
_STYLES = (_RAISED_STYLE, _STRUCK_STYLE, _HIDDEN_STYLE, _ADDED_TEXT)
_KANA = re.compile(r"[ぁ-ヿ\s]*")
_KEPT_BREAKS = re.compile(r"white-space\s*:\s*(?:pre|break-spaces)", re.IGNORECASE)


def read_html(text: str) -> Sheet:
    """Returns the page's rows. They are numbered through the page, and a line of prose counts as one."""
    lowered = text.lower()
    if lowered.count("<tr") > limits.ROWS:
        raise over_limit("the file", limits.ROWS, "rows")
    if text.count("<") > limits.HTML_TAGS:
        raise over_limit("the file", limits.HTML_TAGS, "tags")
    if lowered.rfind("<table") > lowered.rfind("</table"):
        raise Refusal("the file is cut off: its last <table> is never closed")
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True)
    root = etree.fromstring(_END.sub("", text).encode(), parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise Refusal(f"the HTML is damaged: {without_advice(fatal[0].message)}", fatal[0].line)
    if root is None:
        return []
    rows = _HtmlDocument(root, keep_breaks=bool(_KEPT_BREAKS.search(text))).read()
    if rows and not text.rstrip(" ").endswith((">", "\n")):
        rows[-1] = rows[-1]._replace(unterminated=True)
    for role, path in _TEXT_OUTSIDE_BODY.items():
        for found in root.xpath(path):
            words = found if isinstance(found, str) else "\n".join(found.itertext())
            rows += outside_rows(1, words, role)
    return rows


class _HtmlDocument:
    """Walks a page in reading order, and collects its prose and its tables as rows."""

    def __init__(self, root: Element, keep_breaks: bool) -> None:
        self._root = root
        self._keep_breaks = keep_breaks
        self._styles = _named_styles(root)
        self._rows: Sheet = []
        self._count = 0

    def read(self) -> Sheet:
        prose = ""
        for content in self._contents(self._root, in_cell=False):
            if isinstance(content, str):
                prose += content
            else:
                self._add_prose(
                    prose + "".join(f"\n{self._text(title)}" for title in content.findall("caption"))
                )
                self._add_table(content)
                prose = ""
        self._add_prose(prose)
        return self._rows

    def _add_prose(self, text: str) -> None:
        for line in text.split("\n"):
            if line.strip():
                self._count += 1
                self._rows.append(make_row(self._count, [line]))

    def _add_table(self, table: Element) -> None:
        cells: list[MergedCell] = []
        # A row span ends with its row group.
        for path in _ROW_GROUPS:
            busy_until: dict[int, int] = {}
            group = None
            for row in table.xpath(path):
                if row.getparent() is not group:
                    group, busy_until = row.getparent(), {}
                self._count += 1
                cells += self._cells(row, busy_until)
        self._rows += unmerge(cells)
        self._rows += outside_rows(self._count, "\n".join(_between_cells(table)), Role.MARGIN)

    def _cells(self, row: Element, busy_until: dict[int, int]) -> Iterator[MergedCell]:
        """Yields a row's cells. `busy_until` has, for each column, the first row below a cell from above."""
        column = 0
        is_row_struck = any(_STRUCK_STYLE.search(self._style(each)) for each in (row, *row.iterancestors()))
        for cell in row.iterchildren("td", "th"):
            while busy_until.get(column, 0) > self._count:
                column += 1
            height = self._span(cell, "rowspan", limits.SPAN_ROWS, "rows") or limits.SPAN_ROWS
            width = self._span(cell, "colspan", limits.COLUMNS, "columns") or 1
            if column + width > limits.COLUMNS:
                raise over_limit("the row", limits.COLUMNS, "columns", self._count)
            if height > 1:
                height = 1 + len(list(islice(row.itersiblings("tr"), height - 1)))
                busy_until.update(dict.fromkeys(range(column, column + width), self._count + height))
            style = self._style(cell)
            text = self._text(cell) + _added_text(style)
            is_struck = is_row_struck or _STRUCK_STYLE.search(style)
            yield MergedCell(self._count, column, struck(text) if is_struck else text, height)
            column += width

    def _span(self, cell: Element, attribute: str, limit: int, unit: str) -> int:
        digits = re.match(r"\s*([0-9]{1,12})", cell.get(attribute, ""))
        span = int(digits[1]) if digits else 1
        if span > limit:
            raise over_limit(f"a cell's {attribute}", limit, unit, self._count)
        return span

    def _style(self, element: Element) -> str:
        """Returns the element's own style, followed by those of its id and its classes."""
        names = [f"#{element.get('id')}", *(f".{name}" for name in element.get("class", "").split())]
        return ";".join([element.get("style", ""), *(self._styles.get(name, "") for name in names)])

    def _text(self, element: Element) -> str:
        return "".join(self._contents(element, in_cell=True))

    def _contents(self, element: Element, in_cell: bool) -> Iterator[Any]:
        """Yields the text inside an element. Outside a cell, a table of data is yielded as an element."""
        # Markdown with a table in HTML leaves its own lines directly in the body.
        keep_breaks = self._keep_breaks or element.tag in ("pre", "body")
        yield _as_shown(element.text, keep_breaks)
        for child in element:
            yield from self._child_contents(child, in_cell)
            yield _as_shown(child.tail, keep_breaks)

    def _child_contents(self, child: Element, in_cell: bool) -> Iterator[Any]:
        style = self._style(child)
        if in_cell and child.tag in _EMBEDDED:
            yield _placeholder(child)
        elif child.tag in _OUTSIDE_FLOW or self._is_furigana(child):
            return
        elif child.tag == "table" and not in_cell and not _is_layout(child):
            yield child
        elif _is_superscript(child, style):
            yield raised(self._text(child))
        elif _is_crossed_out(child, style, in_cell):
            yield struck(self._text(child))
        else:
            gap = _gap_around(child)
            yield gap
            if in_cell:
                yield _numeral(child) + _added_text(style)
            yield from self._contents(child, in_cell)
            yield gap

    def _is_furigana(self, element: Element) -> bool:
        return element.tag == "rt" and _KANA.fullmatch(self._text(element)) is not None


def _placeholder(element: Element) -> str:
    """Returns a stand-in for a picture or a form field, so that its cell does not read as empty."""
    words = element.get("alt") or element.get("value") or " ".join(element.itertext()).strip()
    return f"[{words or 'image'}]"


def _is_superscript(element: Element, style: str) -> bool:
    # On a block or a cell, vertical-align only places the text at the top.
    is_inline = not (_BLOCK.fullmatch(element.tag) or element.tag in ("td", "th", "tbody"))
    return element.tag == "sup" or (is_inline and _RAISED_STYLE.search(style) is not None)


def _is_crossed_out(element: Element, style: str, in_cell: bool) -> bool:
    """Hidden text in a cell, such as a sort key, counts as crossed out, so that it cannot join the value."""
    if element.tag in ("s", "del", "strike") or _STRUCK_STYLE.search(style):
        return True
    return in_cell and (element.get("hidden") is not None or _HIDDEN_STYLE.search(style) is not None)


def _gap_around(element: Element) -> str:
    """Returns what separates an element from its neighbours: a line break, a space or nothing."""
    if _BLOCK.fullmatch(element.tag):
        return "\n"
    return " " if element.tag in ("td", "th", "dt", "rt") else ""


def _between_cells(table: Element) -> Iterator[str]:
    """Text that is inside a table but in none of its cells. A browser shows it above the table."""
    read = set(
        table.xpath("|".join(f"({rows})/*[self::td or self::th]" for rows in _ROW_GROUPS) + "|caption")
    )
    to_visit = [table]
    for element in to_visit:
        yield element.text or ""
        yield from (child.tail or "" for child in element)
        to_visit += [child for child in element if child not in read and child.tag not in _OUTSIDE_FLOW]


def _numeral(element: Element) -> str:
    """What a browser prints before an item of a numbered list, as JMA writes it: ① outside, 1 inside."""
    if element.tag != "li" or element.getparent().tag != "ol":
        return ""
    number = 1 + len(list(islice(element.itersiblings("li", preceding=True), 20)))
    return f"{number} " if number > 20 or element.xpath("ancestor::li") else chr(ord("①") + number - 1)


def _added_text(style: str) -> str:
    """What a style sheet prints before or after an element. In brackets, it cannot pass for a value."""
    return "".join(f"[{text}]" for text in _ADDED_TEXT.findall(style))


def _as_shown(text: str | None, keep_breaks: bool) -> str:
    """Collapses white space as a browser does, unless the text keeps its line breaks."""
    return (text or "") if keep_breaks else re.sub(r"[ \t\n]+", " ", text or "")


def _is_layout(table: Element) -> bool:
    """Whether a table only arranges the page, which shows in its having a criteria table inside it."""
    return any(FIRST_LABEL in "".join(inner.itertext()) for inner in table.iterdescendants("table"))


def _named_styles(root: Element) -> dict[str, str]:
    """Returns the style rules that can change a text's meaning, keyed by ".class" or "#id"."""
    styles: dict[str, str] = {}
    for sheet in root.iter("style"):
        for rule in (sheet.text or "").split("}"):
            selectors, _, declarations = rule.rpartition("{")
            if any(pattern.search(declarations) for pattern in _STYLES):
                for name in re.findall(r"([.#][\w-]+)(?:::?(?:before|after))?\s*(?:,|$)", selectors):
                    styles[name] = f"{styles.get(name, '')[-1000:]};{declarations}"
    return styles
