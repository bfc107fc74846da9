"""review.csv and --corrections. Every wording here is synthetic."""

import csv
import io

import openpyxl
import pytest

import kijun
from kijun.building.build import build_dataset
from kijun.building.corrections import read_corrections
from kijun.building.wordings import exact_key
from kijun.errors import InputError
from kijun.model.conditions import leaves
from kijun.model.tables import Restatement, Status
from tests.building.test_build import published
from tests.tables import synthetic

pytestmark = pytest.mark.slow

DRY = "合成の目安として、最小湿度40%\u3000〜 それに実効湿度60%"
DRY_READING = "最小湿度40%で実効湿度60%"
COLD = "-4℃という合成の寒さ"


@pytest.fixture
def sources(tmp_path):
    cold = ("最低気温-4℃以下 ^{*2}", f"{COLD} ^{{*2}}")
    synthetic(tmp_path / "in", "ohda", (DRY_READING, DRY), cold)
    synthetic(tmp_path / "in", "hirogawa", ("最小湿度35%で実効湿度60%", DRY.replace("40", "４０")))
    return tmp_path / "in"


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def saved(path, rows, encoding="utf-8-sig", delimiter=","):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        with path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


@pytest.fixture
def rows(sources, tmp_path):
    build_dataset([sources], tmp_path / "out")
    return rows_of(tmp_path / "out/review.csv")


def criterion(folder, area, kind):
    return next(row for row in kijun.open_dataset(folder).table(area).criteria if row.kind == kind)


def test_each_wording_has_one_row_and_the_commonest_is_first(rows):
    header, dry, cold = rows
    assert header[:7] == ["kind", "wording", "footnotes", "areas", "problem", "reading", "reviewer"]
    assert (dry[0], dry[3]) == ("乾燥注意報", "広川町 3036200; 大田市 3220500")
    assert cold[1:3] == [f"'{COLD} *2", "*2 気温は浜田特別地域気象観測所の値。"] and cold[4]


def test_a_restatement_is_published_beside_jmas_words(cli, sources, rows, tmp_path):
    rows[1][5:7], rows[2][5:7] = (DRY_READING, "合成 太郎"), ("最低気温-4℃以下 *2", "")
    file = saved(sources / "mine.csv", rows)
    status, out, _ = cli("build", sources, "-o", tmp_path / "out", "--corrections", file, "--strict")
    assert status == 0 and "0 TextOnly" in out and "3 restated" in out
    dry = criterion(tmp_path / "out", "広川町", "21")
    assert (dry.status, dry.restatement) == (Status.STRUCTURED, Restatement(DRY_READING, "合成 太郎"))
    assert "合成の目安" in dry.source_text and [leaf.value for leaf in leaves(dry.condition)] == [40, 60]
    assert criterion(tmp_path / "out", "大田市", "23").condition.stations == ("浜田特別地域気象観測所",)
    assert len(rows_of(tmp_path / "out/review.csv")) == 1


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.csv", {"encoding": "cp932"}),
        ("a.csv", {"encoding": "utf-8", "delimiter": ";"}),
        ("a.txt", {"encoding": "utf-16", "delimiter": "\t"}),
        ("a.xlsx", {}),
    ],
)
def test_a_spreadsheet_may_save_it_as_it_likes(tmp_path, name, options):
    header = ["kind", "wording", "footnotes", "areas", "problem", "reading", "reviewer"]
    row = ["暴風警報", "'-合成〜20m/s\n以上 *2", "*2 合成, の注。", "", "", "20m/s", "合成"]
    expected = read_corrections([saved(tmp_path / "review.csv", [header, [], row])])
    changed = [
        ["合成の表題"],
        [word.title() for word in reversed(header)] + ["memo"],
        [*reversed(row[1:]), 5],
    ]
    [found], rejected = read_corrections([saved(tmp_path / name, changed, **options)])
    [original], _ = expected
    assert not rejected and found.place.row == original.place.row == 3
    assert (found.text, found.reviewer) == ("20m/s", "合成")
    assert exact_key(found.wording) == exact_key(original.wording)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "header"),
        (b"kind,wording\n", "reading"),
        (b'kind,wording,reading\n21,"a,b\n', "not readable as CSV"),
        (b"kind,wording,reading\n21,a,b,c\n", "more cells"),
        (b"kind,wording,reading\n21,a,\x1b[31m\n", "U\\+001B"),
        (b"PK\x03\x04", "damaged"),
    ],
)
def test_a_file_that_is_no_review_is_refused(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"a.csv.*{cause}"):
        read_corrections([tmp_path / "a.csv"])


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        (5, "合成の寒さが-4℃", "refused"),
        (5, "最低気温-5℃以下 *2", "numbers"),
        (5, "最低気温4℃以下 *2", "numbers"),
        (5, "最低気温-4℃以下 *7", "*7"),
        (1, "-4℃という別の寒さ *2", "no unread cell"),
        (2, "*2 気温は合成特別地域気象観測所の値。", "no unread cell"),
        (0, "合成注意報", "no warning kind"),
    ],
)
def test_a_bad_correction_is_reported_by_row_and_costs_only_itself(
    cli, sources, rows, tmp_path, column, text, cause
):
    rows[1][5], rows[2][5] = DRY_READING, "最低気温-4℃以下 *2"
    rows[2][column] = text
    command = ("build", sources, "-o", tmp_path / "out", "--corrections", saved(tmp_path / "a.csv", rows))
    status, out, err = cli(*command)
    assert status == 0 and "1 TextOnly" in out
    assert cause in next(line for line in err.splitlines() if "a.csv:3: row 3 is not applied" in line)
    status, _, err = cli(*command, "--strict")
    assert status == 1 and "row 3 is not applied" in err


