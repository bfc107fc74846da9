"""Decides which warning area each row of a user's file is in. `join` and `--with` both use it.

A row may have a code, an address and a point. The code and the address give the municipality (`gazetteer`),
and the point chooses among its areas (`points`). Nothing is guessed: if more than one area is possible, the
answer names them all, and if the clues disagree, it says so. An area that has no table is named like any
other, and never gives way to a neighbour that has one.

Files are long and have few different answers, so the points of a batch are located together, and each
combination of clues is decided once.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from kijun.dataset.coordinates import PointFault, read_coordinates
from kijun.dataset.gazetteer import Gazetteer, NamedPlace, PlaceLevel
from kijun.dataset.points import FURTHEST_KM, Located, Outlines, km_from
from kijun.errors import Bilingual
from kijun.model.areas import Area
from kijun.model.clues import PlaceClue
from kijun.prose.messages import bilingual

SITE = "site"
# The reason for an unknown code or address quotes it, so a file can have as many answers as rows.
_MOST_REMEMBERED = 100_000
# So many different codes are plenty for telling how many digits a file's codes have.
_ENOUGH_CODES = 1_000


class MatchOutcome(StrEnum):
    """The values of the column `kijun_match`."""

    EXACT = "exact"
    # JMA splits the municipality, and nothing says which part is meant.
    PARTS = "parts"
    NEAR_BORDER = "near-border"
    # The code, the address and the point disagree.
    CONFLICT = "conflict"
    # The place is known, but the dataset has a table for none of its possible areas.
    NO_TABLE = "no-table"
    NONE = "none"


@dataclass(frozen=True, eq=False)
class PlaceMatch:
    """Where a row is. Rows with the same answer share one object, which is hashed by identity.

    `candidates` is every possible area, by key. `area` is the only one, if it is sure. `municipality` is a
    six-digit code, or "" if that is not sure. `level` is "site" or a `PlaceLevel`, or "" if it is unknown.
    `reason` says why the match is not exact, and which clues were of no use.
    """

    outcome: MatchOutcome
    candidates: tuple[Area, ...] = ()
    municipality: str = ""
    level: str = ""
    reason: str = ""
    area: Area | None = None


@dataclass(frozen=True)
class MatchedRows:
    """One element in each list for each row. A row with no usable point has None for its coordinates."""

    places: list[PlaceMatch]
    lats: list[float | None]
    lons: list[float | None]


@dataclass(frozen=True)
class _Finding:
    """What the clues say about a row, before it is known which areas have tables."""

    outcome: MatchOutcome
    areas: Sequence[Area] = ()
    municipality: str = ""
    reason: Bilingual | None = None


# What a row's code, address and point were each found to be, and whether the point is far from the places
# that the other two name. Together these decide the row's answer.
_Readings = tuple[NamedPlace | None, NamedPlace | None, Located | None, PointFault, bool]


class Matcher:
    """Matches rows to the areas of a gazetteer. Keep one for a whole file, since it remembers its answers."""

    def __init__(self, gazetteer: Gazetteer, language: str = "en") -> None:
        self._gazetteer = gazetteer
        self._language = language
        self._answers: dict[_Readings, PlaceMatch] = {}

    def code_width(self, codes: Iterable[str]) -> int:
        return self._gazetteer.code_width(codes)

    def has_table(self, area: Area) -> bool:
        return self._gazetteer.has_table(area)

    def match(self, clues: Sequence[PlaceClue], code_width: int | None = None) -> MatchedRows:
        """Matches a batch of rows; some thousands at a time is quickest. A bad clue never raises an error.

        `code_width` is what `Gazetteer.code_width` says of the whole file's codes. By default it is judged
        from this batch's. For a file of several batches, use `FileMatcher`.
        """
        if code_width is None:
            code_width = self._gazetteer.code_width(clue.code for clue in clues if clue.code)
        if len(self._answers) > _MOST_REMEMBERED:
            self._answers.clear()
        coordinates = [read_coordinates(clue.lat, clue.lon) for clue in clues]
        lats = [lat for lat, _, _ in coordinates]
        lons = [lon for _, lon, _ in coordinates]
        located = iter(self._locate(lats, lons))
        places = []
        for clue, (lat, lon, fault) in zip(clues, coordinates, strict=True):
            by_code = self._gazetteer.by_code(clue.code, code_width) if _is_filled(clue.code) else None
            by_address = self._gazetteer.by_address(clue.address) if _is_filled(clue.address) else None
            by_point, is_far = None, False
            if lat is not None and lon is not None:
                by_point = next(located)
                is_far = by_point.off_the_map and _is_far_from((by_code, by_address), lat, lon)
            readings = (by_code, by_address, by_point, fault, is_far)
            if readings not in self._answers:
                self._answers[readings] = self._decide(*readings)
            places.append(self._answers[readings])
        return MatchedRows(places, lats, lons)

    def _locate(self, lats: Sequence[float | None], lons: Sequence[float | None]) -> list[Located]:
        """Locates the rows that have a point. A file that has none never loads the outlines."""
        usable_lats = [lat for lat in lats if lat is not None]
        usable_lons = [lon for lon in lons if lon is not None]
        return self._gazetteer.outlines.locate_all(usable_lats, usable_lons) if usable_lats else []

    def _decide(
        self,
        by_code: NamedPlace | None,
        by_address: NamedPlace | None,
        by_point: Located | None,
        fault: PointFault,
        is_far: bool,
    ) -> PlaceMatch:
        given = [place for place in (by_code, by_address) if place]
        known = [place for place in given if _is_known(place)]
        reasons = [place.reason for place in given if _is_unresolved(place)]
        if fault:
            reasons.append(bilingual(f"match.point.{fault}"))

        named = _narrowest(known)
        if known and named is None:
            areas = [area for place in known for area in place.areas]
            finding = _Finding(MatchOutcome.CONFLICT, areas, reason=bilingual("match.code_and_address"))
        elif by_address and _may_be_namesake(by_code, by_address, by_point):
            reason = bilingual("match.unknown_code_and_name")
            finding = _Finding(MatchOutcome.CONFLICT, by_address.areas, reason=reason)
        elif named and by_point:
            finding = _by_name_and_point(named, by_point, is_far, self._gazetteer.outlines)
        elif named:
            finding = _by_name(named)
        elif by_point:
            finding = _by_point(by_point)
        else:
            finding = _Finding(MatchOutcome.NONE, reason=None if given or fault else bilingual("match.empty"))

        if finding.outcome is MatchOutcome.NEAR_BORDER and not (named and named.areas):
            finding = self._with_unknown_neighbours(finding, by_point)

        if by_point or any(place.has_street for place in known):
            level = SITE
        else:
            level = named.level.value if named and named.level else ""
        return self._with_tables(finding, level, reasons)

    def _with_unknown_neighbours(self, finding: _Finding, located: Located | None) -> _Finding:
        """Allows for a register that is not national, in which any town may lie beyond an outline's edge."""
        if self._gazetteer.is_national:
            return finding
        reason = bilingual("match.unknown_neighbours")
        if located and located.off_the_map:
            return _Finding(MatchOutcome.NONE, reason=reason)
        return replace(finding, municipality="", reason=reason)

    def _with_tables(
        self, finding: _Finding, level: str, other_reasons: list[Bilingual | None]
    ) -> PlaceMatch:
        """Completes a finding by saying which of its areas have no table."""
        by_key = {area.key: area for area in finding.areas}
        areas = tuple(by_key[key] for key in sorted(by_key))
        outcome, reasons = finding.outcome, [finding.reason, *other_reasons]
        if lacking := [area for area in areas if not self.has_table(area)]:
            reasons.append(bilingual("match.no_table", areas=_names(lacking)))
            if len(lacking) == len(areas) and outcome not in (MatchOutcome.CONFLICT, MatchOutcome.NONE):
                outcome = MatchOutcome.NO_TABLE
        return PlaceMatch(
            outcome,
            areas,
            finding.municipality,
            level,
            " ".join(dict.fromkeys(reason.text(self._language) for reason in reasons if reason)),
            area=areas[0] if finding.outcome is MatchOutcome.EXACT else None,
        )


