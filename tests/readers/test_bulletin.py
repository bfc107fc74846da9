from collections import Counter

import pytest

from kijun.errors import InputError
from kijun.readers.bulletin import MAX_BYTES, read_bulletins
from tests.readers.synthetic_bulletin import flood, r8, xml, zoned

STORM = {("3421500", "江田島市"): [("05", "発表"), ("16", "解除")]}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "bulletin"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_bulletins(path)

    return read


# Counted in the files' text, among the items of 市町村等.
@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("VPWW55_chiba.xml", {"33": 14, "43": 9, "03": 17, "10": 2}),
        ("VPWW56_chiba.xml", {"49": 1, "29": 37}),
        ("VPWW58_amami.xml", {"15": 31}),
        ("VPWW59_amami.xml", {"07": 10, "16": 17}),
        ("VPWW61_niigata.xml", {"14": 8}),
        ("r8_130000.json", {"29": 1, "14": 8}),
    ],
)
def test_real_bulletins(shared, name, kinds):
    bulletins = read_bulletins(shared / "jma/bulletins" / name)
    assert Counter(warning.code for bulletin in bulletins for warning in bulletin.warnings) == kinds


def test_a_lowered_warning_is_in_force_as_its_new_kind(shared):
    [bulletin] = read_bulletins(shared / "jma/bulletins/VPWW56_chiba.xml")
    [warning] = [each for each in bulletin.warnings if each.area_name == "大多喜町"]
    assert (warning.area, warning.code, warning.status) == ("1244100", "29", "危険警報から注意報")
    assert bulletin.issued.isoformat() == "2026-08-14T22:05:00+09:00"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("write", [xml, r8])
def test_a_lifted_warning_is_left_out(read, write, encoding):
    [bulletin] = read(write(STORM).encode(encoding))
    assert [(warning.area, warning.code) for warning in bulletin.warnings] == [("3421500", "05")]


def test_a_withdrawn_bulletin_has_nothing_in_force(read):
    [bulletin] = read(xml(STORM, info="取消"))
    assert (bulletin.cancelled, bulletin.warnings) == (True, ())


def test_the_day_of_issue_is_japans(read):
    assert str(read(r8(STORM, issued="2026-11-17T15:00:00Z"))[0].issued.date()) == "2026-11-18"


def test_entities_are_not_resolved(read, tmp_path):
    (tmp_path / "other.txt").write_text("from-another-file")
    for entity in (f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"', '"expanded"'):
        with pytest.raises(InputError, match="has a DTD or entities"):
            read(f"<!DOCTYPE Report [<!ENTITY e {entity}>]>" + xml({("3421500", "&e;"): [("05", "発表")]}))


BAD = {
    "the file is empty": "",
    "not a warning bulletin: expected": "暴風警報",
    "not a JMA bulletin": "<html></html>",
    r"bulletin:6: damaged or cut-off XML": xml(STORM)[:-60],
    r"bulletin:1: damaged or cut-off JSON": r8(STORM)[:-9],
    "not a warning bulletin of the 2026 system": xml(STORM, title="気象警報・注意報（Ｈ２７）"),
    "from before the 2026 system": '{"areaTypes": []}',
    "holds no bulletin": "[]",
    "missing or has the wrong type": "[1]",
    "nested too deeply": "[" * 200_000,
    "cannot be decoded": b'["\xff"]',
    "not the seven-digit code": r8({("> ?s", ""): [("05", "発表")]}),
    "has no status": xml({("3421500", ""): [("05", "")]}),
    "is not a date and time": xml(STORM, issued="today"),
    "is none of 通常": xml(STORM, status="不明"),
    "'13m', is not a number": zoned("3421500", "05", {"陸上": ("30", "13m")}),
    "is not a kind of flood warning": flood(name="レベル9", code="99"),
    "not a flood bulletin of the 2026": flood(name="氾濫警戒情報").replace("2026-", "2024-"),
    "does not name one forecast district": flood().replace("予報区域", "河川"),
    "no list by warning area": xml(STORM).replace("市町村等", "府県予報区等"),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_refused(read, message):
    with pytest.raises(InputError, match=message):
        read(BAD[message])


def test_an_oversized_file_is_refused(read):
    with pytest.raises(InputError, match="the limit for a bulletin"):
        read(b" " * (MAX_BYTES + 1))
