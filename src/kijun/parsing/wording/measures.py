"""One entry's own term: a quantity with its value, places and exceptions, or a leaf without a value."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    AnnexReference,
    Comparator,
    Condition,
    Qualitative,
    Season,
    Threshold,
    is_floor,
    thresholds,
)
from kijun.parsing.wording import amounts, references, times
from kijun.parsing.wording.entries import PLACES, Entry, Head, are_places
from kijun.parsing.wording.notes import Notes
from kijun.parsing.wording.row import ROW_QUANTITIES, Row, Subject
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.siblings import Sibling, check_siblings
from kijun.parsing.wording.spelling import spellings
from kijun.parsing.wording.syntax import Phrase, parse
from kijun.parsing.wording.trees import (
    all_of,
    any_of,
    at_stations,
    in_zones,
    with_exceptions,
)
from kijun.parsing.wording.words import Word, concept, cut, known_words

_PRESENT = {"snow-depth": "積雪がある", "snowfall": "雪が降る"}


@dataclass(frozen=True)
class Scope:
    """What the headings over an entry say. `end` is where its innermost section ends.

    `subjects` are named once for all the values under them, and `comparator` follows the last of them.
    """

    end: int
    seasons: tuple[Season, ...] = ()
    subjects: tuple[Subject, ...] = ()
    from_normal: bool = False
    comparator: Comparator | None = None
    lists: tuple[int, ...] = (0,)  # Where each list around the entry starts, innermost first.


def _subject(phrase: Phrase) -> Subject:
    quantity = vocabulary.quantities()[concept(phrase.words("QUANTITY")[0]).notation]
    parts = [word for each in (phrase, *phrase.phrases("span")) for word in each.words()]
    windows = [amounts.count(word.text) for word in parts if word.type == "HOURS"]
    windows += [24 * amounts.count(word.text) for word in parts if word.type == "DAYS"]
    windows += [24 for word in parts if word.type in ("DAILY", "SINCE_YESTERDAY")]
    is_rise = phrase.text("RISING") or "前日" in str(phrase.phrase("span"))
    if is_rise or (phrase.phrase("span") and quantity.symbol == "℃"):
        if quantity.notation not in amounts.RISES or set(windows) - {24}:
            raise NotUnderstood(f"「{phrase}」 is not a day's rise in temperature")
        return Subject(amounts.RISES[quantity.notation])
    if quantity.daily and windows == [24] and not phrase.phrase("span"):
        windows = []
    if len(windows) > quantity.sums_over_window:
        raise NotUnderstood(f"「{phrase}」 is not a known quantity")
    return Subject(quantity.notation, *windows)


def _subjects(phrase: Phrase) -> list[Subject]:
    """One quantity, or the alternatives of 最高・最低・平均気温のいずれか."""
    either = phrase.phrase("either")
    if not either:
        return [_subject(quantity) for quantity in phrase.phrases("quantity")]
    if not either.text("OR", "KA", "ANY_ONE"):
        raise unclear("whether one or all of the listed quantities must reach the value")
    found = [
        _subject(part)
        if isinstance(part, Phrase)
        else Subject(concept(Word("QUANTITY", part.text + "気温", part.start)).notation)
        for part in either.parts
        if part.type in ("quantity", "STEM")
    ]
    if len({subject.window_hours is None for subject in found}) > 1:
        raise unclear("which of the listed quantities the hours belong to")
    earlier = vocabulary.previous_days()
    if len({(each.quantity in earlier, amounts.is_rise(each.quantity)) for each in found}) > 1:
        raise unclear("which of the listed quantities are the previous day's")
    return found


@lru_cache(maxsize=256)
def basis_subject(basis: str) -> Subject | None:
    """The quantity that a row's heading names. None without one, or if it goes with an annex."""
    try:
        return _subject(parse(cut(spellings(basis)[0]), "quantity")[0]) if basis else None
    except NotUnderstood:
        if references.basis_quantities(basis):
            return None
        raise NotUnderstood(f"unknown row heading 「{basis}」") from None


def clause(text: str) -> Qualitative:
    """A clause under its preferred spelling, if the ontology has one."""
    named = known_words()["CLAUSE"].get(text.replace("、", ""))
    return Qualitative(named.label["ja"] if named else text)


def placed(condition: Condition, head: Head, row: Row) -> Condition:
    """The condition in a heading's zones, or at its stations."""
    if head.sort == "zones":
        return in_zones(condition, head.names)
    if len(head.names) > 1 and not (head.content.text("OR") or head.phrase.type == "tag"):
        raise unclear(f"whether one or all of 「{head.content}」 must reach the value")
    if head.content.text("PLACE") and row.phenomenon in ("heavy-snow", "high-waves", "dense-fog"):
        raise NotUnderstood(f"「{head.content.text('PLACE')}」 may be a zone or a station")
    if head.content.text("OR"):
        return any_of(at_stations(condition, (name,)) for name in head.names)
    return at_stations(condition, head.names)


