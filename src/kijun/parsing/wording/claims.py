"""Finds what the known words of a wording say, although the wording as a whole could not be parsed.

The wording is cut into claims, one for each value, clause or warning kind. A claim has the words that stand
next to it, and so surely belong to it. 「山地では最低気温-8℃以下まで冷え込む」 is one claim: the value -8℃,
with a zone, a quantity and a comparator. How much further a word reaches is not guessed, since that is what
the person who restates the cell is asked to decide. differences.py holds a restatement to these claims.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from kijun import vocabulary
from kijun.model.conditions import Comparator
from kijun.parsing.wording.lexicon import Amount, Sign, date_range
from kijun.parsing.wording.outline import Join
from kijun.parsing.wording.tokens import UNKNOWN, Token

# The types of the tokens that stand for a phrase which the restatement quotes, and for one that it uses as,
# or that looks like, the proviso of an exception.
PHRASE, PROVISO = "PHRASE", "PROVISO"

CLAUSES = ("CLAUSE", "DAMAGE", "WEIGHING", PHRASE)
PLACES = ("ZONE", "STATION", "LISTED_NAME")
ORS = frozenset(("OR", "KA"))
ANDS = frozenset(("BOTH", "AND", "DE", "HAS"))
NUMERALS = ("CIRCLED", "NUMERAL", "NUMBER")
_LENGTHS = ("HOURS", "DAYS", "SEVERAL")
_QUANTITIES = ("QUANTITY", "STEM")
_FLIPPED = {Comparator.AT_LEAST: Comparator.AT_MOST, Comparator.ABOVE: Comparator.BELOW}
# A quantity in the first unit may be written in the second.
OTHER_UNITS = {("m", "km"): "1000", ("cm", "m"): "100", ("m", "cm"): "0.01", ("℃", "℃/日"): "1"}


class Aspect(Enum):
    """The sorts of thing that can be said of a value. Each has its name in English and in Japanese."""

    QUANTITY = "quantity", "要素"
    WINDOW = "period", "時間"
    COMPARATOR = "comparison", "比較の語"
    NORMAL = "comparison with the normal", "平年との比較"
    ROUGHLY = "approximation", "概数の語"
    ZONE = "zone", "区域"
    STATION = "station", "観測所"
    SEASON = "season", "時期"
    DURATION = "duration", "継続期間"
    PROVISO = "proviso", "例外の条件"


class Link(Enum):
    """What stands between a claim and the one before it, if it is neither "and" nor "or"."""

    PAUSE = auto()  # A new line, sentence or heading, which may start an alternative.
    NOTHING = auto()


@dataclass(eq=False)
class Claim:
    """A value, clause or kind, and what is said of it. `said` has the wording of each key of each aspect.

    `before` are the tokens since the previous claim. It `has_label` if some of what is said stands after it.
    """

    token: Token
    before: Sequence[Token]
    link: Join | Link = Link.NOTHING
    has_label: bool = False
    said: dict[Aspect, dict[Hashable, str]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def amount(self) -> Amount | None:
        value = self.token.value
        return value if isinstance(value, Amount) else None

    def is_in_unit_of(self, other: "Claim") -> bool:
        """Whether both are values of one unit. The first end of a range (3~5℃) may be of any."""
        return bool(self.amount and other.amount and len({self.amount.unit, other.amount.unit} - {""}) < 2)

    @property
    def follows_unknown_words(self) -> bool:
        return any(token.type == UNKNOWN for token in self.before)

    @property
    def may_be_negative(self) -> bool:
        """Whether a word for below zero may reach it from before, as it may the 5 of 氷点下3~5℃."""
        return bool(self.before) and self.before[0].type in ("TO", "FROM")


def station_key(name: str) -> str:
    """A station's name, which is the same with or without (アメダス)."""
    return name.removesuffix("(アメダス)")


def season_key(name: str) -> str:
    return vocabulary.season_name(name) or name


def _type_at(tokens: Sequence[Token], index: int) -> str:
    return tokens[index].type if 0 <= index < len(tokens) else ""