class FileMatcher:
    """Matches the batches of one file in turn.

    The last batch may have too few codes to show that they have lost a zero, so the earlier ones count too.
    """

    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self._codes: set[str] = set()
        self._code_width = 0

    def match(self, clues: Sequence[PlaceClue]) -> MatchedRows:
        if len(self._codes) < _ENOUGH_CODES:
            self._codes.update(clue.code for clue in clues if clue.code)
            self._code_width = self._matcher.code_width(self._codes)
        return self._matcher.match(clues, self._code_width)


def _is_filled(text: str) -> bool:
    return bool(text) and not text.isspace()


def _is_known(place: NamedPlace) -> bool:
    return bool(place.areas or place.municipality or place.prefecture or place.level)


def _is_unresolved(place: NamedPlace) -> bool:
    """Whether a clue failed, as a retired code does. Its reason is given even if another clue succeeds."""
    return not place.areas and place.level not in (PlaceLevel.PREFECTURE, PlaceLevel.NATION)


def _may_be_namesake(by_code: NamedPlace | None, by_address: NamedPlace, by_point: Located | None) -> bool:
    """Whether a row has the code of a place that is not in the register, and only the name of one that is.

    北海道 has two villages called 泊村, and JMA has an area for one. The other must not get its thresholds.
    """
    has_unknown_code = by_code is not None and bool(by_code.prefecture) and _is_unresolved(by_code)
    has_name_only = bool(by_address.areas) and not by_address.has_street
    return has_unknown_code and has_name_only and (by_point is None or by_point.off_the_map)


