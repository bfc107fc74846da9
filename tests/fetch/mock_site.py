"""A mock of JMA's site and of Wikidata's endpoint, on loopback. Its pages and annexes are synthetic.

`python -m tests.fetch.mock_site` serves a synthetic country in JMA's 56 folders, and prints its index page.
"""

import argparse
import csv
import hashlib
import json
import random
import tempfile
import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from pyoxigraph import QueryResultsFormat, RdfFormat, Store

from benchmarks.synthetic_tables import table_text
from kijun import resources
from kijun.fetch.reference import OUTLINES, TIDES, Sources
from kijun.model.areas import prefectures
from kijun.model.tables import Heading
from tests.readers.synthetic_annex import annex_text, cell_block, curve, write_annexes

ROOT = "/jma/kishou/know/kijun/"
INDEX = ROOT + "index.html"
AREA_JSON = "/bosai/common/const/area.json"
AMEDAS = "/bosai/amedas/const/amedastable.json"
SPARQL = "/sparql"
ETAJIMA = ROOT + "hiroshima/kijun_3421500.txt"
OHDA = ROOT + "shimane/kijun_3220500.txt"
ANNEX = ROOT + "hiroshima/2_2_hiroshima.csv"
RIVERS = ROOT + "hiroshima/3_hiroshima.csv"
ROBOTS = "/robots.txt"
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


