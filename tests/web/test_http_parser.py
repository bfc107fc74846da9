import asyncio
from contextlib import asynccontextmanager, suppress

import pytest
import uvicorn
from starlette.responses import Response
from uvicorn.server import ServerState

from kijun.web.http_parser import BoundedProtocol

pytestmark = pytest.mark.slow

REQUEST = b"GET / HTTP/1.1\r\nHost: a\r\n\r\n"
LAST_REQUEST = b"GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n"
# More than the kernel's buffers take.
LARGE = b"a" * 40_000_000


@asynccontextmanager
async def listening(body, delay=0, **bounds):
    """Gives a function that connects, sends some bytes and returns the connection's reader and writer."""

    async def app(scope, receive, send):
        await asyncio.sleep(delay)
        await Response(body)(scope, receive, send)

    async def connect(data):
        reader, writer = await asyncio.open_connection(*listener.sockets[0].getsockname())
        writers.append(writer)
        writer.write(data)
        return reader, writer

    writers = []
    protocol = type("Protocol", (BoundedProtocol,), bounds)
    config = uvicorn.Config(app, log_config=None, timeout_keep_alive=600)
    loop = asyncio.get_running_loop()
    listener = await loop.create_server(lambda: protocol(config, ServerState(), {}), "127.0.0.1", 0)
    async with listener, asyncio.timeout(60):
        yield connect
        for writer in writers:
            writer.close()


async def is_whole(reader):
    with suppress(ConnectionError):
        return (await reader.read()).endswith(LARGE)
    return False


@pytest.mark.parametrize("sent", [b"", REQUEST[:20]])
def test_a_head_that_never_ends_loses_its_connection(sent):
    async def heard():
        async with listening(b"done", head_seconds=0.1) as connect:
            reader, _ = await connect(sent)
            return await reader.read()

    assert asyncio.run(heard()) == b""


def test_a_slow_answer_keeps_its_connection_but_a_slow_second_head_does_not():
    async def heard():
        async with listening(b"done", delay=1, head_seconds=0.5) as connect:
            reader, writer = await connect(REQUEST)
            first = await reader.readuntil(b"done")
            writer.write(REQUEST[:20])
            return first[:12], await reader.read()

    assert asyncio.run(heard()) == (b"HTTP/1.1 200", b"")


def test_a_client_that_stops_reading_loses_its_connection():
    async def whole():
        async with listening(LARGE, stall_seconds=0.05) as connect:
            reader, _ = await connect(LAST_REQUEST)
            await reader.readline()
            for _ in range(20):
                await asyncio.sleep(0.05)
            return await is_whole(reader)

    assert not asyncio.run(whole())


def test_slow_readers_share_a_budget_and_the_oldest_gives_way():
    async def whole():
        async with listening(LARGE, most_unsent_bytes=2 * len(LARGE)) as connect:
            readers = []
            for _ in range(3):
                reader, _ = await connect(LAST_REQUEST)
                await reader.readline()
                readers.append(reader)
            return [await is_whole(reader) for reader in readers]

    assert asyncio.run(whole()) == [False, True, True]
