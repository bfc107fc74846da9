"""A mock of JMA's site and of Wikidata's endpoint, on loopback. Its pages and annexes are synthetic."""

import csv
import hashlib
import json
import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

from pyoxigraph import QueryResultsFormat, RdfFormat, Store

from kijun import resources
from kijun.fetch.reference import Sources
from tests.readers.synthetic_annex import annex_text, curve

ROOT = "/jma/kishou/know/kijun/"
INDEX = ROOT + "index.html"
AREA_JSON = "/bosai/common/const/area.json"
AMEDAS = "/bosai/amedas/const/amedastable.json"
SPARQL = "/sparql"
ETAJIMA = ROOT + "hiroshima/kijun_3421500.txt"
OHDA = ROOT + "shimane/kijun_3220500.txt"
ANNEX = ROOT + "hiroshima/2_2_hiroshima.csv"
RIVERS = ROOT + "hiroshima/3_hiroshima.csv"
MODIFIED = "Thu, 28 May 2026 00:00:00 GMT"

# Only the first item is real. The second stands for a dissolved town that had the same code.
WIKIDATA = """
@prefix wd: <http://www.wikidata.org/entity/> .
@prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
wd:Q865506 wdt:P429 "342157" ; rdfs:label "江田島市"@ja, "Etajima"@en .
wd:Q900000001 wdt:P429 "342157" ; wdt:P576 "2004" .
wd:Q900000002 wdt:P429 "322059" .
wd:Q900000003 wdt:P429 "no code" .
"""


@dataclass
class Reply:
    """`length` is what Content-Length claims: by default the truth, and nothing if it is negative."""

    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    length: int | None = None


@dataclass
class Request:
    path: str
    headers: object
    time: float
    status: int = 0


def table(code):
    return next(resources.REFERENCE.parent.glob(f"tables/{code}-*")).read_bytes()


def page(*links, extra="", encoding="utf-8"):
    anchors = "".join(f'<li><a href="{href}">{text}</a>' for href, text in links)
    return f"<!DOCTYPE html><html><head><title>synthetic</title></head><body><ul>{anchors}</ul>{extra}</body></html>".encode(
        encoding
    )


def landslide_annex(start=200, **options):
    rows = [("3421500", cell, *curve(start, 120)) for cell in ("51322348", "51322349")]
    return annex_text("2-2", rows, **options).encode("cp932")


def area_json():
    """The bundled areas, in the form of JMA's area.json."""
    levels = defaultdict(dict)
    with (resources.REFERENCE / "areas.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            levels["class20s"][row["code"]] = {
                "name": row["name"],
                "enName": row["name_en"],
                "kana": row["kana"],
                "parent": row["group_code"],
            }
            levels["class15s"][row["group_code"]] = {
                "name": row["group_name"],
                "parent": row["subdivision_code"],
            }
            levels["class10s"][row["subdivision_code"]] = {
                "name": row["subdivision_name"],
                "parent": row["region_code"],
            }
            levels["offices"][row["region_code"]] = {
                "name": row["region_name"],
                "officeName": row["office_name"],
                "parent": "010000",
            }
    return json.dumps(levels, ensure_ascii=False).encode()


def jma_files():
    return {
        INDEX: page(
            ("/jma/index.html", "ホーム"),
            ("#top", "top"),
            ("shimane.html", "島根県"),
            extra='<map><area href="hiroshima.html" alt="広島県"></map><img src="map.png">',
        ),
        "/jma/index.html": page(("press.pdf", "報道発表")),
        ROOT + "hiroshima.html": page(
            ("index.html", "戻る"),
            ("./hiroshima/kijun_3421500.txt", "江田島市"),
            ("hiroshima/2_2_hiroshima.csv", "別紙2-2"),
            ("hiroshima/3_hiroshima.csv", "別紙3"),
        ),
        ROOT + "shimane.html": page((OHDA, "大田市"), (OHDA + "#page=2", "大田市"), encoding="cp932"),
        ETAJIMA: table("3421500"),
        OHDA: table("3220500"),
        ANNEX: landslide_annex(),
        RIVERS: "#件名:（別紙３）synthetic,更新日:令和8年5月28日\r\n市町村等,河川\r\n".encode("cp932"),
        AREA_JSON: area_json(),
        AMEDAS: (resources.REFERENCE / "amedastable.json").read_bytes(),
    }


class MockSite:
    """Serves `files` with validators. A path's `replies`, each a Reply or a function that gives one, go first."""

    def __init__(self, files):
        self.files = files
        self.replies = defaultdict(list)
        self.requests = []
        self.etags = True
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.site = self
        self.origin = f"http://127.0.0.1:{self._server.server_port}"
        self.sources = Sources(*(self.origin + path for path in (INDEX, AREA_JSON, AMEDAS, SPARQL)))
        flags = ("--from", "--area-json", "--amedas", "--wikidata")
        self.flags = [word for pair in zip(flags, vars(self.sources).values(), strict=True) for word in pair]

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._server.shutdown()
        self._server.server_close()

    def paths(self):
        return [request.path for request in self.requests]

    def reply(self, path, query, headers):
        if self.replies[path]:
            reply = self.replies[path].pop(0)
            return reply() if callable(reply) else reply
        if path == SPARQL:
            store = Store()
            store.load(WIKIDATA, RdfFormat.TURTLE)
            return Reply(store.query(parse_qs(query)["query"][0]).serialize(format=QueryResultsFormat.JSON))
        body = self.files.get(f"{path}?{query}" if query else path)
        if body is None:
            return Reply(page(), 404)
        etag = f'"{hashlib.sha256(body).hexdigest()[:16]}"'
        fresh = headers["If-None-Match"] == etag if self.etags else headers["If-Modified-Since"] == MODIFIED
        validators = {"Last-Modified": MODIFIED} | ({"ETag": etag} if self.etags else {})
        return Reply(status=304, length=-1) if fresh else Reply(body, headers=validators)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, target = self.server.site, urlsplit(self.path)
        request = Request(target.path, self.headers, time.monotonic())
        site.requests.append(request)
        reply = site.reply(target.path, target.query, self.headers)
        request.status = reply.status
        self.send_response(reply.status)
        length = len(reply.body) if reply.length is None else reply.length
        for name, value in (reply.headers | ({"Content-Length": length} if length >= 0 else {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body)

    def log_message(self, *words):
        pass
