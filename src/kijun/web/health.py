"""/health, for load balancers and monitors."""

from fastapi import APIRouter, Response
from pydantic import BaseModel

from kijun.errors import StoreError
from kijun.query.limits import Unavailable
from kijun.web.snapshot import CurrentSnapshot

router = APIRouter()


class Health(BaseModel):
    status: str
    build: str


@router.get("/health", summary="Whether the store answers, and which build it holds")
def health(snapshot: CurrentSnapshot, response: Response) -> Health:
    try:
        snapshot.engine.select("SELECT ?s { ?s ?p ?o } LIMIT 1")
    except StoreError as error:
        raise Unavailable(str(error)) from None
    response.headers["Cache-Control"] = "no-store"
    return Health(status="ok", build=snapshot.build)
