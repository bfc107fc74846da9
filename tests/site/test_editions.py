"""What pages say on the days around a revision.

暴風警報 on land is 20 m/s in JMA's table of 2026-05-28, and 18 m/s in a synthetic revision of 2026-11-18.
"""

from urllib.parse import parse_qs

import lxml.html
import pytest

from kijun.building.bundled import open_dataset
from kijun.site.content import SiteContent
from kijun.site.export import export_site
from kijun.site.links import Links
from kijun.site.paths import find_page
from kijun.site.rendering import render
from tests.site.sample import words

AREA = "id/area/3421500"
MAY, NOVEMBER = "id/table/3421500/2026-05-28", "id/table/3421500/2026-11-18"
EVE, DAY = "2026-11-17", "2026-11-18"


@pytest.fixture(scope="module")
def content(two_editions):
    """One for all the tests, as a server has, so that anything kept past midnight shows."""
    return SiteContent(open_dataset(two_editions).catalog, two_editions)


@pytest.fixture
def page_on(content, monkeypatch):
    def rendered(today, path, query=""):
        monkeypatch.setenv("KIJUN_TODAY", today)
        links = Links(path, content.iris.base, "en", parameters=parse_qs(query))
        return lxml.html.document_fromstring(
            render(find_page(content, path, links.parameters), links).decode()
        )

    return rendered


def notice(page):
    return " ".join(map(words, page.find_class("edition")))


@pytest.mark.parametrize(
    ("today", "path", "expected"),
    [
        (EVE, AREA, "in force today. A new edition takes effect on 18 November 2026"),
        (EVE, MAY, "in force today"),
        (EVE, NOVEMBER, "not yet in force. It takes effect on 18 November 2026. See the edition of 28 May"),
        (DAY, MAY, "superseded from 18 November 2026"),
        ("2026-05-27", AREA, "holds no edition that is in force today"),
        (EVE, "kinds/05", "Not yet in force: 1 of 2, taking effect on 18 November 2026"),
        (EVE, "id/region/340000", "Not yet in force: 1 of 1"),
    ],
)
def test_a_page_says_where_its_edition_stands(page_on, today, path, expected):
    assert expected in notice(page_on(today, path))


@pytest.mark.parametrize("path", [AREA, NOVEMBER, "kinds/05", "id/region/340000"])
def test_there_is_no_notice_once_the_day_has_come(page_on, path):
    assert notice(page_on(DAY, path)) == ""


@pytest.mark.parametrize(("path", "query"), [(AREA, ""), ("compare", "area=3421500")])
@pytest.mark.parametrize(("today", "limit"), [(EVE, "at least 20 m/s"), (DAY, "at least 18 m/s")])
def test_an_area_is_shown_with_the_edition_in_force(page_on, path, query, today, limit):
    assert limit in words(page_on(today, path, query).get_element_by_id("kind-05"))


@pytest.mark.parametrize("suffix", ["ttl", "jsonld"])
def test_an_areas_rdf_is_the_same_on_any_day(content, monkeypatch, suffix):
    documents = set()
    for today in (EVE, DAY):
        monkeypatch.setenv("KIJUN_TODAY", today)
        documents.add(find_page(content, AREA).rdf(suffix))
    [document] = documents
    assert b"2026-11-18#" in document


@pytest.mark.parametrize(
    ("today", "query", "verdict", "expected"),
    [
        (EVE, "", "not-met", "Compared with the edition of 28 May 2026"),
        (DAY, "", "met", "Compared with the edition of 18 November 2026"),
        (DAY, f"date={EVE}", "not-met", "28 May 2026. That is not the edition shown on this page"),
        (DAY, f"as-of={EVE}", "not-met", "28 May 2026. That is not the edition shown on this page"),
        (EVE, f"date={DAY}", "met", "not yet in force"),
        (DAY, "date=2026-01-10", "not-met", "holds no edition that was in force on 2026-01-10"),
    ],
)
def test_the_form_says_which_edition_judged(page_on, today, query, verdict, expected):
    page = page_on(today, AREA, f"check=1&mean-wind-speed=19&zone=陸上&{query}")
    outcome = page.get_element_by_id("outcome")
    assert outcome.xpath('.//li[@data-code="05"]/@data-verdict') == [verdict]
    assert expected in words(outcome)


@pytest.mark.slow
def test_an_export_is_the_same_on_any_day_and_true_on_all(two_editions, tmp_path, monkeypatch):
    files = []
    for today in (EVE, DAY):
        monkeypatch.setenv("KIJUN_TODAY", today)
        folder = tmp_path / today
        export_site(open_dataset(two_editions), folder)
        found = (path for path in folder.rglob("*") if path.suffix in (".html", ".json"))
        files.append({path.relative_to(folder).as_posix(): path.read_bytes() for path in found})
    assert files[0] == files[1]
    area = lxml.html.document_fromstring(files[0][f"{AREA}.en.html"].decode())
    assert "applies from 18 November 2026, and is not in force before" in notice(area)
    assert "See the edition of 28 May 2026" in notice(area)
