"""Reads the Japanese words of one cell of a criteria table as a condition, or refuses them.

These are safety thresholds, so a refusal is better than a guess. A cell is read only if every word is
accounted for, and every doubt about how far a word reaches is answered by a rule.

A cell goes through five stages. Each has its own types, and none reads the text of an earlier one again.
Take 「冬期：最低気温 −７℃以下、山地は−９℃以下」:

1. spelling.py folds width, dashes and white space, into a Spelling: 冬期:最低気温-7°C以下、山地は-9°C以下.
2. tokens.py cuts that into Tokens with values, by the one lexicon in lexicon.py: a SEASON, a COLON, a
   QUANTITY, an AMOUNT of -7 ℃, a COMPARATOR that means "at most", and so on.
3. syntax/ parses the tokens, and builds an outline (outline.py). This one has two Statements. The first has a
   season and a subject for its Modifiers, and the second has a zone.
4. scope/ decides what each modifier covers, by the table in scope/rules.py. Here the season covers both
   statements, and the second has the quantity of the first and is an exception to it. The result is a scoped
   outline, a tree of Scoped nodes.
5. lowering.py translates that tree into the model's Condition, and decides nothing.

cell.py runs the stages. It then shows the condition to the second look (kijun.logic.second_look), an
independent check that knows nothing of the words and rejects a tree that makes no sense.

Beside the stages, footnotes.py finds and parses a cell's notes. row.py holds what the table says about a
cell, and quantities.py a few facts about conditions that several stages need.

When a cell is refused, unknown_words.py names the words that the lexicon lacks, and partial.py saves what is
certain of it. restatement.py reads a person's rewording of it, with the help of quotations.py, claims.py,
restated_leaves.py, comparison.py and differences.py.

docs/wordings.md says what is understood, and how to teach the parser a new wording.
"""

from kijun.errors import NotUnderstood
from kijun.parsing.wording.cell import PartlyUnderstood, Reading, heading_kind, read_cell, tokens_of
from kijun.parsing.wording.restatement import HeldBack, read_restatement
from kijun.parsing.wording.scope.rules import RULES, ScopeRule
from kijun.parsing.wording.tokens import UNKNOWN, Token
from kijun.vocabulary import is_explanatory

__all__ = [
    "RULES",
    "UNKNOWN",
    "HeldBack",
    "NotUnderstood",
    "PartlyUnderstood",
    "Reading",
    "ScopeRule",
    "Token",
    "heading_kind",
    "is_explanatory",
    "read_cell",
    "read_restatement",
    "tokens_of",
]
