"""Starts real SPARQL stores on loopback, each with an empty database of its own."""

import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx
import pytest

from tests.web.queries import client
from tests.web.servers import eventually

_VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = {buffers}
DirsAllowed = .
CaseMode = 2
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerRoot = .
ServerThreads = 20
MaxClientConnections = 20
MaxKeepAlives = 20
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = {max_rows}
MaxQueryExecutionTime = 60
"""


@dataclass
class Store:
    """`graphs` is the Graph Store address, and `env` holds the credentials for it."""

    graphs: str
    query: str
    env: dict[str, str] = field(default_factory=dict)

    def request(self, method, graph, turtle=None):
        """A Graph Store request that does not go through Kijun. None names the default graph."""
        return client.request(
            method,
            self.graphs,
            params={"graph": graph} if graph else {"default": ""},
            content=turtle,
            headers={"Content-Type": "text/turtle", "Accept": "text/turtle" if method == "GET" else "*/*"},
            auth=httpx.DigestAuth(*self.env.values()) if self.env else None,
            timeout=60,
        )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def oxigraph(folder, seconds=60):
    program = shutil.which("oxigraph", path=Path(sys.executable).parent) or shutil.which("oxigraph")
    if not program:
        pytest.skip("needs the Oxigraph server: pip install oxigraph")
    address = f"127.0.0.1:{free_port()}"
    store = Store(f"http://{address}/store", f"http://{address}/query")
    with _running([program, "serve", "--bind", address, "--timeout-s", str(seconds)], folder, store):
        yield store


@contextmanager
def virtuoso(folder, max_rows=10_000, buffers=10_000, sql_port=None):
    if not shutil.which("virtuoso-t"):
        pytest.skip("needs Virtuoso: apt install virtuoso-opensource-7")
    port = free_port()
    settings = _VIRTUOSO_INI.format(
        port=port, sql_port=sql_port or free_port(), max_rows=max_rows, buffers=buffers
    )
    (folder / "virtuoso.ini").write_text(settings)
    # The account that every new Virtuoso database starts with.
    account = {"KIJUN_STORE_USER": "dba", "KIJUN_STORE_PASSWORD": "dba"}
    root = f"http://127.0.0.1:{port}"
    store = Store(f"{root}/sparql-graph-crud-auth", f"{root}/sparql", account)
    with _running(["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"], folder, store):
        yield store


@contextmanager
def _running(command, folder, store):
    log = folder / "output.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)

    def answers():
        assert process.poll() is None, log.read_text()
        with suppress(httpx.TransportError):
            return client.get(store.query, params={"query": "ASK {}"}).is_success
        return False

    try:
        eventually(answers, 180)
        yield
    finally:
        process.kill()
        process.wait()
