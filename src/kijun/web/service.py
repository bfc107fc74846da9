"""The SPARQL 1.1 Service Description (https://www.w3.org/TR/sparql11-service-description/)."""

from urllib.parse import urlsplit

import pyoxigraph
from fastapi import Request, Response
from pyoxigraph import RdfFormat

from kijun.errors import KijunError
from kijun.query.request import GRAPH_TYPES, TURTLE
from kijun.rdf.iris import Iris, checked_base, fragment
from kijun.vocabulary.namespaces import RDF, RDFS, Namespace
from kijun.vocabulary.terms import describe
from kijun.web.negotiation import accept_header, best_type
from kijun.web.snapshot import Snapshot

_SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
_FORMATS = Namespace("http://www.w3.org/ns/formats/")
_FORMAT_NAMES = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "N-Triples", "JSON-LD", "RDF_XML"),
)


def service_description(request: Request, snapshot: Snapshot) -> Response:
    endpoint = Iris(_address(request, snapshot.base)).endpoint()
    dataset, graph = fragment(endpoint, "dataset"), fragment(endpoint, "default-graph")
    triples = [
        *describe(
            endpoint,
            (RDF.type, _SD.Service),
            (_SD.endpoint, endpoint),
            (_SD.supportedLanguage, _SD.SPARQL11Query),
            *((_SD.resultFormat, _FORMATS[name]) for name in _FORMAT_NAMES),
            (_SD.defaultDataset, dataset),
        ),
        *describe(
            dataset,
            (RDF.type, _SD.Dataset),
            (_SD.defaultGraph, graph),
            (RDFS.seeAlso, Iris(snapshot.base).dataset()),
        ),
        *describe(graph, (RDF.type, _SD.Graph)),
    ]
    # A client that probes with a result type in Accept is better served by Turtle than by a 406.
    media_type = best_type(accept_header(request), GRAPH_TYPES) or TURTLE
    rdf_format = RdfFormat.from_media_type(media_type)
    return Response(
        pyoxigraph.serialize(triples, format=rdf_format, prefixes={"sd": _SD.iri}), media_type=media_type
    )


def _address(request: Request, base: str) -> str:
    """Where the client reached this server. Clients such as Comunica send their queries to what this says."""
    if configured := request.app.state.public_address:
        return str(configured)

    def forwarded(name: str, otherwise: str) -> str:
        return request.headers.get(f"x-forwarded-{name}", otherwise).partition(",")[0].strip()

    host = forwarded("host", request.headers.get("host", ""))
    if host == urlsplit(base).netloc:
        return base
    prefix = forwarded("prefix", request.scope.get("root_path", ""))
    try:
        return checked_base(f"{forwarded('proto', request.scope['scheme'])}://{host}{prefix}")
    except KijunError:
        return base
