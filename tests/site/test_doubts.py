"""What was not read, or may change a value, is shown wherever the value is."""

import pytest

from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from kijun.dataset.dataset import OpenedDataset
from kijun.logic.caveats import doubted_kinds
from kijun.site.ranking import read_doubts
from tests.editions import OHDA, revised
from tests.readers.samples import saved, text_of
from tests.site.sample import REVIEWER, SKIPPED, UNREAD_DRYNESS, UNREAD_ROW, page, words
from tests.tables import TABLES


@pytest.fixture(scope="module")
def village(client, keys):
    return page(client, f"id/area/{keys['合成村']}")


def test_notes_and_unread_rows_come_before_any_number(village):
    cautions = village.get_element_by_id("cautions")
    assert "may differ" in words(cautions.find("h2"))
    assert "暫定基準" in words(cautions) and "High Wave Warning" in words(cautions)
    assert UNREAD_ROW in words(cautions)
    assert not cautions.xpath("preceding::*[contains(@class, 'glance') or @class='kind']")


def test_only_the_kinds_that_a_note_may_change_are_marked_and_lose_their_card(village):
    assert "may differ" in words(village.get_element_by_id("kind-07"))
    assert "may differ" not in words(village.get_element_by_id("kind-05"))
    assert village.xpath("//ul[contains(@class, 'glance')]//h3/text()") == ["Wind", "Heavy snow", "Dense fog"]


def test_a_partly_read_cell_shows_what_was_read_and_what_was_not(village):
    reading = words(village.get_element_by_id("kind-22").find_class("reading")[0])
    assert reading.startswith("Partly read")
    assert "合成の現象" in reading and "at least 50 cm" in reading


def test_a_restated_cell_keeps_jmas_words_and_names_its_reviewer(village, client):
    row = words(village.get_element_by_id("kind-21"))
    assert UNREAD_DRYNESS in row and f"{REVIEWER}'s restatement" in row
    assert "合成村† restated" in words(page(client, "kinds/21"))


def test_a_skipped_newer_file_puts_all_of_an_area_in_doubt_and_is_on_the_datasets_page(client, keys):
    island = page(client, f"id/area/{keys['合成島']}")
    assert SKIPPED in words(island.get_element_by_id("cautions"))
    assert not island.find_class("glance")
    skipped = page(client, "dataset").get_element_by_id("skipped")
    assert skipped.xpath(".//summary//text()") == [SKIPPED]
    assert words(skipped.xpath(".//details/p")[0])


def test_rankings_doubt_exactly_what_the_tables_do(sample):
    catalog = sample.catalog
    expected = {area.key: doubted_kinds(catalog.edition(area)) for area in catalog.areas()}
    assert read_doubts(catalog) == {key: codes for key, codes in expected.items() if codes} != {}


def doubted(elements):
    return {words(each).split()[0] for each in elements if each.find_class("doubt")}


@pytest.mark.parametrize(
    ("code", "column", "expected"), [("05", 1, {"合成島"}), ("07", 7, {"合成島", "合成村"})]
)
def test_rankings_regions_and_comparisons_mark_the_same_numbers(client, keys, code, column, expected):
    assert doubted(page(client, f"kinds/{code}").xpath("//ol//li/ul/li")) == expected
    rows = page(client, "id/region/340000").xpath("//tbody/tr[td]")
    assert {words(row[0]) for row in rows if row[column].find_class("doubt")} == expected
    names = ("江田島市", "合成村", "合成島")
    cells = page(client, "compare?" + "&".join(f"area={keys[name]}" for name in names)).get_element_by_id(
        f"kind-{code}"
    )
    assert {name for name, cell in zip(names, cells[1:], strict=True) if cell.find_class("doubt")} == expected


def test_a_map_hatches_a_town_whose_value_a_loose_footnote_may_change(tmp_path, sample, render_page):
    table = revised(
        tmp_path,
        OHDA,
        ("浜田特別地域気象観測所の値。", "浜田特別地域気象観測所の値。\n\n*3 通常基準の7割で運用します。"),
    )
    build_dataset([table], tmp_path / "dataset", reference=sample.path.parent / "reference")
    tree = render_page("kinds/05", OpenedDataset(tmp_path / "dataset"))
    assert [(each.getparent().get("class"), words(each)) for each in tree.xpath("//figure//a")] == [
        ("doubtful", "Ohda City 20 m/s (may differ)")
    ]


def test_rankings_follow_a_persons_scope_for_a_footnote_of_no_row(tmp_path):
    footnote = "*9 離島は対象外。"
    table = saved(tmp_path, f"{text_of('ohda')}\n\n{footnote}\n")
    corrections = tmp_path / "scopes.csv"
    corrections.write_text(f"kind,wording,reading\n注記,{footnote},波浪\n", encoding="utf-8")
    build_dataset([table], tmp_path / "out", corrections=corrections)
    assert read_doubts(open_dataset(tmp_path / "out").catalog) == {"3220500": {"07", "16", "37"}}


def test_the_vocabularys_worked_example_gives_no_doubted_value_and_no_loose_node(tmp_path, render_page):
    provisional = saved(tmp_path, f"{text_of('ohda')}\n\n暴風警報は、通常の8割の暫定基準で運用しています。\n")
    build_dataset([provisional, TABLES["etajima"]], tmp_path / "dataset")
    shown = render_page("def", OpenedDataset(tmp_path / "dataset"))
    links = shown.xpath("//table//a[contains(@href, 'id/area')]")
    assert [words(link) for link in links] == ["Etajima City"]
    [turtle] = [text for text in map(words, shown.xpath("//pre")) if "a kijun:Criterion" in text]
    assert "kijun:Case" not in turtle
