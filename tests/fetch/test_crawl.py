import gzip
import hashlib
import io
import itertools
import json
import subprocess
import sys
import threading
import time
from datetime import UTC, date, datetime

import pytest
from openpyxl import Workbook

from kijun.errors import InputError, KijunError
from kijun.fetch.client import FetchLimits, Stopped
from kijun.fetch.content import FileKind
from kijun.fetch.folder import RESUME_SECONDS, open_folder
from kijun.fetch.reference import OUTLINES, TIDES
from kijun.readers.ledger import LEDGER, read_ledger
from kijun.readers.reference import read_register
from tests.fetch.mock_site import (
    AMEDAS,
    ANNEX,
    AREA_JSON,
    ETAJIMA,
    INDEX,
    MODIFIED,
    OHDA,
    RIVERS,
    ROBOTS,
    ROOT,
    SPARQL,
    MockSite,
    Reply,
    landslide_annex,
    page,
    table,
)

pytestmark = pytest.mark.slow

KEPT = {
    ETAJIMA: "tables/2026-05-28/hiroshima/kijun_3421500.txt",
    OHDA: "tables/2026-05-28/shimane/kijun_3220500.txt",
    ANNEX: "annexes/2026-05-28/hiroshima/2_2_hiroshima.csv",
    RIVERS: "other/files/hiroshima/3_hiroshima.csv",
    AREA_JSON: "reference/area.json",
    AMEDAS: "reference/amedastable.json",
    SPARQL: "reference/wikidata.csv",
    INDEX: "other/pages/index.html",
    ROOT + "hiroshima.html": "other/pages/hiroshima.html",
    ROOT + "shimane.html": "other/pages/shimane.html",
}
ERROR_PAGE = "<html><body><h1>メンテナンス中</h1></body></html>".encode()


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "journal")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def asked(site):
    """What was asked for, apart from robots.txt and the optional files, which this site lacks."""
    return [path for path in site.paths() if not path.startswith((ROBOTS, OUTLINES, TIDES))]


def link_from_index(site, *links):
    site.files[INDEX] = site.files[INDEX].replace(b"</body>", page(*links))


def revised(text):
    return text.replace("令和8年5月28日".encode(), "令和9年6月1日".encode())


def unrelated_workbook():
    book, stream = Workbook(), io.BytesIO()
    book.active["A1"] = "synthetic"
    book.save(stream)
    return stream.getvalue()


def test_every_linked_file_arrives_once_in_its_place(site, folder, run):
    summary = run()
    assert summary.problems == []
    assert (
        summary.files
        == summary.changed
        == {FileKind.TABLE: 2, FileKind.ANNEX: 1, FileKind.REFERENCE: 3, FileKind.OTHER: 1, FileKind.PAGE: 3}
    )
    assert sorted(asked(site)) == sorted(KEPT)
    found = contents(folder)
    assert found.keys() == {*KEPT.values(), LEDGER}
    assert all(found[name] == site.files[path] for path, name in KEPT.items() if path != SPARQL)


def test_the_ledger_has_each_address_time_and_hash(site, folder, run):
    start = datetime.now(UTC).replace(microsecond=0)
    run()
    ledger = read_ledger(folder)
    for path, name in KEPT.items():
        assert ledger[name].url.partition("?")[0] == site.origin + path
        assert ledger[name].sha256 == hashlib.sha256((folder / name).read_bytes()).hexdigest()
        assert start <= datetime.fromisoformat(ledger[name].retrieved) <= datetime.now(UTC)


def test_the_reference_folder_is_a_register_with_the_fetched_ids(folder, run):
    run()
    assert (folder / KEPT[SPARQL]).read_text(
        "utf-8"
    ) == "code,wikidata,name\n322059,Q900000002,\n342157,Q865506,江田島市\n"
    ids = {area.key: area.municipality.wikidata for area in read_register(folder / "reference").areas}
    assert (ids["3421500"], ids["3220500"]) == ("Q865506", "Q900000002")


