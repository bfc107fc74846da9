"""The grammar of a cell and of a footnote. Each rule stands beside the builder of its part of the outline.

Names in capitals are the types of tokens (lexicon.py), and builders.py says how a builder gets its children.
A builder knows nothing of the cell's row or of neighbouring statements. It refuses only words that make no
sense by themselves, such as a season that ends before it starts.
"""

from dataclasses import replace
from decimal import Decimal
from typing import Literal, NamedTuple

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    Comparator,
    KindReference,
    LeadTime,
    Persistence,
    Qualitative,
    Season,
    Threshold,
)
from kijun.parsing.wording.lexicon import Clause, DateRange, ListNumeral, QuantityName, Sign, date_range
from kijun.parsing.wording.outline import (
    PLACES,
    AnnexPhrase,
    Assertion,
    Connective,
    ListItem,
    Measured,
    Measurement,
    Modifier,
    NoteSentence,
    PlaceList,
    RiversPhrase,
    SeasonList,
    SetCondition,
    Sort,
    Statement,
    StatementList,
    SubjectList,
    Term,
    UnreadWords,
    WrittenValue,
    ZoneDefinition,
)
from kijun.parsing.wording.quantities import LYING_SNOW, RISES, is_rise
from kijun.parsing.wording.syntax.builders import Grammar
from kijun.parsing.wording.tokens import Span, Token

grammar = Grammar()
rule = grammar.rule

grammar.fragment("_pause: COMMA | STOP")
grammar.fragment("_also: COMMA | DOT | WITH | OR")


def _types(tokens: list[Token]) -> frozenset[str]:
    return frozenset(token.type for token in tokens)


def _whole_number(number: Token) -> int:
    """The value of a NUMBER that counts something: an item, a month or hours."""
    amount = number.value
    if amount.sign is not Sign.NONE or amount.number.as_tuple().exponent or not amount.number:
        raise NotUnderstood(f"「{number.text}」 has no unit, and is not a whole number above zero.")
    return int(amount.number)


# ---- A cell is a list of statements


class _ClosingPeriod(NamedTuple):
    season: Modifier
    is_warnings_own: bool


@rule("cell: statements period? remark?")
def cell(
    statements: tuple[Statement, ...], period: _ClosingPeriod | None, remark: Modifier | None
) -> StatementList:
    if period is None:
        return StatementList(statements, remark=remark)
    return StatementList(statements, period.season, period.is_warnings_own, remark)


@rule("cell: seasons _pause?", filler="COMMA STOP")
def cell_of_seasons(seasons: SeasonList, span: Span) -> Modifier:
    """「4月以降の晩霜」"""
    return Modifier(Sort.SEASON, seasons, span)


@rule("cell: KIND (DOT KIND)* RIVERS ANNEX", filler="DOT")
def cell_of_rivers(kind: list[Token], rivers: Token, annex: Token) -> RiversPhrase:
    """「レベル3氾濫警報・…の発表対象となる河川予報区のうち、藤里町に関係する… 別紙3」"""
    return RiversPhrase(tuple(each.value for each in kind), rivers.value, annex.value)


@rule("period: (BUT COMMA?)? ISSUED_IN ABOUT? seasons ENDING? _pause?", filler="BUT COMMA ENDING STOP")
def issuing_period(issued_in: Token, about: Token | None, seasons: SeasonList, span: Span) -> _ClosingPeriod:
    """「発表期間は4月~5月とする」"""
    return _ClosingPeriod(_season(seasons, about, span), issued_in.value)


@rule("period: BUT COMMA? ABOUT? seasons DURING? ONLY _pause?", filler="BUT COMMA DURING ONLY STOP")
def limiting_period(about: Token | None, seasons: SeasonList, span: Span) -> _ClosingPeriod:
    """「ただし12月~2月に限る」"""
    return _ClosingPeriod(_season(seasons, about, span), is_warnings_own=False)


@rule("remark: OPEN REMARK STOP? CLOSE | REMARK STOP?", filler="OPEN STOP CLOSE")
def closing_remark(remark: Token, span: Span) -> Modifier:
    return Modifier(Sort.REMARK, remark.value, span)


@rule("statements: DOT? statement next_statement* _pause?", filler="COMMA STOP")
def statements(
    dot: Token | None, statement: Statement, next_statement: list[Statement]
) -> tuple[Statement, ...]:
    return (_after([dot] if dot else [], statement), *next_statement)


