"""The table of scope rules. Where none of them answers a question, the cell is not read.

Each rule is a function that says whether it applies to a question (questions.py), under a decorator that
gives its ruling and its witness. The first paragraph of its docstring states the rule for a reader. Of the
rules for one question, the first that applies wins.

A witness is a cell that is read by the rule, and is refused or read differently without it. The tests prove
that of each one. Prefer a real witness: a rule that has only a synthetic one rests on a model's judgement of
Japanese, and on no table of JMA's.
"""

import inspect
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from itertools import pairwise
from typing import Any, NamedTuple, get_args

from kijun import vocabulary
from kijun.model.conditions import KindReference, Threshold, Unread, is_floor, leaves
from kijun.parsing.wording.outline import IMPLIED_AND, PLACES, Join, SetCondition, Sort, Statement
from kijun.parsing.wording.quantities import is_judgement, is_premise, quantities, unit
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope import questions as q
from kijun.parsing.wording.scope.parts import Operand, is_one_clause, topics


class Ruling(Enum):
    """What a rule decides."""

    COVERS = auto()  # The words in question are for the sibling too.
    STOPS = auto()  # They are not.
    MAY_COVER = auto()  # The wording leaves it open, and the condition says so.
    ALL = auto()  # The parts must all hold.
    ANY = auto()  # The parts are alternatives.


class WitnessOrigin(StrEnum):
    """Where a witness comes from."""

    TABLE = "table"  # One of the five tables of JMA's that are bundled with Kijun.
    QUOTED = "quoted"  # A public page that presents the words as JMA's own.
    SYNTHETIC = "synthetic"  # A paraphrase, or a cell that a model recalled or made up.


class Witness(NamedTuple):
    """A cell, with its row's name and the text of its footnote *1. A synthetic one's numbers mean nothing."""

    origin: WitnessOrigin
    row: str
    text: str
    footnote: str = ""

    @property
    def is_real(self) -> bool:
        return self.origin is not WitnessOrigin.SYNTHETIC


@dataclass(frozen=True, eq=False)
class ScopeRule:
    """One rule. `summary` states it in a sentence or two, and `applies` is its logic."""

    name: str
    summary: str
    ruling: Ruling
    witness: Witness
    applies: Callable[[Any], bool]


TABLE, QUOTED, SYNTHETIC = WitnessOrigin

# The real witnesses. tests/parsing/wording/published.tsv says where the quoted ones are from.
_EMERGENCY_SNOW = Witness(
    TABLE,
    "大雪",
    "府県程度の広がりをもって50年に一度の積雪深となり、かつ、"
    "その後も警報級の降雪が丸一日程度以上続くと予想される場合",
)
_ETAJIMA_ACCRETION = Witness(TABLE, "着雪", "24時間降雪の深さ:平地10cm以上 山地30cm以上\n気温:0℃~3℃")
_ETAJIMA_AVALANCHE = Witness(
    TABLE,
    "なだれ",
    "①降雪の深さ40cm以上\n②積雪の深さ50cm以上あり最高気温10℃以上 *1",
    "気温は広島地方気象台、呉特別地域気象観測所、福山特別地域気象観測所の値。",
)
_FUJISATO_AVALANCHE = Witness(
    TABLE, "なだれ", "①山沿いで24時間降雪の深さ40cm以上 ②積雪が50cm以上で、日平均気温5℃以上の日が継続"
)
_FUJISATO_COLD = Witness(
    TABLE,
    "低温",
    "夏期:最高・最低・平均気温のいずれかが平年より4~5℃以上低い日が数日以上続くとき "
    "冬期:①最低気温-7℃以下 ②最低気温-5℃以下が数日続くとき *1",
    "冬期の気温は秋田地方気象台の値。",
)
_FUJISATO_DRY_AIR = Witness(TABLE, "乾燥", "①最小湿度 40% 実効湿度 65% ②実効湿度 70% 風速 10m/s以上")
_FUJISATO_SNOWSTORM = Witness(TABLE, "暴風雪", "18m/s 雪を伴う")
_HIROGAWA_AVALANCHE = Witness(
    TABLE, "なだれ", "積雪の深さ50cm以上あり高野山(アメダス)の最高気温10℃以上又はかなりの降雨"
)
_OHDA_COLD = Witness(TABLE, "低温", "最低気温-4℃以下 *1", "気温は浜田特別地域気象観測所の値。")
_QUOTED_ACCRETION = Witness(
    QUOTED,
    "着雪",
    "・著しい着氷が予想される場合\n・気温0℃付近で、並以上の雪が数時間以上降り続くと予想される場合",
)
_QUOTED_AVALANCHE = Witness(
    QUOTED,
    "なだれ",
    "①積雪の深さ20cm以上あり降雪の深さ30cm以上\n"
    "②積雪の深さ50cm以上あり最高気温10℃以上またはかなりの降雨\n※気温は大阪管区気象台の値",
)
_QUOTED_COLD = Witness(
    QUOTED,
    "低温",
    "夏期:平年より5℃以上低い日が3日以上続いた後、さらに2日以上続くとき\n冬期:-7℃以下。多摩西部 -9℃以下",
)

RULES: list[ScopeRule] = []
RULES_BY_QUESTION: dict[type[q.Question], list[ScopeRule]] = defaultdict(list)


def _rule(ruling: Ruling, witness: Witness) -> Callable[[Callable[[Any], bool]], ScopeRule]:
    """Enters a function in the table, for each question that its parameter's annotation names."""

    def enter(applies: Callable[[Any], bool]) -> ScopeRule:
        summary = " ".join((inspect.getdoc(applies) or "").partition("\n\n")[0].split())
        rule = ScopeRule(applies.__name__.replace("_", "-"), summary, ruling, witness, applies)
        RULES.append(rule)
        asked = applies.__annotations__["doubt"]
        for question in get_args(asked) or [asked]:
            RULES_BY_QUESTION[question].append(rule)
        return rule

    return enter


