"""JMA's wording of a criterion, as a condition tree. The grammar is in grammar.lark."""

from kijun.errors import NotUnderstood
from kijun.parsing.wording.cell import Reading, read_cell
from kijun.vocabulary import is_explanatory

__all__ = ["NotUnderstood", "Reading", "is_explanatory", "read_cell"]