_CONNECTIVES = "BOTH AND NAMELY DE HAS OR KA BUT STORM COMMA STOP DOT"


@rule(f"next_statement: ({_CONNECTIVES.replace(' ', ' | ')})* statement", words=_CONNECTIVES)
def next_statement(words: list[Token], statement: Statement) -> Statement:
    return _after(words, statement)


def _after(words: list[Token], statement: Statement) -> Statement:
    """The statement with some more words in its connective."""
    if not words:
        return statement
    old = statement.connective
    starts_line = old.starts_line or any(word.gap == "\n" for word in words)
    return replace(statement, connective=Connective(old.words | _types(words), starts_line))


grammar.fragment("_prefix: place | subject | case_name | roughly | from_normal")
grammar.fragment("_prefixes: _prefix+ | _prefix* season _prefix*")


@rule(
    "statement: _prefixes? (item _prefixes?)* term",
    written="item season place subject case_name roughly from_normal",
)
def statement(written: list[Modifier], term: Term, span: Span) -> Statement:
    """「①冬期:山沿いで最低気温-8℃以下」"""
    prefixes: list[Modifier] = []
    for each in written:
        if each.sort is Sort.SEASON and prefixes and prefixes[-1].sort is Sort.ROUGHLY:
            # In 「おおむね4月~5月」 it is the dates that are approximate.
            prefixes[-1] = replace(each, value=_approximate(each.value, each.span))
        elif each.sort in PLACES and any(other.sort is each.sort for other in prefixes):
            raise NotUnderstood(f"In {span}, one value has two places. Give each place its own value.")
        else:
            prefixes.append(each)
    return Statement(Connective(starts_line=span.starts_line), tuple(prefixes), term, span.start, span.end)


# ---- Modifiers that stand before a term


@rule(
    "item: ((ANY_FOLLOWING | ALL_FOLLOWING) ((BECOMES | EXPECTED)? WHEN)? (COLON | _pause)?)?"
    " (CIRCLED | NUMERAL | NUMBER)",
    filler="BECOMES EXPECTED WHEN COLON COMMA STOP",
    numeral="CIRCLED NUMERAL NUMBER",
)
def item(any_following: Token | None, all_following: Token | None, numeral: Token, span: Span) -> Modifier:
    """「②」, or 「次のいずれか 1」"""
    number, style = ListNumeral(_whole_number(numeral), "1") if numeral.type == "NUMBER" else numeral.value
    announces: Literal["any", "all", ""] = ""
    if any_following or all_following:
        announces = "any" if any_following else "all"
    return Modifier(Sort.ITEM, ListItem(number, style, numeral.start, announces), span, is_heading=True)


@rule("case_name: CASE_NAME (COLON | WA)?", particles="COLON WA")
def case_name(case_name: Token, particles: list[Token], span: Span) -> Modifier:
    """「表層なだれ:」"""
    return Modifier(Sort.CASE_NAME, case_name.value, span, is_heading=True, particles=_types(particles))


@rule(
    "season: (seasons | OPEN seasons CLOSE | OPEN_TITLE seasons CLOSE_TITLE)"
    " (NI | WA | OF | DE | AT | DURING (WA | DE | NI)? | NI WA)? (COLON | COMMA)? (NAMELY COMMA?)?",
    filler="CLOSE OPEN_TITLE CLOSE_TITLE DURING COMMA NAMELY",
    particles="NI WA OF DE AT COLON",
    bracket="OPEN",
)
def season(seasons: SeasonList, particles: list[Token], bracket: Token | None, span: Span) -> Modifier:
    """「冬期:」, or 「4月~5月の」"""
    return Modifier(
        Sort.SEASON, seasons, span, is_heading=True, particles=_types(particles), in_brackets=bool(bracket)
    )


grammar.fragment("_places: zones | stations")


@rule(
    "place: (_places | OPEN _places CLOSE | OPEN_TITLE _places CLOSE_TITLE)"
    " ((DE | OF | WA | AT | NI | COLON) COMMA?)?",
    filler="CLOSE CLOSE_TITLE COMMA",
    places="zones stations",
    particles="DE OF WA AT NI COLON",
    bracket="OPEN OPEN_TITLE",
)
def place(places: Modifier, particles: list[Token], bracket: Token | None, span: Span) -> Modifier:
    """「山沿いで」, or 「【陸上】」. With の, a place belongs to one value and opens no section."""
    types = _types(particles)
    return Modifier(places.sort, places.value, span, "OF" not in types, types, in_brackets=bool(bracket))


