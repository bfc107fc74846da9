"""Chooses a media type from Accept (RFC 9110, section 12.5.1), forgiving what real clients send."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from starlette.requests import Request

from kijun.query.request import JSON_LD, N_TRIPLES, RDF_XML, RESULTS_JSON, RESULTS_XML, TURTLE
from kijun.web.problems import Problem

HTML = "text/html"

# Other names under which clients ask for a type.
_ALIASES = {
    RESULTS_JSON: ("application/json",),
    RESULTS_XML: ("application/xml", "text/xml"),
    JSON_LD: ("application/json",),
    RDF_XML: ("application/xml", "text/xml"),
    # Any Turtle is also valid Notation3.
    TURTLE: ("application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"),
    N_TRIPLES: ("text/plain",),
    HTML: ("application/xhtml+xml",),
}


def accept_header(request: Request) -> str:
    """Every Accept line of the request, as one list."""
    return ",".join(request.headers.getlist("accept"))


def weighted(header: str) -> Iterator[tuple[str, float]]:
    """Each name in an Accept-like header, with its weight. A weight that cannot be read counts as 1."""
    for item in header.lower().split(","):
        name, *parameters = (part.strip() for part in item.split(";"))
        weight = 1.0
        for parameter in parameters:
            key, _, value = parameter.partition("=")
            if key.strip() == "q" and value.strip().replace(".", "", 1).isdecimal():
                weight = min(float(value), 1.0)
        if name:
            yield name, weight


def best_type(accept: str, offers: Sequence[str]) -> str | None:
    """The offer that the client likes best. A named type beats a wildcard, then the earlier offer wins."""
    return _best_type(accept, tuple(offers))


@lru_cache(maxsize=64)
def _best_type(accept: str, offers: tuple[str, ...]) -> str | None:
    weights: dict[str, float] = {}
    for name, weight in weighted(accept):
        # Java's default header has a bare `*`.
        name = "*/*" if name == "*" else name
        weights[name] = max(weight, weights.get(name, 0.0))
    if not weights:
        return offers[0]

    def rank(offer: str) -> tuple[float, int]:
        names = (offer, *_ALIASES.get(offer, ()), offer.partition("/")[0] + "/*", "*/*")
        for name in names:
            if name in weights:
                return weights[name], _exactness(name, offer)
        return 0.0, 0

    best = max(offers, key=rank)
    return best if rank(best)[0] > 0 else None


def _exactness(name: str, offer: str) -> int:
    """Breaks a tie between equal weights: the type itself beats an alias, then `text/*`, then `*/*`."""
    if name == offer:
        return 3
    if "*" not in name:
        return 2
    return 0 if name == "*/*" else 1


def choose_type(accept: str, offers: Sequence[str]) -> str:
    """Does what `best_type` does, but raises a 406 if the client accepts none of the offers."""
    chosen = best_type(accept, offers)
    if chosen is None:
        raise Problem(406, f"this is available as {', '.join(offers)}")
    return chosen


def negotiate(request: Request, offers: Sequence[str]) -> str:
    """The type to answer `request` in. Every response already carries `Vary: Accept`."""
    return choose_type(accept_header(request), offers)