def test_the_real_reference_files_pass(site, folder, run, shared):
    site.files[AREA_JSON] = (shared / "jma/area.json").read_bytes()
    site.files[AMEDAS] = (shared / "reference/amedastable.json").read_bytes()
    site.files[ANNEX] = (shared / "jma/annex/2_2_hiroshima.csv").read_bytes()
    assert run().problems == []
    assert len(read_register(folder / "reference").areas) == 1788


@pytest.mark.parametrize("etags", [True, False])
def test_a_second_fetch_is_conditional_and_changes_nothing(site, folder, run, etags):
    site.etags = etags
    run()
    before = contents(folder)
    summary = run()
    assert {request.status for request in site.requests if request.path in KEPT.keys() - {SPARQL}} == {304}
    assert site.requests[1].headers["If-Modified-Since"] == MODIFIED
    assert (summary.files.total(), summary.changed.total()) == (len(KEPT), 0)
    assert contents(folder) == before


def test_requests_name_kijun_and_keep_their_distance(site, run):
    run(delay=0.03)
    assert all(request.headers["User-Agent"].startswith("Kijun/") for request in site.requests)
    assert all(later.time - earlier.time >= 0.03 for earlier, later in itertools.pairwise(site.requests))


def test_progress_reaches_its_total(run):
    steps = []
    run(progress=lambda stage, done, total: steps.append((done, total)))
    assert [done for done, _ in steps] == list(range(7))
    assert steps[-1] == (6, 6)


def test_a_compressed_answer_is_stored_as_the_file_itself(site, folder, run):
    site.replies[ANNEX] = [Reply(gzip.compress(site.files[ANNEX]), headers={"Content-Encoding": "gzip"})]
    run()
    assert (folder / KEPT[ANNEX]).read_bytes() == site.files[ANNEX]


# Staying on the site


def test_links_and_redirects_to_another_site_are_not_followed(site, run):
    with MockSite({}) as other:
        link_from_index(
            site,
            (other.origin + ETAJIMA, "江田島市"),
            (other.origin.removeprefix("http:") + INDEX, "mirror"),
            ("mailto:a", "mail"),
            ("javascript:go()", "go"),
            ("http://[", "broken"),
        )
        site.replies[OHDA] = [Reply(status=302, headers={"Location": other.origin + OHDA})]
        [problem] = run().problems
    assert other.requests == []
    assert OHDA in problem and "not on the site" in problem


def test_redirects_on_the_site_are_followed_and_links_are_relative_to_their_end(site, folder, run):
    site.replies[ROOT + "shimane.html"] = [Reply(status=301, headers={"Location": "shimane/list.html"})]
    site.files[ROOT + "shimane/list.html"] = page(("kijun_3220500.txt", "大田市"))
    assert run().problems == []
    assert (folder / KEPT[OHDA]).is_file()


def test_a_redirect_loop_ends(site, run):
    site.replies[OHDA] = [Reply(status=302, headers={"Location": OHDA})] * 20
    assert "more than 5 redirects" in run().problems[0]


def test_odd_addresses_get_names_of_their_own_inside_the_folder(site, folder, run):
    paths = [
        "get?id=1",
        "get?id=2",
        "a%2F..%2F..%2F..%2F..%2Fb.txt",
        "A.txt",
        "a.txt",
        "con.txt",
        "x" * 300 + ".txt",
        "/docs/a.txt",
        "%00.txt",
    ]
    for number, path in enumerate(paths):
        site.files[path if path.startswith("/") else ROOT + path] = f"note {number}".encode()
    link_from_index(site, *((path, "note") for path in paths))
    assert run().problems == []
    notes = {name: body for name, body in contents(folder.parent).items() if body.startswith(b"note")}
    assert len({name.lower() for name in notes}) == len(paths)
    assert all(name.startswith("jma/other/files/") for name in notes)
    assert read_ledger(folder).keys() >= {name.removeprefix("jma/") for name in notes}


