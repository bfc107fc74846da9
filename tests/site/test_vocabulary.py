import shutil
from pathlib import Path

from lxml import html

from kijun.building.bundled import open_dataset
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.paths import find_page
from kijun.site.rendering import render


def page(dataset, path):
    found = find_page(SiteContent(dataset.catalog, None), path)
    return html.fromstring(render(found, Links(path, dataset.catalog.iris.base, "en")).decode())


def test_it_opens_with_a_diagram_and_a_real_criterion_and_folds_the_terms(dataset):
    found = page(dataset, "def")
    anchors = {f"#{name}" for name in found.xpath("//details[not(@open)]//@id")}
    assert "#Threshold" in found.xpath("//svg//a/@href") and set(found.xpath("//svg//a/@href")) <= anchors
    words, triples, query = (step.text_content() for step in found.xpath("//ol[@class='walk']/li"))
    assert (
        "平均風速 18m/s" in words and 'kijun:value "18"' in triples and "kijun:appliesIn kijun:Land" in query
    )
    assert found.xpath("//ol[@class='walk']//td[2]/text()") == ["18", "20", "20", "20", "20"]


def test_the_walk_shows_only_what_an_older_dataset_has(tmp_path):
    old = open_dataset(shutil.copytree(Path(__file__).parents[1] / "dataset/formats/1", tmp_path / "old"))
    [walk] = page(old, "def").xpath("//ol[@class='walk']")
    assert 'kijun:value "20"' in walk.text_content() and "appliesIn" not in walk.text_content()


def test_an_earlier_version_shows_its_own_terms(dataset):
    old, new = (set(page(dataset, f"def/{version}").xpath("//@id")) for version in ("1.0.0", "1.1.0"))
    assert "Threshold" in old and "appliesIn" in new - old
