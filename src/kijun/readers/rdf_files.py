"""Reads the RDF files that a user gives to `kijun validate`.

Oxigraph parses them, because it never fetches a remote JSON-LD context: a file cannot make Kijun go online.
"""

import gzip
import zlib
from pathlib import Path

from pyoxigraph import RdfFormat, Triple, parse

from kijun.errors import InputError

MAX_BYTES = 2 * 2**30

_SUFFIXES = {".owl": RdfFormat.RDF_XML, ".json": RdfFormat.JSON_LD}


def read_triples(path: Path) -> list[Triple]:
    """Every triple of a file, from all of its graphs. The suffix gives the format, after any .gz."""
    zipped = path.suffix.lower() == ".gz"
    suffix = (path.with_suffix("") if zipped else path).suffix.lower()
    rdf_format = _SUFFIXES.get(suffix) or RdfFormat.from_extension(suffix[1:])
    if rdf_format is None or suffix == ".txt":
        raise InputError(
            str(path), "not an RDF file (.ttl, .nt, .nq, .trig, .jsonld or .rdf, or any with .gz)"
        )
    try:
        with gzip.open(path) if zipped else path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(str(path), f"an RDF file may hold at most {MAX_BYTES >> 30} GiB")
        data = data.removeprefix(b"\xef\xbb\xbf")
        quads = parse(data, rdf_format, base_iri=path.resolve().as_uri(), rename_blank_nodes=True)
        triples = list(dict.fromkeys(quad.triple for quad in quads))
    except SyntaxError as error:
        raise InputError(str(path), f"not valid {rdf_format.name}: {error.msg}", error.lineno) from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(str(path), getattr(error, "strerror", None) or f"damaged: {error}") from None
    if not triples:
        raise InputError(str(path), "holds no triples")
    if any(isinstance(triple.object, Triple) for triple in triples):
        raise InputError(str(path), "holds RDF 1.2 triple terms, which the validator does not read")
    return triples
