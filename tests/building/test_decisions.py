"""A person's decisions, from the two lists to the dataset. Every changed wording here is synthetic."""

import csv
import io

import pytest

import kijun
from kijun.building.build import build_dataset
from kijun.logic.caveats import doubted_kinds
from kijun.model.tables import Review, ReviewOutcome, Status
from tests.building.test_build import published
from tests.building.test_review import DRY, DRY_READING, criterion
from tests.sparql import SPARQL_PREFIXES
from tests.tables import synthetic

pytestmark = pytest.mark.slow

NOTE = "※合成の事情により、基準を変えて運用しています。"
FOOTNOTE = "*2 気温は浜田特別地域気象観測所の値。"


def rows_in(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def save(path, rows):
    """Saves as Japanese Excel does, in CP932 and with ? for − and 〜."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    path.write_bytes(text.getvalue().replace("−", "?").replace("〜", "?").encode("cp932", "replace"))
    return path


def find(rows, kind, words=""):
    return next(row for row in rows if row["kind"] == kind and words in row["kijun_reading"])


@pytest.fixture
def table(tmp_path):
    return synthetic(tmp_path / "in", "ohda", (DRY_READING, DRY), (FOOTNOTE, f"{FOOTNOTE}\n\n{NOTE}"))


@pytest.fixture
def out(table, tmp_path):
    build_dataset([table], tmp_path / "out")
    return tmp_path / "out"


def test_every_kind_of_decision_reaches_the_graph(table, out, tmp_path):
    dry, note = review = rows_in(out / "review.csv")
    assert (note["kind"], note["wording"]) == ("注記", NOTE) and dry["not_understood"] and dry["problem_ja"]
    dry |= {"reading": DRY_READING, "reviewer": "甲"}
    note |= {"reading": "波浪警報", "reviewer": "甲"}
    readings = [row | {"reviewer": "乙"} for row in rows_in(out / "readings.csv")]
    find(readings, "霜注意報")["reading"] = "TextOnly"
    find(readings, "低温注意報")["reading"] = "最低気温が-4℃以下 *2"
    files = [save(tmp_path / "a.csv", review), save(tmp_path / "b.csv", readings)]

    report = build_dataset([table], out, corrections=files)
    [warning] = report.warnings
    assert "withdrew" in warning
    assert criterion(out, "大田市", "05").review == Review(ReviewOutcome.CHECKED, ("乙",))
    assert criterion(out, "大田市", "21").review == Review(ReviewOutcome.RESTATED, ("甲",))
    assert criterion(out, "大田市", "23").restatement.text == "最低気温が-4℃以下 *2"
    frost = criterion(out, "大田市", "24")
    assert (frost.status, frost.condition, frost.review.outcome) == (
        Status.TEXT_ONLY,
        None,
        ReviewOutcome.WITHDRAWN,
    )
    dataset = kijun.open_dataset(out)
    assert doubted_kinds(dataset.table("大田市")) == {"07"}
    assert dataset.table("大田市").notes[0].review == Review(ReviewOutcome.SCOPED, ("甲",))
    assert not dataset.query(
        f"""{SPARQL_PREFIXES} ASK {{ ?c a kijun:Criterion ; kijun:sourceText ?text
            FILTER NOT EXISTS {{ ?c kijun:review/prov:wasAssociatedWith/<http://xmlns.com/foaf/0.1/name> ?n }} }}"""
    )
    assert "2 restated, 1 withdrawn). Notes and unread rows scoped: 1" in report.text
    assert [row["kind"] for row in rows_in(out / "review.csv")] == ["霜注意報"]
    with pytest.warns(kijun.KijunWarning):
        kijun.build(table, tmp_path / "fresh", corrections=files)
    assert published(out) == published(tmp_path / "fresh")


def test_a_restatement_that_differs_waits_until_it_is_confirmed(cli, table, out, tmp_path):
    rows = rows_in(out / "review.csv")
    rows[0] |= {"reading": "最小湿度60%で実効湿度40%", "reviewer": "甲"}
    command = ("build", table, "-o", out, "--corrections", save(tmp_path / "a.csv", rows))
    assert "a.csv:2: row 2 is not applied: the reading is held back" in cli(*command)[2]
    english = published(out)
    assert "保留しています" in cli(*command, "--lang", "ja")[2]
    assert published(out) == english
    assert criterion(out, "大田市", "21").status is Status.TEXT_ONLY

    held, _ = rows_in(out / "review.csv")
    assert held["reading"] == rows[0]["reading"] and "最小湿度" in held["problem_ja"]
    cli(*command, "--corrections", save(tmp_path / "b.csv", [held | {"confirmed": "yes"}]))
    assert criterion(out, "大田市", "21").review == Review(ReviewOutcome.CONFIRMED, ("甲",))


def test_an_edited_readings_csv_is_kept_and_its_signature_carries_to_the_next_edition(table, out, tmp_path):
    edited = save(out / "readings.csv", [row | {"reviewer": "乙"} for row in rows_in(out / "readings.csv")])
    content = edited.read_bytes()
    changes = ("陸上\t20m/s", "陸上\t21m/s"), ("最低気温3℃以下", "最低気温2℃以下")
    build_dataset([synthetic(tmp_path / "next", "ohda", *changes)], out, corrections=edited)
    assert edited.read_bytes() == content and (out / "readings-2.csv").exists()
    assert criterion(out, "大田市", "05").review and not criterion(out, "大田市", "24").review


def test_a_note_that_the_build_adds_can_be_scoped_too(tmp_path):
    synthetic(tmp_path / "in", "ohda")
    synthetic(tmp_path / "in", "ohda", ("6.0m", "4.0m"), ("一覧表", "一覧表(暫定基準)"), name="lowered.txt")
    out = tmp_path / "out"
    build_dataset([tmp_path / "in"], out)
    rows = [row | {"reading": "なし"} for row in rows_in(out / "review.csv")]
    assert doubted_kinds(kijun.open_dataset(out).table("大田市")) == {"07"}
    file = save(tmp_path / "a.csv", [*rows, rows[0] | {"wording": NOTE}])
    # The second build reuses the area, and must still know that the first row has its note.
    for _ in range(2):
        [warning] = build_dataset([tmp_path / "in"], out, corrections=file).warnings
        assert f"row {len(rows) + 2} is not applied" in warning
        assert not doubted_kinds(kijun.open_dataset(out).table("大田市"))
