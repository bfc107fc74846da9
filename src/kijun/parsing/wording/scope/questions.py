"""The doubts that a wording can raise about how far its words reach.

Each class is one question. Its docstring gives a wording that raises it, its fields are what the rules may
look at, and `refusal` is what the user is told if no rule answers. In the examples A and B are conditions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from kijun.model.conditions import Condition, Persistence, Threshold, canonical
from kijun.parsing.wording.outline import Connective, Measured, Modifier, NoteSentence, Sort, Statement
from kijun.parsing.wording.quantities import is_judgement, is_premise, unit
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope.parts import Operand, OutlineSection, SiblingPair, are_of_places

_REPEAT = "Repeat it for each value that it applies to."
_NUMBER_THEM = "Write each alternative in full, as a numbered item (①, ②)."


def amount(limit: Threshold) -> str:
    """A threshold's number and unit, for a message."""
    return f"{canonical(limit.value)}{unit(limit)}"


def which_must_last(lasting: Statement, other: Statement) -> str:
    """The refusal for a duration that may or may not be meant for another statement too."""
    duration = lasting.term.duration or "A duration"
    return (
        f"{duration} is written for one condition. Must {other} last as long? "
        "Repeat the duration after each value that must last."
    )


@dataclass
class Question:
    """A doubt about a cell in this row."""

    row: CellRow

    def refusal(self) -> str:
        """Why the cell is not read. A question that can be left open, with a safe default, has no refusal."""
        raise NotImplementedError


# ---- Lists of sections


@dataclass
class LabelsAsHeadings(Question):
    """「A(平地) B(山地)」: is each label for all the words since the label before it?

    `runs` are the statements that each label closes, and `rest` those after the last label.
    """

    labels: list[Modifier]
    runs: list[list[Statement]]
    rest: list[Statement]

    def refusal(self) -> str:
        return f"Which conditions is {self.labels[0]} for? Put it before them, as a heading with a colon."


@dataclass
class ListQuestion(Question):
    """A doubt about a list of sections."""

    sections: list[OutlineSection]

    @property
    def earlier(self) -> list[OutlineSection]:
        return self.sections[:-1]

    @property
    def last(self) -> OutlineSection:
        return self.sections[-1]

    def _is_it_shared(self, statement: Statement) -> str:
        if not self.earlier:
            return f"Is {statement} for {self.last.heading} alone, or more widely? Give it its own heading."
        return (
            f"{statement} closes the cell. Is it for {self.last.heading} alone, or for the earlier sections "
            "too? Repeat it in each section that it applies to."
        )


@dataclass
class ListTail(ListQuestion):
    """「降雪の深さ 平地20cm 山地40cm 気温-2℃~2℃」: is what follows the last section's value for every
    section?

    The list `has_subject` if one subject stands before all of its sections.
    """

    tail: list[Statement]
    has_subject: bool

    def refusal(self) -> str:
        return self._is_it_shared(self.tail[0])


@dataclass
class ClosingComparator(ListQuestion):
    """「陸上で200m、海上で600mを下回る」: is the last value's comparator for every section?"""


@dataclass
class HeadingOverAlternative(ListQuestion):
    """「冬期:A、又はB」: is B still under the last heading, which no later heading ends?"""

    alternative: Statement

    def refusal(self) -> str:
        return (
            f"Does {self.last.heading} cover both alternatives, or is {self.alternative} outside it? "
            "Give each alternative its own heading."
        )


@dataclass
class PlaceOverSeasons(ListQuestion):
    """「山沿い 12月~2月 A、3月 B」: is the one place for every season? JMA usually puts seasons outermost."""

    def refusal(self) -> str:
        return f"Is {self.last.heading} for every season after it, or only for the first? {_REPEAT}"


@dataclass
class ReadListQuestion(ListQuestion):
    """A doubt about a list whose sections have been read, as `items`."""

    items: list[Operand]

    @property
    def is_parallel(self) -> bool:
        """Whether the sections all start with one quantity, and so may be one sentence with one ending."""
        return len({limit.quantity for item in self.items for limit in item.limits[:1]}) == 1


@dataclass
class AllItems(ReadListQuestion):
    """「次の条件をすべて満たす場合 ①A ②B」: must all the items hold?"""

    def refusal(self) -> str:
        return "What does すべて cover? Its list has alternatives, headings or durations. Use かつ instead."


@dataclass
class StationSections(Question):
    """「神戸地方気象台でA 姫路特別地域気象観測所でB」: is either station enough?"""

    one: Operand
    other: Operand

    def refusal(self) -> str:
        return f"Must both {self.one.heading} and {self.other.heading} reach their values? Add かつ or 又は."


@dataclass
class ExtraCondition(ReadListQuestion):
    """「①A ②BでC」: the last section is longer than the others. Is C its own?"""

    extra: Statement

    def refusal(self) -> str:
        return self._is_it_shared(self.extra)


