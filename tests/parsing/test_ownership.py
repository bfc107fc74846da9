"""A merged cell's name may be extracted on any of its lines. Every edit is synthetic."""

import re

import pytest

from kijun.errors import InputError
from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.readers.samples import criteria, edited, meaning, saved, text_of

# The advisories' rows, each with a cell of two lines that can be read one by one.
ROWS = {
    "強風\t平均風速": ("陸上\t12m/s", "海上\t15m/s"),
    "風雪\t平均風速": ("陸上\t12m/s 雪を伴う", "海上\t15m/s 雪を伴う"),
    "大雪\t降雪の深さ": ("平地\t12時間降雪の深さ15cm", "山沿い\t12時間降雪の深さ20cm"),
    "波浪\t有義波高": ("外海\t3.0m", "内海\t1.5m"),
    "雷": ("落雷等により", "被害が予想される場合"),
    "融雪": ("①日平均気温5℃以上", "②日降水量20mm以上"),
    "濃霧\t視程": ("陸上\t100m", "海上\t500m"),
    "乾燥": ("最小湿度40%", "実効湿度60%"),
    "なだれ": ("24時間降雪の深さ30cm以上", "積雪の深さ50cm以上で、日平均気温5℃以上"),
    "低温": ("夏期:最低気温15℃以下", "冬期:最低気温-4℃以下"),
    "霜": ("晩霜期", "最低気温3℃以下"),
    "着氷": ("水温4℃以下", "気温-5℃以下"),
    "着雪": ("12時間降雪の深さ:15cm以上", "気温:-2℃~1℃"),
}
NAMES = list(ROWS)


def read(tmp_path, rows):
    text = re.sub("(?s)\t強風\t.*(?=レベル5氾濫特別警報・)", "".join(rows), text_of("ohda"))
    return read_tables(saved(tmp_path, text))[0]


def row(name, layout):
    first, second = ROWS[name]
    indent = "\t" * (2 + name.count("\t"))
    return {
        "one cell": f"\t{name}\t{first}<br>{second}\n" if "\t" not in name else None,
        "repeated": f"\t{name}\t{first}\n\t{name}\t{second}\n",
        "top": f"\t{name}\t{first}\n{indent}{second}\n",
        "second": f"{indent}{first}\n\t{name}\t{second}\n",
        "between": f"{indent}{first}\n\t{name}\n{indent}{second}\n",
        "blank": f"\t{name}\n",
    }[layout] or row(name, "repeated")


def structured(table):
    return {meaning(each) for each in table.criteria if each.status is Status.STRUCTURED}


@pytest.mark.parametrize("above", ["one cell", "top", "blank"])
@pytest.mark.parametrize("layout", ["second", "between"])
@pytest.mark.parametrize("name", NAMES)
def test_a_name_below_its_first_line_makes_no_wrong_criterion(tmp_path, name, layout, above):
    before = NAMES[NAMES.index(name) - 1]
    plain = {each: "blank" if (each, above) == (before, "blank") else "one cell" for each in NAMES}
    right = read(tmp_path, [row(*each) for each in plain.items()])
    try:
        found = read(tmp_path, [row(*each) for each in (plain | {before: above, name: layout}).items()])
    except InputError as error:
        assert re.search("repeats|lost or moved", error.cause)
        return
    assert structured(found) <= structured(right)
    lost = {kind for kind, *_ in structured(right) - structured(found)}
    assert lost <= {kind for each in found.unread_rows for kind in each.kinds}


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("雷", "霜", "着氷")])
def test_a_line_that_the_next_row_cannot_own_is_read(tmp_path, name):
    right = read(tmp_path, [row(each, "one cell") for each in NAMES])
    found = read(tmp_path, [row(each, "top" if each == name else "one cell") for each in NAMES])
    assert (structured(found), found.unread_rows) == (structured(right), ())


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        (
            "陸上\t20m/s\n\t\t\t海上\t25m/s\n",
            "陸上\t4~9月\t20m/s\n\t\t\t\t10~3月\t25m/s\n\t\t\t海上\t4~9月\t23m/s\n",
            "05",
        ),
        ("最低気温-4℃以下 ^{*2}", "夏期\t最低気温15℃以下\n\t\t\t最高気温0℃以下\n\t\t冬期\t最低気温-4℃以下", "23"),
    ],
)  # fmt: skip
def test_a_zone_or_season_below_its_first_line_is_not_read(tmp_path, old, new, kind):
    (table,) = read_tables(saved(tmp_path, edited("ohda", old, new)))
    assert [each.status for each in criteria(table, kind)] == [Status.TEXT_ONLY]
