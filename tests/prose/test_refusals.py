"""Every reason for which the parser refuses a cell can be given in Japanese."""

import ast
import re
from pathlib import Path

import pytest

import kijun
from kijun.prose.refusals import refusal_in_both

SOURCE = Path(kijun.__file__).parent
REFUSING = [*sorted(SOURCE.glob("parsing/wording/**/*.py")), SOURCE / "logic/second_look.py"]
ENGLISH = re.compile("[A-Za-z]{2,} [a-z]+")


def filled(node):
    """A string of the source, with 「語」 in each of its blanks."""
    if isinstance(node, ast.Constant):
        return node.value if isinstance(node.value, str) else ""
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "「語」" for part in node.values)
    return ""


def reasons_in(path):
    """What a file raises as NotUnderstood. Rules of scope and the second look also pass reasons on."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "NotUnderstood":
            yield filled(node.args[0])
        elif isinstance(node, ast.Yield | ast.Return | ast.Assign) and path.parent.name in ("scope", "logic"):
            yield filled(node.value)


def test_every_reason_in_the_source_has_its_japanese():
    reasons = [reason for path in REFUSING for reason in reasons_in(path) if ENGLISH.search(reason)]
    assert len(reasons) > 140
    assert [reason for reason in reasons if ENGLISH.search(refusal_in_both(reason).ja)] == []


@pytest.mark.parametrize(
    ("english", "japanese"),
    [
        (
            "The footnote *1 is not understood. There are unknown words at 「風向」.",
            "注 *1 を読み取れません。「風向」は Kijun の知らない語です。",
        ),
        (
            "The reading looks wrong: 300 is a limit on the harmless side of visibility.",
            "読み取り結果が不自然です。300は視程の害のない側の限度です。",
        ),
        ("The row is about 「甲町」, not 「乙町」.", "この行は「乙町」ではなく「甲町」についてのものです。"),
        ("There are unknown words at 「{0}」.", "「{0}」は Kijun の知らない語です。"),
        ("A reason from an older release.", "A reason from an older release."),
    ],
)
def test_a_reason_keeps_its_english_and_its_quotations(english, japanese):
    both = refusal_in_both(english)
    assert (both.en, both.ja) == (english, japanese)
