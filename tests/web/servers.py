"""Starts `kijun serve` as a process on a free loopback port."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Server:
    """`url` ends with a slash."""

    url: str
    process: subprocess.Popen
    log_file: Path

    @property
    def sparql(self) -> str:
        return self.url + "sparql"

    def log(self) -> str:
        """What the server has written to standard error."""
        return self.log_file.read_text(encoding="utf-8")


@contextmanager
def serving(*arguments: object, env: dict[str, str] | None = None) -> Iterator[Server]:
    """`with serving("--dataset", folder) as server:`. With no arguments it serves the bundled tables."""
    command = [sys.executable, "-m", "kijun", "serve", "--port", "0", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        log_file = Path(folder) / "serve.log"
        with log_file.open("wb") as log:
            process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, text=True, env={**os.environ, **(env or {})}
            )
        try:
            address = re.search(r"http://\S+", process.stdout.readline())
            if not address:
                raise RuntimeError(f"kijun serve did not start:\n{log_file.read_text(encoding='utf-8')}")
            yield Server(address[0], process, log_file)
        finally:
            stop(process)
            process.stdout.close()


def stop(process: subprocess.Popen) -> None:
    process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def eventually(condition: Callable[[], object], seconds: float = 60) -> None:
    """Waits until `condition()` is true. The time is a bound on a hang, not a measure of speed."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"still not true after {seconds} seconds")
        time.sleep(0.05)
