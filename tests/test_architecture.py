"""The cell, tree and triples that docs/architecture.md shows are the real ones.

tests/test_docs.py runs that page's commands and Python transcripts, as it does for other pages.
"""

import re
from pathlib import Path

from pyoxigraph import RdfFormat, parse

import kijun
from kijun import resources
from kijun.model.conditions import AllOf, AnyOf, Threshold

PAGE = (Path(__file__).parents[1] / "docs/architecture.md").read_text(encoding="utf-8")
[TABLE_FILE] = resources.TABLES.glob("3220500-*")


def test_the_quotations_are_jmas_words():
    cell, footnote = re.findall("^> (.*)", PAGE, re.MULTILINE)
    lines = TABLE_FILE.read_text(encoding="utf-8").splitlines()
    assert lines[51].strip() == f"なだれ\t{cell}"
    assert footnote in lines


def drawn(node):
    """The lines of a condition, drawn as the page draws it."""
    if isinstance(node, Threshold):
        sign = {"atLeast": ">="}[node.comparator.value]
        place = "".join(f" at {station}" for station in node.stations)
        return [f"{node.quantity} {sign} {node.value}{place}"]
    if not isinstance(node, AllOf | AnyOf):
        return [node.phrase]
    lines = ["all of" if isinstance(node, AllOf) else "any of"]
    for operand in node.operands:
        branch, indent = ("└── ", "    ") if operand is node.operands[-1] else ("├── ", "│   ")
        first, *rest = drawn(operand)
        lines.append(branch + first)
        lines.extend(indent + line for line in rest)
    return lines


def test_the_tree_is_the_cells_condition():
    [criterion] = [each for each in kijun.open_dataset().table("大田市").criteria if each.kind == "22"]
    assert "```text\n" + "\n".join(drawn(criterion.condition)) + "\n```" in PAGE


def test_the_triples_are_among_those_of_the_table(cli):
    _, turtle, _ = cli("convert", TABLE_FILE)
    prefixes = "".join(re.findall("^@prefix .*\n", turtle, re.MULTILINE))
    [excerpt] = re.findall("```turtle\n(.*?)```", PAGE, re.DOTALL)
    shown = set(parse(prefixes + excerpt, RdfFormat.TURTLE))
    assert shown and shown <= set(parse(turtle, RdfFormat.TURTLE))
