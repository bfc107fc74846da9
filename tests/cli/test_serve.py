import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.web.processes import cpu_ticks, descendants, is_alive, needs_linux
from tests.web.queries import RUNAWAY, ask, refusal
from tests.web.servers import eventually, serving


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
