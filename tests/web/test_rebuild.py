"""Building a dataset again under a running server."""

import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from kijun import resources
from kijun.building.build import build_dataset
from kijun.dataset.manifest import DUMP, Manifest
from tests.web.processes import descendants, needs_linux
from tests.web.queries import PREFIXES, ask, client, values
from tests.web.servers import eventually, serving

pytestmark = pytest.mark.slow

# It reads the default graph and the named graphs, so that a mix of two builds would show.
WHOLE = (
    PREFIXES
    + """SELECT ?code WHERE {
      { ?area a kijun:WarningArea ; kijun:code ?code }
      UNION { GRAPH ?g { ?table a kijun:CriteriaTable ; kijun:area ?area } ?area kijun:code ?code }
    }"""
)
ETAJIMA, GOTO, OHDA = "3421500", "4221100", "3220500"


def tables(*codes):
    return [next(resources.TABLES.glob(f"{code}-*")) for code in codes]


def served(server):
    rows = values(ask(server, WHOLE))
    assert rows[::2] == rows[1::2]
    return tuple(code for (code,) in rows[::2])


@contextmanager
def under_load(server):
    """Gives the set of answers seen. Any request that fails, fails the test."""
    seen, stop = set(), threading.Event()

    def queries():
        while not stop.wait(0.01):
            seen.add(served(server))

    def pages():
        while not stop.wait(0.05):
            for path in (f"id/area/{ETAJIMA}.ttl", "dumps/dataset.nq.gz", "health"):
                client.get(server.url + path, follow_redirects=True).raise_for_status()

    with ThreadPoolExecutor() as threads:
        clients = [threads.submit(work) for work in (queries, queries, queries, pages)]
        try:
            eventually(lambda: seen or any(future.done() for future in clients))
            yield seen
        finally:
            stop.set()
        for future in clients:
            future.result()


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first") / "dataset"
    build_dataset(tables(ETAJIMA), folder)
    return folder


@pytest.fixture
def folder(first_build, tmp_path):
    return shutil.copytree(first_build, tmp_path / "dataset")


@needs_linux
@pytest.mark.parametrize("most_in_memory", [10**9, 0], ids=["memory", "disk"])
def test_a_rebuild_drops_no_request_and_mixes_no_builds(folder, tmp_path, most_in_memory):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    arguments = ("--dataset", folder, "--max-memory-quads", most_in_memory)
    with serving(*arguments, env={"TMPDIR": str(scratch)}) as server:
        first_processes = set(descendants(server.process.pid))
        with under_load(server) as seen:
            for codes in ((ETAJIMA, GOTO), (OHDA, ETAJIMA)):
                build_dataset(tables(*codes), folder)
                eventually(lambda codes=codes: codes in seen)
        assert seen == {(ETAJIMA,), (ETAJIMA, GOTO), (OHDA, ETAJIMA)}
        assert client.get(server.url + "health").json()["build"] == Manifest.read(folder).build
        eventually(lambda: len(list(scratch.iterdir())) == 1)
        # Only multiprocessing's own tracker stays.
        assert len(first_processes & set(descendants(server.process.pid))) <= 1


KILLED_BUILD = """
import os, signal, sys
from pathlib import Path
from kijun import folders
from kijun.building.build import build_dataset

def die(*_):
    os.killpg(0, signal.SIGKILL)

moment, output, *sources = sys.argv[1:]
folders._swap = die
build_dataset([*map(Path, sources)], Path(output), **({"progress": die} if moment == "early" else {}))
"""


@needs_linux
def test_a_build_that_is_killed_changes_nothing(folder):
    with serving("--dataset", folder) as server, under_load(server) as seen:
        for moment in ("early", "when all is written"):
            command = [sys.executable, "-c", KILLED_BUILD, moment, folder, *tables(ETAJIMA, OHDA)]
            assert subprocess.run(command, start_new_session=True, timeout=300).returncode == -signal.SIGKILL
            assert list(folder.parent.glob(".dataset.partial-*"))
            assert served(server) == (ETAJIMA,)
        assert seen == {(ETAJIMA,)}
        build_dataset(tables(ETAJIMA, GOTO), folder)
        eventually(lambda: (ETAJIMA, GOTO) in seen)


def test_the_last_good_build_stays_while_the_folder_is_gone_or_damaged(folder, dataset, tmp_path):
    damaged = shutil.copytree(dataset.path, tmp_path / "damaged")
    (damaged / DUMP).write_bytes((dataset.path / DUMP).read_bytes()[:-2000])
    with serving("--dataset", folder) as server, under_load(server) as seen:
        shutil.rmtree(folder)
        eventually(lambda: "not a Kijun dataset" in server.log())
        damaged.rename(folder)
        eventually(lambda: f"{DUMP}: damaged" in server.log())
    assert seen == {(ETAJIMA,)}


def test_a_removed_temporary_folder_is_reported_and_made_again(dataset, tmp_path):
    folder, scratch = shutil.copytree(dataset.path, tmp_path / "dataset"), tmp_path / "tmp"
    scratch.mkdir()
    with serving("--dataset", folder, env={"TMPDIR": str(scratch)}) as server:
        folder.rename(tmp_path / "away")
        shutil.rmtree(next(scratch.glob("kijun-serve-*")))
        assert client.get(server.url + "health").status_code == 503
        eventually(lambda: "removed the server's temporary copy" in server.log())
        (tmp_path / "away").rename(folder)
        eventually(lambda: client.get(server.url + "health").status_code == 200)
        assert (
            client.get(server.url + "dumps/thresholds.csv").content
            == (folder / "thresholds.csv").read_bytes()
        )
        assert "not this server's address" in server.log()