# ---- Headings and labels


@_rule(
    Ruling.COVERS, Witness(SYNTHETIC, "霜", "最低気温が3℃以下になると予想される場合(4月1日から5月31日まで)")
)
def label_covers_its_run(doubt: q.LabelsAsHeadings) -> bool:
    """A season or zone in brackets covers the words since the last such brackets, if they have no 又は.

    The runs must be equally long. A lone zone is for one statement only.
    """
    sort, runs = doubt.labels[0].sort, doubt.runs
    lengths = {len(run) for run in runs}
    statements = [each for run in (*runs, doubt.rest) for each in run]
    return (
        all(label.sort is sort for label in doubt.labels)
        and all(runs)
        and not any(each.has_heading or each.has_prefix(sort) for each in statements)
        and not any(each.connective.join is Join.OR for run in runs for each in run[1:])
        and (lengths == {1} or (len(lengths) == 1 and (sort is Sort.SEASON or len(runs) > 1)))
        and (not doubt.rest or _may_complete_every_run(doubt.row, doubt.rest))
    )


def _may_complete_every_run(row: CellRow, rest: list[Statement]) -> bool:
    if row.is_accretion:
        return is_one_clause(rest) or all(each.subjects for each in rest)
    return row.phenomenon == "snowstorm" and is_one_clause(rest)


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "低温", "沿岸部で最低気温-7℃以下、又は-4℃以下が3日続く"))
def heading_covers_bare_alternative(doubt: q.HeadingOverAlternative) -> bool:
    """An alternative that leaves out its quantity is under the heading of the value that names it."""
    return doubt.alternative.is_bare_value


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "融雪", "積雪地域で日平均気温9℃以上又は日降水量45mm以上"))
def heading_covers_what_its_premise_does(doubt: q.HeadingOverAlternative) -> bool:
    """A heading covers alternatives that share a premise under it, or if it is a premise itself
    (積雪地域).
    """
    heading, (first, second, *_) = doubt.last.heading, doubt.last.sentence
    return (
        (isinstance(first.term.assertion, SetCondition) and first.term.assertion.introduces)
        or (doubt.row.phenomenon == "avalanche" and second.connective.join is Join.AND)
        or (heading.sort is Sort.ZONE and heading.value.names == ("積雪地域",))
    )


@_rule(
    Ruling.COVERS, Witness(SYNTHETIC, "低温", "夏期:最高気温15℃以下 冬期:最低気温-4℃以下 又は 平均気温0℃以下")
)
def title_covers_its_line(doubt: q.HeadingOverAlternative) -> bool:
    """A heading that is a title, or any in a row of one quantity, covers the alternatives on its line."""
    heading, connective = doubt.last.heading, doubt.alternative.connective
    is_title = not heading.is_in_sentence and (heading.has_colon or not connective.pause)
    is_on_line = _is_weather(doubt.row, doubt.alternative) and not connective.starts_line
    return is_on_line and (is_title or doubt.row.has_one_quantity)


def _is_weather(row: CellRow, statement: Statement) -> bool:
    """Whether a statement is a value or a clause such as かなりの降雨, unlike harm that may close
    the cell.
    """
    is_listed = statement.clause is not None and statement.clause.source == "CLAUSE"
    return statement.value is not None or (row.phenomenon == "avalanche" and is_listed)


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "低温", "山沿い 12月~2月 最低気温-10℃以下、3月 最低気温-7℃以下"))
def zone_covers_its_dated_line(doubt: q.PlaceOverSeasons) -> bool:
    """A zone that is the title of a line covers the line's dated values, if they are of one quantity."""
    heading, statements = doubt.last
    first = statements[0]

    def is_dated_value(each: Statement) -> bool:
        is_dated = each.heading and each.heading.sort is Sort.SEASON and not each.heading.value.has_name
        subjects = {subject.span.text for subject in (*first.subjects, *each.subjects)}
        return bool(is_dated) and len(subjects) < 2 and (each is first or not each.connective.starts_line)

    return heading.sort is Sort.ZONE and not heading.is_in_sentence and all(map(is_dated_value, statements))


@_rule(
    Ruling.ALL, Witness(SYNTHETIC, "着雪", "次の条件をすべて満たす場合 ①3時間降雪の深さ6cm以上 ②気温0℃~2℃")
)
def all_items_must_hold(doubt: q.AllItems) -> bool:
    """すべて before a list of simple items asks for them all."""
    statements = [each for section in doubt.sections for each in section.statements]
    return not (
        any(each.lasts or each.has_heading or each.connective.join is Join.OR for each in statements)
        or any(section.heading.value.announces == "all" for section in doubt.sections[1:])
        or any(isinstance(item.condition, Unread) for item in doubt.items)
    )


@_rule(
    Ruling.ANY,
    Witness(SYNTHETIC, "霜", "神戸地方気象台で最低気温4℃以下 姫路特別地域気象観測所で最低気温2℃以下"),
)
def station_sections_are_alternatives(doubt: q.StationSections) -> bool:
    """Stations that have values of the same quantities, or that 又は joins, are alternatives."""
    return doubt.one.quantities == doubt.other.quantities or doubt.other.connective.join is Join.OR


@_rule(
    Ruling.ANY,
    Witness(SYNTHETIC, "低温", "低温のため農作物に著しい被害が予想される場合 冬期:最低気温-9℃以下"),
)
def judgement_stands_beside_seasons(doubt: q.ListInSentence) -> bool:
    """A judgement that is a whole sentence is an alternative to the seasons after it."""
    first, *others = doubt.before
    is_whole = not others and first.is_judgement and first.last.term.is_closed
    return is_whole and doubt.heading.sort is Sort.SEASON and doubt.listed.connective.join is not Join.AND


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "着雪", "大雪注意報の条件下で山沿いで気温0℃以上"))
def one_value_sections_are_one_condition(doubt: q.ListInSentence) -> bool:
    """Sections with one value each are together one condition of the sentence around them.

    They must follow 又は, or else be places with values of one quantity that the sentence has not yet named.
    """
    listed = doubt.listed
    is_new = len(listed.quantities) == 1 and not any(
        each.quantities & listed.quantities for each in doubt.before
    )
    return all(each.heading for each in listed.statements) and (
        listed.connective.join is Join.OR or (is_new and doubt.heading.sort in PLACES)
    )


