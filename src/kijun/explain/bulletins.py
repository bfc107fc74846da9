"""Finds the criteria behind each warning that a bulletin has in force.

`explain` groups the warnings by area, chooses the edition that was in force on the bulletin's day, and picks
the rows for the warning's kind and zones. If it has no rows to show, a note says why.
"""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from pyoxigraph import NamedNode

from kijun import vocabulary
from kijun.check.cells import loaded_grids
from kijun.dataset.catalog import Catalog
from kijun.dataset.in_force import ChosenEdition, choose_edition
from kijun.explain.explanation import ExplainedArea, ExplainedWarning, ExplainedZone, Explanation
from kijun.explain.zones import Zone, applying, zones_of
from kijun.logic.caveats import caveats
from kijun.model.areas import Area
from kijun.model.bulletins import Bulletin, Flood, InForce, Mode
from kijun.model.conditions import AnnexReference
from kijun.model.grids import Grid
from kijun.model.spelling import name_key
from kijun.model.tables import nodes_of
from kijun.prose.messages import message
from kijun.prose.rows import WordedCriterion, absence, cautions, criteria_of, rows_of
from kijun.rdf.iris import key_of
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import KIJUN, RDFS


def mode_note(mode: Mode, language: str) -> str:
    """Returns the note that marks a drill or a test bulletin, or an empty string for a real one."""
    return "" if mode is Mode.NORMAL else message(language, f"explain.{mode}")


def explain(catalog: Catalog, bulletins: Sequence[Bulletin], language: str = "en") -> Explanation:
    """Each warning is explained by the edition that was in force when its bulletin was issued."""
    by_area: dict[str, list[_WarningInBulletin]] = {}
    for bulletin in bulletins:
        warnings = [(each, "") for each in dict.fromkeys(bulletin.warnings)]
        if bulletin.flood:
            warnings = list(_along_river(catalog, bulletin, bulletin.flood, language))
        for warning, why in warnings:
            by_area.setdefault(warning.area, []).append(_WarningInBulletin(bulletin, warning, why))
    areas = tuple(_area(catalog, code, listed, language) for code, listed in by_area.items())
    notice = message(language, "explain.notice")
    return Explanation(tuple(bulletins), areas, notice, notices.CREDIT[language], language)


class _WarningInBulletin(NamedTuple):
    """One warning for one area. For a flood bulletin, `why` says why it concerns that area."""

    bulletin: Bulletin
    warning: InForce
    why: str


class _ChosenEditionAndGrids(NamedTuple):
    chosen: ChosenEdition
    grids: Sequence[Grid]


def _along_river(
    catalog: Catalog, bulletin: Bulletin, flood: Flood, language: str
) -> Iterator[tuple[InForce, str]]:
    """Yields the areas that a flood bulletin concerns, each with a sentence that says why.

    These are the areas of the municipalities that the bulletin names, and any other area for which 別紙3
    lists the bulletin's river.
    """
    linked = _linked_areas(catalog, flood) if flood.code else []
    seen = set()
    for town in bulletin.warnings:
        parts = [area.key for area in catalog.areas() if area.code[:5] == town.area[:5]]
        keys = [town.area]
        if town.area not in parts:
            # The municipality is split into areas. Take those on this river, or all if that is not known.
            keys = [key for key in parts if key in linked] or parts
        why = message(language, "explain.river", district=flood.district, name=town.area_name or town.area)
        yield from ((replace(town, area=key), why) for key in keys or [town.area] if key not in seen)
        seen.update(keys)
    why = message(language, "explain.river_listed", district=flood.district)
    status = next((town.status for town in bulletin.warnings), "発表")
    yield from ((InForce(key, "", flood.code, flood.name, status), why) for key in linked if key not in seen)


def _linked_areas(catalog: Catalog, flood: Flood) -> list[str]:
    """Returns the keys of the areas for which 別紙3 lists this river.

    Two forecast districts can share a name, so the name of a gauge must match as well.
    """
    wanted = {(name_key(flood.district), name_key(gauge.name)) for gauge in flood.gauges}
    pattern = (
        f"?area {KIJUN.gauge} ?g . ?g {RDFS.label} ?gauge ; {KIJUN.gaugeOf} ?d . ?d {RDFS.label} ?district"
    )
    rows = catalog.source.select(f"SELECT ?area ?district ?gauge WHERE {{ {pattern} }}")
    found = (row for row in rows if (name_key(row["district"].value), name_key(row["gauge"].value)) in wanted)
    return sorted({key_of(NamedNode(row["area"].value)) for row in found})


