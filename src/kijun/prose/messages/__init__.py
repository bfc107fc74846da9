"""All translated text, from the TOML files beside this one: a file for each feature."""

import tomllib
from datetime import date
from functools import cache
from pathlib import Path

from kijun.errors import Bilingual, KijunError


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Each message by key and then by language. `en_one` is the English for a count of one."""
    # Read as one document, so that a key that stands twice is an error.
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return tomllib.loads("\n".join(file.read_text(encoding="utf-8") for file in files))


def message(language: str, key: str, /, **values: object) -> str:
    forms = catalogue()[key]
    if language not in forms:
        raise KijunError(f"{language!r} is not a language that Kijun writes: use en or ja")
    singular = forms.get(f"{language}_one") if values.get("count") == 1 else None
    return (singular or forms[language]).format(**values)


def bilingual(key: str, /, **values: object) -> Bilingual:
    """The message in both languages, as an error carries it: `QueryError(bilingual("query.update"))`.

    A value that is itself a `Bilingual` is filled in in the language of the sentence around it.
    """

    def words(language: str) -> str:
        filled = {
            name: value.text(language) if isinstance(value, Bilingual) else value
            for name, value in values.items()
        }
        return message(language, key, **filled)

    return Bilingual.of(words)


def long_date(language: str, day: date) -> str:
    month = message(language, "months").split()[day.month - 1]
    return message(language, "date", year=day.year, month=month, day=day.day)
