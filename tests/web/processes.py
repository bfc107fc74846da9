"""Looks at a server's processes, through Linux's /proc."""

import sys
from contextlib import suppress
from pathlib import Path

import pytest

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's /proc and resource limits")


def _status(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text(errors="replace").rpartition(")")[2].split()
    return None


def descendants(pid):
    statuses = {int(path.name): _status(path.name) for path in Path("/proc").glob("[0-9]*")}
    found = [pid]
    for parent in found:
        found += [child for child, status in statuses.items() if status and int(status[1]) == parent]
    return found[1:]


def is_alive(pid):
    return (status := _status(pid)) is not None and status[0] != "Z"


def cpu_ticks(pids):
    return sum(int(status[11]) + int(status[12]) for status in map(_status, pids) if status)


def is_running(pid):
    return (status := _status(pid)) is not None and status[0] == "R"
