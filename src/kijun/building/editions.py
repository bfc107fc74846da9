"""Reads a file into editions, and puts an area's in order, each with the annex values of its time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeAlias

from kijun.building.inputs import file_name
from kijun.errors import AreaError, BuildError, InputError
from kijun.logic.sameness import differences
from kijun.model.annexes import AnnexPart
from kijun.model.areas import Edition
from kijun.model.grids import Grid
from kijun.model.register import Register
from kijun.parsing.annex_grids import assemble
from kijun.parsing.files import read_tables

Content: TypeAlias = Edition | AnnexPart


@dataclass(frozen=True)
class Dated:
    path: Path
    edition: Edition
    grids: tuple[Grid, ...] = ()


def read_editions(path: Path, register: Register) -> list[Edition]:
    """A file's tables with their places. Raises InputError."""
    tables = read_tables(path)
    source = replace(tables[0].source, name=file_name(path))
    try:
        return [register.edition(replace(table, source=source)) for table in tables]
    except AreaError as error:
        raise InputError(str(path), str(error)) from None


def history(contents: Sequence[tuple[Path, Content]]) -> list[Dated]:
    """Oldest first. Copies that mean the same merge; BuildError names those that do not."""
    tables: dict[date, tuple[Path, Edition]] = {}
    annexes: dict[tuple[date, str], tuple[Path, AnnexPart]] = {}
    problems = []
    for path, content in contents:
        if isinstance(content, Edition):
            other, first = tables.setdefault(content.table.as_of, (path, content))
            if first is not content and differences(first.table, content.table):
                problems.append(
                    f"{path}: this table for {content.area.name} as of {content.table.as_of} differs from "
                    f"the one in {other}. Keep one of them; `kijun diff` compares them"
                )
        else:
            other, part = annexes.setdefault((content.as_of, content.number), (path, content))
            if not part.rows and content.rows:
                annexes[content.as_of, content.number] = (path, content)
            elif content.rows and (part.series, part.rows) != (content.series, content.rows):
                problems.append(
                    f"{path}: this 別紙{content.number} of {content.as_of} gives an area other values than "
                    f"{other} does. Keep one of them"
                )
    if problems:
        raise BuildError(problems)
    dates = sorted(tables)
    parts = [annexes[key][1] for key in sorted(annexes)]
    return [
        Dated(*tables[day], _grids(parts, until))
        for day, until in zip(dates, [*dates[1:], date.max], strict=True)
    ]


def _grids(parts: Sequence[AnnexPart], until: date) -> tuple[Grid, ...]:
    """From the newest of each annex that came out before the next table did."""
    return assemble(list({part.number: part for part in parts if part.as_of < until}.values()))
