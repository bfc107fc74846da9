import pytest

from tests.web.servers import serving


@pytest.fixture(scope="session")
def endpoint(private_cache):
    """`kijun serve` with no arguments: the bundled tables, under the server's own address."""
    with serving() as server:
        yield server
