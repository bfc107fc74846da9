"""The JSON documents of `kijun find` and `kijun show`. /api/areas and the Python API give the same ones.

They are TypedDicts, from which FastAPI makes the schemas in /openapi.json. Their keys are public, so none
may be renamed or removed.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NotRequired

from typing_extensions import TypedDict

from kijun import vocabulary
from kijun.dataset.catalog import Catalog
from kijun.dataset.in_force import ChosenEdition, EditionStatus
from kijun.dataset.points import Degrees, read_point
from kijun.dataset.resolver import LONGEST_NAME
from kijun.errors import Bilingual, KijunError
from kijun.flat.rows import area_fields
from kijun.flat.thresholds import FlatThreshold, flat_thresholds
from kijun.logic.caveats import Cause, caveats, doubted_kinds
from kijun.model import waters
from kijun.model.areas import Area, Edition, Point, prefectures
from kijun.model.conditions import AnnexReference, walk
from kijun.model.spelling import name_key
from kijun.model.tables import Criterion, Table
from kijun.prose.messages import bilingual, message
from kijun.prose.rows import criteria_of, reading_of
from kijun.text import json_number
from kijun.vocabulary import notices


class AreaSummary(TypedDict):
    """`code` is JMA's, or a key that starts with "provisional-". `lat` and `lon` lie in the area."""

    code: str
    name: str
    name_en: str | None
    kana: str | None
    prefecture: str | None
    group: str
    region: str
    local_government_code: str | None
    estat_code: str | None
    extent: Literal["whole", "part", "ward"] | None
    lat: float | None
    lon: float | None


class AreaList(TypedDict):
    """`areas` has every match that has a table, best first, and `no_table` any that have none.

    For a point, `certain` says whether it surely lies in the first of `areas`. `suggestions` have a similar
    name, and are there only when nothing matches.
    """

    areas: list[AreaSummary]
    certain: NotRequired[bool]
    note: NotRequired[str]
    no_table: NotRequired[list[AreaSummary]]
    suggestions: NotRequired[list[AreaSummary]]


class AreaCaveat(TypedDict):
    """Text that is in no criterion, or a skipped file's name, with the kinds whose criteria it may change."""

    cause: Cause
    text: str
    kinds: list[str]


class AreaCriterion(TypedDict):
    """A row of the table. The rows of one kind are alternatives. A key that does not apply is left out.

    `in_doubt` says that one of the table's caveats may change it. Only a Structured row has `thresholds`.
    """

    code: str
    name: str
    tier: str
    status: Literal["Structured", "TextOnly", "Blank"]
    in_doubt: bool
    source_text: str
    thresholds: list[FlatThreshold]
    basis: NotRequired[str]
    zone: NotRequired[str]
    reading: NotRequired[str]
    annexes: NotRequired[list[str]]
    footnotes: NotRequired[list[str]]
    problem: NotRequired[str]
    restatement: NotRequired[str]
    reviewer: NotRequired[str]


class RiverGauge(TypedDict):
    """A flood-forecast district (河川予報区) and its reference gauge (基準観測所), from 別紙3."""

    district: str
    gauge: str


class TideLevelDocument(TypedDict):
    """A level from JMA's tide site for the warning kind `code`. It is not confirmed to be that of 別紙4."""

    coast: str
    code: str
    centimetres: float
    note: str


class AreaCriteria(AreaSummary):
    """One edition of an area's table. `no_row` has the codes of the kinds for which it surely has no row.

    `rivers` and `tide_levels` are null where they are not loaded. `not_yet_in_force`, and `warnings` about
    the edition, are there only when they apply today, and so never in a static export.
    """

    as_of: str
    superseded: bool
    not_yet_in_force: NotRequired[bool]
    warnings: NotRequired[list[str]]
    editions: list[str]
    office: str
    iri: str
    caveats: list[AreaCaveat]
    criteria: list[AreaCriterion]
    no_row: list[str]
    footnotes: dict[str, str]
    rivers: list[RiverGauge] | None
    tide_levels: list[TideLevelDocument] | None
    source: str
    notice: str
    credit: str


def find(
    catalog: Catalog,
    text: str | None = None,
    lat: Degrees | None = None,
    lon: Degrees | None = None,
    language: str = "en",
) -> AreaList:
    """Finds areas by a text or by a point. Raises KijunError if given both, neither, or a bad one."""
    if lat is not None and lon is not None and text is None:
        return _at_point(catalog, read_point(lat, lon), language)
    if lat is not None or lon is not None or not (text and text.strip()):
        raise KijunError(bilingual("find.what"))
    if len(text) > LONGEST_NAME:
        raise KijunError(bilingual("find.too_long", most=LONGEST_NAME))
    found = catalog.gazetteer().search(text)
    listing = area_list(found.with_table)
    if found.note:
        listing["note"] = found.note.text(language)
    if found.without_table:
        listing["no_table"] = area_list(found.without_table)["areas"]
    if found.suggestions:
        listing["suggestions"] = area_list(found.suggestions)["areas"]
    return listing


def _at_point(catalog: Catalog, point: Point, language: str) -> AreaList:
    found, gazetteer = catalog.locate(point), catalog.gazetteer()
    listing = area_list(filter(gazetteer.has_table, found.areas))
    notes = [message(language, f"find.doubt.{found.doubt}")] if found.doubt else []
    if lacking := gazetteer.no_table_note(found.areas):
        notes.append(lacking.text(language))
        listing["no_table"] = [_summary(area) for area in found.areas if not gazetteer.has_table(area)]
    listing["certain"] = not notes
    if notes:
        listing["note"] = " ".join(notes)
    return listing


