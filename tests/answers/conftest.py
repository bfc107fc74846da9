import pytest

from kijun.dataset.build import build_dataset
from tests.answers.editions import ETAJIMA, GOTO, revised, table_file


@pytest.fixture(scope="session")
def two_editions(tmp_path_factory):
    """五島市, 江田島市, and a synthetic edition of 江田島市 for 2026-11-18 whose 暴風警報 on land is 18 m/s."""
    folder = tmp_path_factory.mktemp("editions")
    later = revised(folder, ETAJIMA, ("5月28日", "11月18日"), ("陸上 20m/s<br>", "陸上 18m/s<br>"))
    build_dataset([table_file(GOTO), table_file(ETAJIMA), later], folder / "dataset")
    return folder / "dataset"