@rule("zones: ZONE (_also ZONE)* ALIKE?", filler="COMMA DOT WITH OR ALIKE")
def zones(zone: list[Token], span: Span) -> Modifier:
    """「陸上・海上とも」. However zones are joined, each has the value."""
    return Modifier(Sort.ZONE, PlaceList(tuple(each.value for each in zone)), span)


@rule(
    "stations: (STATION | LISTED_NAME) (_also (STATION | LISTED_NAME))*",
    filler="COMMA DOT WITH",
    names="STATION LISTED_NAME",
    ors="OR",
)
def stations(names: list[Token], ors: list[Token], span: Span) -> Modifier:
    bare_name = next((each.value for each in names if each.type == "LISTED_NAME"), "")
    return Modifier(Sort.STATION, PlaceList(tuple(each.value for each in names), bool(ors), bare_name), span)


@rule("subject: quantities ((GA | WA | COLON | DE) COMMA?)?", filler="GA WA COLON DE COMMA")
def subject(quantities: SubjectList, span: Span) -> Modifier:
    """「最低気温が」"""
    return Modifier(Sort.SUBJECT, quantities, span)


@rule(
    "subject: OPEN quantities CLOSE ((GA | WA | COLON | DE) COMMA?)?",
    filler="OPEN CLOSE GA WA COLON DE COMMA",
)
def subject_in_brackets(quantities: SubjectList, span: Span) -> Modifier:
    """「(最低気温):」"""
    return _detached_subject(quantities, span)


def _detached_subject(quantities: SubjectList, span: Span) -> Modifier:
    """A subject in brackets or after its value, whose first word does not run on from the words before it."""
    return Modifier(Sort.SUBJECT, quantities._replace(names_day=False, may_be_seasonal=False), span)


@rule("roughly: ABOUT", filler="ABOUT")
def roughly(span: Span) -> Modifier:
    return Modifier(Sort.ROUGHLY, None, span)


@rule("from_normal: NORMAL", filler="NORMAL")
def from_normal(span: Span) -> Modifier:
    return Modifier(Sort.FROM_NORMAL, None, span)


# ---- A term is an assertion and what follows it


class _Brackets(NamedTuple):
    statements: tuple[Statement, ...]
    span: Span


grammar.fragment(
    "_after: BECOMES | ENDING | EXPECTED | WHEN (NI ISSUED)? | UNDER | ANY_ONE"
    " | duration | lead_time | aside | label"
)


@rule(
    "term: assertion _after* | snow_is_present (BECOMES | EXPECTED | duration) _after*",
    filler="BECOMES ENDING NI ISSUED",
    assertion="assertion snow_is_present",
    endings="EXPECTED WHEN ANY_ONE UNDER",
)
def term(
    assertion: tuple[Assertion, Span],
    endings: list[Token],
    duration: list[Modifier],
    lead_time: list[Modifier],
    aside: list[_Brackets],
    label: list[Modifier],
    span: Span,
) -> Term:
    """「-5℃以下(山地は-8℃以下)が3日続くと予想される場合」"""
    if len(duration) > 1 or len(lead_time) > 1:
        raise NotUnderstood(f"In {span}, one condition has two lengths of time.")
    asserted, own_span = assertion
    lasting, types = duration[0] if duration else None, _types(endings)
    last = asserted.clause if isinstance(asserted, Measurement) else asserted
    continues = isinstance(last, Clause) and last.continues and own_span.end == span.end
    # UNDER may be the last word of the assertion itself, as in 「大雪注意報の基準を満たす状況」.
    names_state = any(each.type == "UNDER" and each.value for each in (own_span.tokens[-1], *endings))
    brackets = [each.span for each in aside] + [each.span for each in label]
    return Term(
        asserted,
        span,
        tuple(label),
        tuple(each.statements for each in aside),
        lasting,
        lead_time[0] if lead_time else None,
        trailing=frozenset(["AND"] if continues else []),
        is_closed="WHEN" in types,
        is_forecast="EXPECTED" in types,
        is_state=names_state or bool(lasting and "SUCH_STATE" in lasting.particles),
        ends_choice="ANY_ONE" in types,
        ends_with_aside=bool(aside) and aside[-1].span.end == span.end,
        has_aside_after_duration=bool(lasting and aside and aside[-1].span.start > lasting.span.start),
        has_loose_end=any(each.starts_line for each in brackets) or _is_set_off(lasting),
    )


