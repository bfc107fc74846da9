"""Provisional criteria, from a prefecture's page to the notes on its towns' tables.

All pages and provisional files here are synthetic. JMA's markup has not been seen, so each layout is a guess.
"""

import pytest

from kijun import vocabulary
from kijun.building.editions import history, without_conflicts
from kijun.building.first_pass import ParsedFiles
from kijun.building.inputs import gather
from kijun.fetch import crawl
from kijun.logic.caveats import doubted_kinds
from kijun.readers.ledger import read_ledger
from kijun.readers.pages import read_page
from kijun.readers.reference import read_register
from tests.fetch.mock_site import AREA_JSON, INDEX, OHDA, ROOT, Reply, area_json, bundled_areas, page, table
from tests.readers.synthetic_annex import annex_text, curve

PAGE = ROOT + "shimane.html"
GENERAL = "<p>条件が変わった場合、通常とは異なる基準(暫定基準)で<br>発表することがあります。</p>"
NOTICE = "地震のため、島根県では暫定基準で運用中です。暫定基準の表は※にあります。"
A = f'<a href="{OHDA}">大田市</a>'
B = '<a href="shimane/kijun_3244100.txt">川本町</a>'
MARK = '<a href="z.txt">※</a>'
LIST = "波浪警報\t有義波高\t4.0m\n".encode()
NORMAL = table("3220500")
LOWERED = NORMAL.replace(b"6.0m", b"4.0m")
WAVES, ALL = {"07", "16", "37"}, set(vocabulary.kinds())


@pytest.fixture(autouse=True)
def two_towns(site):
    [ohda] = bundled_areas("3220500")
    site.files[AREA_JSON] = area_json([ohda, ohda | {"code": "3244100", "name": "川本町"}])
    site.files[INDEX] = page(("shimane.html", "島根県"))
    site.files[ROOT + "shimane/kijun_3244100.txt"] = NORMAL.replace("大田市".encode(), "川本町".encode())
    site.files[ROOT + "z.txt"] = LIST


@pytest.fixture
def publish(site, run):
    def put_and_fetch(body, notice=NOTICE):
        site.files[PAGE] = page(extra=f"{GENERAL}<p>{notice}</p>{body}")
        return run()

    return put_and_fetch


@pytest.fixture
def editions(folder, tmp_path):
    """Each town's latest edition, as a build reads it. No file may be refused, or conflict with another."""

    def read():
        inputs, skipped = gather([folder], folder / "reference")
        parsed = ParsedFiles(tmp_path, read_register(folder / "reference"))
        records = [(found, parsed.add(found)) for found in inputs]
        latest = []
        for key in ("3220500", "3244100"):
            own = [found for found, record in records if key in record.sizes]
            kept, conflicts = without_conflicts([(f.path, each) for f in own for each in parsed.take(f, key)])
            assert not skipped and not conflicts
            latest.append(history(kept)[-1].edition)
        return latest

    return read


@pytest.fixture
def doubts(editions):
    return lambda: [doubted_kinds(edition) for edition in editions()]


def warnings(summary):
    return [line for line in summary.warnings if "provisional" in line]


@pytest.mark.parametrize(
    "body",
    [
        A + MARK + B,
        B + A + MARK,
        MARK + A + B,
        f"{B}　{MARK}{A}",
        f"{B}｜{MARK}{A}",
        f"{A}{MARK} {B}",
        f"{A}\n{MARK}\n{B}",
        f"<table><tr><td>{B}</td><td>{MARK}{A}</td></tr></table>",
        f"<ul><li>{B}<li>{MARK}{A}</ul>",
        f"<ul><li>{A}<li>{MARK}<li>{B}</ul>",
        f"<table><tr><td>{A}</td><td>{MARK}</td><td>{B}</td></tr></table>",
        f'<table><tr><td>大田市<td><a href="{OHDA}">PDF</a><td><a href="z.txt">(※1)</a><tr><td>{B}</table>',
        f'{A}<a href="z.txt"><img alt="※"></a>{B}',
        f'{A}<a href="z.txt">暫定基準</a><br>{B}',
        f'<p>{A}{B}</p><a href="z.txt">大田市※</a>',
        f'<p>{A}{B}</p><a href="zantei/3220500.txt">PDF</a>',
        f'{A}{B}<a href="named.txt">暫定基準</a>',
        f'{A}<a href="further.html">※</a>{B}',
        f'<p>{A}{B}</p><a href="by-town.html">暫定基準</a>',
        f'<p>{A}{B}</p><a href="/elsewhere/inline.html">※</a>',
    ],
)
@pytest.mark.parametrize("notice", [NOTICE, ""])
def test_only_the_marked_town_is_in_doubt_in_every_layout(site, publish, doubts, body, notice):
    site.files[ROOT + "zantei/3220500.txt"] = LIST
    site.files[ROOT + "named.txt"] = "大田市\n".encode() + LIST
    site.files[ROOT + "further.html"] = page(("shimane.html", "戻る"), ("z.txt", "PDF"))
    site.files[ROOT + "by-town.html"] = page(("index.html", "戻る"), ("z.txt", "大田市"))
    site.files["/elsewhere/inline.html"] = page(extra="<table><tr><td>大田市<td>波浪警報<td>4.0m</table>")
    summary = publish(body, notice)
    assert (summary.problems, warnings(summary), summary.areas_with_provisional_criteria) == ([], [], 1)
    assert doubts() == [WAVES, set()]


