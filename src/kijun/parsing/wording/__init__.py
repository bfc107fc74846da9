"""JMA's wording of a criterion, as a condition tree. The grammar is in grammar.lark."""

from kijun.errors import NotUnderstood
from kijun.parsing.wording.cell import PartlyUnderstood, Reading, heading_kind, read_cell
from kijun.parsing.wording.restatement import read_restatement
from kijun.vocabulary import is_explanatory

__all__ = [
    "NotUnderstood",
    "PartlyUnderstood",
    "Reading",
    "heading_kind",
    "is_explanatory",
    "read_cell",
    "read_restatement",
]
