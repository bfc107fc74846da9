"""Reads one statement by itself: its value and quantity, its own places, its exceptions and its duration."""

from collections.abc import Sequence
from dataclasses import replace

from kijun.errors import NotUnderstood
from kijun.model.conditions import Condition, Qualitative, Threshold, is_floor, thresholds
from kijun.parsing.wording.lexicon import Clause, Sign
from kijun.parsing.wording.lowering import Covered, Scoped, Single, joined
from kijun.parsing.wording.outline import (
    PLACES,
    AnnexPhrase,
    Join,
    Measured,
    Measurement,
    Modifier,
    SetCondition,
    Sort,
    Statement,
    WrittenValue,
)
from kijun.parsing.wording.quantities import is_rise
from kijun.parsing.wording.scope import covering
from kijun.parsing.wording.scope.annexes import annex_reference, basis_subject
from kijun.parsing.wording.scope.limits import limits_of
from kijun.parsing.wording.scope.notes import NoteBinder
from kijun.parsing.wording.scope.parts import Operand, Surroundings, are_of_places
from kijun.parsing.wording.scope.questions import BareValue, PlacesWithOwnValues, amount, which_must_last
from kijun.parsing.wording.scope.referee import Referee
from kijun.parsing.wording.scope.siblings import check_siblings


class TermReader:
    """Reads a cell's statements from left to right, since one may leave out what an earlier one said."""

    def __init__(self, referee: Referee, notes: NoteBinder) -> None:
        self._referee = referee
        self._row = referee.row
        self._notes = notes
        # Each subject so far by its place, with whether 平年より followed it.
        self._subjects: dict[int, tuple[tuple[Measured, ...], bool]] = {}
        self._first_unnamed: Statement | None = None
        self._without_comparator: list[Threshold] = []
        self._with_comparator: list[Threshold] = []
        # The named seasons in which a value has had 氷点下 or マイナス.
        self._below_zero: set[tuple[str, ...]] = set()

    def read(self, statement: Statement, around: Surroundings, before: Condition | None = None) -> Scoped:
        """`before` is the previous condition of the sentence, or the value that this is an exception to."""
        term = statement.term
        for label in term.labels:
            if label.sort is Sort.SEASON:
                raise NotUnderstood(f"Which conditions is {label} for? Put it before them, as a heading.")
        if isinstance(term.assertion, Measurement):
            scoped = self._measurement(statement, term.assertion, around, before)
        else:
            scoped = Single(self._leaf(statement))
        for modifier in statement.modifiers:
            if modifier.sort in PLACES:
                scoped = covering.placed(scoped, modifier, self._row)
        for aside in filter(are_of_places, term.asides):
            scoped = self.with_exceptions(Operand(scoped, statement.connective, [statement]), aside, around)
        return _timed(scoped, statement)

    def with_exceptions(
        self, general: Operand, statements: Sequence[Statement], around: Surroundings
    ) -> Scoped:
        """A general value, with the values that some places have instead."""
        self._referee.settle(PlacesWithOwnValues(self._row, statements))
        has_more = any(
            each.term.asides or each.term.ends_choice or each.without_prefixes(1).has_heading
            for each in statements
        )
        if has_more or not isinstance(general.condition, Threshold):
            raise NotUnderstood(covering.NOT_LIKE_ITS_RULE)
        anywhere = replace(general.condition, zone="", stations=())
        exceptions = [
            Operand(self.read(each, around, anywhere), each.connective, [each]) for each in statements
        ]
        check_siblings(self._referee, "except", [general, *exceptions])
        return covering.with_exceptions(general.scoped, [each.scoped for each in exceptions])

    def _leaf(self, statement: Statement) -> Condition:
        """The condition of a statement that has no value."""
        assertion = statement.term.assertion
        for modifier in statement.modifiers:
            if modifier.sort is not Sort.ZONE:
                raise NotUnderstood(f"{modifier} needs a value, and {statement.term.span} has no value.")
        if isinstance(assertion, Clause):
            return Qualitative(assertion.phrase)
        if isinstance(assertion, SetCondition):
            return assertion.condition
        if isinstance(assertion, AnnexPhrase):
            return annex_reference(assertion, self._row)
        raise NotUnderstood(f"There are unknown words in {statement.term.span}.")

    def _measurement(
        self, statement: Statement, measurement: Measurement, around: Surroundings, before: Condition | None
    ) -> Scoped:
        value, named = measurement.value, statement.subjects
        from_normal = statement.has_prefix(Sort.FROM_NORMAL) or (around.from_normal and not named)
        # A bare value goes on from the values before it: it is of their quantity, and in their place.
        continued = thresholds(before) if before and not named else []
        if named:
            self._check_late_subject(named[0], value)
            subjects = self.subjects_of(named, from_normal)
        else:
            subjects = self._unwritten_subjects(statement, continued, around, from_normal)
        _check_subjects(statement, measurement, subjects)
        self._check_sign(value, around, from_normal)
        zone, stations = _inherited_place(statement, continued)
        is_rough = statement.has_prefix(Sort.ROUGHLY)

        cases = []
        for quantity, window_hours in subjects:
            limits = limits_of(value, quantity, self._row, from_normal=from_normal, shared=around.comparator)
            if len(limits) == 1:
                is_stated = value.comparator or around.comparator
                (self._with_comparator if is_stated else self._without_comparator).extend(limits)
            own = (
                replace(
                    each,
                    window_hours=window_hours,
                    zone=zone,
                    stations=stations,
                    approximate=each.approximate or is_rough,
                )
                for each in limits
            )
            cases.append(joined(Join.AND, (self._notes.annotated(each, statement, around) for each in own)))
        scoped = joined(Join.OR, cases)
        if measurement.clause:
            return joined(Join.AND, [scoped, Single(Qualitative(measurement.clause.phrase))])
        return scoped

    def _check_late_subject(self, subject: Modifier, value: WrittenValue) -> None:
        """The subject of 「平地20cm 山地40cm(24時間降雪の深さ)」 may be that of both values."""
        if self._first_unnamed and subject.span.start > value.span.start:
            raise NotUnderstood(
                f"What quantity is {self._first_unnamed} of? If it is {subject}, name that "
                "before the first value."
            )

    def _check_sign(self, value: WrittenValue, around: Surroundings, from_normal: bool) -> None:
        """A word for below zero, unlike a minus sign, may be meant for the season's later values too."""
        seasons, first = tuple(each.name for each in around.seasons if each.name), value.amounts[0]
        may_be_temperature = first.unit in ("℃", "℃/日", "") and not from_normal
        if first.sign in (Sign.BELOW_FREEZING, Sign.MINUS_WORD):
            self._below_zero.add(seasons)
        elif (
            seasons in self._below_zero
            and first.sign is Sign.NONE
            and first.number >= 1
            and may_be_temperature
        ):
            raise NotUnderstood(
                f"An earlier value has 氷点下 or マイナス. Is {value.span} below zero too? Use "
                "minus signs instead."
            )

    def subjects_of(self, named: list[Modifier], from_normal: bool) -> tuple[Measured, ...]:
        """The quantities that a subject names.

        One that is the row's own takes the hours of the row's heading.
        """
        if len(named) > 1:
            raise NotUnderstood(f"One value has two quantities, {named[0]} and {named[1]}.")
        basis = basis_subject(self._row.basis, self._row.language)
        found = tuple(
            basis if basis and each == Measured(basis.quantity) else each
            for each in named[0].value.alternatives
        )
        self._subjects[named[0].span.start] = found, from_normal
        return found

    def _unwritten_subjects(
        self, statement: Statement, continued: list[Threshold], around: Surroundings, from_normal: bool
    ) -> tuple[Measured, ...]:
        """What a bare value is of: a quantity that the cell has named, or else the row's own."""
        row = self._row
        if candidates := self._nearest_subjects(continued, around, from_normal):
            self._referee.settle(BareValue(row, statement, from_normal, candidates))
            return candidates.pop()[0]
        self._first_unnamed = self._first_unnamed or statement
        if basis := basis_subject(row.basis, row.language):
            return (basis,)
        if row.has_one_quantity and not row.basis:
            return (Measured(row.quantity),)
        if row.is_cold:
            return (Measured("temperature"),)
        raise NotUnderstood(BareValue(row, statement, from_normal, set()).refusal())

    def _nearest_subjects(
        self, continued: list[Threshold], around: Surroundings, from_normal: bool
    ) -> set[tuple[tuple[Measured, ...], bool]]:
        """The subject of the values just before, or the one over the list, or all that the
        nearest list has named.
        """
        previous = (Measured(each.quantity.removesuffix("-anomaly"), each.window_hours) for each in continued)
        if nearest := tuple(dict.fromkeys(previous)) or around.subjects:
            return {(nearest, from_normal)}
        for start in around.list_starts:
            if named := {each for place, each in self._subjects.items() if place >= start}:
                return named
        return set()

    def check_comparators(self) -> None:
        """Refuses 「陸上12m/s、海上15m/s超」, where the one written comparator may be meant for
        both values.
        """
        for bare in self._without_comparator:
            for other in self._with_comparator:
                is_alike = bare.quantity == other.quantity or is_floor(bare) == is_floor(other)
                if is_alike and bare.comparator != other.comparator:
                    raise NotUnderstood(
                        f"Does {amount(bare)} have the comparator of {amount(other)}? "
                        "Write 以上, 以下 or the like after each value."
                    )


