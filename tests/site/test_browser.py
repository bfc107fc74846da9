"""The site in headless Chromium. Every request to another site is blocked or answered from local files."""

import io
import os
import re
import shutil
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlencode

import pypdfium2
import pytest
from playwright.sync_api import expect, sync_playwright

from kijun.site.pages.query import YASGUI

pytestmark = pytest.mark.slow

PATIENCE = 60_000
PHONE = {"width": 320, "height": 640}
# Runs every rule of axe's default set, except those whose findings are never serious or critical.
RUN_AXE = """async () => {
  const mild = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
  const rules = Object.fromEntries(mild.map((rule) => [rule.id, { enabled: false }]));
  return (await axe.run({ rules, resultTypes: ["violations"], preload: false })).violations;
}"""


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
                if url in (elsewhere or {}):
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
            # Only other sites' requests come to Python. A round trip for each of the site's own is slow.
            context.route(re.compile(f"^(?!{re.escape(site)})"), answer)
            page = context.new_page()
            page.goto(site + path)
            return page

        yield open_page


@pytest.fixture(scope="module", params=["exported", "compact"])
def static_host(request):
    """The export in a subfolder of a host that knows only files and folders."""
    exported = request.getfixturevalue(request.param)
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
    assert dict(page.locator(".tier > h3").evaluate_all(script)) == {
        "Emergency Warning criteria": "rgb(12, 0, 12)",
        "Urgent Warning criteria": "rgb(170, 0, 170)",
        "Warning criteria": "rgb(255, 40, 0)",
        "Advisory criteria": "rgb(242, 231, 0)",
    }


@pytest.fixture(scope="module")
def every_kind_of_page(keys):
    return (
        *(
            "?",
            "areas?",
            "areas?q=goto",
            "kinds?",
            "kinds/23?",
            "kinds/07/34?",
            "dataset?",
            "def?",
            "shapes?",
            "changes?",
        ),
        *("query/town-criteria?", "query?query=SELECT", "nothing?", "compare/340011?", "id/region/340000?"),
        *("id/area/3421500?check=1&mean-wind-speed=22", f"id/area/{keys['合成村']}?"),
        "compare?area=藤里町&area=広川町&area=大田市&area=五島市&area=合成",
        *("id/municipality/342157?", "id/grid/3421500/2026-05-28?", "id/mesh/513223?"),
    )


@pytest.mark.parametrize("language", ["ja", "en"])
def test_every_kind_of_page_fits_a_small_phone_and_breaks_no_policy(
    visit, sample_server, every_kind_of_page, language
):
    page = visit(sample_server.url, viewport=PHONE)
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    for path in every_kind_of_page:
        page.goto(f"{sample_server.url}{path}&lang={language}")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], path
    assert [text for text in complaints if "Failed to load resource" not in text] == []


@pytest.mark.parametrize(("language", "scheme", "width"), [("ja", "light", 1200), ("en", "dark", 390)])
def test_axe_finds_nothing_serious_on_any_kind_of_page(
    visit, sample_server, yasgui_files, every_kind_of_page, language, scheme, width
):
    if not (package := os.environ.get("KIJUN_AXE")):
        pytest.skip("set KIJUN_AXE to the folder of the npm package axe-core")
    page = visit(
        sample_server.url,
        elsewhere=yasgui_files,
        color_scheme=scheme,
        viewport={"width": width, "height": 800},
    )
    page.add_init_script(path=Path(package) / "axe.min.js")
    found = []
    for path in every_kind_of_page:
        page.goto(f"{sample_server.url}{path}&lang={language}")
        if path.startswith("query"):
            page.wait_for_selector(".CodeMirror")
        # The vocabulary's folds hold hundreds of entries of one form.
        page.evaluate(
            "[...document.querySelectorAll('details')].slice(0, 8).forEach(each => each.open = true)"
        )
        found += [(path, each["id"], each["nodes"][0]["html"]) for each in page.evaluate(RUN_AXE)]
    assert found == []
    # The check can fail: it notices a page with no title.
    page.evaluate("document.title = ''")
    assert [each["id"] for each in page.evaluate(RUN_AXE)] == ["document-title"]


