import re
from functools import cache
from string import Formatter
from urllib.parse import urldefrag, urlencode, urljoin

import lxml.html
import pytest

from kijun.prose.messages import catalogue
from kijun.query.examples import named_queries
from kijun.site.content import Content
from kijun.site.paths import all_paths
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import KIJUN
from tests.site.sample import BASE, HTML, MARKUP, page, words


@pytest.fixture(scope="module")
def unregistered(sample):
    return next(f"id/area/{area.key}" for area in sample.catalog.areas() if not area.code)


def kind_row(tree, code):
    return words(tree.get_element_by_id(f"kind-{code}"))


@pytest.mark.parametrize("language", ["ja", "en"])
def test_links_reach_every_page_and_none_is_broken_or_leaves_the_prefix(client, sample, language):
    @cache
    def fetch(url):
        response = client.get(url, headers=HTML, follow_redirects=True)
        assert response.status_code == 200, url
        is_page = response.headers["content-type"].startswith("text/html")
        return lxml.html.document_fromstring(response.text) if is_page else None

    waiting, pages = [f"{BASE}?lang={language}"], set()
    while waiting:
        url = waiting.pop()
        if url in pages or (tree := fetch(url)) is None:
            continue
        pages.add(url)
        assert tree.get("lang") == language, url
        assert notices.DISCLAIMER[language] in words(tree)
        assert notices.CREDIT[language] in words(tree)
        assert len(tree.xpath("//h1")) == 1
        assert not [each for each in tree.xpath("//@src | //link/@href") if "//" in each]
        for link in set(tree.xpath("//*[not(@hreflang)]/@href | //@src")):
            target, anchor = urldefrag(urljoin(url, link))
            if link.startswith("http") or re.search(r"\.(ttl|jsonld|nt|rdf)$|/sparql$", target):
                continue
            waiting.append(target)
            if anchor:
                assert fetch(target).xpath("//*[@id=$anchor]", anchor=anchor), (url, link)
    # A mesh square is reached from the data, and from no page.
    expected = {path for path in all_paths(Content(sample.catalog, None)) if not path.startswith("id/mesh")}
    assert {url.removeprefix(BASE).partition("?")[0] for url in pages} == expected


@pytest.mark.parametrize(
    ("address", "header", "expected"),
    [
        ("", "", "ja"),
        ("", "*", "ja"),
        ("", "en-GB,en;q=0.9,ja;q=0.8", "en"),
        ("", "fr, ja;q=0.5", "ja"),
        ("", "fr", "en"),
        ("?lang=ja", "en", "ja"),
        ("?lang=xx", "en", "en"),
    ],
)
def test_the_language_is_the_one_chosen_or_else_the_browsers(client, address, header, expected):
    response = client.get(address, headers={"Accept-Language": header})
    assert response.headers["content-language"] == expected
    assert "Accept-Language" in response.headers["vary"]


def test_switching_language_keeps_the_search(client):
    assert page(client, "areas?q=goto").xpath("//a[@hreflang='ja']/@href") == ["./areas?q=goto&lang=ja"]


def test_every_message_is_in_both_languages_with_the_same_blanks():
    for key, forms in catalogue().items():
        ja, en = ({name for _, name, _, _ in Formatter().parse(forms[tag]) if name} for tag in ("ja", "en"))
        assert ja == en, key


@pytest.mark.parametrize(
    "text",
    ["大田", "おおだ", "オオダ", "ｵｵﾀﾞ", "Ohda", "ōda", "ooda-shi", "3220500", "３２２０５", "322059", "島根"],
)
def test_search_finds_an_area_however_it_is_written(client, text):
    found = page(client, "areas?" + urlencode({"q": text})).xpath("//ul[@class='area-list']//a/text()")
    assert found == ["Ohda City"]


def test_a_search_with_no_match_says_so_and_shows_its_words_as_text(client):
    tree = page(client, "areas?" + urlencode({"q": MARKUP}))
    assert f"No area here matches “{MARKUP}”" in words(tree)
    assert not tree.xpath("//main//img")


def test_an_area_shows_jmas_words_beside_a_reading_in_the_pages_language(client):
    english, japanese = (page(client, "id/area/3421500", language) for language in ("en", "ja"))
    assert "陸上 20m/s" in kind_row(english, "05")
    assert re.search(r"Mean wind speed in .*land.* is at least 20 m/s", kind_row(english, "05"))
    assert "平均風速が20m/s以上" in kind_row(japanese, "05")
    assert "JMA's cell is blank" in kind_row(english, "17")
    note = english.get_element_by_id("kind-24").xpath(".//a[@class='mark']/@href")[0]
    assert "気温は広島地方気象台" in words(english.get_element_by_id(note.removeprefix("#")))


