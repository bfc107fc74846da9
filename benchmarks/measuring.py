"""Runs commands and servers, and measures their time and memory."""

import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

KIJUN = (sys.executable, "-m", "kijun")


@dataclass
class Cost:
    """`gigabytes` is the peak of all the command's processes together, with shared pages counted once."""

    seconds: float = 0
    gigabytes: float = 0


@dataclass
class Server:
    """`seconds` is from its start to its first answer."""

    pid: int
    seconds: float
    log: Path

    def wait_for(self, words: str, most_seconds: float = 300) -> None:
        deadline = time.monotonic() + most_seconds
        while words not in self.log.read_text(errors="replace") and time.monotonic() < deadline:
            time.sleep(0.2)


def say(text: str) -> None:
    print(f"[{time.strftime('%H:%M:%S')}] {text}", file=sys.stderr, flush=True)


def gigabytes(pid: int) -> float:
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
    return total / 1e9


def run(*command: object) -> Cost:
    """Runs a command that must succeed."""
    cost, done = Cost(), threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            cost.gigabytes = max(cost.gigabytes, gigabytes(process.pid))

    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    threading.Thread(target=watch, daemon=True).start()
    _, errors = process.communicate()
    cost.seconds = time.perf_counter() - start
    done.set()
    if process.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{errors.decode()[-2000:]}")
    return cost


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def serving(url: str, *command: object) -> Iterator[Server]:
    """Starts a server, and waits until it answers SPARQL at `url`."""
    with tempfile.NamedTemporaryFile() as log, httpx.Client(timeout=60, trust_env=False) as client:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log)
        try:
            while not _answers(client, url):
                if process.poll() is not None:
                    log.seek(0)
                    raise SystemExit(f"{' '.join(map(str, command))} stopped:\n{log.read().decode()[-2000:]}")
                time.sleep(0.05)
            yield Server(process.pid, time.perf_counter() - start, Path(log.name))
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(20)
            process.kill()


def _answers(client: httpx.Client, url: str) -> bool:
    try:
        return client.get(url, params={"query": "ASK { ?s ?p ?o }"}).is_success
    except httpx.TransportError:
        return False
