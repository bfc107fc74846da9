"""Rankings, maps, tables of headline numbers, and areas side by side."""

from pathlib import Path
from urllib.parse import urlencode, urljoin

import lxml.etree
import lxml.html
import pytest

from kijun.dataset.dataset import OpenedDataset
from kijun.readers.reference import read_register
from kijun.site import maps
from kijun.site.pages import kinds
from tests.site.sample import BASE, MARKUP, page, words


def ranking(tree):
    steps = {
        words(bar[0]): [words(each) for each in bar[2].iter("li")]
        for bar in tree.xpath("//ol[@class='ranking']/li")
    }
    return words(tree.xpath("//section/h2")[0]), steps


def questions(client, path, language="en"):
    """Each question's ranking."""
    links = page(client, path, language).xpath("//ul[@class='questions']//@href") or [BASE + path]
    return dict(ranking(page(client, urljoin(BASE + path, link), language)) for link in links)


def test_a_ranking_opens_on_the_commonest_question_which_has_the_towns_without_zones_too(client):
    found = questions(client, "kinds/06", "ja")
    assert ranking(page(client, "kinds/06", "ja"))[0] == "12時間降雪の深さ（以上） 平地"
    assert found == {
        "12時間降雪の深さ（以上） 平地": {
            "10cm": ["五島市", "合成町"],
            "15cm": ["広川町"],
            "20cm": found["12時間降雪の深さ（以上） 平地"]["20cm"],
            "25cm": ["大田市"],
            "35cm": ["藤里町 平野部"],
        },
        "12時間降雪の深さ（以上） 山地": {
            "30cm": ["広川町"],
            "35cm": ["大田市 山沿い"],
            "50cm": ["藤里町 山沿い"],
        },
    }


def test_a_ranking_uses_the_latest_edition_and_keeps_exceptions_apart(client):
    assert questions(client, "kinds/05")["Mean wind speed, at least land"]["18 m/s"] == ["Fujisato Town"]
    gale = questions(client, "kinds/15")
    assert list(gale["Mean wind speed, at least land"]) == ["12 m/s"]
    assert gale["Mean wind speed, at least land exceptions for particular places"] == {
        "15 m/s": ["合成町 福江特別地域気象観測所"]
    }


def test_a_ranking_puts_the_easiest_first_and_marks_what_is_partial_or_vague(client):
    cold = questions(client, "kinds/23")
    assert list(cold["Minimum temperature, at most land in winter"]) == ["-3 ℃", "-4 ℃", "-7 ℃"]
    assert {"-4 ℃": ["Fujisato Town† -4 to -5"]} in cold.values()


@pytest.mark.parametrize(
    ("code", "reason", "name"),
    [
        ("12", "text_only", "合成町"),
        ("17", "blank", "江田島市"),
        ("03", "no_number", "五島市"),
        ("07", "doubtful", "合成村"),
        ("23", "other_question", "大田市"),
    ],
)
def test_an_area_that_cannot_be_ranked_is_listed_with_the_reason(client, code, reason, name):
    assert name in page(client, f"kinds/{code}", "ja").xpath(
        "//*[@data-reason=$reason]//a/text()", reason=reason
    )


@pytest.mark.parametrize(
    "address", ["/32", "?prefecture=32", "?prefecture=島根県", "?prefecture=shimane", "?prefecture=320005"]
)
def test_a_ranking_is_filtered_by_prefecture(client, address):
    assert ranking(page(client, f"kinds/06{address}"))[1] == {"25 cm": ["Ohda City"]}


@pytest.mark.parametrize(
    "path", ["kinds/06/48", "kinds/06/no-such-question", "kinds/06/32/32", "compare/999999"]
)
def test_what_is_not_a_question_a_prefecture_or_a_group_is_not_found(client, path):
    page(client, path, status=404)


def test_a_large_country_is_counted_by_prefecture(render_page, monkeypatch):
    monkeypatch.setattr(kinds, "_MOST_NAMED", 3)
    monkeypatch.setattr(kinds, "_RARE", 1)
    steps = ranking(render_page("kinds/06"))[1]
    assert (steps["10 cm"], steps["15 cm"]) == (["Nagasaki 2"], ["Hirogawa Town"])


def drawn(tree):
    return {words(each[0]): each.getparent().get("class") for each in tree.xpath("//figure//a")}


def test_a_map_has_each_town_in_its_legends_shade_and_leads_to_it(client):
    tree = page(client, "kinds/05")
    legend = {words(each): each.get("class") for each in tree.xpath("//figcaption//li")}
    shades = drawn(tree)
    assert shades["Fujisato Town 18 m/s"] == legend["18 m/s"] != legend["20 m/s"]
    # 五島市 has no outline in the sample, only a point.
    assert shades["Etajima City 20 m/s"] == shades["Goto City 20 m/s"] == legend["20 m/s"]
    assert "../id/area/3421500#kind-05" in tree.xpath("//figure//a/@href")


def test_an_area_without_a_table_is_grey_on_both_maps(client):
    base = lxml.etree.fromstring(client.get("map.svg").content)
    assert [each.get("d").count("M") for each in base.xpath("//*[@class='no-table']")] == [1]
    zoomed = page(client, "kinds/05/34")
    assert [each.count("M") for each in zoomed.xpath("//figure//path[@class='no-table']/@d")] == [1]
    assert list(drawn(zoomed)) == ["Etajima City 20 m/s"]