def _is_claim(tokens: Sequence[Token], index: int) -> bool:
    token = tokens[index]
    if token.type == "NUMBER":
        return _type_at(tokens, index + 1) in ("TO", "FROM") and _type_at(tokens, index + 2) == "AMOUNT"
    if token.type == "KIND":
        return any(each.type == "UNDER" for each in tokens[index:][:6])
    return token.type in ("AMOUNT", "WARMING", *CLAUSES)


def claims_of(words: Sequence[Token]) -> list[Claim]:
    """The claims of a wording, in order."""
    tokens = [token._replace(type=UNKNOWN) if token.problem else token for token in words]
    places = [index for index in range(len(tokens)) if _is_claim(tokens, index)]
    starts = [0, *(place + 1 for place in places)]
    claims = [Claim(tokens[place], tokens[start:place]) for start, place in zip(starts, places, strict=False)]
    if not claims:
        return []
    is_list = any(is_later_numeral(tokens, index) for index in range(len(tokens)))
    previous = None
    for claim in claims:
        _share_out(claim.before, previous, claim, is_list)
        previous = claim
    _share_out(tokens[starts[-1] :], previous, None, is_list)
    _extend_headings(claims)
    return claims


def _share_out(
    between: Sequence[Token], previous: Claim | None, following: Claim | None, is_list: bool
) -> None:
    """Gives each of the words between two claims to the one that it belongs to."""
    split = _end_of_tail(between) if previous else 0
    if following is None:
        split = len(between)
    tail, head = between[:split], between[split:]
    if previous:
        previous.has_label = any(token.type in (*PLACES, *_QUANTITIES, "SEASON", "DATE") for token in tail)
        _note_circumstances(previous, tail)
        _note_comparison(previous, between)
        if previous.amount and not previous.said[Aspect.QUANTITY]:
            _note_quantity(previous, tail)
    if following:
        _note_circumstances(following, head)
        if following.amount:
            _note_quantity(following, head)
        if previous:
            following.link = _link(between, following, is_list)
    owner = previous or following
    assert owner
    owner.said[Aspect.DURATION].update(_durations(between))


def _end_of_tail(between: Sequence[Token]) -> int:
    """How many of the words after a claim are still about it: its labels, or の and its quantity."""
    end = 0
    in_label = False
    for index, token in enumerate(between):
        is_late_subject = token.type == "QUANTITY" and _is_late_subject(between[:index])
        if token.type == "OPEN_LABEL":
            in_label = True
        if in_label or is_late_subject:
            end = index + 1
        if token.type == "CLOSE":
            in_label = False
    return end


def _is_late_subject(before: Sequence[Token]) -> bool:
    """Whether a quantity after these words is that of the value before them, as in 「50cm以上の積雪」."""
    types = [token.type for token in before if token.type not in ("COMPARATOR", "ROUGHLY", "ENDING")]
    return types[:1] in (["OF"], ["COLON"]) and set(types[1:]) <= {"HOURS", "DAYS", "DAILY", "OF"}


def _note_circumstances(claim: Claim, tokens: Sequence[Token]) -> None:
    for index, token in enumerate(tokens):
        if token.type == "ZONE":
            claim.said[Aspect.ZONE][token.value] = token.text
        elif token.type in PLACES and claim.amount:
            claim.said[Aspect.STATION][station_key(token.value)] = token.text
        elif token.type == PROVISO:
            claim.said[Aspect.PROVISO][token.text] = token.text
        else:
            claim.said[Aspect.SEASON].update(seasons_at(tokens, index))


def seasons_at(tokens: Sequence[Token], index: int) -> Iterator[tuple[Hashable, str]]:
    """The name of a season, or the first or last day of one, that the token at `index` gives."""
    token, after = tokens[index], _type_at(tokens, index + 1)
    if token.type == "SEASON":
        yield season_key(token.value.name), token.text
    elif token.type == "NUMBER" and after == "TO" and re.fullmatch("[1-9]|1[012]", token.text):
        if _type_at(tokens, index + 2) == "DATE":
            yield ("from", date_range(f"{token.text}月").first), f"{token.text}月から"
    elif token.type == "DATE":
        closes_range = _type_at(tokens, index - 1) in ("TO", "FROM")
        if after in ("TO", "FROM"):
            yield ("from", token.value.first), f"{token.text}から"
        elif closes_range or after == "UNTIL":
            yield ("to", token.value.last), f"{token.text}まで"
        else:
            yield ("in", token.value.first), token.text


