"""Footnotes, and the thresholds that each one binds stations to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Season, Threshold
from kijun.parsing.wording import amounts
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.spelling import Spelling, spellings
from kijun.parsing.wording.syntax import Phrase, concept, cut, parse

MAX_NOTE_LENGTH = 400


@lru_cache(maxsize=4096)
def _note(text: str) -> Phrase:
    if len(text) > MAX_NOTE_LENGTH:
        raise NotUnderstood(f"longer than {MAX_NOTE_LENGTH} characters")
    if vocabulary.is_explanatory(text):
        return Phrase("note", ())
    spelling = spellings(text)[0]
    parses = parse(spelling, "note")
    if len(parses) > 1 or spelling.marks:
        raise NotUnderstood("it can be read in more than one way")
    return parses[0]


def stations(phrase: Phrase) -> tuple[str, ...]:
    """The stations that a phrase lists, in JMA's words and order."""
    return tuple(word.text for names in phrase.phrases("stations") for word in names.words("STATION"))


def _covers(named: str, quantity: str) -> bool:
    """気温 covers every temperature and 湿度 every humidity. A quantity covers its own anomaly."""
    quantity = quantity.removesuffix("-anomaly")
    if named == "temperature":
        return quantity in ("temperature", "min-temperature", "max-temperature", "mean-temperature")
    return quantity == named or (named == "humidity" and quantity.endswith("-humidity"))


@dataclass
class _Binding:
    """A sentence of a note, and the stretch of the cell whose values it may be about."""

    name: str
    sentence: Phrase
    start: int
    end: int
    uses: int = 0


class Notes:
    """The notes of one cell. Each must find a threshold to be about."""

    def __init__(self, cell: Phrase, spelling: Spelling, footnotes: Mapping[str, str], row: Row) -> None:
        self._row = row
        self._bindings: list[_Binding] = []
        self._spelling = spelling
        marked = [(place, f"*{mark}", self._footnote(mark, footnotes)) for place, mark in spelling.marks]
        places = [place for place, _, note in marked if note.phrases()]
        for place, name, note in marked:
            for sentence in _sentences(note):
                self._bindings.append(_Binding(name, sentence, *self._reach(sentence, place, places)))
        for note in cell.phrases("inline_note"):
            self._bindings += [_Binding("※", sentence, 0, note.start) for sentence in _sentences(note)]

    @staticmethod
    def _footnote(mark: str, footnotes: Mapping[str, str]) -> Phrase:
        if mark not in footnotes:
            raise NotUnderstood(f"the footnote *{mark} is missing")
        try:
            return _note(footnotes[mark])
        except NotUnderstood as error:
            raise NotUnderstood(f"footnote *{mark}: {error.reason}") from None

    def _reach(self, sentence: Phrase, place: int, places: list[int]) -> tuple[int, int]:
        """A guide value is for the value before its mark. Stations are for the season that the note
        names, or for the whole cell if its only mark ends it, or else for the mark's own item."""
        text = self._spelling.text
        before = [word for word in cut(text) if word.start < place]
        if sentence.type == "guide_value":
            return max((word.start for word in before if word.type == "AMOUNT"), default=0), place
        alone = len(set(places)) == 1
        ends_cell = not text[place:].strip("。") and not self._row.is_tabular
        if alone and (sentence.text("SEASON") or ends_cell):
            return 0, len(text)
        openers = ("CIRCLED", "NUMERAL", "SEASON", "DATE", *["ZONE"] * self._row.is_tabular)
        starts = [
            word.start
            for word in before
            if word.type in openers or (word.type == "NUMBER" and text[word.start + 1 :][:1] != "~")
        ]
        return max([0, *starts, *(other for other in places if other < place)]), place

    def apply(self, limit: Threshold, place: int, seasons: tuple[Season, ...]) -> Threshold:
        """The threshold whose value is at `place`, with what the notes say of it."""
        for binding in self._bindings:
            if not binding.start <= place < binding.end:
                continue
            sentence = binding.sentence
            named = [concept(word).notation for word in sentence.words("QUANTITY")]
            if named and not any(_covers(name, limit.quantity) for name in named):
                continue
            if value := sentence.phrase("value"):
                if amounts.unit_of(value) != vocabulary.quantities()[limit.quantity].symbol:
                    continue
                limit = self._with_guide(limit, binding, value)
            elif all(
                [concept(word).label["ja"]] == [season.name for season in seasons]
                for word in sentence.words("SEASON")
            ):
                if limit.stations not in ((), stations(sentence)):
                    raise NotUnderstood(
                        f"the note {binding.name} names other stations than {limit.stations[0]}"
                    )
                limit = replace(limit, stations=stations(sentence))
                binding.uses += 1
        return limit

    def _with_guide(self, limit: Threshold, binding: _Binding, value: Phrase) -> Threshold:
        own, *others = amounts.limits(value, limit.quantity, self._row.phenomenon)
        if binding.uses or others or own.comparator != limit.comparator:
            raise NotUnderstood(f"it is unclear which value the note {binding.name} replaces")
        binding.uses += 1
        own = replace(
            own, window_hours=limit.window_hours, zone=limit.zone, stations=stations(binding.sentence)
        )
        return replace(limit, exceptions=(*limit.exceptions, own))

    def check_all_used(self) -> None:
        for binding in self._bindings:
            if not binding.uses:
                raise NotUnderstood(f"the note {binding.name} fits no value of the cell")


def _sentences(note: Phrase) -> list[Phrase]:
    return [
        sentence
        for part in note.phrases()
        for sentence in (part.phrases() if part.type == "guide" else [part])
    ]
