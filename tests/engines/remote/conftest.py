from datetime import date

import pytest

from kijun import resources
from kijun.building.build import build_dataset
from kijun.engines.remote.connection import PASSWORD, TOKEN, USER
from tests.engines.remote import stores
from tests.readers.synthetic_annex import cell_block, write_annexes
from tests.web.mocks import mock


@pytest.fixture(scope="package", autouse=True)
def no_credentials():
    with pytest.MonkeyPatch.context() as patch:
        for name in (USER, PASSWORD, TOKEN):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture(scope="package")
def elsewhere():
    """Every graph in these tests is named under this mock, and no store may try to fetch one."""
    with mock() as server:
        yield server
        assert server.hits == 0


@pytest.fixture(scope="package")
def base(elsewhere):
    return elsewhere.url + "kijun/"


@pytest.fixture(scope="package")
def five_towns(tmp_path_factory, base):
    """The bundled tables, with synthetic annexes for one of them."""
    folder = tmp_path_factory.mktemp("five") / "dataset"
    annexes = tmp_path_factory.mktemp("synthetic")
    write_annexes(annexes, {"3421500": cell_block(6, 0)}, date(2026, 5, 28), "synthetic")
    build_dataset([resources.TABLES, annexes], folder, base=base)
    return folder


@pytest.fixture(scope="package")
def one_town(tmp_path_factory, base):
    folder = tmp_path_factory.mktemp("one") / "dataset"
    build_dataset(list(resources.TABLES.glob("3421500-*")), folder, base=base)
    return folder


@pytest.fixture(scope="module", params=["oxigraph", "virtuoso"])
def store(request, tmp_path_factory):
    with getattr(stores, request.param)(tmp_path_factory.mktemp(request.param)) as started:
        yield started


@pytest.fixture
def oxigraph(tmp_path):
    with stores.oxigraph(tmp_path) as started:
        yield started
