"""Whatever a release offered is still offered. Additions are free."""

import pytest

from tests.released import surface

pytestmark = pytest.mark.slow

MOST_SHOWN = 30


@pytest.fixture(scope="module")
def product(dataset):
    with surface.running(dataset.path) as served:
        yield served


@pytest.mark.parametrize("name", surface.KINDS)
def test_nothing_released_has_gone(name, product):
    released = surface.recorded(name)
    assert released, f"facts/{name} is empty"
    if gone := sorted(released - set(surface.KINDS[name](product))):
        heading = f"{len(gone):,} released in facts/{name} no longer true:"
        pytest.fail("\n".join([heading, *gone[:MOST_SHOWN]]), pytrace=False)


def test_every_record_is_checked():
    assert {file.name for file in surface.FACTS.glob("[!.]*")} == set(surface.KINDS)
