"""What each format's reader hands over: a header and a stream of rows, before any column has a meaning."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, NamedTuple

# A CSV file is streamed, so its limits only stop a wrong file early. JSON is held in memory, where it takes
# about eight times its size. A workbook has the limits in `kijun.readers.limits`.
MAX_CSV_BYTES = 2_000_000_000
MAX_CSV_LINES = 5_000_000
MAX_JSON_BYTES = 100_000_000
MAX_COLUMNS = 2_000

# The header and the place columns are found from this many rows at the top.
SAMPLE_ROWS = 1_000


class Record(NamedTuple):
    """One row of a user's file.

    `line` is the line of a CSV file or the row of a worksheet. Elsewhere it counts the rows from 1.
    `cells` has one text for each heading. It has more only if the row was too long, which is a `fault`.
    `feature` is the GeoJSON feature that the row came from.
    `fault` says why the row's cells cannot be trusted to give its place.
    `point` is the latitude and longitude of the row's geometry, if that is a point.
    `is_short` says that the row had fewer cells than the header, and that empty ones were added at its end.
    """

    line: int
    cells: list[str]
    feature: dict[str, Any] | None = None
    fault: str = ""
    point: tuple[str, str] | None = None
    is_short: bool = False


@dataclass
class FileRows:
    """The rows of one file, worksheet or DataFrame.

    `headings` are unique and never empty. `header_rows` and the `title_rows` above them are as written.
    `notes` are sentences for the user. `title` and `credit` are what the file says about itself.
    """

    format: str
    headings: list[str]
    header_rows: list[list[str]]
    records: Iterator[Record]
    title_rows: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    title: str = ""
    credit: str = ""
    # The number of rows, unless they are streamed.
    count: int | None = None
    has_points: bool = False
    # Some formats define which column is the place, so that nothing has to be looked for.
    code_heading: str | None = None
    point_headings: tuple[str, str] | None = None

    def sample(self) -> list[Record]:
        """Returns the first rows, and leaves them to be read again."""
        first = list(islice(self.records, SAMPLE_ROWS))
        self.records = chain(first, self.records)
        return first

    def header_cells(self, index: int) -> list[str]:
        """The different texts that stand above a column, from the top."""
        cells = (row[index].strip() for row in self.header_rows)
        return list(dict.fromkeys(cell for cell in cells if cell))


def unique_headings(written: list[str]) -> list[str]:
    """Gives every column a name of its own. A heading that needs no change keeps its name.

    >>> unique_headings(["name", "", "name", "name_2"])
    ['name', 'column_2', 'name_3', 'name_2']
    """
    reserved = set(written)
    headings: dict[str, None] = {}
    for number, heading in enumerate(written, 1):
        stem = heading if heading.strip() else f"column_{number}"
        name = stem
        repeat = 1
        while name in headings or (name != heading and name in reserved):
            repeat += 1
            name = f"{stem}_{repeat}"
        headings[name] = None
    return list(headings)
