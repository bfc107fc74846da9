"""The examples of docs/wordings.md."""

from pathlib import Path

import pytest

from kijun.parsing.wording import NotUnderstood
from tests.parsing.wording.notation import tree, written

PAGE = Path(__file__).parents[3] / "docs" / "wordings.md"


def table(heading):
    section = PAGE.read_text(encoding="utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    found = [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| ")][1:]
    assert found
    return found


def test_each_example_has_its_tree():
    for _, row, wording, expected in table("What is understood"):
        assert written(tree(row, wording)).replace(" | ", " or ") == expected.strip("`")


@pytest.mark.parametrize("row", ["低温", "霜", "なだれ"])
def test_each_refusal_is_one(row):
    for wording, _ in table("What is refused"):
        with pytest.raises(NotUnderstood):
            tree(row, wording)
