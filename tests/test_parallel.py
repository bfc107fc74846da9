"""Each script runs as a user's would: from a file, with no `__main__` guard."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

SCRIPT = """
import os, time
from kijun import parallel
parallel.cores = lambda: 2
parallel._can_fork = lambda: {fork}
print("started", flush=True)
parent = os.getpid()
{body}
"""


@pytest.fixture(params=[False, True] if sys.platform == "linux" else [False])
def run(request, tmp_path):
    def run(body):
        script = tmp_path / "script.py"
        script.write_text(SCRIPT.format(fork=request.param, body=body))
        # This returns only when every worker has let go of the pipes.
        return subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)

    return run


def test_jobs_run_in_other_processes_and_come_back_in_order(run):
    done = run("print(list(parallel.run_all(lambda n: (n, os.getpid() != parent), range(3))))")
    assert (done.stdout, done.stderr) == ("started\n[(0, True), (1, True), (2, True)]\n", "")


def test_workers_end_with_a_killed_parent(run):
    done = run("list(parallel.run_all(lambda n: (n and os.kill(parent, 9), time.sleep(600)), range(2)))")
    assert done.returncode == -9


def test_a_dead_worker_is_an_error(run):
    assert "KijunError: a worker died" in run("list(parallel.run_all(os._exit, [1, 1]))").stderr


def test_an_error_ends_the_run_without_the_jobs_that_wait(run):
    done = run("list(parallel.run_all(lambda n: time.sleep(0.2) or 1 / n, range(2000)))")
    assert done.stderr.endswith("ZeroDivisionError: division by zero\n")
