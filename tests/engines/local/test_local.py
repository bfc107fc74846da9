"""The workers, in memory and on disk, forked and not."""

import asyncio
import os
import shutil
from contextlib import closing
from dataclasses import replace
from functools import partial

import pytest
from pyoxigraph import RdfFormat, Store

from kijun.dataset.manifest import DUMP, STORE
from kijun.engines.local.engine import LocalEngine
from kijun.engines.local.memory import Allowance
from kijun.engines.local.private_copy import pin
from kijun.engines.pool import Pool
from kijun.engines.processes import CAN_FORK, Processes
from kijun.engines.worker import Setup
from kijun.errors import DatasetError, StoreError
from kijun.query import evaluation
from kijun.query.examples import named_queries
from kijun.query.limits import MEBIBYTE, QueryLimits, TimedOut
from kijun.query.request import CSV, Query
from tests.web.mocks import mock
from tests.web.processes import descendants, is_alive, needs_linux
from tests.web.queries import RUNAWAY, STORM
from tests.web.servers import eventually

pytestmark = pytest.mark.slow

ON_DISK, IN_MEMORY = 0, 10**9


def answer(engine, text):
    return asyncio.run(engine.answer(Query(text, CSV, "urn:base:"))).decode().split()


@pytest.mark.parametrize(
    ("most_quads", "fork"), [(IN_MEMORY, CAN_FORK), (ON_DISK, CAN_FORK), (ON_DISK, False)]
)
def test_a_stopped_worker_is_replaced(dataset, most_quads, fork):
    build = pin(dataset.path, most_quads)
    with closing(LocalEngine(build, QueryLimits(timeout=1.5, workers=1), fork=fork)) as engine:
        engine.warm()
        with pytest.raises(TimedOut):
            answer(engine, RUNAWAY)
        assert sorted(answer(engine, STORM)) == ["zone,value", "海上,25", "陸上,20"]
        assert engine.select(STORM + " ORDER BY ?value")[0]["value"].value == "20"
    assert not build.folder.exists()


def test_a_missing_store_is_made_again_from_the_dump(dataset, tmp_path):
    folder = shutil.copytree(dataset.path, tmp_path / "dataset", ignore=shutil.ignore_patterns(STORE))
    with closing(LocalEngine(pin(folder, ON_DISK), QueryLimits())) as engine:
        assert len(engine.select(STORM)) == 2
    assert not (folder / STORE).exists()


def test_a_dump_that_is_cut_off_is_not_served(dataset, tmp_path):
    folder = shutil.copytree(dataset.path, tmp_path / "dataset")
    (folder / DUMP).write_bytes((dataset.path / DUMP).read_bytes()[:-2000])
    with (
        closing(LocalEngine(pin(folder, IN_MEMORY), QueryLimits())) as engine,
        pytest.raises(DatasetError, match=DUMP),
    ):
        engine.warm()


def empty_store():
    return Store()


def load_file(store, path):
    store.load(path=path, format=RdfFormat.TURTLE)


@needs_linux
@pytest.mark.parametrize("on_disk", [False, True])
def test_behind_the_guard_a_worker_still_cannot_connect(on_disk):
    setup = Setup(empty_store, __name__, 256 * MEBIBYTE, on_disk)
    with mock() as target, closing(Processes(setup)) as processes:
        unguarded = partial(evaluation.select, text=f"SELECT * {{ SERVICE <{target.url}> {{ ?s ?p ?o }} }}")
        with pytest.raises(StoreError, match=r"not permitted|Too many open files"):
            Pool(processes, 1, 60).run(unguarded, 60)
        assert target.hits == 0


@needs_linux
def test_a_worker_in_memory_cannot_open_a_file(tmp_path):
    (tmp_path / "a.ttl").write_text("<urn:a> <urn:b> 1 .")
    setup = Setup(empty_store, __name__, 256 * MEBIBYTE)
    with closing(Processes(setup)) as processes, pytest.raises(StoreError, match="Too many open files"):
        Pool(processes, 1, 60).run(partial(load_file, path=str(tmp_path / "a.ttl")), 60)