@_rule(
    Ruling.STOPS, Witness(SYNTHETIC, "着雪", "気温-1℃~2℃の条件下で12時間降雪の深さ 平地15cm以上 山地25cm以上")
)
def places_of_one_subject_are_one_condition(doubt: q.ListAfterSubject) -> bool:
    """A subject with a value for each place is one condition of the sentence around it."""
    return not any(each.connective.join is Join.OR and not each.heading for each in doubt.statements[1:])


# ---- What follows the last section of a list


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "風雪", "4~9月 12m/s\n10~3月 15m/s 雪を伴う"))
def snow_is_for_every_wind(doubt: q.ListTail) -> bool:
    """Wind alone is no snowstorm. So in 風雪, a clause that only the last section has is for
    every section.
    """
    has_own_clause = any(each.clause for section in doubt.earlier for each in section.statements)
    return (
        doubt.row.phenomenon == "snowstorm"
        and bool(doubt.earlier)
        and is_one_clause(doubt.tail)
        and not has_own_clause
        and doubt.tail[0].connective.join is not Join.OR
    )


@_rule(Ruling.COVERS, _ETAJIMA_ACCRETION)
def tail_completes_every_section(doubt: q.ListTail) -> bool:
    """Snowfall alone is no accretion, and one humidity no dryness. What completes them is for every place."""
    tail = doubt.tail
    is_other_humidity = (
        doubt.row.phenomenon == "dry-air"
        and tail[0].connective.starts_line
        and all(map(_names_humidity, tail))
    )
    return (
        (doubt.row.is_accretion or is_other_humidity)
        and doubt.has_subject
        and all(len(section.closing_run) == 1 for section in doubt.earlier)
        and not tail[0].is_bare_value
        and not any(each.connective.join is Join.OR for each in tail)
    )


def _names_humidity(statement: Statement) -> bool:
    named = (each.quantity for subject in statement.subjects for each in subject.value.alternatives)
    return any(quantity.endswith("humidity") for quantity in named)


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "低温", "夏期:最高気温15℃以下 冬期:-7℃以下又は-5℃以下が数日続く"))
def bare_value_stays_in_its_section(doubt: q.ListTail | q.ExtraCondition) -> bool:
    """A further value that leaves out its quantity belongs with the value before it."""
    if isinstance(doubt, q.ExtraCondition):
        return doubt.extra.is_bare_value
    return all(each.is_bare_value for each in doubt.tail)


@_rule(
    Ruling.STOPS,
    Witness(SYNTHETIC, "大雪", "平地 12時間降雪の深さ28cm 山沿い 45cmあるいは6時間降雪の深さ30cm"),
)
def alternative_stays_in_its_place(doubt: q.ExtraCondition) -> bool:
    """In a row of one quantity, an alternative with no pause before it is the last place's own."""
    connective = doubt.extra.connective
    is_tight = connective.join is Join.OR and not connective.pause
    return doubt.last.heading.sort in PLACES and doubt.row.has_one_quantity and is_tight


@_rule(
    Ruling.STOPS, Witness(SYNTHETIC, "低温", "夏期:最高気温15℃以下 冬期:最低気温-4℃以下 又は 平均気温0℃以下")
)
def tied_condition_stays_in_its_season(doubt: q.ExtraCondition) -> bool:
    """A further condition is the last season's own if a connective ties it to that season's sentence.

    Not if a pause sets it off, or if the seasons may be one sentence with one ending.
    """
    (heading, statements), connective = doubt.last, doubt.extra.connective
    if heading.sort is not Sort.SEASON:
        return False
    may_end_all = doubt.is_parallel and (connective.starts_line or not heading.has_colon)
    is_set_off = connective.pause and connective.words & {"BOTH", "OR"} and doubt.extra is statements[1]
    return (
        _is_tied(doubt.extra)
        and _is_weather(doubt.row, doubt.extra)
        and not (may_end_all or is_set_off or statements[0].is_bare_value)
    )


@_rule(Ruling.STOPS, _ETAJIMA_AVALANCHE)
def condition_stays_in_its_item(doubt: q.ExtraCondition) -> bool:
    """A further condition is the last item's own if it is tied to it or on its line, unless it
    speaks of harm.
    """
    extra = doubt.extra
    is_harm = extra.clause is not None and extra.clause.source == "DAMAGE"
    is_in_item = _is_tied(extra) or not extra.connective.starts_line
    return doubt.last.heading.sort in (Sort.ITEM, Sort.CASE_NAME) and is_in_item and not is_harm


def _is_tied(statement: Statement) -> bool:
    """Whether a connective ties a statement to the one before. かつ at the start of a line may not."""
    connective = statement.connective
    return connective.join is not Join.UNSAID and not (connective.starts_line and "BOTH" in connective.words)


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "濃霧", "陸上で200m、海上で600mを下回る場合"))
def one_verb_compares_every_place(doubt: q.ClosingComparator) -> bool:
    """Places in one sentence with one subject share its verb, such as を下回る."""
    if len(doubt.sections) < 2 or any(len(section.statements) > 1 for section in doubt.sections):
        return False
    statements = [section.statements[0] for section in doubt.sections]
    *earlier, last = (each.value for each in statements)
    return (
        last is not None
        and last.comparator_governs
        and all(value is not None and value.comparator is None for value in earlier)
        and all(each.is_bare_value for each in statements[1:])
        and all(heading.sort in PLACES and heading.is_in_sentence for heading, _ in doubt.sections)
    )