@pytest.mark.parametrize(
    ("content", "kinds"),
    [
        (LOWERED, {"07"}),
        (LOWERED.replace("一覧表".encode(), "一覧表(暫定基準)".encode()), {"07"}),
        (LOWERED.replace("5月28日".encode(), "7月1日".encode()), {"07"}),
        (NORMAL, ALL),
        (LIST + "平均風速\t15m/s\n".encode(), ALL),
        (LIST + "その他の警報も同様\n".encode(), ALL),
        ("大雨により、基準を引き下げています。\n".encode(), ALL),
        (b"\x89PNG\0", ALL),
        (None, ALL),
    ],
    ids=["unmarked", "marked", "later", "same", "no kind", "open", "reason", "unreadable", "404"],
)
def test_a_file_is_provisional_whatever_it_holds(site, publish, editions, content, kinds):
    site.files[ROOT + "z.txt"] = content
    publish(A + MARK + B)
    ohda, other = editions()
    assert (doubted_kinds(ohda), other.table.notes) == (kinds, ())
    assert ohda.table.notes[0].text == NOTICE
    assert [row.source_text for row in ohda.table.criteria if row.kind == "07"] == ["6.0m"]


def test_a_provisional_annex_puts_the_kinds_of_that_annex_in_doubt(site, publish, doubts):
    site.files[ROOT + "z.csv"] = annex_text("2-2", [("3220500", "51322348", *curve(200, 120))]).encode(
        "cp932"
    )
    publish(f'<p>{A}{B}</p><a href="z.csv">別紙2-2※</a>')
    landslides = {code for code, kind in vocabulary.kinds().items() if "土砂災害" in kind.label["ja"]}
    assert doubts() == [landslides, set()]


@pytest.mark.parametrize("body", [f"{A}{MARK}{B}{MARK}", f'<p>{A}{B}</p><p><a href="both.txt">※</a></p>'])
def test_one_list_may_be_for_several_towns(site, publish, doubts, body):
    site.files[ROOT + "both.txt"] = "大田市\t川本町\n".encode() + LIST
    assert warnings(publish(body)) == []
    assert doubts() == [WAVES, WAVES]


@pytest.mark.parametrize(
    "link",
    [A.replace("大田市", "大田市※"), A + "※", A + '<a href="#note">※</a>', A + A.replace("大田市", "※")],
)
def test_a_marked_town_with_no_second_file_is_published_wholly_in_doubt(publish, doubts, link):
    assert publish(link + B).areas_with_table == 2
    assert doubts() == [ALL, set()]
    publish(A + B, notice="")
    assert doubts() == [set(), set()]


def test_the_normal_table_is_kept_when_its_address_serves_the_provisional_one(site, publish, doubts):
    publish(A + B, notice="")
    site.files[OHDA] = LOWERED
    publish(A.replace("大田市", "※大田市") + B)
    assert doubts() == [{"07"}, set()]


@pytest.mark.parametrize(
    "notice",
    [
        "",
        "島根県の暫定基準は廃止しました。",
        "暫定基準の表は※からご覧ください。",
        '<a href="zantei.html">暫定基準</a>で発表することがあります。',
        '<a href="z.txt">※利用上の注意</a>',
    ],
)
def test_words_that_announce_nothing_leave_no_note(site, publish, editions, notice):
    site.files[ROOT + "zantei.html"] = page()
    assert warnings(publish(A + B, notice)) == []
    assert [edition.table.notes for edition in editions()] == [(), ()]


def test_the_real_page_has_a_notice_only_in_its_later_sentences(shared):
    lines = (shared / "jma/pages/fukushima_text.txt").read_text(encoding="utf-8").splitlines()
    assert read_page("<br>".join(lines[:4]).encode(), "http://127.0.0.1/").notice == ""
    assert read_page("<br>".join(lines).encode(), "http://127.0.0.1/").notice == lines[4] + lines[5]


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        (NOTICE, [ALL, ALL]),
        ("現在の基準は暫定のものです。", [ALL, ALL]),
        ("川本町では暫定基準で運用中です。", [set(), ALL]),
        ("波浪警報は暫定基準で運用中です。", [WAVES, WAVES]),
    ],
)
def test_a_notice_with_no_link_warns_and_doubts_all_that_it_may_mean(publish, doubts, notice, expected):
    [warning] = warnings(publish(A + B, notice))
    assert notice in warning and PAGE in warning
    assert doubts() == expected


