"""The tokens of SPARQL 1.1 (section 19.8), as Oxigraph reads them."""

import re
from collections.abc import Iterator

from kijun.errors import QueryError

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

Token = re.Match[str]


def tokens(text: str, start: int = 0) -> Iterator[Token]:
    """The tokens from `start` on, without white space and comments. A token's kind is its `lastgroup`."""
    return (token for token in _TOKEN.finditer(text, start) if token.lastgroup != "space")


def error_at(token: Token, cause: str) -> QueryError:
    before = token.string[: token.start()]
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    return QueryError(f"line {line}, column {column}: {cause}")