def square(lon, lat):
    return maps.outline(
        f"POLYGON(({lon} {lat},{lon + 0.2} {lat},{lon + 0.2} {lat + 0.2},{lon} {lat + 0.2},{lon} {lat}))"
    )


def test_far_islands_are_drawn_in_insets():
    outlines = {"west": square(139.3, 35.6), "east": square(139.6, 35.6), "south-east": square(142.1, 27), "south-west": square(123, 24.4)}  # fmt: skip
    japan, zoomed = maps.japan(outlines), maps.around(outlines, ["west", "east", "south-east"])
    assert [set(panel.paths) for panel in japan.panels] == [{"west", "east"}, {"south-west"}, {"south-east"}]
    assert [set(panel.paths) for panel in zoomed.panels] == [{"west", "east"}, {"south-east"}]
    assert zoomed.panels[0].boxes["west"].right < zoomed.panels[0].boxes["east"].left


def test_every_real_area_lies_within_a_frame_of_japan_and_of_its_prefecture(shared):
    outlines = {
        code: maps.outline(wkt)
        for code, wkt in ((area.code, area.boundary) for area in read_register(shared / "reference").areas)
    }

    def framed(sheet):
        boxes = ((panel.frame, key, box) for panel in sheet.panels for key, box in panel.boxes.items())
        return {key for frame, key, box in boxes if 0 <= box.left <= box.right <= frame.width and 0 <= box.top <= box.bottom <= frame.height}  # fmt: skip

    assert framed(maps.japan(outlines)) == set(outlines)
    for prefecture in ("01", "13", "42", "46", "47"):
        own = {code for code in outlines if code.startswith(prefecture)}
        assert framed(maps.around(outlines, sorted(own))) >= own


def test_a_region_shows_its_towns_headline_numbers(client):
    tree = page(client, "id/region/320000", "ja")
    assert [words(each) for each in tree.xpath("//thead/tr[2]/th")] == [
        *("陸上 m/s", "海上 m/s") * 2, *("平地 cm/12h", "山地 cm/12h") * 2, "海上 m", "海上 m"
    ]  # fmt: skip
    assert " ".join(map(words, tree.xpath("//tbody/tr[td]")[0])) == "大田市 20 25 12 15 25 35 15 20 6 3"


def test_a_headline_number_that_has_an_exception_says_so(client):
    rows = {
        words(row[0]): words(row[3]) for row in page(client, "id/region/420000", "ja").xpath("//tbody/tr[td]")
    }
    assert rows == {"五島市": "12", "合成町": "12ほかに条件"}


def compared(client, *names):
    return page(client, "compare?" + urlencode({"area": names}, doseq=True), "ja")


def test_a_comparison_marks_differences_of_meaning_and_not_of_order(client):
    tree = compared(client, "えたじま", "合成村", "3421500")
    assert tree.xpath("//thead/tr/th/a/text()") == ["江田島市", "合成村"]
    assert tree.xpath("//tr[td[2][@class='differs']]/@id") == ["kind-05", "kind-22"]
    assert "陸上 22m/s" in words(tree.get_element_by_id("kind-05")[2])
    assert not tree.xpath("//td[1][@class='differs']")


def test_an_area_links_to_the_comparison_of_its_group_with_itself_first(client, keys):
    path = f"id/area/{keys['合成村']}"
    link = page(client, path).xpath("//a[text()='Compare with neighbours']/@href")[0]
    names = page(client, urljoin(BASE + path, link), "ja").xpath("//thead/tr/th/a/text()")
    assert (names[0], set(names)) == ("合成村", {"江田島市", "合成村", "合成島"})


def test_a_name_that_finds_no_area_is_reported_as_text_and_the_rest_are_compared(client):
    tree = compared(client, "大田市", MARKUP, "")
    assert "<img src=x" in words(tree.xpath("//*[@role='alert']")[0])
    assert tree.xpath("//thead/tr/th/a/text()") == ["大田市"]
    assert not tree.xpath("//main//img")


def test_a_name_that_may_mean_several_areas_offers_each_to_add(client, keys):
    offered = {
        each.text: each.get("href")
        for each in compared(client, "大田市", "合成").xpath("//*[@role='alert']//a")
    }
    assert set(offered) == {"合成町", "合成村", "合成島"}
    assert page(client, offered["合成村"], "ja").xpath("//thead/tr/th/a/text()") == ["大田市", "合成村"]


@pytest.mark.parametrize(("key", "ranked"), [("3421500", "../../kinds/05/34"), ("3220500", "../../kinds/05")])
def test_an_area_with_neighbours_links_to_its_prefectures_ranking(render_page, key, ranked):
    assert render_page(f"id/area/{key}").xpath("//*[@id='kind-05']/h4/a/@href") == [ranked]


def test_of_equally_common_questions_one_that_decides_alone_comes_first(render_page):
    """江田島市's なだれ: ①降雪の深さ40cm以上 ②積雪の深さ50cm以上あり最高気温10℃以上."""
    released = OpenedDataset(Path(__file__).parents[1] / "dataset/formats/1")
    assert ranking(render_page("kinds/22", released))[1] == {"40 cm": ["Etajima City"]}


def test_a_dataset_of_format_1_is_ranked_and_compared_by_class_of_zone(render_page):
    released = OpenedDataset(Path(__file__).parents[1] / "dataset/formats/1")
    heading, steps = ranking(render_page("kinds/05", released))
    assert (heading, steps) == ("Mean wind speed, at least land", {"20 m/s": ["Etajima City"]})
    assert "at least 25 m/s" in words(render_page("compare/340011", released).get_element_by_id("kind-05"))
