"""Writes synthetic annex CSVs in JMA's layout. The values are made up, and each file's title says so.

Runoff values are whole tenths (123 for 12.3). That is a guess at JMA's convention, from a public reader of
its files. A test that writes fewer than twenty of them must give a runoff scale of 10.
"""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from kijun.model.mesh import mesh_code

AS_OF = date(2026, 5, 28)
NO_VALUE = "－"
KINDS = ("レベル５大雨特別警報", "レベル４大雨危険警報", "レベル３大雨警報", "レベル２大雨注意報")
TITLES = {
    "1-1": "・".join(KINDS) + "の表面雨量指数基準値",
    "1-2": "・".join(KINDS) + "の流域雨量指数基準値、複合基準の基準値",
    "1-3": "レベル４大雨危険警報の表面雨量指数基準における対象格子",
    "1-4": "レベル４大雨危険警報の流域雨量指数基準における対象河川の格子",
    "2-1": "レベル５土砂災害特別警報の基準値",
    "2-2": "レベル４土砂災害危険警報の基準値",
    "2-3": "レベル２土砂災害注意報の基準値",
}
_CURVE_COLUMNS = [f"60分雨量{rain}ミリの時の土壌雨量指数" for rain in range(151)]
# The columns after the area code and the mesh code.
COLUMNS = {
    "1-1": [f"{kind}の表面雨量指数基準値" for kind in KINDS],
    "1-2": [
        "河川番号",
        "河川名",
        *(f"{kind}の流域雨量指数基準値" for kind in KINDS),
        *(
            f"{kind}の複合基準における{index}雨量指数基準値"
            for kind in KINDS[2:]
            for index in ("流域", "表面")
        ),
    ],
    "1-3": [],
    "1-4": ["河川番号"],
    "2-1": _CURVE_COLUMNS,
    "2-2": _CURVE_COLUMNS,
    "2-3": _CURVE_COLUMNS,
}
_WIDE = str.maketrans("0123456789-", "０１２３４５６７８９－")


def annex_text(number: str, rows: Iterable[Sequence[object]], as_of: date = AS_OF) -> str:
    """An annex with these rows, each an area code, a mesh code and then the annex's COLUMNS."""
    day = f"令和{as_of.year - 2018}年{as_of.month}月{as_of.day}日"
    title = f"#件名:（別紙{number.translate(_WIDE)}）{TITLES[number]}（synthetic test data）,更新日:{day}"
    header = ["二次細分区域コード", "格子番号", *COLUMNS[number]]
    return "".join(",".join(map(str, row)) + "\r\n" for row in ([title], header, *rows))


def write_annex(
    folder: Path, number: str, rows: Iterable[Sequence[object]], as_of: date = AS_OF, name: str = "synthetic"
) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{number.replace('-', '_')}_{name}.csv"
    path.write_bytes(annex_text(number, rows, as_of).encode("cp932"))
    return path


def write_annexes(
    folder: Path,
    cells: Mapping[str, Sequence[str]],
    as_of: date = AS_OF,
    name: str = "synthetic",
    seed: int = 0,
) -> dict[str, Path]:
    """All seven annexes for these mesh codes by area code. A higher level is never easier to reach."""
    rows: dict[str, list[Sequence[object]]] = {number: [] for number in TITLES}
    for area, codes in cells.items():
        for number, row in _area_rows(area, codes, random.Random(f"{seed} {area}")):
            rows[number].append(row)
    return {number: write_annex(folder, number, found, as_of, name) for number, found in rows.items()}


def cell_block(count: int, first: int = 0) -> list[str]:
    """`count` neighbouring cells, from the `first` of a strip that is 800 wide and holds a million."""
    return [
        mesh_code(31 + (at // 800 + Decimal("0.5")) / 120, 131 + (at % 800 + Decimal("0.5")) / 80)
        for at in range(first, first + count)
    ]


def curve(start: int, floor: int, knee: int = 55) -> list[int]:
    """Falls from `start` at no rain to `floor` at `knee` mm and stays there, as JMA's curves do."""
    return [start - (start - floor) * rain * rain // (knee * knee) for rain in range(knee)] + [floor] * (
        151 - knee
    )


def _area_rows(area: str, cells: Sequence[str], rng: random.Random) -> Iterator[tuple[str, Sequence[object]]]:
    advisory, floor = rng.randint(5, 14), rng.randint(90, 150)
    basin = f"8{area[:4]}"
    for cell in cells:
        danger = advisory + rng.randint(10, 16)
        yield "1-1", (area, cell, danger + rng.randint(4, 9), danger, advisory + 6, advisory)
        if rng.random() < 0.4:
            yield "1-3", (area, cell)
        # Five rivers have twenty runoff values, so even the smallest file shows that it is in tenths.
        rivers = rng.sample(range(1, 13), 5 if cell == cells[0] else rng.choice((0, 0, 1, 1, 2)))
        if not rivers:
            yield "1-2", (area, cell, f"{basin}000", "", rng.randint(20, 60), *[NO_VALUE] * 7)
        for river in rivers:
            base = rng.randint(20, 400)
            runoff = [base * share // 100 for share in (150, 125, 100, 80)]
            compound = [base * 9 // 10, advisory + 2, base * 6 // 10, advisory - 1]
            values = [*runoff, *(compound if rng.random() < 0.3 else [NO_VALUE] * 4)]
            yield "1-2", (area, cell, f"{basin}{river:03}", f"合成{river}号川", *values)
            if rng.random() < 0.6:
                yield "1-4", (area, cell, f"{basin}{river:03}")
        start, knee, flat = floor + rng.randint(40, 120), rng.randint(40, 80), rng.random() < 0.15
        for number, shift in (("2-1", 80), ("2-2", 0), ("2-3", -50)):
            yield (
                number,
                (area, cell, *([NO_VALUE] * 151 if flat else curve(start + shift, floor + shift, knee))),
            )
