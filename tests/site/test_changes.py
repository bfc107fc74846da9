"""The pages of revisions, rivers and tides. What they show here is synthetic."""

import re
from xml.etree import ElementTree

import pytest

from kijun.building.build import build_dataset
from kijun.dataset.dataset import OpenedDataset
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.pages import changes
from kijun.site.paths import all_paths, find_page
from kijun.site.rendering import render
from tests.editions import ETAJIMA, GOTO, revised
from tests.waters import write_waters

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    folder = tmp_path_factory.mktemp("revisions")
    odd = ("最小湿度35%で実効湿度65%", "架空の指数 & 7 < 8 " + "あ" * 1_900)
    third = revised(folder, ETAJIMA, ("5月28日", "8月1日"), odd)
    build_dataset([*write_waters(folder), third], folder / "dataset")
    return SiteContent(OpenedDataset(folder / "dataset").catalog, folder / "dataset")


def html(content, path, language="en"):
    return render(find_page(content, path), Links(path, content.iris.base, language)).decode()


def test_the_list_has_what_changed_newest_first(content):
    page = html(content, "changes")
    assert page.index("18 November 2026") < page.index("20 → 18 m/s") < page.rindex("1 August 2026")
    assert '<del lang="ja">平均風速 陸上 <mark>20</mark>m/s</del>' in page
    assert "7 &lt; 8" in page
    assert f"id/area/{GOTO}" not in page
    assert "1 more changed only in date" in page


def test_only_the_words_that_changed_are_marked():
    old, new = changes._words("最小湿度35%で実効湿度65%", "最小湿度30%で実効湿度60%")
    assert [[text for text, changed in runs if changed] for runs in (old, new)] == [
        ["35", "65"],
        ["30", "60"],
    ]
    assert "".join(text for text, _ in new) == "最小湿度30%で実効湿度60%"


def test_pages_and_regions_have_one_address_each(content, monkeypatch):
    monkeypatch.setattr(changes, "PAGE_SIZE", 1)
    paths = [path for path in all_paths(content) if path.startswith("changes")]
    assert paths == ["changes", "changes/page-2", "changes/340000", "changes/340000/page-2", "changes/420000"]
    assert ["20 → 18" in html(content, path) for path in paths] == [True, False, True, False, False]
    for wrong in ("page-0", "page-1", "page-3", "page-02", "page-²", "page-" + "9" * 5_000, "990000", ""):
        assert find_page(content, f"changes/{wrong}") is None


def test_a_long_revision_is_cut_and_links_to_the_rest(content, monkeypatch):
    monkeypatch.setattr(changes, "_MARKUP_CHARACTERS", 4_000)
    assert re.search(rf'table/{ETAJIMA}/2026-11-18#revision">2 more changes', html(content, "changes"))


def test_an_areas_page_says_what_its_last_revision_changed(content):
    assert "20 → 18 m/s" in html(content, f"id/area/{ETAJIMA}", "ja")
    assert "No change in meaning" in html(content, f"id/area/{GOTO}")
    assert 'id="revision"' not in html(content, f"id/table/{ETAJIMA}/2026-05-28")


@pytest.mark.parametrize("language", changes.FEEDS.values())
def test_the_feed(content, language):
    root = ElementTree.fromstring(changes.feed(content, language))
    assert root.findtext("{http://www.w3.org/2005/Atom}updated") == "2026-11-18T00:00:00+09:00"
    newest, older = root.findall("{*}entry")
    assert newest.findtext("{*}id") == f"{content.iris.base}id/table/{ETAJIMA}/2026-11-18"
    assert "20 → 18 m/s" in newest.findtext("{*}summary")
    assert "2026-08-01" in older.find("{*}link").get("href")


def test_an_area_links_to_its_districts_and_gauges_and_they_link_back(content):
    page = html(content, f"id/area/{ETAJIMA}")
    paths = set(re.findall(r"id/(?:district|gauge)/[\w-]+", page))
    assert len(paths) == 3
    assert paths < set(all_paths(content))
    for path in paths:
        assert f"id/area/{ETAJIMA}" in html(content, path)
        assert "架空川" in find_page(content, path).rdf("jsonld").decode()
    assert "250 cm" in page
    assert "not confirmed" in page
    assert "lists no flood-forecast river" in html(content, f"id/area/{GOTO}")
