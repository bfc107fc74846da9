"""Footnotes, and the thresholds that each one binds stations to."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.logic.leaves import leaves_in_context
from kijun.model.conditions import Condition, Season, Threshold, thresholds
from kijun.parsing.wording import amounts, times
from kijun.parsing.wording.entries import Entry
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.spelling import MARK, Spelling, mark_of, marks_in, spellings
from kijun.parsing.wording.syntax import Phrase, parse
from kijun.parsing.wording.trees import during, map_leaves, remarked, unit, with_exceptions
from kijun.parsing.wording.words import concept, cut

MAX_NOTE_LENGTH = 400

# The key of a note that stands in the cell, and that no mark refers to.
_UNMARKED = ""
_NOTE_STARTS = re.compile(rf"{MARK.pattern}|(?<=[\n。])|[(（](?=[^()（）]*は)")


@lru_cache(maxsize=4096)
def _sentences(text: str, stations: frozenset[str]) -> tuple[Phrase, ...]:
    if len(text) > MAX_NOTE_LENGTH:
        raise NotUnderstood(f"longer than {MAX_NOTE_LENGTH} characters")
    if vocabulary.is_explanatory(text):
        return ()
    spelling = spellings(text)[0]
    parses = parse(cut(spelling, stations), "note")
    if len(parses) > 1 or spelling.marks:
        raise NotUnderstood("it can be read in more than one way")
    parts = parses[0].phrases()
    return tuple(
        sentence for part in parts for sentence in (part.phrases() if part.type == "guide" else [part])
    )


def split_notes(text: str, row: Row) -> tuple[str, dict[str, str]]:
    """A cell without the notes that are written at its end, and those notes by mark."""
    notes: dict[str, str] = {}
    for found in (
        reversed(list(_NOTE_STARTS.finditer(text)))
        if re.search("値|目安|標高|海抜|限る|期間|とする", text)
        else ()
    ):
        body, note = text[: found.start()], text[found.end() :].strip(" \u3000\n:：)）")
        is_marked = MARK.match(found[0]) and mark_of(found) in marks_in(body)
        try:
            if not (
                body.strip()
                and (is_marked or re.search("は.*(値|標高|海抜)|目安", note, re.S))
                and _sentences(note, row.stations)
            ):
                continue
        except NotUnderstood:
            continue
        mark = mark_of(found) if found[0] else _UNMARKED
        if found[0] in ("(", "（"):
            body, mark = body + "※", "※"
        mark = mark if mark in marks_in(body) else _UNMARKED
        if mark not in notes:
            text, notes[mark] = body, note
    return text, notes


def _stations(sentence: Phrase) -> tuple[str, ...]:
    return tuple(word.text for word in sentence.phrases("stations")[0].words("STATION", "PLACE"))


def _covers(named: str, quantity: str) -> bool:
    """気温 covers every temperature of the air and 湿度 every humidity. A quantity covers its own anomaly."""
    quantity = re.sub("-anomaly$|-rise$", "", vocabulary.previous_days().get(quantity, quantity))
    if named == "temperature":
        return quantity in ("temperature", "min-temperature", "max-temperature", "mean-temperature")
    return quantity == named or (named == "humidity" and quantity.endswith("-humidity"))


def _with_remark(condition: Condition, zone: str, remark: str) -> Condition:
    return map_leaves(
        condition, lambda leaf: remarked(leaf, remark) if getattr(leaf, "zone", "") == zone else leaf
    )


@dataclass
class _Binding:
    """A sentence of a note. `place` is where its mark is, or None if it has no mark."""

    name: str
    sentence: Phrase
    place: int | None
    uses: int = 0

    def fits(self, limit: Threshold, seasons: tuple[Season, ...]) -> bool:
        """Whether the sentence could be about a value, wherever that stands."""
        named = [concept(word).notation for word in self.sentence.words("QUANTITY")]
        value = self.sentence.phrase("value")
        during = [concept(word).label["ja"] for word in self.sentence.words("SEASON")]
        return (
            (not named or any(_covers(name, limit.quantity) for name in named))
            and (not value or amounts.unit_of(value) == unit(limit))
            and (not during or during == [season.name for season in seasons])
        )


class Notes:
    """The notes of one cell. Each must find a threshold to be about, and leave none in doubt."""

    def __init__(self, spelling: Spelling, footnotes: Mapping[str, str], row: Row) -> None:
        self._row = row
        self._spelling = spelling
        self._values = [word.start for word in cut(spelling, row.stations) if word.type == "AMOUNT"]
        marks = [*spelling.marks, *([(None, _UNMARKED)] if _UNMARKED in footnotes else [])]
        found = [each for place, mark in marks for each in self._read(place, mark, footnotes)]
        self._definitions = {str(each.sentence): each for each in found if each.sentence.type == "definition"}
        self._periods = [each for each in found if each.sentence.type == "only_in"]
        self._bindings = [each for each in found if each.sentence.phrase("stations")]

    def _read(self, place: int | None, mark: str, footnotes: Mapping[str, str]) -> Iterator[_Binding]:
        name = f"*{mark}" if mark.isdigit() else mark or "※"
        if mark not in footnotes:
            raise NotUnderstood(f"the footnote {name} is missing")
        try:
            sentences = _sentences(footnotes[mark], self._row.stations)
        except NotUnderstood as error:
            raise NotUnderstood(f"footnote {name}: {error.reason}") from None
        return (_Binding(name, sentence, place) for sentence in sentences)

    def apply(self, limit: Threshold, entry: Entry, seasons: tuple[Season, ...], end: int) -> Threshold:
        """An entry's threshold with what the notes say of it. Its own item ends at `end`."""
        proof, marked = self._row.proof, None
        for binding in self._bindings:
            if not binding.fits(limit, seasons):
                continue
            place, names = binding.place, _stations(binding.sentence)
            in_item = place is not None and entry.start < place <= end
            if value := binding.sentence.phrase("value"):
                between = [start for start in self._values if entry.end <= start < (place or end)]
                if proof.by(Rule.NOTE_REPLACES, place is None or (in_item and not between)):
                    limit = self._with_guide(limit, binding, value)
            elif proof.by(Rule.NOTE_FOR_ALL, place is None or binding.sentence.text("SEASON")) or proof.by(
                Rule.NOTE_IN_ITEM, in_item and marked in (None, place)
            ):
                if limit.stations and set(limit.stations) != set(names):
                    raise NotUnderstood(
                        f"the note {binding.name} names other stations than {limit.stations[0]}"
                    )
                limit, marked = replace(limit, stations=names), place
                binding.uses += 1
        return limit

    def _with_guide(self, limit: Threshold, binding: _Binding, value: Phrase) -> Threshold:
        if binding.uses:
            raise unclear(f"which value the note {binding.name} replaces")
        binding.uses += 1
        own = amounts.limits(value, limit.quantity, self._row)
        stations = _stations(binding.sentence)
        return with_exceptions(
            limit, (replace(each, window_hours=limit.window_hours, stations=stations) for each in own)
        )

    def with_definitions(self, condition: Condition) -> Condition:
        """「山地は標高600m以上の地域」 is a remark on each leaf of that zone."""
        for note in self._definitions.values():
            zone, height = (word.text for word in note.sentence.words("ZONE"))
            defined = _with_remark(condition, zone, f"{zone}は{note.sentence.text('ABOUT')}{height}")
            if defined == condition or not re.fullmatch("(標高|海抜).+(以上|以下|未満|の地域)", height):
                raise NotUnderstood(f"the note {note.name} does not give the height of a zone of the cell")
            condition = defined
        return condition

    def with_periods(self, condition: Condition) -> Condition:
        """「4月1日から5月31日までに限る」, in a cell that has only one value."""
        for note in self._periods:
            if not isinstance(condition, Threshold) or condition.exceptions:
                raise unclear(f"which values the note {note.name} is for")
            dates = note.sentence.phrases()[0]
            condition = during(condition, times.seasons(dates, roughly=bool(note.sentence.text("ABOUT"))))
        return condition

    def finish(self, condition: Condition) -> None:
        """A note may be meant for the other values that it fits, unless they have notes of their own."""
        for binding in self._bindings:
            if not binding.uses:
                raise NotUnderstood(f"the note {binding.name} fits no value of the cell")
            fitting = [
                leaf.threshold
                for leaf in leaves_in_context(condition)
                if binding.fits(leaf.threshold, leaf.seasons)
            ]
            if binding.sentence.phrase("value"):
                closes_cell = binding.place is None or not self._spelling.text[binding.place :].strip("。")
                in_doubt = closes_cell and any(
                    not each.exceptions for each in thresholds(condition) if each in fitting
                )
            else:
                is_vague = not binding.sentence.text("QUANTITY") and len(set(map(unit, fitting))) > 1
                in_doubt = is_vague or not all(each.stations for each in fitting)
            if in_doubt:
                raise unclear(f"which values the note {binding.name} is for")
