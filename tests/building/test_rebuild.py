"""A rebuild reuses the last build, and must come out as a fresh one would. A killed one changes nothing."""

import shutil
import subprocess
import sys

import pytest

import kijun
from benchmarks.country import REGIONS, towns, write_register, write_table, write_tables
from kijun.building import assembly, editions, store
from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from tests.building.test_build import published
from tests.readers.synthetic_annex import cell_block, write_annexes

COUNTRY = towns(4)

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    """A folder with sources in in/ and their dataset in out/, and the report. Tests change only copies."""
    folder = tmp_path_factory.mktemp("first") / "in"
    write_register(folder / "reference", COUNTRY)
    write_tables(folder, COUNTRY)
    write_annexes(folder, {COUNTRY[0].code: cell_block(5), COUNTRY[1].code: cell_block(5, 3)})
    return folder.parent, build_dataset([folder], folder.parent / "out")


@pytest.fixture
def sources(first_build, tmp_path):
    # The copies keep their times, so a rebuild takes the copied store for an untouched one.
    shutil.copytree(first_build[0], tmp_path, dirs_exist_ok=True)
    return tmp_path / "in"


def remove(sources, pattern):
    for path in list(sources.glob(pattern)):
        path.unlink()


def damage(path):
    data = path.read_bytes()
    path.unlink()
    path.write_bytes(data[: len(data) // 2])


def rename_a_town(sources):
    register = sources / "reference/areas.csv"
    register.write_text(
        register.read_text(encoding="utf-8").replace("Synthetic Town", "Synthetic City"), encoding="utf-8"
    )


CHANGES = {
    "a table": lambda sources: write_table(sources, COUNTRY[0], revision=1),
    "a new edition": lambda sources: write_table(sources, COUNTRY[1], edition=1),
    "a table less": lambda sources: remove(sources, f"*{COUNTRY[1].code}*"),
    "annex values": lambda sources: write_annexes(sources, {COUNTRY[0].code: cell_block(7)}, seed=1),
    "rivers": lambda sources: (sources / "3_synthetic.csv").write_bytes(
        f"{COUNTRY[2].code},合成町,合成川,合成橋\n".encode()
    ),
    "no annexes": lambda sources: remove(sources, "*.csv"),
    "the register": rename_a_town,
}
# These leave the sources alone, so the first build is the fresh one to compare with.
DAMAGE = {
    "nothing": lambda sources: None,
    "a damaged download": lambda sources: damage(sources.parent / "out/areas.geojson"),
    "a damaged workbook": lambda sources: damage(sources.parent / "out/thresholds.xlsx"),
    "a damaged dump": lambda sources: damage(sources.parent / "out/dataset.nq.gz"),
    "a damaged CSV": lambda sources: damage(sources.parent / "out/thresholds.csv"),
    "damaged Turtle": lambda sources: damage(sources.parent / f"out/areas/{COUNTRY[2].code}.ttl"),
    "a damaged store": lambda sources: damage(max(sources.parent.glob("out/store/*.sst"))),
    "a damaged cache": lambda sources: damage(sources.parent / "out/store/kijun-cache.jsonl"),
    "a damaged manifest": lambda sources: damage(sources.parent / "out/kijun-dataset.json"),
    "no store": lambda sources: shutil.rmtree(sources.parent / "out/store"),
}


def content(folder):
    stored = open_dataset(folder).store
    return published(folder), set(stored), set(stored.named_graphs())


@pytest.mark.parametrize("change", CHANGES)
def test_a_rebuild_equals_a_fresh_build(sources, tmp_path, monkeypatch, change):
    monkeypatch.setattr(store, "_MOST_CHANGE", 10)
    CHANGES[change](sources)
    again, fresh = (build_dataset([sources], tmp_path / name) for name in ("out", "fresh"))
    assert again == fresh
    assert content(tmp_path / "out") == content(tmp_path / "fresh")


@pytest.mark.parametrize("change", DAMAGE)
def test_a_rebuild_mends_a_damaged_dataset(first_build, sources, tmp_path, monkeypatch, change):
    monkeypatch.setattr(store, "_MOST_CHANGE", 10)
    folder, report = first_build
    DAMAGE[change](sources)
    assert build_dataset([sources], tmp_path / "out") == report
    assert content(tmp_path / "out") == content(folder / "out")


def test_a_rebuild_with_nothing_new_neither_loads_the_store_nor_writes_the_workbook(
    sources, tmp_path, monkeypatch
):
    calls = []
    monkeypatch.setattr(store, "_load", lambda *_: calls.append("load"))
    monkeypatch.setattr(assembly, "workbook", lambda *_: calls.append("workbook"))
    build_dataset([sources], tmp_path / "out")
    assert calls == []


def test_every_offices_synthetic_wordings_are_read(tmp_path):
    tables = (table for path in write_tables(tmp_path, towns(REGIONS)) for table in kijun.read_tables(path))
    assert not [row.problem for table in tables for row in table.criteria if row.problem]


def test_a_rebuild_reads_only_what_changed(sources, tmp_path, monkeypatch):
    read = []
    monkeypatch.setattr(
        editions,
        "read_tables",
        lambda path, register, real=editions.read_tables: read.append(path) or real(path, register),
    )
    changed = write_table(sources, COUNTRY[3], revision=1)
    build_dataset([sources], tmp_path / "out")
    assert read == [changed]


@pytest.mark.parametrize("portable", ["", "parallel._can_fork = bool;"])
def test_many_workers_and_batches_give_what_one_does(sources, tmp_path, portable):
    code = (
        "import sys; from kijun.building import build, store; from kijun.cli.main import main;"
        f"from kijun import parallel; parallel.cores = lambda: 2; {portable} store._LOAD_BYTES = (1, 1);"
        "store.cores = lambda: 4;"
        "build._READ_BYTES = build._RENDER_SIZE = 1; sys.exit(main(sys.argv[1:]))"
    )
    subprocess.run([sys.executable, "-c", code, "build", sources, "-o", tmp_path / "forked"], check=True)
    assert content(tmp_path / "forked") == content(tmp_path / "out")


@pytest.mark.parametrize(
    "step", ["building.build.make_report", "building.build.Indexer.finish", "folders._swap"]
)
def test_a_killed_build_leaves_the_last_dataset_whole(sources, tmp_path, step):
    before = content(tmp_path / "out")
    write_table(sources, COUNTRY[0], revision=1)
    code = (
        f"import os, sys, kijun.building.build; from kijun.cli.main import main; kijun.{step} = lambda *_: os.kill(os.getpid(), 9);"
        "main(sys.argv[1:])"
    )
    assert (
        subprocess.run([sys.executable, "-c", code, "build", sources, "-o", tmp_path / "out"]).returncode
        == -9
    )
    assert content(tmp_path / "out") == before
    build_dataset([sources], tmp_path / "out")
    assert content(tmp_path / "out") != before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]