def _is_set_off(duration: Modifier | None) -> bool:
    """Whether white space parts a duration from its value. In text that is spaced out, a space does not."""
    if duration is None:
        return False
    first = duration.span.tokens[0]
    return first.gap == "\n" or bool(first.gap and not first.is_spaced_out)


@rule("term: QUANTITY HAS COMMA?", trailing="HAS COMMA")
def snow_is_lying(quantity: Token, trailing: list[Token], span: Span) -> Term:
    """「積雪があり、」"""
    _require(quantity, "snow-depth")
    return Term(SetCondition(Qualitative(LYING_SNOW), introduces=True), span, trailing=_types(trailing))


@rule("snow_is_present: QUANTITY")
def snow_is_present(quantity: Token, span: Span) -> tuple[Assertion, Span]:
    """The 降雪 of 「降雪がある場合」."""
    notation = _require(quantity, "snow-depth", "snowfall")
    return SetCondition(Qualitative(LYING_SNOW if notation == "snow-depth" else "雪が降る")), span


def _require(quantity: Token, *allowed: str) -> str:
    """The notation of a quantity that stands without a value, which only some can."""
    notation: str = quantity.value.quantity.notation
    if notation not in allowed:
        raise NotUnderstood(f"「{quantity.text}」 has no value.")
    return notation


@rule("aside: STOP? OPEN (BUT COMMA?)? statements CLOSE", filler="STOP OPEN COMMA CLOSE")
def aside(but: Token | None, statements: tuple[Statement, ...], span: Span) -> _Brackets:
    """「(ただし、根室 15m/s)」"""
    return _Brackets((_after([but] if but else [], statements[0]), *statements[1:]), span)


def _label(modifier: Modifier, span: Span) -> Modifier:
    is_heading = modifier.sort is not Sort.SUBJECT
    return Modifier(modifier.sort, modifier.value, span, is_heading, in_brackets=True, is_label=True)


@rule(
    "label: OPEN_LABEL ISSUED_IN? ABOUT? seasons (ONLY | ENDING)? CLOSE",
    filler="OPEN_LABEL ISSUED_IN ONLY ENDING CLOSE",
)
def season_label(about: Token | None, seasons: SeasonList, span: Span) -> Modifier:
    return _label(_season(seasons, about, span), span)


@rule(
    "label: OPEN_LABEL (zones | stations VALUE_OF?) CLOSE",
    filler="OPEN_LABEL VALUE_OF CLOSE",
    places="zones stations",
)
def place_label(places: Modifier, span: Span) -> Modifier:
    return _label(places, span)


@rule("label: OPEN_LABEL quantities CLOSE", filler="OPEN_LABEL CLOSE")
def subject_label(quantities: SubjectList, span: Span) -> Modifier:
    return _label(_detached_subject(quantities, span), span)


# ---- Assertions


@rule(
    "assertion: measurement | set_condition | clause | annex",
    asserted="measurement set_condition clause annex",
)
def assertion(asserted: Assertion, span: Span) -> tuple[Assertion, Span]:
    return asserted, span


@rule("assertion: UNREAD", filler="UNREAD")
def unread_words(span: Span) -> tuple[Assertion, Span]:
    return UnreadWords(span), span


@rule("clause: EACH? CLAUSE | DAMAGE | WEIGHING", filler="EACH", words="CLAUSE DAMAGE WEIGHING")
def clause(words: Token) -> Clause:
    """「かなりの降雨」"""
    found: Clause = words.value
    return found


@rule("set_condition: WARMING")
def large_warming(warming: Token) -> SetCondition:
    """「昇温率(+3℃/日)が大きい」"""
    return SetCondition(
        Threshold("warming-rate", Comparator.AT_LEAST, Decimal(warming.value), approximate=True)
    )


@rule("set_condition: RETURN_PERIOD QUANTITY")
def rare_snow_depth(return_period: Token, quantity: Token) -> SetCondition:
    """「50年に一度の積雪深」"""
    _require(quantity, "snow-depth")
    return SetCondition(
        Threshold("snow-depth-return-period", Comparator.AT_LEAST, Decimal(return_period.value))
    )


