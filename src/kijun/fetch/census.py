"""Compares what a fetch got with JMA's own list of areas, and says what is missing.

A fetch only follows links, so a link that JMA has left out, or that Kijun overlooks, causes no error by
itself. This count is what shows that an area has no table, or that a region lacks an annex.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from kijun.errors import AreaError
from kijun.fetch.content import FetchedContent
from kijun.model.areas import Area
from kijun.model.register import Register
from kijun.model.tables import Heading
from kijun.model.waters import RIVER_ANNEX
from kijun.parsing.files import named_code
from kijun.readers.annex_layout import CURVE_LEVELS, NUMBERS
from kijun.text import counted

# JMA publishes no landslide annex for this forecast region, 大東島地方.
_WITHOUT_LANDSLIDES = "472000"
# These two annexes list only some cells, so a region's own file may have no row that names the region.
_LISTINGS = ("1-3", "1-4")


class Census:
    """Collects what the fetched files hold, page by page.

    A *holding* is a short text, which the ledger can store. For a table it is the area's code, such as
    "3421500". For an annex it is the number and the region's code, such as "2-2:340000".
    """

    def __init__(self, areas: Collection[Area], prefectures: Collection[str]) -> None:
        self.register = Register(areas, {}, ())
        self._regions = {area.key[:5]: area.region.key for area in areas}
        self._codes = {area.key for area in areas}
        self.wanted = [area for area in areas if not prefectures or area.key[:2] in prefectures]
        self._unlisted: dict[Heading, str] = {}
        self._by_page: dict[str, set[str]] = defaultdict(set)

    def holdings(self, content: FetchedContent, name: str) -> list[str]:
        """The holdings of a file. A table for an area that JMA's list lacks has none,
        and is noted for a warning.
        """
        if content.number:
            regions = {self._regions.get(code[:5], "") for code in content.codes} or {""}
            return sorted(f"{content.number}:{region}" for region in regions)
        codes = []
        for heading in content.headings:
            with suppress(AreaError):
                if (code := self.register.area(heading).key) in self._codes:
                    codes.append(code)
                    continue
            self._unlisted[heading] = named_code(PurePosixPath(name).name)
        return codes

    def add(self, holdings: Collection[str], page: str) -> None:
        self._by_page[page].update(holdings)

    def with_table(self) -> list[Area]:
        held = self._held()
        return [area for area in self.wanted if area.key in held]

    def missing(self) -> Iterator[str]:
        """A line for each region that lacks tables, and for each that lacks annexes."""
        held = self._held()
        for areas in self._by_region():
            region = areas[0].region
            if lacking := [area for area in areas if area.key not in held and not self._is_split(area)]:
                names = ", ".join(f"{area.name} ({area.key})" for area in lacking)
                yield f"{region.name}: no table for {len(lacking)} of {counted(len(areas), 'area')}: {names}"
            exempt = CURVE_LEVELS if region.key == _WITHOUT_LANDSLIDES else ()
            if numbers := [n for n in NUMBERS if n not in exempt and f"{n}:{region.key}" not in held]:
                yield f"{region.name}: no {', '.join(f'別紙{number}' for number in numbers)}"

    def warnings(self) -> Iterator[str]:
        if self._unlisted and self._codes:
            tables = counted(len(self._unlisted), "table")
            yield f"JMA's list of areas lacks the area of {tables}: {'; '.join(map(str, self._unlisted))}"
        held = self._held()
        regions = [areas[0].region for areas in self._by_region()]
        if names := [region.name for region in regions if f"{RIVER_ANNEX}:{region.key}" not in held]:
            yield f"no 別紙{RIVER_ANNEX}, so no flood-forecast rivers, for {', '.join(names)}"

    def _by_region(self) -> list[list[Area]]:
        regions: dict[str, list[Area]] = defaultdict(list)
        for area in sorted(self.wanted, key=lambda area: area.key):
            regions[area.region.key].append(area)
        return list(regions.values())

    def _is_split(self, area: Area) -> bool:
        """Whether JMA's list is out of date, and still has 神戸市 where the tables are for its wards.

        A part is recognised by a name that starts with the municipality's. One that is named
        otherwise, such as 鬼無里戸隠, is recognised by the first five digits of the code in
        its file's name.
        """
        region = area.region.name.partition("（")[0]
        parts = [
            heading
            for heading, code in self._unlisted.items()
            if f"{code[:5]}00" == area.key
            or (heading.region.startswith(region) and heading.area.startswith(area.name))
        ]
        return len(parts) > 1

    def _held(self) -> set[str]:
        """All holdings. A 別紙1-3 or 1-4 counts for every region
        that the other annexes on its page cover.
        """
        held: set[str] = set()
        for words in self._by_page.values():
            annexes = [word.split(":") for word in words if ":" in word]
            listings = {number for number, _ in annexes if number in _LISTINGS}
            held |= words | {f"{number}:{region}" for number in listings for _, region in annexes}
        return held
