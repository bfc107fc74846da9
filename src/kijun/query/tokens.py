"""Splits a query into the tokens of SPARQL 1.1 (section 19.8), in the way that Oxigraph does.

Oxigraph does not expose its parser, so the guard and the hints work from these tokens. A token is a
regular expression's match: `token[0]` is its text, and `token.lastgroup` its kind.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kijun.errors import Bilingual, QueryError
from kijun.prose.messages import message
from kijun.text import terminal_text, terminal_width

# Outside strings, IRIs and comments, a character past ASCII is either part of a name or a syntax error.
_LETTER = r"(?:[A-Za-z]|[^\x00-\x7f])"
_VARIABLE = r"(?:[A-Za-z0-9_]|[^\x00-\x7f])"
_NAME = r"(?:[A-Za-z0-9_-]|[^\x00-\x7f])"
_LOCAL_EXTRA = r":|%[0-9A-Fa-f]{2}|\\[_~.!$&'()*+,;=/?#@%-]"
_LOCAL = rf"(?:{_NAME}|{_LOCAL_EXTRA})"
_HEX = "[0-9A-Fa-f]"
# Only escapes of real characters: no surrogates, and nothing past U+10FFFF.
_CODE_POINT = rf"\\(?:u|U0000)(?![Dd][89A-Fa-f]){_HEX}{{4}}|\\U00(?:0[1-9A-Fa-f]|10){_HEX}{{4}}"
_ESCAPE = rf"""\\[tbnrf"'\\]|{_CODE_POINT}"""


def _string(quote: str) -> str:
    long = rf"{quote * 3}(?:{quote}{{0,2}}(?:[^{quote}\\]|{_ESCAPE}))*+{quote * 3}"
    short = rf"(?!{quote * 3}){quote}(?:[^{quote}\\\r\n]|{_ESCAPE})*+{quote}"
    return f"{long}|{short}"


_KINDS = {
    "space": r"(?:[ \t\r\n]|#[^\r\n]*+)++",
    "string": _string('"') + "|" + _string("'"),
    "iri": rf'<(?:[^<>"{{}}|^`\\\x00-\x20]|{_CODE_POINT})*+>',
    "variable": rf"[?$]{_VARIABLE}++",
    "blank": rf"_:{_NAME}++(?:\.++{_NAME}++)*+",
    "language": r"@[A-Za-z]++(?:-[A-Za-z0-9]++)*+(?:--[A-Za-z]++)?",
    "number": r"(?:[0-9]++\.[0-9]*+|\.?[0-9]++)[eE][+-]?[0-9]++|[0-9]*+\.[0-9]++|[0-9]++",
    # Oxigraph ends a local name before its second run of dots, so `:a.b.FILTER` holds a keyword.
    "name": rf"(?:{_LETTER}{_NAME}*+(?:\.{_NAME}++)*+)?:"
    rf"(?:(?:{_VARIABLE}|{_LOCAL_EXTRA}){_LOCAL}*+(?:\.++{_LOCAL}++)?)?",
    # Keywords need no boundary, so one word may be several: `trueFILTER`, `SELECTDISTINCT`.
    "word": rf"{_LETTER}{_NAME}*+(?:\.{_NAME}++)*+",
    "broken": r"""["'\\]""",
    "sign": r"<<|>>|\^\^|&&|\|\||[<>!]=|[\s\S]",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))

_LESS = re.compile("(?P<sign><=?)")
_CLOSERS = {")": "(", "}": "{", "]": "[", ">>": "<<"}
OPENERS = frozenset(_CLOSERS.values())
_TAKES_EXPRESSION = re.compile("filter|bind", re.IGNORECASE)
# No expression can go on with `//`, so this is an IRI wherever it stands.
_SURELY_IRI = re.compile(r"<[A-Za-z]+://")
_EXCERPT_RADIUS = 40

Token = re.Match[str]


def tokens(text: str, start: int = 0) -> Iterator[Token]:
    """The tokens from `start` on, without white space and comments. A token's kind is its `lastgroup`."""
    return (token for token in _TOKEN.finditer(text, start) if token.lastgroup != "space")


