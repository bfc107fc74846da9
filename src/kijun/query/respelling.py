"""Respells the valid SPARQL that Oxigraph's parser rejects or misreads, without changing its meaning.

- `CONCAT (` becomes `CONCAT(`, and likewise for COALESCE and BNODE.
- `TRUE` becomes `true`, and the dot in `true.GRAPH` is set apart.
- The dots in a name such as `:1.2.3` are escaped.
- The empty negated path `!()` is given a property that no triple has.
- A declared prefix that contains "service" is renamed, so that it cannot be read as the keyword.
"""

import re
from collections.abc import Container

from kijun.query.tokens import Token, declared_prefixes, usual_tokens

_WITHOUT_SPACE = frozenset({"CONCAT", "COALESCE", "BNODE"})
# A quick search for any of those cases. Most queries have none, and need not be split into tokens.
_MAY_NEED_IT = re.compile(
    r"(?i:(?:concat|coalesce|bnode)[\s#]|service)|(?=[TF]|t(?!rue)|f(?!alse))(?i:true|false)|!\s*\(\s*\)"
    r"|(?:true|false)\.[A-Za-z]"
    r"|:[^\s./]+\.+[^\s./]+\."
)
# What Oxigraph leaves of a local name with a second run of dots, as in `:1.2.3`.
_REST_OF_NAME = re.compile(r"(?:\.++[\w:-]++)++")
_BOOLEAN = re.compile(r"(?:true|false)(?:\.|$)", re.IGNORECASE | re.ASCII)
_SERVICE = re.compile("(?<=ser)v(?=ice)", re.IGNORECASE)
# These Cyrillic letters keep a renamed prefix at the same length, and looking the same.
_LOOKALIKES = {"v": "ѵ", "V": "Ѵ"}


def respelt(text: str) -> str:
    """Respells a query. Every token stays on its line. The result must still pass the guard."""
    if not _MAY_NEED_IT.search(text):
        return text
    found = list(usual_tokens(text))
    declared = declared_prefixes(found)
    parts, done = [], 0
    for index, token in enumerate(found):
        if token.start() < done:
            # The token before this one was respelt together with it.
            continue
        if token.lastgroup == "name":
            word, end = _respelt_name(token, declared)
        else:
            word, end = _respelt_keyword_or_sign(found, index)
        parts += [text[done : token.start()], word]
        done = end
    return "".join(parts) + text[done:]


def _respelt_name(token: Token, declared: Container[str]) -> tuple[str, int]:
    """Returns the new spelling of a prefixed name, and where the text that it replaces ends."""
    prefix, _, local = token[0].partition(":")
    end = token.end()
    if local and (rest := _REST_OF_NAME.match(token.string, end)):
        local = (local + rest[0]).replace("\\.", ".").replace(".", "\\.")
        end = rest.end()
    # Oxigraph needs no boundary after a keyword, so it could take `service:x` for `SERVICE :x`.
    if prefix in declared:
        prefix = _SERVICE.sub(lambda letter: _LOOKALIKES[letter[0]], prefix)
    return f"{prefix}:{local}", end


def _respelt_keyword_or_sign(found: list[Token], index: int) -> tuple[str, int]:
    """Returns the new spelling of any other token, and where the text that it replaces ends."""
    token = found[index]
    word, end = token[0], token.end()
    next_word = found[index + 1][0] if index + 1 < len(found) else ""
    if token.lastgroup == "word" and (boolean := _BOOLEAN.match(word)):
        # In `true.GRAPH`, the dot ends a triple.
        return f"{boolean[0].lower()} {word[boolean.end() :]}".rstrip(" "), end
    if word.upper() in _WITHOUT_SPACE and next_word == "(":
        bracket = found[index + 1]
        space = token.string[end : bracket.start()]
        return f"{word}({space}", bracket.end()
    if (found[index - 1][0], word, next_word) == ("!", "(", ")"):
        return "(<urn:kijun:no-property>", end
    return word, end