@rule(
    "set_condition: KIND ((DOT | COMMA | OR) (KIND | TIER))* UNDER",
    filler="DOT COMMA UNDER",
    names="KIND TIER",
    ors="OR",
)
def under_warnings(names: list[Token], ors: list[Token], span: Span) -> SetCondition:
    """「大雪注意報・警報の条件下」. A bare tier is of the phenomenon before it."""
    kinds: list[vocabulary.Kind] = []
    for name in names:
        if name.type == "KIND":
            kinds.append(name.value)
            continue
        wanted = kinds[-1].phenomenon, name.value
        found = [kind for kind in vocabulary.kinds().values() if (kind.phenomenon, kind.tier) == wanted]
        if not found:
            raise NotUnderstood(f"{kinds[-1].phenomenon.label['ja']} has no 「{name.text}」.")
        kinds += found
    if len({kind.phenomenon for kind in kinds}) > 1 and not ors:
        raise NotUnderstood(f"Must one or all of {span} hold? Join them with 又は if one is enough.")
    return SetCondition(KindReference(tuple(sorted({kind.code for kind in kinds}))), introduces=True)


@rule(
    "annex: (ANNEX LISTED_CELLS)? ANNEX OF (KIND OF)? (REACHED | CELLS_REACHING ABOUT? COUNT TOGETHER)",
    filler="LISTED_CELLS OF REACHED CELLS_REACHING TOGETHER",
)
def annex(annex: list[Token], kind: Token | None, about: Token | None, count: Token | None) -> AnnexPhrase:
    """「別紙1-3の対象格子において別紙1-1のレベル4大雨危険警報の基準値に到達する」"""
    return AnnexPhrase(
        annex=annex[-1].value,
        kind=kind.value if kind else None,
        within=annex[0].value if len(annex) > 1 else "",
        min_cells=count.value if count else None,
        approximate=bool(about),
    )


# ---- Values and their quantities


@rule("measurement: value (OF_RAIN | OF CLAUSE | later_subject)?", filler="OF")
def measurement(
    value: WrittenValue, of_rain: Token | None, clause: Token | None, later_subject: Modifier | None
) -> Measurement:
    """「20mm以上の降雨」"""
    return Measurement(value, later_subject, bool(of_rain), clause.value if clause else None)


@rule("later_subject: (OF | COLON) quantities", filler="OF COLON")
def later_subject(quantities: SubjectList, span: Span) -> Modifier:
    """The の積雪 of 「50cm以上の積雪」."""
    return _detached_subject(quantities, span)


@rule(
    "value: (AMOUNT | (NUMBER | AMOUNT) (TO | FROM) AMOUNT (UNTIL | DURING | RANGE)?)"
    " ROUGHLY? COMPARATOR? DIRECTION?",
    filler="TO FROM UNTIL DURING RANGE",
    amounts="NUMBER AMOUNT",
)
def value(
    amounts: list[Token], roughly: Token | None, comparator: Token | None, direction: Token | None, span: Span
) -> WrittenValue:
    """「4~5℃以上低」"""
    return WrittenValue(
        tuple(each.value for each in amounts),
        span,
        comparator=comparator.value if comparator else None,
        comparator_governs=bool(comparator and comparator.governs),
        is_rough=bool(roughly),
        direction=direction.value if direction else 0,
    )


@rule("quantities: quantity")
def one_quantity(quantity: SubjectList) -> SubjectList:
    return quantity


@rule(
    "quantities: (stem | quantity) ((DOT | COMMA | OR | KA) (stem | quantity))+ ANY_ONE?",
    filler="DOT COMMA",
    listed="stem quantity",
    ors="OR KA ANY_ONE",
)
def alternative_quantities(listed: list[SubjectList], ors: list[Token], span: Span) -> SubjectList:
    """「最高・最低・平均気温のいずれか」"""
    if not ors:
        raise NotUnderstood(f"Must one or all of {span} reach the value? Add のいずれか if one is enough.")
    found = tuple(each for subject in listed for each in subject.alternatives)
    if len({each.window_hours is None for each in found}) > 1:
        raise NotUnderstood(f"Are the hours in {span} for each of the quantities? Give each its own hours.")
    if len({(each.quantity in vocabulary.previous_days(), is_rise(each.quantity)) for each in found}) > 1:
        raise NotUnderstood(
            f"Which of {span} are the previous day's, or a rise since then? Give each its own value."
        )
    return listed[0]._replace(alternatives=found, says_rise=any(each.says_rise for each in listed))


@rule("stem: STEM")
def stem(stem: Token) -> SubjectList:
    """The 最高 of 「最高・最低気温」."""
    return SubjectList((Measured(stem.value.quantity.notation),))


