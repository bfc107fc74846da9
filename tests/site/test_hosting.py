"""The configuration that an export writes, in Debian's Apache and nginx on loopback."""

import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.site.sample import BASE, PREFIX
from tests.web.servers import eventually, stop

pytestmark = pytest.mark.slow

BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
AREA, GRID = "id/area/3421500", "id/grid/3421500/2026-05-28"
MODULES = Path("/usr/lib/apache2/modules")


def installed(name):
    return (
        shutil.which(name) or shutil.which(name, path="/usr/sbin") or pytest.skip(f"install Debian's {name}")
    )


def apache(folder, port):
    names = ("mpm_event", "authz_core", "dir", "mime", "headers", "rewrite")
    (folder / "types").write_text("text/html html\napplication/json json\n")
    (folder / "conf").write_text(
        "".join(f"LoadModule {name}_module {MODULES}/mod_{name}.so\n" for name in names)
        + f"Listen 127.0.0.1:{port}\nServerName localhost\nUser #65534\nGroup #65534\nPidFile pid\nErrorLog log\n"
        + f"DefaultRuntimeDir .\nTypesConfig types\nDocumentRoot {folder}/www\n"
        + f"<Directory {folder}/www>\nAllowOverride FileInfo Indexes\n</Directory>\n"
    )
    return [installed("apache2"), "-d", folder, "-f", "conf", "-X"]


def nginx(folder, port):
    temporary = "".join(
        f"{name}_temp_path .;" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "conf").write_text(
        f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {temporary} "
        f"server {{ listen 127.0.0.1:{port}; root www; include www{PREFIX}hosting/nginx.conf; }} }}"
    )
    return [installed("nginx"), "-p", folder, "-c", "conf", "-e", "log"]


@contextmanager
def hosting(program, site):
    """Apache gives up root, and so cannot read pytest's own folders."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        shutil.copytree(site, folder / f"www{PREFIX}")
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        process = subprocess.Popen(program(folder, port), start_new_session=True)
        try:
            eventually(lambda: process.poll() is not None or (folder / "pid").exists())
            assert process.poll() is None
            with httpx.Client(
                base_url=f"http://127.0.0.1:{port}{PREFIX}", trust_env=False, timeout=60
            ) as client:
                yield client
        finally:
            stop(process)


def assert_serves(client, site, cases):
    for path, accept, language, file, media_type in cases:
        response = client.get(path, headers={"Accept": accept, "Accept-Language": language})
        assert (response.status_code, response.headers["content-type"].partition(";")[0]) == (
            200,
            media_type,
        ), (path, accept)
        assert response.content == (site / file).read_bytes(), (path, accept)
        assert response.headers["access-control-allow-origin"] == "*"
        assert "Accept" in response.headers["vary"]


@pytest.mark.parametrize("program", [apache, nginx])
def test_a_host_answers_an_iri_in_the_format_and_language_asked_for(program, exported):
    with hosting(program, exported) as client:
        assert_serves(
            client,
            exported,
            [
                (AREA, BROWSER, "ja,en;q=0.9", f"{AREA}.html", "text/html"),
                (AREA, BROWSER, "en-GB", f"{AREA}.en.html", "text/html"),
                (AREA, "*/*", "en", f"{AREA}.ttl", "text/turtle"),
                (AREA, "application/ld+json", "", f"{AREA}.jsonld", "application/ld+json"),
                (AREA, "application/n-triples", "", f"{AREA}.nt", "application/n-triples"),
                (AREA, "application/rdf+xml", "", f"{AREA}.rdf", "application/rdf+xml"),
                (f"{AREA}.ttl", BROWSER, "en", f"{AREA}.ttl", "text/turtle"),
                (f"{AREA}.html", BROWSER, "en", f"{AREA}.html", "text/html"),
                ("def", "*/*", "", "def.rdf", "application/rdf+xml"),
                ("def/1.0.0", "text/turtle", "", "def/1.0.0.ttl", "text/turtle"),
                ("api/areas/3421500", "*/*", "", "api/areas/3421500.json", "application/json"),
                ("kinds/05", "*/*", "", "kinds/05.html", "text/html"),
                ("", BROWSER, "", "index.html", "text/html"),
                (".well-known/void", "*/*", "", ".well-known/void", "text/turtle"),
                ("dumps/thresholds.csv", "*/*", "", "dumps/thresholds.csv", "text/csv"),
            ],
        )
        assert client.get(f"{AREA}/").content == (exported / AREA / "index.html").read_bytes()
        assert client.get("id/area/9999999").status_code == 404


@pytest.mark.parametrize("program", [apache, nginx])
def test_a_host_answers_from_a_compact_export_with_turtle(program, compact, exported):
    with hosting(program, compact) as client:
        cases = [(AREA, "application/ld+json", "", f"{AREA}.ttl", "text/turtle"), (GRID, "text/turtle", "", f"{GRID}.ttl", "text/turtle")]  # fmt: skip
        assert_serves(client, exported, cases)


@pytest.mark.parametrize(
    ("export", "expected"),
    [("exported", (f"{AREA}.jsonld", f"{GRID}.ttl")), ("compact", (f"{AREA}.ttl", f"{GRID}.ttl.gz"))],
)
def test_the_w3id_rules_send_an_iri_to_a_file_of_the_export(request, tmp_path, export, expected):
    site = request.getfixturevalue(export)
    rules = tmp_path / "rules"
    rules.mkdir()
    shutil.copy(site / "hosting/w3id.htaccess", rules / ".htaccess")
    cases = {
        (AREA, "application/ld+json"): expected[0],
        (GRID, "*/*"): expected[1],
        (AREA, BROWSER): f"{AREA}.html",
        ("def", "*/*"): "def.rdf",
        ("def/1.0.0", "text/turtle"): "def/1.0.0.ttl",
        ("dumps/dataset.nq.gz", BROWSER): "dumps/dataset.nq.gz",
    }
    with hosting(apache, rules) as client:
        for (path, accept), file in cases.items():
            assert client.get(path, headers={"Accept": accept}).headers["location"] == BASE + file
            assert (site / file).is_file()
