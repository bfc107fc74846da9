"""Decides which values each footnote is about. A note must find a value, and must leave none in doubt."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.logic.leaves import leaves_in_context
from kijun.model.conditions import Condition, Season, Threshold, leaves, thresholds
from kijun.parsing.wording.footnotes import PlacedNote
from kijun.parsing.wording.lowering import Covered, Scoped, Single, zone_of
from kijun.parsing.wording.outline import Modifier, NoteSentence, PlaceList, Sort, Statement, WrittenValue
from kijun.parsing.wording.quantities import unit
from kijun.parsing.wording.scope.covering import in_season, with_exceptions
from kijun.parsing.wording.scope.limits import limits_of
from kijun.parsing.wording.scope.parts import Surroundings
from kijun.parsing.wording.scope.questions import NoteStationsReach, NoteValueReach
from kijun.parsing.wording.scope.referee import Referee
from kijun.parsing.wording.tokens import Token

_AIR_TEMPERATURES = ("temperature", "min-temperature", "max-temperature", "mean-temperature")


class NoteBinder:
    """Applies the notes of one cell, whose `tokens` show where its values stand."""

    def __init__(self, notes: Sequence[PlacedNote], tokens: Sequence[Token], referee: Referee) -> None:
        self._referee = referee
        self._notes = notes
        self._station_notes = [each for each in notes if each.sentence.modifier.sort is Sort.STATION]
        self._uses: Counter[int] = Counter()  # How many values each of those has been applied to, by index.
        self._tokens = tokens

    def annotated(self, limit: Threshold, statement: Statement, around: Surroundings) -> Scoped:
        """A statement's threshold, with the stations and the exceptions that notes give it."""
        referee = self._referee
        scoped: Scoped = Single(limit)
        earlier_mark = None
        for index, note in enumerate(self._station_notes):
            sentence, _, mark = note
            if not _fits(sentence, limit, around.seasons):
                continue
            if sentence.value:
                starts = [token.start for token in self._tokens if token.type == "AMOUNT"]
                if referee.ask(NoteValueReach(referee.row, sentence, mark, statement, around.end, starts)):
                    self._uses[index] += 1
                    if self._uses[index] > 1:
                        raise _which_values(note)
                    scoped = with_exceptions(scoped, self._exceptions(sentence, sentence.value, limit))
            elif referee.ask(
                NoteStationsReach(referee.row, sentence, mark, statement, around.end, earlier_mark)
            ):
                self._uses[index] += 1
                scoped, earlier_mark = _measured_at(scoped, note), mark
        return scoped

    def _exceptions(self, sentence: NoteSentence, value: WrittenValue, general: Threshold) -> list[Scoped]:
        return [
            Covered(_stations(sentence), Single(replace(each, window_hours=general.window_hours)))
            for each in limits_of(value, general.quantity, self._referee.row)
        ]

    def check(self, condition: Condition) -> None:
        """A note may also be meant for the other values that it fits, unless they have notes of their own."""
        for index, note in enumerate(self._station_notes):
            sentence = note.sentence
            if not self._uses[index]:
                raise NotUnderstood(f"The note {note.name} fits no value of the cell.")
            fitting = [
                leaf.threshold
                for leaf in leaves_in_context(condition)
                if _fits(sentence, leaf.threshold, leaf.seasons)
            ]
            if sentence.value:
                general = [each for each in thresholds(condition) if each in fitting]
                is_in_doubt = self._closes_cell(note) and not all(each.exceptions for each in general)
            else:
                is_vague = not sentence.quantities and len(set(map(unit, fitting))) > 1
                is_in_doubt = is_vague or not all(each.stations for each in fitting)
            if is_in_doubt:
                raise _which_values(note)

    def _closes_cell(self, note: PlacedNote) -> bool:
        mark = note.mark
        return mark is None or all(token.type == "STOP" for token in self._tokens if token.end > mark)

    def with_general_notes(self, scoped: Scoped) -> Scoped:
        """The whole cell, with the notes that define one of its zones or give its season."""
        definitions = {
            each.sentence.modifier.span.text: each
            for each in self._notes
            if each.sentence.modifier.sort is Sort.DEFINITION
        }
        for sentence, name, _ in definitions.values():
            zone, extent, _ = sentence.modifier.value
            is_height = re.fullmatch("(標高|海抜).+(以上|以下|未満|の地域)", extent)
            if not is_height or zone not in map(zone_of, leaves(scoped.condition)):
                raise NotUnderstood(f"The note {name} does not give the height of one of the cell's zones.")
            scoped = Covered(sentence.modifier, scoped)
        for note in self._notes:
            if note.sentence.modifier.sort is Sort.SEASON:
                if not isinstance(scoped.condition, Threshold) or scoped.condition.exceptions:
                    raise _which_values(note)
                scoped = in_season(scoped, note.sentence.modifier)
        return scoped


def _which_values(note: PlacedNote) -> NotUnderstood:
    return NotUnderstood(f"Which values is the note {note.name} for? Write what it says beside each of them.")


def _stations(sentence: NoteSentence) -> Modifier:
    """A note's stations. However it joins them, they are together where the value is measured."""
    return replace(sentence.modifier, value=PlaceList(sentence.modifier.value.names))


def _measured_at(scoped: Scoped, note: PlacedNote) -> Scoped:
    stations = _stations(note.sentence)
    (limit,) = thresholds(scoped.condition)
    if limit.stations and set(limit.stations) != set(stations.value.names):
        raise NotUnderstood(f"The note {note.name} names other stations than {limit.stations[0]}.")
    return Covered(stations, scoped)


def _fits(sentence: NoteSentence, limit: Threshold, seasons: tuple[Season, ...]) -> bool:
    """Whether a sentence could be about a value, wherever that stands."""
    return (
        (not sentence.quantities or any(_includes(each, limit.quantity) for each in sentence.quantities))
        and (not sentence.value or sentence.value.amounts[-1].unit == unit(limit))
        and (not sentence.season or [season.name for season in seasons] == [sentence.season])
    )


def _includes(named: str, quantity: str) -> bool:
    """気温 includes every temperature of the air, 湿度 every humidity, and each quantity its own anomaly."""
    plain = vocabulary.previous_days().get(quantity, quantity).removesuffix("-anomaly").removesuffix("-rise")
    if named == "temperature":
        return plain in _AIR_TEMPERATURES
    return plain == named or (named == "humidity" and plain.endswith("-humidity"))
