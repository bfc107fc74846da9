"""The third stage: parses tokens, and builds an outline from each parse.

- grammar.py has the rules of the grammar, each beside the function that builds its part of the outline.
- builders.py ties a rule to its builder, and refuses a grammar in which a builder could drop a word.
- chart.py finds the parses of a sequence of token types.
- language.py puts a lexicon and a grammar together, and is what the rest of the parser calls.
"""