def test_a_table_is_known_by_its_content_whatever_its_address(site, folder, run):
    site.files[ROOT + "download?id=7"] = table("4221100")
    link_from_index(site, ("download?id=7", "PDF"))
    assert run().files[FileKind.TABLE] == 3
    [path] = folder.glob("tables/2026-05-28/download-*.txt")
    assert path.read_bytes() == table("4221100")


def test_an_endless_site_is_given_up(site, run):
    link_from_index(site, *((f"{number}.html", "next") for number in range(30)))
    with pytest.raises(Stopped, match="more than 20 pages and files"):
        run(limits=FetchLimits(addresses=20))


# Prefectures


def test_other_prefectures_are_not_even_asked_for(site, run):
    assert run(prefectures=["32"]).problems == []
    assert sorted(asked(site)) == sorted([INDEX, AREA_JSON, AMEDAS, SPARQL, ROOT + "shimane.html", OHDA])


def test_a_later_prefecture_adds_to_the_folder(folder, run):
    run(prefectures=["32"])
    run(prefectures=["34"])
    assert read_ledger(folder).keys() == set(KEPT.values())


def test_a_prefecture_that_no_link_leads_to_is_reported(run):
    [problem] = run(prefectures=["32", "13"]).problems
    assert "no link leads to 東京都" in problem


# Failures


