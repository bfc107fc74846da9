import io
import re
from dataclasses import replace
from functools import cache
from string import Formatter
from urllib.parse import urldefrag, urlencode, urljoin

import lxml.html
import openpyxl
import pytest

from kijun.prose.messages import catalogue
from kijun.query.examples import named_queries
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.pages.area import AreaPage
from kijun.site.pages.vocabulary import version_paths
from kijun.site.paths import all_paths, find_page
from kijun.site.rendering import render
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import KIJUN
from tests.site.sample import BASE, CELLS, HTML, MARKUP, page, words


@pytest.fixture(scope="module")
def unregistered(keys):
    return f"id/area/{keys['合成町']}"


def kind_row(tree, code):
    return words(tree.get_element_by_id(f"kind-{code}"))


@pytest.mark.slow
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
            # Each comparison links to smaller and larger ones.
            if "/compare" not in url or "/compare" not in target:
                waiting.append(target)
            if anchor:
                assert fetch(target).xpath("//*[@id=$anchor]", anchor=anchor), (url, link)
    content = SiteContent(sample.catalog, None)
    paths = [each for path in all_paths(content) for each in (path, *find_page(content, path).paths_below())]
    # A mesh square and the newest version are reached from the data. A server links to /compare where an
    # export has a group's page, and only to the regions that have changes.
    unlinked = ("id/mesh", version_paths()[0], "compare/", "changes/")
    reached = {url.removeprefix(BASE).partition("?")[0] for url in pages}
    assert reached == {path for path in paths if not path.startswith(unlinked)} | {
        "compare",
        "changes/340000",
    }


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


def test_an_area_leads_with_its_own_criteria_and_folds_the_shared_wordings(client):
    tree = page(client, "id/area/3421500")
    unfolded = tree.xpath("//*[starts-with(@id, 'kind-')][not(ancestor::details)]/@id")
    assert " ".join(each[5:] for each in unfolded) == "05 02 06 07 15 13 12 16 14 17 20 21 22 23 24 25 26"
    assert "930hPa" in words(tree.xpath("//details[not(@open)]//*[@id='kind-35']")[0])
    assert "Soil" in words(tree.xpath("//ul[@class='annex-values']")[0])


def test_a_japanese_reading_is_shown_only_where_it_adds_something(client):
    tree = page(client, "id/area/3421500", "ja")
    assert kind_row(tree, "07") == "波浪警報 有義波高 2.5m （＝2.5m以上）"
    assert kind_row(tree, "24") == "霜注意報 晩霜期 最低気温4℃以下 *2"
    assert kind_row(tree, "14") == "雷注意報 落雷等により被害が予想される場合"
    assert "最小湿度が35%以下" in kind_row(tree, "21")


def test_an_area_offers_its_own_files(client):
    links = {words(each): each.get("href") for each in page(client, "id/area/3421500").find_class("action")}
    excel, data = (client.get(urljoin(f"{BASE}id/area/", links[name])) for name in ("Excel", "JSON"))
    assert data.json()["name"] == "江田島市"
    assert "江田島市" in next(
        openpyxl.load_workbook(io.BytesIO(excel.content)).active.iter_rows(2, values_only=True)
    )


def test_an_area_links_to_its_own_file_at_jma_where_that_is_known(sample):
    content, url = SiteContent(sample.catalog, None), "https://example.org/synthetic/kijun_3220500.pdf"
    edition = sample.catalog.edition(sample.catalog.area("3220500"))
    fetched = replace(edition, table=replace(edition.table, source=replace(edition.table.source, url=url)))
    known, unknown = (
        lxml.html.fromstring(render(AreaPage(content, each), Links("id/area/3220500", BASE, "ja"))).xpath(
            "//@href"
        )
        for each in (fetched, edition)
    )
    assert url in known and notices.JMA_INDEX not in known
    assert notices.JMA_INDEX in unknown


