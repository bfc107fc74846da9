"""The files that a build cannot publish, and which areas each may have held a newer edition of."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from kijun.building.cache import FileRecord
from kijun.building.inputs import InputFile, Skipped
from kijun.errors import AreaError
from kijun.model.dates import find_date
from kijun.model.register import Register
from kijun.model.spelling import name_key
from kijun.parsing.files import identify
from kijun.readers.annex import MAX_ANNEX_BYTES, annex_title
from kijun.readers.formats import has_table_word, read_sheets, salvaged
from kijun.readers.limits import FILE_BYTES
from kijun.readers.sheets import FIRST_LABEL, Refusal
from kijun.text import terminal_text

_ANNEX_NAME = re.compile(r"([12][_-][1-4]|3)_")
_CODE = re.compile("(?<![0-9])[0-9]{7}(?![0-9])")
_ROW_CODE = re.compile(rb'^"?([0-9]{6,7})(?:[.]0)?"?[,;\t]', re.MULTILINE)


def examined(skipped: Skipped, register: Register) -> Skipped:
    """With whatever the content of a refused file still says of its areas and date."""
    path = skipped.path
    with suppress(OSError):
        if path.is_file() and path.stat().st_size <= MAX_ANNEX_BYTES:
            number, day = annex_title(path)
            text, named = "" if number else _remains(path), _ANNEX_NAME.match(path.name)
            if not number and named and FIRST_LABEL not in text:
                number = named[1].replace("_", "-")
            if number:
                return replace(skipped, annex=number, as_of=day, areas=_regions_of_rows(path, register))
            if has_table_word(text):
                return _as_table(skipped, text, register)
    return skipped


def _remains(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(FILE_BYTES)
    try:
        return "\n".join("\t".join(row.cells) for sheet in read_sheets(data) for row in sheet)
    except Refusal:
        return salvaged(data)


def _as_table(skipped: Skipped, text: str, register: Register) -> Skipped:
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
    with suppress(ValueError):
        dates = dates or [find_date(line[:200]) for line in text.splitlines() if "現在" in line]
    latest = max(day for day in dates if day) if dates and all(dates) else None
    return replace(skipped, areas=frozenset(areas), as_of=latest)


def _regions_of_rows(path: Path, register: Register) -> frozenset[str]:
    """JMA's annexes hold whole forecast regions, so one that is cut off stands for all their areas."""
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
        clues = skipped.areas
        if (
            clues.isdisjoint(names)
            and clues.isdisjoint(names.values())
            and not any(map(_CODE.fullmatch, clues))
        ):
            clues = _by_file_name(skipped, known, names)
        for key, name in names.items():
            if key in clues or name in clues or (skipped.annex and not clues):
                found[key].append(skipped)
    return found


def _filed_elsewhere(known: Sequence[tuple[InputFile, FileRecord]]) -> defaultdict[str, list[Skipped]]:
    """A heading that finds no code makes an area of its own, which may be another one misspelt."""
    claims = [(each.path, key, claim) for each, record in known for key, claim in record.claims.items()]
    holders = defaultdict(set)
    for _, key, claim in claims:
        for alias in claim.aliases:
            holders[alias].add((key, claim.has_code))
    found = defaultdict(list)
    for path, key, claim in claims:
        for other, has_code in set().union(*(holders[alias] for alias in claim.replaces)):
            if other != key and not (has_code and claim.has_code):
                day = date.fromisoformat(claim.as_of)
                found[other].append(Skipped(path, "it is published as another area's", as_of=day))
    return found


def _by_file_name(
    skipped: Skipped, known: Sequence[tuple[InputFile, FileRecord]], names: Mapping[str, str]
) -> frozenset[str]:
    """An area's code or name, a good file's name, or a word that only one area's files have in theirs."""
    stem = _stem(skipped.name)
    clues = {*_CODE.findall(stem), *(n for n in names.values() if n in stem)}
    if clues:
        return frozenset(clues)
    words = _words(stem)
    holders: dict[str, set[frozenset[str]]] = defaultdict(set)
    for found, record in known:
        own = _stem(found.source.name)
        if found.announcement or bool(record.names) == bool(skipped.annex):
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
    """Each file's name and causes, as a dataset publishes them: without the folders that it lay in."""
    areas = {found.path: record.sizes.keys() for found, record in known}
    by_path = defaultdict(list)
    for each in skipped:
        by_path[each.path].append(each)
    files = []
    for path, faults in by_path.items():
        causes = list(dict.fromkeys(f"line {each.line}: " * bool(each.line) + each.cause for each in faults))
        parts = sorted({each.part for each in faults} - {""})
        some = [f"only its part for {_few(parts, ', ')} is left out"] * (
            0 < len(parts) < len(areas.get(path, ()))
        )
        files.append((terminal_text(faults[0].name), terminal_text("; ".join([_few(causes, "; "), *some]))))
    return sorted(files)


def _few(texts: Sequence[str], joint: str) -> str:
    return joint.join(texts[:3]) + f" and {len(texts) - 3:,} more" * (len(texts) > 3)