@_rule(Ruling.STOPS, _FUJISATO_AVALANCHE)
def duration_stays_in_its_item(doubt: q.ClosingDuration) -> bool:
    """A duration is its own numbered item's, or that of a section's second value."""
    last = doubt.last
    is_of_second_value = len(last.closing_run) > 1 and last.statements[-1].is_bare_value
    return last.heading.sort is Sort.ITEM or is_of_second_value


@_rule(
    Ruling.STOPS,
    Witness(SYNTHETIC, "低温", "冬期:最低気温-14℃以下\n通年:平均気温が平年より6℃以上低い日が2日以上継続"),
)
def duration_stays_in_its_season(doubt: q.ClosingDuration) -> bool:
    """A duration is its own season's or case's, if that names its own quantity and starts a new sentence."""
    heading, (first, *_) = doubt.last
    runs_on = bool(first.connective.words) and doubt.is_parallel and not heading.has_colon
    return heading.sort in (Sort.SEASON, Sort.CASE_NAME) and not (first.is_bare_value or runs_on)


@_rule(
    Ruling.COVERS,
    Witness(
        SYNTHETIC,
        "低温",
        "最低気温が甲府地方気象台で16℃以下または河口湖特別地域気象観測所で12℃以下が2日以上続く場合",
    ),
)
def one_subject_has_one_duration(doubt: q.ClosingDuration) -> bool:
    """Where one subject has a value for each of some alternative places, a closing duration is
    for them all.
    """
    return (
        doubt.has_subject
        and len(doubt.open_ended) == len(doubt.earlier)
        and doubt.last.statements[0].connective.join is Join.OR
        and all(
            isinstance(each.condition, Threshold) and not each.condition.exceptions for each in doubt.items
        )
    )


# ---- Brackets, and values that leave something out


@_rule(Ruling.COVERS, _QUOTED_COLD)
def place_replaces_general_value(doubt: q.PlacesWithOwnValues) -> bool:
    """A place's value after a general one, or in brackets after it, replaces the general one in
    that place.
    """
    return all(
        each.value is not None and each.connective.words <= {"COMMA", "STOP", "DOT", "BUT"}
        for each in doubt.statements
    )


@_rule(
    Ruling.ALL,
    Witness(
        SYNTHETIC, "低温", "最低気温が-8℃以下のとき(ただし前日の最高気温が-3℃以下、又は0℃以下が2日以上継続)"
    ),
)
def proviso_about_yesterday_must_hold(doubt: q.Proviso) -> bool:
    """ただし adds a condition if what follows it is about the day before."""
    named = doubt.aside.quantities
    is_of_yesterday = bool(named) and named <= vocabulary.previous_days().keys()
    return "BUT" in doubt.aside.connective.words and is_of_yesterday and not doubt.statement.lasts


@_rule(Ruling.COVERS, _ETAJIMA_ACCRETION)
def bare_value_has_the_nearest_subject(doubt: q.BareValue) -> bool:
    """A value with no subject is of the quantity just named, or of the only one that its list has named."""
    return [from_normal for _, from_normal in doubt.candidates] == [doubt.from_normal]


# ---- Conditions with neither かつ nor 又は between them


@_rule(Ruling.ANY, _QUOTED_ACCRETION)
def whole_sentences_are_alternatives(doubt: q.NewCase) -> bool:
    """Sentences that each end with 場合, with a bullet or a full stop between them, are alternatives."""
    are_closed = doubt.before.last.term.is_closed and doubt.operands[-1].last.term.is_closed
    return are_closed and bool(doubt.connective.words & {"DOT", "STOP"})


@_rule(
    Ruling.ANY,
    Witness(SYNTHETIC, "なだれ", "24時間降雪の深さ30cm以上\n積雪の深さ50cm以上で、日平均気温5℃以上"),
)
def line_about_lying_snow_starts_a_case(doubt: q.NewCase) -> bool:
    """In なだれ, a new line that starts with lying snow and adds a condition to it is a new alternative."""
    first, later = doubt.operands[0], doubt.operands[doubt.index + 1 :]
    if doubt.row.phenomenon != "avalanche" or not later or later[0].connective.join is not Join.AND:
        return False
    may_be_listed = doubt.connective.has_only_comma and "BOTH" in later[-1].connective.words
    return (
        doubt.connective.starts_line
        and doubt.after.is_premise
        and not (doubt.before.is_premise or may_be_listed)
        and (first.is_premise or first.quantities == {"snowfall"})
    )


@_rule(Ruling.ANY, Witness(SYNTHETIC, "強風", "14m/s(銚子地方気象台)、11m/s(千葉特別地域気象観測所)"))
def values_at_other_places_are_alternatives(doubt: q.SideBySide) -> bool:
    """Values of one quantity, each for a place of its own, are alternatives."""
    measured = [each for operand in doubt.operands for each in operand.measurements]
    places = [(zone, stations) for _, _, zone, stations in measured]
    return (
        all(operand.limits for operand in doubt.operands)
        and len({(quantity, window) for quantity, window, _, _ in measured}) == 1
        and all(zone or stations for zone, stations in places)
        and len(set(places)) == len(places)
    )


def _may_add(doubt: q.SideBySide) -> bool:
    """Whether the later condition could be a further part of the same case. The next four rules need that."""
    before, after = doubt.before, doubt.after
    named = {name for each in doubt.operands[: doubt.index] for name in each.quantities}
    # After a line that is a whole case of 乾燥, the next line may be another.
    may_be_next_case = (
        doubt.row.phenomenon == "dry-air" and doubt.connective.starts_line and len(named) > 1 and after.limits
    )
    return not (
        before.last.term.is_closed
        or doubt.connective.has_stop
        or any(each.connective.join is Join.OR for each in doubt.operands[1:])
        or named & after.quantities
        or before.is_judgement
        or after.is_judgement
        or (isinstance(before.condition, KindReference) and isinstance(after.condition, KindReference))
        or may_be_next_case
    )