def area_list(areas: Iterable[Area]) -> AreaList:
    return {"areas": [_summary(area) for area in areas]}


def _summary(area: Area) -> AreaSummary:
    prefecture = prefectures().get(area.code[:2])
    return {
        "code": area.key,
        "name": area.name,
        "name_en": area.name_en or None,
        "kana": area.kana or None,
        "prefecture": prefecture.name if prefecture else None,
        "group": area.group.name,
        **area_fields(area),  # type: ignore[typeddict-item]
    }


def chosen_kinds(words: Sequence[str]) -> list[str]:
    """The codes of the kinds that the words name, by code, name, phenomenon or tier. No words means all."""
    kinds = vocabulary.kinds().values()
    named: dict[str, set[str]] = {}
    for kind in kinds:
        for each in (kind, kind.phenomenon, kind.tier):
            for name in (each.notation, each.notation.lstrip("0"), each.label["en"], *each.spellings):
                named.setdefault(name_key(name), set()).add(kind.code)
    for word in words:
        if name_key(word) not in named:
            raise _no_kind(word)
    return [kind.code for kind in kinds if not words or any(kind.code in named[name_key(w)] for w in words)]


def _no_kind(word: str) -> KijunError:
    groups = [*vocabulary.phenomena().values(), *vocabulary.tiers().values()]
    names = Bilingual(
        en=", ".join(each.notation for each in groups),
        ja="、".join(each.label["ja"] for each in groups),
    )
    return KijunError(bilingual("show.no_kind", text=repr(word[:50]), names=names))


def area_document(
    catalog: Catalog,
    edition: Edition,
    language: str = "en",
    kinds: Collection[str] | None = None,
    chosen: ChosenEdition | None = None,
) -> AreaCriteria:
    """One edition as JSON. `kinds` narrows the criteria to these codes.

    With `chosen`, the document also says whether the edition is in force today. Without it, the document
    is the same on any day, as a static export needs.
    """
    table, doubted = edition.table, doubted_kinds(edition)
    dates = catalog.dates(edition.area)
    rivers, tides = edition.waters.rivers, edition.waters.tides
    codes = [code for code in vocabulary.kinds() if kinds is None or code in kinds]
    document: AreaCriteria = {
        **_summary(edition.area),  # type: ignore[typeddict-item]
        "as_of": str(table.as_of),
        "superseded": table.as_of < dates[-1],
        "editions": [str(day) for day in dates],
        "office": table.office,
        "iri": catalog.iris.table(edition.area.key, table.as_of).value,
        "caveats": [
            {"cause": each.cause, "text": each.text, "kinds": [*each.kinds]} for each in caveats(edition)
        ],
        "criteria": [
            _criterion(each, table, language, in_doubt=code in doubted)
            for code in codes
            for each in criteria_of(table, code)
        ],
        "no_row": [code for code in codes if not criteria_of(table, code) and code not in doubted],
        "footnotes": {note.mark: note.text for note in table.footnotes},
        "rivers": [{"district": row.district, "gauge": row.name} for row in rivers.rows] if rivers else None,
        "tide_levels": [_tide_level(row, language) for row in tides.rows] if tides else None,
        "source": table.source.url or table.source.name,
        "notice": notices.DISCLAIMER[language],
        "credit": notices.CREDIT[language],
    }
    if chosen:
        document["superseded"] = chosen.status is EditionStatus.SUPERSEDED
        if chosen.status is EditionStatus.NOT_YET_IN_FORCE:
            document["not_yet_in_force"] = True
        if warnings := chosen.warnings(language):
            document["warnings"] = list(warnings)
    return document


def _tide_level(level: waters.TideLevel, language: str) -> TideLevelDocument:
    note = message(language, "tides.caveat")
    return {
        "coast": level.coast,
        "code": level.kind,
        "centimetres": json_number(level.centimetres),
        "note": note,
    }


def _criterion(criterion: Criterion, table: Table, language: str, *, in_doubt: bool) -> AreaCriterion:
    kind, restatement = vocabulary.kinds()[criterion.kind], criterion.restatement
    nodes = walk(criterion.condition) if criterion.condition else ()
    optional = {
        "basis": criterion.basis,
        "zone": criterion.zone,
        "reading": reading_of(criterion, language),
        "annexes": sorted({node.annex for node in nodes if isinstance(node, AnnexReference)}),
        "footnotes": [*criterion.footnotes],
        "problem": criterion.problem,
        "restatement": restatement and restatement.text,
        "reviewer": restatement and restatement.reviewer,
    }
    return {
        "code": kind.code,
        "name": kind.label[language],
        "tier": kind.tier.notation,
        "status": criterion.status.value,
        "in_doubt": in_doubt,
        "source_text": criterion.source_text,
        "thresholds": list(flat_thresholds(criterion, table, in_doubt=in_doubt)),
        **{key: value for key, value in optional.items() if value},  # type: ignore[typeddict-item]
    }


def json_text(document: AreaList | AreaCriteria) -> str:
    """A document as JSON with one area or criterion on each line, which is both short and readable."""

    def written(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(written, value)) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f'  "{key}": {written(value)}' for key, value in document.items()) + "\n}"
