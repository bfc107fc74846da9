"""The site's HTTP routes: pages, linked-data documents and downloads."""

import codecs
from weakref import WeakKeyDictionary

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse
from starlette.concurrency import run_in_threadpool

from kijun.errors import KijunError
from kijun.query.request import CSV
from kijun.site.content import DUMP_TYPES, SiteContent
from kijun.site.links import LANGUAGES, Links
from kijun.site.pages.base import FORMATS, ErrorPage, Page, Resource
from kijun.site.pages.changes import FEEDS, feed
from kijun.site.pages.query import ACCEPT, YASGUI_ORIGIN, QueryPage, read_result
from kijun.site.paths import BACKDROP, find_page
from kijun.site.rendering import assets, backdrop, render
from kijun.web import check_route
from kijun.web.negotiation import HTML, accept_header, best_type, negotiate, weighted
from kijun.web.parameters import decode_form
from kijun.web.problems import RETRY_AFTER_SECONDS, Problem, status_of
from kijun.web.snapshot import Snapshot, current_snapshot

router = APIRouter()
router.include_router(check_route.router)

_TYPES = {"html": HTML} | {suffix: each.media_type for suffix, each in FORMATS.items()}
_POLICY = "default-src 'none'; base-uri 'none'; form-action 'self'"
_PAGE_POLICY = f"{_POLICY}; script-src 'self'; style-src 'self'; img-src 'self'"
_QUERY_POLICY = (
    f"{_POLICY}; script-src 'self' {YASGUI_ORIGIN}; style-src 'self' 'unsafe-inline' {YASGUI_ORIGIN}; "
    "img-src 'self' data:; connect-src 'self'"
)

_contents: WeakKeyDictionary[Snapshot, SiteContent] = WeakKeyDictionary()


@router.get("/{path:path}", include_in_schema=False)
async def site(request: Request, path: str) -> Response:
    if asset := assets().get(path):
        return Response(asset.body, media_type=asset.media_type)
    try:
        return await _answer(request, path)
    except (Problem, KijunError) as error:
        if best_type(accept_header(request), ("application/json", HTML)) != HTML:
            raise
        page = (
            ErrorPage(error.status_code, KijunError(error.detail))
            if isinstance(error, Problem)
            else ErrorPage(status_of(error), error)
        )
        return _html(page, _links(request, path, "", {}), page.status)


async def _answer(request: Request, address: str) -> Response:
    snapshot = await current_snapshot(request)
    content = _contents.get(snapshot) or _contents.setdefault(
        snapshot, SiteContent(snapshot.catalog, snapshot.files, format=snapshot.format)
    )
    if address.startswith("dumps/"):
        snapshot.require_files()
        return _dump(content, address.removeprefix("dumps/"))
    if address == BACKDROP:
        return await run_in_threadpool(_backdrop, content)
    if language := FEEDS.get(address):
        return Response(await run_in_threadpool(feed, content, language), media_type="application/atom+xml")
    if address == "query.csv":
        return await _spreadsheet(request, snapshot)
    path, _, suffix = address.rpartition(".")
    if not path or suffix not in _TYPES:
        path, suffix = address, ""
    links = _links(request, path, snapshot.base, decode_form(request.scope["query_string"]))
    page = await run_in_threadpool(find_page, content, path, links.parameters)
    if page is None or not (isinstance(page, Resource) or suffix in ("", "html")):
        raise Problem(404, "nothing is published at this address")
    if isinstance(page, Resource):
        return await run_in_threadpool(_document, page, links, suffix or _negotiated_suffix(request, page))
    status = await _run(page, links, snapshot) if isinstance(page, QueryPage) else 200
    return await run_in_threadpool(_html, page, links, status)


def _links(request: Request, path: str, base: str, parameters: dict[str, list[str]]) -> Links:
    chosen = request.query_params.get("lang", "")
    own = {name: values for name, values in parameters.items() if name != "lang"}
    if chosen in LANGUAGES:
        return Links(path, base, chosen, chosen=True, parameters=own)
    return Links(path, base, _preferred_language(request), parameters=own)


def _preferred_language(request: Request) -> str:
    """Chooses by Accept-Language. A reader who names only other languages gets English.

    A reader who names no language gets Japanese.
    """
    named = [
        (tag.partition("-")[0], weight)
        for tag, weight in weighted(request.headers.get("accept-language", ""))
    ]
    ours = [(language, weight) for language, weight in named if language in LANGUAGES and weight > 0]
    if ours:
        return max(ours, key=lambda pair: pair[1])[0]
    return "en" if any(language != "*" for language, _ in named) else "ja"


def _negotiated_suffix(request: Request, page: Resource) -> str:
    suffixes = {_TYPES[suffix]: suffix for suffix in (page.usual, *FORMATS, "html")}
    return suffixes[negotiate(request, list(suffixes))]


def _document(page: Resource, links: Links, suffix: str) -> Response:
    addresses = {each: links.file(f"{page.data_path}.{each}") for each in _TYPES}
    if suffix == "html":
        response = _html(page, links)
    else:
        response = Response(
            page.rdf(suffix), headers={"Content-Location": addresses[suffix]}, media_type=_TYPES[suffix]
        )
    others = (each for each in _TYPES if each != suffix)
    response.headers["Link"] = ", ".join(
        f'<{addresses[each]}>; rel="alternate"; type="{_TYPES[each]}"' for each in others
    )
    return response


def _html(page: Page, links: Links, status: int = 200) -> Response:
    headers = {
        "Content-Language": links.language,
        "Content-Security-Policy": _QUERY_POLICY if isinstance(page, QueryPage) else _PAGE_POLICY,
        "Vary": "Accept-Language",
    }
    if status != 200:
        headers["Cache-Control"] = "no-store"
    if status == 503:
        headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
    return Response(render(page, links), status, headers, HTML)


async def _run(page: QueryPage, links: Links, snapshot: Snapshot) -> int:
    """Runs the page's query under the endpoint's limits, and gives the status that the endpoint would."""
    page.user_terms = snapshot.user_terms
    page.text = page.text or links.parameters.get("query", [""])[0]
    if not page.text.strip():
        return 200
    try:
        answer = await snapshot.run(page.text, ACCEPT)
    except KijunError as error:
        page.error = error
        return status_of(error)
    page.graph_warnings = snapshot.warn_of_hidden_graphs(page.text)
    page.result = await run_in_threadpool(read_result, *answer)
    return 200


async def _spreadsheet(request: Request, snapshot: Snapshot) -> Response:
    """The query page's CSV. Excel needs a byte-order mark, which the SPARQL protocol's CSV may not have."""
    query = decode_form(request.scope["query_string"]).get("query", [""])[0]
    answer = await snapshot.run(query, CSV, for_spreadsheet=True)
    headers = {"Content-Disposition": 'attachment; filename="query.csv"'}
    return Response(codecs.BOM_UTF8 + answer.body, headers=headers, media_type=CSV)


def _dump(content: SiteContent, name: str) -> Response:
    if file := content.dumps().get(name):
        return FileResponse(file, media_type=DUMP_TYPES[name], filename=name)
    if name in DUMP_TYPES and content.dumps():
        raise Problem(
            404, f"this dataset is older than {name}: rebuild it with `kijun build` to get that file"
        )
    offered = ", ".join(content.dumps()) or "none, since the data is in an external store"
    raise Problem(404, f"the downloads here are: {offered}")


def _backdrop(content: SiteContent) -> Response:
    if picture := backdrop(content):
        return Response(picture, media_type="image/svg+xml")
    raise Problem(404, "the dataset has no boundaries")