@rule(
    "quantity: ((HOURS | DAYS) OF? | DAILY | IN_FOG)? QUANTITY RISING? (OPEN HOURS CLOSE | interval)? TOTAL?",
    filler="OF IN_FOG OPEN CLOSE TOTAL",
    windows="HOURS DAYS DAILY",
)
def quantity(
    windows: list[Token], quantity: Token, rising: Token | None, interval: Token | None, span: Span
) -> SubjectList:
    """「24時間降雪の深さ」, 「日最低気温」, or 「気温が1日で」"""
    name: QuantityName = quantity.value
    known = name.quantity
    hours = [_hours(each) for each in ([*windows, interval] if interval else windows)]
    if rising or (interval and (interval.type == "SINCE_YESTERDAY" or known.symbol == "℃")):
        if known.notation not in RISES or set(hours) - {24}:
            raise NotUnderstood(f"{span} is not a day's rise in temperature, the only rise that is known.")
        measured = Measured(RISES[known.notation])
    elif known.daily and hours == [24] and not interval:
        measured = Measured(known.notation)
    elif len(hours) > (1 if known.sums_over_window else 0):
        raise NotUnderstood(f"{span} is not a known quantity.")
    else:
        measured = Measured(known.notation, *hours)
    is_first = span.start == quantity.start
    is_today = any(each.type == "DAILY" and each.value for each in windows)
    return SubjectList(
        (measured,),
        names_day=is_today or (is_first and name.names_day),
        may_be_seasonal=is_first and name.may_be_seasonal,
        says_rise=bool(rising) or is_rise(known.notation),
    )


@rule(
    "interval: (GA | WA) COMMA? ((HOURS | DAYS) (DE | NI | PER)? | SINCE_YESTERDAY)",
    filler="GA WA COMMA DE NI PER",
    window="HOURS DAYS SINCE_YESTERDAY",
)
def interval(window: Token) -> Token:
    """The が12時間で of 「降雪の深さが12時間で」."""
    return window


def _hours(window: Token) -> int:
    """The hours of 12時間, 2日, 日 or 前日より."""
    if window.type == "HOURS":
        return int(window.value)
    return 24 * int(window.value.number) if window.type == "DAYS" else 24


# ---- Seasons


class _Dates(NamedTuple):
    """One season of a list. `doubtful_end` is as in SeasonList, and the flags say how it was written."""

    season: Season
    doubtful_end: int | None = None
    is_whole_months: bool = True
    is_frost: bool = False
    dates_come_first: bool = False  # 4月以降の晩霜
    ends_in_brackets: bool = False  # 晩霜期(4月~5月)


def _season(seasons: SeasonList, about: Token | None, span: Span) -> Modifier:
    return Modifier(Sort.SEASON, _approximate(seasons, span) if about else seasons, span)


def _approximate(listed: SeasonList, span: Span) -> SeasonList:
    if not listed.seasons or not all(each.start or each.end for each in listed.seasons):
        raise NotUnderstood(f"{span} is said to be approximate, but has no dates.")
    return listed._replace(seasons=tuple(replace(each, approximate=True) for each in listed.seasons))


@rule("seasons: ALL_YEAR", filler="ALL_YEAR")
def all_year() -> SeasonList:
    return SeasonList(())


@rule("seasons: named (_also? named)*", filler="COMMA DOT WITH OR")
def named_seasons(named: list[_Dates], span: Span) -> SeasonList:
    """「早霜期、晩霜期」"""
    is_partly_dated = len(named) > 1 and not all(each.season.start or each.season.end for each in named)
    if is_partly_dated and (named[0].dates_come_first or named[-1].ends_in_brackets):
        raise NotUnderstood(f"Which seasons of {span} are the dates for? Give each season its own dates.")
    return SeasonList(tuple(each.season for each in named), is_frost=all(each.is_frost for each in named))


@rule("seasons: AS_A_RULE? (NUMBER _also)* dates (_also dates)*", filler="COMMA DOT WITH OR", months="NUMBER")
def dated_seasons(
    as_a_rule: Token | None, months: list[Token], dates: list[_Dates], span: Span
) -> SeasonList:
    """「4月10日~5月15日」, or 「4、5、10月」"""
    if months and not all(each.is_whole_months for each in dates):
        raise NotUnderstood(f"A bare number in {span} may be a month or a day. Add 月 or 日 to it.")
    if sum(not (each.season.start and each.season.end) for each in dates) > 1:
        # As in 「4月1日以降、5月31日まで」.
        raise NotUnderstood(f"{span} may be one season or two. Join the ends of one season with ~.")
    whole = (_month(each) for each in months)
    seasons = (*(Season("", each.first, each.last) for each in whole), *(each.season for each in dates))
    found = SeasonList(seasons, doubtful_end=dates[-1].doubtful_end)
    return _approximate(found, span) if as_a_rule else found


