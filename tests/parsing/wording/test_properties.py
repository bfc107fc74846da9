"""What must hold of every wording, known or not."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun import vocabulary
from kijun.parsing.files import read_tables
from kijun.parsing.wording import NotUnderstood, is_explanatory, read_cell, tokens_of
from tests.parsing.wording.notation import REFUSED, STATIONS, cases, context, tree, written
from tests.parsing.wording.rendering import worded_conditions

pytestmark = pytest.mark.slow

UNDERSTOOD = [
    case for name in ("published.tsv", "constructed.tsv") for case in cases(name) if case["tree"] != REFUSED
]
WORDS = sorted(
    {word.text for case in UNDERSTOOD for word in tokens_of(case["wording"] + case.get("footnote", ""))}
)
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


@pytest.fixture(scope="module")
def cells():
    """Each understood cell once, as read_cell's arguments: those of the bundled tables and of the test files."""
    kinds = {kind.row: kind for kind in vocabulary.kinds().values()}
    found = {
        case["wording"]: {
            "kind": kinds[case["row"]],
            "basis": case.get("basis", ""),
            "zone": "",
            "area_name": "",
            "stations": STATIONS,
            "footnotes": {"1": case.get("footnote", "")},
        }
        for case in UNDERSTOOD
    }
    for path in sorted((Path(__file__).parents[3] / "data" / "tables").glob("*.txt")):
        (table,) = read_tables(path)
        for criterion in table.criteria:
            # The numbers in the row about rivers name other rows, and each is checked for its own row.
            if criterion.condition and "河川予報区" not in criterion.source_text:
                found[criterion.source_text] = {
                    "kind": vocabulary.kinds()[criterion.kind],
                    "basis": criterion.basis,
                    "zone": "",
                    "area_name": table.heading.area,
                    "footnotes": {note.mark: note.text for note in table.footnotes},
                }
    assert len(found) > 150
    return found


def meaning(text, around):
    try:
        return [reading.condition for reading in read_cell(text, **around)]
    except NotUnderstood:
        return None


@settings(max_examples=150)
@given(worded_conditions())
def test_a_rendered_condition_parses_back_to_itself(worded):
    condition, text = worded
    assert tree("なだれ", text) == condition


def test_changing_any_digit_changes_the_condition_or_refuses_the_cell(cells):
    for text, around in cells.items():
        original = meaning(text, around)
        assert original, text
        for digit in re.finditer(r"(?<!\*)[0-9]", text):
            for step in (1, 5, 9):
                changed = f"{text[: digit.start()]}{(int(digit[0]) + step) % 10}{text[digit.end() :]}"
                assert meaning(changed, around) != original, changed


def test_losing_any_digit_or_minus_sign_changes_the_condition_or_refuses_the_cell(cells):
    for text, around in cells.items():
        for sign in re.finditer(r"(?<![*.])[-0-9]", text):
            changed = text[: sign.start()] + text[sign.end() :]
            assert meaning(changed, around) != meaning(text, around), changed


@pytest.mark.parametrize("extra", ["ではない", "以外", "を除く", "夜間", "(暫定)", "(7)"])
def test_no_added_word_is_passed_over(cells, extra):
    for text, around in cells.items():
        for place in (*range(len(extra), len(text), 11), 0, len(text)):
            changed = text[:place] + extra + text[place:]
            found = meaning(changed, around)
            assert found is None or any(extra in written(each) for each in found), changed


def test_width_and_stray_spaces_change_nothing(cells):
    for text, around in cells.items():
        original = meaning(text, around)
        assert meaning(text.translate(WIDE), around) == original, text
        assert meaning(re.sub(r"(?<=[^-0-9.*])(?=.)", "\u3000", text), around) == original, text


@settings(max_examples=300)
@given(
    st.sampled_from(UNDERSTOOD),
    st.lists(
        st.tuples(st.integers(0, 80), st.integers(0, 2), st.sampled_from(["", *WORDS])),
        min_size=1,
        max_size=3,
    ),
)
def test_a_wording_with_other_words_in_it_is_read_or_refused(case, edits):
    words = [word.text for word in tokens_of(case["wording"])]
    for place, length, word in edits:
        start = place % (len(words) + 1)
        words[start : start + length] = [word]
    with suppress(NotUnderstood):
        assert tree(case["row"], " ".join(words), **context(case))


@settings(max_examples=100)
@given(
    st.sampled_from(list(vocabulary.kinds())),
    *[st.text() | st.lists(st.sampled_from(WORDS)).map("".join)] * 3,
)
def test_any_text_is_read_or_refused(code, text, other, footnote):
    # Only a note about the two indexes may be passed over as a mere explanation.
    assert not is_explanatory(footnote) or "流域雨量指数" in footnote
    for basis, zone in (("", ""), (other, ""), ("", other)):
        with suppress(NotUnderstood):
            kind = vocabulary.kinds()[code]
            assert read_cell(
                text, kind=kind, basis=basis, zone=zone, area_name=other, footnotes={"1": footnote}
            )


@pytest.mark.parametrize(
    "words", ["3℃(気温)", "3℃の気温", "降雨あり次のいずれか 1 ", "夏期①3℃以下②", "東", "、", "(", "1"]
)
def test_a_text_at_the_limits_is_refused_and_not_searched_for_ever(words):
    for count in (20, 35, 600 // len(words)):
        with pytest.raises(NotUnderstood):
            tree("低温", words * count)
