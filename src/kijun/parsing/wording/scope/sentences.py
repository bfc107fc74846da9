"""Joins the conditions of one sentence, such as 「AでB又はCが3日続く」, into a tree."""

from dataclasses import replace
from itertools import pairwise

from kijun.errors import NotUnderstood
from kijun.model.conditions import Qualitative, Threshold, is_floor, leaves
from kijun.parsing.wording.lowering import Covered, Scoped, Single, joined
from kijun.parsing.wording.outline import IMPLIED_AND, Connective, Join, Modifier, PlaceList, Sort
from kijun.parsing.wording.scope import questions as q
from kijun.parsing.wording.scope.covering import at_stations, without_duration
from kijun.parsing.wording.scope.parts import Operand, merged
from kijun.parsing.wording.scope.referee import Referee
from kijun.parsing.wording.scope.rules import Ruling
from kijun.parsing.wording.scope.siblings import check_siblings

WHAT_BUT_GOVERNS = (
    "Which conditions is ただし about? Put it in brackets after the one value that it qualifies."
)

_IMPLIED_OR = Connective(frozenset(["OR"]))
_STORM = Qualitative("台風や同程度の温帯低気圧により")


def join_sentence(operands: list[Operand], referee: Referee) -> Scoped:
    """The tree of a sentence's operands. Each connective is either written, or supplied by a rule."""
    if len(operands) == 1 and not operands[0].last.term.ends_choice:
        return operands[0].scoped
    for index, operand in enumerate(operands):
        if index and "STORM" in operand.connective.words:
            # An emergency warning's 「(how strong)の台風や同程度の温帯低気圧により(what it causes)」.
            effect = [replace(operand, connective=Connective()), *operands[index + 1 :]]
            strength = join_sentence(operands[:index], referee)
            return joined(Join.AND, [strength, Single(_STORM), join_sentence(effect, referee)])
    operands = _with_ranges(operands, referee)
    if any(each.last.term.ends_choice for each in operands):
        return _choice(operands, referee)
    if any("BUT" in each.connective.words for each in operands[1:]):
        raise NotUnderstood(WHAT_BUT_GOVERNS)
    gaps = [index for index, each in enumerate(operands) if index and each.connective.join is Join.UNSAID]
    if starts := [index for index in gaps if referee.ask(q.NewCase(referee.row, operands, index))]:
        cases = [merged(join_sentence(case, referee), case) for case in q.split(operands, starts)]
        return _join(Join.OR, cases, referee)
    filled = [
        _filled(operands, index, referee) if index in gaps else each for index, each in enumerate(operands)
    ]
    return _group(filled, referee)


def _join(join: Join, operands: list[Operand], referee: Referee) -> Scoped:
    check_siblings(referee, "and" if join is Join.AND else "or", operands)
    return joined(join, (each.scoped for each in operands))


def _with_ranges(operands: list[Operand], referee: Referee) -> list[Operand]:
    """Makes one operand of 「-2℃以上2℃以下」. A duration after it is for both ends."""
    found = operands[:1]
    for high in operands[1:]:
        low = found[-1]
        if not _is_range(low, high):
            found.append(high)
            continue
        duration = high.last.term.duration
        if duration and high.limits[0].exceptions:
            raise NotUnderstood(q.which_must_last(high.last, low.last))
        both = _join(Join.AND, [low, replace(high, scoped=without_duration(high.scoped))], referee)
        found[-1] = merged(Covered(duration, both) if duration else both, [low, high])
    return found


def _is_range(low: Operand, high: Operand) -> bool:
    one, other = low.condition, high.condition
    return (
        isinstance(one, Threshold)
        and isinstance(other, Threshold)
        and is_floor(one) != is_floor(other)
        and high.last.is_bare_value
        and high.connective.words <= {"COMMA"}
        and not (high.last.modifiers or low.last.term.is_closed or one.persistence)
    )


