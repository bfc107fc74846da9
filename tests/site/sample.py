"""A dataset with one of everything that a page can show. What is added to JMA's five tables is synthetic."""

import json
import shutil

import httpx
import lxml.html

from kijun import resources
from kijun.building.build import build_dataset
from kijun.model.areas import local_government_code
from tests.readers.synthetic_annex import NO_VALUE, curve, write_annex

PREFIX = "/open/kijun/"
BASE = f"https://data.example.org{PREFIX}"
HTML = {"Accept": "text/html"}
MARKUP = "<img src=x onerror=alert(1)>&amp;"
NOTE = "※波浪警報は、当面の間、通常基準の8割の暫定基準で運用します。"
UNREAD_ROW = "記録的短時間大雨情報"
UNREAD_DRYNESS = "最小湿度35%なる合成実効湿度65%"
REVIEWER = "合成の確認者"
SKIPPED = "synthetic-island-cut-off.txt"
WITHOUT_TABLE = "3429900"
CELLS = ("51322345", "51322346", "51322347")


def build_sample(folder):
    sources, reference = folder / "sources", folder / "reference"
    shutil.copytree(resources.TABLES, sources)
    shutil.copytree(resources.REFERENCE, reference)
    etajima = (sources / "3421500-etajima.txt").read_text(encoding="utf-8")
    older = etajima.replace("5月28日", "5月27日").replace("陸上 20m/s<", "陸上 18m/s<")
    (sources / "synthetic-older.txt").write_text(older, encoding="utf-8")
    goto = (sources / "4221100-goto.txt").read_text(encoding="utf-8")
    unknown = goto.replace("五島市", "合成町").replace("12時間降雪の深さ3cm", f"合成の7文言{MARKUP}")
    unknown = unknown.replace("陸上\t12m/s\n", "陸上\t12m/s(ただし、福江特別地域気象観測所は15m/s)\n", 1)
    (sources / "synthetic & unregistered.txt").write_text(unknown, encoding="utf-8")
    _write_troubles(sources, etajima)
    first, second, third = (("3421500", cell) for cell in CELLS)
    write_annex(
        sources, "1-1", [(*first, 30, 24, 15, 9), (*second, 33, 26, 17, 9), (*third, 31, 25, NO_VALUE, 9)]
    )
    rivers = [(*first, "83421001", "合成川", 20, 15, 9.5, 7), (*second, "83421002", "", 40, 30, 12.5, 8)]
    write_annex(sources, "1-2", [(*row, *[NO_VALUE] * 4) for row in rivers])
    curves = [(*first, *curve(200, 120, 40)), (*second, *curve(95, 80, 40)), (*third, *[NO_VALUE] * 151)]
    write_annex(sources, "2-2", curves)
    corners = {"3421500": (132.4, 34.2), "3220500": (132.5, 35.1), "0534600": (140.2, 40.3)}
    corners[WITHOUT_TABLE] = (132.5, 34.2)
    register = (reference / "areas.csv").read_text(encoding="utf-8")
    row = next(line for line in register.splitlines() if line.startswith("3421500"))
    unlisted = (
        row.replace("3421500", WITHOUT_TABLE)
        .replace("江田島市", "合成市")
        .replace("えたじまし", "ごうせいし")
        .replace("342157", local_government_code(WITHOUT_TABLE[:5]))
    )
    (reference / "areas.csv").write_text(f"{register}{unlisted}\n", encoding="utf-8")
    features = [
        {
            "properties": {"code": code},
            "geometry": {"type": "Polygon", "coordinates": [[[x, y], [x + 0.1, y], [x, y + 0.1], [x, y]]]},
        }
        for code, (x, y) in corners.items()
    ]
    (reference / "boundaries.geojson").write_text(json.dumps({"features": features}))
    corrections = folder / "corrections.csv"
    corrections.write_text(
        f"kind,wording,footnotes,areas,problem,reading,reviewer\n21,{UNREAD_DRYNESS},,,,最小湿度35%で実効湿度65%,{REVIEWER}\n",
        encoding="utf-8",
    )
    build_dataset(
        [sources],
        folder / "dataset",
        base=BASE,
        reference=reference,
        keep_going=True,
        corrections=corrections,
    )
    return folder / "dataset"


def _write_troubles(sources, etajima):
    """Two neighbours of 江田島市: 合成村 has all that is only partly read, and 合成島 a newer file that is cut off."""
    village = etajima.replace("江田島市", "合成村")
    for old, new in (
        ("現在", f"現在\n{NOTE}"),
        ("陸上 20m/s<br>海上 25m/s", "海上 25m/s 陸上 22m/s"),
        ("陸上 12m/s<br>海上 15m/s", "海上 15m/s 陸上 12m/s"),
        ("①降雪の深さ40cm以上", "①合成の現象"),
        ("最小湿度35%で実効湿度65%", UNREAD_DRYNESS),
        ("| 着氷 ", f"| {UNREAD_ROW} | 1時間雨量 | 110mm | |\n| 着氷 "),
    ):
        assert old in village
        village = village.replace(old, new, 1)
    (sources / "synthetic-village.txt").write_text(village, encoding="utf-8")
    island = etajima.replace("江田島市", "合成島")
    (sources / "synthetic-island.txt").write_text(island, encoding="utf-8")
    (sources / SKIPPED).write_text(island.replace("5月28日", "11月18日")[:1500], encoding="utf-8")


class Proxy(httpx.HTTPTransport):
    """Stands for a reverse proxy at BASE that strips its prefix and tells the server nothing of it."""

    def __init__(self, server_url):
        super().__init__()
        self._server_url = server_url

    def handle_request(self, request):
        address = str(request.url)
        assert address.startswith(BASE), f"{address} is outside the site"
        inner = httpx.Request("GET", self._server_url + address.removeprefix(BASE), headers=request.headers)
        return super().handle_request(inner)


def client_of(server_url):
    return httpx.Client(base_url=BASE, transport=Proxy(server_url), timeout=120)


def page(client, path, language="en", status=200):
    response = client.get(path, headers={**HTML, "Accept-Language": language})
    assert response.status_code == status, response.text
    return lxml.html.document_fromstring(response.text)


def words(element):
    return " ".join(element.text_content().split())