def _check_subjects(statement: Statement, measurement: Measurement, subjects: tuple[Measured, ...]) -> None:
    """Refuses a value whose other words do not suit its quantity."""
    value = measurement.value
    if measurement.is_of_rain and any(each.quantity != "rainfall" for each in subjects):
        raise NotUnderstood(f"{statement} speaks of rain, but its quantity is not rainfall.")
    if measurement.clause and not statement.subjects:
        raise NotUnderstood(f"What quantity is {statement} of? Name the quantity before the value.")
    says_rise = value.direction > 0 or any(each.value.says_rise for each in statement.subjects)
    if any(is_rise(each.quantity) for each in subjects) and not says_rise:
        raise NotUnderstood(f"Is {value.span} a rise, or a temperature? Add 上昇 if it is a rise.")


def _inherited_place(statement: Statement, continued: list[Threshold]) -> tuple[str, tuple[str, ...]]:
    """The zone and stations that a bare value takes from the values before it, unless it names its own."""
    if not continued or any(each.sort in PLACES for each in statement.modifiers):
        return "", ()
    place, *others = {(each.zone, each.stations) for each in continued}
    if others:
        raise NotUnderstood(f"Where does {statement} apply? It follows values for several places.")
    return place


def _timed(scoped: Scoped, statement: Statement) -> Scoped:
    term = statement.term
    if term.lead_time:
        scoped = covering.with_lead_time(scoped, term.lead_time)
    if not term.duration:
        return scoped
    if term.has_aside_after_duration and thresholds(scoped.condition):
        raise NotUnderstood(which_must_last(statement, term.asides[-1][0] if term.asides else statement))
    return Covered(term.duration, scoped)
