"""Lists the ways in which a criterion can be met, which is its tree in disjunctive normal form.

SPARQL has no recursion, so it cannot evaluate a tree of any depth. It can evaluate a flat list of cases:
「積雪50cm以上で、最高気温10℃以上またはかなりの降雨」 has the two cases "depth and temperature" and "depth and
rain", and is met when either holds. `kijun.rdf.cases` publishes them.

A case may only ever understate the tree. Where one cannot be written it is left out, and `Cases` says so.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TypeAlias

from kijun.logic.stations import rival_stations
from kijun.model.conditions import AllOf, AnyOf, Condition, Qualitative, Threshold, Unread, thresholds
from kijun.model.tables import Criterion, tree_of

# Ten pairs of alternatives joined by "and" would have 1,024 cases, so only this many are kept.
MAX_CASES = 32

# The positions, counted from 1, that lead from the root to a node. The root's is empty.
Route: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Case:
    """One way to meet a criterion.

    - Every leaf in `requires` must hold.
    - The place must be in all of `zones`, and at one of `stations` if there are any.
    - It must be all of `seasons`. Each is a node, and the position of one of that node's seasons.
    - The duration of each node in `lasting` must be reached.
    - `unless` are the exceptions that replace a required threshold, in `except_zones` and at
      `except_stations`.
    """

    requires: tuple[Route, ...] = ()
    zones: frozenset[str] = frozenset()
    stations: frozenset[str] = frozenset()
    seasons: tuple[tuple[Route, int], ...] = ()
    lasting: tuple[Route, ...] = ()
    unless: tuple[Route, ...] = ()
    except_zones: frozenset[str] = frozenset()
    except_stations: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Cases:
    """The cases of a criterion, or of a part of its tree. `left_out` says that there are more."""

    listed: tuple[Case, ...] = ()
    left_out: bool = False


def cases_of(criterion: Criterion, criteria: Sequence[Criterion]) -> Cases:
    """Returns the cases of one of a table's `criteria`. One with no threshold has none."""
    if not criterion.condition or not thresholds(criterion.condition):
        return Cases()
    # The rows of one kind are alternatives, so they may compete for a station as operands do.
    rows = [row for row in criteria if row.kind == criterion.kind]
    rivals = rival_stations([tree_of(row) or Unread(row.source_text) for row in rows])
    where = Case(zones=_named(criterion.zone), stations=rivals[rows.index(criterion)])
    return _both(_only(where), _of_node(criterion.condition, ()))


def _of_node(node: Condition, route: Route) -> Cases:
    """Returns the cases of a node together with its seasons and its duration."""
    cases = _of_bare_node(node, route)
    if node.persistence:
        cases = _both(cases, _only(Case(lasting=(route,))))
    if node.seasons:
        positions = range(1, len(node.seasons) + 1)
        cases = _both(cases, Cases(tuple(Case(seasons=((route, position),)) for position in positions)))
    return cases


def _of_bare_node(node: Condition, route: Route) -> Cases:
    if isinstance(node, Threshold):
        return _of_threshold(node, route)
    if not isinstance(node, AllOf | AnyOf):
        zone = node.zone if isinstance(node, Qualitative) else ""
        return _only(Case(requires=(route,), zones=_named(zone)))
    parts = [_of_node(operand, (*route, position)) for position, operand in enumerate(node.operands, 1)]
    # In 「銚子で-3℃以下、千葉で-5℃以下」 a value counts only if it is known which station it is from.
    rivals = rival_stations(node.operands)
    if isinstance(node, AnyOf):
        pairs = zip(parts, rivals, strict=True)
        return _either([_both(part, _only(Case(stations=stations))) for part, stations in pairs])
    cases = _only(Case(stations=frozenset[str]().union(*rivals)))
    for part in parts:
        cases = _both(cases, part)
    return cases


def _of_threshold(general: Threshold, route: Route) -> Cases:
    """Returns a case for the general value, and one for each of its exceptions (ただし、根室 15m/s)."""
    if _has_tangled_exceptions(general):
        return Cases(left_out=True)
    exceptions = {(*route, position): each for position, each in enumerate(general.exceptions, 1)}
    in_zone = Case(zones=_named(general.zone))
    found = [_only(_yielding(replace(in_zone, requires=(route,)), general, exceptions))]
    for own_route, exception in exceptions.items():
        others = {other: each for other, each in exceptions.items() if other != own_route}
        where = replace(in_zone, stations=_own_stations(general, exception))
        found.append(_both(_only(_yielding(where, general, others)), _of_node(exception, own_route)))
    return _either(found)


def _has_tangled_exceptions(general: Threshold) -> bool:
    """Says whether an exception is too involved for a case to say when it is satisfied.

    That is so if it has an exception of its own. It is also so if one exception keeps the
    general threshold's stations while another moves to different ones.
    """
    exceptions = general.exceptions
    if any(each.exceptions for each in exceptions):
        return True
    keeps_stations = {each.stations == general.stations for each in exceptions}
    return bool(general.stations) and len(keeps_stations) > 1


def _yielding(case: Case, general: Threshold, exceptions: dict[Route, Threshold]) -> Case:
    """Returns the case with the exceptions that may replace its threshold, and with their places."""
    zones, stations = set[str](), set[str]()
    for exception in exceptions.values():
        if own := _own_stations(general, exception):
            stations |= own
        elif exception.zone != general.zone:
            zones |= _named(exception.zone)
    return replace(
        case, unless=tuple(exceptions), except_zones=frozenset(zones), except_stations=frozenset(stations)
    )


def _own_stations(general: Threshold, exception: Threshold) -> frozenset[str]:
    return frozenset(() if exception.stations == general.stations else exception.stations)


def _named(zone: str) -> frozenset[str]:
    return frozenset([zone] if zone else [])


def _only(case: Case) -> Cases:
    return Cases((case,))


def _bounded(cases: Sequence[Case], left_out: bool) -> Cases:
    return Cases(tuple(cases[:MAX_CASES]), left_out or len(cases) > MAX_CASES)


def _either(parts: Sequence[Cases]) -> Cases:
    return _bounded([case for part in parts for case in part.listed], any(part.left_out for part in parts))


def _both(first: Cases, second: Cases) -> Cases:
    """Joins each case of `first` to each of `second`. A pair that needs two stations at once is left out."""
    joined, left_out = [], first.left_out or second.left_out
    for one, other in product(first.listed, second.listed):
        if one.stations and other.stations and one.stations.isdisjoint(other.stations):
            left_out = True
        else:
            joined.append(_joined(one, other))
    return _bounded(joined, left_out)


def _joined(one: Case, other: Case) -> Case:
    return Case(
        requires=one.requires + other.requires,
        zones=one.zones | other.zones,
        stations=(one.stations & other.stations) or one.stations or other.stations,
        seasons=one.seasons + other.seasons,
        lasting=one.lasting + other.lasting,
        unless=one.unless + other.unless,
        except_zones=one.except_zones | other.except_zones,
        except_stations=one.except_stations | other.except_stations,
    )
