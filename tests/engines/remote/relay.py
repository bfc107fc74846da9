"""A go-between that makes a real Oxigraph server look like another store, or a faulty one."""

from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

from tests.web.mocks import mock
from tests.web.queries import client


class Relay:
    """Set `script(exchange)` to answer in the store's place. It can call `forward` or `pass_on`."""

    def __init__(self, store):
        self._root = store.query.removesuffix("/query")
        self.script = self.pass_on
        self.graphs = self.query = ""

    def forward(self, exchange):
        headers = {
            name: exchange.headers[name] for name in ("Accept", "Content-Type") if name in exchange.headers
        }
        return client.request(
            exchange.command, self._root + exchange.path, content=exchange.body, headers=headers
        )

    def pass_on(self, exchange):
        response = self.forward(exchange)
        exchange.reply(
            response.status_code, response.content, response.headers.get("content-type", "text/plain")
        )


def graph_of(exchange):
    return parse_qs(urlsplit(exchange.path).query).get("graph", [""])[0]


@contextmanager
def relayed(store):
    relay = Relay(store)
    with mock(lambda exchange: relay.script(exchange)) as server:
        relay.graphs, relay.query = server.url + "store", server.url + "query"
        yield relay
