"""Turns one parse of a cell into a condition."""

import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    Comparator,
    Condition,
    Qualitative,
    Season,
    Threshold,
    thresholds,
)
from kijun.parsing.wording import amounts, references, times
from kijun.parsing.wording.chains import Join, Link, Term, check_snow, combine, is_premise, share_snow
from kijun.parsing.wording.measures import Measures, basis_subject
from kijun.parsing.wording.notes import Notes
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.spelling import Spelling
from kijun.parsing.wording.syntax import Phrase, concept, known_words
from kijun.parsing.wording.trees import all_of, any_of


def meaning(cell: Phrase, spelling: Spelling, row: Row, footnotes: Mapping[str, str]) -> Condition:
    notes = Notes(cell, spelling, footnotes, row)
    condition = _Reader(row, notes).cell(cell)
    notes.check_all_used()
    check_snow(condition, row)
    basis = basis_subject(row.basis)
    found = {limit.quantity for limit in thresholds(condition)}
    if (
        found
        and row.basis
        and not found & {*references.basis_quantities(row.basis), basis and basis.quantity}
    ):
        raise NotUnderstood(f"the cell has no value of its row's heading 「{row.basis}」")
    return condition


def _clause(text: str) -> Qualitative:
    """A clause under its preferred spelling, if the ontology has one."""
    named = known_words()["CLAUSE"].get(text.replace("、", ""))
    return Qualitative(named.label["ja"] if named else text)


def _during(condition: Condition, seasons: tuple[Season, ...]) -> Condition:
    if seasons and condition.seasons:
        raise NotUnderstood("one condition has two lists of seasons")
    return replace(condition, seasons=seasons or condition.seasons)


def _remarked(condition: Condition, remark: str) -> Condition:
    return (
        replace(condition, remark="、".join(filter(None, (condition.remark, remark))))
        if remark
        else condition
    )


def _link(phrase: Phrase | None) -> Link:
    if not phrase:
        return Link()
    types, words = {word.type for word in phrase.words()}, "".join(word.text for word in phrase.words())
    says_and = types & {"BOTH", "AND", "DE", "HAS"}
    if (says_and and types & {"OR", "KA"}) or "BUT" in types:
        raise NotUnderstood(f"it is unclear how 「{words}」 joins the conditions")
    join = Join.AND if says_and else Join.OR if types & {"OR", "KA"} else Join.NONE
    return Link(join, 2 if "STOP" in types else int("COMMA" in types), frozenset(types))


def _check_bullets(links: list[Link]) -> None:
    """Bullets with a value each are parts of one case. One with かつ or で in it may be a whole case."""
    bullets = any(link.join is Join.NONE and "DOT" in link.words for link in links)
    if bullets and any(link.join is Join.AND for link in links):
        raise NotUnderstood("it is unclear whether one or all of the bulleted items must hold")


