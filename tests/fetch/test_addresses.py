"""Addresses, links and prefectures as plain values. Nothing here makes a request."""

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import NamedNode

from kijun.errors import KijunError
from kijun.fetch.client import retry_after
from kijun.fetch.prefectures import Locator, prefecture_code, prefecture_name
from kijun.fetch.reference import Sources, sources_for
from kijun.readers.addresses import address, local_name, on_site
from kijun.readers.pages import PageLink, page_links
from kijun.vocabulary.notices import JMA_INDEX

HOME = "https://example.org/kijun/index.html"


@given(
    st.lists(
        st.sampled_from([*"/\\.%?#:@[]|^ \0\né資a", "..", "%2e", "%2F", "%ff", "//", "http:", "xn--"]),
        max_size=12,
    ).map("".join)
)
def test_any_link_is_refused_or_gives_an_iri_and_a_harmless_name(reference):
    try:
        url = address(reference, HOME)
    except ValueError:
        return
    assert NamedNode(url).value == address(url)
    parts = local_name(url, "/kijun/", ".pdf").split("/")
    assert all(
        part and part.isprintable() and part[0] != "." and not set(part) & set("\\:") for part in parts
    )


@pytest.mark.parametrize(
    ("url", "followed"),
    [
        ("http://example.org/a.pdf", "https://example.org/a.pdf"),
        ("https://EXAMPLE.org:443/a.pdf", "https://example.org/a.pdf"),
        ("https://example.org:8443/a.pdf", None),
        ("https://www.example.org/a.pdf", None),
    ],
)
def test_the_site_is_one_host_and_port_and_https_is_never_given_up(url, followed):
    assert on_site(address(url), HOME) == followed


def test_pages_outside_the_index_folder_and_pictures_are_not_links():
    html = b"""<base href="/kijun/a/"><a href="b.html">b </a><a href="../../news.html">n</a><a href="/files/c.pdf"><img alt="c"></a>
    <a href="map.png">m</a><iframe src="d.html"></iframe><a href="/kijun2/e.html">e</a><a name="top"></a>"""
    assert list(page_links(html, HOME, "/kijun/")) == [
        PageLink("https://example.org/kijun/a/b.html", "b"),
        PageLink("https://example.org/files/c.pdf", "c"),
        PageLink("https://example.org/kijun/a/d.html"),
    ]


def test_a_mirror_is_the_only_site_that_its_fetch_contacts():
    site = "https://example.org/bosai/"
    assert sources_for(HOME) == Sources(
        HOME, site + "common/const/area.json", site + "amedas/const/amedastable.json", None
    )
    assert sources_for(JMA_INDEX).wikidata == "https://query.wikidata.org/sparql"


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("北海道 hokkaido 1 01 wakkanai", "北海道"),
        ("群馬 Gunma gumma 10", "群馬県"),
        ("東京都 東京 tokyo １３", "東京都"),
        ("京都府 京都 KYOTO 26", "京都府"),
        ("広島 hiroshima 34", "広島県"),
        ("沖縄 okinawa daitojima 47", "沖縄県"),
    ],
)
def test_a_prefecture_has_several_spellings(words, name):
    assert {prefecture_name(prefecture_code(word)) for word in words.split()} == {name}


@pytest.mark.parametrize("word", ["", "0", "48", "江田島市", "hirosima"])
def test_anything_else_is_no_prefecture(word):
    with pytest.raises(KijunError, match="not a prefecture"):
        prefecture_code(word)


@pytest.mark.parametrize(
    ("path", "text", "code"),
    [
        ("x/kijun_0133200.pdf", "福島町", "01"),
        ("hakodate/fukushima.pdf", "福島町", "01"),
        ("yaeyama/1_1_yaeyama.csv", "", "47"),
        ("p13.html", "東京都", "13"),
        ("list.html", "広島県・島根県", None),
        ("guide.pdf", "広島県の例", None),
        ("20260528.pdf", "", None),
    ],
)
def test_a_link_tells_its_prefecture_or_none(path, text, code):
    assert Locator("/kijun/", []).prefecture(PageLink(address(path, HOME), text)) == code


@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        ("120", 120),
        ("Thu, 28 May 2026 00:01:30 GMT", 90),
        ("Wed, 27 May 2026 00:00:00 GMT", 0),
        ("soon", 0),
        ("-5", 0),
        ("", 0),
    ],
)
def test_retry_after_is_seconds_or_a_date(value, seconds):
    assert (
        retry_after(httpx.Headers({"Retry-After": value, "Date": "Thu, 28 May 2026 00:00:00 GMT"})) == seconds
    )
