import re

import pytest

from tests.engines.remote import stores
from tests.site.sample import CELLS, client_of, page, words
from tests.web.servers import serving

pytestmark = pytest.mark.slow

PATHS = (
    *(
        "areas?q=oda",
        "kinds/15",
        "kinds/23",
        "kinds/03",
        "kinds/07/32",
        "compare/340011",
        "id/region/340000",
        "id/office/420000",
        "id/mesh/513223",
    ),
    *("id/area/3421500", "id/area/4221100", "id/table/3421500/2026-05-27", "id/grid/3421500/2026-05-28"),
    f"id/area/3421500?check=1&soil-water-index=120&rainfall-1h=50&mesh={CELLS[0]}",
)


def lines(client, path):
    """Without geometry, which Virtuoso rewrites in single precision."""
    return [line for line in client.get(path).text.splitlines() if not re.search("POINT|POLYGON", line)]


@pytest.mark.parametrize("start", [stores.oxigraph, stores.virtuoso])
def test_an_external_store_gives_the_same_pages_and_documents(
    start, sample, client, cli, tmp_path, monkeypatch
):
    with start(tmp_path) as store:
        for name, value in store.env.items():
            monkeypatch.setenv(name, value)
        status, _, error = cli("push", store.graphs, "--dataset", sample.path)
        assert status == 0, error
        with serving("--store", store.query) as server, client_of(server.url) as remote:
            for path in PATHS:
                assert words(page(remote, path)) == words(page(client, path)), path
            for path in ("id/area/3421500.nt", "id/area/4221100.jsonld", "id/grid/3421500/2026-05-28.nt"):
                assert lines(remote, path) == lines(client, path)
            assert words(page(remote, "").find("body")) == words(page(client, "").find("body"))
            description = set(remote.get("dataset.nt").text.splitlines())
            downloads = set(client.get("dataset.nt").text.splitlines()) - description
            assert all(re.search("-(gz|csv|xlsx|geojson)|dataDump", line) for line in downloads)
            assert "holds no files" in words(page(remote, "dataset"))
            assert remote.get("dumps/thresholds.csv").status_code == 404
