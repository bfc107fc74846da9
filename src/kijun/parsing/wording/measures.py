"""A quantity with its value, zone, stations and exceptions."""

from dataclasses import replace
from functools import lru_cache

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Condition, Qualitative, Season, Threshold, thresholds
from kijun.parsing.wording import amounts
from kijun.parsing.wording.chains import Term, with_exceptions
from kijun.parsing.wording.notes import Notes, stations
from kijun.parsing.wording.references import basis_quantities
from kijun.parsing.wording.row import ROW_QUANTITIES, Row, Subject
from kijun.parsing.wording.spelling import spellings
from kijun.parsing.wording.syntax import Phrase, Word, concept, parse
from kijun.parsing.wording.trees import all_of, any_of


def _subject(phrase: Phrase) -> Subject:
    quantity = vocabulary.quantities()[concept(phrase.words("QUANTITY")[0]).notation]
    windows = [amounts.count(word.text) for word in phrase.words("HOURS")]
    if phrase.text("DAILY") and not quantity.daily:
        windows.append(24)
    if len(windows) > quantity.sums_over_window:
        raise NotUnderstood(f"「{''.join(word.text for word in phrase.words())}」 is not a known quantity")
    return Subject(quantity.notation, *windows)


def _subjects(phrase: Phrase) -> list[Subject]:
    """One quantity, or the alternatives of 最高・最低・平均気温のいずれか."""
    either = phrase.phrase("either")
    if not either:
        return [_subject(quantity) for quantity in phrase.phrases("quantity")]
    if not either.text("OR", "ANY_ONE"):
        raise NotUnderstood("it is unclear whether one or all of the listed quantities must reach the value")
    found = [
        _subject(part) if isinstance(part, Phrase) else Subject(_temperature(part))
        for part in either.parts
        if part.type in ("quantity", "STEM")
    ]
    if len({subject.window_hours is None for subject in found}) > 1:
        raise NotUnderstood("it is unclear which of the listed quantities the hours belong to")
    return found


def _temperature(stem: Word) -> str:
    return concept(Word("QUANTITY", stem.text + "気温", stem.start)).notation


@lru_cache(maxsize=256)
def basis_subject(basis: str) -> Subject | None:
    """The quantity that a row's heading names. None without one, or if it goes with an annex."""
    try:
        return _subject(parse(spellings(basis)[0], "quantity")[0]) if basis else None
    except NotUnderstood:
        if basis_quantities(basis):
            return None
        raise NotUnderstood(f"unknown row heading 「{basis}」") from None


class Measures:
    """Reads a cell's measures from left to right, since one may leave out what an earlier one said."""

    def __init__(self, row: Row, notes: Notes) -> None:
        self._row = row
        self._notes = notes
        self._any_named = False
        self._opens_with_bracket: bool | None = None

    def read(self, phrase: Phrase, before: Term | None, seasons: tuple[Season, ...]) -> Term:
        """`before` is the term before this one in the same statement."""
        named, sites = phrase.phrases("subject", "afterword"), phrase.phrases("site", "measured_at")
        if len(named) > 1 or len(sites) > 1:
            raise NotUnderstood("one value has two quantities, or two places")
        bracketed = any(site.text("OPEN") for site in sites)
        if self._opens_with_bracket is None:
            self._opens_with_bracket = bracketed
        if bracketed and not self._opens_with_bracket:
            raise NotUnderstood(
                f"「({sites[0].text('ZONE')})」 may belong to the value before it or after it"
            )
        value = phrase.phrases("value")[0]
        elliptic = not named and before is not None
        subjects = self._named(named[0]) if named else self._implied(before)
        if phrase.text("RAIN") and any(subject.quantity != "rainfall" for subject in subjects):
            raise NotUnderstood(f"「{phrase.text('RAIN')}」 follows a value that is not of rain")

        zone, names, leads = "", tuple[str, ...](), False
        if sites:
            site = sites[0]
            zone, names = site.text("ZONE"), stations(site)
            leads = (
                site.type == "site" and not site.text("OF") and not (named and named[0].start < site.start)
            )
            if elliptic and before and thresholds(before.condition):
                leads = before.leads
        elif elliptic and before and thresholds(before.condition):
            if len({(limit.zone, limit.stations) for limit in thresholds(before.condition)}) > 1:
                raise NotUnderstood(f"it is unclear where 「{value.text('AMOUNT')}」 applies")
            zone, names = thresholds(before.condition)[0].zone, before.stations

        def complete(limit: Threshold, subject: Subject) -> Threshold:
            limit = replace(
                limit,
                window_hours=subject.window_hours,
                zone=zone,
                stations=names,
                approximate=limit.approximate or bool(phrase.text("ABOUT")),
            )
            for exceptions in phrase.phrases("exceptions"):
                limit = with_exceptions(limit, [self._exception(one, limit) for one in exceptions.phrases()])
            return self._notes.apply(limit, value.words("AMOUNT")[-1].start, seasons)

        from_normal = bool(phrase.text("NORMAL"))
        condition: Condition = any_of(
            all_of(
                complete(limit, subject)
                for limit in amounts.limits(
                    value, subject.quantity, self._row.phenomenon, from_normal=from_normal
                )
            )
            for subject in subjects
        )
        for attribute in phrase.phrases("attribute"):
            condition = all_of(
                [condition, Qualitative(concept(attribute.words("CLAUSE")[0]).label["ja"], zone)]
            )
        if not sites:
            return Term(condition, elliptic=elliptic)
        return Term(condition, zone=zone, stations=names, leads=leads, elliptic=elliptic)

    def _named(self, phrase: Phrase) -> list[Subject]:
        self._any_named = True
        basis = basis_subject(self._row.basis)
        return [basis if basis and found == (basis.quantity, None) else found for found in _subjects(phrase)]

    def _implied(self, before: Term | None) -> list[Subject]:
        if before and (limits := thresholds(before.condition)):
            found = (Subject(limit.quantity.removesuffix("-anomaly"), limit.window_hours) for limit in limits)
            return list(dict.fromkeys(found))
        row = self._row
        if not self._any_named:
            if basis := basis_subject(row.basis):
                return [basis]
            if row.is_tabular and not row.basis:
                return [Subject(ROW_QUANTITIES[row.phenomenon])]
            if row.phenomenon in ("low-temperature", "frost"):
                return [Subject("temperature")]
        raise NotUnderstood("a value does not say what quantity it is of")

    def _exception(self, phrase: Phrase, limit: Threshold) -> Threshold:
        own, *others = amounts.limits(phrase.phrases("value")[0], limit.quantity, self._row.phenomenon)
        if others or own.comparator != limit.comparator or limit.quantity.endswith("-anomaly"):
            raise NotUnderstood("an exception is not of the same form as its rule")
        own = replace(own, window_hours=limit.window_hours)
        if site := phrase.phrase("site"):
            return replace(own, zone=site.text("ZONE") or limit.zone, stations=stations(site))
        # A bare name is a station only for wind, where exposed stations have values of their own.
        if limit.quantity != "mean-wind-speed":
            raise NotUnderstood(f"「{phrase.text('PLACE')}」 may be a zone or a station")
        return replace(own, zone=limit.zone, stations=(phrase.text("PLACE"),))