@rule("named: SEASON")
def season_name(season: Token) -> _Dates:
    return _Dates(Season(season.value.name))


@rule("named: SEASON OPEN (ABOUT | AS_A_RULE)? dates CLOSE", filler="OPEN CLOSE", about="ABOUT AS_A_RULE")
def name_and_dates(season: Token, about: Token | None, dates: _Dates) -> _Dates:
    """「晩霜期(おおむね4月~5月)」"""
    named = replace(dates.season, name=season.value.name, approximate=dates.season.approximate or bool(about))
    return _Dates(named, is_frost=season.value.is_frost, ends_in_brackets=True)


@rule("named: dates (OF SEASON | OPEN SEASON CLOSE)", filler="OPEN CLOSE")
def dates_and_name(dates: _Dates, of: Token | None, season: Token) -> _Dates:
    """「3月15日以降の晩霜」, or 「4月~5月(晩霜期)」"""
    named = replace(dates.season, name=season.value.name)
    return _Dates(named, is_frost=season.value.is_frost, dates_come_first=bool(of), ends_in_brackets=not of)


@rule("dates: DATE | (DATE | NUMBER) (TO | FROM) DATE UNTIL?", filler="TO FROM UNTIL")
def closed_dates(number: Token | None, date: list[Token], span: Span) -> _Dates:
    """「10月」, 「4月10日から5月15日まで」, or 「5~9月」"""
    last: DateRange = date[-1].value
    if number and not last.is_whole_month:
        raise NotUnderstood(f"The 「{number.text}」 of {span} may be a month or a day. Add 月 or 日 to it.")
    found = _between(_month(number) if number else date[0].value, last, span)
    return found._replace(doubtful_end=date[-1].end if last.may_end_in_window else None)


@rule("dates: DATE TO DAYS", filler="TO")
def dates_in_one_month(date: Token, days: Token, span: Span) -> _Dates:
    """「4月1日~20日」"""
    if not days.value.may_be_date:
        raise NotUnderstood(f"「{days.text}」 is not a date.")
    return _between(date.value, date_range(f"{date.value.first[0]}月{days.value.number}日"), span)


@rule("dates: DATE (FROM | UNTIL)", direction="FROM UNTIL")
def open_dates(date: Token, direction: Token) -> _Dates:
    """「3月15日以降」, or 「11月30日まで」"""
    days: DateRange = date.value
    start, end = (days.first, None) if direction.type == "FROM" else (None, days.last)
    return _Dates(Season("", start, end, days.is_rough), is_whole_months=days.is_whole_month)


def _month(number: Token) -> DateRange:
    return date_range(f"{_whole_number(number)}月")


def _between(opening: DateRange, closing: DateRange, span: Span) -> _Dates:
    start, end = opening.first, closing.last
    if start == end:
        raise NotUnderstood(f"{span} is one day, not a season.")
    if start > end and start[0] == end[0]:
        raise NotUnderstood(f"{span} ends before it starts.")
    season = Season("", start, end, opening.is_rough or closing.is_rough)
    return _Dates(season, is_whole_months=opening.is_whole_month and closing.is_whole_month)


# ---- Lengths of time


@rule(
    "duration: ((GA | SUCH_DAYS | SUCH_STATE) COMMA? length? | length) LASTS (THEN length LASTS)?",
    filler="COMMA LASTS",
    particles="GA SUCH_DAYS SUCH_STATE",
)
def duration(particles: list[Token], length: list[Persistence], then: Token | None, span: Span) -> Modifier:
    """「の日が3日続いた後、さらに2日以上続く」"""
    lasting = length[0] if length else Persistence(vague_word="継続")
    if then:
        if len(length) < 2 or not all(each.days for each in length):
            raise NotUnderstood(f"In {span}, 「さらに」 needs a number of days both before and after it.")
        is_rough = any(each.approximate for each in length)
        lasting = replace(lasting, further_days=length[1].days, approximate=is_rough)
    return Modifier(Sort.DURATION, lasting, span, particles=_types(particles))


