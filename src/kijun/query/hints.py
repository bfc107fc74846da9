"""Tells the writer of a query what is wrong with it: where it stops being SPARQL, and what was meant."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import cache, partial

from pyoxigraph import NamedNode, Store, parse

from kijun import resources, vocabulary
from kijun.errors import QueryError
from kijun.prose.messages import message
from kijun.query.respelling import respelt
from kijun.query.tokens import Token, declared_prefixes, error_at, usual_tokens
from kijun.query.user_terms import NO_USER_TERMS, UserTerms
from kijun.vocabulary.namespaces import KIJUN, PREFIXES, RDF, RDFS, SKOS

_KEYWORDS = (
    "SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX DISTINCT OPTIONAL FILTER UNION MINUS VALUES BIND GRAPH GROUP "
    "ORDER HAVING LIMIT OFFSET EXISTS COUNT CONCAT CONTAINS REGEX LANG DESC"
)
_FROM_SQL = {"AND": "&&", "OR": "||", "LOWER": "LCASE", "UPPER": "UCASE", "LIKE": "CONTAINS"}
# SPARQL has rules beyond its grammar. This maps the words in Oxigraph's complaint to our message's key.
_RULES = {
    "that is unbound": "ungrouped",
    "not authorized with GROUP BY": "star",
    "Duplicated variable": "twice",
    "overrides an existing": "rebound",
}
# No query can go on with a backtick. Oxigraph reports an error up to a keyword's length after its true
# place, so the spaces keep an earlier error from being mistaken for one at the backtick.
_DEAD_END = " " * 40 + "`"
_ODD_SPACE = re.compile(r"[^\S \t\r\n]|[\u200b\ufeff]")
_MOST_WARNINGS = 5
_VOCABULARY = "*.ttl"
_OLDER_VOCABULARIES: dict[int | None, str] = {1: "versions/1.0.0.ttl", 2: "versions/1.1.0.ttl"}
# A file that is added for one query brings these terms with it, however old the dataset is.
_TERMS_OF_USER_DATA = {
    *("Record", "inArea", "mayBeIn", "inMunicipality", "matchOutcome", "matchCaveat", "placeLevel"),
    *("rowNumber", "columnNumber", "publishedBeside", "fileName"),
}
# These patterns show quickly that most queries need no warning. Finding a query's tokens would take longer
# than answering a simple lookup.
_USUAL_PREFIX = re.compile(rf"kijun:\s*<{re.escape(KIJUN.iri)}>")
_MAY_BE_PAIR = re.compile(r"kijun:(\w+)(?=\s+kijun:([\w-]+))")
_MAY_BE_TERM = re.compile(rf"(?:kijun:|{re.escape(KIJUN.iri)})([\w-]*)")


def syntax_error(text: str, complaint: str, base: str, prefixes: Mapping[str, str] = PREFIXES) -> QueryError:
    """Makes an error that points at the first wrong token, and says what was probably meant.

    Oxigraph's own `complaint` lists every character that it would have accepted, often at the wrong place.
    """
    found = list(usual_tokens(text))
    is_dead_end = partial(_is_dead_end, text, base, prefixes)
    place = _first_wrong_token(found, is_dead_end)
    broken = [token for token in found[:place] if token.lastgroup == "broken"]
    wrong = broken + found[place:]
    end_of_query = found[-1].end() if found else 0
    position = wrong[0].start() if wrong else end_of_query
    for words, key in _RULES.items():
        if words in " ".join(complaint.split()):
            return error_at(text, position, f"query.{key}")
    if not wrong:
        return error_at(text, position, "query.unfinished")
    if wrong[0][0] == "}" and (rule := _rule_broken_at_brace(found[:place])):
        return error_at(text, position, rule)
    return _misspelling(text, wrong[0], found, prefixes) or _unexpected_token(text, wrong[0], is_dead_end)


def _first_wrong_token(found: list[Token], is_dead_end: Callable[[Token], bool]) -> int:
    """Finds, by bisection, the index of the token at which the query stops being SPARQL."""
    place = bisect_left(found, True, key=is_dead_end)
    # A function's name seems a dead end until its bracket follows. If the next token mends it, search on.
    while place + 1 < len(found) and not is_dead_end(found[place + 1]):
        place = bisect_left(found, True, place + 1, key=is_dead_end)
    return place


def _is_dead_end(text: str, base: str, prefixes: Mapping[str, str], token: Token, inserted: str = "") -> bool:
    """Whether nothing could complete the query after this token, with `inserted` put before the token.

    Oxigraph is given the query up to here, followed by a character that is always wrong. If it fails before
    that character, the query was already wrong.
    """
    start = text[: token.start()] + inserted + token[0]
    if token[0].upper() in ("CONCAT", "COALESCE", "BNODE"):
        start += " "
    start = respelt(start)
    try:
        Store().query(start + _DEAD_END, base_iri=base, prefixes=dict(prefixes))
    except SyntaxError as error:
        place = re.match(r"error at (\d+):(\d+)", error.msg)
        last_line = start.rpartition("\n")[2]
        place_of_backtick = (start.count("\n") + 1, len(last_line) + len(_DEAD_END))
        return place is not None and (int(place[1]), int(place[2])) < place_of_backtick
    return True


def _rule_broken_at_brace(before: list[Token]) -> str | None:
    """The message for a VALUES or a BIND, which Oxigraph checks at the closing brace and does not name."""
    words = [token[0].upper() for token in before]
    if words[-1:] != [")"] or words.count("(") != words.count(")"):
        return None
    messages = {"VALUES": "query.row", "BIND": "query.rebound"}
    return next((messages[word] for word in reversed(words) if word in messages), None)


def _misspelling(
    text: str, token: Token, found: list[Token], prefixes: Mapping[str, str]
) -> QueryError | None:
    """The error for a token that is wrong in itself: an unknown prefix, an odd space or an open string."""
    position = token.start()
    prefix = token[0].partition(":")[0]
    known = {*prefixes, *declared_prefixes(found)}
    if token.lastgroup == "name" and prefix not in known:
        near = _nearest(prefix, known)
        suggestion = f"{near}:" if near else ""
        return error_at(text, position, "query.prefix", word=f"{prefix[:40]}:", suggestion=suggestion)
    if token.lastgroup != "string" and (space := _ODD_SPACE.search(text, position, token.end())):
        return error_at(text, space.start(), "query.space" if space[0] == "\u3000" else "query.blank")
    if token.lastgroup == "broken":
        return error_at(text, position, "query.broken")
    return None


def _unexpected_token(text: str, token: Token, is_dead_end: Callable[[Token, str], bool]) -> QueryError:
    """The error for a token in the wrong place. It suggests a missing dot, or the keyword that was meant."""
    position, word = token.start(), token[0]
    starts_line = not text[:position].rpartition("\n")[2].strip()
    may_be_subject = token.lastgroup in ("variable", "name", "iri")
    if starts_line and may_be_subject and not is_dead_end(token, " . "):
        return error_at(text, position, "query.dot", word=word[:40])
    suggestion = ""
    if word.upper() in _FROM_SQL:
        suggestion = _FROM_SQL[word.upper()]
    elif token.lastgroup == "word" and word.upper() not in _KEYWORDS.split():
        suggestion = _nearest(word, _KEYWORDS.split())
    return error_at(text, position, "query.unexpected", word=word[:40], suggestion=suggestion)


def term_warnings(
    text: str, language: str = "en", format: int | None = None, user_terms: UserTerms = NO_USER_TERMS
) -> list[str]:
    """Warns of what is valid SPARQL but will match nothing, or will mislead.

    - A `kijun:` term does not exist, or is newer than the dataset, whose format is `format`.
    - An item of a code list follows a property that never leads to that list.
    - A user's table has no such column.
    - The query asks for runoff values, and the dataset is too old to record their scale.
    """
    known = _terms(_OLDER_VOCABULARIES.get(format, _VOCABULARY))
    if user_terms.namespaces:
        known |= _TERMS_OF_USER_DATA
    warnings = _unmatched_terms(text, language, known) + _unknown_columns(text, language, user_terms)
    if format in _OLDER_VOCABULARIES and "runoffIndex" in text:
        warnings.insert(0, message(language, "query.older_runoff"))
    return warnings


def _unmatched_terms(text: str, language: str, known: frozenset[str]) -> list[str]:
    if not _may_need_warning(text, known):
        return []
    found = list(usual_tokens(text))
    prefixes = PREFIXES | declared_prefixes(found)
    # For each token, the name of its `kijun:` term, or "" if it is something else.
    iris = (_iri_of(token, prefixes) for token in found)
    names = [iri.removeprefix(KIJUN.iri) if iri.startswith(KIJUN.iri) else "" for iri in iris]
    unknown = [name for name in dict.fromkeys(names) if name and name not in known]
    warnings = [_unknown_term_warning(name, known, language) for name in unknown[:_MOST_WARNINGS]]
    for before, name, item in zip(found, names[1:], names[2:], strict=False):
        # An inverse, negated or alternative path has another range.
        if before[0] not in "^!|(" and (others := _properties_for(name, item)):
            warnings.append(message(language, "query.range", word=name, item=item, other=others[0]))
    return list(dict.fromkeys(warnings))[:_MOST_WARNINGS]


def _unknown_columns(text: str, language: str, user_terms: UserTerms) -> list[str]:
    tables = [name for name in user_terms.columns if name in text]
    if not tables:
        return []
    found = list(usual_tokens(text))
    prefixes = user_terms.prefixes | declared_prefixes(found)
    iris = dict.fromkeys(_iri_of(token, prefixes) for token in found)
    warnings = []
    for name in tables:
        namespace, columns = user_terms.namespaces[name], user_terms.columns[name]
        used = [iri.removeprefix(namespace) for iri in iris if iri.startswith(namespace)]
        unknown = [column for column in used if column and column not in columns]
        for column in unknown[:_MOST_WARNINGS]:
            warning = message(language, "query.column", word=f"{name}:{column[:60]}")
            if near := _nearest(column, columns):
                warning += message(language, "query.suggestion", word=f"{name}:{near}")
            warnings.append(warning)
    return warnings[:_MOST_WARNINGS]


def _may_need_warning(text: str, known: frozenset[str]) -> bool:
    if any(_properties_for(name, item) for name, item in _MAY_BE_PAIR.findall(text)):
        return True
    return not known.issuperset(_MAY_BE_TERM.findall(_USUAL_PREFIX.sub("", text)))


def _unknown_term_warning(name: str, known: frozenset[str], language: str) -> str:
    if name in _terms(_VOCABULARY):
        return message(language, "query.newer", word=f"kijun:{name}")
    warning = message(language, "query.term", word=f"kijun:{name[:60]}")
    if near := _nearest(name, known):
        warning += message(language, "query.suggestion", word=f"kijun:{near}")
    return warning


def _properties_for(name: str, item: str) -> list[str]:
    """If the property `name` can never lead to `item` of a code list, returns the properties that can."""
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
    """The names of the `kijun:` terms that the ontology files matching this pattern define."""
    subjects = (quad.subject for file in resources.ONTOLOGY.glob(files) for quad in parse(path=file))
    iris = (node.value for node in subjects if isinstance(node, NamedNode))
    return frozenset(iri.removeprefix(KIJUN.iri) for iri in iris if iri.startswith(KIJUN.iri))


def _nearest(word: str, known: Iterable[str]) -> str:
    """The known word most like `word`, or "" if none is close.

    Case only breaks a tie: `Warningkind` gives the class `WarningKind`, not the property `warningKind`.
    """
    names, word = sorted(known), word[:60]
    close = get_close_matches(word.lower(), [name.lower() for name in names], 1, 0.7)
    return "".join(get_close_matches(word, [name for name in names if name.lower() in close], 1, 0))
