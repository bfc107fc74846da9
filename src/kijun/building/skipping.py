"""Works out which areas a skipped file may concern, so that their older editions can warn of it.

If 江田島市's new table is damaged and `--keep-going` publishes the old one, users must learn that the
numbers may be out of date. `examined` takes what clues remain in the damaged file, `by_area` matches
the clues to areas, and `listed` words the outcome. A needless warning is better than a missing one,
so matching is loose.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from kijun.building.cache import FileRecord
from kijun.building.inputs import InputFile, Skipped
from kijun.errors import AreaError, Refusal
from kijun.model.dates import find_date
from kijun.model.register import Register
from kijun.model.spelling import name_key
from kijun.parsing.files import identify
from kijun.readers.annex import MAX_ANNEX_BYTES, annex_title
from kijun.readers.formats import has_table_word, read_sheets, salvaged
from kijun.readers.limits import FILE_BYTES
from kijun.readers.sheets import FIRST_LABEL
from kijun.text import terminal_text

# JMA's names for annexes start with their number, as in 2_2_niigata.csv.
_ANNEX_NAME = re.compile(r"([12][_-][1-4]|3)_")
_CODE = re.compile("(?<![0-9])[0-9]{7}(?![0-9])")
# The area code that starts an annex's row. A spreadsheet may have dropped its zero or added ".0".
_ROW_CODE = re.compile(rb'^"?([0-9]{6,7})(?:[.]0)?"?[,;\t]', re.MULTILINE)
_NO_AREA = (
    ". Kijun cannot tell which area this file concerns, so it puts no area in doubt. "
    "If it is a newer table, that area's published values may be out of date"
)


def examined(skipped: Skipped, register: Register) -> Skipped:
    """Adds to a skipped file whatever its content still shows of its areas, date and annex number."""
    path = skipped.path
    with suppress(OSError):
        if path.is_file() and path.stat().st_size <= MAX_ANNEX_BYTES:
            number, day = annex_title(path)
            text = "" if number else _remains(path)
            named = _ANNEX_NAME.match(path.name)
            if not number and named and FIRST_LABEL not in text:
                number = named[1].replace("_", "-")
            if number:
                return replace(skipped, annex=number, as_of=day, areas=_regions_of_rows(path, register))
            if has_table_word(text):
                return _as_table(skipped, text, register)
    return skipped


def _remains(path: Path) -> str:
    """Returns as much text as can be got out of a damaged file."""
    with path.open("rb") as file:
        data = file.read(FILE_BYTES)
    try:
        return "\n".join("\t".join(row.cells) for sheet in read_sheets(data) for row in sheet)
    except Refusal:
        return salvaged(data)


def _as_table(skipped: Skipped, text: str, register: Register) -> Skipped:
    """Adds the areas and the date that the headings of a damaged table file show."""
    areas, dates = set(), []
    for heading, day in identify(skipped.path):
        code = ""
        with suppress(AreaError):
            code = register.area(heading).code
        areas.add(code or name_key(heading.area))
        dates.append(day)
    if not areas or "" in areas:
        # Where a heading cannot be read, any cell may be the area's name.
        areas |= {name_key(cell) for cell in set(re.split(r'[\s|,;"<>*]+', text)) if len(cell) < 30}
    with suppress(Refusal):
        dates = dates or [find_date(line[:200]) for line in text.splitlines() if "現在" in line]
    latest = max(day for day in dates if day) if dates and all(dates) else None
    return replace(skipped, areas=frozenset(areas), as_of=latest)


def _regions_of_rows(path: Path, register: Register) -> frozenset[str]:
    """The codes of all areas in the forecast regions that a damaged annex has rows for.

    An annex covers whole regions, so the part that was cut off may have had rows for any area in them.
    """
    codes = {code.decode().zfill(7) for code in _ROW_CODE.findall(path.read_bytes().replace(b"\0", b""))}
    regions = {area.region for area in register.areas if area.code in codes}
    return frozenset(codes.union(area.code for area in register.areas if area.region in regions))


def by_area(
    refused: Sequence[Skipped], known: Sequence[tuple[InputFile, FileRecord]]
) -> Mapping[str, list[Skipped]]:
    """For each area that has a table, the files that may speak of it and are not published as its own."""
    names = {key: name for _, record in known for key, name in record.names.items()}
    found = _filed_elsewhere(known)
    for skipped in refused:
        clues = _clues(skipped, known, names)
        may_be_for_any_area = bool(skipped.annex) and not clues
        for key, name in names.items():
            if may_be_for_any_area or key in clues or name in clues:
                found[key].append(skipped)
    return found


def _clues(
    skipped: Skipped, known: Sequence[tuple[InputFile, FileRecord]], names: Mapping[str, str]
) -> frozenset[str]:
    """The codes or names of the areas that a skipped file's content shows, or else that its name suggests."""
    clues = skipped.areas
    names_a_known_area = not (clues.isdisjoint(names) and clues.isdisjoint(names.values()))
    has_a_code = any(map(_CODE.fullmatch, clues))
    if names_a_known_area or has_a_code:
        return clues
    return _by_file_name(skipped, known, names)


