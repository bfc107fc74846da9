"""What the grammar makes of a cell: a flat list of statements, each with its modifiers.

「冬期:最低気温-7℃以下、山地は-9℃以下」 has two statements. The first has two modifiers before its value,
a season and a subject. The second has one, a zone, and a comma for its connective. The outline records
where each modifier stands. It does not say how far one reaches: that is the next stage's work.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Literal, NamedTuple, TypeAlias

from kijun import vocabulary
from kijun.model.conditions import Comparator, Condition, Season
from kijun.parsing.wording.lexicon import Amount, Clause
from kijun.parsing.wording.tokens import Span

# ---- Modifiers


class Sort(Enum):
    """What a modifier says. The comment gives an example, and the type of its value."""

    ITEM = auto()  # ①, as a ListItem
    CASE_NAME = auto()  # 表層なだれ, as a string
    SEASON = auto()  # 冬期, as a SeasonList
    ZONE = auto()  # 山沿い, as a PlaceList
    STATION = auto()  # 秋田地方気象台, as a PlaceList
    SUBJECT = auto()  # 24時間降雪の深さ or 前日の最高気温, as a SubjectList
    FROM_NORMAL = auto()  # 平年より, with no value
    ROUGHLY = auto()  # おおむね, with no value
    DURATION = auto()  # が3日続く, as a Persistence
    LEAD_TIME = auto()  # (6時間前までに発表), as a LeadTime
    REMARK = auto()  # 早霜期は農作物の生育を考慮する, as a string
    DEFINITION = auto()  # 山地は標高500m以上の地域, as a ZoneDefinition


PLACES = (Sort.ZONE, Sort.STATION)


@dataclass(frozen=True, eq=False)
class Modifier:
    """Words that qualify a condition, and that may or may not be meant for its neighbours too.

    A modifier that `is_heading` opens a section, as 「山地:」 and 「山地で」 do and 「山地の」 does not.
    `particles` are the types of the tokens that tie it to its condition. One that `is_label` stands in
    brackets after its condition.
    """

    sort: Sort
    value: Any
    span: Span
    is_heading: bool = False
    particles: frozenset[str] = frozenset()
    in_brackets: bool = False
    is_label: bool = False

    def __str__(self) -> str:
        return str(self.span)

    @property
    def has_colon(self) -> bool:
        return "COLON" in self.particles

    @property
    def is_in_sentence(self) -> bool:
        """Whether a particle makes it a part of the sentence (山沿いで), and not a title (山沿い:)."""
        return bool(self.particles & {"DE", "NI", "OF", "AT"}) and not self.has_colon

    def is_peer_of(self, other: "Modifier") -> bool:
        """Whether two headings could be of one list: two zones, or ① and ②, but not ① and (2)."""
        return self.sort is other.sort and (
            self.sort is not Sort.ITEM or self.value.style == other.value.style
        )


class ListItem(NamedTuple):
    """An item's numeral, which stands at `start`.

    It may follow 次のいずれか ("any") or 次のすべて ("all").
    """

    number: int
    style: str
    start: int
    announces: Literal["any", "all", ""]


class SeasonList(NamedTuple):
    """Seasons that are alternatives. 通年 is an empty list.

    It `is_frost` if every season is a frost with dates (4月以降の晩霜). `doubtful_end` is where its text
    ends, if its last date may instead be the start of a quantity (3月1日 in 「1月~3月1日降水量」).
    """

    seasons: tuple[Season, ...]
    is_frost: bool = False
    doubtful_end: int | None = None

    @property
    def has_name(self) -> bool:
        return any(season.name for season in self.seasons)


class PlaceList(NamedTuple):
    """Zones or stations.

    They `are_alternatives` if 又は joins them. `bare_name` is one with no 気象台 or the like.
    """

    names: tuple[str, ...]
    are_alternatives: bool = False
    bare_name: str = ""


class Measured(NamedTuple):
    """What a value is of: a quantity's notation, and the window of hours over which it is summed."""

    quantity: str
    window_hours: int | None = None


