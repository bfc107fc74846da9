"""Tells the writer of a query what is wrong with it: where it stops being SPARQL, and what was meant."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache

from pyoxigraph import NamedNode, Store, parse

from kijun import resources, vocabulary
from kijun.errors import QueryError
from kijun.prose.messages import message
from kijun.query.respelling import respelt
from kijun.query.tokens import Token, declared_prefixes, error_at, usual_tokens
from kijun.vocabulary.namespaces import KIJUN, PREFIXES, RDF, RDFS, SKOS

_KEYWORDS = (
    "SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX DISTINCT OPTIONAL FILTER UNION MINUS VALUES BIND GRAPH GROUP "
    "ORDER HAVING LIMIT OFFSET EXISTS COUNT CONCAT CONTAINS REGEX LANG DESC"
)
_FROM_SQL = {"AND": "&&", "OR": "||", "LOWER": "LCASE", "UPPER": "UCASE", "LIKE": "CONTAINS"}
# The rules that are not grammar, by Oxigraph's words for them.
_RULES = {
    "that is unbound": "ungrouped",
    "not authorized with GROUP BY": "star",
    "Duplicated variable": "twice",
    "overrides an existing": "rebound",
}
# Oxigraph reports a failure up to a keyword's length past its place. This is further than that.
_DEAD_END = " " * 40 + "`"
_ODD_SPACE = re.compile(r"[^\S \t\r\n]|[\u200b\ufeff]")
_MOST_WARNINGS = 5
_VOCABULARY = "*.ttl"
_OLDER_VOCABULARIES: dict[int | None, str] = {1: "versions/1.0.0.ttl", 2: "versions/1.1.0.ttl"}
# These spare most queries the search for their tokens, which takes longer than a lookup does.
_USUAL_PREFIX = re.compile(rf"kijun:\s*<{re.escape(KIJUN.iri)}>")
_MAY_BE_PAIR = re.compile(r"kijun:(\w+)(?=\s+kijun:([\w-]+))")
_MAY_BE_TERM = re.compile(rf"(?:kijun:|{re.escape(KIJUN.iri)})([\w-]*)")


def syntax_error(text: str, complaint: str, base: str) -> QueryError:
    """Oxigraph's `complaint` lists every character that it would have taken, at a place that is often off."""
    found = list(usual_tokens(text))
    empty = Store()

    def is_dead(token: Token, inserted: str = "") -> bool:
        """Whether no text could complete the query once it has got as far as this token."""
        space = " " * (token[0].upper() in ("CONCAT", "COALESCE", "BNODE"))
        start = respelt(text[: token.start()] + inserted + token[0] + space)
        try:
            empty.query(start + _DEAD_END, base_iri=base, prefixes=PREFIXES)
        except SyntaxError as error:
            place = re.match(r"error at (\d+):(\d+)", error.msg)
            last_line = start.rpartition("\n")[2]
            wanted = (start.count("\n") + 1, len(last_line) + len(_DEAD_END))
            return bool(place and (int(place[1]), int(place[2])) < wanted)
        return True

    place = bisect_left(found, True, key=is_dead)
    # A keyword alone is no expression, so it is dead until its bracket follows.
    while place + 1 < len(found) and not is_dead(found[place + 1]):
        place = bisect_left(found, True, place + 1, key=is_dead)
    token = next((each for each in found[:place] if each.lastgroup == "broken"), None)
    token = token or (found[place] if place < len(found) else None)
    position = token.start() if token else found[-1].end() if found else 0
    if rule := next((key for words, key in _RULES.items() if words in " ".join(complaint.split())), None):
        return error_at(text, position, f"query.{rule}")
    if token is None:
        return error_at(text, position, "query.unfinished")
    if token[0] == "}" and found[place - 1][0] == ")":
        # The rules of VALUES and BIND are checked at the closing brace, and Oxigraph does not name them.
        words = [each[0].upper() for each in found[:place]]
        last = next((word for word in reversed(words) if word in ("VALUES", "BIND")), None)
        if last and words.count("(") == words.count(")"):
            return error_at(text, position, "query.row" if last == "VALUES" else "query.rebound")
    prefix, known = token[0].partition(":")[0], {*PREFIXES, *declared_prefixes(found)}
    if token.lastgroup == "name" and prefix not in known:
        near = _nearest(prefix, known)
        return error_at(
            text, position, "query.prefix", word=f"{prefix[:40]}:", suggestion=near and f"{near}:"
        )
    if token.lastgroup != "string" and (space := _ODD_SPACE.search(text, position, token.end())):
        return error_at(text, space.start(), "query.space" if space[0] == "\u3000" else "query.blank")
    if token.lastgroup == "broken":
        return error_at(text, position, "query.broken")
    starts_line = not text[:position].rpartition("\n")[2].strip()
    if starts_line and token.lastgroup in ("variable", "name", "iri") and not is_dead(token, " . "):
        return error_at(text, position, "query.dot", word=token[0][:40])
    near = _nearest(token[0], _KEYWORDS.split()) if token.lastgroup == "word" else ""
    near = _FROM_SQL.get(token[0].upper(), "" if near == token[0].upper() else near)
    return error_at(text, position, "query.unexpected", word=token[0][:40], suggestion=near)