@_rule(Ruling.ALL, _FUJISATO_SNOWSTORM)
def ingredients_must_all_hold(doubt: q.SideBySide) -> bool:
    """乾燥, 風雪, 着氷 and 着雪 each take several things at once. There, different quantities
    must all hold.
    """
    return (doubt.row.is_accretion or doubt.row.phenomenon in ("dry-air", "snowstorm")) and _may_add(doubt)


@_rule(
    Ruling.ALL,
    Witness(
        SYNTHETIC, "なだれ", "積雪50cm以上、最高気温15℃以上(甲府地方気象台)で、かつ24時間降水量が20mm以上"
    ),
)
def commas_before_katsu_mean_and(doubt: q.SideBySide) -> bool:
    """In 「A、B、かつC」 the first comma stands for かつ."""
    return (
        doubt.connective.has_only_comma and "BOTH" in doubt.operands[-1].connective.words and _may_add(doubt)
    )


@_rule(Ruling.ALL, Witness(SYNTHETIC, "霜", "最低気温4℃以下、風速2m/s以下のとき"))
def wind_alone_is_no_case(doubt: q.SideBySide) -> bool:
    """Wind alone is no cold, frost or thaw. So after a comma it adds to the one value before it."""
    return (
        doubt.row.phenomenon in ("low-temperature", "frost", "snow-melting")
        and len(doubt.operands) == 2
        and doubt.after.quantities == {"mean-wind-speed"}
        and doubt.connective.has_only_comma
        and _may_add(doubt)
    )


@_rule(Ruling.ALL, Witness(SYNTHETIC, "融雪", "積雪30cm以上、日平均気温5℃以上の状態が2日以上続く場合"))
def listed_values_are_one_lasting_state(doubt: q.SideBySide) -> bool:
    """In 「A、Bが続く」, values that are not all in one unit are together the state that lasts.

    Temperatures alone may be alternatives, and so may a fall of rain or snow.
    """
    operands = doubt.operands
    units = {unit(limit) for each in operands for limit in each.limits}
    is_list = all(
        each.connective.words == {"COMMA"} and not each.connective.starts_line for each in operands[1:]
    )
    has_fall = any(
        vocabulary.quantities()[name].sums_over_window for each in operands for name in each.quantities
    )
    return (
        doubt.connective.has_only_comma
        and operands[-1].last.lasts
        and not any(each.last.lasts for each in operands[:-1])
        and all(each.limits for each in operands)
        and (len(units) == len(operands) or (len(units) > 1 and is_list))
        and not has_fall
        and (doubt.row.phenomenon != "avalanche" or (operands[0].is_premise and is_list))
        and _may_add(doubt)
    )


# ---- かつ and 又は in one sentence


@_rule(Ruling.ANY, Witness(SYNTHETIC, "低温", "最低気温が-7℃以下、又は-4℃以下で平均風速5m/s以上のとき"))
def parallel_cases_are_alternatives(doubt: q.Precedence) -> bool:
    """又は binds last where each alternative starts again, from the same quantity or after a pause."""
    first, *others = doubt.cases
    # In 「AかつB、又はA'かつB'で、C」, C may be for both.
    if len(others[-1]) > len(first) > 1 and others[-1][-1].connective.pause:
        return False
    return all(_starts_alike(first[0], case[0]) or _starts_afresh(first, case) for case in others)


def _starts_alike(one: Operand, other: Operand) -> bool:
    same_sides = set(map(is_floor, one.limits)) == set(map(is_floor, other.limits))
    return bool(one.limits) and one.measurements == other.measurements and same_sides


def _starts_afresh(first: list[Operand], case: list[Operand]) -> bool:
    """Whether a later case follows a pause, and needs nothing of the first case."""
    opening = case[0]
    if not opening.connective.pause:
        return False
    if not first[0].is_premise and (opening.connective.has_stop or (opening.is_premise and len(case) > 1)):
        return True
    if len(first) < 2 or len(case) < 2:
        return False
    shares_quantity = any(one.measurements & other.measurements for one in first for other in case)
    # In 「Pで、AかつB、又はA'かつB'」, P may be for both, unless the later case has its own.
    opening_may_cover = first[0].is_premise or first[1].connective.pause or len(first) > len(case)
    has_own_opening = any(each.measurements == first[0].measurements for each in case)
    return shares_quantity and (has_own_opening or not opening_may_cover)


@_rule(Ruling.ALL, _HIROGAWA_AVALANCHE)
def premise_covers_alternatives(doubt: q.Precedence) -> bool:
    """Lying snow, or another warning's criteria, is for all the alternatives after it.

    Not if an alternative is set off from the rest, or could be a criterion without the premise.
    """
    premise, first, *others = doubt.operands
    is_bound = "HAS" in first.connective.words  # あり binds more firmly than で.

    def may_stand_alone(before: Operand, case: Operand) -> bool:
        connective = case.connective
        is_set_off = connective.starts_line or connective.pause > first.connective.pause
        return (
            case.is_premise
            or case.is_judgement
            or before.last.term.is_closed
            or connective.has_stop
            or (is_set_off and not is_bound and "KA" not in connective.words)
            or ("snowfall" in case.quantities and (connective.may_pause or not is_bound))
        )

    are_dependent = not any(may_stand_alone(*pair) for pair in pairwise([first, *others]))
    return doubt.ands == [1] and premise.is_premise and are_dependent


def _is_tight_choice(doubt: q.Precedence) -> bool:
    """Whether there are three conditions, and nothing parts the two alternatives among them."""
    before, after = doubt.operands[doubt.ors[0] - 1], doubt.operands[doubt.ors[0]]
    is_parted = after.connective.may_pause or before.last.term.is_closed or after.is_judgement
    return len(doubt.operands) == 3 and not is_parted