class _Reader:
    """Each method reads the rule of its name. `seasons` are those that the phrase lies within."""

    def __init__(self, row: Row, notes: Notes) -> None:
        self._row = row
        self._measures = Measures(row, notes)

    def cell(self, phrase: Phrase) -> Condition:
        body = phrase.phrases()[0]
        if body.type == "rivers":
            return references.rivers(body, self._row)
        if body.type == "frosts":
            return self._frosts(body.phrases()[0])
        condition = self._body(body, ())
        for period in phrase.phrases("period"):
            if body.type != "statement":
                raise NotUnderstood("it is unclear which conditions the closing season is for")
            condition = _during(condition, times.seasons(period.phrases("seasons")[0]))
        for remark in phrase.phrases("remark"):
            condition = _remarked(condition, remark.text("REMARK"))
        return condition

    def _frosts(self, seasons: Phrase) -> Condition:
        """「4月以降の晩霜」 alone names the frost itself. 「晩霜期」 alone has lost its value."""
        names = [season.text("SEASON") if season.phrases() else "" for season in seasons.phrases()]
        if self._row.phenomenon != "frost" or not names or not all(name.endswith("霜") for name in names):
            raise NotUnderstood("a season has no condition")
        return _during(_clause("霜"), times.seasons(seasons))

    def _body(self, phrase: Phrase, seasons: tuple[Season, ...]) -> Condition:
        match phrase.type:
            case "listing" | "choice":
                return self._listing(phrase, seasons)
            case "seasonal":
                if (opening := phrase.phrase("statement")) and opening.last.type != "WHEN":
                    raise NotUnderstood("it is unclear whether the first condition has a season")
                return share_snow([self._body(part, seasons) for part in phrase.phrases()], self._row)
            case "in_season":
                names, body = phrase.phrases()
                own = times.seasons(names)
                return _during(self._body(body, own or seasons), own)
            case "storm":
                strength, effect = (self._chain(part, seasons) for part in phrase.phrases())
                return all_of([strength, _clause(phrase.text("STORM").removeprefix("の")), effect])
            case "statement":
                body = phrase.phrases()[0]
                condition = self._body(body, seasons)
                if phrase.text("DOT") and isinstance(condition, AllOf):
                    _check_bullets([_link(link) for link in body.phrases("link")])
                return _remarked(condition, phrase.text("LABEL"))
        return self._chain(phrase, seasons)

    def _listing(self, phrase: Phrase, seasons: tuple[Season, ...]) -> Condition:
        items = phrase.phrases()
        for expected, item in enumerate(items, 1):
            numeral = item.words()[0].text
            if unicodedata.normalize("NFKC", numeral).strip("().") != str(expected):
                raise NotUnderstood(f"「{numeral}」 is neither a value nor item {expected} of a list")
        return any_of(self._body(item.phrases()[0], seasons) for item in items)

    def _chain(self, phrase: Phrase, seasons: tuple[Season, ...]) -> Condition:
        terms: list[Term] = []
        link = None
        for part in phrase.phrases():
            if part.type == "link":
                link = part
            elif part.type == "lying":
                if concept(part.words("QUANTITY")[0]).notation != "snow-depth":
                    raise NotUnderstood(f"「{part.text('QUANTITY')}」 has no value")
                terms.append(Term(_clause("積雪がある"), is_premise=True))
                link = part
            else:
                term = self._term(part, terms[-1] if terms else None, seasons)
                terms.append(replace(term, link=self._link(link, part)))
                link = None
        return combine(terms, self._row)

    def _link(self, phrase: Phrase | None, term: Phrase) -> Link:
        link = _link(phrase)
        if not any(clause.text("OPEN") for clause in term.phrases("clause")):
            return link
        # Only of 「(雪を伴う)」 is it clear that the brackets add a condition, and do not give an example.
        if self._row.phenomenon != "snowstorm" or link.join is not Join.NONE:
            raise NotUnderstood("it is unclear what the words in brackets add")
        return replace(link, join=Join.AND)

    def _term(self, phrase: Phrase, before: Term | None, seasons: tuple[Season, ...]) -> Term:
        if phrase.type == "choice":
            return Term(self._listing(phrase, seasons))
        core = phrase.phrases()[0]
        term = self._measures.read(core, before, seasons) if core.type == "measure" else self._leaf(core)
        condition = term.condition
        if lasting := phrase.phrase("persistence"):
            persistence = times.persistence(lasting)
            condition = replace(condition, persistence=persistence)
            if isinstance(condition, Threshold):
                exceptions = tuple(replace(other, persistence=persistence) for other in condition.exceptions)
                condition = replace(condition, exceptions=exceptions)
        if lead := phrase.phrase("lead_time"):
            if not isinstance(condition, AnnexReference):
                raise NotUnderstood("a lead time follows something other than an annex's value")
            condition = replace(condition, lead_time=times.lead_time(lead))
        return replace(
            term, condition=condition, closed=bool(phrase.text("WHEN")), is_premise=is_premise(condition)
        )

    def _leaf(self, phrase: Phrase) -> Term:
        match phrase.type:
            case "annex":
                return Term(references.annex(phrase, self._row))
            case "while_kinds":
                return Term(references.while_kinds(phrase))
            case "return_period":
                years, _, times_in = phrase.text("RETURN_PERIOD").partition("年")
                if (
                    amounts.count(times_in) != 1
                    or concept(phrase.words("QUANTITY")[0]).notation != "snow-depth"
                ):
                    raise NotUnderstood(f"「{phrase.text('RETURN_PERIOD')}」 is known only of snow depth")
                value = Decimal(amounts.count(years))
                return Term(Threshold("snow-depth-return-period", Comparator.AT_LEAST, value))
        site = phrase.phrase("site")
        if site and not site.text("ZONE"):
            raise NotUnderstood("a station is named for a clause that has no value")
        if site and site.text("OPEN"):
            raise NotUnderstood(f"「({site.text('ZONE')})」 may belong to the words before it or after it")
        zone = site.text("ZONE") if site else ""
        clause = _clause(phrase.text("CLAUSE", "DAMAGE", "WEIGHING"))
        return Term(replace(clause, zone=zone), zone=zone, leads=bool(site and not site.text("OF")))
