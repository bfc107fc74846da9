"""A synthetic country: a register, tables and annexes. Every name says 合成 or 擬, and no number is JMA's."""

import csv
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from benchmarks.synthetic_tables import table_text
from kijun.model.areas import local_government_code
from kijun.model.tables import Heading
from tests.readers.synthetic_annex import cell_block, write_annexes

REGIONS = 56
FIRST_DATE = date(2026, 5, 28)


@dataclass(frozen=True)
class Town:
    code: str
    region: int
    number: int

    @property
    def heading(self) -> Heading:
        return Heading(
            f"合成第{self.region}地方",
            f"合成{self.number % 3 + 1}部",
            f"合成{self.number % 6 + 1}地区",
            f"合成{self.region}の{self.number}町",
        )

    @property
    def office(self) -> str:
        """The office's name, which footnotes also use as a station's.

        It has three characters before 地方気象台, because the parser accepts a longer name as a station only
        if the AMeDAS list has it.
        """
        stem, branch = divmod(self.region, 7)
        return f"擬{'甲乙丙丁戊己庚辛'[stem]}{'子丑寅卯辰巳午'[branch]}地方気象台"


def towns(count: int) -> list[Town]:
    """Makes up towns. Their numbers are in the 800s and 900s, which no real municipality uses."""
    found = []
    for index in range(count):
        number, region = divmod(index, REGIONS)
        found.append(Town(f"{region % 47 + 1:02}{8 + region // 47}{number:02}00", region, number))
    return sorted(found, key=lambda town: town.code)


def write_register(folder: Path, country: Sequence[Town]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = list(map(_register_row, country))
    with (folder / "areas.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def _register_row(town: Town) -> dict[str, str]:
    rng = random.Random(town.code)
    heading, region = town.heading, town.code[:3]
    return {
        "code": town.code,
        "name": heading.area,
        "kana": f"ごうせい{town.region}の{town.number}ちょう",
        "name_en": f"Synthetic Town {town.region}-{town.number}",
        "extent": "whole",
        "group_code": f"{region}0{town.number % 3 + 1}{town.number % 6 + 1}",
        "group_name": heading.group,
        "subdivision_code": f"{region}0{town.number % 3 + 1}0",
        "subdivision_name": heading.subdivision,
        "region_code": f"{region}000",
        "region_name": heading.region,
        "office_name": town.office,
        "local_government_code": local_government_code(town.code[:5]),
        "municipality": heading.area,
        "lat": f"{rng.uniform(31, 43):.4f}",
        "lon": f"{rng.uniform(130, 143):.4f}",
    }


def write_table(folder: Path, town: Town, edition: int = 0, revision: int = 0) -> Path:
    """Editions are a year apart. Each `revision` has other values under the same name and date."""
    as_of = FIRST_DATE.replace(year=FIRST_DATE.year + edition)
    office, own = random.Random(town.region), random.Random(f"{town.code} {edition} {revision}")
    path = folder / f"synthetic-{town.code}-{as_of}.txt"
    path.write_text(table_text(town.heading, town.office, as_of, office, own), encoding="utf-8")
    return path


def write_tables(folder: Path, country: Sequence[Town], editions: int = 1) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    return [write_table(folder, town, edition) for town in country for edition in range(editions)]


def write_grids(folder: Path, country: Sequence[Town], cells: int) -> None:
    """Writes all seven annexes for each region. `cells` is the number of mesh cells in the whole country."""
    by_region: dict[int, dict[str, list[str]]] = defaultdict(dict)
    for town, codes in zip(country, _shares(len(country), cells), strict=True):
        by_region[town.region][town.code] = codes
    for region, areas in by_region.items():
        write_annexes(folder, areas, FIRST_DATE, f"synthetic{region}")


def _shares(areas: int, cells: int) -> Iterator[list[str]]:
    """Divides the mesh cells among the areas. As in Japan, the largest area has about ten times the mean."""
    rng = random.Random(0)
    weights = [min(rng.lognormvariate(0, 1), 16) for _ in range(areas)]
    total, first = sum(weights), 0
    for weight in weights:
        count = max(1, round(cells * weight / total))
        yield cell_block(count, first)
        first += count