@_rule(
    Ruling.ALL,
    Witness(SYNTHETIC, "融雪", "積雪地域の日平均気温が9℃以上かつ日平均風速が5m/s以上か日降水量20mm以上"),
)
def ka_pairs_its_neighbours(doubt: q.Precedence) -> bool:
    """「AかつBかC」 is A and (B or C). In 融雪 so is 「AでBかC」 if A is warmth, which is what melts snow."""
    first, second, third, *_ = doubt.operands
    is_warmth = doubt.row.phenomenon == "snow-melting" and set(map(unit, first.limits)) == {"℃"}
    is_added = doubt.ands == [1] and ("BOTH" in second.connective.words or is_warmth)
    return _is_tight_choice(doubt) and is_added and "KA" in third.connective.words


@_rule(Ruling.ALL, Witness(SYNTHETIC, "乾燥", "実効湿度62%で、最小湿度32%又は風速9m/s以上"))
def comma_makes_and_bind_last(doubt: q.Precedence) -> bool:
    """「A又はB、かつC」 is (A or B) and C.

    Wind alone is no dryness, so in 乾燥 「湿度Aで、湿度B又は風速C」 is also A and (B or C).
    """
    tie, choice = doubt.operands[doubt.ands[0]].connective, doubt.operands[doubt.ors[0]]
    is_wind = (
        doubt.row.phenomenon == "dry-air" and doubt.ands == [1] and choice.quantities == {"mean-wind-speed"}
    )
    return _is_tight_choice(doubt) and tie.has_only_comma and ("BOTH" in tie.words or is_wind)


# ---- A duration or a station at the end of a sentence


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "低温", "冬期:最低気温が-12℃以下、又は-9℃以下が数日続くとき"))
def stricter_alternative_need_not_last(doubt: q.DurationOverOr) -> bool:
    """In 「-12℃以下、又は-9℃以下が続く」 the first value need not last. If it had to, it would
    add nothing.
    """
    earlier, later = doubt.earlier[-1], doubt.later[-1]
    one, other = earlier.condition, later.condition
    return (
        isinstance(one, Threshold)
        and isinstance(other, Threshold)
        and earlier.measurements == later.measurements
        and (one.value > other.value) == is_floor(other)
    )


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "低温", "最高気温0℃以下の場合。又は最低気温-5℃以下が3日続く場合"))
def duration_stays_in_its_case(doubt: q.DurationOverOr) -> bool:
    """A duration is its own alternative's if that is a new sentence, or has several conditions."""
    return doubt.later[0].connective.has_stop or len(doubt.later) > 1


@_rule(Ruling.STOPS, _EMERGENCY_SNOW)
def what_comes_later_lasts_alone(doubt: q.DurationOverAnd) -> bool:
    """The duration of what happens その後 is not that of what came before."""
    clause = doubt.lasting.last.clause
    return clause is not None and clause.comes_later


@_rule(Ruling.STOPS, _FUJISATO_AVALANCHE)
def premise_need_not_last(doubt: q.DurationOverAnd) -> bool:
    """A premise that is set off from a lasting condition need not last, unless they are called one state."""
    lasting = doubt.lasting
    return doubt.earlier.is_premise and not (lasting.last.term.is_state or lasting.connective == IMPLIED_AND)


@_rule(
    Ruling.STOPS,
    Witness(
        SYNTHETIC, "乾燥", "①最小湿度40%、実効湿度65%、風速7m/s以上が2時間継続 ②最小湿度35%、実効湿度60%"
    ),
)
def duration_stops_where_it_cannot_apply(doubt: q.DurationOverAnd) -> bool:
    """A duration does not reach into a sentence that 場合 has closed, nor hours to a value of the
    whole day.
    """
    named = doubt.earlier.quantities
    is_daily = bool(named) and all(vocabulary.quantities()[name].daily for name in named)
    is_in_hours = bool(doubt.duration.hours) or doubt.duration.vague_word == "数時間"
    return doubt.earlier.last.term.is_closed or (is_daily and is_in_hours)


@_rule(Ruling.MAY_COVER, _QUOTED_ACCRETION)
def duration_may_reach_back(doubt: q.DurationOverAnd) -> bool:
    """Any other condition that must hold with a lasting one may have to last too, and the tree says so."""
    return not any(limit.exceptions for limit in doubt.earlier.limits)


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "乾燥", "最小湿度25%で実効湿度50%(甲府地方気象台)"))
def one_station_measures_both_humidities(doubt: q.StationOfHumidities) -> bool:
    """A station that is named before both humidities, or after both, measures both."""
    return any(
        each.sort is Sort.STATION for each in (*doubt.one.first.prefixes, *doubt.other.last.term.labels)
    )


# ---- What one sibling has and another lacks


@_rule(
    Ruling.STOPS,
    Witness(
        SYNTHETIC, "なだれ", "積雪の深さ50cm以上あり次のいずれか 1 降雪の深さ30cm以上 2 24時間雨量15mm以上"
    ),
)
def window_does_not_reach_back(doubt: q.WindowReach) -> bool:
    """In a row of prose, the hours of one value are not for an earlier value."""
    return not (doubt.pair.is_forward or doubt.row.has_one_quantity)


@_rule(
    Ruling.STOPS,
    Witness(
        SYNTHETIC, "低温", "最低気温が-8℃以下のとき(ただし前日の最高気温が-3℃以下、又は0℃以下が2日以上継続)"
    ),
)
def day_before_does_not_reach_back(doubt: q.DayBeforeReach) -> bool:
    """前日の is not for an earlier value."""
    return not doubt.pair.is_forward


