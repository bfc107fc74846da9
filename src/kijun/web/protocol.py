"""/sparql and /graphs: the read-only parts of the SPARQL 1.1 Protocol and Graph Store Protocol."""

import json
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import Field
from starlette.types import Receive, Scope, Send

from kijun.prose.messages import message
from kijun.query import request as media
from kijun.query.evaluation import graph_names
from kijun.query.hints import term_warnings
from kijun.site.checking import Parameters
from kijun.web.negotiation import HTML, accept_header, best_type, negotiate
from kijun.web.parameters import decode_form, read_body, text_of
from kijun.web.problems import Problem
from kijun.web.service import service_description
from kijun.web.snapshot import CurrentSnapshot, Snapshot, current_snapshot
from kijun.web.typed_routes import Absent, RouteParameters, StrictRoute

router = APIRouter(route_class=StrictRoute)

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

_Iri = Annotated[str, Field(json_schema_extra={"format": "uri"})]
_EXAMPLE = "SELECT * { ?s ?p ?o } LIMIT 1"
_RESULTS: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The whole result",
        "content": {media_type: {} for media_type in (*media.RESULT_TYPES, *media.GRAPH_TYPES)},
    }
}


class QueryOptions(RouteParameters):
    default_graphs: list[_Iri] = Field([], alias="default-graph-uri", description="Overrides FROM")
    named_graphs: list[_Iri] = Field([], alias="named-graph-uri", description="Overrides FROM NAMED")
    format: str | Absent = Field(None, description=f"Overrides Accept: {', '.join(_FORMATS)}")

    @classmethod
    def to_fields(cls, given: Parameters) -> dict[str, Any]:
        """Ignores unknown names, since SPARQL clients send many that are meant for other servers."""
        if "update" in given:
            raise Problem(400, message("en", "query.update"))
        fields: dict[str, Any] = {
            "default-graph-uri": [
                iri for iri in given.get("default-graph-uri", []) if iri not in _NOT_CHOSEN
            ],
            "named-graph-uri": [iri for iri in given.get("named-graph-uri", []) if iri],
        }
        # SPARQLWrapper sends both `format` and `output` along with a correct Accept, which is left to decide.
        if "format" in given and "output" not in given:
            fields["format"] = given["format"][0]
        if "query" in given:
            if (count := len(given["query"])) != 1:
                raise Problem(400, f"a request needs exactly one query, and this has {count}")
            fields["query"] = given["query"][0]
        return fields


class QueryInUrl(QueryOptions):
    query: str | Absent = Field(None, examples=[_EXAMPLE])


class PostedQuery(QueryOptions):
    """A query and its options, as a form."""

    query: str = Field(examples=[_EXAMPLE])

    @classmethod
    async def read(cls, request: Request) -> Parameters:
        snapshot = await current_snapshot(request)
        media_type = _body_type(request)
        body = await read_body(request, snapshot.limits)
        given = decode_form(request.scope["query_string"])
        posted = decode_form(body) if media_type == _FORM else {"query": [text_of(body)]}
        for name, values in posted.items():
            given.setdefault(name, []).extend(values)
        # A POST must have a query. With the name present, `to_fields` counts its values.
        given.setdefault("query", [])
        return given


@router.get("/sparql/", include_in_schema=False)
@router.get(
    "/sparql",
    summary="Run a query, or without one describe the service",
    response_class=Response,
    responses={**_RESULTS, 303: {"description": "A browser is sent to the query page"}},
)
async def query_by_get(request: Request, parameters: Annotated[QueryInUrl, Query()]) -> Response:
    snapshot = await current_snapshot(request)
    if parameters.query is not None:
        return await _answer(request, snapshot, parameters.query, parameters)
    if best_type(accept_header(request), (*media.GRAPH_TYPES, HTML)) == HTML:
        # Relative, so that it holds under any path prefix.
        page = "../query" if request.scope["path"].endswith("/") else "query"
        return Response(status_code=303, headers={"Location": page})
    return service_description(request, snapshot)


@router.post("/sparql/", include_in_schema=False)
@router.post("/sparql", summary="Run a query", response_class=Response, responses=_RESULTS)
async def query_by_post(
    request: Request,
    parameters: Annotated[PostedQuery, Body(media_type=_FORM)],
    options: Annotated[QueryOptions, Query()],
) -> Response:
    return await _answer(request, await current_snapshot(request), parameters.query, options)


def describe_direct_post(description: dict[str, Any]) -> None:
    """Adds to the OpenAPI description that a POST's body may be the bare query.

    FastAPI lets a route declare only one media type for its body, and `query_by_post` declares the form.
    """
    query = description["components"]["schemas"][PostedQuery.__name__]["properties"]["query"]
    description["paths"]["/sparql"]["post"]["requestBody"]["content"][_QUERY] = {"schema": query}


class OtherMethods:
    """Refuses PUT, DELETE and the like at /sparql. It is an ASGI application, so that it takes any method."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        raise Problem(405, message("en", "query.update"), {"Allow": "GET, HEAD, POST, OPTIONS"})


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


async def _answer(request: Request, snapshot: Snapshot, query: str, options: QueryOptions) -> Response:
    named = _FORMATS.get(options.format or "")
    answer = await snapshot.run(
        query,
        named or accept_header(request),
        default_graphs=options.default_graphs,
        named_graphs=options.named_graphs,
        # Anyone can write a link, and a browser hands what it downloads to a spreadsheet.
        for_spreadsheet=bool(named),
    )
    response = Response(answer.body, media_type=answer.media_type)
    warnings = term_warnings(query, format=snapshot.format, user_terms=snapshot.user_terms)
    warnings += map(str, snapshot.warn_of_hidden_graphs(query, options.default_graphs + options.named_graphs))
    for warning in warnings:
        response.headers.append("Kijun-Warning", quote(warning, safe=" ,:?`"))
    return response


class GraphParameters(RouteParameters):
    graph: _Iri | Absent = Field(None, description="The name of a graph")
    default: str | Absent = Field(None, description="Asks for the default graph, and needs no value")

    @classmethod
    def to_fields(cls, given: Parameters) -> dict[str, Any]:
        if len(given.get("graph", [])) + ("default" in given) != 1:
            raise Problem(400, "name one graph, with ?graph=IRI or ?default")
        return {name: given[name][0] for name in cls.names() if name in given}


@router.get(
    "/graphs",
    summary="One whole graph: ?graph=IRI or ?default",
    response_class=Response,
    responses={
        200: {"description": "The graph", "content": {media_type: {} for media_type in media.GRAPH_TYPES}}
    },
)
async def graph(
    request: Request, snapshot: CurrentSnapshot, parameters: Annotated[GraphParameters, Query()]
) -> Response:
    names = [] if parameters.graph is None else [parameters.graph]
    media_type = negotiate(request, media.GRAPH_TYPES)
    for name in graph_names(tuple(names)):
        found = await snapshot.run("ASK { ?s ?p ?o }", media.RESULTS_JSON, default_graphs=names)
        if not json.loads(found.body)["boolean"]:
            raise Problem(404, f"there is no graph {name}")
    answer = await snapshot.run("CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }", media_type, default_graphs=names)
    return Response(answer.body, media_type=answer.media_type)
