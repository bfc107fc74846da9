"""Loads the example queries in sparql/, which the query page and `kijun query` offer by name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from kijun import resources


@dataclass(frozen=True)
class NamedQuery:
    """An example query. `question` says what it asks, by language, from the file's first two comments."""

    name: str
    question: Mapping[str, str]
    text: str


@cache
def named_queries(format: int | None = None) -> Mapping[str, NamedQuery]:
    """The examples that a dataset of this format can answer; by default, of the newest.

    Where an example has come to need newer triples, sparql/formatN/ keeps its text for format N.
    """
    found = {}
    for file in sorted(resources.QUERIES.glob("*.rq")):
        older = resources.QUERIES / f"format{format}" / file.name
        text = (older if older.is_file() else file).read_text(encoding="utf-8")
        english, japanese = re.findall("^# (.*)", text, re.MULTILINE)[:2]
        needs = re.search(r"^# Needs a dataset of format (\d+)", text, re.MULTILINE)
        is_too_new = format and needs and int(needs[1]) > format
        if not is_too_new:
            found[file.stem] = NamedQuery(file.stem, {"en": english, "ja": japanese}, text)
    return found