def bundled_areas(*codes):
    with (resources.REFERENCE / "areas.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if not codes or row["code"] in codes]


def area_json(rows):
    """Rows of an areas.csv, in the form of JMA's area.json."""
    levels = defaultdict(dict)
    for row in rows:
        names = {"name": row["name"], "enName": row.get("name_en", ""), "kana": row.get("kana", "")}
        levels["class20s"][row["code"]] = names | {"parent": row["group_code"]}
        levels["class15s"][row["group_code"]] = {"name": row["group_name"], "parent": row["subdivision_code"]}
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


def annex_files(folder, rows, first_cell=0):
    """{path: (link text, content)} of the seven annexes and 別紙3, with two cells for each area."""
    cells = {row["code"]: cell_block(2, first_cell + 2 * at) for at, row in enumerate(rows)}
    with tempfile.TemporaryDirectory() as scratch:
        written = write_annexes(Path(scratch), cells, name=folder)
        files = {
            f"{ROOT}{folder}/{path.name}": (f"別紙{n}", path.read_bytes()) for n, path in written.items()
        }
    lines = [
        "#件名:（別紙３）synthetic,更新日:令和8年5月28日",
        "二次細分区域コード,市町村等,河川予報区名,基準観測所名",
    ]
    lines += [
        f"{row['code']},{row['name']},{'合成川,合成橋' if at % 2 else ','}" for at, row in enumerate(rows)
    ]
    return files | {f"{ROOT}{folder}/3_{folder}.csv": ("別紙3", "\r\n".join([*lines, ""]).encode("cp932"))}


def optional_files(rows):
    """A synthetic square and tide levels for each area, in the forms of JMA's outlines and tide_area.json."""

    def feature(at, code):
        x, y = round(131 + at % 45 / 5, 1), round(33 + at // 45 / 10, 1)
        ring = [
            [x, y],
            [round(x + 0.2, 1), y],
            [round(x + 0.2, 1), round(y + 0.1, 1)],
            [x, round(y + 0.1, 1)],
            [x, y],
        ]
        return {
            "type": "Feature",
            "properties": {"code": code},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }

    features = [feature(at, code) for at, code in enumerate([*(row["code"] for row in rows), "hoppo"])]
    documents = {
        f"{OUTLINES}class20s_{n}.json": {"type": "FeatureCollection", "features": features[n::10]}
        for n in range(10)
    }
    levels = [{"code": "00000000", "standard": {"level4": 200, "level5": 300}, "stations": []}]
    documents[TIDES] = {row["code"]: {"name": row["name"], "class30s": levels} for row in rows[::3]}
    return {path: json.dumps(document).encode() for path, document in documents.items()}


def complete(files):
    """Gives the site of `jma_files` all that a fetch expects of its two towns."""
    rows = bundled_areas("3220500", "3421500")
    files |= {AREA_JSON: area_json(rows)} | optional_files(rows)
    for folder, row in zip(("shimane", "hiroshima"), rows, strict=True):
        annexes = annex_files(folder, [row])
        files |= {path: body for path, (_, body) in annexes.items()}
        own = f"{ROOT}{folder}/kijun_{row['code']}.txt"
        files[f"{ROOT}{folder}.html"] = page(
            (own, row["name"]), *((path, text) for path, (text, _) in annexes.items())
        )


_REGIONS = {
    "01": "wakkanai asahikawa abashiri kushiro muroran sapporo hakodate",
    "10": "gumma",
    "47": "okinawahonto daitojima miyakojima yaeyama",
}


def _edit(old, new):
    return lambda body: body.replace(old.encode(), new.encode(), 1)


# An odd table is still read. A file that is None is linked, and not there.
ODD = {
    "a note above": _edit("発表官署", "※波浪警報は通常の8割の暫定基準で運用しています。\n発表官署"),
    "an extra row": _edit("レベル5氾濫", "記録的短時間大雨情報\t1時間雨量\t100mm\nレベル5氾濫"),
    "an unknown wording": _edit("落雷等により", "合成された雷雲が三つ並んで"),
    "in CP932": lambda body: body.decode().encode("cp932", "replace"),
}
BROKEN = {
    "cut off": lambda body: body[: len(body) // 2 + 1],
    "an error page": lambda body: page(extra="メンテナンス中"),
    "not found": lambda body: None,
}


def national_files(areas=1805, faults=0.03, seed=0):
    """A synthetic country's site, and {path: fault} for the share of its tables and annexes that has one."""
    folders = [
        (code, at, folder)
        for code, prefecture in prefectures().items()
        for at, folder in enumerate(_REGIONS.get(code, prefecture.name_en.lower()).split(), 1)
    ]
    rng, files, spoilt, country = random.Random(seed), {}, {}, []
    for number, (prefecture, at, folder) in enumerate(folders):
        rows = [
            _town(prefecture, at, number, town) for town in range(len(range(number, areas, len(folders))))
        ]
        linked = annex_files(folder, rows, 2 * len(country)) if rows else {}
        linked = {path: each for path, each in linked.items() if "daitojima/2_" not in path}
        country += rows
        for row in rows:
            heading = Heading(*(row[f"{level}name"] for level in ("region_", "subdivision_", "group_", "")))
            office, own = random.Random(folder), random.Random(row["code"])
            text = table_text(heading, row["office_name"], date(2026, 5, 28), office, own)
            linked[f"{ROOT}{folder}/kijun_{row['code']}.txt"] = (row["name"], text.encode())
        for path, (_, body) in linked.items():
            if rng.random() < faults:
                spoilt[path] = rng.choice([*BROKEN, "not linked", *(ODD if path.endswith(".txt") else ())])
            files[path] = (ODD | BROKEN).get(spoilt.get(path), bytes)(body)
        links = ((path, text) for path, (text, _) in linked.items() if spoilt.get(path) != "not linked")
        files[f"{ROOT}{folder}.html"] = page(*links)
    files[INDEX] = page(*((f"{folder}.html", folder) for *_, folder in folders))
    files[AMEDAS] = (resources.REFERENCE / "amedastable.json").read_bytes()
    return files | {AREA_JSON: area_json(country)} | optional_files(country), spoilt


def _town(prefecture, at, number, town):
    """Codes count down from 999, away from those of real municipalities."""
    region, stem = f"{prefecture}{at}", "".join("甲乙丙丁戊己庚辛"[digit] for digit in divmod(number, 8))
    return {
        "code": f"{prefecture}{999 - 40 * (at - 1) - town}00",
        "name": f"合成{number}の{town}町",
        "group_code": f"{region}01{town % 3 + 1}",
        "group_name": f"合成{town % 3 + 1}地区",
        "subdivision_code": f"{region}010",
        "subdivision_name": "合成北部",
        "region_code": f"{region}000",
        "region_name": f"合成第{number}地方",
        "office_name": f"合{stem}地方気象台",
    }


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
        AREA_JSON: area_json(bundled_areas()),
        AMEDAS: (resources.REFERENCE / "amedastable.json").read_bytes(),
    }


class MockSite:
    """Serves `files` with validators. A path's `replies`, each a Reply or a function that gives one, go first."""

    def __init__(self, files, port=0):
        self.files = files
        self.replies = defaultdict(list)
        self.requests = []
        self.etags = True
        self._server = ThreadingHTTPServer(("127.0.0.1", port), _Handler)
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--areas", type=int, default=1805, help="at most 2,240")
    parser.add_argument("--faults", type=float, default=0.03, help="the share of files that have one")
    options = parser.parse_args()
    files, spoilt = national_files(options.areas, options.faults)
    with MockSite(files, options.port) as site:
        print(
            site.origin + INDEX, *(f"{fault}: {path}" for path, fault in spoilt.items()), sep="\n", flush=True
        )
        threading.Event().wait()


if __name__ == "__main__":
    main()
