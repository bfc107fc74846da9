"""Writes readings.csv, in which a person checks the cells that Kijun did read.

Each row sets JMA's words beside Kijun's reading, and stands for every cell that is worded and read alike
(`wordings.row_key`). A value that is far from the rest of its office's gets a row of its own, since it would
otherwise hide behind another town's example. The riskiest rows come first, and say why.
docs/review.md has the procedure.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from kijun import vocabulary
from kijun.building.cache import AreaRecord
from kijun.building.outliers import OfficeValue, find_outliers
from kijun.building.read_cells import CellReading
from kijun.building.review import COLUMNS, area_label, csv_bytes, wording_columns
from kijun.building.wordings import exact_key, row_key
from kijun.prose.messages import message
from kijun.prose.phrases import amount, listed

READINGS_COLUMNS = (*COLUMNS, "kijun_reading", "example")


class _OfficeReading(NamedTuple):
    """A reading in the tables of one office."""

    office: str
    reading: CellReading

    def values(self) -> list[OfficeValue]:
        return [OfficeValue(self.office, self.reading.wording.kind, each) for each in self.reading.values]


@dataclass
class _ReadingsRow:
    """One row. `reading` and `example` are of one and the same cell, and `areas` are keys.

    `outliers` has each of that cell's values that is far from its office's, with the office's median.
    """

    reading: CellReading
    example: str
    outliers: dict[OfficeValue, float]
    areas: set[str] = field(default_factory=set)
    rules: set[str] = field(default_factory=set)


def readings_csv(areas: Mapping[str, AreaRecord]) -> bytes:
    """The bytes of readings.csv, for areas that are in order of key."""
    labels = {key: area_label(key, area) for key, area in areas.items()}
    rows = sorted(_rows(areas), key=_riskiest_first)
    return csv_bytes(READINGS_COLUMNS, (_columns(row, labels) for row in rows))


def _rows(areas: Mapping[str, AreaRecord]) -> list[_ReadingsRow]:
    examples = _examples(areas)
    outliers = find_outliers((value, keys) for each, keys in examples.items() for value in each.values())
    rows: dict[tuple[object, ...], _ReadingsRow] = {}
    for each, example_by_area in examples.items():
        reading = each.reading
        far = {value: outliers[value] for value in each.values() if value in outliers}
        key: tuple[object, ...] = (row_key(reading.wording), reading.reviewers)
        if far:
            key += (exact_key(reading.wording), each.office)
        row = rows.setdefault(key, _ReadingsRow(reading, next(iter(example_by_area.values())), far))
        row.areas.update(example_by_area)
        row.rules.update(reading.rules)
    return list(rows.values())


def _examples(areas: Mapping[str, AreaRecord]) -> dict[_OfficeReading, dict[str, str]]:
    """Where each reading is found: a file and line for each area's key. The newest table is preferred."""
    examples: dict[_OfficeReading, dict[str, str]] = defaultdict(dict)
    for key, area in areas.items():
        for table in reversed(area.read):
            for line, reading in table.cells:
                examples[_OfficeReading(table.office, reading)].setdefault(key, f"{table.file}:{line}")
    return examples


def _riskiest_first(row: _ReadingsRow) -> tuple[object, ...]:
    """Puts rows with a reason for doubt first, then the most intricate, and signed rows last.

    An outlier stays at the top even when it is signed, because the signature may have been given to the
    same words with another town's number.
    """
    is_signed = bool(row.reading.reviewers) and not row.outliers
    reasons = bool(row.rules) + bool(row.outliers)
    return (is_signed, -reasons, -row.reading.parts, -len(row.areas), row.reading.wording, row.example)


def _columns(row: _ReadingsRow, labels: Mapping[str, str]) -> dict[str, str]:
    reading = row.reading
    return {
        **wording_columns(reading.wording, [labels[key] for key in sorted(row.areas)]),
        "problem": "\n".join(_reasons(row, "en")),
        "problem_ja": "\n".join(_reasons(row, "ja")),
        "reviewer": "; ".join(reading.reviewers),
        "kijun_reading": reading.wording.reading,
        "example": row.example,
    }


def _reasons(row: _ReadingsRow, language: str) -> Iterator[str]:
    """Why the row needs a closer look than most."""
    for (office, _, measured), usual in row.outliers.items():
        yield message(
            language,
            "audit.outlier",
            office=office,
            quantity=vocabulary.quantities()[measured.quantity].label[language],
            value=amount(Decimal(f"{measured.value:g}"), measured.quantity, language),
            usual=amount(Decimal(f"{usual:g}"), measured.quantity, language),
        )
    if row.outliers and row.reading.reviewers:
        yield message(language, "audit.signed_outlier")
    if row.rules:
        yield message(language, "audit.rule", rules=listed(sorted(row.rules), language))
