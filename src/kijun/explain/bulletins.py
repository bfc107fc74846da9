"""The criteria behind each warning that a bulletin has in force."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from kijun import vocabulary
from kijun.check.cells import loaded_grids
from kijun.check.names import folded
from kijun.dataset.catalog import Catalog
from kijun.model.areas import Area, Edition
from kijun.model.grids import Grid
from kijun.prose.messages import message
from kijun.prose.rows import Row, absence, cautions, rows_of
from kijun.readers.bulletin import Bulletin, InForce, Mode
from kijun.vocabulary import notices


@dataclass(frozen=True)
class ExplainedWarning:
    """`as_of` is the date of the table that `rows` are from, and `notes` say what is lacking."""

    code: str
    name: str
    status: str
    bulletin: Bulletin
    as_of: datetime.date | None
    rows: tuple[Row, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class ExplainedArea:
    code: str
    name: str
    has_table: bool
    warnings: tuple[ExplainedWarning, ...]


@dataclass(frozen=True)
class Explanation:
    """`areas` are those with a warning in force, in the bulletin's order."""

    bulletins: tuple[Bulletin, ...]
    areas: tuple[ExplainedArea, ...]
    notice: str
    credit: str

    def to_json(self) -> dict[str, Any]:
        return {
            "bulletins": [
                {
                    "title": bulletin.title,
                    "office": bulletin.office,
                    "issued": bulletin.issued.isoformat(),
                    "mode": bulletin.mode.value,
                    "cancelled": bulletin.cancelled,
                }
                for bulletin in self.bulletins
            ],
            "areas": [
                {
                    "area": area.code,
                    "area_name": area.name,
                    "has_table": area.has_table,
                    "warnings": [_warning_json(warning) for warning in area.warnings],
                }
                for area in self.areas
            ],
            "notice": self.notice,
            "credit": self.credit,
        }


def _warning_json(warning: ExplainedWarning) -> dict[str, Any]:
    return {
        "code": warning.code,
        "name": warning.name,
        "status": warning.status,
        "issued": warning.bulletin.issued.isoformat(),
        "mode": warning.bulletin.mode.value,
        "as_of": str(warning.as_of) if warning.as_of else None,
        "criteria": [
            {
                "basis": row.criterion.basis,
                "zone": row.criterion.zone,
                "status": row.criterion.status.value,
                "source_text": row.criterion.source_text,
                "reading": row.reading,
                "footnotes": [note.text for note in row.footnotes],
                "notes": list(row.notes),
            }
            for row in warning.rows
        ],
        "notes": list(warning.notes),
    }


def mode_note(mode: Mode, language: str) -> str:
    """A flag for a bulletin that is not meant; empty for one that is."""
    return "" if mode is Mode.NORMAL else message(language, f"explain.{mode}")


def explain(catalog: Catalog, bulletins: Sequence[Bulletin], language: str = "en") -> Explanation:
    """Each warning is explained by the edition that was in force when its bulletin was issued."""
    by_area: dict[str, list[tuple[Bulletin, InForce]]] = {}
    for bulletin in bulletins:
        for warning in dict.fromkeys(bulletin.warnings):
            by_area.setdefault(warning.area, []).append((bulletin, warning))
    areas = tuple(_area(catalog, code, warnings, language) for code, warnings in by_area.items())
    return Explanation(tuple(bulletins), areas, message(language, "explain.notice"), notices.CREDIT[language])


def _area(
    catalog: Catalog, code: str, warnings: Sequence[tuple[Bulletin, InForce]], language: str
) -> ExplainedArea:
    area = catalog.area(code)
    days = {bulletin.issued.date() for bulletin, _ in warnings}
    tables = {day: _table_on(catalog, area, day) for day in days} if area else {}
    explained = (
        _warning(bulletin, warning, tables.get(bulletin.issued.date()), language)
        for bulletin, warning in warnings
    )
    return ExplainedArea(
        code, area.name if area else warnings[0][1].area_name, area is not None, tuple(explained)
    )


def _table_on(catalog: Catalog, area: Area, day: datetime.date) -> tuple[Edition, Sequence[Grid]]:
    """The edition in force on a day, or else the earliest."""
    edition = catalog.edition(area, max(day, catalog.dates(area)[0]))
    return edition, loaded_grids(catalog, edition)


def _kind(warning: InForce) -> vocabulary.Kind | None:
    kinds = vocabulary.kinds()
    if warning.code:
        return kinds.get(warning.code)
    return next((kind for kind in kinds.values() if folded(kind.label["ja"]) == folded(warning.name)), None)


def _warning(
    bulletin: Bulletin, warning: InForce, table: tuple[Edition, Sequence[Grid]] | None, language: str
) -> ExplainedWarning:
    kind = _kind(warning)
    notes = [mode_note(bulletin.mode, language)]
    as_of, rows = None, []
    if kind is None:
        notes.append(message(language, "explain.other_kind"))
    if table is None:
        notes.append(message(language, "explain.no_table"))
    elif kind:
        edition, grids = table
        as_of, rows = edition.table.as_of, rows_of(edition.table, kind.code, grids, language)
        if not rows:
            notes.append(absence([], language))
        notes += cautions(edition.table, language)
        if as_of > bulletin.issued.date():
            notes.append(message(language, "explain.later_edition", day=as_of))
    return ExplainedWarning(
        code=kind.code if kind else warning.code,
        name=kind.label[language] if kind else warning.name,
        status=warning.status,
        bulletin=bulletin,
        as_of=as_of,
        rows=tuple(rows),
        notes=tuple(filter(None, notes)),
    )