def test_an_area_shows_jmas_words_beside_a_reading_in_english(client):
    english = page(client, "id/area/3421500")
    assert "陸上 20m/s" in kind_row(english, "05")
    assert re.search(r"Mean wind speed in .*land.* is at least 20 m/s", kind_row(english, "05"))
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
    kinds = tree.xpath("//li[a='Etajima City']//a[contains(@class, 'chip')]/text()")
    assert kinds == ["Avalanche Advisory", "Low Temperature Advisory", "Frost Advisory"]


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


def test_a_result_of_long_texts_is_cut_sooner(client):
    query = f'SELECT ?x {{ ?s ?p ?o BIND("{"雪" * 1000}" AS ?x) }} LIMIT 900'
    results = ask(client, query).get_element_by_id("results")
    assert "900 results Only the first 100 are shown" in words(results)


def test_the_pages_csv_opens_in_excel_and_the_protocols_has_no_mark(client):
    query = 'SELECT ?x { VALUES ?x { "江田島市" "=1+1" } }'
    link = ask(client, query).xpath("//a[text()='CSV']/@href")[0]
    assert client.get(urljoin(BASE, link)).content == "\ufeffx\r\n江田島市\r\n'=1+1\r\n".encode()
    assert client.get("sparql", params={"query": query}, headers={"Accept": "text/csv"}).content.startswith(
        b"x\r\n"
    )
    assert client.get("query.csv").status_code == 400


def test_the_heading_and_the_link_to_share_follow_the_query_that_was_run(client):
    example = named_queries()["editions"]
    unchanged, changed = (
        ask(client, text) for text in (example.text.replace("\n", "\r\n"), example.text + "LIMIT 1")
    )
    assert words(unchanged.find(".//h1")) == example.question["en"]
    assert unchanged.find_class("share")[0].get("href") == "./query/editions"
    assert words(changed.find(".//h1")) == "Your query"
    shared = page(client, urljoin(BASE, changed.find_class("share")[0].get("href")))
    assert words(shared.get_element_by_id("results").find("h2")) == "1 result"


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("id/area/9999999", 404),
        ("dumps/nothing", 404),
        ("areas?q=%FF", 400),
        ("kinds/05?prefecture=合成県", 400),
        ("compare?area=存在しない町&area=110000", 200),
        ("compare?" + "&".join(f"area={number}" for number in range(31)), 400),
        ("query?query=SELECT * { ?s ?p }", 400),
        ("query?query=SELECT * { ?s kijum:a ?o }", 400),
        ("query?query=CLEAR ALL", 400),
        ("query?query=ASK { ?s kijun:vlue ?o }", 200),
        *(
            (f"id/area/3421500?check=1&{values}", 200)
            for values in (
                *("mean-wind-speed=22", "max-wind-speed=30", "min-temperature=-5&days=3&date=2026-01-10"),
                *(
                    "visibility=あ",
                    "mean-wind-speed=9999",
                    "mean-wind-speed=22cm",
                    "visibility=1&visibility=2",
                ),
                *("date=明日", "zone=宇宙", "mesh=1", "lat=34", "lat=10&lon=10", "with-snow=多分"),
                f"mesh={CELLS[0]}&runoff-index=9&river=無い川",
            )
        ),
    ],
)
def test_a_japanese_page_has_no_english_sentence_and_no_raw_name(client, address, status):
    tree = page(client, address, "ja", status)
    for quoted in tree.xpath("//textarea | //aside | //h1/small"):
        quoted.drop_tree()
    text = words(tree.find(".//main"))
    assert not re.findall(r"\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b|[a-z]+-[a-z-]+=|mean-wind-speed", text), text


@pytest.mark.parametrize(("query", "cause"), [("SELECT * {\n?s ?p }", "line 2"), ("CLEAR ALL", "read-only")])
def test_a_refused_query_stays_in_the_form_with_the_cause(client, query, cause):
    tree = ask(client, query, status=400)
    assert cause in words(tree.get_element_by_id("results")).lower()
    assert tree.get_element_by_id("query").text.strip() == query
