"""A fetch knows what it should have got, and what it may ask for. The sites are synthetic."""

import itertools
import json

import pytest

from kijun.fetch.client import Stopped
from kijun.fetch.crawl import fetch
from kijun.fetch.reference import OUTLINES, TIDES
from kijun.readers.ledger import LEDGER
from kijun.readers.reference import read_register
from tests.fetch.mock_site import (
    ANNEX,
    AREA_JSON,
    ETAJIMA,
    INDEX,
    ODD,
    OHDA,
    RIVERS,
    ROBOTS,
    ROOT,
    MockSite,
    Reply,
    complete,
    national_files,
    page,
)
from tests.readers.synthetic_annex import annex_text

pytestmark = pytest.mark.slow

HIROSHIMA = ROOT + "hiroshima.html"


@pytest.fixture(autouse=True)
def whole(site):
    complete(site.files)


def said(summary):
    return summary.problems, summary.missing, summary.warnings


def relink(site, old, new):
    site.files[HIROSHIMA] = site.files[HIROSHIMA].replace(old.encode(), new.encode())


def test_a_whole_site_lacks_nothing_on_any_fetch(folder, run):
    for _ in range(2):
        summary = run()
        assert (said(summary), summary.areas_with_table, summary.areas_listed) == (([], [], []), 2, 2)
    ledger = json.loads((folder / LEDGER).read_bytes())
    for entry in ledger["files"].values():
        entry.pop("holds", None)
    (folder / LEDGER).write_text(json.dumps(ledger))
    assert said(run()) == ([], [], [])
    assert all(
        area.boundary.startswith("MULTIPOLYGON(((131") for area in read_register(folder / "reference").areas
    )


def test_a_prefecture_that_the_index_has_lost_is_named(site, run):
    site.files[INDEX] = page((HIROSHIMA, "広島県"))
    assert run().missing == [
        "島根県: no table for 1 of 1 area: 大田市 (3220500)",
        "島根県: no 別紙1-1, 別紙1-2, 別紙1-3, 別紙1-4, 別紙2-1, 別紙2-2, 別紙2-3",
    ]
    assert run(prefectures=["34"]).missing == []


def test_a_table_counts_for_the_area_in_it_whatever_its_name(site, run):
    site.files[OHDA] = site.files[ETAJIMA]
    assert run().missing == ["島根県: no table for 1 of 1 area: 大田市 (3220500)"]


def test_a_listing_may_have_no_rows(site, run):
    site.files[ROOT + "hiroshima/1_4_hiroshima.csv"] = annex_text("1-4", []).encode("cp932")
    assert said(run()) == ([], [], [])


@pytest.mark.parametrize(
    ("text", "spoil", "kept"),
    [
        ("別紙２－２", lambda body: "コード,値\r\n1,2\r\n".encode("cp932"), False),
        ("CSV", lambda body: body.replace("格子番号".encode("cp932"), b"mesh"), True),
    ],
    ids=["by its link", "by its content"],
)
def test_a_renamed_annex_is_known(site, folder, run, text, spoil, kept):
    renamed = ROOT + "hiroshima/level_landslide.csv"
    relink(site, f'{ANNEX}">別紙2-2', f'{renamed}">{text}')
    site.files[renamed] = spoil(site.files[ANNEX])
    summary = run()
    assert ([renamed in problem for problem in summary.problems], summary.missing) == (
        [True],
        ["広島県: no 別紙2-2"],
    )
    assert (folder / "unread/hiroshima/level_landslide.csv").exists() == kept
    site.files[renamed] = site.files[ANNEX]
    assert said(run()) == ([], [], [])
    assert not list(folder.glob("unread/*/*"))


@pytest.mark.parametrize(
    "parts",
    [{"3429100": "江田島市北区", "3429200": "江田島市南区"}, {"3421511": "合成北", "3421512": "合成南"}],
    ids=["by their names", "by their codes"],
)
def test_a_list_of_areas_that_is_behind_the_tables_is_a_warning(site, run, parts):
    for code, part in parts.items():
        path = f"{ROOT}hiroshima/kijun_{code}.txt"
        site.files[path] = site.files[ETAJIMA].replace("江田島市".encode(), part.encode())
        site.files[HIROSHIMA] += page((path, part))
    relink(site, ETAJIMA, "")
    for _ in range(2):
        summary = run()
        assert (summary.missing, summary.areas_with_table) == ([], 1)
        assert "lacks the area of 2 tables" in summary.warnings[0]


@pytest.mark.parametrize("status", [403, 404])
def test_outlines_tides_and_rivers_are_only_warned_of(site, run, status):
    for path in (TIDES, *(f"{OUTLINES}class20s_{number}.json" for number in range(10))):
        site.replies[path] = [Reply(status=status)]
    site.files[RIVERS] = "#件名:（別紙３）synthetic,更新日:令和8年5月28日\r\na,b\r\n".encode("cp932")
    problems, missing, warnings = said(run())
    assert (problems, missing) == ([], [])
    losses = ("build skips", "for 広島県", "maps will lack outlines", "no tide levels will be shown")
    assert all(warning.endswith(loss) for warning, loss in zip(warnings, losses, strict=True))


def test_what_robots_txt_forbids_is_not_asked_for_even_by_a_redirect(site, run):
    site.files[ROBOTS] = (
        b"User-agent: *\nDisallow: /\n\nUser-agent: kijun\nDisallow: /*_3220500.txt$\nDisallow: /sparql\n"
    )
    site.replies[ETAJIMA] = [Reply(status=302, headers={"Location": OHDA})]
    assert [problem.endswith("robots.txt forbids it") for problem in run().problems] == [True, True]
    assert (site.paths().count(ROBOTS), OHDA in site.paths(), AREA_JSON in site.paths()) == (1, False, True)


@pytest.mark.parametrize(
    "replies",
    [
        [Reply(b"User-agent: *\nDisallow: /")],
        [Reply(b"User-agent: *\nCrawl-delay: 900")],
        [Reply(status=500)] * 4,
    ],
)
def test_a_site_that_forbids_all_or_hides_its_rules_is_left_alone(site, run, replies):
    site.replies[ROBOTS] = list(replies)
    with pytest.raises(Stopped, match=r"robots\.txt"):
        run()
    assert set(site.paths()) == {ROBOTS}


def test_a_crawl_delay_is_kept(site, run):
    site.files[ROBOTS] = b"User-agent: *\nCrawl-delay: 0.02\n"
    run(prefectures=["32"])
    assert all(later.time - earlier.time >= 0.02 for earlier, later in itertools.pairwise(site.requests))


@pytest.mark.slow
def test_every_broken_file_of_56_folders_is_named_and_no_other(folder):
    files, spoilt = national_files(areas=112, faults=0.06)
    with MockSite(files) as site:
        summary = fetch(folder, site.sources, delay=0)
    lost = [path.rpartition("/")[2] for path, fault in spoilt.items() if fault not in ODD]
    tables = [name[6:13] for name in lost if name.startswith("kijun_")]
    annexes = [name for name in lost if name[0] in "12"]
    report = "\n".join(summary.missing)
    assert tables and annexes and all(code in report for code in tables)
    assert (summary.areas_with_table, report.count("別紙")) == (112 - len(tables), len(annexes))


def test_a_page_whose_columns_have_the_labels_of_a_heading_is_still_a_page(site, run):
    columns = "<p>令和8年5月28日現在</p><table><tr><th>地方<th>府県予報区<th>基準</table>"
    site.files[HIROSHIMA] += columns.encode()
    assert said(run()) == ([], [], [])
