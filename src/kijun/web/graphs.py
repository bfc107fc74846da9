"""/graphs: GET of the SPARQL 1.1 Graph Store Protocol (https://www.w3.org/TR/sparql11-http-rdf-update/)."""

import json

from fastapi import APIRouter, Request, Response

from kijun.query.evaluation import graph_names
from kijun.query.request import GRAPH_TYPES, RESULTS_JSON
from kijun.web.negotiation import negotiate
from kijun.web.parameters import decode_form
from kijun.web.problems import Problem
from kijun.web.snapshot import CurrentSnapshot

router = APIRouter()


@router.get(
    "/graphs",
    summary="One whole graph: ?graph=IRI or ?default",
    response_class=Response,
    responses={200: {"description": "The graph", "content": {media_type: {} for media_type in GRAPH_TYPES}}},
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
    media_type = negotiate(request, GRAPH_TYPES)
    for name in graph_names(tuple(names)):
        found = await snapshot.run("ASK { ?s ?p ?o }", RESULTS_JSON, default_graphs=names)
        if not json.loads(found.body)["boolean"]:
            raise Problem(404, f"there is no graph {name}")
    answer = await snapshot.run("CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }", media_type, default_graphs=names)
    return Response(answer.body, media_type=answer.media_type)