class TokenContext(NamedTuple):
    """What the earlier tokens say about whether a `<` may be a comparison. When in doubt, it may.

    `brackets` lists the open brackets, each with whether an expression can stand in it. None can in a row
    of VALUES, a collection or a path. `keyword` counts down from a FILTER or a BIND, since the bracket of
    its expression is one of the next two tokens, as in `FILTER regex(`.
    """

    brackets: tuple[tuple[str, bool], ...] = ()
    after_operand: bool = False
    keyword: int = 0

    @property
    def inside(self) -> str:
        return self.brackets[-1][0] if self.brackets else ""

    def after(self, token: Token) -> "TokenContext":
        """The context of the token that follows this one."""
        kind, word = token.lastgroup, token[0]
        # Keywords need no boundary, so the prefix of a name may be one.
        keywords = word.partition(":")[0].lower() if kind in ("word", "name") else ""
        is_operand = word in (")", "}", ">>") if kind == "sign" else word.upper() != "DISTINCT"
        if _TAKES_EXPRESSION.search(keywords):
            countdown = 2
        elif kind == "sign":
            countdown = 0
        else:
            countdown = max(self.keyword - 1, 0)
        return TokenContext(self._brackets_after(word, keywords), is_operand, countdown)

    def _brackets_after(self, word: str, keywords: str) -> tuple[tuple[str, bool], ...]:
        if word in OPENERS:
            takes_expression = not self.brackets or self.brackets[-1][1] or self.keyword > 0
            return (*self.brackets, (word, takes_expression and word != "{"))
        if _CLOSERS.get(word) == self.inside:
            return self.brackets[:-1]
        if "select" in keywords and self.inside == "{":
            # The SELECT clause of a subquery can hold expressions.
            return (*self.brackets[:-1], ("{", True))
        return self.brackets

    def comparison(self, token: Token) -> Token | None:
        """The `<` that this token starts with, if Oxigraph may take it as a comparison."""
        opens = token.lastgroup == "iri" or token[0] == "<<"
        if opens and self.after_operand and self.brackets[-1:] == (("(", True),):
            return None if _SURELY_IRI.match(token[0]) else _LESS.match(token.string, token.start())
        return None


def usual_tokens(text: str) -> Iterator[Token]:
    """Yields the tokens in their likeliest reading, in which each `<` that may compare does so.

    The guard must not rely on this, since Oxigraph may choose the other reading.
    """
    context, position = TokenContext(), 0
    while token := next(tokens(text, position), None):
        token = context.comparison(token) or token
        yield token
        context, position = context.after(token), token.end()
        # Nesting has a limit of its own. Past it, keeping count would only cost time.
        context = context._replace(brackets=context.brackets[-256:])


def declared_prefixes(found: Sequence[Token]) -> dict[str, str]:
    return {
        name[0].removesuffix(":"): iri[0][1:-1]
        for keyword, name, iri in zip(found, found[1:], found[2:], strict=False)
        if keyword[0].upper() == "PREFIX" and name[0].endswith(":") and iri.lastgroup == "iri"
    }


def error_at(text: str, position: int, key: str, suggestion: str = "", **values: object) -> QueryError:
    """Makes an error from the message `key`. It quotes the query's line, with a caret under `position`."""
    line = text.count("\n", 0, position) + 1
    start = text.rfind("\n", 0, position) + 1
    before = text[start:position]
    if len(before) > _EXCERPT_RADIUS:
        before = "..." + before[-_EXCERPT_RADIUS:]
    after = re.split("[\r\n]", text[position : position + _EXCERPT_RADIUS])[0]
    before, after = (terminal_text(part.replace("\t", " ")) for part in (before, after))
    indent = " " * terminal_width(before)

    def words(language: str) -> str:
        cause = terminal_text(message(language, key, **values))
        if suggestion:
            cause += message(language, "query.suggestion", word=suggestion)
        sentence = message(language, "query.at", line=line, column=position - start + 1, cause=cause)
        return f"{sentence}\n  {before}{after}\n  {indent}^"

    return QueryError(Bilingual.of(words))
