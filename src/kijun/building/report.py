"""What a build tells its user."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from kijun.building.cache import AreaRecord, Unread
from kijun.model.tables import Status
from kijun.text import counted, terminal_text
from kijun.vocabulary import notices


@dataclass(frozen=True)
class BuildReport:
    """`summary` is one line, `warnings` one line each, and `text` the whole report."""

    summary: str
    warnings: tuple[str, ...]
    text: str


def provisional_warning(file: str, heading: str) -> str:
    return (
        f"{file}: {heading} is not in the area register, so it has a provisional IRI and no code. "
        "Give --reference a folder with JMA's area.json, which `kijun fetch` downloads"
    )


def unread_warning(cell: Unread) -> str:
    return f"{cell.file}:{cell.line}: {cell.kind} is TextOnly ({cell.problem}): 「{_one_line(cell.text)}」"


def doubts(areas: Mapping[str, AreaRecord]) -> list[str]:
    """What is published with a warning, and what a strict build refuses."""
    return [*_provisional(areas), *(unread_warning(cell) for area in areas.values() for cell in area.unread)]


def make_report(areas: Mapping[str, AreaRecord], annex_notes: Sequence[str]) -> BuildReport:
    statuses = sum((Counter(area.statuses) for area in areas.values()), Counter[str]())
    tables = sum(len(area.dates) for area in areas.values())
    cells = len({code for area in areas.values() for code in area.cells})
    summary = (
        f"{len(areas):,} of {notices.NATIONAL_AREA_COUNT:,} areas, {counted(tables, 'table')}, "
        f"{counted(statuses.total(), 'criterion', 'criteria')} "
        f"({', '.join(f'{statuses[status]:,} {status}' for status in Status)})"
    ) + (f", annex values for {counted(cells, 'cell')}" if cells else "")
    notes = [note for area in areas.values() for note in area.loose_notes]
    lines = [summary, "SHACL: conforms"]
    sections = {
        "Areas that are not in the register": _provisional(areas),
        "Footnotes of no row": notes,
        "Annexes": list(annex_notes),
        "TextOnly cells, by wording": list(_by_wording(areas)),
    }
    for title, section in sections.items():
        lines += ["", title, "-" * len(title), *section] if section else []
    text = "".join(f"{terminal_text(line)}\n" for line in lines)
    return BuildReport(summary, (*doubts(areas), *notes, *annex_notes), text)


def _provisional(areas: Mapping[str, AreaRecord]) -> list[str]:
    found = (area for area in areas.values() if area.provisional_file)
    return [provisional_warning(area.provisional_file, area.heading) for area in found]


def _by_wording(areas: Mapping[str, AreaRecord]) -> Iterator[str]:
    """Cells that differ only in their numbers are one wording. The commonest comes first."""
    wordings: dict[str, list[Unread]] = defaultdict(list)
    for area in areas.values():
        for cell in area.unread:
            wordings["".join(char for char in cell.text if not char.isdigit() and char not in " \n.")].append(
                cell
            )
    for cells in sorted(wordings.values(), key=len, reverse=True):
        yield f"{counted(len(cells), 'cell')} like 「{_one_line(cells[0].text)}」: {cells[0].problem}"
        yield from (f"    {cell.file}:{cell.line} {cell.kind}" for cell in cells)


def _one_line(text: str) -> str:
    return " ".join(text.split())