def _is_own_clause(doubt: q.DayBeforeReach) -> bool:
    """Whether the other value is added after a pause, with a subject of its own."""
    first, *more = doubt.pair.other.statements
    return doubt.pair.relation == "and" and bool(first.connective.pause and first.subjects) and not more


@_rule(
    Ruling.STOPS,
    Witness(SYNTHETIC, "融雪", "前日の最高気温が12℃以上で、日降水量が20mm以上になると予想される場合"),
)
def forecast_is_not_of_yesterday(doubt: q.DayBeforeReach) -> bool:
    """A value that is forecast, in a clause of its own, is not the previous day's."""
    return _is_own_clause(doubt) and doubt.pair.other.first.term.is_forecast


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "霜", "前日の最高気温14℃以下で、最低気温4℃以下"))
def cold_is_of_today(doubt: q.DayBeforeReach) -> bool:
    """低温 and 霜 warn of cold to come. So a minimum in a clause of its own is today's.

    That holds only if no other value can be today's, which whole_cell.py checks.
    """
    return _is_own_clause(doubt) and doubt.row.is_cold and doubt.pair.other.quantities == {"min-temperature"}


@_rule(Ruling.STOPS, _HIROGAWA_AVALANCHE)
def prefix_does_not_reach_back(doubt: q.PrefixReach) -> bool:
    """A season or place is not for an earlier section or requirement, nor for an earlier value in
    another unit.
    """
    pair = doubt.pair
    is_alike = any(unit(own) == unit(theirs) for own, theirs in pair.limits if not theirs.stations)
    return not pair.is_forward and (pair.one.heading is not None or pair.relation == "and" or not is_alike)


@_rule(Ruling.STOPS, _ETAJIMA_ACCRETION)
def one_requirement_limits_them_all(doubt: q.PrefixReach) -> bool:
    """Conditions that must all hold do so only in the zone and season of each. So its reach
    changes nothing.
    """
    return doubt.sort is not Sort.STATION and doubt.pair.relation == "and"


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "強風", "陸上 4~9月 12m/s 10~3月 15m/s 海上 15m/s"))
def inner_headings_end_with_their_section(doubt: q.PrefixReach) -> bool:
    """Dates or zones that split one section are not for the next. Nor is a season in brackets
    under a zone.
    """
    one, prefixes = doubt.pair.one, doubt.prefixes
    # In prose, named seasons may be the outer headings, with the sections inside them.
    may_be_outer = doubt.sort is Sort.SEASON and any(each.value.has_name for each in prefixes)
    is_split = len(prefixes) > 1 and (doubt.row.has_one_quantity or not may_be_outer)
    is_aside = one.is_under(Sort.ZONE) and doubt.sort is Sort.SEASON and prefixes[0].in_brackets
    return one.heading is not None and doubt.sort is not Sort.STATION and (is_split or is_aside)


@_rule(Ruling.STOPS, _FUJISATO_AVALANCHE)
def place_stays_in_its_item(doubt: q.PrefixReach) -> bool:
    """A place in one item's sentence is not for an item that has other quantities and a premise
    of its own.
    """
    pair, is_station = doubt.pair, doubt.sort is Sort.STATION
    placed = pair.one.limits if is_station else pair.one.limits[:1]
    is_alike = any(
        own.quantity == theirs.quantity and not theirs.stations
        for own in placed
        for theirs in pair.other.limits
    )
    has_own_premise = len(pair.other.requirements) > 1 and any(map(is_premise, pair.other.requirements))
    return (
        pair.one.heading is not None
        and doubt.sort in PLACES
        and doubt.prefixes[0].is_in_sentence
        and has_own_premise
        and (not is_station or bool(pair.other.prefixes(Sort.STATION)))
        and not is_alike
    )


@_rule(
    Ruling.STOPS,
    Witness(SYNTHETIC, "なだれ", "積雪50cm以上で最高気温15℃以上(甲府地方気象台)かつ24時間降水量20mm以上"),
)
def station_is_not_for_other_units(doubt: q.LabelReach) -> bool:
    """A station in brackets in the middle of a sentence is not for values in other units."""
    is_alike = any(
        own.stations and not theirs.stations and unit(own) == unit(theirs)
        for own, theirs in doubt.pair.limits
    )
    return doubt.sort is Sort.STATION and not (is_alike or doubt.closes_group)


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "強風", "陸上 9m/s(夏期) 13m/s(冬期) 海上 16m/s"))
def label_stays_in_its_section(doubt: q.LabelReach) -> bool:
    """A season or zone in brackets is its own section's, unless it is the only one and closes the list."""
    return doubt.sort is not Sort.STATION and (len(doubt.labels) > 1 or not doubt.closes_group)


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "暴風", "陸上 21m/s 海上 26m/s(伊勢湾 23m/s)"))
def exception_stays_in_its_section(doubt: q.ExceptionReach) -> bool:
    """Under a zone, an exception for a zone is that section's. Elsewhere, one in brackets is, unless it
    has ただし.

    The second look sees to it that the one zone lies within the other. A station could be anywhere.
    """
    one = doubt.pair.one
    if one.is_under(Sort.ZONE):
        return not any(each.stations for each in doubt.general.exceptions)
    asides = one.last.term.asides
    return one.heading is not None and bool(asides) and "BUT" not in asides[0][0].connective.words


def _is_whole_criterion(doubt: q.OpeningReach | q.ClosingReach) -> bool:
    """Whether the other alternative makes sense as it stands: see the two rules below."""
    has_own_premise = "premise" in topics(doubt.case) & topics(doubt.pair.one.condition)
    is_new_snow = doubt.row.phenomenon == "avalanche" and quantities(leaves(doubt.case)[0]) == {"snowfall"}
    return has_own_premise or is_new_snow or is_judgement(doubt.case)


