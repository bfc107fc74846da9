"""Writes a query's result in the format that was asked for.

A result that is too large, or that the format cannot hold, raises an error. A client never gets part of a
result, or a document that its parser would reject.
"""

import csv
import io
import re
from collections.abc import Iterator

from pyoxigraph import (
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Triple,
    serialize,
)

from kijun.prose.messages import bilingual
from kijun.query.limits import MEBIBYTE, NotWritable, QueryLimits, QueryTooCostly
from kijun.query.request import CSV, RDF_XML, RESULTS_XML, TSV, Query
from kijun.text import spreadsheet_text

Result = QuerySolutions | QueryBoolean | QueryTriples | list[Triple]

# XML 1.0, section 2.2: not even a character reference can give these.
_NOT_XML = (*(bytes([code]) for code in range(32) if code not in b"\t\n\r"), b"\xef\xbf\xbe", b"\xef\xbf\xbf")
# What Oxigraph writes for an IRI that does not end in an XML name.
_NAMELESS_ELEMENT = b"<oxprefix: "
_TSV_STRING = re.compile(r'(?<![^\t\n])"([^\t\n]+)')


def written(result: Result, query: Query, limits: QueryLimits) -> bytes:
    """Returns the result as bytes. Raises QueryTooCostly if it is too large, or NotWritable."""
    output = _LimitedOutput(limits)
    media_type = query.media_type
    if isinstance(result, QueryTriples | list):
        _write_graph(result, output, media_type)
    elif query.for_spreadsheet and media_type == CSV and isinstance(result, QuerySolutions):
        for line in spreadsheet_lines(result):
            output.write(line.encode())
    else:
        result.serialize(output, QueryResultsFormat.from_media_type(media_type))
    body = output.getvalue()
    if media_type in (RESULTS_XML, RDF_XML):
        return well_formed(body, media_type)
    if query.for_spreadsheet and media_type == TSV:
        return spreadsheet_tsv(body)
    return body


def spreadsheet_lines(solutions: QuerySolutions) -> Iterator[str]:
    """Yields SPARQL's CSV, with a `'` before any text that a spreadsheet would run as a formula."""
    yield _csv_line([variable.value for variable in solutions.variables])
    for row in solutions:
        texts = (term.value if isinstance(term, NamedNode | Literal) else str(term or "") for term in row)
        yield _csv_line(list(map(spreadsheet_text, texts)))


def spreadsheet_tsv(tsv: bytes) -> bytes:
    """SPARQL's TSV, with no string that a spreadsheet would run as a formula."""
    return _TSV_STRING.sub(_escape_formula, tsv.decode()).encode()


def _csv_line(cells: list[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()


def _escape_formula(string: re.Match[str]) -> str:
    """Writes the first character of a formula as a Unicode escape, which a SPARQL client reads back."""
    text = string[1]
    return string[0] if spreadsheet_text(text) == text else f'"\\u{ord(text[0]):04X}{text[1:]}'


def _write_graph(graph: QueryTriples | list[Triple], output: io.BytesIO, media_type: str) -> None:
    rdf_format = RdfFormat.from_media_type(media_type)
    try:
        if isinstance(graph, QueryTriples):
            graph.serialize(output, rdf_format)
        else:
            serialize(graph, output, rdf_format)
    except OSError as error:
        # A failing disk is an OSError too. A writer's own refusal starts with its format's name.
        if str(error).startswith(("JSON-LD", "RDF/XML")):
            raise _not_writable(media_type, str(error)) from None
        raise


def well_formed(xml: bytes, media_type: str) -> bytes:
    """Refuses the XML that Oxigraph writes but no parser would accept, and escapes carriage returns."""
    if any(character in xml for character in _NOT_XML):
        raise _not_writable(media_type, "it has a character that XML does not allow")
    if _NAMELESS_ELEMENT in xml:
        raise _not_writable(media_type, "the IRI of a property or class does not end in an XML name")
    # XML 1.0, section 2.11: a parser would read a bare carriage return as a line feed.
    return xml.replace(b"\r", b"&#13;")


def _not_writable(media_type: str, cause: str) -> NotWritable:
    return NotWritable(f"the result cannot be written as {media_type} ({cause}): ask for another format")


class _LimitedOutput(io.BytesIO):
    def __init__(self, limits: QueryLimits) -> None:
        super().__init__()
        self._limits = limits

    def write(self, data: bytes) -> int:  # type: ignore[override]
        if self.tell() + len(data) > self._limits.max_result_size * MEBIBYTE:
            raise QueryTooCostly(bilingual("query.large", limit=self._limits.max_result_size))
        return super().write(data)
