from datetime import date

import pytest

from kijun.errors import Refusal
from kijun.model.dates import find_date
from kijun.parsing.files import read_tables
from tests.readers.samples import edited, saved


@pytest.mark.parametrize(
    "words",
    [
        "令和8年5月28日現在",
        "令和８年５月２８日　現在",
        "令和 8 年 5 月 28 日現在",
        "(令和08年05月28日現在)",
        "㋿8年5月28日現在",
        "R8.5.28",
        "Ｒ８．５．２８現在",
        "r08/05/28",
        "2026年5月28日現在",
        "2026年(令和8年)5月28日現在",
        "令和8年(2026年)5月28日現在",
        "令和8(2026)年5月28日現在",
        "2026/5/28",
        "2026-05-28",
        "2026/12/1 印刷\n令和8年5月28日現在",
    ],
)
def test_the_date_of_a_table(tmp_path, words):
    (table,) = read_tables(saved(tmp_path, edited("ohda", "令和8年5月28日現在", words)))
    assert table.as_of == date(2026, 5, 28)


def test_eras():
    assert find_date("令和元年5月29日") == date(2019, 5, 29)
    assert find_date("平成30年5月30日") == date(2018, 5, 30)


@pytest.mark.parametrize("words", ["5/6/2026", "8年5月28日", "令和8年5月", "別紙1-1"])
def test_what_is_not_clearly_a_date(words):
    assert find_date(words) is None


@pytest.mark.parametrize(
    "words", ["令和8年13月1日", "令和0年5月28日", "2026-02-29", "令和8年(2025年)5月28日"]
)
def test_a_date_that_does_not_exist(words):
    with pytest.raises(Refusal, match="no such date"):
        find_date(words)
