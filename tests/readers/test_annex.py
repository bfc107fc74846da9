"""All rows are synthetic, except in the tests that take `shared`."""

import contextlib
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kijun import resources
from kijun.errors import InputError
from kijun.model.annexes import Gap, unpack_curve
from kijun.readers.annex import MAX_ANNEX_BYTES, is_annex, read_annex
from kijun.readers.annex_rows import MAX_MESSAGES
from tests.readers.synthetic_annex import annex_text, cell_block, curve, write_annexes

AREA, CELL, OTHER, RIVER = "0534600", "60403201", "60403202", "82020001"
SURFACE = annex_text("1-1", [(AREA, CELL, 31, 24, 15, 8), (AREA, OTHER, "－", 25, 16, 10)])
RUNOFF = annex_text("1-2", [(AREA, CELL, RIVER, "合成川", 30.5, 25, 20.1, 16, 18.2, 9, 12, "6.0")])
CURVE = annex_text("2-2", [(AREA, CELL, *curve(200, 120))])


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="cp932"):
        path = tmp_path / "annex.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return read_annex(path)

    return read_text


def rows(annex):
    return {area: dict(part.rows) for area, part in annex.areas.items()}


def by_kind(annex, place):
    part = annex.areas[AREA]
    return {
        (series.value_of, len(series.quantities)): value
        for series, value in zip(part.series, part.rows[place], strict=True)
    }


def numbers(*texts):
    return tuple(map(Decimal, texts))


def test_the_real_landslide_rows(shared):
    annex = read_annex(shared / "jma/annex/2_2_hiroshima.csv")
    assert (annex.number, annex.as_of, annex.warnings, annex.conflicts) == ("2-2", date(2026, 5, 28), (), ())
    assert {area: len(part.rows) for area, part in annex.areas.items()} == {"3410100": 2, "3421500": 4}
    part = annex.areas["3421500"]
    points = unpack_curve(*part.rows["51322348", ""])
    assert part.series[0].value_of == "49"
    assert [points[rain] for rain in (0, 30, 40, 50, 60, 150)] == [206, 192, 175, 142, 125, 125]


def test_real_cells_without_a_value(shared):
    cells = ("51357279", "51357289", "51357319")
    assert rows(read_annex(shared / "jma/annex/2_2_osaka.csv")) == {
        "2710000": {(cell, ""): (Gap.NO_VALUE,) for cell in cells}
    }


def test_the_real_annex_of_2019_is_refused_as_superseded(shared):
    path = shared / "jma/annex/superseded_2019_osaka.csv"
    assert is_annex(path)
    with pytest.raises(InputError, match=r"2019_osaka.csv:1: .*before the warning system of May 2026"):
        read_annex(path)


def test_all_seven_are_known_by_their_content(tmp_path):
    for number, path in write_annexes(tmp_path, {AREA: cell_block(30)}).items():
        renamed = path.rename(tmp_path / "download")
        annex = read_annex(renamed)
        assert is_annex(renamed)
        assert (annex.number, list(annex.areas), annex.warnings, annex.conflicts) == (number, [AREA], (), ())


def test_a_table_is_not_an_annex():
    assert [is_annex(path) for path in resources.TABLES.glob("*.txt")] == [False] * 5


def test_each_surface_column_belongs_to_its_level(read):
    assert by_kind(read(SURFACE), (CELL, "")) == {
        ("33", 1): (31,),
        ("43", 1): (24,),
        ("03", 1): (15,),
        ("10", 1): (8,),
    }


def test_each_runoff_and_compound_column_belongs_to_its_level(read):
    annex = read(RUNOFF)
    assert annex.areas[AREA].river_names == {RIVER: "合成川"}
    assert by_kind(annex, (CELL, RIVER)) == {
        ("33", 1): numbers("30.5"),
        ("43", 1): numbers("25"),
        ("03", 1): numbers("20.1"),
        ("10", 1): numbers("16"),
        ("03", 2): numbers("18.2", "9"),
        ("10", 2): numbers("12", "6"),
    }


@pytest.mark.parametrize(("number", "kind"), [("2-1", "39"), ("2-2", "49"), ("2-3", "29")])
def test_the_title_says_which_level_a_curve_is_for(read, number, kind):
    assert list(by_kind(read(annex_text(number, [(AREA, CELL, *curve(200, 120))])), (CELL, ""))) == [
        (kind, 2)
    ]