def half(body):
    return body[: len(body) // 2]


FAULTS = {
    "not found": lambda body: Reply(ERROR_PAGE, 404),
    "server error": lambda body: Reply(ERROR_PAGE, 500),
    "error page as 200": lambda body: Reply(ERROR_PAGE),
    "error text as 200": lambda body: Reply(b"Service Unavailable"),
    "error JSON as 200": lambda body: Reply(b"{}"),
    "empty": lambda body: Reply(b""),
    "connection lost": lambda body: Reply(half(body), length=len(body)),
    "part of the file": lambda body: Reply(half(body), 206),
    "bad compression": lambda body: Reply(b"not gzip", headers={"Content-Encoding": "gzip"}),
    "cut off, with no length": lambda body: Reply(half(body), length=-1),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_no_good_file_is_replaced_by_a_bad_answer(site, folder, run, fault):
    run()
    before = contents(folder)
    files = [ETAJIMA, ANNEX, RIVERS, AREA_JSON, AMEDAS, SPARQL, ROOT + "shimane.html"]
    for path in files:
        site.replies[path] = [FAULTS[fault](before[KEPT[path]])] * 4
    problems = run(limits=FetchLimits(failures_in_a_row=100)).problems
    assert contents(folder) == before
    for path in files:
        assert any(
            problem.startswith(f"{site.origin}{path}: ") and KEPT[path] in problem for problem in problems
        ), path


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_answer_is_not_taken_for_a_table_and_the_next_fetch_mends_it(site, folder, run, fault):
    for path in (ETAJIMA, ANNEX):
        site.replies[path] = [FAULTS[fault](site.files[path])] * 4
    assert len(run().problems) == 2
    kept = {name for name in contents(folder) if not name.startswith("unread/")}
    assert kept == {*KEPT.values(), LEDGER} - {KEPT[ETAJIMA], KEPT[ANNEX]}
    site.replies.clear()
    assert run().problems == []
    assert {name for name in contents(folder) if "/replaced/" not in name} == {*KEPT.values(), LEDGER}


def test_a_document_at_an_address_with_no_suffix_is_not_replaced_by_a_page(site, folder, run):
    site.files[ROOT + "download"] = unrelated_workbook()
    link_from_index(site, ("download", "別紙4"))
    run()
    before = contents(folder)
    site.files[ROOT + "download"] = ERROR_PAGE
    assert "in place of the .xlsx file" in run().problems[0]
    assert contents(folder) == before


def test_an_annex_cut_at_the_end_of_a_row_is_caught_by_the_earlier_copy(site, run):
    run()
    site.files[ANNEX] = b"".join(site.files[ANNEX].splitlines(keepends=True)[:-1])
    assert "only the start of the earlier copy" in run().problems[0]


@pytest.mark.parametrize(
    ("name", "body", "cause"),
    [
        ("a.pdf", b"%PDF-1.7\n1 0 obj", "the PDF is cut off"),
        ("a.pdf", ERROR_PAGE, "a web page in place of the .pdf"),
        ("a.xlsx", half(unrelated_workbook()), "cut off"),
    ],
    ids=["cut PDF", "page for PDF", "cut workbook"],
)
def test_documents_that_are_not_whole_are_refused(site, folder, run, name, body, cause):
    site.files[ROOT + name] = body
    link_from_index(site, (name, "資料"))
    assert cause in run().problems[0]
    assert not list(folder.rglob(name))


@pytest.mark.parametrize(("name", "text"), [("kijun_4221100.xlsx", "表"), ("list.xlsx", "五島市")])
def test_a_promised_table_that_cannot_be_read_is_reported_every_time(site, folder, run, name, text):
    site.files[ROOT + name] = unrelated_workbook()
    link_from_index(site, (name, text))
    for _ in range(2):
        [problem] = run().problems
        assert "not a criteria table" in problem and f"kept as unread/{name}" in problem


def test_a_revised_table_that_is_damaged_is_kept_so_that_a_build_knows_of_it(site, folder, run):
    run()
    revised = site.files[ETAJIMA].replace("令和8年".encode(), "令和9年".encode())
    site.files[ETAJIMA] = revised[: revised.index("落雷".encode()) + 1]
    [problem] = run().problems
    assert "middle of a character. It is kept as unread/hiroshima/kijun_3421500.txt" in problem


def test_a_passing_failure_is_retried_after_the_pause_that_the_server_asks_for(site, run):
    site.replies[OHDA] = [Reply(status=429, headers={"Retry-After": "1"}), Reply(status=503)]
    assert run().problems == []
    first, second, _ = (request.time for request in site.requests if request.path == OHDA)
    assert second - first >= 1


def test_a_long_pause_stops_the_fetch_and_the_next_one_resumes(site, folder, run):
    site.replies[ANNEX] = [Reply(status=503, headers={"Retry-After": "3600"})]
    with pytest.raises(Stopped, match="a pause of 3,600 s"):
        run()
    assert asked(site)[-1] == ANNEX
    assert run().problems == []
    assert sorted(path for path in asked(site) if not path.endswith(".html")) == [ANNEX, RIVERS]
    run()
    assert sorted(asked(site)) == sorted(KEPT)


def test_an_interrupted_fetch_of_long_ago_is_not_resumed(site, run, monkeypatch):
    site.replies[ANNEX] = [Reply(status=503, headers={"Retry-After": "3600"})]
    with pytest.raises(Stopped):
        run()
    later = time.time() + RESUME_SECONDS + 60
    monkeypatch.setattr(time, "time", lambda: later)
    run()
    assert sorted(asked(site)) == sorted(KEPT)


def test_a_server_that_turns_everything_away_is_left_alone(site, run):
    for path in (OHDA, ETAJIMA, ANNEX, RIVERS):
        site.replies[path] = [Reply(status=403)]
    with pytest.raises(Stopped, match="2 failures in a row"):
        run(limits=FetchLimits(failures_in_a_row=2))
    assert ANNEX not in asked(site)


@pytest.mark.parametrize("length", [None, -1])
def test_an_oversized_file_is_refused(site, run, length):
    site.replies[RIVERS] = [Reply(b"1," * 30_000, length=length)]
    [problem] = run(limits=FetchLimits(file_bytes=50_000)).problems
    assert "over the limit of 50,000 bytes" in problem


def test_a_download_has_a_deadline(run):
    with pytest.raises(Stopped, match="took more than"):
        run(limits=FetchLimits(download_seconds=-1))


def test_an_index_that_leads_nowhere_is_reported(site, run):
    site.files[INDEX] = ERROR_PAGE
    assert "no criteria table" in run().problems[0]
    assert asked(site) == [INDEX]


def test_a_killed_fetch_resumes(site, folder, run):
    reached, killed = threading.Event(), threading.Event()

    def stall():
        reached.set()
        killed.wait(120)
        return Reply(status=503)

    site.replies[ANNEX] = [stall]
    command = [sys.executable, "-m", "kijun", "fetch", folder, "--delay", "0", *site.flags]
    with subprocess.Popen(command) as process:
        while not reached.wait(0.05):
            assert process.poll() is None
        process.kill()
    killed.set()
    assert run().problems == []
    assert ETAJIMA not in asked(site)
    assert contents(folder).keys() == {*KEPT.values(), LEDGER}


# The folder


def test_a_new_edition_lies_beside_the_old(site, folder, run):
    run()
    old = contents(folder)
    site.files[ETAJIMA] = revised(site.files[ETAJIMA])
    site.files[ANNEX] = landslide_annex(190, as_of=date(2027, 6, 1))
    assert +run().changed == {FileKind.TABLE: 1, FileKind.ANNEX: 1}
    ledger = read_ledger(folder)
    for path in (ETAJIMA, ANNEX):
        new = KEPT[path].replace("2026-05-28", "2027-06-01")
        assert (folder / KEPT[path]).read_bytes() == old[KEPT[path]]
        assert (folder / new).read_bytes() == site.files[path]
        assert (ledger[KEPT[path]].superseded, ledger[new].superseded) == (True, False)


def test_the_same_file_sent_again_stays_current(site, folder, run):
    run()
    before = read_ledger(folder)[KEPT[ETAJIMA]]
    site.replies[ETAJIMA] = [Reply(site.files[ETAJIMA])]
    run()
    after = read_ledger(folder)[KEPT[ETAJIMA]]
    assert (after.retrieved, after.superseded) == (before.retrieved, False)


def test_a_correction_under_the_same_date_sets_the_old_file_aside(site, folder, run):
    run()
    old, site.files[ANNEX] = site.files[ANNEX], landslide_annex(190)
    run()
    assert (folder / KEPT[ANNEX]).read_bytes() == site.files[ANNEX]
    assert [path.read_bytes() for path in folder.glob("other/replaced/*/*")] == [old]


def test_files_that_were_changed_or_deleted_here_are_fetched_again_and_no_edit_is_lost(site, folder, run):
    run()
    (folder / KEPT[ETAJIMA]).write_text("my edit")
    (folder / KEPT[OHDA]).unlink()
    assert run().changed[FileKind.TABLE] == 2
    assert all((folder / KEPT[path]).read_bytes() == site.files[path] for path in (ETAJIMA, OHDA))
    assert [path.read_text() for path in folder.glob("other/replaced/*/*")] == ["my edit"]


def test_two_fetches_do_not_share_a_folder(site, folder, run):
    with open_folder(folder), pytest.raises(KijunError, match="another fetch"):
        run()
    assert site.requests == []


ENTRY = {"url": "https://example.org/a", "retrieved": "2026-05-28T00:00:00Z", "sha256": "0" * 64}


@pytest.mark.parametrize(
    "document",
    [
        [],
        {"format": 2, "files": {}},
        {"format": 1, "files": {"../a.txt": ENTRY}},
        *(
            {"format": 1, "files": {"a.txt": ENTRY | change}}
            for change in (
                {"url": 1},
                {"url": "a b"},
                {"retrieved": "yesterday"},
                {"size": 1},
                {"etag": "a\nb"},
            )
        ),
    ],
)
def test_a_damaged_ledger_is_named_and_left_alone(site, folder, run, document):
    folder.mkdir()
    (folder / LEDGER).write_text(json.dumps(document))
    with pytest.raises(InputError, match=LEDGER):
        run()
    assert json.loads((folder / LEDGER).read_text()) == document