def _filed_elsewhere(known: Sequence[tuple[InputFile, FileRecord]]) -> defaultdict[str, list[Skipped]]:
    """For each area, the tables that were published under another area and may really be its own.

    A heading that is not in the register makes a new area, although it may be a known one misspelt.
    """
    tables = [(each.path, key, table) for each, record in known for key, table in record.aliases.items()]
    holders = defaultdict(set)
    for _, key, table in tables:
        for alias in table.aliases:
            holders[alias].add((key, table.has_code))
    found = defaultdict(list)
    for path, key, table in tables:
        for other, has_code in set().union(*(holders[alias] for alias in table.replaces)):
            if other != key and not (has_code and table.has_code):
                day = date.fromisoformat(table.as_of)
                found[other].append(Skipped(path, "it is published as another area's", as_of=day))
    return found


def _by_file_name(
    skipped: Skipped, known: Sequence[tuple[InputFile, FileRecord]], names: Mapping[str, str]
) -> frozenset[str]:
    """The areas that a skipped file's name suggests, for when its content gives no clue.

    The best clue is an area's code or name. Next come a good file of the same name, and a word such as
    "etajima" that appears in the names of only one area's files.
    """
    stem = _stem(skipped.name)
    clues = {*_CODE.findall(stem), *(n for n in names.values() if n in stem)}
    if clues:
        return frozenset(clues)
    words = _words(stem)
    holders: dict[str, set[frozenset[str]]] = defaultdict(set)
    for found, record in known:
        own = _stem(found.source.name)
        # A table is compared only with tables, and an annex only with annexes.
        is_annex = not record.names
        if found.announcement or is_annex != bool(skipped.annex):
            continue
        if own == stem or (skipped.annex and _words(own) == words):
            clues.update(record.sizes)
        for word in words & _words(own):
            holders[word].add(frozenset(record.sizes))
    return frozenset(clues.union(*(areas.pop() for areas in holders.values() if len(areas) == 1)))


def _stem(name: str) -> str:
    return name_key(Path(name.replace(" ", "_")).stem)


def _words(stem: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", stem))


def listed(
    skipped: Sequence[Skipped], known: Sequence[tuple[InputFile, FileRecord]]
) -> list[tuple[str, str]]:
    """The name and causes of each skipped file. The dataset publishes these, so they name no folder."""
    areas = {found.path: record.sizes.keys() for found, record in known}
    names = {key: name for _, record in known for key, name in record.names.items()}
    by_path = defaultdict(list)
    for each in skipped:
        by_path[each.path].append(each)
    files = []
    for path, faults in by_path.items():
        causes = [f"line {each.line}: {each.cause}" if each.line else each.cause for each in faults]
        text = _few(list(dict.fromkeys(causes)), "; ")
        parts = sorted({each.part for each in faults} - {""})
        if 0 < len(parts) < len(areas.get(path, ())):
            text += f"; only its part for {_few(parts, ', ')} is left out"
        # A file that was read, and then left out for a conflict or a broken shape, has known areas.
        if path not in areas and not any(each.annex or _clues(each, known, names) for each in faults):
            text += _NO_AREA
        files.append((terminal_text(faults[0].name), terminal_text(text)))
    return sorted(files)


def _few(texts: Sequence[str], separator: str) -> str:
    """The first three texts, and a count of the rest."""
    first = separator.join(texts[:3])
    if len(texts) <= 3:
        return first
    return f"{first} and {len(texts) - 3:,} more"
