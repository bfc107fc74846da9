"""Every proxy and store here is a port on loopback."""

import os
import socket
import threading

import pytest

from tests.web.mocks import mock

pytestmark = pytest.mark.slow


@pytest.fixture
def environment(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return monkeypatch


@pytest.mark.parametrize(("variable", "scheme"), [("HTTP_PROXY", "http"), ("ALL_PROXY", "socks5")])
def test_a_dead_proxy_is_blamed_and_not_the_store(cli, dataset, environment, variable, scheme):
    environment.setattr("time.sleep", lambda seconds: None)
    with socket.socket() as dead, mock() as store:
        dead.bind(("127.0.0.1", 0))
        environment.setenv(variable, f"{scheme}://me:secret@127.0.0.1:{dead.getsockname()[1]}")
        status, _, err = cli("push", store.url, "--dataset", dataset.path)
    assert (status, store.hits) == (1, 0)
    assert f"the proxy in {variable}" in err and "secret" not in err


def test_a_proxy_that_does_not_speak_socks(cli, dataset, environment):
    def babble():
        with listener.accept()[0] as connection:
            connection.recv(100)
            connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")
        listener.close()

    environment.setattr("time.sleep", lambda seconds: None)
    with socket.create_server(("127.0.0.1", 0)) as listener, mock() as store:
        threading.Thread(target=babble, daemon=True).start()
        environment.setenv("ALL_PROXY", f"socks5://127.0.0.1:{listener.getsockname()[1]}")
        status, _, err = cli("push", store.url, "--dataset", dataset.path)
    assert status == 1 and "the proxy in ALL_PROXY" in err


def test_a_kind_of_proxy_that_cannot_be_used(cli, dataset, environment):
    with mock() as store:
        environment.setenv("ALL_PROXY", store.url.replace("http://", "socks4://me:secret@"))
        status, _, err = cli("push", store.url, "--dataset", dataset.path)
    assert status == 1 and "socks5://" in err and "secret" not in err
