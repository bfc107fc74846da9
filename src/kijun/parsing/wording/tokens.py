"""The second stage: cuts a spelling into tokens, each with a type and a value.

「平地20cm以上」 becomes a ZONE, an AMOUNT whose value is 20 cm, and a COMPARATOR whose value is "at least".
Later stages use these values, and use the text only to quote it.

Tables differ far more in their numbers than in their wording. So the places to cut are found once for each
text with its digits masked, and only the values are read each time.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.parsing.wording.lexicon import MASK_DIGITS, Lexeme
from kijun.parsing.wording.spelling import Spelling
from kijun.vocabulary.zones import NAME, NOT_IN_NAME, is_one_zone

# The type of a character that starts no known word.
UNKNOWN = "UNKNOWN"

# A name's value is its text. A LISTED_NAME is the bare name of one of the region's AMeDAS stations (八王子).
_ZONE, _STATION, _LISTED_NAME = (Lexeme(name, "", read=str) for name in ("ZONE", "STATION", "LISTED_NAME"))
_UNKNOWN = Lexeme(UNKNOWN, "")
# The opening bracket of a label, such as the (冬期) of 「-4℃以下(冬期)」.
_OPEN_LABEL = "OPEN_LABEL"

_LONGEST_ZONE = 24
_LONGEST_QUOTE = 30
_FACILITY = re.compile(
    r"(?:地方|管区|海洋|(?<=沖縄))気象台|(?:特別地域|航空|地域)?気象観測所|測候所|\(アメダス\)"
)
_STATION_FORM = re.compile(
    rf"({NAME}(?:島(?=地方)|空港)?|(?<![^は、])[ぁ-ゖ]{{2,4}}[岬島]?)(?:{_FACILITY.pattern})"
)
_ENDS_OF_CONDITIONS = frozenset(
    ("AMOUNT", "COMPARATOR", "ROUGHLY", "WHEN", "CLAUSE", "DAMAGE", "OF_RAIN", "BECOMES", "LASTS", "EXPECTED")
)
_LABEL_SORTS = {"QUANTITY": "quantity", "SEASON": "season", "DATE": "season", "ZONE": "zone"}


class Token(NamedTuple):
    """A word of a cell. `start` is its place in the folded text, and `gap` the white space before it.

    It `is_spaced_out` if white space follows its first character, as in text that is set letter by letter.
    A known word whose value makes no sense (13月) has a `problem`, which says why.
    """

    type: str
    text: str
    start: int
    value: Any = None
    gap: str = ""
    is_spaced_out: bool = False
    governs: bool = False
    problem: str = ""

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Span(NamedTuple):
    """The tokens that something was read from. As a string it is a quotation, for use in a message."""

    tokens: Sequence[Token]

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def end(self) -> int:
        return self.tokens[-1].end

    @property
    def starts_line(self) -> bool:
        return self.tokens[0].gap == "\n"

    @property
    def text(self) -> str:
        return "".join(token.text for token in self.tokens)

    def __str__(self) -> str:
        text = self.text.replace("°C", "℃")
        return f"「{text}」" if len(text) <= _LONGEST_QUOTE else f"「{text[:_LONGEST_QUOTE]}…」"


class _Cut(NamedTuple):
    lexeme: Lexeme
    start: int
    end: int


class Lexicon:
    """Finds the words of a list of lexemes, and the names of zones and stations, in a text."""

    def __init__(self, lexemes: Iterable[Lexeme]) -> None:
        self.lexemes = tuple(lexemes)
        self._stems = [(each, re.compile(each.pattern, re.ASCII)) for each in self.lexemes]
        self._endings = {each: list(_endings(each)) for each in self.lexemes if each.inflection}
        self._cuts = lru_cache(maxsize=8192)(self._find_cuts)

    @property
    def types(self) -> set[str]:
        """Every type that a known word can have."""
        return {_OPEN_LABEL, *(each.type for each in (*self.lexemes, _ZONE, _STATION, _LISTED_NAME))}

    def tokens(self, spelling: Spelling, stations: frozenset[str] = frozenset()) -> list[Token]:
        """The tokens of a text. `stations` are the bare names of the region's AMeDAS stations."""
        cuts = self._cuts(spelling.text.translate(MASK_DIGITS), stations)
        return _with_labels([_token(cut, spelling) for cut in cuts])

    def _find_cuts(self, masked: str, stations: frozenset[str]) -> tuple[_Cut, ...]:
        cuts: list[_Cut] = []
        start = 0
        while start < len(masked):
            if masked[start] == " ":
                start += 1
                continue
            endings = self._endings.get(cuts[-1].lexeme, []) if cuts else []
            longest = _Cut(_UNKNOWN, start, start)
            for lexeme, pattern in (*endings, *self._stems):
                found = pattern.match(masked, start)
                if found and found.end() > longest.end:
                    longest = _Cut(lexeme, start, found.end())
            names = _names(masked, start, stations, starts_known_word=longest.end > start + 1)
            longest = max([longest, *names], key=lambda cut: cut.end)
            cuts.append(longest._replace(end=max(longest.end, start + 1)))
            start = cuts[-1].end
        return tuple(cuts)


