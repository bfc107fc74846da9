import lxml.html
import pytest

from kijun.building.bundled import open_dataset
from kijun.site.content import SiteContent
from kijun.site.export import export_site
from kijun.site.links import Links
from kijun.site.paths import find_page
from kijun.site.rendering import render
from tests.site.sample import build_sample, client_of
from tests.web.servers import serving


@pytest.fixture(scope="session")
def sample(private_cache, made_once):
    return open_dataset(made_once("site-sample", build_sample) / "dataset")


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
def exported(sample, made_once):
    return made_once("site-export", lambda host: export_site(sample, host / "kijun")) / "kijun"


@pytest.fixture(scope="session")
def compact(sample, made_once):
    return made_once("site-compact", lambda host: export_site(sample, host / "kijun", compact=True)) / "kijun"


@pytest.fixture(scope="session")
def keys(sample):
    """Each area's key, by its name."""
    return {area.name: area.key for area in sample.catalog.areas()}


@pytest.fixture
def render_page(sample):
    """`render_page(path)` gives a page in English with no server; by default, one of the sample."""

    def rendered(path, dataset=sample):
        content = SiteContent(dataset.catalog, dataset.path, format=dataset.manifest.format)
        return lxml.html.document_fromstring(
            render(find_page(content, path), Links(path, content.iris.base, "en")).decode()
        )

    return rendered
