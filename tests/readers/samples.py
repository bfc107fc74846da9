"""The five real tables, and what it means for another file to give the same table."""

from functools import cache
from pathlib import Path

import pytest

from kijun import resources
from kijun.errors import InputError
from kijun.parsing.files import read_tables

PATHS = {path.stem.partition("-")[2]: path for path in sorted(resources.TABLES.glob("*.txt"))}
TOWNS = list(PATHS)


def text_of(town: str) -> str:
    return PATHS[town].read_text(encoding="utf-8")


@cache
def table_of(town: str):
    (table,) = read_tables(PATHS[town])
    return table


def all_tables():
    return [table_of(town) for town in TOWNS]


def edited(town: str, old: str, new: str) -> str:
    """The town's text with the first `old` replaced."""
    text = text_of(town)
    assert old in text
    return text.replace(old, new, 1)


def saved(folder: Path, content: str | bytes, name: str = "table.txt") -> Path:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def meaning(criterion):
    return (
        criterion.kind,
        criterion.basis,
        criterion.zone,
        criterion.status,
        criterion.condition,
        criterion.footnotes,
    )


def assert_same(found, expected, *, words: bool = True):
    """With `words`, JMA's text must agree too, apart from white space."""
    assert [table.heading for table in found] == [table.heading for table in expected]
    for got, want in zip(found, expected, strict=True):
        assert (got.office, got.as_of) == (want.office, want.as_of)
        assert list(map(meaning, got.criteria)) == list(map(meaning, want.criteria))
        assert [note.mark for note in got.footnotes] == [note.mark for note in want.footnotes]
        if words:
            assert _words(got) == _words(want)


def _words(table):
    texts = [criterion.source_text for criterion in table.criteria] + [note.text for note in table.footnotes]
    return ["".join(text.split()) for text in texts]


def refusal(path: Path) -> InputError:
    with pytest.raises(InputError) as caught:
        read_tables(path)
    assert caught.value.file == str(path)
    return caught.value


def criteria(table, kind: str):
    return [criterion for criterion in table.criteria if criterion.kind == kind]