class SubjectList(NamedTuple):
    """One quantity, or the alternatives of 最高・最低気温のいずれか.

    `names_day` and `may_be_seasonal` are those of its first word: see QuantityName in the lexicon. It
    `says_rise` if it has a word for rising (昇温率, の上昇).
    """

    alternatives: tuple[Measured, ...]
    names_day: bool = False
    may_be_seasonal: bool = False
    says_rise: bool = False


class ZoneDefinition(NamedTuple):
    """A footnote's 「山地は標高500m以上の地域」: the zone, what it is said to be, and both as a remark."""

    zone: str
    extent: str
    remark: str


# ---- What a statement asserts


class WrittenValue(NamedTuple):
    """One amount, or the two ends of a range, with the words that follow it.

    `direction` is -1 for 低い, +1 for 高い or 上昇, and otherwise 0. If `comparator_governs`, the comparator
    is a verb that may be meant for earlier values too.
    """

    amounts: tuple[Amount, ...]
    span: Span
    comparator: Comparator | None
    comparator_governs: bool
    is_rough: bool
    direction: int


class Measurement(NamedTuple):
    """A value, and what follows it: its subject (10cmの降雪), の降雨, or a clause (3℃以上の好天)."""

    value: WrittenValue
    subject: Modifier | None = None
    is_of_rain: bool = False
    clause: Clause | None = None


class SetCondition(NamedTuple):
    """A condition that its own words give in full, such as 50年に一度の積雪深.

    It `introduces` the conditions after it if it is 積雪があり or 大雪注意報の条件下.
    """

    condition: Condition
    introduces: bool = False


class AnnexPhrase(NamedTuple):
    """A reference to an annex, not yet checked against its row. The fields are those of AnnexReference."""

    annex: str
    kind: vocabulary.Kind | None
    within: str
    min_cells: int | None
    approximate: bool


class UnreadWords(NamedTuple):
    """Words that the grammar does not fit. Only partial.py puts them into an outline."""

    span: Span


Assertion: TypeAlias = Measurement | Clause | SetCondition | AnnexPhrase | UnreadWords


# ---- Statements


class Join(Enum):
    """How a connective joins two conditions."""

    AND = auto()
    OR = auto()
    UNSAID = auto()  # There is only a comma, a bullet, white space or nothing.


@dataclass(frozen=True)
class Connective:
    """What stands between two statements: the types of its tokens, and whether a new line starts there."""

    words: frozenset[str] = frozenset()
    starts_line: bool = False

    @property
    def join(self) -> Join:
        if self.words & {"BOTH", "AND", "DE", "HAS", "NAMELY"}:
            return Join.AND
        return Join.OR if self.words & {"OR", "KA"} else Join.UNSAID

    @property
    def pause(self) -> int:
        """How strongly punctuation parts the statements: 0 for none, 1 for a comma, 2 for a full stop."""
        return 2 if self.has_stop else int("COMMA" in self.words)

    @property
    def has_stop(self) -> bool:
        return "STOP" in self.words

    @property
    def has_only_comma(self) -> bool:
        """Whether its punctuation is a comma and no full stop."""
        return self.pause == 1

    @property
    def may_pause(self) -> bool:
        """A new line may be a pause or a mere wrap. So it can raise a doubt, but cannot settle one."""
        return self.starts_line or bool(self.pause)


IMPLIED_AND = Connective(frozenset(["AND"]))


@dataclass(frozen=True, eq=False)
class Term:
    """An assertion with all that follows it, up to the next connective.

    `labels` are the seasons, places or subjects in brackets after it. `asides` are its other brackets, each
    a list of statements, as in 「12m/s(ただし、根室 15m/s)」. `trailing` are the types of any connectives
    that are a part of its last word, as in 積雪があり and 雪を伴い.
    """

    assertion: Assertion
    span: Span
    labels: tuple[Modifier, ...] = ()
    asides: tuple[tuple["Statement", ...], ...] = ()
    duration: Modifier | None = None
    lead_time: Modifier | None = None
    trailing: frozenset[str] = frozenset()
    is_closed: bool = False  # It ends a sentence, with 場合 or とき.
    is_forecast: bool = False  # It has と予想される or the like.
    is_state: bool = False  # What lasts is called a 状態 or 状況.
    ends_choice: bool = False  # It ends 「A、B、Cのいずれか」.
    ends_with_aside: bool = False
    has_aside_after_duration: bool = False
    has_loose_end: bool = False  # Its brackets start a line, or white space sets off its duration.