class Terms:
    """Reads a cell's terms from left to right, since one may leave out what an earlier one said."""

    def __init__(self, row: Row, notes: Notes) -> None:
        self._row = row
        self._notes = notes
        self._named: dict[int, tuple[tuple[Subject, ...], bool]] = {}
        self._has_unnamed = False
        self._bare: list[Threshold] = []
        self._stated: list[Threshold] = []
        self._below_zero: set[tuple[str, ...]] = set()

    def read(self, entry: Entry, scope: Scope, before: Condition | None = None) -> Condition:
        """`before` is the term before this one in its sentence, or the rule that it is an exception to."""
        if any(tag.sort == "seasons" for tag in entry.tags):
            raise unclear("which conditions the words in brackets are for")
        if entry.value:
            condition = self._measure(entry, entry.value, scope, before)
        elif any(head.sort != "zones" for head in (*entry.heads, *entry.tags)):
            raise NotUnderstood(f"「{entry.term}」 has no value for the words around it")
        else:
            condition = self._leaf(entry.term)
        for head in (*entry.heads, *entry.tags):
            if head.sort in PLACES:
                condition = placed(condition, head, self._row)
        for aside in entry.asides:
            if are_places(aside):
                condition = self.excepted(condition, entry, list(aside), scope)
        return self._timed(condition, entry.term)

    def excepted(self, rule: Condition, entry: Entry, entries: list[Entry], scope: Scope) -> Threshold:
        """The rule with the values that places have instead."""
        is_clear = all(
            each.value and not each.link.words - {"COMMA", "STOP", "DOT", "BUT"} for each in entries
        )
        self._row.proof.need("what the other places' values replace", {Rule.EXCEPTION: is_clear})
        has_more = any(each.asides or each.ends_choice or each.without().has_heading for each in entries)
        if has_more or not isinstance(rule, Threshold):
            raise NotUnderstood("an exception is not of the same form as its rule")
        general = replace(rule, zone="", stations=())
        others = [Sibling(self.read(each, scope, general), [each]) for each in entries]
        check_siblings(self._row, "except", [Sibling(rule, [entry]), *others])
        return with_exceptions(rule, [other.condition for other in others])

    def _timed(self, condition: Condition, term: Phrase) -> Condition:
        lasting, leads = term.phrases("persistence"), term.phrases("lead_time")
        if len(lasting) > 1 or len(leads) > 1:
            raise NotUnderstood("one condition has two lengths of time")
        if leads:
            if not isinstance(condition, AnnexReference):
                raise NotUnderstood("a lead time follows something other than an annex's value")
            condition = replace(condition, lead_time=times.lead_time(leads[0]))
        if not lasting:
            return condition
        if any(aside.start > lasting[0].start for aside in term.phrases("aside")) and thresholds(condition):
            raise unclear("which of the conditions must last")
        persistence = times.persistence(lasting[0])
        if isinstance(condition, Threshold):
            exceptions = tuple(replace(other, persistence=persistence) for other in condition.exceptions)
            condition = replace(condition, exceptions=exceptions)
        return replace(condition, persistence=persistence)

    def _leaf(self, term: Phrase) -> Condition:
        if term.text("UNREAD"):
            raise NotUnderstood(f"unknown words in 「{term.text('UNREAD')[:12]}」")
        phrase = term.phrases()[0]
        match phrase.type:
            case "annex":
                return references.annex(phrase, self._row)
            case "while_kinds":
                return references.while_kinds(phrase)
            case "clause":
                return clause(phrase.text("CLAUSE", "DAMAGE", "WEIGHING"))
            case "warming":
                rise = Decimal(amounts.count(str(phrase)))
                return Threshold("warming-rate", Comparator.AT_LEAST, rise, approximate=True)
        quantity = concept(phrase.words("QUANTITY")[0]).notation
        if phrase.type == "present" and quantity in _PRESENT:
            return clause(_PRESENT[quantity])
        if quantity != "snow-depth":
            raise NotUnderstood(f"「{phrase.text('QUANTITY')}」 has no value")
        if phrase.type == "lying":
            return clause("積雪がある")
        years, _, times_in = phrase.text("RETURN_PERIOD").partition("年")
        if amounts.count(times_in) != 1:
            raise NotUnderstood(f"「{phrase}」 is not a return period")
        return Threshold("snow-depth-return-period", Comparator.AT_LEAST, Decimal(amounts.count(years)))

    def _measure(self, entry: Entry, value: Phrase, scope: Scope, before: Condition | None) -> Condition:
        measure = entry.term.phrases()[0]
        from_normal = entry.has("NORMAL") or (scope.from_normal and not entry.subjects)
        earlier = thresholds(before) if before and not entry.subjects else []
        if entry.subjects:
            # 「平地20cm 山地40cm(24時間降雪の深さ)」 names the quantity of both.
            if self._has_unnamed and entry.subjects[0].start > value.start:
                raise unclear("what quantity a value is of")
            subjects = self.named(entry.subjects, from_normal)
        else:
            subjects = self._implied(earlier, scope, from_normal)
        if measure.text("RAIN") and any(subject.quantity != "rainfall" for subject in subjects):
            raise NotUnderstood(f"「{measure.text('RAIN')}」 follows a value that is not of rain")
        if measure.phrase("attribute") and not entry.subjects:
            raise unclear(f"what quantity 「{measure}」 is of")
        says_rise = value.text("HIGHER") or any("昇" in str(each) for each in entry.subjects)
        if any(amounts.is_rise(subject.quantity) for subject in subjects) and not says_rise:
            raise unclear(f"whether 「{value}」 is a rise")
        self._check_sign(value, scope, from_normal)
        has_place = any(head.sort in PLACES for head in (*entry.heads, *entry.tags))
        sites = set() if has_place else {(limit.zone, limit.stations) for limit in earlier}
        if len(sites) > 1:
            raise unclear(f"where 「{value}」 applies")
        zone, stations = sites.pop() if sites else ("", ())

        def limits(subject: Subject) -> Condition:
            found = amounts.limits(
                value, subject.quantity, self._row, from_normal=from_normal, shared=scope.comparator
            )
            if len(found) == 1:
                (self._stated if amounts.stated(value) or scope.comparator else self._bare).extend(found)
            own = (
                replace(
                    limit,
                    window_hours=subject.window_hours,
                    zone=zone,
                    stations=stations,
                    approximate=limit.approximate or entry.has("ABOUT"),
                )
                for limit in found
            )
            return all_of(self._notes.apply(limit, entry, scope.seasons, scope.end) for limit in own)

        condition = any_of(map(limits, subjects))
        return all_of([condition, *(clause(each.text("CLAUSE")) for each in measure.phrases("attribute"))])

    def _check_sign(self, value: Phrase, scope: Scope, from_normal: bool) -> None:
        """A word for below zero, unlike a minus sign, may be meant for the season's later values too."""
        names = tuple(season.name for season in scope.seasons if season.name)
        if re.match("氷点下|零下|マイナス", str(value)):
            self._below_zero.add(names)
        elif names in self._below_zero and re.match("[1-9][0-9.]*[°度~]", str(value)) and not from_normal:
            raise unclear(f"whether 「{value}」 is below zero")

    def named(self, phrases: list[Phrase], from_normal: bool) -> tuple[Subject, ...]:
        """The quantities that a subject names."""
        if len(phrases) > 1:
            raise NotUnderstood("one value has two quantities")
        basis = basis_subject(self._row.basis)
        found = tuple(
            basis if basis and one == (basis.quantity, None) else one for one in _subjects(phrases[0])
        )
        self._named[phrases[0].start] = found, from_normal
        return found

    def _implied(self, earlier: list[Threshold], scope: Scope, from_normal: bool) -> tuple[Subject, ...]:
        row = self._row
        if earlier or scope.subjects or self._named:
            near = (Subject(limit.quantity.removesuffix("-anomaly"), limit.window_hours) for limit in earlier)
            found = tuple(dict.fromkeys(near)) or scope.subjects or self._only_named(scope, from_normal)
            row.proof.need("what quantity a value is of", {Rule.SAME_QUANTITY: found})
            return found
        self._has_unnamed = True
        if basis := basis_subject(row.basis):
            return (basis,)
        if row.is_tabular and not row.basis:
            return (Subject(ROW_QUANTITIES[row.phenomenon]),)
        if row.is_cold:
            return (Subject("temperature"),)
        raise NotUnderstood("a value does not say what quantity it is of")

    def _only_named(self, scope: Scope, from_normal: bool) -> tuple[Subject, ...]:
        """The subject of the nearest list that has named any, if it has named just one."""
        named = ({each for place, each in self._named.items() if place >= start} for start in scope.lists)
        (subjects, was_from_normal), *others = next(filter(None, named))
        return () if others or was_from_normal != from_normal else subjects

    def finish(self) -> None:
        """The comparator of one value may be meant for another too."""
        for bare in self._bare:
            for other in self._stated:
                is_near = bare.quantity == other.quantity or is_floor(bare) == is_floor(other)
                if is_near and bare.comparator != other.comparator:
                    raise unclear(f"whether {bare.value} has the comparator of {other.value}")
