import asyncio
from types import SimpleNamespace

from starlette.responses import Response

from kijun.web.cache import ResponseCache
from kijun.web.snapshot import SNAPSHOT


def counting(status=200, size=0):
    """A function that requests a path, and gives the number of the call that made its response."""
    calls = []

    async def app(scope, receive, send):
        calls.append(scope)
        await Response(f"{len(calls)}{' ' * size}", status)(scope, receive, send)

    def get(path, build="a", query=b"", language=b"ja"):
        sent = []

        async def send(message):
            sent.append(message)

        scope = {
            "type": "http",
            "method": "GET",
            "path": path,
            "query_string": query,
            "headers": [(b"accept-language", language)],
        }
        asyncio.run(cache({**scope, SNAPSHOT: lambda: SimpleNamespace(files=build)}, None, send))
        return int(sent[1]["body"].strip())

    cache = ResponseCache(app, 1)
    return get


def test_only_the_same_request_to_the_same_build_is_repeated():
    get = counting()
    assert [
        get("/a"),
        get("/a"),
        get("/b"),
        get("/a", "b"),
        get("/a", query=b"x"),
        get("/a", language=b"en"),
    ] == [1, 1, 2, 3, 4, 5]


def test_nothing_is_repeated_past_midnight(monkeypatch):
    get = counting()
    monkeypatch.setenv("KIJUN_TODAY", "2026-11-17")
    assert [get("/check"), get("/check")] == [1, 1]
    monkeypatch.setenv("KIJUN_TODAY", "2026-11-18")
    assert get("/check") == 2


def test_errors_queries_and_external_stores_are_never_kept():
    failing, get = counting(503), counting()
    assert [failing("/a"), failing("/a")] == [1, 2]
    assert [get("/query"), get("/query"), get("/a", None), get("/a", None)] == [1, 2, 3, 4]


def test_the_least_recently_used_gives_way():
    get = counting(size=100_000)
    for number in range(12):
        get(f"/{number}")
        assert get("/0") == 1
    assert get("/1") == 13
