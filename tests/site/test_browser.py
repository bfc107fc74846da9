"""The site in headless Chromium. Every request to another site is blocked or answered from local files."""

import os
import shutil
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from kijun.site.pages.query import YASGUI

PATIENCE = 60_000
PHONE = {"width": 320, "height": 640}


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("install Chromium to test the pages in a browser")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def visit(browser):
    """`visit(site, path)` opens a page. `elsewhere` holds the bodies of other sites' files, by address."""
    with ExitStack() as stack:

        def open_page(site, path="", elsewhere=None, **options):
            def answer(route):
                url = route.request.url
                if url.startswith(site):
                    route.continue_()
                elif url in (elsewhere or {}):
                    media_type = "text/css" if url.endswith(".css") else "text/javascript"
                    headers = {
                        "Access-Control-Allow-Origin": "*",
                        "Content-Type": f"{media_type}; charset=utf-8",
                    }
                    route.fulfill(body=elsewhere[url], headers=headers)
                else:
                    route.abort()

            context = stack.enter_context(browser.new_context(locale="en-GB", **options))
            context.set_default_timeout(PATIENCE)
            context.route("**/*", answer)
            page = context.new_page()
            page.goto(site + path)
            return page

        yield open_page


@pytest.fixture(scope="module")
def static_host(exported):
    """The export in a subfolder of a host that knows only files and folders."""
    handler = partial(SimpleHTTPRequestHandler, directory=exported.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/{exported.name}/"
        server.shutdown()


@pytest.fixture(scope="module")
def yasgui_files():
    package = os.environ.get("KIJUN_YASGUI")
    if not package:
        pytest.skip("set KIJUN_YASGUI to the folder of the npm package @zazuko/yasgui, at the pinned version")
    urls = (YASGUI["script"], YASGUI["style"])
    return {url: (Path(package) / "build" / url.rpartition("/")[2]).read_bytes() for url in urls}


def test_a_reader_with_no_javascript_finds_a_town_and_checks_a_wind(visit, sample_server):
    page = visit(sample_server.url, java_script_enabled=False, viewport=PHONE)
    page.get_by_role("link", name="日本語").click()
    page.get_by_role("searchbox").fill("えたじま")
    page.get_by_role("button", name="検索").click()
    page.get_by_role("link", name="江田島市").click()
    page.get_by_label("平均風速").fill("22")
    page.get_by_label("陸上").check()
    page.get_by_role("button", name="比べる").click()
    expect(page.locator("[data-code='05']")).to_have_attribute("data-verdict", "met")
    expect(page.get_by_role("heading", name="基準に該当")).to_be_in_viewport()


def test_each_tier_has_its_official_colour_and_its_name(visit, sample_server):
    page = visit(sample_server.url, "id/area/3421500")
    script = "all => all.map(each => [each.firstChild.data.trim(), getComputedStyle(each).backgroundColor])"
    assert dict(page.locator(".tier > h2").evaluate_all(script)) == {
        "Emergency Warning criteria": "rgb(12, 0, 12)",
        "Urgent Warning criteria": "rgb(170, 0, 170)",
        "Warning criteria": "rgb(255, 40, 0)",
        "Advisory criteria": "rgb(242, 231, 0)",
    }


@pytest.mark.parametrize("language", ["ja", "en"])
def test_every_kind_of_page_fits_a_small_phone_and_breaks_no_policy(visit, sample_server, language):
    page = visit(sample_server.url, viewport=PHONE)
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    paths = (
        *("", "areas", "kinds", "kinds/23", "dataset", "def", "shapes", "query/town-criteria"),
        *("id/area/3421500", "id/municipality/342157", "id/grid/3421500/2026-05-28", "id/mesh/513223"),
    )
    for path in paths:
        page.goto(f"{sample_server.url}{path}?lang={language}&check=1")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], path
    assert [text for text in complaints if "net::ERR_FAILED" not in text] == []


@pytest.mark.parametrize("javascript", [True, False])
def test_the_plain_query_form_works_with_no_network(visit, sample_server, javascript):
    page = visit(sample_server.url, "query", java_script_enabled=javascript)
    page.get_by_role("button", name="Run").click()
    page.get_by_role("link", name="id/area/3421500").click()
    expect(page.locator("h1")).to_contain_text("Etajima City")


def test_yasgui_takes_over_the_form_and_its_results_link_to_this_site(visit, sample_server, yasgui_files):
    page = visit(sample_server.url, "query/editions", yasgui_files)
    page.locator(".yasqe_queryButton").click()
    link = page.locator(".yasr a", has_text="3421500/2026-05-27")
    link.hover()
    expect(link).to_have_attribute("href", f"{sample_server.url}id/table/3421500/2026-05-27")
    expect(page.locator("form.query")).to_be_hidden()


def test_a_changed_yasgui_is_not_run(visit, sample_server, yasgui_files):
    changed = yasgui_files | {YASGUI["script"]: yasgui_files[YASGUI["script"]] + b"\n"}
    page = visit(sample_server.url, elsewhere=changed)
    with page.expect_console_message(lambda message: "integrity" in message.text):
        page.goto(sample_server.url + "query")
    assert page.evaluate("typeof Yasgui") == "undefined"
    expect(page.locator("form.query")).to_be_visible()


def test_an_export_is_searched_in_the_browser_straight_from_its_folder(visit, exported):
    page = visit(exported.as_uri() + "/", "index.en.html")
    page.get_by_role("searchbox").fill("ごとう")
    page.get_by_role("button", name="Search").click()
    found = page.locator(".area-list a:visible")
    expect(found).to_have_text(["Goto City"])
    for text in ("大田", "ｵｵﾀﾞ", "Ōda", "ooda-shi", "３２２０５", "322059"):
        page.get_by_role("searchbox").fill(text)
        expect(found).to_have_text(["Ohda City"])
    page.get_by_role("searchbox").fill("江田嶋")
    expect(found).to_have_text(["Etajima City"])


def test_an_iri_resolves_on_a_static_host(visit, static_host):
    page = visit(static_host, "id/table/3421500/2026-05-28#c05-1")
    expect(page.locator(":target")).to_contain_text("陸上 20m/s")
    page = visit(static_host, "id/area/3220500", java_script_enabled=False)
    expect(page.locator("h1")).to_contain_text("大田市")
