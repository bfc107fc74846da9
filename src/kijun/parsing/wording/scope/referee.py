"""Answers questions from the table of rules, and remembers which rules one reading leaned on."""

from kijun.errors import NotUnderstood
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope.questions import Question
from kijun.parsing.wording.scope.rules import RULES_BY_QUESTION, Ruling, ScopeRule


class Referee:
    """Rules on one reading of one cell.

    `used` has the rules that answered, in the order of their first use.
    """

    def __init__(self, row: CellRow) -> None:
        self.row = row
        self.used: list[ScopeRule] = []

    def ask(self, question: Question) -> Ruling | None:
        """The ruling of the first rule that applies, or None if none does."""
        for rule in RULES_BY_QUESTION[type(question)]:
            if rule.applies(question):
                if rule not in self.used:
                    self.used.append(rule)
                return rule.ruling
        return None

    def settle(self, question: Question) -> Ruling:
        """As `ask`, for a question that cannot be left open. With no rule, the cell is refused."""
        ruling = self.ask(question)
        if ruling is None:
            raise NotUnderstood(question.refusal())
        return ruling
