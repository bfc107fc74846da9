"""Settings and fixtures that the tests of every package share."""

import compileall
import gc
import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

TESTS = Path(__file__).parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    # The tests make millions of small objects, such as RDF terms. By default Python looks for garbage after
    # every 700, which took a quarter of the tests' processor time.
    gc.set_threshold(50_000)

    # The tests start many Python processes that import Kijun. Where PYTHONDONTWRITEBYTECODE is set, as in many
    # containers, each of them would compile it again, so it is compiled once here.
    is_xdist_worker = hasattr(config, "workerinput")
    if not is_xdist_worker:
        compileall.compile_dir(TESTS.parent / "src", quiet=2)


def pytest_collection_finish():
    """The modules and tests that are loaded by now stay to the end, so the garbage collector can ignore them."""
    gc.freeze()


def fail_if_skipped(report):
    """A newcomer or a fork may lack Java, a browser or the test data, so tests may skip.

    `.ci/run` provides all of those and sets KIJUN_NO_SKIPS, because there a skip would hide an untested part.
    The variable `CI` cannot serve for this: GitHub sets it on every fork.
    """
    if report.skipped and os.environ.get("KIJUN_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"KIJUN_NO_SKIPS is set, so no test may skip: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    """A whole file can skip too, by `pytest.importorskip` at its top."""
    return fail_if_skipped((yield))


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keeps the bundled dataset that commands build out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KIJUN_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        # Commands follow the locale's language.
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.delenv("LANGUAGE", raising=False)
        # No test depends on the real clock. This day is after that of every synthetic edition.
        patch.setenv("KIJUN_TODAY", "2040-01-01")
        yield


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """`made_once(name, fill)` gives a folder that `fill(folder)` has filled. Do not change its files.

    Each pytest-xdist worker has its own session fixtures, and would build the same dataset again.
    Here the first worker to ask fills the folder, and the others use it.
    """
    root = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        root = root.parent

    def folder_of(name, fill):
        folder, done = root / name, root / f"{name}.done"
        with FileLock(root / f"{name}.lock"):
            if not done.exists():
                # Another worker may have failed halfway.
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                fill(folder)
                done.touch()
        return folder

    return folder_of


@pytest.fixture(scope="session")
def shared():
    """The folder of real JMA material that is not ours to commit."""
    folder = os.environ.get("KIJUN_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set KIJUN_TEST_DATA to the folder with reference/ and jma/")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def dataset(private_cache):
    """The five bundled tables, built under the default base. Do not change its files."""
    from kijun.building.bundled import open_dataset

    return open_dataset()


@pytest.fixture
def cli(capsys):
    """Runs `kijun ...` in this process, and gives (exit status, standard output, standard error)."""
    from kijun.cli.main import main

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def two_editions(made_once):
    """五島市, 江田島市, and a synthetic edition of 江田島市 for 2026-11-18 whose 暴風警報 on land is 18 m/s."""
    from kijun.building.build import build_dataset
    from tests.editions import ETAJIMA, GOTO, revised, table_file

    def build(folder):
        later = revised(folder, ETAJIMA, ("5月28日", "11月18日"), ("陸上 20m/s<br>", "陸上 18m/s<br>"))
        build_dataset([table_file(GOTO), table_file(ETAJIMA), later], folder / "dataset")

    return made_once("two-editions", build) / "dataset"


@pytest.fixture(scope="session")
def endpoint(private_cache):
    """`kijun serve` with no arguments: the bundled tables, under the server's own address."""
    from tests.web.servers import serving

    with serving() as server:
        yield server


@pytest.fixture(scope="session")
def offices_dataset(shared, made_once):
    """The 26 synthetic tables of tests/cases/offices, with the national register. Do not change its files."""
    import kijun

    def build(folder):
        with pytest.warns(kijun.KijunWarning):
            kijun.build(TESTS / "cases/offices", folder / "dataset", reference=shared / "reference")

    return kijun.open_dataset(made_once("offices", build) / "dataset")
