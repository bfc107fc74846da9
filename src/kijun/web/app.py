"""Puts the web application together, and reports its health."""

from typing import Any

from fastapi import APIRouter, FastAPI, Response
from pydantic import BaseModel
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from kijun.errors import StoreError
from kijun.query.limits import Unavailable
from kijun.resources import VERSION
from kijun.vocabulary import notices
from kijun.web import protocol
from kijun.web import site_routes as site
from kijun.web.builds import Builds
from kijun.web.cache import ResponseCache
from kijun.web.middleware import CommonHttpBehaviour
from kijun.web.problems import PROBLEM_RESPONSES, install_handlers
from kijun.web.snapshot import CLIENT, SNAPSHOT, CurrentSnapshot, Snapshot

router = APIRouter()


def create_app(builds: Builds, public_address: str | None = None) -> FastAPI:
    """Makes the application, as in `with FolderBuilds(path) as builds: app = create_app(builds)`.

    `public_address` is where clients reach the server, if a proxy hides that.
    """
    app = _Application(
        title="Kijun",
        version=VERSION,
        description=f"{notices.DISCLAIMER['en']} {notices.CREDIT['en']}",
        # Relative, so that it holds under any path prefix.
        servers=[{"url": "."}],
        responses=PROBLEM_RESPONSES,
        # FastAPI's documentation pages load scripts from a CDN, and its slash redirects lose a path prefix.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    app.state.public_address = public_address
    install_handlers(app)
    for routes in (protocol.router, router, site.router):
        app.include_router(routes)
    for path in ("/sparql", "/sparql/"):
        app.router.routes.append(Route(path, protocol.OtherMethods()))
    # A request passes through these from the last to the first.
    app.add_middleware(ResponseCache, mebibytes=builds.limits.cache_size)
    app.add_middleware(_PinBuild, builds=builds)
    app.add_middleware(CommonHttpBehaviour)
    return app


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        description = super().openapi()
        protocol.describe_direct_post(description)
        return description


class _PinBuild:
    """Gives a request one build, from when it first asks until its response has been sent."""

    def __init__(self, app: ASGIApp, builds: Builds) -> None:
        self._app = app
        self._builds = builds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        held: list[Snapshot] = []

        def snapshot() -> Snapshot:
            if not held:
                held.append(self._builds.acquire())
            return held[0]

        scope[SNAPSHOT] = snapshot
        CLIENT.set(receive)
        try:
            await self._app(scope, receive, send)
        finally:
            if held:
                self._builds.release(held[0])


class Health(BaseModel):
    status: str
    build: str


@router.get("/health", summary="Whether the store answers, and which build it holds")
def health(snapshot: CurrentSnapshot, response: Response) -> Health:
    snapshot.require_files()
    try:
        snapshot.engine.select("SELECT ?s { ?s ?p ?o } LIMIT 1")
    except StoreError as error:
        raise Unavailable(str(error)) from None
    response.headers["Cache-Control"] = "no-store"
    return Health(status="ok", build=snapshot.build)