@pytest.mark.parametrize("spoilt", ["", STORE, DUMP])
def test_the_store_on_disk_answers_until_the_dump_is_loaded(dataset, tmp_path, monkeypatch, spoilt):
    monkeypatch.setattr("kijun.engines.local.private_copy.QUICKLY_LOADED", 0)
    folder = shutil.copytree(dataset.path, tmp_path / "dataset")
    if spoilt == STORE:
        shutil.rmtree(folder / STORE)
    if spoilt == DUMP:
        (folder / DUMP).write_bytes((folder / DUMP).read_bytes()[:-2000])
    with closing(LocalEngine(pin(folder, IN_MEMORY, early=True), QueryLimits())) as engine:
        if spoilt == DUMP:
            with pytest.raises(DatasetError, match=DUMP):
                engine.warm()
            return
        engine.warm()
        assert engine.is_loaded == bool(spoilt)
        before = answer(engine, STORM)
        engine.load()
        shutil.rmtree(engine.build.folder)
        assert sorted(before) == sorted(answer(engine, STORM)) == ["zone,value", "海上,25", "陸上,20"]


@needs_linux
def test_the_processes_of_the_early_store_end_once_the_dump_is_loaded(dataset, monkeypatch):
    monkeypatch.setattr("kijun.engines.local.private_copy.QUICKLY_LOADED", 0)
    with closing(Processes(Setup(empty_store, __name__, 256 * MEBIBYTE))) as other:
        # Starts multiprocessing's own helper, which stays.
        other.new_worker()
    before = set(descendants(os.getpid()))
    build = replace(pin(dataset.path, IN_MEMORY, early=True), split=False)
    with closing(LocalEngine(build, QueryLimits())) as engine:
        engine.warm()
        early = set(descendants(os.getpid())) - before
        # They are the loader and its one worker.
        assert len(early) == 2
        engine.load()
        eventually(lambda: not any(map(is_alive, early)))
        assert len(engine.select(STORM)) == 2


def test_a_split_build_answers_as_a_whole_one_does(two_editions, monkeypatch):
    table = "https://w3id.org/kijun/id/table/3421500/2026-05-28"
    count = "SELECT (COUNT(*) AS ?n) "
    queries = [
        Query("SELECT * { ?s ?p ?o }", CSV, "urn:base:"),
        Query(count + "{ ?s ?p ?o }", CSV, "urn:base:", (table,)),
        *(
            Query(text, CSV, "urn:base:")
            for text in (
                count + "{graph?g{ ?s ?p ?o }}",
                f"# A comment\r{count} FROM <{table}> {{ ?s ?p ?o }}",
                count + '{ BIND("""\n# """ AS ?text) GRAPH ?g { ?s ?p ?o } }',
                *(example.text for example in named_queries().values()),
            )
        ),
    ]

    def answers(split, early):
        with closing(LocalEngine(pin(two_editions, IN_MEMORY, early=early), QueryLimits())) as engine:
            engine.warm()
            engine.load()
            assert engine.build.split == split
            found = [sorted(asyncio.run(engine.answer(query)).split()) for query in queries]
            return found, engine.select(count + "{ GRAPH ?g { ?s ?p ?o } }")

    whole = answers(split=False, early=False)
    monkeypatch.setattr("kijun.engines.local.private_copy.QUICKLY_LOADED", 0)
    assert answers(split=True, early=False) == whole
    assert answers(split=True, early=True) == whole


KEPT = []


def keep(store, mebibytes):
    KEPT.append(b"x" * mebibytes * MEBIBYTE)
    return os.getpid()


@needs_linux
@pytest.mark.parametrize(
    ("sizes", "rest", "replaced"),
    [
        ((20, 20), 0, [False, False]),
        ((50, 70), 0, [False, True]),
        ((50, 70), 600, [False, False]),
        ((120, 20), 600, [True, False]),
    ],
)
def test_workers_past_their_allowance_are_replaced(monkeypatch, sizes, rest, replaced):
    monkeypatch.setattr("kijun.engines.local.memory.REST_SECONDS", rest)
    with closing(Processes(Setup(empty_store, __name__, 256 * MEBIBYTE))) as processes:
        pools = [Pool(processes, 2, 60) for _ in sizes]
        pids = [pool.run(partial(keep, mebibytes=size), 60) for pool, size in zip(pools, sizes, strict=True)]
        Allowance(100 * MEBIBYTE).enforce(processes.forked)
        for pool, pid, expected in zip(pools, pids, replaced, strict=True):
            pool.end_retired_workers()
            assert is_alive(pid) != expected
            assert (pool.run(partial(keep, mebibytes=0), 60) != pid) == expected
