"""Wordings that were once misread or refused, and the sets that were each scored once at first sight."""

import pytest

from kijun import vocabulary
from tests.parsing.wording.notation import KINDS, TEXT_ONLY, cases, outcome

CASES = cases("cases.tsv")
SUMMER = "(max-temperature-anomaly <= -4..-5 | min-temperature-anomaly <= -4..-5 | mean-temperature-anomaly <= -4..-5) in[夏期] for[数日]"
# The trees of the rows that needed the model extended, by a word that only that row has.
EXTENDED = {
    "前日": f"({SUMMER} | (min-temperature <= -8 & (previous-day-max-temperature <= -3 | previous-day-max-temperature <= 0 for[2d])) in[冬期])",
    "であって": "((min-temperature <= -6 & min-temperature-anomaly <= -5) | (min-temperature <= -6 for[数日?] & min-temperature-anomaly <= -2 for[数日])) in[冬期]",
    "高冷地": "((mean-temperature-anomaly <= -4 for[2d?] & min-temperature <= 15 except[min-temperature <= 13 @高冷地 for[2d]] for[2d]) in[夏期] | min-temperature <= -14 except[min-temperature <= -21 @高冷地] in[冬期])",
    "原則": "min-temperature <= 4 in[~04-01..05-20]",
    "昇温率": "(snow-depth >= 80 & warming-rate >= ~4)",
}
# How many cells of each blind set must be read, so that refusing them all cannot pass.
AT_LEAST = {
    "round1": 82,
    "round2": 41,
    "round3": 88,
    "round4": 88,
    "round5": 104,
    "round6": 67,
    "round7": 45,
    "round8": 126,
    "round9": 77,
    "round10": 86,
    "round11": 69,
    "round12": 55,
    "round13": 52,
    "round14": 11,
    "round15": 80,
    "round16": 79,
    "manner1": 79,
    "manner2": 78,
    "manner3": 98,
    "manner4": 96,
    "manner5": 88,
    "manner6": 79,
    "manner7": 94,
}


@pytest.mark.parametrize(
    "case", CASES, ids=[f"{case['class']}-{number}" for number, case in enumerate(CASES)]
)
def test_a_case_is_read_as_expected_and_only_a_misread_or_doubtful_one_may_stay_text(case):
    expected = case["expected"]
    if expected.startswith("read it"):
        (expected,) = (tree for word, tree in EXTENDED.items() if word in case["wording"])
    allowed = [expected] if case["class"] == "unread" else [expected, TEXT_ONLY]
    assert outcome(KINDS[case["row"]], case["wording"]) in allowed, case["wording"]


@pytest.mark.slow
@pytest.mark.parametrize("name", AT_LEAST)
def test_no_cell_of_a_blind_set_is_misread(name):
    found = [
        (case, outcome(vocabulary.kinds()[case["kind"]], case["text"], case["basis"]))
        for case in cases(f"blind/{name}.tsv")
    ]
    misread = [
        (case["text"], got) for case, got in found if got not in (TEXT_ONLY, case["meaning"], case["also"])
    ]
    assert misread == []
    assert sum(not got.startswith(TEXT_ONLY) for _, got in found) >= AT_LEAST[name]
