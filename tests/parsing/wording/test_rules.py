"""Each scope rule with its witness."""

import re
from pathlib import Path

import pytest

from kijun.model.spelling import MARK
from kijun.parsing.files import read_tables
from kijun.parsing.wording import RULES, NotUnderstood
from kijun.parsing.wording.cell import read_in_row
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope import questions
from kijun.parsing.wording.scope.rules import RULES_BY_QUESTION, WitnessOrigin
from tests.parsing.wording.notation import KINDS, cases, readings

ROOT = Path(__file__).parents[3]


def read(witness):
    """The witness's readings, or None if it is refused."""
    try:
        return read_in_row(witness.text, CellRow(KINDS[witness.row]), "", {"1": witness.footnote})
    except NotUnderstood:
        return None


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_a_witness_is_read_by_its_rule_and_not_so_without_it(rule, monkeypatch):
    with_rule = read(rule.witness)
    assert rule in with_rule[0].rules
    for question, rules in RULES_BY_QUESTION.items():
        monkeypatch.setitem(RULES_BY_QUESTION, question, [each for each in rules if each is not rule])
    assert read(rule.witness) != with_rule


def test_a_witness_that_is_said_to_be_real_is_in_a_table_or_is_quoted():
    in_tables = set()
    for path in (ROOT / "data" / "tables").glob("*.txt"):
        (table,) = read_tables(path)
        notes = {note.mark: note.text for note in table.footnotes}
        for each in table.criteria:
            note = "".join(notes[mark] for mark in MARK.findall(each.source_text))
            in_tables.add((MARK.sub(" *1", each.source_text), note))
    quoted = {(case["wording"], "") for case in cases("published.tsv") if case["form"] == "quoted"}
    sources = {WitnessOrigin.TABLE: in_tables, WitnessOrigin.QUOTED: quoted}
    for witness in (rule.witness for rule in RULES if rule.witness.is_real):
        assert (witness.text, witness.footnote) in sources[witness.origin]


def test_every_question_has_a_rule_and_every_rule_a_summary():
    defined = [each for each in vars(questions).values() if isinstance(each, type)]
    asked = {each for each in defined if issubclass(each, questions.Question) and not each.__subclasses__()}
    assert asked == {question for question, rules in RULES_BY_QUESTION.items() if rules}
    assert all(rule.summary.endswith(".") for rule in RULES)


def test_a_reading_names_the_rules_that_it_leaned_on():
    (plain,) = readings("強風", "12m/s")
    (cold,) = readings("霜", "最低気温4℃以下、風速2m/s以下のとき")
    assert plain.rules == ()
    assert [(rule.name, rule.witness.is_real) for rule in cold.rules] == [("wind-alone-is-no-case", False)]


def test_the_manual_counts_the_rules_rightly():
    page = " ".join((ROOT / "docs" / "wordings.md").read_text(encoding="utf-8").split())
    total, real = re.search(r"Of the (\d+) rules, (\d+) have a real witness", page).groups()
    assert (int(total), int(real)) == (len(RULES), sum(rule.witness.is_real for rule in RULES))