def _area(catalog: Catalog, code: str, listed: Sequence[_WarningInBulletin], language: str) -> ExplainedArea:
    area = catalog.area(code)
    days = {each.bulletin.issued.date() for each in listed}
    tables = {day: _table_on(catalog, area, day) for day in days} if area else {}
    explained = (_warning(each, tables.get(each.bulletin.issued.date()), language) for each in listed)
    return ExplainedArea(
        code, area.name if area else listed[0].warning.area_name, area is not None, tuple(explained)
    )


def _table_on(catalog: Catalog, area: Area, day: datetime.date) -> _ChosenEditionAndGrids:
    chosen = choose_edition(catalog, area, day)
    return _ChosenEditionAndGrids(chosen, loaded_grids(catalog, chosen.edition))


def _edition_notes(table: _ChosenEditionAndGrids, kind: vocabulary.Kind, language: str) -> tuple[str, ...]:
    """Says if the edition, or an annex that this kind refers to, was not in force on the bulletin's day."""
    nodes = nodes_of(criteria_of(table.chosen.edition.table, kind.code))
    annexes = {node.annex for node in nodes if isinstance(node, AnnexReference)}
    return table.chosen.warnings(language, [grid for grid in table.grids if grid.annex in annexes])


def _kind(warning: InForce) -> vocabulary.Kind | None:
    """Finds a warning's kind by its code, or by its name if the bulletin gives no code."""
    kinds = vocabulary.kinds()
    if warning.code:
        return kinds.get(warning.code)
    return next(
        (kind for kind in kinds.values() if name_key(kind.label["ja"]) == name_key(warning.name)), None
    )


def _table_notes(
    table: _ChosenEditionAndGrids | None, kind: vocabulary.Kind | None, zones: Sequence[Zone], language: str
) -> Iterator[str]:
    """Says why there are no criteria to show, or why those shown may not be the ones that JMA used."""
    if kind is None:
        yield message(language, "explain.other_kind")
    if table is None:
        yield message(language, "explain.no_table")
    if kind is None or table is None:
        return
    edition = table.chosen.edition
    if not criteria_of(edition.table, kind.code):
        yield absence([], language, in_doubt=bool(caveats(edition, kind.code)))
    for each in (kind, *(zone.kind for zone in zones if zone.kind)):
        yield from cautions(edition, language, each.code)
    yield from _edition_notes(table, kind, language)


def _warning(
    listed: _WarningInBulletin, table: _ChosenEditionAndGrids | None, language: str
) -> ExplainedWarning:
    bulletin, warning, why = listed
    kind, edition = _kind(warning), table.chosen.edition if table else None
    zones = zones_of(warning, kind, edition)

    def rows(of: vocabulary.Kind | None, here: Sequence[str]) -> tuple[WordedCriterion, ...]:
        if not (table and of):
            return ()
        edition, grids = table.chosen.edition, table.grids
        others = [zone.name for zone in zones if zone.name not in here]
        own = applying(criteria_of(edition.table, of.code), here, others)
        found = rows_of(edition.table, of.code, grids, language, edition.waters)
        return tuple(row for row in found if row.criterion in own)

    as_of = edition.table.as_of if edition and kind else None
    notes = [mode_note(bulletin.mode, language), why, *_table_notes(table, kind, zones, language)]
    return ExplainedWarning(
        code=kind.code if kind else warning.code,
        name=kind.label[language] if kind else warning.name,
        status=warning.status,
        bulletin=bulletin,
        as_of=as_of,
        rows=rows(kind, [zone.name for zone in zones if zone.kind is kind or zone.rank is None] or [""]),
        notes=tuple(dict.fromkeys(filter(None, notes))),
        zones=tuple(
            ExplainedZone(zone, () if zone.kind is kind else rows(zone.kind, [zone.name])) for zone in zones
        ),
        details=warning.details,
        edition_status=table.chosen.status if table and kind else None,
    )
