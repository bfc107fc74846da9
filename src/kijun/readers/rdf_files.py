"""Reads the RDF files that a user gives to `kijun validate` or `--with`.

Oxigraph parses them, because it never fetches a remote JSON-LD context: a file cannot make Kijun go online.
"""

import gzip
import re
import zlib
from itertools import islice
from pathlib import Path

from pyoxigraph import BlankNode, Quad, RdfFormat, Triple, parse

from kijun.errors import InputError

MAX_BYTES = 2 * 2**30

_SUFFIXES = {".owl": RdfFormat.RDF_XML, ".json": RdfFormat.JSON_LD}
_JSON_LD_KEY = re.compile(rb'"@(?:context|graph)"\s*:|\A\W*"@id"\s*:|"@id"\s*:\s*"(?:https?|_):')
# Entities that are made of entities can swell a few lines of XML into gigabytes.
_NESTED_ENTITY = re.compile(rb"""<!ENTITY\s+\S+\s+(?:"[^"]*|'[^']*)&(?!amp;|#)""")
_JSON_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?')
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[]{}")
_MOST_DEPTH = 100
_TRIPLE_TERMS = "holds RDF 1.2 triple terms, which Kijun does not read"


def _format_of(path: Path) -> RdfFormat | None:
    """The suffix gives the format, after any .gz."""
    suffix = (path.with_suffix("") if path.suffix.lower() == ".gz" else path).suffix.lower()
    if suffix == ".txt":
        return None
    return _SUFFIXES.get(suffix) or RdfFormat.from_extension(suffix[1:])


def is_rdf(path: Path) -> bool:
    """Whether a file is named as RDF. A .json file must also start like JSON-LD, and not be GeoJSON."""
    if path.suffix.lower() != ".json":
        return _format_of(path) is not None
    with path.open("rb") as stream:
        start = stream.read(65_536)
    return _JSON_LD_KEY.search(start) is not None and b'"FeatureCollection"' not in start


def read_triples(path: Path) -> list[Triple]:
    """Every distinct triple of a file, from all of its graphs."""
    quads = read_quads(path, path.resolve().as_uri(), MAX_BYTES)
    return list(dict.fromkeys(quad.triple for quad in quads))


def read_quads(path: Path, base_iri: str, most_bytes: int, most_quads: int | None = None) -> list[Quad]:
    """Every quad of a file, in the file's order. Raises InputError."""
    rdf_format = _format_of(path)
    if rdf_format is None:
        raise InputError(
            str(path), "not an RDF file (.ttl, .nt, .nq, .trig, .jsonld or .rdf, or any with .gz)"
        )
    data = _unpacked(path, most_bytes)
    if fault := _nesting_fault(data, rdf_format):
        raise InputError(str(path), fault)
    try:
        parser = parse(data, rdf_format, base_iri=base_iri, rename_blank_nodes=True)
        quads = list(islice(parser, most_quads + 1 if most_quads else None))
    except SyntaxError as error:
        cause = f"not valid {rdf_format.name}: {error.msg}"
        if "remote context" in error.msg:
            cause = "its @context is at another address, which Kijun does not fetch. Copy it into the file"
        raise InputError(str(path), cause, error.lineno) from None
    if most_quads and len(quads) > most_quads:
        raise InputError(str(path), f"an RDF file may hold at most {most_quads:,} triples")
    if not quads:
        raise InputError(str(path), "holds no triples")
    if any(isinstance(quad.object, Triple) for quad in quads):
        raise InputError(str(path), _TRIPLE_TERMS)
    if rdf_format == RdfFormat.N3 and any(isinstance(quad.graph_name, BlankNode) for quad in quads):
        raise InputError(str(path), "holds N3 formulas, whose triples are quoted and not stated")
    return quads


def _nesting_fault(data: bytes, rdf_format: RdfFormat) -> str:
    """Finds nesting that would exhaust the parser's memory or stack, which would end the whole process."""
    if rdf_format == RdfFormat.RDF_XML:
        if _NESTED_ENTITY.search(data):
            return "an XML entity refers to another entity. Write its value out in full"
    elif rdf_format == RdfFormat.JSON_LD:
        if _is_too_deep(data):
            return f"its JSON is nested more than {_MOST_DEPTH} deep"
    elif data.count(b"<<(") > _MOST_DEPTH:
        return _TRIPLE_TERMS
    return ""


def _is_too_deep(data: bytes) -> bool:
    depth = 0
    for bracket in _JSON_STRING.sub(b"", data).translate(None, _NOT_BRACKETS):
        depth += 1 if bracket in b"[{" else -1
        if depth > _MOST_DEPTH:
            return True
    return False


def _unpacked(path: Path, most_bytes: int) -> bytes:
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
            data = stream.read(most_bytes + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(str(path), getattr(error, "strerror", None) or f"damaged: {error}") from None
    if len(data) > most_bytes:
        limit = f"{most_bytes >> 30} GiB" if most_bytes >> 30 else f"{most_bytes >> 20} MiB"
        raise InputError(str(path), f"an RDF file may hold at most {limit}")
    return data.removeprefix(b"\xef\xbb\xbf")
