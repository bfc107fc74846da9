"""The manifest, which marks a folder as a dataset, and the names of the other files in that folder.

`FORMAT` rises when a build writes something that an older Kijun would misread. Every older format must
still open: tests/dataset/formats/ keeps a sample of each.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from kijun.errors import DatasetError

FORMAT = 3

MANIFEST = "kijun-dataset.json"
DUMP = "dataset.nq.gz"
THRESHOLDS = "thresholds.csv"
DESCRIPTION = "void.ttl"
REPORT = "report.txt"
AREAS = "areas"
STORE = "store"
# Since format 2.
REVIEW = "review.csv"
OUTLINES = "outlines.json"
NOT_THRESHOLDS = "not-thresholds.csv"
CSVW = "thresholds.csv-metadata.json"
WORKBOOK = "thresholds.xlsx"
GEOJSON = "areas.geojson"
# Since format 3.
READINGS = "readings.csv"

# Each file that void.ttl describes, with its title and media type.
DOWNLOADS = {
    DUMP: ("Every graph, as N-Quads", "application/n-quads"),
    THRESHOLDS: ("The thresholds of each area's latest table, as CSV", "text/csv"),
    NOT_THRESHOLDS: ("The criteria that have no row among the thresholds, and why, as CSV", "text/csv"),
    CSVW: ("The columns of both CSV files, in CSVW", "application/csvm+json"),
    WORKBOOK: (
        "Both CSV files, as an Excel workbook",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
    GEOJSON: ("Each area's outline and headline thresholds, as GeoJSON", "application/geo+json"),
}
FILES = frozenset({MANIFEST, DESCRIPTION, REPORT, AREAS, STORE, REVIEW, READINGS, OUTLINES, *DOWNLOADS})


@dataclass(frozen=True)
class Manifest:
    """`build` is the SHA-256 of the dump, so two datasets with equal content have the same one.

    `review` and `readings` are the SHA-256 of review.csv and readings.csv as they were written, which shows
    whether someone has edited them.
    `data` has the names of the files that were published beside the criteria with `--with`.
    """

    format: int
    base: str
    build: str
    quads: int
    areas: int
    tables: int
    review: str = ""
    data: tuple[str, ...] = ()
    readings: str = ""

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_bytes(json.dumps(asdict(self), indent=2).encode() + b"\n")

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        path = folder / MANIFEST
        try:
            fields = json.loads(path.read_bytes())
            if fields["format"] > FORMAT:
                raise DatasetError(
                    f"{folder}: the dataset has format {fields['format']}, and this Kijun reads up to "
                    f"{FORMAT}. Upgrade Kijun."
                )
            fields["data"] = tuple(fields.get("data", ()))
            return cls(**{name: fields[name] for name in cls.__annotations__ if name in fields})
        except (FileNotFoundError, NotADirectoryError):
            raise DatasetError(
                f"{folder}: not a Kijun dataset (it has no {MANIFEST}). Make one with `kijun build -o DIR`."
            ) from None
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise DatasetError(f"{path}: damaged ({error!r}). Build the dataset again.") from None