@rule("length: ABOUT? (DAYS | HOURS | SEVERAL) ROUGHLY? COMPARATOR?", rough="ABOUT ROUGHLY")
def length(
    rough: list[Token],
    days: Token | None,
    hours: Token | None,
    several: Token | None,
    comparator: Token | None,
) -> Persistence:
    """「丸一日程度以上」"""
    if comparator and comparator.value is not Comparator.AT_LEAST:
        raise NotUnderstood(f"A length of time can have 以上, but not 「{comparator.text}」.")
    return Persistence(
        days=days.value.number if days else None,
        hours=hours.value if hours else None,
        vague_word=several.value if several else "",
        approximate=bool(rough),
    )


grammar.fragment("_on_reaching: REACHED EXPECTED WHEN NI")


@rule(
    "lead_time: OPEN (_on_reaching COMMA?)? ABOUT? (NUMBER TO)? HOURS (WITHIN_NEXT | AT_LEAST_BEFORE | AHEAD)"
    " _on_reaching? ISSUED STOP? CLOSE",
    filler="OPEN REACHED EXPECTED WHEN NI COMMA TO ISSUED STOP CLOSE",
    bound="WITHIN_NEXT AT_LEAST_BEFORE AHEAD",
)
def lead_time(about: Token | None, number: Token | None, hours: Token, bound: Token, span: Span) -> Modifier:
    """「(おおむね3~6時間先に基準値に到達することが予想される場合に発表)」"""
    least = _whole_number(number) if number else hours.value
    if number and (bound.type != "AHEAD" or least >= hours.value):
        raise NotUnderstood(f"The lead time 「{number.text}~{hours.text}{bound.text}」 is not a clear range.")
    lead = LeadTime(
        min_hours=None if bound.type == "WITHIN_NEXT" else least,
        max_hours=None if bound.type == "AT_LEAST_BEFORE" else hours.value,
        approximate=bool(about),
    )
    return Modifier(Sort.LEAD_TIME, lead, span)


# ---- Footnotes

grammar.fragment("_sentence: sentence | guide (COMMA guide)* (AS_GUIDE | ENDING)")


@rule(
    "note: (BUT COMMA?)? _sentence (_pause _sentence)* STOP?",
    filler="BUT COMMA STOP AS_GUIDE ENDING",
    sentences="sentence guide",
)
def note(sentences: list[NoteSentence]) -> tuple[NoteSentence, ...]:
    return tuple(sentences)


@rule(
    "sentence: ((SEASON OF)? QUANTITY ((COMMA | DOT | WITH) QUANTITY)* WA COMMA?)? EACH? stations VALUE_OF",
    filler="OF COMMA DOT WITH WA EACH VALUE_OF",
)
def measured_at(season: Token | None, quantity: list[Token], stations: Modifier) -> NoteSentence:
    """「冬期の気温は秋田地方気象台の値」"""
    notations = tuple(each.value.quantity.notation for each in quantity)
    return NoteSentence(stations, notations, season.value.name if season else "")


@rule("guide: stations VALUE_OF? (WA | AT) COMMA? value", filler="VALUE_OF WA AT COMMA")
def guide(stations: Modifier, value: WrittenValue) -> NoteSentence:
    """「金沢地方気象台の観測値は15m/s」, which を目安とする follows."""
    return NoteSentence(stations, value=value)


@rule("sentence: stations OF QUANTITY IF_GUIDE value", filler="OF IF_GUIDE")
def guide_for_quantity(stations: Modifier, quantity: Token, value: WrittenValue) -> NoteSentence:
    """「札幌地方気象台の風速を目安にする場合13m/s以上」"""
    return NoteSentence(stations, (quantity.value.quantity.notation,), value=value)


@rule(
    "sentence: ABOUT? seasons DURING? ONLY | ISSUED_IN ABOUT? seasons ENDING?",
    filler="DURING ONLY ISSUED_IN ENDING",
)
def only_in(about: Token | None, seasons: SeasonList, span: Span) -> NoteSentence:
    """「4月1日から5月31日までに限る」"""
    return NoteSentence(_season(seasons, about, span))


@rule("sentence: ZONE WITH? WA COMMA? ABOUT? ZONE (ENDING | MEANS)?", filler="WITH WA COMMA ENDING MEANS")
def definition(zone: list[Token], about: Token | None, span: Span) -> NoteSentence:
    """「山地とは、おおむね標高500m以上の地域をいう」"""
    name, extent = (each.value for each in zone)
    remark = f"{name}は{about.text if about else ''}{extent}"
    return NoteSentence(Modifier(Sort.DEFINITION, ZoneDefinition(name, extent, remark), span))
