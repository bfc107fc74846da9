"""The words of the pages, from messages.toml."""

import tomllib
from datetime import date
from functools import cache
from pathlib import Path


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Each message by key and then by language. `en_one` is the English for a count of one."""
    return tomllib.loads(Path(__file__).with_name("messages.toml").read_text(encoding="utf-8"))


def message(language: str, key: str, /, **values: object) -> str:
    forms = catalogue()[key]
    singular = forms.get(f"{language}_one") if values.get("count") == 1 else None
    return (singular or forms[language]).format(**values)


def long_date(language: str, day: date) -> str:
    month = message(language, "months").split()[day.month - 1]
    return message(language, "date", year=day.year, month=month, day=day.day)