def test_a_reading_that_breaks_a_shape_costs_only_itself(cli, tmp_path):
    table = synthetic(tmp_path, "ohda", ("陸上\t20m/s", "陸上\t合成のころ11m/s"), (DRY_READING, DRY))
    rows = [["kind", "wording", "reading"], ["05", "合成のころ11m/s", "11m/s"], ["21", DRY, DRY_READING]]
    status, out, err = cli(
        "build", table, "-o", tmp_path / "out", "--corrections", saved(tmp_path / "a.csv", rows)
    )
    assert status == 0 and "1 restated" in out and "row 2 is not applied: the reading breaks a shape" in err


def test_edits_in_the_dataset_survive_every_rebuild(cli, sources, rows, tmp_path):
    out = tmp_path / "out"
    rows[1][5] = DRY_READING
    edited = saved(out / "review.csv", rows, "cp932").read_bytes()
    workbook = saved(out / "review.xlsx", rows).read_bytes()
    assert "only with --corrections" in cli("build", sources, "-o", out)[1]
    assert "2 restated" in cli("build", sources, "-o", out, "--corrections", out / "review.csv")[1]
    assert len(rows_of(out / "review-2.csv")) == 2
    second = saved(out / "review-2.csv", rows[:1]).read_bytes()
    cli("build", sources, "-o", out)
    kept = [(out / name).read_bytes() for name in ("review.csv", "review.xlsx", "review-2.csv")]
    assert kept == [edited, workbook, second] and len(rows_of(out / "review-3.csv")) == 3


def test_a_changed_correction_rebuilds_its_areas_and_no_others(sources, rows, tmp_path):
    other = tmp_path / "out/areas/3036200.ttl"
    untouched = other.stat().st_ino
    for reading in ("最低気温-4℃以下 *2", "最高気温-4℃以下 *2", ""):
        rows[2][5] = reading
        file = saved(tmp_path / "a.csv", rows)
        for name in ("out", f"fresh{reading[:2]}"):
            build_dataset([sources], tmp_path / name, corrections=file)
        assert published(tmp_path / "out") == published(tmp_path / name)
        assert other.stat().st_ino == untouched
