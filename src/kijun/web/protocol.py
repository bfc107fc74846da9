"""/sparql and /graphs: the read-only parts of the SPARQL 1.1 Protocol and Graph Store Protocol."""

import json
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from kijun.errors import KijunError
from kijun.prose.messages import message
from kijun.query import request as media
from kijun.query.evaluation import graph_names
from kijun.query.hints import term_warnings
from kijun.web.negotiation import HTML, accept_header, best_type, negotiate
from kijun.web.parameters import decode_form, read_body, text_of
from kijun.web.problems import Problem, error_response
from kijun.web.service import service_description
from kijun.web.snapshot import CurrentSnapshot, Snapshot, current_snapshot

router = APIRouter()

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"
_UPDATE = "application/sparql-update"

# A form sends "" when no graph was chosen, and rdflib sends this URN for the default graph.
_NOT_CHOSEN = ("", "urn:x-rdflib:default")

# `format=` is for links, which cannot set Accept.
_FORMATS = {
    "json": f"{media.RESULTS_JSON},{media.JSON_LD}",
    "xml": f"{media.RESULTS_XML},{media.RDF_XML}",
    "csv": media.CSV,
    "tsv": media.TSV,
    "turtle": media.TURTLE,
    "nt": media.N_TRIPLES,
    "jsonld": media.JSON_LD,
    "rdfxml": media.RDF_XML,
}

_TEXT = {"type": "string", "examples": ["SELECT * { ?s ?p ?o } LIMIT 1"]}
_GRAPHS = {"type": "array", "items": {"type": "string", "format": "uri"}}
_OPTIONS = {
    "default-graph-uri": _GRAPHS,
    "named-graph-uri": _GRAPHS,
    "format": {"type": "string", "description": f"Overrides Accept: {', '.join(_FORMATS)}"},
}
_RESULTS: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The whole result",
        "content": {media_type: {} for media_type in (*media.RESULT_TYPES, *media.GRAPH_TYPES)},
    }
}


def _in_url(schemas: dict[str, Any]) -> list[dict[str, Any]]:
    return [{"name": name, "in": "query", "schema": schema} for name, schema in schemas.items()]


@router.get(
    "/sparql",
    summary="Run a query, or without one describe the service",
    response_class=Response,
    responses={**_RESULTS, 303: {"description": "A browser is sent to the query page"}},
    openapi_extra={"parameters": _in_url({"query": _TEXT, **_OPTIONS})},
)
async def query_by_get(request: Request) -> Response:
    snapshot = await current_snapshot(request)
    parameters = decode_form(request.scope["query_string"])
    if "query" in parameters or "update" in parameters:
        return await _answer(request, snapshot, parameters)
    if best_type(accept_header(request), (*media.GRAPH_TYPES, HTML)) == HTML:
        return Response(status_code=303, headers={"Location": "query"})
    return service_description(request, snapshot)


@router.post(
    "/sparql",
    summary="Run a query",
    response_class=Response,
    responses=_RESULTS,
    openapi_extra={
        "parameters": _in_url(_OPTIONS),
        "requestBody": {
            "required": True,
            "content": {
                _FORM: {
                    "schema": {
                        "type": "object",
                        "required": ["query"],
                        "properties": {"query": _TEXT, **_OPTIONS},
                    }
                },
                _QUERY: {"schema": {"type": "string"}},
            },
        },
    },
)
async def query_by_post(request: Request) -> Response:
    snapshot = await current_snapshot(request)
    media_type = _body_type(request)
    body = await read_body(request, snapshot.limits)
    parameters = decode_form(request.scope["query_string"])
    posted = decode_form(body) if media_type == _FORM else {"query": [text_of(body)]}
    for name, values in posted.items():
        parameters.setdefault(name, []).extend(values)
    return await _answer(request, snapshot, parameters)