@dataclass(frozen=True, eq=False)
class Statement:
    """A term, with the connective and the modifiers that stand before it.

    `start` and `end` bound its text.
    """

    connective: Connective
    prefixes: tuple[Modifier, ...]
    term: Term
    start: int
    end: int

    def __str__(self) -> str:
        written = [each.span for each in self.prefixes if not each.is_label]
        return str(Span([token for span in (*written, self.term.span) for token in span.tokens]))

    @property
    def heading(self) -> Modifier | None:
        """The modifier that the statement starts with, if that opens a section."""
        return self.prefixes[0] if self.prefixes and self.prefixes[0].is_heading else None

    @property
    def has_heading(self) -> bool:
        """Whether any of its prefixes opens a section, as 平地 does in 「降雪の深さ 平地20cm」."""
        return any(prefix.is_heading for prefix in self.prefixes)

    @property
    def modifiers(self) -> tuple[Modifier, ...]:
        """Its prefixes and its labels."""
        return self.prefixes + self.term.labels

    @property
    def value(self) -> WrittenValue | None:
        assertion = self.term.assertion
        return assertion.value if isinstance(assertion, Measurement) else None

    @property
    def clause(self) -> Clause | None:
        assertion = self.term.assertion
        return assertion if isinstance(assertion, Clause) else None

    @property
    def subjects(self) -> list[Modifier]:
        """Each place where it names its quantity: before the value, in brackets, or after the value."""
        found = [each for each in self.modifiers if each.sort is Sort.SUBJECT]
        assertion = self.term.assertion
        if isinstance(assertion, Measurement) and assertion.subject:
            found.append(assertion.subject)
        return found

    @property
    def is_bare_value(self) -> bool:
        """Whether it has a value and does not say of what."""
        return self.value is not None and not self.subjects

    @property
    def lasts(self) -> bool:
        return self.term.duration is not None

    def has_prefix(self, sort: Sort) -> bool:
        return any(prefix.sort is sort for prefix in self.prefixes)

    def starts_with(self, *sorts: Sort) -> bool:
        return bool(self.prefixes) and self.prefixes[0].sort in sorts

    def without_prefixes(self, count: int) -> "Statement":
        """The statement without its first `count` prefixes."""
        return replace(self, prefixes=self.prefixes[count:])


# ---- Whole cells and footnotes


class StatementList(NamedTuple):
    """An ordinary cell. `period` is a season that closes it, and `remark` a remark that does.

    The period `is_warnings_own` if it is called the time when the warning is issued (発表期間は…).
    """

    statements: tuple[Statement, ...]
    period: Modifier | None = None
    is_warnings_own: bool = False
    remark: Modifier | None = None


class RiversPhrase(NamedTuple):
    """The cell that sends the flood warnings of an area to an annex's list of rivers."""

    kinds: tuple[vocabulary.Kind, ...]
    area_name: str
    annex: str


# A cell that has nothing but seasons (4月以降の晩霜) is their Modifier.
CellOutline: TypeAlias = StatementList | RiversPhrase | Modifier


class NoteSentence(NamedTuple):
    """A sentence of a footnote, which gives the cell a modifier: stations, a season or a definition.

    Stations may be only for certain `quantities`, or only in a `season`. With a `value`, the sentence says
    that the stations have this value instead of the cell's.
    """

    modifier: Modifier
    quantities: tuple[str, ...] = ()
    season: str = ""
    value: WrittenValue | None = None
