"""Whether a value can be compared with a threshold that is for particular stations.

A user who says nothing of stations is taken to give each station's own value, as the docs ask. Once they say
where the values are from, or are not from, a threshold of another station cannot be judged: 15 ℃ at 千葉 says
nothing of 「銚子地方気象台で16℃以下」.
"""

import re
from collections.abc import Iterable

from kijun.check.names import value_name
from kijun.check.zones import StatedPlace
from kijun.model.areas import Edition
from kijun.model.conditions import Threshold
from kijun.model.spelling import name_key
from kijun.model.tables import nodes_of
from kijun.prose import phrases
from kijun.prose.messages import message

_STATION_KIND = re.compile(
    r"(?:管区|地方|海洋)?気象台$|(?:特別地域|地域|航空)?気象観測所$|測候所$|\(?アメダス\)?"
)


def short_name(station: str) -> str:
    """A station's name without its kind, since one table may write both 秋田 and 秋田地方気象台."""
    return _STATION_KIND.sub("", name_key(station))


def _short_names(stations: Iterable[str]) -> set[str]:
    return {short_name(station) for station in stations}


class Stations:
    """The stations that one table names, each with the values that its thresholds compare."""

    def __init__(self, edition: Edition) -> None:
        self._values: dict[str, set[str]] = {station.name: set() for station in edition.stations}
        for node in nodes_of(edition.table.criteria):
            if isinstance(node, Threshold):
                for station in node.stations:
                    self._values.setdefault(station, set()).add(value_name(node.quantity, node.window_hours))
        self.names = frozenset(self._values)

    def objection(self, leaf: Threshold, place: StatedPlace, language: str) -> str:
        """Why the given value may not be that of the threshold's stations. Empty if it can be compared."""
        if not leaf.stations:
            return ""
        own = _short_names(leaf.stations)
        stated = sorted(place.inside & self.names)
        others = [station for station in stated if short_name(station) not in own]
        if own & _short_names(stated):
            # Snow from 肘折 and temperatures from 山形 can be given together. But where two of the stated
            # stations have thresholds for this same value, it may be from either.
            name = value_name(leaf.quantity, leaf.window_hours)
            others = [station for station in others if name in self._values[station]]
        if others:
            return message(language, "reading.from-other-station", stations=phrases.listed(others, language))
        if own <= _short_names(place.denied):
            return message(language, "reading.not-from-station")
        return ""
