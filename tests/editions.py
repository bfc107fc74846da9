"""The bundled tables, and synthetic variants of them. A variant is not JMA's, whatever its heading says."""

import datetime
from dataclasses import replace
from functools import cache

from kijun import resources
from kijun.check.facts import read_given
from kijun.check.verdicts import check_edition
from kijun.model.tables import Criterion, Status
from kijun.parsing.files import read_tables
from kijun.readers.reference import read_register

FUJISATO, HIROGAWA, OHDA, ETAJIMA, GOTO = AREAS = ("0534600", "3036200", "3220500", "3421500", "4221100")


def table_file(area):
    return next(resources.TABLES.glob(f"{area}-*"))


@cache
def bundled(area):
    return read_register().edition(read_tables(table_file(area))[0])


def revised(folder, area, *edits, name="synthetic.txt"):
    """A copy of a table's file with each (old, new) replaced."""
    text = table_file(area).read_text(encoding="utf-8")
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def row(kind, condition, zone=""):
    """With no condition, a row that was not understood."""
    status = Status.STRUCTURED if condition else Status.TEXT_ONLY
    return Criterion(kind, status, "synthetic", 1, condition, zone=zone)


def with_rows(*criteria):
    edition = bundled(GOTO)
    return replace(edition, table=replace(edition.table, criteria=criteria))


def compared(edition, words, grids=()):
    """The report for words as on a command line, where @ marks a zone and a bare word is a date."""
    values = dict(word.split("=") for word in words.split() if "=" in word)
    zones = [word[1:] for word in words.split() if word[0] == "@"]
    date = next((datetime.date.fromisoformat(word) for word in words.split() if word[0].isdigit()), None)
    return check_edition(edition, grids, read_given(edition, values, zones, date), "en")