@dataclass
class ClosingDuration(ReadListQuestion):
    """「平地でA、山地でBが2日続く」: is the duration for the `open_ended` sections too, which
    have no ending?
    """

    open_ended: list[OutlineSection]
    has_subject: bool

    def refusal(self) -> str:
        return which_must_last(self.last.statements[-1], self.open_ended[0].statements[-1])


@dataclass
class ListAfterSubject(Question):
    """「Aで降雪の深さ 平地15cm 山地25cm」: are the places together one condition of the sentence?"""

    statements: list[Statement]

    def refusal(self) -> str:
        return (
            f"How do the places from {self.statements[0]} on combine with the words before them? "
            f"{_NUMBER_THEM}"
        )


@dataclass
class ListInSentence(Question):
    """「A 冬期:B」: how does a `listed` part that starts in mid-sentence combine with what came `before`?"""

    before: list[Operand]
    heading: Modifier
    listed: Operand

    def refusal(self) -> str:
        return f"How does {self.heading} combine with the words before it? Give those a heading too."


# ---- Brackets, and values that leave something out


@dataclass
class PlacesWithOwnValues(Question):
    """「-7℃以下、多摩西部は-9℃以下」: do these statements replace the general value in their places?"""

    statements: Sequence[Statement]

    def refusal(self) -> str:
        return (
            f"What does {self.statements[0]} replace? "
            "An exception is a place and one value, in brackets after the general value."
        )


@dataclass
class Proviso(Question):
    """「A(ただしB)」: do the brackets add a condition? They might give an example or an exception."""

    statement: Statement
    aside: Operand

    def refusal(self) -> str:
        return (
            f"Is {self.aside.first}, in brackets, a further condition, an exception or an example? "
            "Take it out of the brackets, and join it with かつ or 又は."
        )


@dataclass
class BareValue(Question):
    """「沿岸部で最低気温-4℃以下、内陸部-7℃以下」: what is -7℃ of?

    `candidates` are the subjects that are named nearest to it, each with whether it had 平年より.
    """

    statement: Statement
    from_normal: bool
    candidates: set[tuple[tuple[Measured, ...], bool]]

    def refusal(self) -> str:
        return f"What quantity is {self.statement} of? Name the quantity before the value."


# ---- Sentences


@dataclass
class GapQuestion(Question):
    """A doubt about the gap before `operands[index]`, where JMA wrote neither かつ nor 又は."""

    operands: list[Operand]
    index: int

    @property
    def before(self) -> Operand:
        return self.operands[self.index - 1]

    @property
    def after(self) -> Operand:
        return self.operands[self.index]

    @property
    def connective(self) -> Connective:
        return self.after.connective


@dataclass
class NewCase(GapQuestion):
    """「・Aの場合 ・Bの場合」: does a whole new alternative start here?"""


@dataclass
class SideBySide(GapQuestion):
    """「A、B」: must both hold, or either?"""

    def refusal(self) -> str:
        return (
            f"{self.before.last} and {self.after.first} stand side by side. Must both hold, or is either "
            "enough? Join them with かつ or 又は."
        )


@dataclass
class Precedence(Question):
    """「AでB又はC」: is it (A and B) or C, or is it A and (B or C)?

    `ands` and `ors` are the indexes of the operands that each sort of connective stands before.
    """

    operands: list[Operand]
    ands: list[int]
    ors: list[int]

    @property
    def cases(self) -> list[list[Operand]]:
        """The alternatives, if 又は binds last. Where some start with a premise, only those start one."""
        fresh = [index for index in self.ors if self.operands[index].is_premise and index + 1 in self.ands]
        return split(self.operands, fresh or self.ors)

    def refusal(self) -> str:
        return (
            f'Which binds first, the "and" before {self.operands[self.ands[0]].first} or the "or" before '
            f"{self.operands[self.ors[0]].first}? {_NUMBER_THEM}"
        )


def split(operands: list[Operand], starts: list[int]) -> list[list[Operand]]:
    """The operands, cut before each of some indexes."""
    return [operands[start:end] for start, end in pairwise([0, *starts, len(operands)])]


@dataclass
class DurationOverOr(Question):
    """「A又はBが続く」: must the `earlier` alternative last, as the `later` one must?"""

    earlier: list[Operand]
    later: list[Operand]

    def refusal(self) -> str:
        return which_must_last(self.later[-1].last, self.earlier[-1].last)


@dataclass
class DurationOverAnd(Question):
    """「AでBの日が続く」: must the `earlier` condition last, as the `lasting` one must?"""

    earlier: Operand
    lasting: Operand
    duration: Persistence

    def refusal(self) -> str:
        return which_must_last(self.lasting.last, self.earlier.last)


@dataclass
class StationOfHumidities(Question):
    """「最小湿度25%で実効湿度50%(甲府地方気象台)」: does the one station measure both?"""

    one: Operand
    other: Operand


# ---- What one sibling has and another lacks


@dataclass
class SiblingQuestion(Question):
    """A doubt about whether something of `pair.one` is meant for `pair.other` too."""

    pair: SiblingPair

    def _is_it_also_for(self, what: object) -> str:
        return f"{what} is written once. Does it apply to {self.pair.other.first} too? {_REPEAT}"


