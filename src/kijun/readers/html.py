"""Tables in HTML, with the text around them."""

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

_OUTSIDE_FLOW = {"title", "script", "style", "template", "noscript", "svg", "rp", "nav"}
# What shows something in a cell that is not its text.
_EMBEDDED = {"img", "canvas", "iframe", "object", "embed", "input", "select", "nav", "noscript"}
_ROWS = ("thead/tr", "tr|tbody/tr|form/tr", "tfoot/tr")
_MARGINS = {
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
    """Rows are numbered through the page, each paragraph counting as one."""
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
    for role, path in _MARGINS.items():
        for found in root.xpath(path):
            words = found if isinstance(found, str) else "\n".join(found.itertext())
            rows += outside_rows(1, words, role)
    return rows


class _HtmlDocument:
    def __init__(self, root: Element, keep_breaks: bool) -> None:
        self._root = root
        self._keep_breaks = keep_breaks
        self._styles = _named_styles(root)
        self._rows: Sheet = []
        self._count = 0

    def read(self) -> Sheet:
        prose = ""
        for piece in self._pieces(self._root, in_cell=False):
            if isinstance(piece, str):
                prose += piece
            else:
                self._add_prose(
                    prose + "".join(f"\n{self._text(title)}" for title in piece.findall("caption"))
                )
                self._add_table(piece)
                prose = ""
        self._add_prose(prose)
        return self._rows

    def _add_prose(self, text: str) -> None:
        for line in text.split("\n"):
            if line.strip():
                self._count += 1
                self._rows.append(make_row(self._count, [line]))

    def _add_table(self, table: Element) -> None:
        boxes: list[MergedCell] = []
        # A row span ends with its row group.
        for path in _ROWS:
            busy_until: dict[int, int] = {}
            group = None
            for row in table.xpath(path):
                if row.getparent() is not group:
                    group, busy_until = row.getparent(), {}
                self._count += 1
                boxes += self._boxes(row, busy_until)
        self._rows += unmerge(boxes)
        self._rows += outside_rows(self._count, "\n".join(_between_cells(table)), Role.MARGIN)

    def _boxes(self, row: Element, busy_until: dict[int, int]) -> Iterator[MergedCell]:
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
        names = [f"#{element.get('id')}", *(f".{name}" for name in element.get("class", "").split())]
        return ";".join([element.get("style", ""), *(self._styles.get(name, "") for name in names)])

    def _text(self, element: Element) -> str:
        return "".join(self._pieces(element, in_cell=True))

    def _pieces(self, element: Element, in_cell: bool) -> Iterator[Any]:
        """The text inside an element and, outside cells, each table that holds data rather than layout."""
        # Markdown with a table in HTML leaves its own lines directly in the body.
        keep_breaks = self._keep_breaks or element.tag in ("pre", "body")
        yield _flow(element.text, keep_breaks)
        for child in element:
            style = self._style(child)
            is_inline = not (_BLOCK.fullmatch(child.tag) or child.tag in ("td", "th", "tbody"))
            # Hidden text in a cell, such as a sort key, must not join the value.
            is_hidden = in_cell and (child.get("hidden") is not None or _HIDDEN_STYLE.search(style))
            if in_cell and child.tag in _EMBEDDED:
                words = child.get("alt") or child.get("value") or " ".join(child.itertext()).strip()
                yield f"[{words or 'image'}]"
            elif child.tag in _OUTSIDE_FLOW or (child.tag == "rt" and _KANA.fullmatch(self._text(child))):
                pass
            elif child.tag == "table" and not in_cell and not _is_layout(child):
                yield child
            elif child.tag == "sup" or (is_inline and _RAISED_STYLE.search(style)):
                yield raised(self._text(child))
            elif child.tag in ("s", "del", "strike") or _STRUCK_STYLE.search(style) or is_hidden:
                yield struck(self._text(child))
            else:
                gap = "\n" if _BLOCK.fullmatch(child.tag) else " " * (child.tag in ("td", "th", "dt", "rt"))
                yield gap + (_numeral(child) + _added_text(style) if in_cell else "")
                yield from self._pieces(child, in_cell)
                yield gap
            yield _flow(child.tail, keep_breaks)


def _between_cells(table: Element) -> Iterator[str]:
    """Text that is inside a table but in none of its cells. A browser shows it above the table."""
    read = set(table.xpath("|".join(f"({rows})/*[self::td or self::th]" for rows in _ROWS) + "|caption"))
    waiting = [table]
    for element in waiting:
        yield element.text or ""
        yield from (child.tail or "" for child in element)
        waiting += [child for child in element if child not in read and child.tag not in _OUTSIDE_FLOW]


def _numeral(element: Element) -> str:
    """What a browser prints before an item of a numbered list, as JMA writes it: ① outside, 1 inside."""
    if element.tag != "li" or element.getparent().tag != "ol":
        return ""
    number = 1 + len(list(islice(element.itersiblings("li", preceding=True), 20)))
    return f"{number} " if number > 20 or element.xpath("ancestor::li") else chr(ord("①") + number - 1)


def _added_text(style: str) -> str:
    """What a style sheet prints before or after an element. In brackets, it cannot pass for a value."""
    return "".join(f"[{text}]" for text in _ADDED_TEXT.findall(style))


def _flow(text: str | None, keep_breaks: bool) -> str:
    return (text or "") if keep_breaks else re.sub(r"[ \t\n]+", " ", text or "")


def _is_layout(table: Element) -> bool:
    return any(FIRST_LABEL in "".join(inner.itertext()) for inner in table.iterdescendants("table"))


def _named_styles(root: Element) -> dict[str, str]:
    """The declarations of each rule whose selector ends in a class or an id, by that."""
    styles: dict[str, str] = {}
    for sheet in root.iter("style"):
        for rule in (sheet.text or "").split("}"):
            selectors, _, declarations = rule.rpartition("{")
            if any(pattern.search(declarations) for pattern in _STYLES):
                for name in re.findall(r"([.#][\w-]+)(?:::?(?:before|after))?\s*(?:,|$)", selectors):
                    styles[name] = f"{styles.get(name, '')[-1000:]};{declarations}"
    return styles