def test_a_footnotes_mark_stays_where_jma_put_it(client):
    tree = page(client, "id/area/3220500")
    mark = tree.get_element_by_id("kind-22").xpath(".//a[@class='mark']")
    assert [(each.text, each.tail.strip()) for each in mark] == [("*2", "3 かなりの降雨")]
    assert "予想される場合*1" in kind_row(tree, "03")


def glance(tree):
    return {
        words(card.find("h3")): [" ".join(map(words, row)).strip() for row in card.iter("tr")]
        for card in tree.xpath("//ul[contains(@class, 'glance')]/li")
    }


def test_the_glance_holds_only_numbers_that_are_enough_alone(client, unregistered):
    assert glance(page(client, "id/area/3421500")) == {
        "Wind": ["land sea", "Warning 20m/s 25m/s", "Advisory 12m/s 15m/s"],
        "Heavy snow": ["Warning 20cm", "Advisory 10cm"],
        "High waves": ["Warning 2.5m", "Advisory 1.5m"],
        "Dense fog": ["land sea", "Advisory 100m 500m"],
    }
    # Its wind has an exception, and its snow a cell that was not understood.
    assert set(glance(page(client, unregistered))) == {"High waves", "Dense fog"}


def test_an_unread_cell_and_an_unregistered_area_say_so_and_stay_text(client, unregistered):
    tree = page(client, unregistered)
    assert "provisional" in words(tree)
    assert "Text only" in kind_row(tree, "12")
    assert "<img src=x onerror=alert(1)>" in kind_row(tree, "12")
    assert "synthetic & unregistered.txt" in words(tree)
    assert not tree.xpath("//main//img")


def test_an_old_edition_is_marked_and_the_area_shows_the_latest(client):
    old, latest = page(client, "id/table/3421500/2026-05-27"), page(client, "id/area/3421500")
    assert "superseded" in words(old)
    assert "陸上 18m/s" in kind_row(old, "05")
    assert "superseded" not in words(latest)


def test_an_area_summarises_the_annexes_that_are_loaded_and_points_to_jma_for_the_rest(client):
    tree = page(client, "id/area/3421500")
    assert "Annex 1-1: 2 cells, 1 more with no value Surface-water index: 15 to 17" in kind_row(tree, "03")
    assert "Annex 1-2: 2 cells, 2 rivers Runoff index: 9.5 to 12.5" in kind_row(tree, "03")
    assert "Annex 1-1: 3 cells Surface-water index: 9 " in kind_row(tree, "10")
    for code in ("49", "09"):
        assert "at 0 mm in 60 minutes: 95 to 200" in kind_row(tree, code)
        assert "at 50 mm in 60 minutes: 80 to 120" in kind_row(tree, code)
    absent = {
        "29": "Annex 2-3 is not loaded",
        "43": "Annex 1-1 or Annex 1-3 is not loaded",
        "48": "does not read Annex 4",
    }
    for code, text in absent.items():
        assert text in kind_row(tree, code)
        assert notices.JMA_INDEX in tree.get_element_by_id(f"kind-{code}").xpath(".//@href")


def test_a_station_lists_the_criteria_that_name_it(client):
    link = page(client, "id/area/3421500").xpath("//a[text()='呉特別地域気象観測所']/@href")[0]
    tree = page(client, urljoin(f"{BASE}id/area/3421500", link))
    kinds = tree.xpath("//a[contains(@class, 'chip')]/text()")
    assert kinds == ["Avalanche Advisory", "Low Temperature Advisory", "Frost Advisory"]


def charts(tree):
    return {
        words(chart.find(".//h2")): {
            words(bar[0]): [words(each) for each in bar[2].iter("li")] for bar in chart.xpath(".//ol/li")
        }
        for chart in tree.xpath("//details[.//ol]")
    }


def test_a_ranking_compares_like_with_like_and_loses_no_area(client):
    assert charts(page(client, "kinds/06", "ja")) == {
        "12時間降雪の深さ（以上） 平地": {"15cm": ["広川町"], "25cm": ["大田市"], "35cm": ["藤里町 平野部"]},
        "12時間降雪の深さ（以上） 山地": {
            "30cm": ["広川町"],
            "35cm": ["大田市 山沿い"],
            "50cm": ["藤里町 山沿い"],
        },
        "12時間降雪の深さ（以上） 地域区分なし": {"10cm": ["五島市", "合成町"], "20cm": ["江田島市"]},
    }