def _is_far_from(places: Iterable[NamedPlace | None], lat: float, lon: float) -> bool:
    """Whether a point is too far from a named place to be on one of its islands."""
    for place in places:
        if place and place.areas:
            away = [km_from(area.point, lat, lon) if area.point else -math.inf for area in place.areas]
            if min(away) > FURTHEST_KM:
                return True
    return False


def _narrowest(places: Sequence[NamedPlace]) -> NamedPlace | None:
    """What a code and an address say together. None if there is neither, or if they disagree."""
    if len(places) < 2:
        return places[0] if places else None
    wide, narrow = sorted(places, key=_precision)
    if wide.areas and narrow.areas:
        common = [area for area in narrow.areas if area in wide.areas]
    elif wide.municipality and narrow.municipality:
        return narrow if wide.municipality == narrow.municipality else None
    elif narrow.areas:
        common = [area for area in narrow.areas if _may_hold(wide, area)]
    else:
        return narrow if wide.prefecture in ("", narrow.prefecture) else None
    if wide.prefecture and narrow.reason == bilingual("place.namesakes_unknown"):
        # The name came with no prefecture, but the code gives one.
        narrow = replace(narrow, reason=None)
    return _restricted(narrow, common) if common else None


def _restricted(place: NamedPlace, areas: Sequence[Area]) -> NamedPlace:
    """A place with only those of its areas that another clue allows."""
    if place.municipality or not _municipality(areas):
        return replace(place, areas=tuple(areas))
    # The other clue has chosen among namesakes, so the place's reason for doubt is gone.
    return replace(place, areas=tuple(areas), municipality=_municipality(areas), reason=None)


def _precision(place: NamedPlace) -> tuple[bool, bool, bool, bool]:
    return bool(place.areas), bool(place.municipality), place.level is PlaceLevel.WARD, bool(place.prefecture)


def _may_hold(place: NamedPlace, area: Area) -> bool:
    """Whether an area may be in a place that has no areas of its own, such as a prefecture."""
    if place.municipality and area.municipality:
        return place.municipality == area.municipality.code
    return not area.code or area.code.startswith(place.prefecture)


def _by_name(named: NamedPlace) -> _Finding:
    """The finding from a code or an address, when no point helps."""
    if not named.areas:
        # A register that lacks a municipality also lacks its table. A prefecture never has one.
        outcome = MatchOutcome.NO_TABLE if named.municipality else MatchOutcome.NONE
        return _Finding(outcome, (), named.municipality, named.reason)
    if len(named.areas) == 1 and not named.is_incomplete:
        return _Finding(MatchOutcome.EXACT, named.areas, named.municipality, named.reason)
    if named.municipality:
        reason = named.reason or bilingual("match.parts")
        return _Finding(MatchOutcome.PARTS, named.areas, named.municipality, reason)
    return _Finding(MatchOutcome.NONE, named.areas, reason=named.reason)


