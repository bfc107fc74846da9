"""Puts the web application together."""

from fastapi import FastAPI
from starlette.types import ASGIApp, Receive, Scope, Send

from kijun.resources import VERSION
from kijun.vocabulary import notices
from kijun.web import graphs, health, protocol
from kijun.web import site_routes as site
from kijun.web.builds import Builds
from kijun.web.middleware import HttpManners
from kijun.web.problems import PROBLEM_RESPONSES, install_handlers
from kijun.web.snapshot import SNAPSHOT, Snapshot


def create_app(builds: Builds, public_address: str | None = None) -> FastAPI:
    """`with FolderBuilds(path) as builds: app = create_app(builds)`.

    `public_address` is where clients reach the server, if a proxy hides that.
    """
    app = FastAPI(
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
    for router in (protocol.router, graphs.router, health.router, site.router):
        app.include_router(router)
    app.add_middleware(protocol.Shortcut)
    app.add_middleware(_PinBuild, builds=builds)
    app.add_middleware(HttpManners)
    return app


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
        try:
            await self._app(scope, receive, send)
        finally:
            if held:
                self._builds.release(held[0])