def printed_text(page):
    """The size of each sheet in points, and the text of all without its spaces."""
    sheets = pypdfium2.PdfDocument(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    text = "".join(sheet.get_textpage().get_text_range() for sheet in sheets)
    return [tuple(map(round, sheet.get_size())) for sheet in sheets], "".join(text.split())


@pytest.mark.parametrize("language", ["ja", "en"])
def test_an_area_prints_all_its_own_criteria_on_two_a4_sheets(visit, sample_server, language):
    """In the sample, 江田島市 has a revision and annex values as well."""
    page = visit(sample_server.url, f"id/area/3421500?lang={language}")
    sizes, text = printed_text(page)
    assert sizes in ([(595, 842)], [(595, 842)] * 2)
    for printed in ("20m/s", "2.5m", "500m", "35%", "30cm", "930hPa", "呉特別地域気象観測所", "12.5", "200"):
        assert printed in text


def test_a_printed_comparison_leaves_out_no_area(visit, sample_server, keys):
    page = visit(sample_server.url, "compare?" + urlencode({"area": keys.values(), "lang": "ja"}, doseq=True))
    text = printed_text(page)[1]
    assert len(keys) > 5
    assert [name for name in keys if name not in text] == []
    assert "12時間降雪の深さ3cm" in text


@pytest.mark.parametrize("language", ["ja", "en"])
def test_no_card_cuts_off_a_number_on_a_phone(visit, sample_server, language):
    """大田市's snow has two zones with long names."""
    page = visit(
        sample_server.url, f"id/area/3220500?lang={language}", viewport={"width": 390, "height": 800}
    )
    hidden = page.locator(".glance table").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().right > each.closest('li').getBoundingClientRect().right)"
    )
    assert hidden == [False] * 4


def test_a_town_on_the_map_is_opened_with_no_javascript(visit, sample_server):
    page = visit(sample_server.url, "kinds/05", java_script_enabled=False)
    page.get_by_text("Prefecture:").click()
    page.get_by_role("link", name="Hiroshima").click()
    outline = page.locator(".map a path")
    outline.click(position={"x": 20, "y": outline.bounding_box()["height"] - 20})
    expect(page.locator("h1")).to_contain_text("Etajima City")


@pytest.mark.parametrize("javascript", [True, False])
def test_the_plain_query_form_works_with_no_network(visit, sample_server, javascript):
    page = visit(sample_server.url, "query", java_script_enabled=javascript)
    page.get_by_role("button", name="Run").click()
    page.get_by_role("link", name="id/area/3421500").click()
    expect(page.locator("h1")).to_contain_text("Etajima City")


def test_the_plain_field_completes_a_term(visit, sample_server):
    page = visit(sample_server.url, "query")
    page.get_by_role("textbox").fill("ASK { ?s kijun:warningk")
    page.get_by_role("button", name="kijun:warningKind", exact=True).click()
    expect(page.get_by_role("textbox")).to_have_value("ASK { ?s kijun:warningKind")


def test_the_editor_completes_a_term_and_the_page_follows_what_it_runs(visit, sample_server, yasgui_files):
    page = visit(sample_server.url, "query/editions", yasgui_files)
    page.locator(".CodeMirror").click()
    page.keyboard.press("Control+a")
    page.keyboard.type("ASK { ?s kijun:sourceT")
    page.evaluate("window.blurs = 0; document.activeElement.addEventListener('blur', () => blurs++)")
    page.locator(".CodeMirror-hint", has_text="kijun:sourceText").click()
    assert page.evaluate("blurs") == 0, "keys typed while the editor has no focus are lost"
    page.keyboard.type(" ?o }")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#results h2")).to_have_text("Yes")
    expect(page.locator("h1")).to_have_text("Your query")
    assert page.url == f"{sample_server.url}query?query=ASK+%7B+%3Fs+kijun%3AsourceText+%3Fo+%7D#results"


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
    found = page.locator(".directory li a:visible")
    expect(found).to_have_text(["Goto City"])
    for text in ("大田", "ｵｵﾀﾞ", "Ōda", "ooda-shi", "３２２０５", "322059", "島根県", "shimane"):
        page.get_by_role("searchbox").fill(text)
        expect(found).to_have_text(["Ohda City"])
    page.get_by_role("searchbox").fill("江田嶋")
    expect(found).to_have_text(["Etajima City"])


def test_an_iri_resolves_on_a_static_host(visit, static_host):
    page = visit(static_host, "id/table/3421500/2026-05-28#c05-1")
    expect(page.locator(":target")).to_contain_text("陸上 20m/s")
    page = visit(static_host, "id/area/3220500", java_script_enabled=False)
    expect(page.locator("h1")).to_contain_text("大田市")