def _note_comparison(claim: Claim, after: Sequence[Token]) -> None:
    """Notes the 以上, 程度 and 低い after a value. Any after a length of time are about that instead."""
    if not claim.amount:
        return
    own = []
    for token in after:
        if token.type in (*_LENGTHS, *_QUANTITIES, *PLACES, "STOP"):
            break
        own.append(token)
    if _type_at(own, 0) == "ROUGHLY":
        claim.said[Aspect.ROUGHLY][True] = own[0].text
    for index, token in enumerate(own):
        if token.type != "COMPARATOR":
            continue
        comparator, text = token.value, token.text
        if _type_at(own, index + 1) == "DIRECTION" and own[index + 1].value < 0:
            comparator, text = _FLIPPED.get(comparator), text + own[index + 1].text + "…"
        claim.said[Aspect.COMPARATOR][comparator] = text
        break


def unit_fits(symbol: str, unit: str) -> bool:
    return unit in ("", symbol) or (symbol, unit) in OTHER_UNITS


def _note_quantity(claim: Claim, tokens: Sequence[Token]) -> None:
    """Notes the nearest quantity that suits the value's unit, and those that are listed with it."""
    assert claim.amount
    suits = [
        index
        for index, token in enumerate(tokens)
        if token.type in _QUANTITIES and unit_fits(token.value.quantity.symbol, claim.amount.unit)
    ]
    for index in reversed(suits):
        token = tokens[index]
        claim.said[Aspect.QUANTITY][token.value.quantity.notation] = token.text
        earlier = [each.type for each in tokens[:index] if each.type not in ("DAILY", "HOURS")]
        while earlier and earlier[-1] in (*ORS, "DOT", "COMMA"):
            earlier.pop()
        if not earlier or earlier[-1] not in _QUANTITIES:
            break
    is_summed = claim.amount.unit in ("cm", "mm")
    for index, token in enumerate(tokens):
        if token.type == "NORMAL":
            claim.said[Aspect.NORMAL][True] = token.text
        elif token.type == "ABOUT" and index == len(tokens) - 1:
            claim.said[Aspect.ROUGHLY][True] = token.text
        elif is_summed and _is_window(tokens, index):
            claim.said[Aspect.WINDOW][_hours(token)] = token.text


def _hours(token: Token) -> int:
    if token.type == "DAILY":
        return 24
    return int(token.value if token.type == "HOURS" else 24 * token.value.number)


def _is_window(tokens: Sequence[Token], index: int) -> bool:
    """Whether the token at `index` is the time over which rain or snow is summed."""
    if tokens[index].type == "DAILY":
        return _type_at(tokens, index + 1) == "QUANTITY"
    return tokens[index].type in ("HOURS", "DAYS") and not _lasts(tokens, index)


def _lasts(tokens: Sequence[Token], index: int) -> bool:
    """Whether 続く or the like follows the length of time at `index`."""
    after = [each.type for each in tokens[index + 1 :] if each.type not in ("ROUGHLY", "COMPARATOR")]
    return after[:1] == ["LASTS"]


def _durations(tokens: Sequence[Token]) -> Iterator[tuple[Hashable, str]]:
    for index, token in enumerate(tokens):
        if token.type == "SEVERAL":
            yield token.value, token.text
        elif token.type in _LENGTHS and _lasts(tokens, index):
            is_further = any(each.type == "THEN" for each in tokens[:index][-2:])
            yield ("further" if is_further else "first", _hours(token)), token.text
        elif token.type == "LASTS":
            yield "lasts", token.text


