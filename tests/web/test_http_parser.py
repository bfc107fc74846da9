import asyncio

import pytest
import uvicorn
from starlette.responses import Response
from uvicorn.server import ServerState

from kijun.web.http_parser import BoundedProtocol


class Impatient(BoundedProtocol):
    head_seconds = 0.3


async def slow_app(scope, receive, send):
    await asyncio.sleep(2 * Impatient.head_seconds)
    await Response(b"done")(scope, receive, send)


async def conversation(*parts):
    """Sends each part once the one before it is answered, and reads until the server hangs up."""
    config = uvicorn.Config(slow_app, log_config=None, timeout_keep_alive=600)
    listener = await asyncio.get_running_loop().create_server(
        lambda: Impatient(config, ServerState(), {}), "127.0.0.1", 0
    )
    async with listener, asyncio.timeout(60):
        reader, writer = await asyncio.open_connection(*listener.sockets[0].getsockname())
        heard = b""
        for part in parts[:-1]:
            writer.write(part)
            heard += await reader.readuntil(b"done")
        writer.write(parts[-1])
        heard += await reader.read()
        writer.close()
    return heard


@pytest.mark.parametrize("sent", [b"", b"GET / HTTP/1.1\r\nHo"])
def test_a_head_that_never_ends_loses_its_connection(sent):
    assert asyncio.run(conversation(sent)) == b""


def test_a_slow_answer_keeps_its_connection_but_a_slow_second_head_does_not():
    assert asyncio.run(conversation(b"GET / HTTP/1.1\r\nHost: a\r\n\r\n", b"GET /")).endswith(b"done")