def term_warnings(text: str, language: str = "en", format: int | None = None) -> list[str]:
    """A `kijun:` term that does not exist is no error in SPARQL. It just matches nothing.

    So does one that is newer than the dataset, whose `format` this is, and a list's item outside the range of
    the property before it. A query for runoff values is warned if the dataset does not record their scale.
    """
    warnings = _unmatched_terms(text, language, format)
    if format in _OLDER_VOCABULARIES and "runoffIndex" in text:
        warnings.insert(0, message(language, "query.older_runoff"))
    return warnings


def _unmatched_terms(text: str, language: str, format: int | None) -> list[str]:
    known = _terms(_OLDER_VOCABULARIES.get(format, _VOCABULARY))
    misplaced = any(_properties_for(*pair) for pair in _MAY_BE_PAIR.findall(text))
    if not misplaced and known.issuperset(_MAY_BE_TERM.findall(_USUAL_PREFIX.sub("", text))):
        return []
    found = list(usual_tokens(text))
    prefixes = PREFIXES | declared_prefixes(found)
    iris = (_iri_of(token, prefixes) for token in found)
    names = [iri.removeprefix(KIJUN.iri) if iri.startswith(KIJUN.iri) else "" for iri in iris]
    warnings = []
    for name in [name for name in dict.fromkeys(names) if name and name not in known][:_MOST_WARNINGS]:
        if name in _terms(_VOCABULARY):
            warnings.append(message(language, "query.newer", word=f"kijun:{name}"))
            continue
        near = _nearest(name, known)
        hint = message(language, "query.suggestion", word=f"kijun:{near}") if near else ""
        warnings.append(message(language, "query.term", word=f"kijun:{name[:60]}") + hint)
    for before, name, item in zip(found, names[1:], names[2:], strict=False):
        # An inverse, negated or alternative path has another range.
        if before[0] not in "^!|(" and (others := _properties_for(name, item)):
            warnings.append(message(language, "query.range", word=name, item=item, other=others[0]))
    return list(dict.fromkeys(warnings))[:_MOST_WARNINGS]


def _properties_for(name: str, item: str) -> list[str]:
    """The properties that can lead to a list's item, if the property `name` cannot."""
    if not {name, item} <= _terms(_VOCABULARY) or not (name and item):
        return []
    terms = vocabulary.index()
    classes = terms.nodes(NamedNode(KIJUN.iri + item), RDF.type)
    ranges = terms.nodes(NamedNode(KIJUN.iri + name), RDFS.range)
    if SKOS.Concept not in classes or not ranges or set(ranges) & set(classes):
        return []
    others = (other for each in classes for other in terms.subjects(RDFS.range, each))
    return [other.value.removeprefix(KIJUN.iri) for other in others]


def _iri_of(token: Token, prefixes: Mapping[str, str]) -> str:
    if token.lastgroup == "name":
        prefix, _, local = token[0].partition(":")
        return prefixes[prefix] + local.replace("\\", "") if prefix in prefixes else ""
    return token[0][1:-1] if token.lastgroup == "iri" else ""


@cache
def _terms(files: str) -> frozenset[str]:
    subjects = (quad.subject for file in resources.ONTOLOGY.glob(files) for quad in parse(path=file))
    iris = (node.value for node in subjects if isinstance(node, NamedNode))
    return frozenset(iri.removeprefix(KIJUN.iri) for iri in iris if iri.startswith(KIJUN.iri))


def _nearest(word: str, known: Iterable[str]) -> str:
    """Case counts only between equals: `Warningkind` is nearer to the class than to the property."""
    names, word = sorted(known), word[:60]
    close = get_close_matches(word.lower(), [name.lower() for name in names], 1, 0.7)
    return "".join(get_close_matches(word, [name for name in names if name.lower() in close], 1, 0))