def _endings(stem: Lexeme) -> Iterator[tuple[Lexeme, re.Pattern[str]]]:
    """The endings of a stem. They are words only where they follow it."""
    assert stem.inflection
    for name, pattern in (("ENDING", stem.inflection.final), ("AND", stem.inflection.continuing)):
        yield Lexeme(name, pattern), re.compile(pattern)


def _names(text: str, start: int, stations: frozenset[str], *, starts_known_word: bool) -> Iterator[_Cut]:
    """The names that begin at `start`. Each needs evidence: the ontology, its form, or the region's list.

    A name that is known by its form alone must not begin with a known word, which it would swallow.
    """
    for end in range(min(len(text), start + _LONGEST_ZONE), start + 1, -1):
        if is_one_zone(text[start:end]):
            # 積雪地域 begins with the quantity 積雪, and is a zone all the same.
            if (
                not starts_known_word
                or text[start:end] in vocabulary.zone_classes()["snow-covered"].spellings
            ):
                yield _Cut(_ZONE, start, end)
            break
    for name in stations:
        if text.startswith(name, start):
            facility = _FACILITY.match(text, start + len(name))
            yield (
                _Cut(_STATION, start, facility.end())
                if facility
                else _Cut(_LISTED_NAME, start, start + len(name))
            )
    found = _STATION_FORM.match(text, start)
    if found and not starts_known_word and not NOT_IN_NAME.search(found[1]):
        yield _Cut(_STATION, start, found.end())


def _token(cut: _Cut, spelling: Spelling) -> Token:
    lexeme, start, end = cut
    if lexeme in (_ZONE, _STATION) and _is_two_words(cut, spelling):
        lexeme = _UNKNOWN
    text, value, problem = spelling.text[start:end], lexeme.value, ""
    if lexeme.read:
        try:
            value = lexeme.read(text)
        except NotUnderstood as error:
            problem = error.reason
    gaps = spelling.gaps
    return Token(
        lexeme.type, text, start, value, gaps.get(start, ""), start + 1 in gaps, lexeme.governs, problem
    )


def _is_two_words(name: _Cut, spelling: Spelling) -> bool:
    """Whether a name is really a word, a space and a shorter name, as in 「当初 津地方気象台」."""
    spaces = [place for place in range(name.start + 1, name.end) if spelling.gaps.get(place) == " "]
    if len(spaces) != 1 or spelling.text[spaces[0] - 1] in "、の":
        return False
    rest = spelling.text[spaces[0] : name.end]
    return is_one_zone(rest) or bool(_STATION_FORM.fullmatch(rest))


def _with_labels(tokens: list[Token]) -> list[Token]:
    """Marks the brackets that label the words before them, and not the words after.

    In 「(陸上)20m/s (海上)25m/s」 each zone is a heading, and in 「20m/s(陸上) 25m/s(海上)」 a label. A
    writer keeps to one habit, so the first brackets of each sort decide for the rest. Stations are
    always labels.
    """
    are_labels: dict[str, bool] = {}
    opened = 0
    for index, token in enumerate(tokens):
        if token.type == "OPEN":
            opened = index
        if token.type != "CLOSE" or tokens[opened].type != "OPEN":
            continue
        inside = {each.type for each in tokens[opened:index]}
        before = tokens[opened - 1].type if opened else ""
        gives_dates = before in ("SEASON", "DATE", "FROM", "UNTIL") and inside & {"SEASON", "DATE"}
        if gives_dates or inside & {"AMOUNT", "CLAUSE"}:
            continue
        is_label = before in _ENDS_OF_CONDITIONS or before == "CLOSE"
        sorts = [sort for name, sort in _LABEL_SORTS.items() if name in inside]
        if sorts:
            is_label = are_labels.setdefault(sorts[0], is_label)
        if is_label and (sorts or inside & {"STATION", "LISTED_NAME"}):
            tokens[opened] = tokens[opened]._replace(type=_OPEN_LABEL)
    return tokens