@dataclass
class WindowReach(SiblingQuestion):
    """「24時間降雪の深さ40cm以上又は雨量30mm以上」: is the rain also that of 24 hours?"""

    hours: int

    def refusal(self) -> str:
        return self._is_it_also_for(f"The window of {self.hours} hours")


@dataclass
class DayBeforeReach(SiblingQuestion):
    """「前日の最高気温14℃以下で最低気温4℃以下」: is the minimum also the previous day's?"""

    def refusal(self) -> str:
        return (
            f"Is {self.pair.other.first} also the previous day's? Write 前日の or 当日の before its quantity."
        )


@dataclass
class RoughnessReach(SiblingQuestion):
    """「陸上 12m/s 海上 15m/s程度」: is the other value approximate too?"""

    rough: Threshold
    exact: Threshold

    def refusal(self) -> str:
        return (
            f"{amount(self.rough)} is approximate. Is {amount(self.exact)} approximate too? "
            "Write おおむね before each value that is."
        )


@dataclass
class PrefixReach(SiblingQuestion):
    """「山沿いのA又はB」: is a season, zone or station before one value for the other too?"""

    sort: Sort
    prefixes: list[Modifier]

    def refusal(self) -> str:
        return self._is_it_also_for(self.prefixes[0])


@dataclass
class LabelReach(SiblingQuestion):
    """「A又はB(甲府地方気象台)」: is a season, zone or station in brackets for the other value too?"""

    sort: Sort
    labels: list[Modifier]

    @property
    def closes_group(self) -> bool:
        return self.pair.is_last and self.labels[-1] in self.pair.one.last.term.labels

    def refusal(self) -> str:
        return self._is_it_also_for(self.labels[0])


@dataclass
class ExceptionReach(SiblingQuestion):
    """「陸上 12m/s 海上 15m/s(根室 18m/s)」: does the last exception replace an earlier value too?"""

    general: Threshold
    rival: Threshold

    def refusal(self) -> str:
        return (
            f"Does the last exception replace only {amount(self.general)}, or {amount(self.rival)} too? "
            "Put it in brackets after each value that it replaces."
        )


@dataclass
class OpeningReach(SiblingQuestion):
    """「①AでB ②C」: does the later alternative `case` need A too?"""

    case: Condition

    @property
    def opening(self) -> Condition:
        return self.pair.one.requirements[0]

    def refusal(self) -> str:
        return (
            f"{self.pair.one.first} opens one alternative. Does {self.pair.other.first} need it too? "
            "If so, repeat it there. If not, put that alternative first."
        )


@dataclass
class ClosingReach(SiblingQuestion):
    """「①A ②BでC」 and 「①A ②Bが続く」: does the earlier alternative `case` need C too, or have to last?"""

    case: Condition

    @property
    def suits_any_case(self) -> bool:
        """Whether the closing words are of a kind that often ends a whole cell, such as a premise
        or proviso.
        """
        closing = self.pair.one.requirements[-1]
        has_proviso = not all(map(are_of_places, self.pair.one.last.term.asides))
        return is_premise(closing) or is_judgement(closing) or has_proviso

    def refusal(self) -> str:
        last, other = self.pair.one.last, self.pair.other.last
        if last.lasts:
            return which_must_last(last, other)
        return (
            f"{last} closes the last alternative. Does {other} need it too? "
            "If so, repeat it there. If not, end that alternative with の場合."
        )


@dataclass
class EllipsisReach(SiblingQuestion):
    """「沿岸部で最低気温-5℃以下が3日続く 山沿いで-8℃以下」: -8℃ leaves out its quantity.

    Does it leave out more?
    """

    def refusal(self) -> str:
        own, theirs = map(amount, self.pair.like_limits[0])
        duration = self.pair.one.last.term.duration
        if duration and not self.pair.other.lasts:
            return (
                f"{duration} follows {own}. Does it apply to {theirs} too? "
                "Repeat it after each value that it applies to."
            )
        return (
            f"More is said of {own} than of {theirs}. Does that apply to {theirs} too? "
            "Write each value out with its quantity and all of its conditions."
        )


# ---- Footnotes


@dataclass
class NoteQuestion(Question):
    """A doubt about whether a footnote is for the value of `statement`, whose own item ends at `item_end`.

    `mark` is the place of the note's mark, or None for a note that stands in the cell with no mark.
    """

    sentence: NoteSentence
    mark: int | None
    statement: Statement
    item_end: int

    @property
    def is_marked_in_item(self) -> bool:
        return self.mark is not None and self.statement.start < self.mark <= self.item_end


@dataclass
class NoteStationsReach(NoteQuestion):
    """「気温は松江地方気象台の値」: is this value measured there? `earlier_mark` already gave it stations."""

    earlier_mark: int | None


@dataclass
class NoteValueReach(NoteQuestion):
    """「金沢地方気象台の観測値は15m/sを目安とする」: is it this value that 15m/s replaces there?

    `value_starts` are the places of all the cell's amounts.
    """

    value_starts: Sequence[int]