def is_later_numeral(tokens: Sequence[Token], index: int) -> bool:
    """Whether the token at `index` is the ② or ③ of a list."""
    token = tokens[index]
    if token.type not in NUMERALS or _type_at(tokens, index + 1) in ("TO", "DOT", "COMMA"):
        return False
    return bool(token.value.number > 1) and getattr(token.value, "sign", Sign.NONE) is Sign.NONE


def _link(between: Sequence[Token], claim: Claim, is_list: bool) -> Join | Link:
    """How the words between two claims join them. It is UNSAID between the items of a numbered list.

    In a wording that `is_list`, the numerals part the alternatives, and a new line is a mere wrap.
    """
    # A connective after a place, a season or a quantity joins names, and not conditions.
    joining: set[str] = set()
    for token in between[_end_of_tail(between) :]:
        if token.type in (*PLACES, *_QUANTITIES, "SEASON", "DATE", "HOURS", "CASE_NAME", *NUMERALS):
            break
        joining.add(token.type)
        if token.type == "UNDER":
            # The 又は of 「大雪警報又は注意報の条件下で」 joins kinds.
            joining.clear()
    types = {token.type for token in between}
    if "OR" in joining or ("KA" in joining and UNKNOWN not in joining):
        return Join.OR
    if any(is_later_numeral(between, index) for index in range(len(between))):
        return Join.UNSAID
    if "BOTH" in joining or (joining & ANDS and not _has_pause_after_unknown_words(between)):
        return Join.AND
    starts_line = not is_list and any(token.gap == "\n" for token in (*between, claim.token))
    if starts_line or types & {"STOP", "WHEN", "CASE_NAME", "DOT", "KA", "WITH", *NUMERALS}:
        return Link.PAUSE
    return Link.NOTHING


def _has_pause_after_unknown_words(between: Sequence[Token]) -> bool:
    """Whether a で may belong to unknown words, as in 「2℃以下で発表。」 or 「、うみでも」."""
    types = [token.type for token in between]
    if UNKNOWN not in types:
        return False
    first_and = next(index for index, each in enumerate(types) if each in ANDS)
    is_after_name = types[first_and] == "DE" and UNKNOWN in types[:first_and]
    return is_after_name or bool({"STOP", "WHEN"} & set(types[first_and:]))


def _extend_headings(claims: Sequence[Claim]) -> None:
    """Gives the season of a heading (冬期:) to the values that are joined on to its first one."""
    heading: dict[Hashable, str] = {}
    for claim in claims:
        types = {token.type for token in claim.before}
        if claim.said[Aspect.SEASON]:
            heading = claim.said[Aspect.SEASON] if "COLON" in types else {}
        elif claim.link is Join.AND or (claim.link is Join.OR and "STOP" not in types):
            claim.said[Aspect.SEASON].update(heading)
        else:
            heading = {}


def with_phrases(tokens: Sequence[Token], text: str, phrase: str, provisos: Collection[str]) -> list[Token]:
    """The tokens of the folded `text`, with one token in place of the words of each `phrase` in it.

    If the phrase occurs both as whole words and inside other words, only the whole words count.
    """
    spans = [found.span() for found in re.finditer(re.escape(phrase), text)]
    edges = {edge for token in tokens for edge in (token.start, token.end)}
    found = list(tokens)
    for start, end in [span for span in spans if edges.issuperset(span)] or spans:
        inside = [index for index, token in enumerate(found) if token.start < end and token.end > start]
        if any(found[index].type in (PHRASE, PROVISO) for index in inside):
            continue
        before, after = found[: inside[0]], found[inside[-1] + 1 :]
        is_proviso = phrase in provisos or _is_between_station_and_value(before, after)
        token = Token(PROVISO if is_proviso else PHRASE, phrase, start, phrase, found[inside[0]].gap)
        found = [*before, token, *after]
    return found


def _is_between_station_and_value(before: Sequence[Token], after: Sequence[Token]) -> bool:
    particles = ("WA", "AT", "VALUE_OF", "COMMA", "WHEN", "NI")
    earlier = [token.type for token in before if token.type not in particles]
    later = [token.type for token in after if token.type not in particles]
    return earlier[-1:] in (["STATION"], ["LISTED_NAME"]) and later[:1] == ["AMOUNT"]
