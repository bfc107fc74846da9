"""The example queries in sparql/."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from kijun import resources


@dataclass(frozen=True)
class NamedQuery:
    """`question` is by language: a file's first line is the English, and its second the Japanese."""

    name: str
    question: Mapping[str, str]
    text: str


@cache
def named_queries() -> Mapping[str, NamedQuery]:
    found = {}
    for file in sorted(resources.QUERIES.glob("*.rq")):
        text = file.read_text(encoding="utf-8")
        english, japanese = re.findall("^# (.*)", text, re.MULTILINE)[:2]
        found[file.stem] = NamedQuery(file.stem, {"en": english, "ja": japanese}, text)
    return found
