"""Every real name survives the reading of a table's heading."""

import csv

import pytest

from kijun.parsing.files import read_tables
from kijun.readers.reference import read_register
from tests.tables import synthetic


@pytest.mark.parametrize(
    "label", ["発表官署 ", "発表官署", "発表官署：", "発表官署名 ", "発表官署名：", "発表官署名\t"]
)
@pytest.mark.parametrize("office", ["名古屋地方気象台", "名瀬測候所", "松江地方気象台"])
def test_an_office_keeps_its_first_letter(tmp_path, label, office):
    [table] = read_tables(synthetic(tmp_path, "ohda", ("発表官署 松江地方気象台", label + office)))
    assert table.office == office


@pytest.mark.slow
def test_every_area_of_the_country_is_found_from_its_heading(shared, tmp_path):
    register = read_register(shared / "reference")
    with (shared / "reference/areas.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    for row in rows:
        changes = {
            "松江地方気象台": row["office_name"],
            "区域\t西部": f"区域\t{row['subdivision_name']}",
            "島根県": row["region_name"],
            "大田邑智地区": row["group_name"],
            "\n大田市\t": f"\n{row['name']}\t",
            "大田市に": f"{row['name']}に",
        }
        [table] = read_tables(synthetic(tmp_path, "ohda", *changes.items()))
        edition = register.edition(table)
        assert (edition.area.code, edition.office.name) == (row["code"], row["office_name"])
        assert edition.office.code
