"""What it costs to teach the parser a wording, and what happens if the teaching is left half done.

The wordings are synthetic, and are taught to a copy of the language only. Real tables decide what Kijun learns.
"""

from dataclasses import replace

import pytest

from kijun.model.conditions import Comparator
from kijun.parsing.wording import NotUnderstood
from kijun.parsing.wording.cell import read_in_row
from kijun.parsing.wording.lexicon import ERU_VERB, Days, Lexeme, count, lexemes
from kijun.parsing.wording.lowering import any_of
from kijun.parsing.wording.outline import Measured, Measurement
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.syntax.builders import GrammarMistake
from kijun.parsing.wording.syntax.grammar import grammar
from kijun.parsing.wording.syntax.language import Language, jma_language
from tests.parsing.wording.notation import KINDS, written


def read(language, row, text):
    try:
        found = read_in_row(text, CellRow(KINDS[row], language=language), "", {})
    except NotUnderstood:
        return None
    return written(any_of(each.condition for each in found))


def assert_taught(language, expected):
    for (row, text), tree in expected.items():
        assert read(jma_language(), row, text) is None, text
        assert read(language, row, text) == tree, text


def test_a_week_costs_one_line_of_the_lexicon():
    weeks = Lexeme("DAYS", r"\d+週間", read=lambda text: Days(7 * count(text)))
    assert_taught(
        Language([*lexemes(), weeks], grammar),
        {
            ("低温", "最低気温-4℃以下が1週間以上続く"): "min-temperature <= -4 for[7d]",
            (
                "低温",
                "最低気温-4℃以下の日が2週間続いた後、さらに3日続く",
            ): "min-temperature <= -4 for[14d+3d]",
            ("霜", "4月1日~1週間 最低気温3℃以下"): None,
        },
    )


def test_a_verb_that_compares_costs_one_line_of_the_lexicon_with_all_its_forms():
    exceeds = Lexeme("COMPARATOR", "をこ", Comparator.ABOVE, ERU_VERB, governs=True)
    assert_taught(
        Language([*lexemes(), exceeds], grammar),
        {
            ("強風", "平均風速が12m/sをこえる場合"): "mean-wind-speed > 12",
            ("強風", "12m/sをこえた場合"): "mean-wind-speed > 12",
            ("風雪", "12m/sをこえて雪を伴う"): '(mean-wind-speed > 12 & "雪を伴う")',
            (
                "強風",
                "陸上で12m/s、海上で15m/sをこえる",
            ): "(mean-wind-speed > 12 @陸上 | mean-wind-speed > 15 @海上)",
            ("強風", "12m/sをこえない"): None,
        },
    )


def test_a_word_order_costs_one_rule_with_its_builder():
    extended = grammar.copy()

    @extended.rule("measurement: HOURS DE value later_subject", filler="DE")
    def amount_in_hours(hours, value, later_subject):
        summed = tuple(Measured(each.quantity, hours.value) for each in later_subject.value.alternatives)
        return Measurement(
            value, replace(later_subject, value=later_subject.value._replace(alternatives=summed))
        )

    assert_taught(Language(lexemes(), extended), {("大雪", "12時間で10cmの降雪"): "snowfall-12h >= 10"})


def with_edit(builder, old, new):
    """The grammar with one rule's text changed, and its builder left as it is."""
    edited = grammar.copy()
    production = edited.productions[builder]
    assert old in production.text
    edited.productions[builder] = replace(production, text=production.text.replace(old, new))
    return edited


@pytest.mark.parametrize(
    ("builder", "old", "new", "mistake"),
    [
        ("measurement", ": value", ": (HOURS DE)? value", "would drop `hours`"),
        ("measurement", ": value", ": value+", "takes one `value`, but the rule can match several"),
        ("length", "ABOUT?", "ABOUT? DAYS?", "takes one `days`, but the rule can match several"),
        ("length", " COMPARATOR?", "", "takes `comparator`, which the rule can never match"),
        ("length", "(DAYS", "(WEEKS | DAYS", "WEEKS"),
    ],
)
def test_an_edit_of_a_rule_alone_fails_before_any_cell_is_read(builder, old, new, mistake):
    with pytest.raises(GrammarMistake, match=mistake):
        Language(lexemes(), with_edit(builder, old, new))


def test_a_new_type_of_word_must_reach_a_builder():
    words = [*lexemes(), Lexeme("WEEKS", r"\d+週間", read=count)]
    with pytest.raises(GrammarMistake, match="No rule of the grammar uses WEEKS"):
        Language(words, grammar)
    with pytest.raises(GrammarMistake, match="would drop `weeks`"):
        Language(words, with_edit("length", "(DAYS", "(WEEKS | DAYS"))


def test_a_word_cannot_slip_in_through_a_fragment():
    edited = grammar.copy()
    edited.fragments = [each.replace("_after: ", "_after: HOURS | ") for each in edited.fragments]
    with pytest.raises(GrammarMistake, match="would drop `hours`"):
        Language(lexemes(), edited)


def test_a_builder_must_use_what_it_takes():
    edited = grammar.copy()

    @edited.rule("measurement: HOURS DE value later_subject", filler="DE")
    def forgetful(hours, value, later_subject):
        return Measurement(value, later_subject)

    with pytest.raises(GrammarMistake, match="takes `hours` and does not use it"):
        Language(lexemes(), edited)
