"""Respells the valid SPARQL that Oxigraph's parser does not take, without changing its meaning."""

import re

from kijun.query.tokens import declared_prefixes, usual_tokens

_WITHOUT_SPACE = frozenset({"CONCAT", "COALESCE", "BNODE"})
_MAY_NEED_IT = re.compile(
    r"(?i:(?:concat|coalesce|bnode)[\s#]|service)|(?=[TF]|t(?!rue)|f(?!alse))(?i:true|false)|!\s*\(\s*\)"
    r"|(?:true|false)\.[A-Za-z]"
    r"|:[^\s./]+\.+[^\s./]+\."
)
# What Oxigraph leaves of a local name with a second run of dots, as in `:1.2.3`.
_REST_OF_NAME = re.compile(r"(?:\.++[\w:-]++)++")
_BOOLEAN = re.compile(r"(?:true|false)(?:\.|$)", re.IGNORECASE | re.ASCII)
_SERVICE = re.compile("(?<=ser)v(?=ice)", re.IGNORECASE)
_LOOKALIKES = {"v": "ѵ", "V": "Ѵ"}


def respelt(text: str) -> str:
    """Every token stays on its line. The result has yet to be guarded."""
    if not _MAY_NEED_IT.search(text):
        return text
    found = list(usual_tokens(text))
    words = [token[0] for token in found]
    declared = declared_prefixes(found)
    pieces, done = [], 0
    for index, token in enumerate(found):
        start, end, word = token.start(), token.end(), token[0]
        following = words[index + 1 : index + 3]
        if start < done:
            continue
        if token.lastgroup == "name":
            prefix, _, local = word.partition(":")
            if rest := local and _REST_OF_NAME.match(text, end):
                local, end = (local + rest[0]).replace("\\.", ".").replace(".", "\\."), rest.end()
            # Oxigraph needs no boundary after a keyword, so it could take `service:x` for `SERVICE :x`.
            if prefix in declared:
                prefix = _SERVICE.sub(lambda letter: _LOOKALIKES[letter[0]], prefix)
            word = f"{prefix}:{local}"
        elif token.lastgroup == "word" and (boolean := _BOOLEAN.match(word)):
            # In `true.GRAPH`, the dot ends a triple.
            word = f"{boolean[0].lower()} {word[boolean.end() :]}".rstrip(" ")
        elif word.upper() in _WITHOUT_SPACE and following[:1] == ["("]:
            bracket = found[index + 1]
            word, end = f"{word}({text[end : bracket.start()]}", bracket.end()
        elif word == "(" and following[:1] == [")"] and words[index - 1] == "!":
            word = "(<urn:kijun:no-property>"
        pieces += [text[done:start], word]
        done = end
    return "".join(pieces) + text[done:]