def each_row(change):
    def changed(text):
        title, *lines = text.splitlines()
        return "\r\n".join([title, *(",".join(change(line.split(","))) for line in lines), ""])

    return changed


SPELLINGS = {
    "LF": lambda text: text.replace("\r\n", "\n"),
    "CR": lambda text: text.replace("\r\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: text.replace(",", ";"),
    "コ－ド": lambda text: text.replace("コード", "コ－ド"),
    "現在": lambda text: text.replace("28日", "28日現在"),
    "codes as decimals": lambda text: text.replace(AREA, f"{AREA[1:]}.0").replace(CELL, f"{CELL}.0"),
    "codes kept as text": lambda text: text.replace(AREA, f"'{AREA}").replace(RIVER, "8.2020001E+07"),
    "scientific": lambda text: text.replace(",30.5,", ",3.05E+01,").replace(",200,", ",2.00E+02,"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "no leading zero": lambda text: text.replace(AREA, AREA[1:]),
    "minus for no value": lambda text: text.replace(",－,", ",−,"),
    "-1 for no value": lambda text: text.replace(",－,", ",-1,"),
    "full-width digits": lambda text: text.translate(str.maketrans("0123456789.", "０１２３４５６７８９．")),
    "narrow levels": lambda text: text.translate(str.maketrans("２３４５", "2345")),
    "empty rows and comments": lambda text: text + "\r\n,,,\r\n# note\r\n\x1a",
    "every row twice": lambda text: text + text.split("\r\n", 2)[2],
    "another column": each_row(lambda fields: [fields[0], "市町村等", *fields[1:]]),
    "columns reversed": each_row(reversed),
    "quotes": each_row(lambda fields: [f'"{field}"' for field in fields]),
    "spaces": each_row(lambda fields: [f" {field}\u3000" for field in fields]),
    "trailing commas": each_row(lambda fields: [*fields, "", ""]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_in_every_encoding_gives_the_same_values(read, spelling):
    for text in (SURFACE, RUNOFF, CURVE):
        expected = rows(read(text))
        for encoding in ("cp932", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
            annex = read(SPELLINGS[spelling](text), encoding)
            assert (rows(annex), annex.conflicts, annex.warnings) == (expected, (), ()), encoding


def test_conflicting_rows_are_reported_and_only_what_they_agree_on_is_kept(read):
    annex = read(SURFACE + f"{AREA},{CELL},31,24,99,8\r\n{AREA},{CELL},31,24,15,8\r\n")
    [conflict] = annex.conflicts
    assert f"annex.csv:5: cell {CELL} of area {AREA} has other values here than on line 3" in conflict
    assert annex.areas[AREA].rows[CELL, ""] == ((31,), (24,), Gap.UNKNOWN, (8,))


def test_a_flood_of_conflicts_is_counted(read):
    conflicts = read(
        annex_text("1-1", [(AREA, CELL, 900, 800, 700, value) for value in range(MAX_MESSAGES + 6)])
    ).conflicts
    assert len(conflicts) == MAX_MESSAGES + 1
    assert conflicts[-1].endswith("and 5 more like these")


@pytest.mark.parametrize(
    "text",
    [SURFACE.replace(",24,", ",,"), RUNOFF.replace(",9,", ",－,"), CURVE.replace(",120,", ",,", 1)],
    ids=["blank", "half a compound", "blank point"],
)
def test_a_blank_is_unknown_and_not_the_mark_for_no_value(read, text):
    annex = read(text)
    assert next(iter(annex.areas[AREA].rows.values())).count(Gap.UNKNOWN) == 1
    assert "annex.csv:3: " in annex.warnings[0]


def test_a_curve_may_lack_some_points(read):
    annex = read(annex_text("2-2", [(AREA, CELL, 200, *["－"] * 149, 0)]))
    assert unpack_curve(*annex.areas[AREA].rows[CELL, ""]) == (200, *[None] * 149, 0)


def test_a_listing_may_be_empty(read):
    assert rows(read(annex_text("1-3", []))) == {}
    assert rows(read(annex_text("1-4", [(AREA, "－", "－")]))) == {AREA: {}}


REFUSED = {
    **{
        f"value {value}": (SURFACE.replace(",24,", f",{value},"), 3, "レベル４大雨危険警報.* is not a number")
        for value in ("2 4", "①", "-5", "1e3", "NaN", "24mm", "10000")
    },
    "decimal point of a curve": (CURVE.replace(",120,", ",120.5,", 1), 3, "not a whole number"),
    "mesh code": (SURFACE.replace(OTHER, "60408202"), 4, "格子番号.* not the eight-digit code"),
    "area code": (SURFACE.replace(AREA, "05346"), 3, "not a seven-digit area code"),
    "river code": (RUNOFF.replace(RIVER, "8.2E+07"), 3, "not an eight-digit river number"),
    "river name": (RUNOFF.replace("合成川", "合成\x1b川"), 3, "control character"),
    "short row": (SURFACE.replace(",15,8", ",15"), 3, "the row is cut off"),
    "long row": (SURFACE.replace(",15,8", ",15,8,7"), 3, "too many fields"),
    "open quote": (SURFACE + '"05', 5, "quotes are unbalanced"),
    "long line": (SURFACE + "9" * 30_000, 5, "over the limit of 20,000"),
    "damaged byte": (SURFACE.encode("cp932") + b"\x81\r\n", 5, "not valid cp932"),
    "missing column": (
        SURFACE.replace(",レベル３大雨警報の", ",別の"),
        2,
        "needs one column レベル３大雨警報の表面雨量指数基準値",
    ),
    "repeated column": (SURFACE.replace(",格子番号", ",格子番号,格子番号"), 2, "the header has 2"),
    "no header": (SURFACE.split("\r\n")[0], 2, "no line with the column names"),
    "no rows": (annex_text("1-1", []), 2, "has no rows"),
    "no title": (CURVE.split("\r\n", 1)[1], 1, "does not say which annex"),
    "no date": (CURVE.replace("令和8年5月28日", ""), 1, "has no date"),
    "impossible date": (CURVE.replace("5月28日", "2月30日"), 1, "no such date"),
    "old date": (CURVE.replace("令和8年", "令和7年"), 1, "before the warning system"),
    "level of another annex": (CURVE.replace("２－２", "２－１"), 1, "names level 4"),
    "別紙3": (
        "#件名:（別紙３）synthetic,更新日:令和8年5月28日\r\n",
        1,
        "does not know the format of 別紙3; see https://www.jma.go.jp",
    ),
    "two annexes": (SURFACE + RUNOFF, 5, "a second annex starts here"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_refusal_names_the_line_and_the_cause(read, fault):
    text, line, cause = REFUSED[fault]
    with pytest.raises(InputError, match=rf"annex\.csv:{line}: .*{cause}"):
        read(text)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_ANNEX_BYTES + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_annex(tmp_path / "large.csv")


@pytest.mark.parametrize(
    "text",
    [SURFACE, RUNOFF, CURVE, annex_text("1-4", [(AREA, CELL, RIVER)])],
    ids=["1-1", "1-2", "2-2", "1-4"],
)
def test_a_file_cut_anywhere_in_its_last_rows_never_gives_a_wrong_value(read, text):
    data = text.encode("cp932")
    whole = rows(read(data))[AREA]
    for end in range(len(data) - 80, len(data)):
        with contextlib.suppress(InputError):
            assert rows(read(data[:end])).get(AREA, {}).items() <= whole.items()


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=200)
@given(st.sampled_from([SURFACE, RUNOFF]), st.integers(0, 700), st.integers(0, 9), st.binary(max_size=4))
def test_damage_gives_an_annex_or_an_error_that_names_the_file(read, text, at, length, noise):
    data = text.encode("cp932")
    try:
        assert read(data[:at] + noise + data[at + length :]).areas
    except InputError as error:
        assert error.file.endswith("annex.csv")


@pytest.mark.parametrize(("old", "new"), [("30.5", "1.51E+02"), (RIVER, "8.20E+07"), ("30.5", '"1,505"')])
def test_a_number_that_a_spreadsheet_may_have_rounded_is_refused(read, old, new):
    with pytest.raises(InputError, match=r"annex.csv:3: .* is not "):
        read(RUNOFF.replace(old, new))
