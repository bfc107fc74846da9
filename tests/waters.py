"""Synthetic rivers, tide levels and a synthetic revision, for two of the bundled tables."""

import json

from tests.editions import ETAJIMA, GOTO, revised, table_file

RIVERS = f"{ETAJIMA},江田島市,架空川,上橋、下橋\n{GOTO},五島市,,\n"


def write_waters(folder):
    """In November 江田島市's 暴風警報 on land falls to 18 m/s and its river changes. 五島市 is only re-dated."""
    tide = {ETAJIMA: {"class30s": [{"code": "34001100", "standard": {"level4": 250, "level5": 330}}]}}
    files = {
        "3_may.csv": f"#件名:（別紙３）,更新日:令和8年5月28日\n{ETAJIMA},江田島市,旧川,古橋\n",
        "3_november.csv": f"#件名:（別紙３）,更新日:令和8年11月18日\n{RIVERS}",
        "tide_area.json": json.dumps(tide),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="cp932")
    later = ("5月28日", "11月18日")
    return [
        *map(table_file, (ETAJIMA, GOTO)),
        revised(folder, ETAJIMA, later, ("陸上 20m/s<br>", "陸上 18m/s<br>"), name="synthetic-1.txt"),
        revised(folder, GOTO, later, name="synthetic-2.txt"),
        *(folder / name for name in files),
    ]