def test_a_menu_link_to_an_explanation_warns_and_doubts_nothing(site, publish, doubts):
    site.files[ROOT + "zantei.html"] = page(extra=GENERAL)
    [warning] = warnings(publish(f'<p>{A}{B}</p><a href="zantei.html">暫定基準</a>', notice=""))
    assert "zantei.html" in warning and doubts() == [set(), set()]


def test_a_legend_gives_meaning_to_a_mark_that_is_no_link(publish, doubts):
    publish(f"{A}※{B}", notice="※は暫定基準")
    assert doubts() == [ALL, set()]


def test_a_town_that_the_register_lacks_keeps_one_identity(site, publish, doubts):
    site.files[AREA_JSON] = area_json(bundled_areas("3220500"))
    site.files[ROOT + "z.txt"] = LOWERED.replace("大田市".encode(), "川本町".encode())
    assert publish(A + B + MARK).areas_with_provisional_criteria == 1
    assert doubts() == [set(), {"07"}]


def test_a_mark_on_the_index_does_not_make_a_prefectures_tables_provisional(site, publish, doubts):
    site.files[INDEX] = page(("shimane.html", "島根県※"), ("shimane.html", "※"))
    publish(A + MARK + B)
    assert doubts() == [WAVES, set()]


@pytest.mark.parametrize("notice", ["", NOTICE])
@pytest.mark.parametrize("target", ["z.txt", "further.html"])
def test_the_doubt_ends_when_the_link_is_withdrawn(site, publish, doubts, notice, target):
    site.files[ROOT + "z.txt"] = LOWERED
    site.files[ROOT + "further.html"] = page(("z.txt", "大田市"), extra=NOTICE)
    publish(f'{A}<a href="{target}">※</a>{B}')
    assert doubts() == [{"07"}, set()]
    for _ in range(2):
        assert len(warnings(publish(A + B, notice))) == bool(notice)
        assert doubts() == [set(), set()]


def test_the_doubt_ends_when_the_page_moves_and_loses_the_link(site, run, publish, doubts):
    publish(A + MARK + B)
    site.files[INDEX], site.files[ROOT + "new.html"] = page(("new.html", "島根県")), page(extra=A + B)
    run()
    assert doubts() == [set(), set()]


@pytest.mark.parametrize("path", [PAGE, ROOT + "z.txt"])
@pytest.mark.parametrize(
    "reply", [Reply(status=404), Reply(), Reply(page(("index.html", "戻る"), extra="メンテナンス中"))]
)
def test_an_outage_does_not_end_the_doubt(site, run, publish, doubts, path, reply):
    publish(A + MARK + B)
    site.replies[path] = [reply]
    assert len(run().problems) == 1
    assert doubts() == [WAVES, set()]


def test_an_error_page_in_place_of_a_further_page_does_not_end_the_doubt(site, run, publish, doubts):
    site.files[ROOT + "further.html"] = page(("z.txt", "大田市"))
    publish(f'<p>{A}{B}</p><a href="further.html">暫定基準</a>', notice="")
    site.files[ROOT + "further.html"] = page(("index.html", "戻る"), extra="メンテナンス中")
    assert len(run().problems) == 1
    assert doubts() == [WAVES, set()]


def test_links_are_relative_to_where_a_redirect_ends(site, run, doubts):
    site.replies[PAGE] = [Reply(status=301, headers={"Location": "moved/list.html"})]
    site.files[ROOT + "moved/list.html"] = page(extra=A + MARK + B.replace("shimane/", "../shimane/"))
    site.files[ROOT + "moved/z.txt"] = LIST
    run()
    assert doubts() == [WAVES, set()]


def test_a_folder_of_an_earlier_kijun_has_its_doubt_and_loses_it(site, folder, publish, doubts, monkeypatch):
    site.files[ROOT + "z.txt"] = LOWERED
    with monkeypatch.context() as earlier:
        links = crawl.page_links
        earlier.setattr(
            crawl, "page_links", lambda *page: [crawl.PageLink(each.url) for each in links(*page)]
        )
        publish(A + MARK + B)
    assert "tables/2026-05-28/z.txt" in read_ledger(folder)
    assert doubts() == [{"07"}, set()]
    publish(A + B, notice="")
    assert doubts() == [set(), set()]


@pytest.mark.parametrize("body", [f"{B} ※{A}", f"{A}※ {B}", f"<table><tr><td>{B}<td>※{A}</table>"])
def test_a_mark_that_is_no_link_is_for_the_link_that_it_touches(body):
    found = read_page(page(extra=f"<p>{NOTICE}</p>{body}"), "http://127.0.0.1" + PAGE)
    assert [link.text for link in found.links if link.provisional] == ["大田市"]