def test_a_ranking_uses_the_latest_edition_and_keeps_exceptions_apart(client):
    assert list(charts(page(client, "kinds/05"))["Mean wind speed, at least land"]) == ["20 m/s"]
    gale = charts(page(client, "kinds/15"))
    assert list(gale["Mean wind speed, at least land"]) == ["12 m/s"]
    assert gale["Mean wind speed, at least land exceptions for particular places"] == {
        "15 m/s": ["合成町 福江"]
    }


def test_a_ranking_puts_the_easiest_first_and_marks_what_is_partial_or_vague(client):
    cold = charts(page(client, "kinds/23"))
    assert list(cold["Minimum temperature, at most no zone in winter"]) == ["-3 ℃", "-4 ℃", "-7 ℃"]
    assert {"-4 ℃": ["Fujisato Town† -4 to -5"]} in cold.values()
    snowstorm = charts(page(client, "kinds/02"))
    assert snowstorm["Mean wind speed, at least no zone"] == {"18 m/s": ["Fujisato Town†"]}


@pytest.mark.parametrize(
    ("code", "reason", "name"),
    [("12", "text_only", "合成町"), ("17", "blank", "江田島市"), ("03", "no_number", "五島市")],
)
def test_an_area_that_cannot_be_ranked_is_listed_with_the_reason(client, code, reason, name):
    assert name in page(client, f"kinds/{code}", "ja").xpath(
        "//*[@data-reason=$reason]//a/text()", reason=reason
    )


def test_a_map_draws_the_areas_that_have_boundaries_in_their_bars_shades(client):
    lowland = page(client, "kinds/06").xpath("//details[.//h2[contains(., 'lowland')]]")[0]
    bars = {words(bar[0]): bar.get("class") for bar in lowland.xpath(".//ol/li")}
    drawn = {words(each[0]): each.get("class") for each in lowland.xpath(".//figure//a")}
    assert drawn == {"Ohda City 25 cm": bars["25 cm"], "Fujisato Town 35 cm": bars["35 cm"]}
    assert len(set(bars.values())) == 3


def ask(client, query, status=200):
    return page(client, "query?" + urlencode({"query": query}), status=status)


def test_the_query_page_offers_every_example_and_runs_it(client):
    assert len(page(client, "query").xpath("//ul[@class='examples']/li")) == len(named_queries())
    rows = page(client, "query/storm-warning-wind").xpath("//tbody/tr")
    assert [[words(cell) for cell in row][:2] for row in rows] == [["陸上", "20"], ["海上", "25"]]


def test_results_link_only_web_addresses_and_keep_text_as_text(client):
    values = f'<{BASE}id/area/3421500> {KIJUN.Threshold} <https://example.org/x> <javascript:alert(1)> "</textarea>{MARKUP}"'
    tree = ask(client, f"SELECT ?x ?unbound {{ VALUES ?x {{ {values} }} }}")
    assert tree.xpath("//tbody//a/@href") == ["./id/area/3421500", "./def#Threshold", "https://example.org/x"]
    assert words(tree.xpath("//tbody/tr")[-1]) == f"</textarea>{MARKUP}"
    assert not tree.xpath("//main//img")


@pytest.mark.parametrize(
    ("query", "heading"),
    [
        ("ASK { ?s ?p ?o }", "Yes"),
        ("ASK { ?s ?s ?s }", "No"),
        ("SELECT * { ?s ?s ?s }", "0 results"),
        ("CONSTRUCT { <a:s> <a:p> 1 } {}", "1 result"),
    ],
)
def test_every_form_of_query_has_an_answer(client, query, heading):
    assert words(ask(client, query).get_element_by_id("results").find("h2")) == heading


def test_a_long_result_says_that_the_table_is_only_its_start_and_offers_all_of_it(client):
    results = ask(client, "SELECT ?p { ?s ?p ?o } LIMIT 1234").get_element_by_id("results")
    assert "1,234 results Only the first 1,000 are shown" in words(results)
    assert len(results.xpath(".//tbody/tr")) == 1000
    whole = client.get(urljoin(BASE, results.xpath(".//a[text()='CSV']/@href")[0]))
    assert len(whole.text.splitlines()) == 1235


@pytest.mark.parametrize(("query", "cause"), [("SELECT * {\n?s ?p }", "line 2"), ("CLEAR ALL", "read-only")])
def test_a_refused_query_stays_in_the_form_with_the_cause(client, query, cause):
    tree = ask(client, query, status=400)
    assert cause in words(tree.get_element_by_id("results")).lower()
    assert tree.get_element_by_id("query").text.strip() == query