def _by_point(located: Located) -> _Finding:
    """The finding from a point, when no code or address gives the municipality."""
    if not located.doubt:
        return _Finding(MatchOutcome.EXACT, located.areas, _municipality(located.areas))
    reason = bilingual(f"find.doubt.{located.doubt}")
    if not any(area.boundary for area in located.areas):
        # Being near an area's centre is too weak a ground for giving a row that area's thresholds.
        return _Finding(MatchOutcome.NONE, reason=bilingual("match.no_outline") if located.areas else reason)
    # Off the map, the point may be on an island of some other municipality.
    municipality = "" if located.off_the_map else _municipality(located.areas)
    return _Finding(MatchOutcome.NEAR_BORDER, located.areas, municipality, reason)


def _by_name_and_point(named: NamedPlace, located: Located, is_far: bool, outlines: Outlines) -> _Finding:
    """The finding when a point can choose among the areas of a named place, or contradict it."""
    if not named.areas:
        return _by_point_within(named, located)
    near_keys = {area.key for area in located.areas}
    near = [area for area in named.areas if area.key in near_keys]
    if is_far:
        return _conflict(named, located)
    if located.off_the_map:
        return _by_name_off_the_map(named, near, outlines)
    # A part with no outline cannot be ruled out while the point is in doubt, unless it is known to be far.
    undrawn = [area for area in named.areas if not outlines.has_outline(area) and (near or not area.point)]
    possible = list({area.key: area for area in near + undrawn}.values()) if located.doubt else near
    if not possible:
        return _conflict(named, located)
    if len(possible) == 1 and not (named.is_incomplete and located.doubt):
        return _Finding(MatchOutcome.EXACT, possible, _municipality(possible))
    return _Finding(MatchOutcome.NEAR_BORDER, possible, _municipality(possible), bilingual("find.doubt.edge"))


def _by_name_off_the_map(named: NamedPlace, near: Sequence[Area], outlines: Outlines) -> _Finding:
    """The finding when the point is in no outline. `near` are the named place's areas that are near it.

    The outlines lack small islands, so such a point neither contradicts the name nor chooses a part. It can
    still tell namesakes apart, since they are not on the same shore.
    """
    towns = {_municipality([area]) for area in near if outlines.has_outline(area)}
    areas = [area for area in named.areas if _municipality([area]) in towns] or named.areas
    finding = _by_name(_restricted(named, areas))
    if near or finding.reason or not all(map(outlines.has_outline, areas)):
        return finding
    return replace(finding, reason=bilingual("match.point_off_the_map"))


def _by_point_within(named: NamedPlace, located: Located) -> _Finding:
    """The finding from a point and a place with no areas: a prefecture, or a town that the register lacks."""
    if named.municipality:
        return _by_name(named) if located.doubt else _conflict(named, located)
    inside = [area for area in located.areas if _may_hold(named, area)]
    if not inside and not located.off_the_map:
        return _conflict(named, located)
    if located.areas and not inside:
        return _Finding(MatchOutcome.NONE, reason=bilingual("find.doubt.outside"))
    return _by_point(replace(located, areas=inside))


def _conflict(named: NamedPlace, located: Located) -> _Finding:
    drawn = [area for area in located.areas if area.boundary]
    reason = (
        bilingual("match.point_elsewhere", areas=_names(drawn)) if drawn else bilingual("match.point_far")
    )
    return _Finding(MatchOutcome.CONFLICT, [*named.areas, *drawn], reason=reason)


def _municipality(areas: Iterable[Area]) -> str:
    """The code of the municipality that all these areas are in, or "" if there is no such one."""
    codes = {area.municipality.code if area.municipality else "" for area in areas}
    return codes.pop() if len(codes) == 1 else ""


def _names(areas: Iterable[Area]) -> str:
    return ", ".join(area.name for area in areas)
