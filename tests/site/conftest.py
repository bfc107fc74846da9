import pytest

from kijun.building.bundled import open_dataset
from kijun.site.export import export_site
from tests.site.sample import build_sample, client_of
from tests.web.servers import serving


@pytest.fixture(scope="session")
def sample(private_cache, tmp_path_factory):
    return open_dataset(build_sample(tmp_path_factory.mktemp("sample")))


@pytest.fixture(scope="session")
def sample_server(sample):
    with serving("--dataset", sample.path) as server:
        yield server


@pytest.fixture(scope="session")
def client(sample_server):
    """Reaches the sample under a path prefix."""
    with client_of(sample_server.url) as client:
        yield client


@pytest.fixture(scope="session")
def exported(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "kijun"
    export_site(sample, folder)
    return folder


@pytest.fixture(scope="session")
def compact(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compact") / "kijun"
    export_site(sample, folder, compact=True)
    return folder