class Shortcut:
    """Calls the /sparql routes directly, since FastAPI's routing takes as long as a small query does."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("path") != "/sparql":
            await self._app(scope, receive, send)
            return
        try:
            if scope["method"] not in ("GET", "POST"):
                raise Problem(405, message("en", "query.update"), {"Allow": "GET, HEAD, POST, OPTIONS"})
            route = query_by_get if scope["method"] == "GET" else query_by_post
            response = await route(Request(scope, receive))
        except (Problem, KijunError) as error:
            response = error_response(error)
        await response(scope, receive, send)


def _body_type(request: Request) -> str:
    media_type, *options = request.headers.get("content-type", "").lower().replace(" ", "").split(";")
    if media_type == _UPDATE:
        raise Problem(400, message("en", "query.update"))
    if media_type not in (_FORM, _QUERY):
        raise Problem(415, f"post a query as {_QUERY} or {_FORM}")
    for option in options:
        name, _, value = option.partition("=")
        if name == "charset" and value.strip('"') not in ("utf-8", "utf8", "us-ascii"):
            raise Problem(415, "post a query in UTF-8")
    return media_type


async def _answer(request: Request, snapshot: Snapshot, parameters: dict[str, list[str]]) -> Response:
    if "update" in parameters:
        raise Problem(400, message("en", "query.update"))
    queries = parameters.get("query", [])
    if len(queries) != 1:
        raise Problem(400, f"a request needs exactly one query, and this has {len(queries)}")
    named = _named_format(parameters)
    default_graphs = [iri for iri in parameters.get("default-graph-uri", []) if iri not in _NOT_CHOSEN]
    named_graphs = [iri for iri in parameters.get("named-graph-uri", []) if iri]
    answer = await snapshot.run(
        queries[0],
        named or accept_header(request),
        default_graphs=default_graphs,
        named_graphs=named_graphs,
        # Anyone can write a link, and a browser hands what it downloads to a spreadsheet.
        for_spreadsheet=bool(named),
    )
    response = Response(answer.body, media_type=answer.media_type)
    warnings = term_warnings(queries[0], format=snapshot.format, user_terms=snapshot.user_terms)
    warnings += map(str, snapshot.warn_of_hidden_graphs(queries[0], default_graphs + named_graphs))
    for warning in warnings:
        response.headers.append("Kijun-Warning", quote(warning, safe=" ,:?`"))
    return response


def _named_format(parameters: dict[str, list[str]]) -> str:
    """The media types that `format=` asks for, written as an Accept header, or "" to use the real one.

    SPARQLWrapper sends both `format` and `output` along with a correct Accept, so its `format` is ignored.
    """
    return "" if "output" in parameters else _FORMATS.get(parameters.get("format", [""])[0], "")


@router.get(
    "/graphs",
    summary="One whole graph: ?graph=IRI or ?default",
    response_class=Response,
    responses={
        200: {"description": "The graph", "content": {media_type: {} for media_type in media.GRAPH_TYPES}}
    },
    openapi_extra={
        "parameters": [
            {"name": "graph", "in": "query", "schema": {"type": "string", "format": "uri"}},
            {"name": "default", "in": "query", "allowEmptyValue": True, "schema": {"type": "string"}},
        ]
    },
)
async def graph(request: Request, snapshot: CurrentSnapshot) -> Response:
    parameters = decode_form(request.scope["query_string"])
    names = parameters.get("graph", [])
    if len(names) + ("default" in parameters) != 1:
        raise Problem(400, "name one graph, with ?graph=IRI or ?default")
    media_type = negotiate(request, media.GRAPH_TYPES)
    for name in graph_names(tuple(names)):
        found = await snapshot.run("ASK { ?s ?p ?o }", media.RESULTS_JSON, default_graphs=names)
        if not json.loads(found.body)["boolean"]:
            raise Problem(404, f"there is no graph {name}")
    answer = await snapshot.run("CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }", media_type, default_graphs=names)
    return Response(answer.body, media_type=answer.media_type)