@_rule(Ruling.STOPS, Witness(SYNTHETIC, "なだれ", "①積雪の深さ50cm以上で最高気温10℃以上 ②降雪の深さ40cm以上"))
def whole_criterion_needs_no_opening(doubt: q.OpeningReach) -> bool:
    """A judgement, new snow in なだれ, or a case with its own premise needs nothing from an earlier
    alternative.

    Nor does any case after a section that 場合 has closed, unless that opened with a premise. Neither holds
    if 又は makes the sections one sentence.
    """
    one, other = doubt.pair.one, doubt.pair.other
    is_closed = one.heading is not None and one.last.term.is_closed and not is_premise(doubt.opening)
    runs_on = other.heading is not None and other.first.connective.join is Join.OR
    return (is_closed or _is_whole_criterion(doubt)) and not runs_on


@_rule(Ruling.STOPS, _QUOTED_AVALANCHE)
def whole_criterion_needs_no_closing(doubt: q.ClosingReach) -> bool:
    """A judgement, new snow in なだれ, or a case with its own premise needs nothing from a later
    alternative.
    """
    return _is_whole_criterion(doubt)


@_rule(
    Ruling.STOPS,
    Witness(
        SYNTHETIC,
        "なだれ",
        "積雪の深さ80cm以上で、次のいずれか 1 気温3℃以上の好天 2 低気圧等による降雨 3 降雪の深さ30cm以上",
    ),
)
def trigger_is_no_premise(doubt: q.OpeningReach) -> bool:
    """New snow is what sets off an avalanche, and 「3℃以上の好天」 is one phrase. Neither is for
    later cases.
    """
    is_new_snow = doubt.row.phenomenon == "avalanche" and topics(doubt.opening) == {"snowfall"}
    return is_new_snow or len(doubt.pair.one.statements) == 1


@_rule(Ruling.STOPS, _FUJISATO_DRY_AIR)
def wind_takes_the_place_of_humidity(doubt: q.OpeningReach | q.ClosingReach) -> bool:
    """In 乾燥, a second case may have wind where the first has the minimum humidity."""
    cases = [doubt.pair.one.quantities, quantities(doubt.case)]
    first, second = cases if doubt.pair.is_forward else reversed(cases)
    return first == {"min-humidity", "effective-humidity"} and second == {
        "effective-humidity",
        "mean-wind-speed",
    }


@_rule(
    Ruling.STOPS,
    Witness(
        SYNTHETIC, "低温", "夏期:平均気温が平年より4℃以上低く、かつ最低気温15℃以下 冬期:最低気温-14℃以下"
    ),
)
def unlike_seasons_share_nothing(
    doubt: q.DayBeforeReach | q.RoughnessReach | q.OpeningReach | q.ClosingReach | q.EllipsisReach,
) -> bool:
    """Seasons that differ in quantity or sign take no condition, duration, 前日 or おおむね from each other.

    They may still share a premise that opens the first.
    """
    if isinstance(doubt, q.OpeningReach) and is_premise(doubt.opening):
        return False

    def kind_of(limit: Threshold) -> tuple[str, bool]:
        return vocabulary.previous_days().get(limit.quantity, limit.quantity), limit.value < 0

    is_alike = any(kind_of(own) == kind_of(theirs) for own, theirs in doubt.pair.limits)
    return doubt.pair.one.is_under(Sort.SEASON) and not is_alike


@_rule(Ruling.STOPS, _FUJISATO_COLD)
def harder_value_does_without(doubt: q.ClosingReach | q.EllipsisReach) -> bool:
    """An alternative with a harder value, in the same place, does without the other's further condition."""
    pair = doubt.pair
    if pair.one.is_under(Sort.SEASON) or (isinstance(doubt, q.ClosingReach) and doubt.suits_any_case):
        return False
    margins = [
        theirs.value - own.value if is_floor(own) else own.value - theirs.value
        for own, theirs in pair.like_limits
    ]
    is_here = all(
        (own.zone, own.stations) == (theirs.zone, theirs.stations) for own, theirs in pair.like_limits
    )
    return bool(margins) and min(margins) >= 0 and max(margins) > 0 and is_here


@_rule(
    Ruling.STOPS,
    Witness(SYNTHETIC, "低温", "冬期:①最低気温-9℃以下 ②最高気温-3℃以下 ③平均気温-5℃以下が2日継続"),
)
def unlike_item_keeps_its_closing(doubt: q.ClosingReach) -> bool:
    """What closes a numbered item is not for an earlier item about other quantities, unless it is set off."""
    one, closing = doubt.pair.one, doubt.pair.one.last.connective
    is_item = one.is_under(Sort.ITEM) and one.first.connective.words <= {"STOP"}
    is_set_off = len(one.statements) > 1 and "BOTH" in closing.words and closing.pause
    return is_item and not (doubt.pair.like_limits or doubt.suits_any_case or is_set_off)


# ---- Footnotes


@_rule(Ruling.COVERS, _FUJISATO_COLD)
def general_note_is_for_every_value(doubt: q.NoteStationsReach) -> bool:
    """A note that names a season, or stands in the cell with no mark, is for every value that it fits."""
    return doubt.mark is None or bool(doubt.sentence.season)


@_rule(Ruling.COVERS, _OHDA_COLD)
def note_is_for_its_item(doubt: q.NoteStationsReach) -> bool:
    """A note's stations are for the values of its quantity in the item that has its mark."""
    return doubt.is_marked_in_item and doubt.earlier_mark in (None, doubt.mark)


@_rule(Ruling.COVERS, Witness(SYNTHETIC, "強風", "12m/s *1", "金沢地方気象台の観測値は15m/sを目安とする。"))
def note_replaces_the_value_before_its_mark(doubt: q.NoteValueReach) -> bool:
    """A note's value for a station replaces, at that station, the last value before the note's mark."""
    mark = doubt.mark
    if mark is None:
        return True
    return doubt.is_marked_in_item and not any(doubt.statement.end <= at < mark for at in doubt.value_starts)