def _choice(operands: list[Operand], referee: Referee) -> Scoped:
    """Joins 「A、B、Cのいずれか」, where that is the whole sentence."""
    is_list = all(each.connective.words and each.connective.words <= {"COMMA", "OR"} for each in operands[1:])
    are_simple = not any(each.is_premise or each.last.lasts for each in operands)
    ends_early = any(each.last.term.ends_choice or each.last.term.is_closed for each in operands[:-1])
    if len(operands) < 2 or not (is_list and are_simple) or ends_early:
        raise NotUnderstood("Which conditions does いずれか choose from? Write 次のいずれか and number them.")
    return _join(Join.OR, operands, referee)


def _filled(operands: list[Operand], index: int, referee: Referee) -> Operand:
    """The operand at `index`, with the かつ or 又は before it that JMA left out."""
    operand = operands[index]
    if "DOT" in operand.connective.words and "DOT" in operands[0].connective.words:
        has_and = any(each.connective.join is Join.AND for each in operands[1:])
        if has_and or not referee.row.is_accretion:
            raise NotUnderstood("Must one or all of the bulleted items hold? Join them with かつ or 又は.")
    ruling = referee.settle(q.SideBySide(referee.row, operands, index))
    return replace(operand, connective=IMPLIED_AND if ruling is Ruling.ALL else _IMPLIED_OR)


def _group(operands: list[Operand], referee: Referee) -> Scoped:
    """Joins operands whose connectives are all known."""
    if len(operands) == 1:
        return operands[0].scoped
    ors = [index for index in range(1, len(operands)) if operands[index].connective.join is Join.OR]
    ands = [index for index in range(1, len(operands)) if index not in ors]
    if not ors:
        return _join(Join.AND, _with_durations(_with_shared_station(operands, referee), referee), referee)
    if not ands:
        return _alternatives([[each] for each in operands], referee)
    precedence = q.Precedence(referee.row, operands, ands, ors)
    if referee.settle(precedence) is Ruling.ANY:
        return _alternatives(precedence.cases, referee)
    return _group([merged(_group(part, referee), part) for part in q.split(operands, ands)], referee)


def _has_duration(operand: Operand) -> bool:
    return any(node.persistence for node in (operand.condition, *leaves(operand.condition)))


def _alternatives(cases: list[list[Operand]], referee: Referee) -> Scoped:
    operands = [merged(_group(case, referee), case) for case in cases]
    for operand, (earlier, later) in zip(operands, pairwise(cases), strict=False):
        if later[-1].condition.persistence and not _has_duration(operand):
            referee.settle(q.DurationOverOr(referee.row, earlier, later))
    return _join(Join.OR, operands, referee)


def _with_durations(operands: list[Operand], referee: Referee) -> list[Operand]:
    """Operands that must all hold, with a duration on each one that a later duration may reach."""
    found = list(operands)
    lasting: Operand | None = None
    for index, operand in reversed(list(enumerate(operands))):
        if operand.condition.persistence:
            lasting = operand
        elif _has_duration(operand):
            # Only some of its alternatives last, so there is no one duration to pass back.
            lasting = None
            for earlier in operands[:index]:
                if earlier.limits and not earlier.is_premise:
                    raise NotUnderstood(q.which_must_last(operand.last, earlier.last))
        elif lasting and lasting.condition.persistence and not operand.is_judgement:
            duration = lasting.condition.persistence
            if referee.settle(q.DurationOverAnd(referee.row, operand, lasting, duration)) is Ruling.MAY_COVER:
                uncertain = Modifier(Sort.DURATION, replace(duration, uncertain=True), lasting.last.term.span)
                found[index] = replace(operand, scoped=Covered(uncertain, operand.scoped))
    return found


def _with_shared_station(operands: list[Operand], referee: Referee) -> list[Operand]:
    """Operands that must all hold, with the station of one humidity given to the other, if a rule says so."""
    humid = [each for each in operands if each.quantities & {"min-humidity", "effective-humidity"}]
    limits = [limit for each in humid for limit in each.limits]
    if len(humid) != 2 or len(limits) != 2 or all(limit.stations for limit in limits):
        return operands
    if not referee.ask(q.StationOfHumidities(referee.row, *humid)):
        return operands
    stations = Modifier(
        Sort.STATION, PlaceList(limits[0].stations or limits[1].stations), humid[0].first.term.span
    )
    return [
        replace(each, scoped=at_stations(each.scoped, stations)) if each in humid else each
        for each in operands
    ]
