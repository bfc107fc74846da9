"""HTTP servers on loopback that a test scripts, and that note every connection."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

NO_ROWS = b'{"head": {"vars": []}, "results": {"bindings": []}}'


class Exchange(BaseHTTPRequestHandler):
    """One request. `body` is what it carried."""

    def reply(self, status=200, body=b"", media_type="application/sparql-results+json", headers=None):
        self.send_response_only(status)
        fields = {"Content-Type": media_type, "Content-Length": len(body), **(headers or {})}
        for name, value in fields.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def _answer(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with suppress(ConnectionError):
            self.server.script(self)

    do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = _answer


class Mock(ThreadingHTTPServer):
    """`hits` counts connections, whether or not a request follows."""

    request_queue_size = 128

    def __init__(self, script):
        super().__init__(("127.0.0.1", 0), Exchange)
        self.script = script
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.hits = 0

    def verify_request(self, request, client_address):
        self.hits += 1
        return True


@contextmanager
def mock(
    script: Callable[[Exchange], None] = lambda exchange: exchange.reply(body=NO_ROWS),
) -> Iterator[Mock]:
    with Mock(script) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
