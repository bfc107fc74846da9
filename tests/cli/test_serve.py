import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from kijun.errors import KijunError
from kijun.web.server import bind, own_addresses
from tests.web.processes import cpu_ticks, descendants, is_alive, needs_linux
from tests.web.queries import RUNAWAY, ask, refusal
from tests.web.servers import eventually, serving


@pytest.mark.slow
@needs_linux
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGKILL"])
def test_a_stopped_server_leaves_nothing_behind(dataset, tmp_path, name):
    arguments = ("--dataset", dataset.path, "--timeout", 3 if name == "SIGINT" else 600)
    with serving(*arguments, env={"TMPDIR": str(tmp_path)}) as server, ThreadPoolExecutor() as threads:
        assert server.url.startswith("http://127.0.0.1:")
        idle = cpu_ticks(descendants(server.process.pid))
        runaway = threads.submit(ask, server, RUNAWAY)
        eventually(lambda: cpu_ticks(descendants(server.process.pid)) > idle + 5)
        children = descendants(server.process.pid)
        assert list(tmp_path.iterdir())
        server.process.send_signal(signal.Signals[name])
        status = server.process.wait(60)
        eventually(lambda: not any(map(is_alive, children)))
        assert not list(tmp_path.iterdir())
        assert "Traceback" not in server.log()
        if name != "SIGKILL":
            assert status == 0
            # A request in flight is finished if it can be, and otherwise told to come back.
            refusal(runaway.result(), 504 if name == "SIGINT" else 503)


def test_a_port_in_use(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = cli("serve", "--port", taken.getsockname()[1])
    assert status == 1
    assert "already in use" in errors


@pytest.mark.parametrize(
    ("number", "words", "cause"),
    [
        (10048, "Only one usage of each socket address is normally permitted", "address already in use"),
        (10049, "The requested address is not valid in its context.", "the requested address is not valid"),
    ],
)
def test_a_port_that_windows_refuses(monkeypatch, number, words, cause):
    class WindowsSocket(socket.socket):
        def bind(self, address):
            # On Windows, this option would take the port from the server that has it.
            assert not self.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)
            raise OSError(number, words)

    with monkeypatch.context() as patch, pytest.raises(KijunError, match=f"port 8000: {cause}.* --port"):
        patch.setattr("sys.platform", "win32")
        patch.setattr("socket.socket", WindowsSocket)
        bind("127.0.0.1", 8000)


@pytest.mark.parametrize(
    ("address", "host", "base", "own"),
    [
        ("http://127.0.0.1:8000/", "127.0.0.1", "http://localhost:8000/", True),
        ("http://[::1]:8000/", "::", "http://[::1]:8000/", True),
        ("http://192.0.2.1:80/", "Town.example", "http://town.example/", True),
        ("http://192.0.2.1:8000/", "192.0.2.1", "http://localhost:8000/", False),
        ("http://127.0.0.1:8000/", "127.0.0.1", "http://127.0.0.1:8001/", False),
    ],
)
def test_a_base_is_the_servers_own_under_any_of_its_names(address, host, base, own):
    assert (base in own_addresses(address, host)) == own


def test_a_folder_that_is_not_a_dataset(cli, tmp_path):
    status, output, errors = cli("serve", "--port", 0, "--dataset", tmp_path)
    assert (status, output) == (1, "")
    assert f"{tmp_path}: not a Kijun dataset" in errors


@pytest.mark.parametrize(
    "words",
    [
        ("--timeout", "0"),
        ("--timeout", "nan"),
        ("--workers", "1.5"),
        ("--port", "70000"),
        ("--dataset", "a", "--store", "b"),
    ],
)
def test_bad_usage(cli, words):
    status, _, errors = cli("serve", *words)
    assert status == 2
    assert f"argument {words[-2]}" in errors


def test_a_bad_limit_in_the_environment(cli, monkeypatch):
    monkeypatch.setenv("KIJUN_MAX_QUEUE", "many")
    status, _, errors = cli("serve")
    assert status == 2
    assert "'many' is not a whole number" in errors
