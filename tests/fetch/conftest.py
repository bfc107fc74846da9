import httpx
import pytest

from kijun.fetch.crawl import fetch
from tests.fetch.mock_site import MockSite, jma_files


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Fails a test, before any connection is made, if a request is for anything but the mocks."""
    send = httpx.HTTPTransport.handle_request

    def checked(transport, request):
        assert request.url.host == "127.0.0.1", request.url
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", checked)
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def site():
    with MockSite(jma_files()) as running:
        yield running


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "jma"


@pytest.fixture
def run(site, folder):
    """Fetches the mock site into `folder`. The site's log then holds this fetch only."""

    def fetch_site(**options):
        site.requests.clear()
        return fetch(folder, site.sources, **{"delay": 0} | options)

    return fetch_site
